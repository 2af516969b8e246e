"""A decoded frame's planes, as arrays that share the decoder's memory."""

import re
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from mact_cli.images.description import Pixels
from mact_cli.images.failures import unsupported

_PLANAR = re.compile(r"(?:yuv[aj]?(4[0-4][0-4])p|(gbr)a?p|gray)(?:(9|1[0-6])[lb]e)?")
_SHARES = {"444": (1, 1), "440": (2, 1), "422": (1, 2), "420": (2, 2), "411": (1, 4), "410": (4, 4)}
_PACKED_RGB = re.compile(r"([rgba0]{3,4}?)(?:24|(48|64)[lb]e)?")
# For each of Y, Cb and Cr or alpha: its plane, its first sample in a row, and the step to the next.
_INTERLEAVED = {
    "nv12": ((2, 2), ((0, 0, 1), (1, 0, 2), (1, 1, 2))),
    "nv21": ((2, 2), ((0, 0, 1), (1, 1, 2), (1, 0, 2))),
    "yuyv422": ((1, 2), ((0, 0, 2), (0, 1, 4), (0, 3, 4))),
    "uyvy422": ((1, 2), ((0, 1, 2), (0, 0, 4), (0, 2, 4))),
    "ya8": (None, ((0, 0, 2), (0, 1, 2))),
}


class PixelFormat(NamedTuple):
    bits: int
    shares: tuple[int, int] | None
    is_rgb: bool
    has_alpha: bool
    places: tuple[tuple[int, int, int], ...]  # as in _INTERLEAVED
    dtype: str

    def planes(self, frame: Any) -> list[Pixels]:
        stored, dtype, found = frame.planes, np.dtype(self.dtype), []
        for channel, (index, first, step) in enumerate(self.places):
            down, across = self.shares if self.shares and channel in (1, 2) else (1, 1)
            size = -(-frame.height // down), -(-frame.width // across)
            start = np.frombuffer(stored[index], dtype, 1, first * dtype.itemsize)
            # Rows that are stored from the bottom up have a negative `line_size`.
            strides = stored[index].line_size, step * dtype.itemsize
            plane = as_strided(start, size, strides, writeable=False)
            found.append(plane if dtype.isnative and plane.flags.aligned else plane.astype("u2"))
        return found


@cache
def pixel_format(name: str) -> PixelFormat:
    """By FFmpeg's name for it."""
    order = ">" if name.endswith("be") else "<"
    if name in _INTERLEAVED:
        shares, places = _INTERLEAVED[name]
        return PixelFormat(8, shares, False, len(places) == 2, places, "u1")
    if planar := _PLANAR.fullmatch(name):
        bits, is_rgb = int(planar[3] or 8), bool(planar[2])
        shares, has_alpha = (1, 1) if is_rgb else _SHARES.get(planar[1]), name[3] == "a"
        places = tuple((index, 0, 1) for index in range((3 if shares else 1) + has_alpha))
    elif packed := _PACKED_RGB.fullmatch(name):
        letters, bits, shares, is_rgb = packed[1], 16 if packed[2] else 8, (1, 1), True
        has_alpha = "a" in letters
        places = tuple((0, letters.index(each), len(letters)) for each in "gbra" if each in letters)
    else:
        raise unsupported(f"the pixel format {name}", "save it as Y'CbCr or RGB of 8 to 16 bits")
    return PixelFormat(bits, shares, is_rgb, has_alpha, places, "u1" if bits == 8 else f"{order}u2")
