"""Takes what callers give as arrays of colours, and refuses what is not one.

Dask, CuPy and Pillow are never imported here: a caller who has one of their objects has done so.
"""

import operator
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.errors import MactError, warn

# A longer last axis is probably a width, not channels.
MOST_CHANNELS = 32


def is_lazy(colors: object) -> bool:
    """Whether it is a Dask array."""
    return "dask.array" in sys.modules and isinstance(colors, sys.modules["dask.array"].Array)


def is_on_gpu(colors: object) -> bool:
    return "cupy" in sys.modules and isinstance(colors, sys.modules["cupy"].ndarray)


def is_masked(colors: object) -> bool:
    return "numpy.ma" in sys.modules and isinstance(colors, np.ma.MaskedArray)


def is_pillow_image(given: object) -> bool:
    return "PIL.Image" in sys.modules and isinstance(given, sys.modules["PIL.Image"].Image)


def is_picture(given: object) -> bool:
    """Whether it brings its own meaning: `mact.read` gave it, or Pillow."""
    module = sys.modules.get("mact_cli.sources.picture")
    return (module is not None and isinstance(given, module.Picture)) or is_pillow_image(given)


def as_array(given: Any) -> Any:
    """Masked, Dask and CuPy arrays stay as they are, and anything else becomes a NumPy array."""
    if type(given) is np.ndarray or is_on_gpu(given) or is_masked(given):
        return given
    if is_picture(given):
        raise MactError('give this the picture\'s Lab, which is convert(picture, "lab")')
    # An xarray keeps its Dask array in .data, and np.asarray would compute all of it.
    wrapped = None if isinstance(given, np.ndarray) else getattr(given, "data", None)
    try:
        return given if is_lazy(given) else wrapped if is_lazy(wrapped) else np.asarray(given)
    except (ValueError, TypeError):
        raise MactError("the colours do not form an array; give one of shape (..., 3)") from None


def readable(colors: NDArray[Any], dtype: Any) -> NDArray[Any]:
    """The array as the C core can read it: aligned and of type `dtype`, with any strides."""
    if colors.dtype == dtype and colors.flags.aligned:
        return colors
    with np.errstate(over="ignore", invalid="ignore"):
        return np.array(colors, dtype)


def check_numbers(dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "uifb":
        raise MactError(f"colours cannot be {dtype.name}; give uint8, uint16 or floats")


def refuse_codes(dtype: np.dtype[Any], space: str, remedy: str = "") -> None:
    """Programs scale Lab and the like to unsigned integers in different ways; none is guessed."""
    if dtype.kind in "ub":
        raise MactError(
            f"{space} as {dtype.name} is some program's own encoding; "
            f"give floats in true units, as convert returns them{remedy}"
        )


def axis_number(channel_axis: Any, shape: tuple[int, ...]) -> int:
    """`channel_axis` as a number from 0, though it may be given from the end."""
    try:
        return range(len(shape))[operator.index(channel_axis)]
    except (TypeError, IndexError):
        raise MactError(
            f"channel_axis={channel_axis!r} is no axis of an array of shape {shape}; "
            "give the number of the axis that holds the channels"
        ) from None


def find_channels(colors: Any, channel_axis: int | None) -> int:
    """The number of the axis that holds the channels. It warns if that looks like a mistake."""
    shape = colors.shape
    if channel_axis is None and shape and 3 <= shape[-1] <= 4:
        return len(shape) - 1
    check_numbers(colors.dtype)
    if channel_axis is not None:
        if shape[axis := axis_number(channel_axis, shape)] < 3:
            raise MactError(
                f"an array of shape {shape} has {shape[axis]} along channel_axis={channel_axis}; "
                "name the axis that holds 3 or more channels"
            )
        return axis
    likely = _likely_axis(shape)
    if not shape or not 3 <= shape[-1] <= MOST_CHANNELS:
        hint = (
            "name their axis with channel_axis" if likely is None else f"give channel_axis={likely}"
        )
        raise MactError(
            f"an array of shape {shape} is not colours; put 3 to {MOST_CHANNELS} channels "
            f"on the last axis, or {hint}"
        )
    if likely is not None:
        message = (
            f"an array of shape {shape} is read as pixels of {shape[-1]} channels; give "
            f"channel_axis={likely} if its channels come first, or channel_axis=-1 if this is right"
        )
        warn([message], depth=3)
    return len(shape) - 1


def _likely_axis(shape: tuple[int, ...]) -> int | None:
    """The channels' axis if the shape fits (C, N), (..., C, H, W) or a video's (N, C, T, H, W)."""
    axes = [max(len(shape) - 3, 0), *[1] * (len(shape) > 4)] if len(shape) > 1 else []
    counts = (3,) if len(shape) == 2 else (3, 4)
    return next((axis for axis in axes if shape[axis] in counts), None)
