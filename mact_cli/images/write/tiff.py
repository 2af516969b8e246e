"""Writes a TIFF.

The directories stand at the start of the file, but are written last, when the place of every strip
and tile is known. Room is reserved for them.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from isal import isal_zlib

from mact_cli.images import tiling
from mact_cli.images.description import PageInfo, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.header import header_bound, pack_header
from mact_cli.images.formats.tiff.metadata import Fields
from mact_cli.images.write.encoder import Encoder, little_endian_bytes
from mact_cli.images.write.halving import Patch
from mact_cli.images.write.limits import limits_of
from mact_cli.images.write.output_file import OutputFile, open_output
from mact_cli.images.write.pyramid import Part, Pyramid, level_pages
from mact_cli.images.write.tiff_masks import MaskWriter
from mact_cli.images.write.tiff_segments import SegmentGrid, compressed
from mact_cli.images.write.tiff_tags import Grids, TiffTags
from mact_cli.options import opt

CLASSIC_LIMIT = 2**32  # bytes; a larger file is a BigTIFF
_ALIGNMENT = 64  # of the first pixel in the file
_MASK_BATCH = 64  # segments that are written at once
_WIDE_JPEG_TILE = (256, 256)  # for a page that is wider than a JPEG stream can be


class _Packed(NamedTuple):
    """Compressed segments, end to end."""

    data: bytes
    crc: int
    # Each one's grid, its (plane, index) there, and its length.
    segments: list[tuple[SegmentGrid, tuple[int, int], int]]


def write_tiff(encoder: Encoder) -> None:
    _Writer(encoder).write()


class _Writer:
    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._output = output = encoder.output
        self._for_imagej = output.program == "imagej"
        if output.program and output.compression == "zstd":
            raise Refusal(f"{output.program} cannot read zstd; use {opt.COMPRESS('deflate')}")
        if self._for_imagej and len({(p.height, p.width, p.extras) for p in output.pages}) > 1:
            raise Refusal(f"an ImageJ stack needs pages of one size; leave out {opt.FOR('imagej')}")
        self._compressed = output.compression != "none"
        self._is_jpeg = output.compression == "jpeg"
        self._tags = TiffTags(output, encoder.dtype)
        if output.is_ome and self._tags.in_planes and len({p.extras for p in output.pages}) > 1:
            raise Refusal(f"its pages differ in their channels; choose some with {opt.PAGES}")
        self._grids: Grids = []
        self._masks: list[list[MaskWriter]] = []  # by page, then by level; a page may have none
        self._pyramids: dict[int, Pyramid] = {}
        for index, page in enumerate(output.pages):
            levels = [page]
            if output.pyramid and output.tile:
                levels, cell = level_pages(page, output.tile), tiling.cell_side(output.tile)
                self._pyramids[index] = Pyramid(levels, output.tile, cell, encoder.halver(page))
            self._grids.append([self._grid(level) for level in levels])
            may_lack = (page.marks_missing or page.stored_float) and encoder.dtype.kind != "f"
            self._masks.append(
                [
                    MaskWriter(grid, in_strips=level > 0 and not self._tags.nests_masks)
                    for level, grid in enumerate(self._grids[-1] * may_lack)
                ]
            )

    def _grid(self, page: PageInfo) -> SegmentGrid:
        channels, side = self._encoder.channels(page), self._output.tile
        planes, samples = (channels, 1) if self._tags.in_planes else (1, channels)
        tile = (side, side) if side else tiling.output_tile(page)
        if self._for_imagej:  # ImageJ reads no tiles
            tile = None
        rows = tiling.strip_rows([page])
        if self._is_jpeg:
            rows = tiling.jpeg_rows(page)
            if page.width > limits_of("jpeg").longest_side:
                tile = tile or _WIDE_JPEG_TILE
        block = tile or (min(rows, page.height), page.width)
        return SegmentGrid(page, block, bool(tile), planes, samples, self._encoder.dtype.itemsize)

    def write(self) -> None:
        encoder, first = self._encoder, self._output.pages[0]
        channels = encoder.channels(first)
        storage = Storage(channels, encoder.dtype.name, self._tags.photometric.name.lower())
        room = encoder.embedded_record(storage, self._output.profile).room()
        anchor = self._tags.anchor
        header_bytes = header_bound(self._directories(room)[0], anchor)
        start = end = -(-header_bytes // _ALIGNMENT) * _ALIGNMENT
        for levels in self._grids:
            for grid in levels:
                end = grid.place(end)

        with open_output(encoder.path) as output_file:
            # Masks are always compressed, and follow any pixels that are not.
            end = self._write_pixels(output_file, start if self._compressed else end)
            end = self._finish_masks(output_file, end)
            directories, before_record = self._directories(room)
            header, place = pack_header(directories, end >= CLASSIC_LIMIT, anchor)
            place += before_record
            output_file.write(0, bytes(header[:place]))
            output_file.write(place + room, bytes(header.ljust(start, b"\0")[place + room :]))
            embedded = encoder.embedded_record(storage, self._output.profile)
            output_file.write(place, encoder.final_text(embedded, room, end, output_file.crc32()))

    def _directories(self, room: int) -> tuple[Iterator[Fields], int]:
        """Also returns where in the description the record's room starts."""
        output, before, after = self._encoder.output, b"", b""
        if self._for_imagej:
            axes = output.pages[0].metadata.get("stack", {})
            before = stacks.imagej_description(len(self._grids), self._grids[0][0].planes, axes)
        elif output.is_ome:
            from mact_cli.images.write.ome import ome_description

            pages = zip(self._grids, self._masks, strict=True)
            counts = [levels[0].planes + len(masks) for levels, masks in pages]
            firsts = list(accumulate(counts[:-1], initial=0))
            before, after = ome_description(
                output, self._encoder.dtype.name, self._tags.in_planes, firsts
            )
        masks = [[mask.grid for mask in levels] for levels in self._masks]
        description = before + b" " * room + after + b"\0"
        return self._tags.directories(self._grids, masks, description), len(before)

    def _finish_masks(self, output_file: OutputFile, end: int) -> int:
        """Drops the masks of whole pages, and writes the rest of the others."""
        for masks in self._masks:
            if masks and not masks[0].has_gaps:
                masks.clear()
            for mask in masks:
                rest = mask.remaining()
                while batch := list(islice(rest, _MASK_BATCH)):
                    end = _append(output_file, end, _packed([(mask.grid, *each) for each in batch]))
        return end

    def _regions(self, grid: SegmentGrid) -> Iterator[Region]:
        if not grid.tiled:
            return tiling.grid(grid.page.height, grid.page.width, grid.block)
        if self._output.tile:
            return tiling.cells(grid.page, tiling.cell_side(self._output.tile))
        return tiling.tile_regions(grid.page, grid.block)

    def _write_pixels(self, output_file: OutputFile, end: int) -> int:
        """Returns the end of any compressed data."""

        def encode(item: tuple[int, Region]) -> tuple[int, _Packed, Part | None]:
            page, region = item
            codes, missing = self._encoder.produced(page, region)
            parts, remnant = [Part(0, region.top, region.left, Patch(codes, missing))], None
            if page in self._pyramids:
                parts, remnant = self._pyramids[page].reduce_cell(parts[0])
            return page, self._store(output_file, page, parts), remnant

        items = (
            (page, region)
            for page, levels in enumerate(self._grids)
            for region in self._regions(levels[0])
        )
        with self._encoder.results(encode, items) as results:
            for page, packed, remnant in results:
                end = _append(output_file, end, packed)
                if remnant:
                    tiles = self._pyramids[page].gather(remnant)
                    end = _append(output_file, end, self._store(output_file, page, tiles))
        return end

    def _store(self, output_file: OutputFile, page: int, parts: Iterable[Part]) -> _Packed:
        """Writes the parts' segments if they are uncompressed, as their offsets are known.

        Compressed ones are returned instead, for `_append` to write in order.
        """
        output, segments = self._output, []
        for part in parts:
            grid = self._grids[page][part.level]
            for place, codes in grid.segments(part.top, part.left, part.patch.codes, self._is_jpeg):
                if self._compressed:
                    data = compressed(
                        codes, output.compression, self._tags.predictor, output.quality
                    )
                    segments.append((grid, place, data))
                else:
                    output_file.write(int(grid.offsets[place]), little_endian_bytes(codes))
            if self._masks[page] and part.patch.missing is not None:
                mask = self._masks[page][part.level]
                gaps = mask.segments(part.top, part.left, part.patch.missing)
                segments += [(mask.grid, *each) for each in gaps]
        return _packed(segments)


def _packed(segments: list[tuple[SegmentGrid, tuple[int, int], bytes]]) -> _Packed:
    data = b"".join(each for _, _, each in segments)
    lengths = [(grid, place, len(each)) for grid, place, each in segments]
    return _Packed(data, isal_zlib.crc32(data), lengths)


def _append(output_file: OutputFile, end: int, packed: _Packed) -> int:
    """Writes compressed segments at `end`, notes their offsets, and returns the new end."""
    if packed.data:
        output_file.write(end, packed.data, packed.crc)
    for grid, place, length in packed.segments:
        grid.offsets[place], grid.lengths[place] = end, length
        end += length
    return end
