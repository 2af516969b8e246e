"""Turns a request, and the types of its arrays, into a `Conversion`."""

from dataclasses import replace
from typing import Any

import numpy as np

from mact_cli.engine.conversion import Conversion
from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES
from mact_cli.options import Option, opt
from mact_cli.request import Request
from mact_cli.sources.pages import SourcePage

DType = np.dtype[Any]


def input_dtype(request: Request) -> DType:
    """A `Converter`'s input type: the one given, or the usual one for the space."""
    if request.input_dtype is not None:
        return _dtype_named(opt.INPUT_DTYPE, request.input_dtype)
    space = request.from_space or "rgb"
    return np.dtype(
        "u1" if space in DEVICE_SPACES or (space == "lab" and request.encoding) else "f4"
    )


def array_conversion(page: SourcePage, request: Request, of_out: DType | None) -> Conversion:
    """`of_out` is the type of `out`, if the caller gave one."""
    ends, bgr, opencv = (
        (page.info.model, request.space),
        request.order == "bgr",
        bool(request.encoding),
    )
    if bgr and "rgb" not in ends:
        raise MactError(f"{opt.ORDER('bgr')} is for RGB, and neither side is that; leave it out")
    if bgr and request.bands:
        raise MactError(f"{opt.BANDS} and {opt.ORDER('bgr')} both give the order; leave out one")
    if opencv and "lab" not in ends:
        raise MactError(
            f"{opt.ENCODING('opencv')} is for Lab, and neither side is that; leave it out"
        )
    conversion = page.conversion(request.target(page.meaning.spec), request.method)
    return replace(conversion, out_dtype=_out_dtype(request, of_out), opencv=opencv, bgr=bgr)


def _dtype_named(option: Option, value: Any) -> DType:
    try:
        # Letter case matters only in NumPy's one-letter codes, where "B" is not "b".
        found: DType = np.dtype(
            value.strip().lower() if isinstance(value, str) and len(value) > 1 else value
        )
    except (TypeError, ValueError, SyntaxError):
        raise MactError(
            f'{option(value)} is not a NumPy type; give one, such as "float32"'
        ) from None
    return found


def _out_dtype(request: Request, of_out: DType | None) -> str:
    """The result's type: `dtype` if it was given, else that of `out`, else the usual one."""
    space, valid = request.space, ["float32", "float16"]
    if space in DEVICE_SPACES:
        valid += ["uint8", "uint16"]
    if request.encoding and space == "lab":
        valid = ["uint8"]
    if request.dtype is not None:
        name = _dtype_named(opt.DTYPE, request.dtype).name
        if name not in valid:
            hint = f", or {opt.ENCODING('opencv')}" * ((space, name) == ("lab", "uint8"))
            raise MactError(
                f"{opt.DTYPE(name)} cannot hold {space} here; use {' or '.join(valid)}{hint}"
            )
        return name
    if of_out is not None and of_out.name not in valid:
        raise MactError(f"out must be of type {' or '.join(valid)} for {space}, not {of_out.name}")
    return valid[0] if of_out is None else of_out.name
