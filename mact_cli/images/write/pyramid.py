"""Builds a page's reduced levels while the page streams by, in cells of a few tiles.

A thread halves its own cell until that is smaller than a tile. Those remnants are gathered into
tiles of the next level, and each such tile is halved in turn as soon as it is whole.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mact_cli.images.description import PageInfo, Pixels
from mact_cli.images.formats.placement import placed
from mact_cli.images.write.halving import Halver, Patch


def level_pages(page: PageInfo, tile: int) -> list[PageInfo]:
    """The page, and then levels that each halve the last, until one tile holds it."""
    levels = [page]
    while max(levels[-1].height, levels[-1].width) > tile:
        step = 2 ** len(levels)
        height, width = -(-page.height // step), -(-page.width // step)
        carried = placed(page.carried, step=(step, step))
        levels.append(replace(page, height=height, width=width, carried=carried))
    return levels


@dataclass(eq=False, repr=False)
class Part:
    """A patch, and where it lies."""

    level: int
    top: int
    left: int
    patch: Patch


@dataclass(eq=False, repr=False)
class _OpenTile:
    codes: Pixels
    lacks: int  # pixels
    missing: Pixels | None = None


class Pyramid:
    def __init__(self, levels: list[PageInfo], tile: int, cell: int, halve: Halver) -> None:
        self._levels, self._tile, self._halve = levels, tile, halve
        self._levels_in_cell = (cell // tile).bit_length()
        self._open: dict[tuple[int, int, int], _OpenTile] = {}

    def within(self, cell: Part) -> tuple[list[Part], Part | None]:
        """The cell at each level where it is whole tiles, and its remnant. For any thread."""
        parts = [cell]
        while len(parts) <= self._levels_in_cell and len(parts) < len(self._levels):
            parts.append(self._halved(parts[-1]))
        remnant = parts.pop() if len(parts) > self._levels_in_cell else None
        return parts, remnant

    def gather(self, remnant: Part) -> Iterator[Part]:
        """The tiles that this remnant completes. For one thread."""
        while tile := self._filled(remnant):
            yield tile
            if tile.level + 1 == len(self._levels):
                return
            remnant = self._halved(tile)

    def _halved(self, part: Part) -> Part:
        level = part.level + 1
        return Part(level, part.top // 2, part.left // 2, self._halve(part.patch, level))

    def _filled(self, part: Part) -> Part | None:
        (codes, missing), page = part.patch, self._levels[part.level]
        row, column = part.top % self._tile, part.left % self._tile
        key = _, top, left = part.level, part.top - row, part.left - column
        if key not in self._open:
            size = min(self._tile, page.height - top), min(self._tile, page.width - left)
            empty = np.empty((*size, codes.shape[2]), codes.dtype)
            self._open[key] = _OpenTile(empty, size[0] * size[1])
        tile = self._open[key]
        window = np.s_[row : row + codes.shape[0], column : column + codes.shape[1]]
        tile.codes[window] = codes
        if missing is not None:
            if tile.missing is None:
                tile.missing = np.zeros(tile.codes.shape[:2], bool)
            tile.missing[window] = missing
        tile.lacks -= codes.shape[0] * codes.shape[1]
        if tile.lacks:
            return None
        del self._open[key]
        return Part(*key, Patch(tile.codes, tile.missing))
