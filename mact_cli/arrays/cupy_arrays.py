"""Runs CuPy's arrays through the CUDA kernels, on their own device and its current stream."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec, Conversion, Method
from mact_cli.engine.cuda.kernels import DeviceArray, forward_kernel
from mact_cli.engine.looks import look_in
from mact_cli.engine.tape import Computation, check_supported
from mact_cli.errors import MactError
from mact_cli.options import opt
from mact_cli.sources.array_checks import is_on_gpu


@lru_cache(maxsize=128)
def _computation(conversion: Conversion, promised: float | None) -> Computation:
    check_supported(conversion.from_spec, conversion.target)
    if look_in(conversion.edits):
        raise MactError(f"{opt.LOOK} runs on the CPU; give a NumPy array")
    method = conversion.method
    if method.degree or method.lut:
        raise MactError(
            f"a GPU has its own fits; leave out {opt.DEGREE}, {opt.COEFFICIENTS} and {opt.LUT}, or "
            "give a NumPy array"
        )
    if not method.exact and (limit := promised or method.max_error):
        conversion = replace(conversion, method=Method(max_error=limit))
    return Computation((conversion,))


def convert_on_gpu(
    conversion: Conversion, colors: Any, axis: int, out: Any, limit: float | None = None
) -> Any:
    """`limit` is the bound that a `Converter` has stated, which the GPU's kernel must keep too."""
    cupy, computation = _cupy(), _computation(conversion, limit)
    dtype = np.dtype(conversion.out_dtype)
    if out is not None and not (
        is_on_gpu(out)
        and (out.shape, out.dtype, out.device.id) == (colors.shape, dtype, colors.device.id)
    ):
        raise MactError(
            f"out must be a CuPy array of shape {colors.shape} and type {dtype}, on the same device"
        )
    with colors.device:
        if out is None:
            out = cupy.empty(colors.shape, dtype)
        elif cupy.may_share_memory(colors, out):
            colors = colors.copy()
        given, target = (cupy.moveaxis(each, axis, -1) for each in (colors, out))
        _launch(computation, [_readable(given[..., :3], conversion.dtype), target[..., :3]])
        if given.shape[-1] > 3:
            target[..., 3:] = _extra_channels(given[..., 3:], conversion.full_scale, dtype)
    return out


def _extra_channels(samples: Any, full_scale: float, dtype: np.dtype[Any]) -> Any:
    """Alpha and the like, scaled from the input's range to the output's."""
    values = samples.astype(np.float32) / np.float32(full_scale)
    if dtype.kind == "u":
        cupy = _cupy()
        values = cupy.rint(cupy.fmin(cupy.fmax(values, 0), 1) * np.iinfo(dtype).max)
    return values.astype(dtype)


@lru_cache(maxsize=32)
def _difference(metric: str, dtypes: tuple[str, ...], exact: bool) -> Computation:
    lab, result = ColorSpec("lab"), "float64" if exact else "float32"
    sides = (
        Conversion(lab, lab, EXACT if exact else DEFAULT, each, 1.0, result) for each in dtypes
    )
    return Computation(tuple(sides), metric)


def differences_on_gpu(metric: str, first: Any, second: Any, exact: bool) -> Any:
    """The arrays have three channels last, and shapes that broadcast. One may be on the host."""
    cupy = _cupy()
    devices = [each.device for each in (first, second) if is_on_gpu(each)]
    if devices[0].id != devices[-1].id:
        raise MactError(f"the arrays are on GPUs {devices[0].id} and {devices[1].id}; move one")
    with devices[0]:
        dtypes = tuple(
            "float32" if np.can_cast(x.dtype, "f4") else "float64" for x in (first, second)
        )
        pair = map(_readable, map(cupy.asarray, (first, second)), dtypes)
        one, other = cupy.broadcast_arrays(*pair)
        distances = cupy.empty(one.shape[:-1], "float64" if exact else "float32")
        _launch(_difference(metric, dtypes, exact), [one, other, distances[..., None]])
    return distances


def _cupy() -> Any:
    cupy = sys.modules["cupy"]
    if cupy.cuda.runtime.is_hip:
        raise MactError("mact's kernels need NVIDIA's CUDA, not ROCm; give a NumPy array")
    return cupy


def _is_aligned(array: Any) -> bool:
    return not any(place % array.itemsize for place in (array.data.ptr, *array.strides))


def _readable(colors: Any, dtype: str) -> Any:
    """In a type that the kernel loads. It widens float16 itself."""
    return colors if colors.dtype.name in (dtype, "float16") else colors.astype(dtype)


def _launch(computation: Computation, arrays: Sequence[Any]) -> None:
    if not all(map(_is_aligned, arrays)):  # an unaligned load would end all work on the GPU
        raise MactError("a CuPy array is not aligned to its type; give one that is")
    kernel = forward_kernel(computation, tuple(each.dtype.name for each in arrays))
    places = [
        DeviceArray(each.data.ptr, tuple(stride // each.itemsize for stride in each.strides))
        for each in arrays
    ]
    stream = _cupy().cuda.get_current_stream().ptr
    kernel.launch(arrays[0].shape[:-1], places, arrays[0].device.id, stream)
