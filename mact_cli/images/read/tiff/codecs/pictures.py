"""PNG, WebP, JPEG XL and JPEG XR streams, each a small picture file."""

from collections.abc import Callable
from functools import partial

import imagecodecs

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout


def decode_png(layout: Layout, data: bytes, index: int) -> Pixels:
    return _decode("PNG", imagecodecs.png_decode, layout, data, index)


def decode_webp(layout: Layout, data: bytes, index: int) -> Pixels:
    # An opaque stream has no alpha, whatever the TIFF says.
    decode = partial(imagecodecs.webp_decode, index=0, hasalpha=layout.segment_samples == 4)
    return _decode("WebP", decode, layout, data, index)


def decode_jpegxl(layout: Layout, data: bytes, index: int) -> Pixels:
    return _decode("JPEG XL", partial(imagecodecs.jpegxl_decode, index=0), layout, data, index)


def decode_jpegxr(layout: Layout, data: bytes, index: int) -> Pixels:
    return _decode("JPEG XR", imagecodecs.jpegxr_decode, layout, data, index)


def _decode(
    codec: str, decode: Callable[..., Pixels], layout: Layout, data: bytes, index: int
) -> Pixels:
    slot = Slot.of(layout, index)
    try:
        pixels = decode(data, out=slot.buffer(layout.packing.dtype.itemsize))
    except (ValueError, TypeError) as error:
        if "buffer" not in str(error):
            raise
        raise damaged(
            f"a {codec} stream claims more than its strip or tile of {slot.columns} × {slot.rows}"
        ) from None
    return slot.fitted(codec, pixels)
