"""JPEG's markers (ITU-T T.81, table B.1), and the segment that holds mact's record."""

import struct

START_OF_IMAGE, END_OF_IMAGE = b"\xff\xd8", b"\xff\xd9"

# The rest are given by their second byte. A frame header's marker names the kind of coding.
BASELINE, LOSSLESS = 0xC0, 0xC3
SEQUENTIAL, PROGRESSIVE, ARITHMETIC = {BASELINE, 0xC1, 0xC9}, {0xC2, 0xCA}, {0xC9, 0xCA}
FRAMES = {*SEQUENTIAL, *PROGRESSIVE, LOSSLESS}
HUFFMAN_TABLES, ARITHMETIC_TABLES, QUANTISERS = 0xC4, 0xCC, 0xDB
SCAN, NUMBER_OF_LINES, RESTART_INTERVAL, FIRST_RESTART = 0xDA, 0xDC, 0xDD, 0xD0
JFIF, EXIF, PROFILE, PHOTOSHOP, ADOBE = 0xE0, 0xE1, 0xE2, 0xED, 0xEE
METADATA = {*range(0xE0, 0xF0), 0xFE}  # the application segments, and comments

EXIF_PREFIX, PHOTOSHOP_PREFIX = b"Exif\0\0", b"Photoshop 3.0\0"
# XMP shares EXIF's marker.
XMP_PREFIX = b"http://ns.adobe.com/xap/1.0/\0"
MORE_XMP_PREFIX = b"http://ns.adobe.com/xmp/extension/\0"
PROFILE_PREFIX = b"ICC_PROFILE\0"
# These two share the profile's marker.
PICTURE_LIST_PREFIX, GAIN_MAP_PREFIX = b"MPF\0", b"urn:iso:std:iso:ts:21496:-1\0"

MOST_PIXELS_A_BYTE = 8 * 64  # Huffman codes spend at least a bit on each block

RECORD_MARKER = 0xEF  # APP15
RECORD_PREFIX = b"mact\0"
SEGMENT_HEAD_BYTES = 4  # the marker and the length


def pack_segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body
