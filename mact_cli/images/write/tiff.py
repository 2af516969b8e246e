"""Writes a TIFF. The pixels come first in time, and the directories first in the file."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mact_cli.images import tiling
from mact_cli.images.crc32 import checksum
from mact_cli.images.description import PageInfo, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.header import header_bound, pack_header
from mact_cli.images.formats.tiff.metadata import Fields, carried_fields, rational
from mact_cli.images.formats.tiff.tags import WHITE_POINTS, Photometric, Tag, Type
from mact_cli.images.write.encoder import Encoder, little_endian_bytes
from mact_cli.images.write.halving import Patch
from mact_cli.images.write.limits import FORMATS
from mact_cli.images.write.output_file import OutputFile, open_output
from mact_cli.images.write.pyramid import Part, Pyramid, level_pages
from mact_cli.images.write.quantising import is_cielab
from mact_cli.images.write.tiff_segments import SegmentGrid, compressed

CLASSIC_LIMIT = 2**32
_COMPRESSIONS = {"none": 1, "lzw": 5, "jpeg": 7, "deflate": 8, "zstd": 50000}
_ALIGNMENT = 64
_REDUCED = 1
_WIDE_JPEG_TILE = (256, 256)
_FULL_RANGE_YCBCR = (0, 255, 128, 255, 128, 255)


class _Packed(NamedTuple):
    """Compressed segments, end to end."""

    data: bytes
    crc: int
    segments: list[tuple[SegmentGrid, tuple[int, int], int]]  # each one's place and length


def write_tiff(encoder: Encoder) -> None:
    _Writer(encoder).write()


class _Writer:
    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._output = output = encoder.output
        self._separate = output.reader == "imagej"
        if output.reader and output.compression == "zstd":
            raise Refusal(f"{output.reader} cannot read zstd; use --compress deflate or lzw")
        if self._separate and len({(p.height, p.width, p.extras) for p in output.pages}) > 1:
            raise Refusal("an ImageJ stack needs pages of one size; leave out --for imagej")
        self._compressed = output.compression != "none"
        self._is_jpeg = output.compression == "jpeg"
        predicts = self._compressed and not (self._separate or self._is_jpeg)
        self._predictor = 1 if not predicts else 3 if encoder.dtype.kind == "f" else 2
        self._photometric = Photometric.MINISBLACK
        if is_cielab("tiff", output):
            self._photometric = Photometric.CIELAB
        elif output.space == "rgb" and not self._separate:
            self._photometric = Photometric.YCBCR if self._is_jpeg else Photometric.RGB
        elif output.space == "cmyk" and not self._separate:
            self._photometric = Photometric.SEPARATED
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
        planes, samples = (channels, 1) if self._separate else (1, channels)
        tile = (side, side) if side else tiling.output_tile(page)
        if self._separate:  # ImageJ reads no tiles
            tile = None
        rows = tiling.strip_rows([page])
        if self._is_jpeg:
            rows = tiling.jpeg_rows(page)
            if page.width > FORMATS["jpeg"].longest_side:
                tile = tile or _WIDE_JPEG_TILE
        block = tile or (min(rows, page.height), page.width)
        return SegmentGrid(page, block, bool(tile), planes, samples, self._encoder.dtype.itemsize)

    def write(self) -> None:
        encoder, first = self._encoder, self._output.pages[0]
        channels = encoder.channels(first)
        storage = Storage(channels, encoder.dtype.name, self._photometric.name.lower())
        room = encoder.embedded_record(storage, self._output.profile).room()
        prefix = b""
        if self._separate:
            axes = first.carried.get("stack", {})
            prefix = stacks.imagej_description(len(self._grids), channels, axes)
        description = prefix + b" " * room + b"\0"
        start = end = -(-header_bound(self._directories(description)) // _ALIGNMENT) * _ALIGNMENT
        for levels in self._grids:
            for grid in levels:
                end = grid.place(end)

        with open_output(encoder.path) as output_file:
            clipped, compressed_end = self._write_pixels(output_file, start)
            end = compressed_end if self._compressed else end
            header, place = pack_header(self._directories(description), big=end >= CLASSIC_LIMIT)
            place += len(prefix)
            output_file.write(0, bytes(header[:place]))
            output_file.write(place + room, bytes(header.ljust(start, b"\0")[place + room :]))
            embedded = encoder.embedded_record(storage, self._output.profile, clipped)
            output_file.write(place, encoder.final_text(embedded, room, end, output_file.crc32()))

    def _regions(self, grid: SegmentGrid) -> Iterator[Region]:
        if not grid.tiled:
            return tiling.grid(grid.page.height, grid.page.width, grid.block)
        if self._output.tile:
            return tiling.cells(grid.page, tiling.cell_side(self._output.tile))
        return tiling.tile_regions(grid.page, grid.block)

    def _write_pixels(self, output_file: OutputFile, end: int) -> tuple[int, int]:
        """Returns the count of clipped pixels, and the end of any compressed data."""

        def encode(item: tuple[int, Region]) -> tuple[int, _Packed, Part | None, int]:
            page, region = item
            codes, missing, clipped = self._encoder.codes_with_missing(page, region)
            parts, remnant = [Part(0, region.top, region.left, Patch(codes, missing))], None
            if page in self._pyramids:
                parts, remnant = self._pyramids[page].within(parts[0])
            return page, self._store(output_file, page, parts), remnant, clipped

        items = (
            (page, region)
            for page, levels in enumerate(self._grids)
            for region in self._regions(levels[0])
        )
        total_clipped = 0
        with self._encoder.results(encode, items) as results:
            for page, packed, remnant, clipped in results:
                total_clipped += clipped
                end = _append(output_file, end, packed)
                if remnant:
                    tiles = self._pyramids[page].gather(remnant)
                    end = _append(output_file, end, self._store(output_file, page, tiles))
        return total_clipped, end

    def _store(self, output_file: OutputFile, page: int, parts: Iterable[Part]) -> _Packed:
        """Writes uncompressed segments, whose places are known. Others are returned."""
        output, pieces, segments = self._output, [], []
        for part in parts:
            grid = self._grids[page][part.level]
            for place, codes in grid.segments(part.top, part.left, part.patch.codes, self._is_jpeg):
                if self._compressed:
                    data = compressed(codes, output.compression, self._predictor, output.quality)
                    pieces.append(data)
                    segments.append((grid, place, len(data)))
                else:
                    output_file.write(int(grid.offsets[place]), little_endian_bytes(codes))
        data = b"".join(pieces)
        return _Packed(data, checksum(data), segments)

    def _directories(self, description: bytes) -> Iterator[Fields]:
        once: Fields = {Tag.DESCRIPTION: (Type.ASCII, description)}
        if self._separate:
            names = [channel.name for channel in self._output.channels]
            labels = [*names, *self._output.pages[0].extras] * len(self._grids)
            counts, data = stacks.imagej_labels(labels)
            once |= {Tag.IMAGEJ_COUNTS: (Type.LONG, counts), Tag.IMAGEJ_DATA: (Type.BYTE, data)}
        for full, *reduced in self._grids:
            levels = [
                self._fields(grid) | {Tag.NEW_SUBFILE_TYPE: (Type.LONG, [_REDUCED])}
                for grid in reduced
            ]
            # As pages, a stack's levels would not show whose they are.
            if levels and len(self._grids) > 1:
                once[Tag.SUB_DIRECTORIES], levels = (Type.LONG8, levels), []
            for plane in range(full.planes):
                yield self._fields(full, plane) | once
                once = {}
            yield from levels

    def _fields(self, grid: SegmentGrid, plane: int = 0) -> Fields:
        dtype, output, page = self._encoder.dtype, self._output, grid.page
        offsets = Tag.TILE_OFFSETS if grid.tiled else Tag.STRIP_OFFSETS
        lengths = Tag.TILE_BYTES if grid.tiled else Tag.STRIP_BYTES
        fields: Fields = {
            Tag.WIDTH: (Type.LONG, [page.width]),
            Tag.HEIGHT: (Type.LONG, [page.height]),
            Tag.BITS: (Type.SHORT, [8 * dtype.itemsize] * grid.samples),
            Tag.COMPRESSION: (Type.SHORT, [_COMPRESSIONS[output.compression]]),
            Tag.PHOTOMETRIC: (Type.SHORT, [self._photometric]),
            Tag.SAMPLES: (Type.SHORT, [grid.samples]),
            Tag.PLANAR: (Type.SHORT, [1]),
            Tag.SOFTWARE: (Type.ASCII, b"mact\0"),
            Tag.SAMPLE_FORMAT: (Type.SHORT, [3 if dtype.kind == "f" else 1] * grid.samples),
            offsets: (Type.LONG8, grid.offsets[plane]),
            lengths: (Type.LONG8, grid.lengths[plane]),
            **carried_fields(page.carried),
            **self._color_fields(page),
        }
        if grid.tiled:
            fields[Tag.TILE_HEIGHT] = (Type.LONG, [grid.block[0]])
            fields[Tag.TILE_WIDTH] = (Type.LONG, [grid.block[1]])
        else:
            fields[Tag.STRIP_ROWS] = (Type.LONG, [grid.block[0]])
        if self._predictor > 1:
            fields[Tag.PREDICTOR] = (Type.SHORT, [self._predictor])
        if dtype.kind == "f" and page.marks_missing:
            fields[Tag.NO_DATA] = (Type.ASCII, b"nan\0")
        return fields

    def _color_fields(self, page: PageInfo) -> Fields:
        output, fields = self._output, Fields()
        unnamed = [0, 0] if self._photometric == Photometric.MINISBLACK else []
        extras = unnamed + [2 if extra == "alpha" else 0 for extra in page.extras]
        if extras and not self._separate:
            fields[Tag.EXTRA_SAMPLES] = (Type.SHORT, extras)
        if self._photometric == Photometric.CIELAB and output.white in WHITE_POINTS:
            x, y = WHITE_POINTS[output.white]
            fields[Tag.WHITE_POINT] = (Type.RATIONAL, [*rational(x), *rational(y)])
        if self._photometric == Photometric.SEPARATED:
            fields[Tag.INK_SET] = (Type.SHORT, [1])
        if self._photometric == Photometric.YCBCR:
            from mact_cli.images.write.jpeg import chroma_step

            fields[Tag.SUBSAMPLING] = (Type.SHORT, [chroma_step(3, output.quality)] * 2)
            limits = [number for code in _FULL_RANGE_YCBCR for number in (code, 1)]
            fields[Tag.REFERENCE] = (Type.RATIONAL, limits)
        if output.profile:
            fields[Tag.PROFILE] = (Type.UNDEFINED, output.profile)
        return fields


def _append(output_file: OutputFile, end: int, packed: _Packed) -> int:
    if packed.data:
        output_file.write(end, packed.data, packed.crc)
    for grid, place, length in packed.segments:
        grid.offsets[place], grid.lengths[place] = end, length
        end += length
    return end
