"""From the keywords of `mact.convert` and the types of its arrays to a conversion."""

import os
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mact_cli.color.rgb import NAMED_SPACES, SRGB
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, White
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.methods import MethodOptions
from mact_cli.errors import MactError
from mact_cli.jobs.array_checks import check_numbers, refuse_codes
from mact_cli.jobs.options import InputOptions, TargetOptions

if TYPE_CHECKING:
    from mact_cli.jobs.files import Picture

DType = np.dtype[Any]


class ArrayOptions(NamedTuple):
    """As the caller gave them."""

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
    picture_white: White = D65

    def names_a_file(self) -> bool:
        given = (each for each in (self.rgb, self.to_rgb) if isinstance(each, str | os.PathLike))
        return not set(given) <= set(NAMED_SPACES) or self.coefficients not in (None, "paper")

    def with_meaning(self, picture: "Picture") -> "ArrayOptions":
        """For a picture's pixels. What the caller says outranks what its file said."""
        source, spec = str(self.source).strip().lower(), picture._spec
        if source not in ("rgb", spec.space):
            raise MactError(f"the picture is {spec.space}, not {source}; leave out source")
        return self._replace(
            source=spec.space,
            rgb=spec.device if self.rgb is None else self.rgb,
            picture_white=spec.white,
            reference_white=self.reference_white or picture._reference_white,
        )

    def input_dtype(self, given: Any) -> DType:
        if given is not None:
            return dtype_named("input_dtype", given)
        source = str(self.source).strip().lower()
        is_device = source in ("rgb", "cmyk")
        return np.dtype("u1" if is_device or (source == "lab" and self.encoding) else "f4")

    def conversion(self, input_dtype: DType, out_dtype: DType | None) -> Conversion:
        given = InputOptions.parse(
            self.source,
            self.from_white,
            self.rgb,
            self.input_max,
            intent=self.intent,
            bpc=self.bpc,
            reference_white=self.reference_white,
        )
        methods = MethodOptions(
            self.degree, self.coefficients, self.max_error, self.exact, self.lut
        )
        target = TargetOptions.parse(self.space, methods, self.white, self.to_rgb)
        entry, device = SPACES[given.source or "rgb"], given.rgb or SRGB
        if device.channels == 4 and entry.name != "cmyk":
            raise MactError('rgb= is a CMYK profile; give source="cmyk", or an RGB profile')
        if entry.name == "cmyk" and given.rgb is None:
            raise MactError(
                "inks mean nothing without their press; give its profile as rgb=, "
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
        working, maximum = _samples(input_dtype, entry.name, given.input_max, opencv)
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


def dtype_named(keyword: str, value: Any) -> DType:
    try:
        found: DType = np.dtype(
            value.strip().lower() if isinstance(value, str) and len(value) > 1 else value
        )
    except (TypeError, ValueError, SyntaxError):
        raise MactError(
            f'{keyword}={value!r} is not a NumPy type; give one, such as "float32"'
        ) from None
    return found


def _samples(dtype: DType, space: str, input_max: float | None, opencv: bool) -> tuple[str, float]:
    """The type that the kernels read, and its value of white."""
    check_numbers(dtype)
    is_codes = dtype.name in ("uint8", "uint16")
    is_device = not SPACES[space].transforms
    if not is_device and input_max:
        raise MactError(f"{space} comes in true units; leave out input_max")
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
    valid = ["float32", "float16", *["uint8", "uint16"] * (not SPACES[space].transforms)]
    if opencv and space == "lab":
        valid = ["uint8"]
    if asked is not None:
        name = dtype_named("dtype", asked).name
        if name not in valid:
            hint = ', or encoding="opencv"' * ((space, name) == ("lab", "uint8"))
            raise MactError(
                f"dtype={name} cannot hold {space} here; use {' or '.join(valid)}{hint}"
            )
        return name
    if of_out is not None and of_out.name not in valid:
        raise MactError(f"out must be of type {' or '.join(valid)} for {space}, not {of_out.name}")
    return valid[0] if of_out is None else of_out.name
