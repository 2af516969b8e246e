"""PNG's signature, and the layout of its chunks."""

import struct
import zlib

SIGNATURE = b"\x89PNG\r\n\x1a\n"
RECORD_KEYWORD = b"mact\0"
CHUNK_OVERHEAD = 12  # the length, the type and the CRC


def pack_chunk(kind: bytes, data: bytes) -> bytes:
    crc = zlib.crc32(data, zlib.crc32(kind))
    return b"".join((struct.pack(">I4s", len(data), kind), data, crc.to_bytes(4)))
