"""Which pixels of a page hold no data."""

import math
from collections.abc import Sequence
from itertools import product, repeat
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.description import Pixels, Region
from mact_cli.images.read.bands import Reordered
from mact_cli.images.read.interpret import Band
from mact_cli.images.read.rasters import Raster

# The tolerance for a number that was printed with six digits.
_SIX_DIGITS = 1e-5


class MissingData(NamedTuple):
    """A pixel is missing if all its colour bands hold one of `values`, or a mask excludes it."""

    values: Sequence[Any]  # each is one for all the bands, or a tuple with one for each
    masks: Sequence[Raster]  # each excludes the pixels whose samples are all 0
    band_masks: Raster | None = None  # with a sample for each band; `of_colors` chooses among them

    def of_colors(self, bands: Sequence[Band], dtype: np.dtype[Any]) -> "MissingData":
        """Adds the colour bands' own masks. Their own values replace those for all bands."""
        values, masks = self.values, self.masks
        if any(band.no_data is not None for band in bands):
            values = list(product(*(no_data_values(band.no_data, dtype) for band in bands)))
        if self.band_masks:
            places = [band.place for band in bands] or range(self.band_masks.shape.samples)
            masks = [*masks, Reordered(self.band_masks, places)]
        return MissingData(values, masks)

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


def with_nan(missing: Pixels | None, colors: Pixels) -> Pixels | None:
    """Adds the pixels that have a NaN to the flags for missing data."""
    if not np.isnan(colors.min()):
        return missing
    has_nan: Pixels = np.logical_or.reduce(np.isnan(colors), axis=-1)
    return has_nan if missing is None else has_nan | missing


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
    values = value if isinstance(value, tuple) else repeat(value)
    for band, each in zip(np.moveaxis(samples, 2, 0), values, strict=False):
        equal = np.isnan(band) if math.isnan(each) else band == each
        holds = equal if holds is None else holds & equal
        if not holds.any():
            return None
    return holds
