"""Finds the reduced levels of a TIFF's pages: in SubIFDs, or among the pages that were left out."""

import math
from collections.abc import Collection, Mapping, Sequence

from mact_cli.images.formats.placement import Pair
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.tiff.dialects.contents import StatedLevel

Size = tuple[int, int]
_MASK = 4
_ROUNDING = 2  # pixels, by which repeated halving may leave a side short or long


class Levels:
    """The pyramids of one file. A page is known by its directory's offset."""

    def __init__(
        self,
        chain: Sequence[Directory],
        pages: Collection[int],
        stated: Mapping[int, Sequence[StatedLevel]],
    ) -> None:
        self.directories = {directory.offset: directory for directory in chain}
        self._stated = stated
        self._following = _following_levels(chain, pages)

    def of(self, page: int) -> list[Directory]:
        """From the full size down."""
        full = self.directories[page]
        stated = (self.directories.get(level.offset) for level in self._stated.get(page, ()))
        found = [level for level in stated if level and _same_samples(level, full)]
        if not found:
            branches = [each for each in full.branches() if _is_reduction(each, full)]
            by_size = {size_of(each): each for each in reversed(branches or self._following[page])}
            found = [by_size[size] for size in sorted(by_size, reverse=True)]
        return [full, *found]

    def step(self, page: int, level: Directory) -> Pair:
        """How many stored pixels of the page one pixel of its level spans."""
        for offset, step in self._stated.get(page, ()):
            if offset == level.offset and step:
                return step, step
        full = self.directories[page]
        sides = list(zip(size_of(full), size_of(level), strict=True))
        down, across = (large / small for large, small in sides)
        # GDAL stretches an overview over the page. Others shrink by a whole factor, and round.
        is_on_earth = any(tag in full for tag in (Tag.TIEPOINTS, Tag.TRANSFORMATION, Tag.RPC))
        if not is_on_earth or full.text(Tag.SOFTWARE) == b"mact":
            ratio = max(size_of(full)) / max(size_of(level))
            for whole in (2 ** round(math.log2(ratio)), round(ratio)):
                if all(abs(large / whole - small) < 1 for large, small in sides):
                    return whole, whole
        return across, down


def size_of(directory: Directory) -> Size:
    return directory.integer(Tag.HEIGHT, 0), directory.integer(Tag.WIDTH, 0)


def is_mask(directory: Directory) -> bool:
    flagged = directory.integer(Tag.NEW_SUBFILE_TYPE, 0) & _MASK
    return bool(flagged) or directory.integer(Tag.PHOTOMETRIC, 0) == Photometric.MASK


def _following_levels(
    chain: Sequence[Directory], pages: Collection[int]
) -> dict[int, list[Directory]]:
    """Levels follow their page, or follow a run of pages and then take them in turn."""
    levels: dict[int, list[Directory]] = {page: [] for page in pages}
    run: list[Directory] = []
    by_size: dict[Size, list[Directory]] = {}

    def share_out() -> None:
        for alike in by_size.values():
            for page, level in zip(run[-len(alike) :], alike, strict=False):
                levels[page.offset].append(level)

    for directory in chain:
        if directory.offset in pages:
            if by_size or (run and size_of(run[-1]) != size_of(directory)):
                share_out()
                run, by_size = [], {}
            run.append(directory)
        elif run and _is_reduction(directory, run[-1]):
            # Among tiles, a page of strips is a thumbnail, unless it goes on halving the levels.
            is_odd = Tag.TILE_WIDTH in run[-1] and Tag.TILE_WIDTH not in directory
            if not is_odd or any(_halves(size_of(directory), size) for size in by_size):
                by_size.setdefault(size_of(directory), []).append(directory)
    share_out()
    return levels


def _halves(size: Size, last: Size) -> bool:
    return all(abs(large / 2 - small) < 1 for large, small in zip(last, size, strict=True))


def _is_reduction(directory: Directory, full: Directory) -> bool:
    """Whether it has the page's shape and samples, which a label or an overview has not."""
    size, full_size = size_of(directory), size_of(full)
    if is_mask(directory) or min(size) < 1 or max(size) >= max(full_size):
        return False
    if Tag.HAMAMATSU in directory and directory.integer(Tag.HAMAMATSU_LENS, 0) < 0:
        return False  # an overview or a map
    factor = max(full_size) / max(size)
    return _same_samples(directory, full) and all(
        abs(large / factor - small) <= _ROUNDING
        for large, small in zip(full_size, size, strict=True)
    )


def _same_samples(directory: Directory, full: Directory) -> bool:
    return all(
        directory.integer(tag, 1) == full.integer(tag, 1)
        for tag in (Tag.SAMPLES, Tag.BITS, Tag.SAMPLE_FORMAT, Tag.DEPTH)
    )
