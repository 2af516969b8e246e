"""Writes a TIFF. The pixels come first in time, and the directories first in the file."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mact_cli.images.crc32 import checksum
from mact_cli.images.description import PageInfo, Pixels, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.header import header_bound, pack_header
from mact_cli.images.formats.tiff.metadata import Fields, carried_fields, rational
from mact_cli.images.formats.tiff.tags import WHITE_POINTS, Photometric, Tag, Type
from mact_cli.images.tiling import grid, output_tile, strip_rows, tile_regions
from mact_cli.images.write.encoder import Encoder, little_endian_bytes
from mact_cli.images.write.output_file import OutputFile, open_output
from mact_cli.images.write.quantising import is_cielab

CLASSIC_LIMIT = 2**32
_COMPRESSIONS = {"none": 1, "lzw": 5, "deflate": 8, "zstd": 50000}
_LEVELS = {"lzw": {}, "deflate": {"level": 4}, "zstd": {"level": 3}}
_ALIGNMENT = 64


class _Grid:
    """A page's strips or tiles. For ImageJ, each channel is a plane with its own directory."""

    def __init__(self, page: PageInfo, itemsize: int, separate: bool) -> None:
        self.page = page
        channels = 3 + len(page.extras)
        self.planes, self.samples = (channels, 1) if separate else (1, channels)
        self.tile = None if separate else output_tile(page)  # ImageJ reads no tiles
        self.block = rows, columns = self.tile or (strip_rows([page]), page.width)
        self._across = -(-page.width // columns)
        count = -(-page.height // rows) * self._across
        row_bytes = columns * self.samples * itemsize
        self.lengths = np.full((self.planes, count), rows * row_bytes, np.int64)
        if not self.tile:
            self.lengths[:, -1] = (page.height - (count - 1) * rows) * row_bytes
        self.offsets = np.zeros_like(self.lengths)

    def place(self, start: int) -> int:
        """Lays the segments end to end, uncompressed, and returns where they stop."""
        ends = start + np.cumsum(self.lengths).reshape(self.lengths.shape)
        self.offsets[:] = ends - self.lengths
        return int(ends[-1, -1])

    def regions(self) -> Iterator[Region]:
        if self.tile:
            return tile_regions(self.page, self.tile)
        return grid(self.page.height, self.page.width, self.block)

    def index(self, region: Region) -> int:
        return region.top // self.block[0] * self._across + region.left // self.block[1]

    def segments(self, codes: Pixels) -> list[Pixels]:
        """One for each plane."""
        if self.tile and codes.shape[:2] != self.tile:
            padded = np.zeros((*self.tile, self.samples), codes.dtype)
            padded[: codes.shape[0], : codes.shape[1]] = codes
            return [padded]
        if self.planes == 1:
            return [codes]
        return [codes[..., plane : plane + 1] for plane in range(self.planes)]


class _Encoded(NamedTuple):
    grid: _Grid
    segment: int
    pieces: list[tuple[bytes, int]]  # for each plane, compressed bytes and their CRC
    clipped: int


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
        is_float = encoder.dtype.kind == "f"
        self._predictor = 1 if self._separate or not self._compressed else 3 if is_float else 2
        self._photometric = Photometric.MINISBLACK
        if is_cielab("tiff", output):
            self._photometric = Photometric.CIELAB
        elif output.space == "rgb" and not self._separate:
            self._photometric = Photometric.RGB
        self._grids = [_Grid(page, encoder.dtype.itemsize, self._separate) for page in output.pages]

    def write(self) -> None:
        encoder, first = self._encoder, self._output.pages[0]
        channels = 3 + len(first.extras)
        storage = Storage(channels, encoder.dtype.name, self._photometric.name.lower())
        room = encoder.embedded_record(storage, self._output.profile).room()
        prefix = b""
        if self._separate:
            axes = first.carried.get("stack", {})
            prefix = stacks.imagej_description(len(self._grids), channels, axes)
        description = prefix + b" " * room + b"\0"
        start = end = -(-header_bound(self._directories(description)) // _ALIGNMENT) * _ALIGNMENT
        for page in self._grids:
            end = page.place(end)

        with open_output(encoder.path) as output_file:
            clipped, compressed_end = self._write_pixels(output_file, start)
            end = compressed_end if self._compressed else end
            header, place = pack_header(self._directories(description), big=end >= CLASSIC_LIMIT)
            place += len(prefix)
            output_file.write(0, bytes(header[:place]))
            output_file.write(place + room, bytes(header.ljust(start, b"\0")[place + room :]))
            embedded = encoder.embedded_record(storage, self._output.profile, clipped)
            output_file.write(place, encoder.final_text(embedded, room, end, output_file.crc32()))

    def _write_pixels(self, output_file: OutputFile, end: int) -> tuple[int, int]:
        """Returns the count of clipped pixels, and the end of any compressed data."""

        def encode(item: tuple[int, Region]) -> _Encoded:
            page, region = self._grids[item[0]], item[1]
            codes, clipped = self._encoder.codes(*item)
            index, pieces = page.index(region), []
            for plane, segment in enumerate(page.segments(codes)):
                if self._compressed:
                    data = self._compress(segment)
                    pieces.append((data, checksum(data)))
                else:
                    output_file.write(int(page.offsets[plane, index]), little_endian_bytes(segment))
            return _Encoded(page, index, pieces, clipped)

        items = ((n, region) for n, page in enumerate(self._grids) for region in page.regions())
        total_clipped = 0
        with self._encoder.results(encode, items) as results:
            for page, index, pieces, clipped in results:
                total_clipped += clipped
                for plane, (data, crc) in enumerate(pieces):
                    output_file.write(end, data, crc)
                    page.offsets[plane, index], page.lengths[plane, index] = end, len(data)
                    end += len(data)
        return total_clipped, end

    def _compress(self, segment: Pixels) -> bytes:
        import imagecodecs

        if self._predictor == 3:
            data = imagecodecs.floatpred_encode(segment, axis=-2).ravel().view(np.uint8).data
        elif self._predictor == 2:
            differences = np.empty_like(segment)
            differences[:, 0] = segment[:, 0]
            np.subtract(segment[:, 1:], segment[:, :-1], out=differences[:, 1:])
            data = little_endian_bytes(differences)
        else:
            data = little_endian_bytes(segment)
        name = self._output.compression
        return bytes(getattr(imagecodecs, f"{name}_encode")(data, **_LEVELS[name]))

    def _directories(self, description: bytes) -> Iterator[Fields]:
        once: Fields = {Tag.DESCRIPTION: (Type.ASCII, description)}
        if self._separate:
            names = [channel.name for channel in self._output.channels]
            labels = [*names, *self._output.pages[0].extras] * len(self._grids)
            counts, data = stacks.imagej_labels(labels)
            once |= {Tag.IMAGEJ_COUNTS: (Type.LONG, counts), Tag.IMAGEJ_DATA: (Type.BYTE, data)}
        for page in self._grids:
            fields = self._page_fields(page)
            offsets = Tag.TILE_OFFSETS if page.tile else Tag.STRIP_OFFSETS
            lengths = Tag.TILE_BYTES if page.tile else Tag.STRIP_BYTES
            for plane in range(page.planes):
                yield {
                    **fields,
                    **once,
                    offsets: (Type.LONG8, page.offsets[plane]),
                    lengths: (Type.LONG8, page.lengths[plane]),
                }
                once = {}

    def _page_fields(self, page: _Grid) -> Fields:
        dtype, output = self._encoder.dtype, self._output
        fields: Fields = {
            Tag.WIDTH: (Type.LONG, [page.page.width]),
            Tag.HEIGHT: (Type.LONG, [page.page.height]),
            Tag.BITS: (Type.SHORT, [8 * dtype.itemsize] * page.samples),
            Tag.COMPRESSION: (Type.SHORT, [_COMPRESSIONS[output.compression]]),
            Tag.PHOTOMETRIC: (Type.SHORT, [self._photometric]),
            Tag.SAMPLES: (Type.SHORT, [page.samples]),
            Tag.PLANAR: (Type.SHORT, [1]),
            Tag.SOFTWARE: (Type.ASCII, b"mact\0"),
            Tag.SAMPLE_FORMAT: (Type.SHORT, [3 if dtype.kind == "f" else 1] * page.samples),
            **carried_fields(page.page.carried),
        }
        if page.tile:
            fields[Tag.TILE_HEIGHT] = (Type.LONG, [page.tile[0]])
            fields[Tag.TILE_WIDTH] = (Type.LONG, [page.tile[1]])
        else:
            fields[Tag.STRIP_ROWS] = (Type.LONG, [page.block[0]])
        if self._predictor > 1:
            fields[Tag.PREDICTOR] = (Type.SHORT, [self._predictor])
        unnamed = [0, 0] if self._photometric == Photometric.MINISBLACK else []
        extras = unnamed + [2 if extra == "alpha" else 0 for extra in page.page.extras]
        if extras and not self._separate:
            fields[Tag.EXTRA_SAMPLES] = (Type.SHORT, extras)
        if self._photometric == Photometric.CIELAB and output.white in WHITE_POINTS:
            x, y = WHITE_POINTS[output.white]
            fields[Tag.WHITE_POINT] = (Type.RATIONAL, [*rational(x), *rational(y)])
        if dtype.kind == "f" and page.page.marks_missing:
            fields[Tag.NO_DATA] = (Type.ASCII, b"nan\0")
        if output.profile:
            fields[Tag.PROFILE] = (Type.UNDEFINED, output.profile)
        return fields
