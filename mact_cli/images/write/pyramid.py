"""Builds a page's smaller levels while the page is being written, with no second pass.

Each thread takes a *cell*, a square of a few tiles, and halves it until it is smaller than a tile.
What is left is its *remnant*. Remnants are gathered into tiles of that level, and each such tile is
halved in turn as soon as it is complete.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mact_cli.images.description import PageInfo, Pixels
from mact_cli.images.formats.placement import placed_metadata
from mact_cli.images.write.halving import Halver, Patch


def level_pages(page: PageInfo, tile: int) -> list[PageInfo]:
    """The page, then each level at half the size of the last, until one fits in a tile."""
    levels = [page]
    while max(levels[-1].height, levels[-1].width) > tile:
        step = 2 ** len(levels)
        height, width = -(-page.height // step), -(-page.width // step)
        metadata = placed_metadata(page.metadata, step=(step, step))
        levels.append(page._replace(height=height, width=width, metadata=metadata))
    return levels


class Part(NamedTuple):
    """A patch with its level and position."""

    level: int
    top: int
    left: int
    patch: Patch


class _OpenTile:
    """A tile that is still waiting for remnants."""

    def __init__(self, codes: Pixels) -> None:
        self.codes = codes
        self.missing: Pixels | None = None
        self.pixels_left = codes.shape[0] * codes.shape[1]


class Pyramid:
    def __init__(self, levels: list[PageInfo], tile: int, cell: int, halve: Halver) -> None:
        self._levels, self._tile, self._halve = levels, tile, halve
        self._levels_in_cell = (cell // tile).bit_length()
        self._open: dict[tuple[int, int, int], _OpenTile] = {}

    def reduce_cell(self, cell: Part) -> tuple[list[Part], Part | None]:
        """The cell at each level where it fills whole tiles, and its remnant. Thread-safe."""
        parts = [cell]
        while len(parts) <= self._levels_in_cell and len(parts) < len(self._levels):
            parts.append(self._halved(parts[-1]))
        remnant = parts.pop() if len(parts) > self._levels_in_cell else None
        return parts, remnant

    def gather(self, remnant: Part) -> Iterator[Part]:
        """Adds a remnant, and yields the tiles that it completes. Call it from one thread only."""
        while tile := self._filled(remnant):
            yield tile
            if tile.level + 1 == len(self._levels):
                return
            remnant = self._halved(tile)

    def _halved(self, part: Part) -> Part:
        level = part.level + 1
        return Part(level, part.top // 2, part.left // 2, self._halve(part.patch, level))

    def _filled(self, part: Part) -> Part | None:
        """Copies the part into its tile. Returns the tile if that is now complete."""
        (codes, missing), page = part.patch, self._levels[part.level]
        row, column = part.top % self._tile, part.left % self._tile
        key = _, top, left = part.level, part.top - row, part.left - column
        if key not in self._open:
            size = min(self._tile, page.height - top), min(self._tile, page.width - left)
            empty = np.empty((*size, codes.shape[2]), codes.dtype)
            self._open[key] = _OpenTile(empty)
        tile = self._open[key]
        window = np.s_[row : row + codes.shape[0], column : column + codes.shape[1]]
        tile.codes[window] = codes
        if missing is not None:
            if tile.missing is None:
                tile.missing = np.zeros(tile.codes.shape[:2], bool)
            tile.missing[window] = missing
        tile.pixels_left -= codes.shape[0] * codes.shape[1]
        if tile.pixels_left:
            return None
        del self._open[key]
        return Part(*key, Patch(tile.codes, tile.missing))
