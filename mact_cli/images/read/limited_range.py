"""Widens video's limited range, in which 8-bit black is 16 and white is 235."""

import numpy as np

from mact_cli.images.description import Pixels, Region
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.raw_samples import FilteredRaster, Raster


class _FullRange(FilteredRaster):
    def __init__(self, inner: Raster, stored: StoredPage) -> None:
        super().__init__(inner)
        self.shape = inner.shape._replace(dtype=np.dtype(np.float32))
        extras, scale = len(stored.extras), 2 ** (stored.bits - 8)
        colors = self.shape.samples - extras
        self._black = np.array([16 * scale] * colors + [0] * extras, np.float32)
        self._span = np.array([219 * scale] * colors + [2**stored.bits - 1] * extras, np.float32)

    def read(self, region: Region) -> Pixels:
        values: Pixels = (self._inner.read(region) - self._black) / self._span
        return np.clip(values, 0, 1, out=values)


def to_full_range(raster: Raster, stored: StoredPage) -> tuple[Raster, StoredPage]:
    """The page as floats on 0…1, which avoids a second rounding. Alpha is never limited."""
    return _FullRange(raster, stored), stored._replace(depth="16" if stored.bits > 8 else "8")
