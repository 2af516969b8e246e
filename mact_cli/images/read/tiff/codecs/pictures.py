"""PNG, WebP, JPEG XL and JPEG XR streams, each a small picture file."""

from collections.abc import Callable
from functools import partial

import imagecodecs

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, decoding
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout


def decode_png(layout: Layout, data: bytes, index: int) -> Pixels:
    # The size is checked here. Given a buffer, imagecodecs 2026.3.6 frees it twice on bad data.
    if data[12:16] != b"IHDR":
        raise damaged("a PNG stream has no header")
    slot = Slot.of(layout, index)
    slot.check("PNG", int.from_bytes(data[20:24]), int.from_bytes(data[16:20]), slot.samples)
    with decoding():
        pixels = imagecodecs.png_decode(data)
    return slot.fitted("PNG", pixels)


def decode_webp(layout: Layout, data: bytes, index: int) -> Pixels:
    # An opaque stream has no alpha, whatever the TIFF says.
    decode = partial(imagecodecs.webp_decode, index=0, hasalpha=layout.segment_samples == 4)
    return _decode("WebP", decode, layout, data, index)


def decode_jpegxl(layout: Layout, data: bytes, index: int) -> Pixels:
    # With more than four channels, imagecodecs takes a frame's index for that of a row.
    decode = partial(imagecodecs.jpegxl_decode, index=0 if layout.segment_samples <= 4 else None)
    return _decode("JPEG XL", decode, layout, data, index)


def decode_jpegxr(layout: Layout, data: bytes, index: int) -> Pixels:
    return _decode("JPEG XR", imagecodecs.jpegxr_decode, layout, data, index)


def _decode(
    codec: str, decode: Callable[..., Pixels], layout: Layout, data: bytes, index: int
) -> Pixels:
    slot = Slot.of(layout, index)
    buffer = slot.buffer(layout.packing.dtype.itemsize)
    # imagecodecs raises IndexError for a stream with no frame.
    with decoding(IndexError):
        try:
            pixels = decode(data, out=buffer)
        except (ValueError, TypeError) as error:
            if "buffer" not in str(error):
                raise
            size = f"{slot.columns} × {slot.rows}"
            raise damaged(
                f"a {codec} stream claims more than its strip or tile of {size}"
            ) from None
    return slot.fitted(codec, pixels)
