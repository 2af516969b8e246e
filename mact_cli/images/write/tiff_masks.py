"""The internal masks of a TIFF in integers: one bit for each pixel, 0 where it holds no data.

Whether a page lacks any pixel is known only at its end. So only the segments with gaps are written
on the way, and a page that turns out to be whole gets no mask.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from isal import isal_zlib

from mact_cli.images.description import Pixels
from mact_cli.images.write.tiff_segments import SegmentGrid

Segment = tuple[tuple[int, int], bytes]  # its plane and index, and its compressed bits


class MaskWriter:
    """The mask of one page or level.

    With `in_strips`, a tiled level's mask is stored in strips. OpenSlide would take a tiled one for
    a level. Its tiles are then held, compressed, until the end.
    """

    def __init__(self, pixels: SegmentGrid, in_strips: bool) -> None:
        page, (rows, _) = pixels.page, pixels.block
        self._cut = self.grid = SegmentGrid(page, pixels.block, pixels.tiled, 1, 1, 1)
        if in_strips:
            self.grid = SegmentGrid(page, (min(rows, page.height), page.width), False, 1, 1, 1)
        self.grid.lengths[:] = 0
        self._held: dict[int, bytes] = {}
        self.has_gaps = False

    def segments(self, top: int, left: int, missing: Pixels) -> Iterator[Segment]:
        """Those of a patch's segments that have gaps, and can be written now. Thread-safe."""
        for place, flags in self._cut.segments(top, left, missing[..., None], False):
            if flags.any():
                self.has_gaps = True
                data = isal_zlib.compress(np.packbits(~flags[..., 0], axis=1).tobytes())
                if self.grid is self._cut:
                    yield place, data
                else:
                    self._held[place[1]] = data

    def remaining(self) -> Iterator[Segment]:
        """The segments that have not been written."""
        grid = self.grid
        rows, row_bytes = grid.block[0], -(-grid.block[1] // 8)
        for index in np.flatnonzero(grid.lengths[0] == 0).tolist():
            height = rows if grid.tiled else min(rows, grid.page.height - index * rows)
            if self._held:
                yield (
                    (0, index),
                    isal_zlib.compress(self._strip(index)[:height, :row_bytes].tobytes()),
                )
            else:
                yield (0, index), _all_present(height * row_bytes)

    def _strip(self, index: int) -> Pixels:
        """A row of tiles, side by side. A tile's width is a whole number of bytes."""
        rows, columns = self._cut.block
        across, whole = -(-self.grid.page.width // columns), _all_present(rows * columns // 8)
        tiles = (self._held.get(index * across + column, whole) for column in range(across))
        bits = (np.frombuffer(isal_zlib.decompress(tile), np.uint8) for tile in tiles)
        return np.hstack([each.reshape(rows, -1) for each in bits])


@lru_cache(maxsize=4)
def _all_present(length: int) -> bytes:
    return isal_zlib.compress(b"\xff" * length)
