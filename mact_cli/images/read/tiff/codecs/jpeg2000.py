"""JPEG 2000 streams, bare or in the boxes of a JP2 file."""

import struct

import imagecodecs

from mact_cli.color.samples import YCbCr
from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, decoding
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.read.boxes import walk
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout

_START = b"\xff\x4f\xff\x51"
_SIZE_SEGMENT = struct.Struct(">8x8IH")
_SYCC = b"\x01\x00\x00\x00\x00\x00\x12"  # a colour box that names space 18, which is sYCC
_LEAST_TILE_BYTES = 14


def stream_facts(layout: Layout, data: bytes) -> tuple[YCbCr | None, bool]:
    data, is_sycc = _bare(data)
    ycbcr = layout.codec_tags.ycbcr or (YCbCr.full_range(layout.packing.bits) if is_sycc else None)
    # The decoder itself converts YCbCr whose chroma is subsampled. The header has three bytes for
    # each component, and this one is the second component's step across.
    is_converted = layout.segment_samples == 3 and data[_SIZE_SEGMENT.size + 4 :][:1] > b"\x01"
    return (None, True) if is_converted else (ycbcr, False)


def _bare(data: bytes) -> tuple[bytes, bool]:
    """The stream, and whether its boxes call it YCbCr. The decoder must not see the boxes: it would
    apply a profile in them, and mact would then apply the TIFF's as well."""
    color = b""
    if not data.startswith(_START):
        boxes = _boxes(data)
        data, color = boxes.get(b"jp2c", b""), _boxes(boxes.get(b"jp2h", b"")).get(b"colr", b"")
    if not data.startswith(_START) or len(data) < _SIZE_SEGMENT.size:
        raise damaged("a JPEG 2000 stream has no header")
    return data, color[:1] + bytes(2) + color[3:] == _SYCC


def decode_jpeg2000(layout: Layout, data: bytes, index: int) -> Pixels:
    slot, (data, _) = Slot.of(layout, index), _bare(data)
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
    return slot.fitted("JPEG 2000", pixels)


def _boxes(data: bytes) -> dict[bytes, bytes]:
    """The content of the first box of each kind."""
    boxes: dict[bytes, bytes] = {}
    for kind, start, length in walk(reader_of(data), len(data)):
        boxes.setdefault(kind, data[start : start + length])
    return boxes
