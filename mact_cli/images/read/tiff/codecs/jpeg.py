"""JPEG streams, as TIFF Technical Note 2 puts them in strips and tiles."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import imagecodecs
import simplejpeg

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged
from mact_cli.images.read.sample_decoding import YCbCr
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout

_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_LOSSLESS, _FIRST_ARITHMETIC = 0xC3, 0xC9
_JFIF, _ADOBE, _SCAN = 0xE0, 0xEE, 0xDA
_START, _END = b"\xff\xd8", b"\xff\xd9"
_ADOBE_SEGMENT = b"\xff\xee\x00\x0eAdobe\x00\x64\0\0\0\0"  # and a byte: 1 for YCbCr, or 0
_SIGNS_OF_LOSS = ("premature end of data", "bad huffman code", "instead of rst")
_WITHOUT_LENGTH = {0x00, 0x01, *range(0xD0, 0xDA)}
_MOST_PIXELS_A_BYTE = 8 * 64  # Huffman codes spend at least a bit on each block
_ALWAYS_AFFORDABLE = 1 << 22  # pixels


class _Frame(NamedTuple):
    kind: int
    bits: int
    height: int
    width: int
    components: int
    is_ycc: bool | None  # None if the stream does not say


def decode_jpeg(layout: Layout, data: bytes, index: int) -> Pixels:
    frame, slot = _read_frame(data), Slot.of(layout, index)
    across, down = layout.codec_tags.chroma_steps
    is_chroma = index // (len(layout.offsets) // layout.planes) in (1, 2)
    if is_chroma and (frame.height < slot.rows or frame.width < slot.columns):
        small = slot._replace(rows=-(-slot.rows // down), columns=-(-slot.columns // across))
        chroma = _decode(layout, data, frame, small).repeat(down, axis=0).repeat(across, axis=1)
        return chroma[: slot.rows, : slot.columns]
    return _decode(layout, data, frame, slot)


def check_enough_data(height: int, width: int, length: int) -> None:
    """libjpeg invents whatever pixels a stream lacks."""
    if height * width > max(_MOST_PIXELS_A_BYTE * length, _ALWAYS_AFFORDABLE):
        raise damaged(f"its JPEG stream holds too little data for {width} × {height} pixels")


def check_warning(warning: str) -> None:
    """libjpeg only warns of a stream that has lost data."""
    if any(sign in warning.lower() for sign in _SIGNS_OF_LOSS):
        raise damaged("a JPEG stream has lost data")


def _decode(layout: Layout, data: bytes, frame: _Frame, slot: Slot) -> Pixels:
    slot.check("JPEG", frame.height, frame.width, frame.components)
    if frame.kind < _FIRST_ARITHMETIC:
        check_enough_data(frame.height, frame.width, len(data))
    ycbcr = layout.codec_tags.ycbcr
    # Where a stream marks its own colours, its encoder knew better than the TIFF's tags.
    is_ycc = ycbcr is not None if frame.is_ycc is None else frame.is_ycc
    stream = data if data.endswith(_END) else data + _END
    if tables := layout.codec_tags.jpeg_tables:
        stream = tables[: tables.rfind(_END)] + stream.removeprefix(_START)
    libjpeg_converts = is_ycc and frame.components == 3 and frame.kind != _LOSSLESS
    if frame.components == 3 and frame.is_ycc is None:
        # Left to itself, libjpeg would take even Lab for YCbCr.
        stream = _START + _ADOBE_SEGMENT + bytes([libjpeg_converts]) + stream.removeprefix(_START)
    pixels = slot.fitted("JPEG", _by_libjpeg(stream, frame))
    holds_ycbcr = is_ycc if frame.components == 3 else ycbcr is not None and frame.components > 3
    if holds_ycbcr and not libjpeg_converts:
        return (ycbcr or YCbCr.full_range(layout.packing.bits)).to_rgb(pixels)
    return pixels


def _by_libjpeg(stream: bytes, frame: _Frame) -> Pixels:
    """simplejpeg passes on libjpeg's warnings, and imagecodecs reads the rarer kinds."""
    space = {1: "GRAY", 3: "RGB", 4: "CMYK"}.get(frame.components)
    if frame.kind == _LOSSLESS:
        raw = "RGB" if frame.components == 3 else None  # which asks for no conversion
        return imagecodecs.jpeg_decode(stream, colorspace=raw, outcolorspace=raw)
    if space and frame.bits == 8:
        try:
            pixels: Pixels = simplejpeg.decode_jpeg(stream, space, strict=True)
            return pixels
        except ValueError as error:
            check_warning(str(error))
    return imagecodecs.jpeg_decode(stream)


def _read_frame(data: bytes) -> _Frame:
    is_jfif, transform, kind, header = False, None, 0, b""
    for marker, body in _header_segments(data):
        if marker == _JFIF and body.startswith(b"JFIF\0"):
            is_jfif = True
        elif marker == _ADOBE and body.startswith(b"Adobe") and len(body) >= 12:
            transform = body[11]
        elif marker in _FRAMES and not kind:
            kind, header = marker, body
    if len(header) < 9:
        raise damaged("a JPEG stream has no frame header")
    bits, height, width, components = struct.unpack_from(">BHHB", header)
    names, sampling = header[6::3], header[7::3]
    is_ycc: bool | None = None
    if is_jfif and components == 3 and kind != _LOSSLESS:
        is_ycc = True
    elif transform is not None:
        is_ycc = transform != 0
    elif names == b"RGB":
        is_ycc = False
    elif components == 3 and len(set(sampling)) > 1:
        is_ycc = True  # only chroma is ever subsampled
    return _Frame(kind, bits, height, width, components, is_ycc)


def _header_segments(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each marker and its body, up to the first scan. Like libjpeg, it skips stray bytes."""
    place = 0
    while 0 <= (place := data.find(b"\xff", place)) < len(data) - 3:
        marker = data[place + 1]
        if marker == _SCAN:
            return
        if marker == 0xFF or marker in _WITHOUT_LENGTH:
            place += 1
            continue
        end = place + 2 + int.from_bytes(data[place + 2 : place + 4])
        yield marker, data[place + 4 : end]
        place = end
