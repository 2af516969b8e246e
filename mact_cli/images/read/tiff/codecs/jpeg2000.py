"""JPEG 2000 streams, bare or in the boxes of a JP2 file."""

import struct

import imagecodecs

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, decoding
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.read.boxes import walk
from mact_cli.images.read.sample_decoding import YCbCr
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout

_START = b"\xff\x4f\xff\x51"
_SIZE_SEGMENT = struct.Struct(">8x8IH")
_SYCC = b"\x01\x00\x00\x00\x00\x00\x12"  # a colour box that names space 18, which is sYCC
_LEAST_TILE_BYTES = 14


def decode_jpeg2000(layout: Layout, data: bytes, index: int) -> Pixels:
    slot, ycbcr = Slot.of(layout, index), layout.codec_tags.ycbcr
    if not data.startswith(_START):
        # The boxes are removed. Otherwise the decoder would apply a profile in them, and mact would
        # then apply the TIFF's as well.
        boxes = _boxes(data)
        data = boxes.get(b"jp2c", b"")
        color = _boxes(boxes.get(b"jp2h", b"")).get(b"colr", b"")
        if ycbcr is None and color[:1] + bytes(2) + color[3:] == _SYCC:
            ycbcr = YCbCr.full_range(layout.packing.bits)
    if not data.startswith(_START) or len(data) < _SIZE_SEGMENT.size:
        raise damaged("a JPEG 2000 stream has no header")
    right, bottom, left, top, tile_width, tile_height, tile_left, tile_top, components = (
        _SIZE_SEGMENT.unpack_from(data)
    )
    slot.check("JPEG 2000", bottom - top, right - left, components)
    # OpenJPEG sets memory aside for every tile that the header claims.
    tiles = -((tile_left - right) // max(tile_width, 1)) * -(
        (tile_top - bottom) // max(tile_height, 1)
    )
    if tiles * _LEAST_TILE_BYTES > len(data):
        raise damaged(f"a JPEG 2000 stream claims {tiles} tiles in {len(data)} bytes")
    with decoding():
        pixels = imagecodecs.jpeg2k_decode(data)
    pixels = slot.fitted("JPEG 2000", pixels)
    if ycbcr is None or components < 3:
        return pixels
    # The decoder itself converts YCbCr whose chroma is subsampled. The header has three bytes for
    # each component, and this one is the second component's step across.
    is_converted = components == 3 and data[_SIZE_SEGMENT.size + 4] > 1
    return pixels if is_converted else ycbcr.to_rgb(pixels)


def _boxes(data: bytes) -> dict[bytes, bytes]:
    """The content of the first box of each kind."""
    boxes: dict[bytes, bytes] = {}
    for kind, start, length in walk(reader_of(data), len(data)):
        boxes.setdefault(kind, data[start : start + length])
    return boxes
