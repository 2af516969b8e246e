"""Video's limited range, in which black is code 16 and white is 235, or their like in more bits."""

from dataclasses import replace

import numpy as np

from mact_cli.images.description import Pixels, Region
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.raw_samples import Raster


class _FullRange(Raster):
    def __init__(self, raster: Raster, stored: StoredPage) -> None:
        self.shape = raster.shape._replace(dtype=np.dtype(np.float32))
        self.block = raster.block
        self._raster = raster
        extras, scale = len(stored.extras), 2 ** (stored.bits - 8)
        colors = self.shape.samples - extras
        self._black = np.array([16 * scale] * colors + [0] * extras, np.float32)
        self._span = np.array([219 * scale] * colors + [2**stored.bits - 1] * extras, np.float32)

    def read(self, region: Region) -> Pixels:
        values: Pixels = (self._raster.read(region) - self._black) / self._span
        return np.clip(values, 0, 1, out=values)

    def held_bytes(self) -> int:
        return self._raster.held_bytes()

    def release(self) -> None:
        self._raster.release()


def to_full_range(raster: Raster, stored: StoredPage) -> tuple[Raster, StoredPage]:
    """Floats on 0…1, so that nothing is rounded again. Alpha has the full range already."""
    return _FullRange(raster, stored), replace(stored, depth="16" if stored.bits > 8 else "8")
