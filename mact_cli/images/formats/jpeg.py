"""A JPEG's segments, and the one that holds mact's record."""

import struct

RECORD_MARKER = 0xEF  # APP15
RECORD_PREFIX = b"mact\0"
FRAME_BYTES = 4  # the marker and the length


def pack_segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body
