"""Finds the chunks that a PNG file is made of, and unpacks those that hold text."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mact_cli.images.failures import damaged, truncated
from mact_cli.images.formats.png import CHUNK_OVERHEAD, SIGNATURE
from mact_cli.images.read.input_file import InputFile

COLOR_CHUNKS = (b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM")
# The content's light level and the mastering display. The standard's drafts had the second names.
LIGHT_LEVEL_CHUNKS, MASTERING_CHUNKS = (b"cLLI", b"cLLi"), (b"mDCV", b"mDCv")
# For each kind of chunk, those that it must come before. eXIf is not listed: its first standard
# allowed it anywhere, and ImageMagick puts it last.
_PRECEDES = {
    **dict.fromkeys(COLOR_CHUNKS, (b"PLTE", b"IDAT")),
    **dict.fromkeys((b"tRNS", b"pHYs", b"acTL"), (b"IDAT",)),
    **dict.fromkeys((*LIGHT_LEVEL_CHUNKS, *MASTERING_CHUNKS), (b"IDAT",)),
}
_TEXT_CHUNKS = (b"tEXt", b"zTXt", b"iTXt")
_KEYWORD_BYTES = 80
_MOST_INFLATED_BYTES = 64 << 20


class Chunk(NamedTuple):
    kind: bytes
    offset: int
    length: int

    def read(self, input_file: InputFile) -> bytes | None:
        """None if the data fails its CRC."""
        data = input_file.read(self.offset + 4, self.length + 8)
        return data[4:-4] if zlib.crc32(data[:-4]) == int.from_bytes(data[-4:]) else None

    def keyword(self, input_file: InputFile) -> bytes:
        """Empty unless it is a chunk of text."""
        if self.kind not in _TEXT_CHUNKS:
            return b""
        start = input_file.read(self.offset + 8, min(self.length, _KEYWORD_BYTES))
        return start.partition(b"\0")[0]

    def text(self, input_file: InputFile) -> bytes | None:
        """What follows the keyword. None if it is corrupt."""
        if (data := self.read(input_file)) is None:
            return None
        data = data.partition(b"\0")[2]
        if self.kind == b"tEXt":
            return data
        if self.kind == b"zTXt":
            return inflated(data[1:])
        text = data[2:].split(b"\0", 2)[-1]  # after the language and the translated keyword
        return text if data[:1] == b"\0" else inflated(text)

    def packed(self, input_file: InputFile) -> bytes:
        """The chunk as it stands in the file, with its length, type and CRC."""
        return input_file.read(self.offset, self.length + CHUNK_OVERHEAD)


def chunks(input_file: InputFile) -> Iterator[Chunk]:
    offset, kind = len(SIGNATURE), b""
    while kind != b"IEND":
        if offset + CHUNK_OVERHEAD > input_file.size:
            raise truncated("the image")
        length, kind = struct.unpack(">I4s", input_file.read(offset, 8))
        if not kind.isalpha():
            raise damaged("a chunk has no valid type")
        if offset + CHUNK_OVERHEAD + length > input_file.size:
            raise truncated(f"its {kind.decode()} chunk")
        yield Chunk(kind, offset, length)
        offset += CHUNK_OVERHEAD + length


def first_in_place(found: Iterable[Chunk]) -> dict[bytes, Chunk]:
    """The first chunk of each kind, leaving out any that come later than the standard allows."""
    first: dict[bytes, Chunk] = {}
    for chunk in found:
        if not any(kind in first for kind in _PRECEDES.get(chunk.kind, ())):
            first.setdefault(chunk.kind, chunk)
    return first


def inflated(data: bytes) -> bytes | None:
    """None if the data is corrupt or too large."""
    inflater = zlib.decompressobj()
    try:
        result = inflater.decompress(data, _MOST_INFLATED_BYTES)
    except zlib.error:
        return None
    return result if inflater.eof else None
