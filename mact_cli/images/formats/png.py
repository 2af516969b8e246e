"""PNG's signature, and the frame around each chunk."""

import struct
import zlib

SIGNATURE = b"\x89PNG\r\n\x1a\n"
RECORD_KEYWORD = b"mact\0"
FRAME_BYTES = 12  # the length, the type and the CRC


def pack(kind: bytes, data: bytes) -> bytes:
    crc = zlib.crc32(data, zlib.crc32(kind))
    return b"".join((struct.pack(">I4s", len(data), kind), data, crc.to_bytes(4)))
