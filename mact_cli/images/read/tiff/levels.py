"""Finds and reads a pyramid's levels, in SubIFDs or among the directories that are not pages."""

import math
from collections.abc import Collection, Mapping, Sequence

from mact_cli.images.description import ReadOptions, Size
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.placement import Pair, placed_metadata
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.choosing import check_level
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff import color
from mact_cli.images.read.tiff.dialects.contents import StatedLevel
from mact_cli.images.read.tiff.layout import read_layout
from mact_cli.images.read.tiff.planes import Plane, is_by_mact
from mact_cli.options import opt

_ROUNDING = 2  # repeated halving may leave a side this many pixels short or long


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
        """A page's directory, then those of its levels from large to small."""
        full = self.directories[page]
        stated = (self.directories.get(level.offset) for level in self._stated.get(page, ()))
        found = [level for level in stated if level and _same_samples(level, full)]
        if not found:
            children = [each for each in full.sub_directories() if _is_reduction(each, full)]
            by_size = {each.page_size: each for each in reversed(children or self._following[page])}
            found = [by_size[size] for size in sorted(by_size, reverse=True)]
        return [full, *found]

    def hint(self, plane: Plane) -> str:
        """How to ask for the plane's smaller levels, to end a notice. Empty if it has none."""
        try:
            smaller = self.of(plane.place[0])[1:]
        except Refusal:  # a damaged level is an error only if it is asked for
            return ""
        upright = (plane.stored.orientation.size(*level.page_size) for level in smaller)
        sizes = [f"{width} × {height}" for height, width in upright]
        if len(sizes) > 1:
            return f"; {opt.LEVEL(1)}…{len(sizes)} reads it smaller, from {sizes[0]} to {sizes[-1]}"
        return f"; {opt.LEVEL(1)} reads it at {sizes[0]}" if sizes else ""

    def step(self, page: int, level: Directory, geo: Collection[int]) -> Pair:
        """How many stored pixels of the page one pixel of its level spans. `geo` has its tags."""
        for offset, step in self._stated.get(page, ()):
            if offset == level.offset and step:
                return step, step
        full = self.directories[page]
        sides = list(zip(full.page_size, level.page_size, strict=True))
        down, across = (large / small for large, small in sides)
        # GDAL stretches a level to cover the page exactly. Other writers shrink by a whole factor,
        # and round the size.
        is_georeferenced = any(tag in geo for tag in (Tag.TIEPOINTS, Tag.TRANSFORMATION, Tag.RPC))
        if not is_georeferenced or is_by_mact(full):
            ratio = max(full.page_size) / max(level.page_size)
            for whole in (2 ** round(math.log2(ratio)), round(ratio)):
                if all(abs(large / whole - small) < 1 for large, small in sides):
                    return whole, whole
        return across, down

    def at_level(self, input_file: InputFile, plane: Plane, options: ReadOptions) -> Plane:
        """The plane's counterpart at the level that was asked for.

        The level has its own layout and compression. Its meaning comes from the full-size page,
        because few writers repeat the profile and other tags.
        """
        page, full = plane.place[0], plane.stored
        pyramid = self.of(page)
        check_level(options.level, [full.orientation.size(*each.page_size) for each in pyramid])
        if plane.layout.depth == 1 and plane.place[1]:
            raise Refusal(f"only the first of its planes has levels; leave out {opt.LEVEL}")
        directory = pyramid[options.level]
        layout = read_layout(directory, input_file.size, options)
        if layout.no_data is None:
            layout = layout._replace(no_data=plane.layout.no_data)
        own = color.describe(directory, layout, full.tags.icc)
        across, down = self.step(page, directory, full.metadata.get("geotiff", ()))
        step = (down, across) if full.orientation.transposed else (across, down)
        # Rounding the level's size cuts or adds a little at the stored right and bottom. If the
        # page is flipped, that edge comes first, and shifts the corner.
        flipped = (full.orientation.flip_columns, full.orientation.flip_rows)
        spare = (
            plane.layout.width - across * layout.width,
            plane.layout.height - down * layout.height,
        )
        x, y = (length * flip for length, flip in zip(spare, flipped, strict=True))
        stored = full._replace(
            decoding=full.decoding._replace(ycbcr=own.decoding.ycbcr),
            from_decoder=own.from_decoder,
            palette=own.palette,
            inverted=own.inverted,
            metadata=placed_metadata(
                full.metadata, (y, x) if full.orientation.transposed else (x, y), step
            ),
        )
        return Plane((directory.offset, plane.place[1]), layout, stored, plane.depth_index)


def _following_levels(
    chain: Sequence[Directory], pages: Collection[int]
) -> dict[int, list[Directory]]:
    """The levels of each page, from the main chain of directories.

    Levels either follow their own page, or follow a run of pages. In that case each size of level
    comes once for each page, in the pages' order.
    """
    levels: dict[int, list[Directory]] = {page: [] for page in pages}
    run: list[Directory] = []
    by_size: dict[Size, list[Directory]] = {}

    def assign_levels() -> None:
        for alike in by_size.values():
            for page, level in zip(run[-len(alike) :], alike, strict=False):
                levels[page.offset].append(level)

    for directory in chain:
        if directory.offset in pages:
            if by_size or (run and run[-1].page_size != directory.page_size):
                assign_levels()
                run, by_size = [], {}
            run.append(directory)
        elif run and _is_reduction(directory, run[-1]):
            # In a tiled file a directory with strips is a thumbnail, unless it is half of a level.
            is_in_strips = Tag.TILE_WIDTH in run[-1] and Tag.TILE_WIDTH not in directory
            if not is_in_strips or any(_halves(directory.page_size, size) for size in by_size):
                by_size.setdefault(directory.page_size, []).append(directory)
    assign_levels()
    return levels


def _halves(size: Size, last: Size) -> bool:
    return all(abs(large / 2 - small) < 1 for large, small in zip(last, size, strict=True))


def _is_reduction(directory: Directory, full: Directory) -> bool:
    """Whether it is smaller, with the same proportions and samples, unlike a slide's label."""
    size, full_size = directory.page_size, full.page_size
    if directory.is_mask or min(size) < 1 or max(size) >= max(full_size):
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
