"""Writes a TIFF.

The directories stand at the start of the file, but are written last, when the place of every strip
and tile is known. Room is reserved for them.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from isal import isal_zlib

from mact_cli.images import tiling
from mact_cli.images.description import PageInfo, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.header import header_bound, pack_header
from mact_cli.images.write.encoder import Encoder, little_endian_bytes
from mact_cli.images.write.halving import Patch
from mact_cli.images.write.limits import limits_of
from mact_cli.images.write.output_file import OutputFile, open_output
from mact_cli.images.write.pyramid import Part, Pyramid, level_pages
from mact_cli.images.write.tiff_segments import SegmentGrid, compressed
from mact_cli.images.write.tiff_tags import TiffTags
from mact_cli.options import opt

CLASSIC_LIMIT = 2**32  # bytes; a larger file is a BigTIFF
_ALIGNMENT = 64  # of the first pixel in the file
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
        self._grids: list[list[SegmentGrid]] = []  # by page, then by level
        self._pyramids: dict[int, Pyramid] = {}
        for index, page in enumerate(output.pages):
            levels = [page]
            if output.pyramid and output.tile:
                levels, cell = level_pages(page, output.tile), tiling.cell_side(output.tile)
                self._pyramids[index] = Pyramid(levels, output.tile, cell, encoder.halver(page))
            self._grids.append([self._grid(level) for level in levels])

    def _grid(self, page: PageInfo) -> SegmentGrid:
        channels, side = self._encoder.channels(page), self._output.tile
        planes, samples = (channels, 1) if self._for_imagej else (1, channels)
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
        prefix = b""
        if self._for_imagej:
            axes = first.metadata.get("stack", {})
            prefix = stacks.imagej_description(len(self._grids), channels, axes)
        description = prefix + b" " * room + b"\0"
        anchor = self._tags.anchor
        header_bytes = header_bound(self._tags.directories(self._grids, description), anchor)
        start = end = -(-header_bytes // _ALIGNMENT) * _ALIGNMENT
        for levels in self._grids:
            for grid in levels:
                end = grid.place(end)

        with open_output(encoder.path) as output_file:
            compressed_end = self._write_pixels(output_file, start)
            end = compressed_end if self._compressed else end
            header, place = pack_header(
                self._tags.directories(self._grids, description), end >= CLASSIC_LIMIT, anchor
            )
            place += len(prefix)
            output_file.write(0, bytes(header[:place]))
            output_file.write(place + room, bytes(header.ljust(start, b"\0")[place + room :]))
            embedded = encoder.embedded_record(storage, self._output.profile)
            output_file.write(place, encoder.final_text(embedded, room, end, output_file.crc32()))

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
        output, pieces, segments = self._output, [], []
        for part in parts:
            grid = self._grids[page][part.level]
            for place, codes in grid.segments(part.top, part.left, part.patch.codes, self._is_jpeg):
                if self._compressed:
                    data = compressed(
                        codes, output.compression, self._tags.predictor, output.quality
                    )
                    pieces.append(data)
                    segments.append((grid, place, len(data)))
                else:
                    output_file.write(int(grid.offsets[place]), little_endian_bytes(codes))
        data = b"".join(pieces)
        return _Packed(data, isal_zlib.crc32(data), segments)


def _append(output_file: OutputFile, end: int, packed: _Packed) -> int:
    """Writes compressed segments at `end`, notes their offsets, and returns the new end."""
    if packed.data:
        output_file.write(end, packed.data, packed.crc)
    for grid, place, length in packed.segments:
        grid.offsets[place], grid.lengths[place] = end, length
        end += length
    return end
