"""Turns the keywords of `mact.convert`, and the types of its arrays, into a `Conversion`."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.rgb import NAMED_SPACES, SRGB
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, White
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES
from mact_cli.request.options import InputOptions, TargetOptions, is_cmyk_profile
from mact_cli.sources.array_checks import check_numbers, is_pillow_image, refuse_codes

DType = np.dtype[Any]


class ArrayOptions(NamedTuple):
    """The keywords as the caller gave them, unchecked, so that they can be a cache's key."""

    space: Any
    source: Any
    degree: Any
    coefficients: Any
    max_error: Any
    exact: Any
    lut: Any
    rgb: Any
    to_rgb: Any
    white: Any
    from_white: Any
    input_max: Any
    order: Any
    dtype: Any
    encoding: Any
    intent: Any
    bpc: Any
    reference_white: Any
    picture_white: White = D65  # the input's white, unless `from_white` is given

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "ArrayOptions":
        return cls(**{name: keywords[name] for name in cls._fields if name in keywords})

    def names_a_file(self) -> bool:
        """Whether a profile or a saved fit is read from a path."""
        given = (each for each in (self.rgb, self.to_rgb) if isinstance(each, str | os.PathLike))
        return not set(given) <= set(NAMED_SPACES) or self.coefficients not in (None, "paper")

    def with_picture(self, picture: Any) -> tuple[Any, "ArrayOptions"]:
        """Its pixels, and these options with its space, white and profile where they have none."""
        if is_pillow_image(picture):
            from mact_cli.sources.pillow_images import pillow_pixels, pillow_spec

            pixels, luminance = pillow_pixels(picture), None
            spec = pillow_spec(picture, self.rgb is not None)
        else:
            pixels, spec, luminance = picture.pixels, picture._spec, picture._reference_white
        source = str(self.source).strip().lower()
        if source not in ("rgb", spec.space):
            raise MactError(f"the picture is {spec.space}, not {source}; leave out source")
        return pixels, self._replace(
            source=spec.space,
            rgb=spec.device if self.rgb is None else self.rgb,
            picture_white=spec.white,
            reference_white=self.reference_white or luminance,
        )

    def leaves_scale_open(self, dtype: DType) -> bool:
        """Whether nothing says which value is white. A press's profile does not."""
        source = str(self.source).strip().lower()
        is_open = source == "cmyk" or (source == "rgb" and self.rgb is None)
        return is_open and dtype.kind == "f" and not self.input_max

    def input_dtype(self, given: Any) -> DType:
        """A `Converter`'s input type: the one given, or the usual one for the source."""
        if given is not None:
            return _dtype_named("input_dtype", given)
        source = str(self.source).strip().lower()
        is_8_bit = source in DEVICE_SPACES or (source == "lab" and self.encoding)
        return np.dtype("u1" if is_8_bit else "f4")

    def conversion(self, input_dtype: DType, out_dtype: DType | None) -> Conversion:
        """Checks the keywords. `out_dtype` is the type of `out`, if the caller gave one."""
        keywords = self._asdict()
        given, target = InputOptions.from_keywords(keywords), TargetOptions.from_keywords(keywords)
        entry, device = SPACES[given.source or "rgb"], given.rgb or SRGB
        if is_cmyk_profile(device) and entry.name != "cmyk":
            raise MactError('rgb= is a CMYK profile; give source="cmyk", or an RGB profile')
        if entry.name == "cmyk" and given.rgb is None:
            raise MactError(
                "the colour of inks depends on the press; give its profile as rgb=, "
                'or rgb="srgb" for the plain formula'
            )
        source = ColorSpec(
            entry.name,
            (given.from_white if entry.takes_white else None) or self.picture_white,
            device,
        )
        ends = (entry.name, target.space)
        bgr = _choice("order", self.order, "rgb", "bgr") == "bgr"
        if bgr and "rgb" not in ends:
            raise MactError('order="bgr" is for RGB, and neither side is that; leave out order')
        opencv = self.encoding is not None and bool(_choice("encoding", self.encoding, "opencv"))
        if opencv and "lab" not in ends:
            raise MactError('encoding="opencv" is for Lab, and neither side is that; leave it out')
        working, maximum = _input_type(input_dtype, entry.name, given.input_max, opencv)
        stored = _out_dtype(self.dtype, out_dtype, target.space, opencv)
        spec = target.spec(source)
        return Conversion(
            source,
            spec,
            target.method,
            working,
            maximum,
            stored,
            opencv=opencv,
            bgr=bgr,
            connection=given.rendering.between(source, spec),
        )


def _choice(keyword: str, value: object, *valid: str) -> str:
    text = str(value).strip().lower()
    if text not in valid:
        choices = " or ".join(f'"{each}"' for each in valid)
        raise MactError(f"{keyword}={value!r}: no such choice; use {choices}")
    return text


def _dtype_named(keyword: str, value: Any) -> DType:
    try:
        # Letter case matters only in NumPy's one-letter codes, where "B" is not "b".
        found: DType = np.dtype(
            value.strip().lower() if isinstance(value, str) and len(value) > 1 else value
        )
    except (TypeError, ValueError, SyntaxError):
        raise MactError(
            f'{keyword}={value!r} is not a NumPy type; give one, such as "float32"'
        ) from None
    return found


def _input_type(
    dtype: DType, space: str, input_max: float | None, opencv: bool
) -> tuple[str, float]:
    """The type in which the kernels will read the input, and its value of white."""
    check_numbers(dtype)
    is_codes = dtype.name in ("uint8", "uint16")
    is_device = space in DEVICE_SPACES
    if not is_device and input_max:
        raise MactError(f"{space} is not scaled, but comes in true units; leave out input_max")
    if space == "lab" and opencv:
        if dtype.name != "uint8":
            raise MactError(
                f'encoding="opencv" reads Lab as uint8, and this is {dtype.name}; leave it out'
            )
    elif not is_device:
        is_opencvs = (space, dtype.name) == ("lab", "uint8")
        refuse_codes(dtype, space, ', or encoding="opencv" for OpenCV\'s' * is_opencvs)
    elif dtype.kind != "f" and not is_codes and not input_max:
        raise MactError(
            f"{dtype.name} does not say which value is white; use uint8 or uint16, "
            "or give input_max (255 for 8-bit values)"
        )
    if is_codes:
        return dtype.name, input_max or float(np.iinfo(dtype).max)
    return "float32" if np.can_cast(dtype, np.float32) else "float64", input_max or 1.0


def _out_dtype(asked: Any, of_out: DType | None, space: str, opencv: bool) -> str:
    """The result's type: `dtype` if it was given, else that of `out`, else the usual one."""
    valid = ["float32", "float16"]
    if space in DEVICE_SPACES:
        valid += ["uint8", "uint16"]
    if opencv and space == "lab":
        valid = ["uint8"]
    if asked is not None:
        name = _dtype_named("dtype", asked).name
        if name not in valid:
            hint = ', or encoding="opencv"' * ((space, name) == ("lab", "uint8"))
            raise MactError(
                f"dtype={name} cannot hold {space} here; use {' or '.join(valid)}{hint}"
            )
        return name
    if of_out is not None and of_out.name not in valid:
        raise MactError(f"out must be of type {' or '.join(valid)} for {space}, not {of_out.name}")
    return valid[0] if of_out is None else of_out.name
