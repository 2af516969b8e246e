"""Rounds true values to the integer codes that a file stores."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mact_cli.images.description import DEVICE_SPACES, ChannelRange, Output, OutputFormat, Pixels
from mact_cli.images.formats.scaling import CodeScale, lab_scales
from mact_cli.images.write.limits import limits_of

_CHUNK_PIXELS = 1 << 14  # few enough that the passes over them stay in the processor's cache


def stored_dtype(file_format: OutputFormat, output: Output) -> np.dtype[Any]:
    """The type for the depth that was asked for, or for the format's deepest if it lacks that."""
    depths = limits_of(file_format, output.compression).depths
    depth = output.depth if output.depth in depths else depths[0]
    return np.dtype("float32" if depth == "float" else f"uint{depth}")


def is_cielab(file_format: str, output: Output) -> bool:
    return file_format == "tiff" and output.space == "lab" and output.program != "imagej"


def stored_scales(file_format: OutputFormat, output: Output) -> tuple[CodeScale, ...]:
    dtype = stored_dtype(file_format, output)
    if dtype.kind == "f":
        return (CodeScale(),) * len(output.channels)
    bits = 8 * dtype.itemsize
    if is_cielab(file_format, output):
        return lab_scales(bits)
    if output.space in DEVICE_SPACES:
        return (CodeScale(1 / (output.full_scale or 2**bits - 1)),) * len(output.channels)
    return tuple(_spread(channel, 2**bits - 1) for channel in output.channels)


def _spread(channel: ChannelRange, top: int) -> CodeScale:
    """Spreads a channel's range over the codes 0 to `top`."""
    if channel.low == 0:
        return CodeScale(channel.high / top)
    # The step is a little larger than it need be, so that zero can fall exactly on a code and greys
    # stay neutral.
    step = (channel.high - channel.low) / (top - 1)
    return CodeScale(step, math.ceil(-channel.low / step))


class Quantiser:
    """Rounds pixels with a given number of extra channels, and counts those that it clips."""

    def __init__(self, scales: Sequence[CodeScale], extras: int, dtype: np.dtype[Any]) -> None:
        top = int(np.iinfo(dtype).max)
        scales = [*scales, *[CodeScale(1 / top)] * extras]
        self._dtype = dtype
        self._top = top
        self._channels = len(scales)
        # A signed code is computed as an unsigned one, and then its sign bit is flipped. So all
        # channels are clipped to the same range.
        sign_bits = [(top + 1) // 2 * scale.signed for scale in scales]
        zeros = [scale.zero + bit for scale, bit in zip(scales, sign_bits, strict=True)]
        # These are repeated for a whole chunk, as NumPy is slow to broadcast over a short axis.
        self._gains = np.tile(np.array([1 / scale.step for scale in scales], "f4"), _CHUNK_PIXELS)
        self._zeros = np.tile(np.array(zeros, "f4"), _CHUNK_PIXELS)
        self._sign_bits = np.tile(np.array(sign_bits, dtype), _CHUNK_PIXELS)

    def __call__(self, pixels: Pixels) -> tuple[Pixels, int]:
        """The codes, and the count of clipped pixels. It overwrites `pixels`."""
        values = pixels.reshape(-1)
        codes = np.empty(values.size, self._dtype)
        clipped = 0
        with np.errstate(all="ignore"):
            for start in range(0, values.size, self._gains.size):
                part = slice(start, start + self._gains.size)
                clipped += self._round(values[part], codes[part])
        return codes.reshape(pixels.shape), clipped

    def _round(self, values: Pixels, codes: Pixels) -> int:
        zeros = self._zeros[: values.size]
        values *= self._gains[: values.size]
        np.rint(values, out=values)
        values += zeros
        clipped = 0
        if not (values.min() >= 0 and values.max() <= self._top):
            outside = ~((values >= 0) & (values <= self._top))
            clipped = int(np.count_nonzero(outside.reshape(-1, self._channels).any(axis=1)))
            np.copyto(values, zeros, where=np.isnan(values))
            np.clip(values, 0, self._top, out=values)
        codes[:] = values
        codes ^= self._sign_bits[: values.size]
        return clipped
