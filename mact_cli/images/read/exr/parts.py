"""The layout of an OpenEXR file: its parts, their levels, and where their chunks lie.

The library's Python module decodes only whole files, and only at full size. To stream a file or to
read a level, mact copies the chunks of a stripe into a small file in memory, and decodes that.
"""

import struct
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal, damaged, truncated, unsupported
from mact_cli.images.formats.exr import (
    DEEP,
    LONG_NAMES,
    MULTIPART,
    RECORD,
    TILED,
    VERSION,
    Attributes,
    pack_attributes,
    pack_start,
    plain_attributes,
)
from mact_cli.images.formats.record import FoundRecord
from mact_cli.images.read.input_file import InputFile

_TYPES = (b"", b"scanlineimage", b"tiledimage", b"deepscanline", b"deeptile")
_ONE_LEVEL, _MIPMAP, _RIPMAP = 0, 1, 2
_CHUNK_ROWS = (1, 1, 1, 16, 32, 16, 32, 32, 32, 256, 256, 32, 256, 1)  # by compression
_LONGEST_NAME = 256
# A tile may be larger than its image, up to this side.
_SPARE_TILE_SIDE = 4096


class ExrChannel(NamedTuple):
    sample: str  # "uint32", "float16" or "float32"
    step_x: int
    step_y: int

    @property
    def is_float(self) -> bool:
        return self.sample != "uint32"


class ExrLevel(NamedTuple):
    height: int
    width: int
    first_chunk: int
    across: int  # chunks


class ExrPart:
    """One image of the file, with its own header. A *chunk* is a tile, or a few lines."""

    def __init__(self, input_file: InputFile, attributes: Attributes, flags: int) -> None:
        self._file, self._attributes = input_file, attributes
        self._prefix = 4 if flags & MULTIPART else 0  # each chunk starts with its part's number
        kind = self.value("type") if flags & (MULTIPART | DEEP) else b""
        self.is_tiled = b"tile" in kind if kind else bool(flags & TILED)
        self.channels = _channels(self.value("channels"))
        self._left, self._top, right, bottom = self.numbers("dataWindow", "<4i")
        height, width = bottom - self._top + 1, right - self._left + 1
        if height < 1 or width < 1:
            raise damaged(f"its size is {width} × {height}")
        (self.compression,) = self.numbers("compression", "B")
        self.levels: list[ExrLevel] = []
        self.chunk_count = 0
        self.offsets: Pixels = np.empty(0, "<u8")
        self.refusal = _lacking(kind, self.compression)  # why the part cannot be read
        if self.refusal:
            if flags & MULTIPART:  # the other parts may still be read
                (self.chunk_count,) = self.numbers("chunkCount", "<I")
            return
        if self.is_tiled:
            self.chunk_width, self.chunk_rows, mode = self.numbers("tiles", "<IIB")
            if not (self.chunk_width and self.chunk_rows) or mode & 15 > _RIPMAP:
                raise damaged("its tiles are invalid")
            # The library allocates whole tiles, however little of them the image fills.
            sides = (self.chunk_width, width), (self.chunk_rows, height)
            if any(tile > max(image, _SPARE_TILE_SIDE) for tile, image in sides):
                tiles = f"tiles of {self.chunk_width} × {self.chunk_rows}"
                self.refusal = unsupported(
                    f"{tiles} for {width} × {height} pixels", "save it with smaller tiles"
                )
        else:
            self.chunk_width, self.chunk_rows = width, _CHUNK_ROWS[self.compression]
            mode = _ONE_LEVEL
        for halvings_y, halvings_x in _halvings(height, width, mode):
            rows, columns = _halved(height, halvings_y, mode), _halved(width, halvings_x, mode)
            across = -(-columns // self.chunk_width)
            # A ripmap also has levels that are halved in one direction only. Those are left out.
            if halvings_y == halvings_x:
                self.levels.append(ExrLevel(rows, columns, self.chunk_count, across))
            self.chunk_count += across * -(-rows // self.chunk_rows)

    def value(self, name: str) -> bytes:
        return self._attributes.get(name, (b"", b""))[1]

    def text(self, name: str) -> str:
        return self.value(name).decode(errors="replace")

    def texts(self, name: str) -> list[str]:
        """A list of strings, each of which follows its length."""
        data, place, texts = self.value(name), 0, []
        while place < len(data):
            start = place + 4
            place = start + int.from_bytes(data[place:start], "little")
            if place > len(data):
                raise damaged(f"its attribute {name} is malformed")
            texts.append(data[start:place].decode(errors="replace"))
        return texts

    def numbers(self, name: str, layout: str) -> tuple[Any, ...]:
        if len(self.value(name)) != struct.calcsize(layout):
            raise damaged(f"its attribute {name} is missing or malformed")
        return struct.unpack(layout, self.value(name))

    def check_complete(self) -> None:
        """Refuses an unfinished file. The table of offsets is written last, and is 0 until then."""
        if not self.offsets.all() or self.offsets.max() >= self._file.size:
            raise truncated("the image")
        self._chunk(int(self.offsets.argmax()))

    def stripe_file(self, level: ExrLevel, top: int, rows: int) -> bytes:
        """A file of just these rows. `top` is the first row of a chunk."""
        first = level.first_chunk + top // self.chunk_rows * level.across
        chunks = []
        for index in range(-(-rows // self.chunk_rows) * level.across):
            place, data = self._chunk(first + index)
            row, column = divmod(index, level.across)
            if self.is_tiled:
                if struct.unpack("<2i", place[:8]) != (column, top // self.chunk_rows + row):
                    raise damaged("a tile is out of place")
                place = struct.pack("<4i", column, row, 0, 0)
            chunks.append(place + struct.pack("<i", len(data)) + data)
        header = self._stripe_header(level, top, rows)
        starts = np.cumsum([len(header) + 8 * len(chunks), *map(len, chunks[:-1])])
        return b"".join([header, starts.astype("<u8").tobytes(), *chunks])

    def _stripe_header(self, level: ExrLevel, top: int, rows: int) -> bytes:
        attributes = {name: self._attributes[name] for name in ("channels", "compression")}
        attributes |= plain_attributes(self._left, self._top + top, rows, level.width)
        if self.is_tiled:
            attributes["tiles"] = b"tiledesc", self.value("tiles")[:8] + bytes([_ONE_LEVEL])
        return pack_start(LONG_NAMES | TILED * self.is_tiled) + pack_attributes(attributes)

    def _chunk(self, index: int) -> tuple[bytes, bytes]:
        """The chunk's coordinates, still packed, and its data."""
        start, length = int(self.offsets[index]) + self._prefix, 20 if self.is_tiled else 8
        head = self._file.read(start, length)
        size = int.from_bytes(head[-4:], "little")
        if start + length + size > self._file.size:
            raise truncated("the image")
        return head[:-4], self._file.read(start + length, size)


def read_parts(input_file: InputFile) -> list[ExrPart]:
    flags, place = int.from_bytes(input_file.read(4, 4), "little"), 8
    if flags & ~(TILED | LONG_NAMES | DEEP | MULTIPART) != VERSION:
        raise unsupported(f"OpenEXR's version {flags & 255} with the flags {flags & ~255:#x}")
    parts: list[ExrPart] = []
    while not parts or flags & MULTIPART:
        attributes, _, place = _attributes(input_file, place)
        if parts and not attributes:
            break
        parts.append(ExrPart(input_file, attributes, flags))
    for part in parts:
        part.offsets = np.frombuffer(input_file.read(place, 8 * part.chunk_count), "<u8")
        place += part.offsets.nbytes
    return parts


def find_record(input_file: InputFile) -> FoundRecord | None:
    attributes, starts, _ = _attributes(input_file, 8)
    if RECORD not in attributes:
        return None
    return FoundRecord(attributes[RECORD][1], starts[RECORD], len(attributes[RECORD][1]))


def unknown_compression(code: int) -> Refusal:
    return unsupported(f"OpenEXR's compression {code}", "save it with ZIP")


def _lacking(kind: bytes, compression: int) -> Refusal | None:
    if kind not in _TYPES:
        return unsupported(f"a part of the type {kind[:40].decode(errors='replace')!r}")
    if kind.startswith(b"deep"):
        return unsupported("deep pixels, each with many samples", "flatten it")
    return unknown_compression(compression) if compression >= len(_CHUNK_ROWS) else None


def _attributes(input_file: InputFile, place: int) -> tuple[Attributes, dict[str, int], int]:
    """A part's attributes, where each one's value starts, and where they end."""
    attributes: Attributes = {}
    starts = {}
    while input_file.read(place, 1) != b"\0":
        head = input_file.read(place, min(2 * _LONGEST_NAME, input_file.size - place))
        if head.count(0) < 2:
            raise truncated("its header")
        name, kind, _ = head.split(b"\0", 2)
        place += len(name) + len(kind) + 6
        length = int.from_bytes(input_file.read(place - 4, 4), "little")
        text = name.decode(errors="replace")
        attributes[text], starts[text] = (kind, input_file.read(place, length)), place
        place += length
    return attributes, starts, place + 1


def _channels(data: bytes) -> dict[str, ExrChannel]:
    channels, place = {}, 0
    while data[place : place + 1] != b"\0":
        end = data.find(0, place)
        if end < 0 or end + 17 > len(data):
            raise damaged("its list of channels is malformed")
        kind, step_x, step_y = struct.unpack_from("<i4xii", data, end + 1)
        if step_x < 1 or step_y < 1:
            raise damaged("a channel's sampling is invalid")
        sample = {0: "uint32", 1: "float16"}.get(kind, "float32")
        channels[data[place:end].decode(errors="replace")] = ExrChannel(sample, step_x, step_y)
        place = end + 17
    return channels


def _halvings(height: int, width: int, mode: int) -> list[tuple[int, int]]:
    """For each level in the file's order, how often its height and width were halved.

    The low four bits of `mode` give the kind of levels, and the high four whether sizes round up.
    """

    def steps(size: int) -> range:
        return range((size - 1).bit_length() + 1 if mode >> 4 else size.bit_length())

    if mode & 15 == _MIPMAP:
        return [(step, step) for step in steps(max(height, width))]
    if mode & 15 == _RIPMAP:
        return [(down, across) for down in steps(height) for across in steps(width)]
    return [(0, 0)]


def _halved(size: int, times: int, mode: int) -> int:
    return max(1, -(-size >> times) if mode >> 4 else size >> times)
