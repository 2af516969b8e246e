"""JPEG streams, as TIFF Technical Note 2 puts them in strips and tiles."""

from functools import lru_cache

import imagecodecs

from mact_cli.color.samples import YCbCr
from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, decoding, unsupported
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.jpeg import END_OF_IMAGE, LOSSLESS, START_OF_IMAGE, pack_segment
from mact_cli.images.read.jpeg import libjpeg, markers
from mact_cli.images.read.jpeg.streams import StreamHeader, read_stream_header
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout

_TABLES = (jpeg.HUFFMAN_TABLES, jpeg.QUANTISERS)
_ADOBE_SEGMENT = b"\xff\xee\x00\x0eAdobe\x00\x64\0\0\0\0"  # and a byte: 1 for YCbCr, or 0
_ALWAYS_AFFORDABLE = 1 << 22  # pixels


def decode_jpeg(layout: Layout, data: bytes, index: int) -> Pixels:
    return _decode(layout, data, read_stream_header(data), Slot.of(layout, index))


def stream_facts(layout: Layout, data: bytes) -> tuple[YCbCr | None, bool]:
    frame, tagged = read_stream_header(data), layout.codec_tags.ycbcr
    if frame.components != 3:
        return tagged, frame.kind != LOSSLESS
    if frame.kind != LOSSLESS:  # libjpeg then converts any YCbCr
        return None, True
    if not _is_ycbcr(layout, frame):
        return None, False
    return tagged or YCbCr.full_range(layout.packing.bits), False


def _is_ycbcr(layout: Layout, frame: StreamHeader) -> bool:
    """A stream's own markers for YCbCr or RGB are more reliable than the TIFF's tags."""
    return layout.codec_tags.ycbcr is not None if frame.is_ycc is None else frame.is_ycc


def check_enough_data(height: int, width: int, length: int) -> None:
    """Refuses a stream too short for its size, for which libjpeg would invent the pixels."""
    if height * width > max(jpeg.MOST_PIXELS_A_BYTE * length, _ALWAYS_AFFORDABLE):
        raise damaged(f"its JPEG stream holds too little data for {width} × {height} pixels")


def check_warning(warning: str) -> None:
    """Turns libjpeg's warning of lost data into an error."""
    if libjpeg.shows_loss(warning):
        raise damaged("a JPEG stream has lost data")


def _decode(layout: Layout, data: bytes, frame: StreamHeader, slot: Slot) -> Pixels:
    markers.check_sides(slot.rows, slot.columns)  # Hamamatsu's scans may pass JPEG's limit
    if not frame.height:
        raise unsupported("JPEG streams that state their height last", "save it with LZW")
    markers.check_sampling(frame.frame[7::3])
    slot.check("JPEG", frame.height, frame.width, frame.components)
    if frame.kind not in jpeg.ARITHMETIC:
        check_enough_data(frame.height, frame.width, len(data))
    libjpeg_converts = _is_ycbcr(layout, frame) and frame.components == 3 and frame.kind != LOSSLESS
    header = START_OF_IMAGE + _only_tables(layout.codec_tags.jpeg_tables)
    if frame.components == 3 and frame.is_ycc is None:
        # Without an Adobe segment, libjpeg would take any three channels for YCbCr, even Lab.
        header += _ADOBE_SEGMENT + bytes([libjpeg_converts])
        frame = frame._replace(is_ycc=libjpeg_converts)
    stream = header + data.removeprefix(START_OF_IMAGE).removesuffix(END_OF_IMAGE) + END_OF_IMAGE
    return slot.fitted("JPEG", _by_libjpeg(stream, frame))


@lru_cache(maxsize=16)
def _only_tables(shared: bytes) -> bytes:
    """The tables in the JPEGTables tag. Anything else there, such as a frame header, is dropped."""
    return b"".join(
        pack_segment(marker, body)
        for marker, body, _ in markers.walk_segments(shared)
        if marker in _TABLES
    )


def _by_libjpeg(stream: bytes, frame: StreamHeader) -> Pixels:
    if frame.kind == LOSSLESS:
        raw = "RGB" if frame.components == 3 else None  # which asks for no conversion
        with decoding():
            return imagecodecs.jpeg_decode(stream, colorspace=raw, outcolorspace=raw)
    if frame.bits != 8:
        return libjpeg.decode_unchecked(stream, frame.components)
    pixels, fault = libjpeg.decode_checked(stream, frame)
    check_warning(fault or "")
    return pixels
