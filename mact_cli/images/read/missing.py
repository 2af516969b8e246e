"""Which pixels of a page hold no data."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.description import Pixels, Region
from mact_cli.images.read.raw_samples import Raster

# The tolerance for a number that was printed with six digits.
_SIX_DIGITS = 1e-5


class MissingData(NamedTuple):
    """A pixel is missing if all its colour bands hold one of `values`, or a mask excludes it."""

    values: Sequence[Any]
    masks: Sequence[Raster]  # each excludes the pixels whose samples are all 0

    def find(self, region: Region, colors: Pixels) -> Pixels | None:
        """A flag for each missing pixel of a stored region, or None if there is none."""
        found = [_all_bands_hold(colors, value) for value in self.values]
        found += [_all_bands_hold(mask.read(region), 0) for mask in self.masks]
        parts = [part for part in found if part is not None]
        return np.logical_or.reduce(parts) if parts else None

    def held_bytes(self) -> int:
        return sum(mask.held_bytes() for mask in self.masks)

    def release(self) -> None:
        for mask in self.masks:
            mask.release()


def fill_pixels(pixels: Pixels, where: Pixels, channels: Pixels) -> None:
    """Sets the flagged pixels to `channels`.

    Each pixel is copied as one item, as NumPy is slow on a short last axis.
    """
    pixel = np.dtype((np.void, channels.nbytes))
    np.copyto(pixels.view(pixel)[..., 0], channels.view(pixel), where=where)


def blanked(pixels: Pixels, missing: Pixels) -> Pixels:
    """A copy in which the missing pixels are 0."""
    result = np.array(pixels, order="C")
    fill_pixels(result, missing, np.zeros(pixels.shape[-1], pixels.dtype))
    return result


def no_data_values(stated: float | None, dtype: np.dtype[Any]) -> list[Any]:
    """The sample values that mean no data. Empty if the type cannot hold the stated one."""
    if stated is None:
        return []
    if dtype.kind != "f":
        limits = np.iinfo(dtype)
        is_held = limits.min <= stated <= limits.max and stated == int(stated)
        return [dtype.type(int(stated))] if is_held else []
    if not math.isfinite(stated):
        return [dtype.type(stated)]
    largest = float(np.finfo(dtype).max)
    values = [dtype.type(stated)] if abs(stated) <= largest else []
    # The most negative float is a common choice, and writers round it when they print it.
    if math.isclose(abs(stated), largest, rel_tol=_SIX_DIGITS):
        values.append(dtype.type(math.copysign(largest, stated)))
    return list(dict.fromkeys(values))


def _all_bands_hold(samples: Pixels, value: Any) -> Pixels | None:
    """Flags the pixels with `value` in every band, or returns None if there are none.

    It goes band by band, because the first band usually shows that there are none.
    """
    holds = None
    for band in np.moveaxis(samples, 2, 0):
        equal = np.isnan(band) if math.isnan(value) else band == value
        holds = equal if holds is None else holds & equal
        if not holds.any():
            return None
    return holds
