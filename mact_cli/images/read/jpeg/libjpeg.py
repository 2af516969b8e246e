"""Decodes a JPEG stream with libjpeg-turbo, and finds out whether it is damaged.

libjpeg only warns of damage, once, and makes up what is lost. To hear that warning, the stream is
decoded as the one strip of a TIFF.
"""

from contextlib import suppress

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal, decoding, silence_logger
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.jpeg import END_OF_IMAGE
from mact_cli.images.read.jpeg import libtiff_calls
from mact_cli.images.read.jpeg.streams import MODELS, StreamHeader, Strip, as_strip, fault_among

_SIGNS_OF_LOSS = ("premature end of data", "bad huffman code", "bad arithmetic", "instead of rst")


def decode_checked(stream: bytes, header: StreamHeader) -> tuple[Pixels, str | None]:
    """The pixels of an 8-bit stream, and libjpeg's words for its damage, if there is any."""
    if strip := as_strip(stream, header):
        # If libtiff refuses the stream, libjpeg is asked directly, and its verdict counts.
        with suppress(Refusal):
            pixels, warnings = _by_libtiff(strip, header)
            if header.components == 4 and header.is_ycc:  # libtiff leaves such inks as YCCK
                pixels = decode_unchecked(stream, header.components)
            return pixels, fault_among(warnings)
    # With junk appended, the pixels change only if the data ran out early. Arithmetic coding may
    # leave out its last bytes.
    pixels = decode_unchecked(stream, header.components)
    padded = stream.removesuffix(END_OF_IMAGE) + b"\xa5" * 64 + END_OF_IMAGE
    is_whole = header.kind in jpeg.ARITHMETIC or np.array_equal(
        pixels, decode_unchecked(padded, header.components)
    )
    return pixels, None if is_whole else "premature end of data segment"


def _by_libtiff(strip: Strip, header: StreamHeader) -> tuple[Pixels, list[str]]:
    if libtiff_calls.library():
        pixels = np.empty((header.height, header.width, header.components), np.uint8)
        return pixels, libtiff_calls.StripDecoder(strip).decode(pixels.data)
    from mact_cli.images.read.libtiff import decode_by_libtiff

    pixels, warnings = decode_by_libtiff(b"".join(strip))
    if fault_among(warnings):  # which may hide an error
        pixels = decode_unchecked(strip.stream, header.components)
    return pixels, warnings


def decode_unchecked(stream: bytes, components: int) -> Pixels:
    import imagecodecs

    silence_logger("imagecodecs")
    model = MODELS.get(components)
    with decoding():
        return imagecodecs.jpeg_decode(stream, outcolorspace=model)


def shows_loss(warning: str) -> bool:
    """Whether a warning of libjpeg's proves that it made up some of the pixels."""
    return any(sign in warning.lower() for sign in _SIGNS_OF_LOSS)
