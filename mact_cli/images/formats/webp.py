"""A WebP's chunks, and the one that holds mact's record."""

import struct
from collections.abc import Iterator

from mact_cli.images.formats.byte_source import ReadBytes

RECORD_CHUNK = b"mact"
HEADER_BYTES = 12


def pack_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack("<4sI", kind, len(data)) + data + bytes(len(data) % 2)


def walk_chunks(read: ReadBytes, size: int) -> Iterator[tuple[bytes, int, int]]:
    """The kind of each complete chunk, and the offset and length of its data."""
    place = HEADER_BYTES
    while place + 8 <= size:
        kind, length = struct.unpack("<4sI", read(place, 8))
        if place + 8 + length > size:
            return
        yield kind, place + 8, length
        place += 8 + length + length % 2
