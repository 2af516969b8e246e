"""Finds the chunks that a PNG file is made of."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mact_cli.images.failures import damaged, truncated
from mact_cli.images.formats.png import FRAME_BYTES, SIGNATURE
from mact_cli.images.read.input_file import InputFile

COLOR_CHUNKS = (b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM")
# What each must come before. eXIf could stand anywhere at first, and ImageMagick puts it last.
_PRECEDES = {
    **dict.fromkeys(COLOR_CHUNKS, (b"PLTE", b"IDAT")),
    **dict.fromkeys((b"tRNS", b"pHYs", b"acTL"), (b"IDAT",)),
}


class Chunk(NamedTuple):
    kind: bytes
    offset: int
    length: int

    def read(self, input_file: InputFile) -> bytes | None:
        """None if the data fails its CRC."""
        data = input_file.read(self.offset + 4, self.length + 8)
        return data[4:-4] if zlib.crc32(data[:-4]) == int.from_bytes(data[-4:]) else None


def chunks(input_file: InputFile) -> Iterator[Chunk]:
    offset, kind = len(SIGNATURE), b""
    while kind != b"IEND":
        if offset + FRAME_BYTES > input_file.size:
            raise truncated("the image")
        length, kind = struct.unpack(">I4s", input_file.read(offset, 8))
        if not kind.isalpha():
            raise damaged("a chunk has no valid type")
        if offset + FRAME_BYTES + length > input_file.size:
            raise truncated(f"its {kind.decode()} chunk")
        yield Chunk(kind, offset, length)
        offset += FRAME_BYTES + length


def first_in_place(found: Iterable[Chunk]) -> dict[bytes, Chunk]:
    """The first chunk of each kind, unless it stands too late to count."""
    first: dict[bytes, Chunk] = {}
    for chunk in found:
        if not any(kind in first for kind in _PRECEDES.get(chunk.kind, ())):
            first.setdefault(chunk.kind, chunk)
    return first
