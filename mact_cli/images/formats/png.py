"""PNG's signature, and the layout of its chunks."""

import struct
import zlib

SIGNATURE = b"\x89PNG\r\n\x1a\n"
RECORD_KEYWORD = b"mact\0"
CHUNK_OVERHEAD = 12  # the length, the type and the CRC
ZLIB_HEADER = b"\x78\x01"
LAST_BLOCK = b"\x03\x00"  # an empty Deflate block that ends the stream
LUMINANCE_UNITS = 10_000  # in one cd/m², in the chunks cLLI and mDCV


def pack_chunk(kind: bytes, data: bytes) -> bytes:
    crc = zlib.crc32(data, zlib.crc32(kind))
    return b"".join((struct.pack(">I4s", len(data), kind), data, crc.to_bytes(4)))
