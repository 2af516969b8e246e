"""Finds the chunks that a PNG file is made of."""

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


class Chunk(NamedTuple):
    kind: bytes
    offset: int
    length: int

    def read(self, input_file: InputFile) -> bytes | None:
        """None if the data fails its CRC."""
        data = input_file.read(self.offset + 4, self.length + 8)
        return data[4:-4] if zlib.crc32(data[:-4]) == int.from_bytes(data[-4:]) else None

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
