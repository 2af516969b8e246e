"""The ways in which a TIFF marks missing data: a value, a mask page, LERC's mask, absent tiles."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.missing import MissingData, no_data_values
from mact_cli.images.read.rasters import Raster, SegmentedRaster, Shape
from mact_cli.images.read.segment_cache import SegmentCache
from mact_cli.images.read.tiff.compressions import LERC
from mact_cli.images.read.tiff.layout import Layout, read_layout
from mact_cli.images.read.tiff.segments import Segments

Slice = tuple[Layout, int]  # a page, and the index of a slice in its depth


class Masks:
    """Finds the missing data of one file's pages."""

    def __init__(self, input_file: InputFile, chain: list[Directory], options: ReadOptions) -> None:
        self.notices: list[str] = []
        self._file_size = input_file.size
        self._options = options
        # Masks have their own caches, so that they do not evict the pixels that are read with them.
        self._segments = Segments(input_file, options)
        self._cache = SegmentCache()
        self._mask_pages: dict[int, Directory] = {}  # by the offset of the page that they mask
        latest: dict[tuple[int, int], int] = {}  # the offset of the last page or level of each size
        for directory in _with_children(chain):
            size = directory.page_size
            if not directory.is_mask:
                latest[size] = directory.offset
            elif size in latest:
                self._mask_pages.setdefault(latest[size], directory)
            elif not directory.is_reduced:
                self.notices = ["its mask differs in size from its page, and was left out"]

    def has_mask(self, layout: Layout) -> bool:
        return layout.directory_offset in self._mask_pages

    def missing_data(self, channels: Sequence[Slice]) -> MissingData | None:
        """How an image marks missing data, or None if it does not.

        `channels` holds one slice, or one for each channel where those are separate pages.
        """
        layout = channels[0][0]
        values = no_data_values(layout.no_data, layout.packing.dtype)
        if layout.compression == LERC and layout.packing.kind == "f":
            values.append(math.nan)  # LERC's masked floats decode to NaN
        masks: list[Raster] = []
        # Where the channels are separate pages, the mask may follow any of them.
        found = (self._mask_pages.get(each.directory_offset) for each, _ in channels)
        if mask_page := next(filter(None, found), None):
            masks.append(
                self._segments.raster(read_layout(mask_page, self._file_size, self._options))
            )
        has_gaps = _has_lerc_masks(layout) or not layout.lengths.all()
        if has_gaps and (planes := _color_planes(channels)):
            shape = Shape(layout.height, layout.width, 1, np.dtype(bool))
            present = partial(self._present, planes)
            masks.append(SegmentedRaster(shape, layout.block, present, self._cache))
        return MissingData(values, masks) if values or masks else None

    def _present(self, planes: list[tuple[Layout, int]], index: int) -> Pixels:
        """Flags the pixels of one tile that hold data.

        One colour plane is enough, because GDAL leaves out a plane's tile that is all 0.
        """
        present: Pixels | None = None
        for layout, first in planes:
            if not layout.lengths[first + index]:
                continue
            valid = None
            if _has_lerc_masks(layout):
                from mact_cli.images.read.tiff.codecs.lerc import valid_in_lerc

                stream = self._segments.stream(layout, first + index)
                valid = valid_in_lerc(layout, stream, first + index)
            if valid is None:
                return np.broadcast_to(True, (*layout.block, 1))
            present = valid if present is None else present | valid
        return np.broadcast_to(False, (*planes[0][0].block, 1)) if present is None else present


def _with_children(chain: list[Directory]) -> Iterator[Directory]:
    """Each directory, followed by its SubIFDs, which may hold its levels and its masks."""
    for directory in chain:
        yield directory
        # A damaged level is an error only if it is asked for.
        with suppress(Refusal):
            yield from [
                each
                for each in directory.sub_directories()
                if each.is_mask or each.page_size != directory.page_size
            ]


def _has_lerc_masks(layout: Layout) -> bool:
    return layout.compression == LERC and layout.packing.kind != "f"


def _color_planes(channels: Sequence[Slice]) -> list[tuple[Layout, int]]:
    """The planes that hold colours, each with its first segment's index.

    Empty if their tiles differ in size.
    """
    if len({layout.block for layout, _ in channels}) > 1:
        return []
    planes = [
        (layout, (plane * layout.depth + depth_index) * math.prod(layout.grid))
        for layout, depth_index in channels
        for plane in range(layout.planes)
    ]
    is_inks = channels[0][0].photometric == Photometric.SEPARATED
    return planes[: 4 if is_inks else 3 if len(planes) >= 3 else 1]
