"""The tags in the directories of a TIFF that mact writes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mact_cli.images.description import Output, PageInfo
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.header import Anchor
from mact_cli.images.formats.tiff.metadata import Fields, metadata_fields, rational
from mact_cli.images.formats.tiff.tags import (
    MASK_FLAG,
    REDUCED_FLAG,
    WHITE_POINTS,
    Photometric,
    Tag,
    Type,
)
from mact_cli.images.write.codes import is_cielab, is_in_planes
from mact_cli.images.write.tiff_segments import SegmentGrid

Grids = list[list[SegmentGrid]]  # by page, then by level

_COMPRESSIONS = {"none": 1, "lzw": 5, "jpeg": 7, "deflate": 8, "zstd": 50000}
_FULL_RANGE_YCBCR = (0, 255, 128, 255, 128, 255)
_UNSPECIFIED, _STRAIGHT_ALPHA = 0, 2  # kinds of extra sample


class TiffTags:
    """Decides how an output's samples are labelled, and lists the tags that say so."""

    def __init__(self, output: Output, dtype: np.dtype[Any]) -> None:
        self._output, self._dtype = output, dtype
        self._for_imagej = output.program == "imagej"
        self.in_planes = is_in_planes(output)
        # In a stack, levels and masks become SubIFDs, which show the page that they belong to.
        # OME-TIFF keeps its SubIFDs for levels.
        self._nests_levels = len(output.pages) > 1 or output.is_ome
        self.nests_masks = len(output.pages) > 1 and not output.is_ome
        predicts = output.compression not in ("none", "jpeg") and not self._for_imagej
        predicts &= not (output.is_ome and dtype.kind == "f")  # not all of OME's readers undo it
        # 1 is none, 2 stores differences between neighbours, and 3 is its form for floats.
        self.predictor = 1 if not predicts else 3 if dtype.kind == "f" else 2
        self.photometric = _photometric(output)
        self._annotations: Fields = {}
        self.anchor: Anchor | None = None
        if not output.annotations.is_empty:
            from mact_cli.images.write import annotations

            self._annotations = annotations.tiff_fields(output.annotations)
            self.anchor = annotations.anchor(output.annotations)

    def directories(self, grids: Grids, masks: Grids, description: bytes) -> Iterator[Fields]:
        """Each directory in the file's order. A page with no mask has an empty list in `masks`."""
        first_only = self._annotations | {Tag.DESCRIPTION: (Type.ASCII, description)}
        if self._for_imagej:
            names = [channel.name for channel in self._output.channels]
            labels = [*names, *self._output.pages[0].extras] * len(grids)
            counts, data = stacks.imagej_labels(labels)
            first_only |= {
                Tag.IMAGEJ_COUNTS: (Type.LONG, counts),
                Tag.IMAGEJ_DATA: (Type.BYTE, data),
            }
        for (full, *reduced), page_masks in zip(grids, masks, strict=True):
            own = [_mask_fields(grid, level > 0) for level, grid in enumerate(page_masks)]
            for plane in range(full.planes):
                levels = [
                    self._fields(grid, plane) | {Tag.NEW_SUBFILE_TYPE: (Type.LONG, [REDUCED_FLAG])}
                    for grid in reduced
                ]
                # GDAL takes a level's mask only after the level itself.
                children = levels * self._nests_levels + own * self.nests_masks
                if children:
                    first_only[Tag.SUB_DIRECTORIES] = (Type.LONG8, children)
                yield first_only | self._fields(full, plane)
                first_only = {}
            if not self.nests_masks:
                yield from [*own[:1], *levels * (not self._nests_levels), *own[1:]]

    def _fields(self, grid: SegmentGrid, plane: int = 0) -> Fields:
        dtype, output, page = self._dtype, self._output, grid.page
        fields: Fields = {
            **_grid_fields(grid, plane),
            Tag.BITS: (Type.SHORT, [8 * dtype.itemsize] * grid.samples),
            Tag.COMPRESSION: (Type.SHORT, [_COMPRESSIONS[output.compression]]),
            Tag.PHOTOMETRIC: (Type.SHORT, [self.photometric]),
            Tag.SAMPLES: (Type.SHORT, [grid.samples]),
            Tag.PLANAR: (Type.SHORT, [1]),
            Tag.SOFTWARE: (Type.ASCII, b"mact\0"),
            Tag.SAMPLE_FORMAT: (Type.SHORT, [3 if dtype.kind == "f" else 1] * grid.samples),
            **metadata_fields(page.metadata),
            **self._color_fields(page),
        }
        if self.predictor > 1:
            fields[Tag.PREDICTOR] = (Type.SHORT, [self.predictor])
        if dtype.kind == "f" and page.marks_missing:
            fields[Tag.NO_DATA] = (Type.ASCII, b"nan\0")
        return fields

    def _color_fields(self, page: PageInfo) -> Fields:
        output, fields = self._output, Fields()
        unnamed = [_UNSPECIFIED] * 2 if self.photometric == Photometric.MINISBLACK else []
        extras = unnamed + [
            _STRAIGHT_ALPHA if extra == "alpha" else _UNSPECIFIED for extra in page.extras
        ]
        if extras and not self.in_planes:
            fields[Tag.EXTRA_SAMPLES] = (Type.SHORT, extras)
        if self.photometric == Photometric.CIELAB and output.white in WHITE_POINTS:
            x, y = WHITE_POINTS[output.white]
            fields[Tag.WHITE_POINT] = (Type.RATIONAL, [*rational(x), *rational(y)])
        if self.photometric == Photometric.SEPARATED:
            fields[Tag.INK_SET] = (Type.SHORT, [1])
        if self.photometric == Photometric.YCBCR:
            from mact_cli.images.write.jpeg import chroma_step

            fields[Tag.SUBSAMPLING] = (Type.SHORT, [chroma_step(3, output.quality)] * 2)
            limits = [number for code in _FULL_RANGE_YCBCR for number in (code, 1)]
            fields[Tag.REFERENCE] = (Type.RATIONAL, limits)
        if output.profile:
            fields[Tag.PROFILE] = (Type.UNDEFINED, output.profile)
        return fields


def _grid_fields(grid: SegmentGrid, plane: int) -> Fields:
    offsets = Tag.TILE_OFFSETS if grid.tiled else Tag.STRIP_OFFSETS
    lengths = Tag.TILE_BYTES if grid.tiled else Tag.STRIP_BYTES
    sides = (Tag.TILE_HEIGHT, Tag.TILE_WIDTH) if grid.tiled else (Tag.STRIP_ROWS,)
    return {
        Tag.WIDTH: (Type.LONG, [grid.page.width]),
        Tag.HEIGHT: (Type.LONG, [grid.page.height]),
        offsets: (Type.LONG8, grid.offsets[plane]),
        lengths: (Type.LONG8, grid.lengths[plane]),
        **{tag: (Type.LONG, [side]) for tag, side in zip(sides, grid.block, strict=False)},
    }


def _mask_fields(grid: SegmentGrid, is_reduced: bool) -> Fields:
    return {
        **_grid_fields(grid, 0),
        Tag.NEW_SUBFILE_TYPE: (Type.LONG, [MASK_FLAG | REDUCED_FLAG * is_reduced]),
        Tag.BITS: (Type.SHORT, [1]),
        Tag.COMPRESSION: (Type.SHORT, [_COMPRESSIONS["deflate"]]),
        Tag.PHOTOMETRIC: (Type.SHORT, [Photometric.MASK]),
        Tag.SAMPLES: (Type.SHORT, [1]),
        Tag.PLANAR: (Type.SHORT, [1]),
    }


def _photometric(output: Output) -> Photometric:
    if is_in_planes(output):
        return Photometric.MINISBLACK
    if output.space == "rgb":
        return Photometric.YCBCR if output.compression == "jpeg" else Photometric.RGB
    if output.space == "cmyk":
        return Photometric.SEPARATED
    # TIFF has no name for the other spaces, so they are stored as grey with two extra samples.
    return Photometric.CIELAB if is_cielab("tiff", output) else Photometric.MINISBLACK
