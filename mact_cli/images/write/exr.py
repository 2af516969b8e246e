"""Writes an OpenEXR file, with a part for each page. The library's module needs all pixels at once.

A *chunk* is a tile, or a few lines. It holds its lines in turn, and each line its channels.
"""

import struct
from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from isal import isal_zlib

from mact_cli.images.description import Pixels, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats import exr
from mact_cli.images.formats.record import Storage
from mact_cli.images.tiling import cell_side, cells, grid, output_tile, strip_rows
from mact_cli.images.write.encoder import Encoder
from mact_cli.images.write.exr_header import channel_names, part_attributes
from mact_cli.images.write.output_file import open_output
from mact_cli.options import opt

_COMPRESSIONS = {"none": (0, 1), "deflate": (3, 16)}  # the code, and the lines in a chunk
_ANY_ORDER = b"\2"
_ZIP_LEVEL = 2  # of ISA-L's 0…3


class _Part:
    """One page's layout in chunks."""

    def __init__(self, encoder: Encoder, index: int) -> None:
        self._encoder, self._index, output = encoder, index, encoder.output
        self._page = page = output.pages[index]
        self._prefix = struct.pack("<i", index) * (len(output.pages) > 1)
        code, rows = _COMPRESSIONS[output.compression]
        self.tile = output.tile or max(output_tile(page) or [0])
        self._chunk = (self.tile, self.tile) if self.tile else (rows, page.width)
        if self._chunk[0] * self._chunk[1] * encoder.channels(page) * encoder.dtype.itemsize >> 31:
            raise Refusal(f"its pieces would pass OpenEXR's limit of 2 GB; give {opt.TILE(256)}")
        self._across = -(-page.width // self._chunk[1])
        self.offsets = np.zeros(-(-page.height // self._chunk[0]) * self._across, "<u8")
        names = channel_names(page)
        self._order = sorted(range(len(names)), key=names.__getitem__)
        self.has_long_names = max(map(len, names)) > 31
        self.attributes = attributes = part_attributes(output, index, encoder.dtype == "float16")
        (self._top,) = struct.unpack_from("<4xi", attributes["dataWindow"][1])
        attributes["compression"] = b"compression", bytes([code])
        if self.tile:
            attributes["tiles"] = b"tiledesc", struct.pack("<IIB", self.tile, self.tile, 0)
            attributes["lineOrder"] = b"lineOrder", _ANY_ORDER
        if self._prefix:
            attributes["type"] = b"string", b"tiledimage" if self.tile else b"scanlineimage"
            attributes["chunkCount"] = b"int", struct.pack("<i", len(self.offsets))

    def regions(self) -> Iterator[Region]:
        """Each is made of whole chunks."""
        page, rows = self._page, self._chunk[0]
        if self.tile:
            return cells(page, cell_side(self.tile))
        return grid(page.height, page.width, (-(-strip_rows([page]) // rows) * rows, page.width))

    def encode(self, region: Region) -> tuple[bytes, int, list[int], list[int]]:
        """The region's chunks end to end, their CRC, and each one's number and start."""
        values = self._encoder.codes(self._index, region)
        shape = (region.height, len(self._order), region.width)
        lines = np.empty(shape, values.dtype.newbyteorder("<"))
        for place, channel in enumerate(self._order):
            lines[:, place] = values[..., channel]
        pieces: list[bytes | memoryview] = []
        numbers, starts = [], [0]
        for top, left, height, width in grid(region.height, region.width, self._chunk):
            row, column = (
                (region.top + top) // self._chunk[0],
                (region.left + left) // self._chunk[1],
            )
            data = self._packed(lines[top : top + height, :, left : left + width])
            where = (column, row, 0, 0) if self.tile else (self._top + region.top + top,)
            head = self._prefix + struct.pack(f"<{len(where) + 1}i", *where, len(data))
            pieces += [head, data]
            numbers.append(row * self._across + column)
            starts.append(starts[-1] + len(head) + len(data))
        joined = b"".join(pieces)
        return joined, isal_zlib.crc32(joined), numbers, starts[:-1]

    def _packed(self, lines: Pixels) -> bytes | memoryview:
        data = lines.ravel().view(np.uint8)
        if self._encoder.output.compression == "none":
            return data.data
        zipped = _zipped(data)
        # Readers take a chunk of the full length for one that is not compressed.
        return zipped if len(zipped) < len(data) else data.data


def _zipped(data: Pixels) -> bytes:
    """The even bytes go before the odd ones, and each becomes its difference from the last."""
    sorted_bytes = np.concatenate([data[0::2], data[1::2]])
    differences = np.empty_like(sorted_bytes)
    differences[0] = sorted_bytes[0]
    np.subtract(sorted_bytes[1:], sorted_bytes[:-1], out=differences[1:])
    differences[1:] += 128
    return isal_zlib.compress(differences.data, _ZIP_LEVEL)


def write_exr(encoder: Encoder) -> None:
    parts = [_Part(encoder, index) for index in range(len(encoder.output.pages))]
    storage = Storage(encoder.channels(encoder.output.pages[0]), encoder.dtype.name, "rgb")
    room = encoder.embedded_record(storage, None).room()
    flags = exr.MULTIPART if parts[1:] else exr.TILED * bool(parts[0].tile)
    start = exr.pack_start(flags | exr.LONG_NAMES * any(part.has_long_names for part in parts))
    # The record ends the first part's header, but for one byte.
    first = start + exr.pack_attributes(
        parts[0].attributes | {exr.RECORD: (b"string", bytes(room))}
    )
    record_start = len(first) - 1 - room
    others = b"".join(exr.pack_attributes(part.attributes) for part in parts[1:])
    header = first + others + b"\0" * bool(others)
    *tables, end = accumulate((part.offsets.nbytes for part in parts), initial=len(header))

    with open_output(encoder.path) as output_file:
        output_file.write(0, header[:record_start])
        output_file.write(record_start + room, header[record_start + room :])
        for part, table in zip(parts, tables, strict=True):
            with encoder.results(part.encode, part.regions()) as results:
                for data, crc, numbers, starts in results:
                    part.offsets[numbers] = np.add(starts, end)
                    end = output_file.append(end, data, crc)
            output_file.write(table, part.offsets.tobytes())
        embedded = encoder.embedded_record(storage, None)
        text = encoder.final_text(embedded, room, end, output_file.crc32())
        output_file.write_unchecked(record_start, text)
