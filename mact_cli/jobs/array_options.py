"""From the keywords of `mact.convert` and the types of its arrays to a conversion."""

from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.rgb import NAMED_SPACES, SRGB, TableSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.methods import MethodOptions
from mact_cli.errors import MactError
from mact_cli.jobs.array_checks import check_numbers, refuse_codes
from mact_cli.jobs.options import InputOptions, TargetOptions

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

    def names_a_file(self) -> bool:
        named = all(each is None or each in NAMED_SPACES for each in (self.rgb, self.to_rgb))
        return not named or self.coefficients not in (None, "paper")

    def input_dtype(self, given: Any) -> DType:
        if given is not None:
            return dtype_named("input_dtype", given)
        source = str(self.source).strip().lower()
        return np.dtype("u1" if source == "rgb" or (source == "lab" and self.encoding) else "f4")

    def conversion(self, input_dtype: DType, out_dtype: DType | None) -> Conversion:
        given = InputOptions.parse(self.source, self.from_white, self.rgb, self.input_max)
        methods = MethodOptions(
            self.degree, self.coefficients, self.max_error, self.exact, self.lut
        )
        target = TargetOptions.parse(self.space, methods, self.white, self.to_rgb)
        entry, device = SPACES[given.source or "rgb"], given.rgb or SRGB
        if isinstance(device, TableSpace) and device.channels != 3:
            raise MactError("rgb= is a CMYK profile; give an RGB one, or use convert_file")
        source = ColorSpec(
            entry.name, (given.from_white if entry.takes_white else None) or D65, device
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
        return Conversion(
            source,
            target.spec(source),
            target.method,
            working,
            maximum,
            stored,
            opencv=opencv,
            bgr=bgr,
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
    if space != "rgb" and input_max:
        raise MactError(f"{space} comes in true units; leave out input_max")
    if space == "lab" and opencv:
        if dtype.name != "uint8":
            raise MactError(
                f'encoding="opencv" reads Lab as uint8, and this is {dtype.name}; leave it out'
            )
    elif space != "rgb":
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
    valid = ["float32", "float16", *["uint8", "uint16"] * (space == "rgb")]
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
