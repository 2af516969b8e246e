"""The chunks that a PNG file is made of."""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from mact_cli.images.failures import damaged, truncated
from mact_cli.images.source import Source

SIGNATURE = b"\x89PNG\r\n\x1a\n"
RECORD_KEYWORD = b"mact\0"
FRAME_BYTES = 12  # the length, the type and the CRC


class Chunk(NamedTuple):
    kind: bytes
    offset: int
    length: int

    def read(self, source: Source) -> bytes | None:
        """None if the data fails its CRC."""
        data = source.read(self.offset + 4, self.length + 8)
        return data[4:-4] if zlib.crc32(data[:-4]) == int.from_bytes(data[-4:]) else None


def chunks(source: Source) -> Iterator[Chunk]:
    offset, kind = len(SIGNATURE), b""
    while kind != b"IEND":
        if offset + FRAME_BYTES > source.size:
            raise truncated("the image")
        length, kind = struct.unpack(">I4s", source.read(offset, 8))
        if not kind.isalpha():
            raise damaged("a chunk has no valid type")
        if offset + FRAME_BYTES + length > source.size:
            raise truncated(f"its {kind.decode()} chunk")
        yield Chunk(kind, offset, length)
        offset += FRAME_BYTES + length


def pack(kind: bytes, data: bytes) -> bytes:
    crc = zlib.crc32(data, zlib.crc32(kind))
    return b"".join((struct.pack(">I4s", len(data), kind), data, crc.to_bytes(4)))
