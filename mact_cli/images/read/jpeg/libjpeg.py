"""Decodes a JPEG stream with libjpeg-turbo, and finds out whether it is damaged.

libjpeg only warns of damage, once, and makes up what is lost. To hear that warning, the stream is
decoded as the one strip of a TIFF.
"""

import struct
from contextlib import suppress
from typing import NamedTuple

import imagecodecs
import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal, damaged, decoding, silence_logger
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.jpeg import END_OF_IMAGE, LOSSLESS
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.jpeg import markers
from mact_cli.images.read.libtiff import decode_by_libtiff, tiff_head

_FAULTS = ("Corrupt JPEG data", "Inconsistent progression", "Premature end")
_SIGNS_OF_LOSS = ("premature end of data", "bad huffman code", "bad arithmetic", "instead of rst")
_MODELS = {1: "GRAYSCALE", 3: "RGB", 4: "CMYK"}
_TIFF_JPEG = 7
_ASSOCIATED = 1  # the kind of extra sample that libtiff passes on untouched
_FULL_SIZE = 0x11  # the sampling of a component that has one block in each unit


class StreamHeader(NamedTuple):
    kind: int
    bits: int
    height: int
    width: int
    components: int
    is_ycc: bool | None  # None if the stream does not say
    frame: bytes  # the body of the frame header


def read_stream_header(stream: bytes) -> StreamHeader:
    is_jfif, transform, kind, frame = False, None, 0, b""
    for marker, body, _ in markers.walk_segments(stream, before_scans=True):
        if marker == jpeg.JFIF and body.startswith(b"JFIF\0"):
            is_jfif = True
        elif marker == jpeg.ADOBE and body.startswith(b"Adobe") and len(body) >= 12:
            transform = body[11]
        elif marker in jpeg.FRAMES and not kind:
            kind, frame = marker, body
    if len(frame) < 9 or len(frame) != 6 + 3 * frame[5]:
        raise damaged("a JPEG stream has no frame header")
    bits, height, width, components = struct.unpack_from(">BHHB", frame)
    names, sampling = frame[6::3], frame[7::3]
    is_ycc: bool | None = None
    if is_jfif and components == 3 and kind != LOSSLESS:
        is_ycc = True
    elif transform is not None:
        is_ycc = transform != 0
    elif names == b"RGB":
        is_ycc = False
    elif components == 3 and len(set(sampling)) > 1:
        is_ycc = True  # only chroma is ever subsampled
    return StreamHeader(kind, bits, height, width, components, is_ycc, frame)


def decode_checked(stream: bytes, header: StreamHeader) -> tuple[Pixels, str | None]:
    """The pixels of an 8-bit stream, and libjpeg's words for its damage, if there is any."""
    if tiff := _as_tiff(stream, header):
        # If libtiff refuses the stream, libjpeg is asked directly, and its verdict counts.
        with suppress(Refusal):
            pixels, warnings = decode_by_libtiff(tiff)
            fault = next((each for each in warnings if each.startswith(_FAULTS)), None)
            # libtiff hides an error that follows a warning, and leaves inks that are YCCK as such.
            if fault or (header.components == 4 and header.is_ycc):
                pixels = decode_unchecked(stream, header.components)
            return pixels, fault and fault.removeprefix("Corrupt JPEG data: ")
    # With junk appended, the pixels change only if the data ran out early. Arithmetic coding may
    # leave out its last bytes.
    pixels = decode_unchecked(stream, header.components)
    padded = stream.removesuffix(END_OF_IMAGE) + b"\xa5" * 64 + END_OF_IMAGE
    is_whole = header.kind in jpeg.ARITHMETIC or np.array_equal(
        pixels, decode_unchecked(padded, header.components)
    )
    return pixels, None if is_whole else "premature end of data segment"


def decode_unchecked(stream: bytes, components: int) -> Pixels:
    silence_logger("imagecodecs")
    model = _MODELS.get(components)
    with decoding():
        return imagecodecs.jpeg_decode(stream, outcolorspace=model)


def shows_loss(warning: str) -> bool:
    """Whether a warning of libjpeg's proves that it made up some of the pixels."""
    return any(sign in warning.lower() for sign in _SIGNS_OF_LOSS)


def _as_tiff(stream: bytes, header: StreamHeader) -> bytes | None:
    """None for a stream that TIFF cannot hold, such as one with unusual subsampling."""
    first, *others = header.frame[7::3]
    if not others and first != _FULL_SIZE:  # the sampling of a lone component means nothing
        plain = header.frame[:7] + bytes([_FULL_SIZE]) + header.frame[8:]
        stream, first = stream.replace(header.frame, plain, 1), _FULL_SIZE
    is_ycbcr = header.components == 3 and header.is_ycc is not False
    steps = divmod(first, 16)
    fits = set(others) <= {_FULL_SIZE} and set(steps) <= ({1, 2, 4} if is_ycbcr else {1})
    if not fits or header.kind == LOSSLESS or header.components not in _MODELS:
        return None
    # Inks pass for RGB with alpha, or they would be converted.
    plain_model = Photometric.RGB if others else Photometric.MINISBLACK
    shorts: dict[Tag, list[int]] = {
        Tag.WIDTH: [header.width],
        Tag.HEIGHT: [header.height],
        Tag.BITS: [8],
        Tag.COMPRESSION: [_TIFF_JPEG],
        Tag.PHOTOMETRIC: [Photometric.YCBCR if is_ycbcr else plain_model],
        Tag.SAMPLES: [header.components],
        Tag.EXTRA_SAMPLES: [_ASSOCIATED] * (header.components == 4),
        Tag.SUBSAMPLING: list(steps) * is_ycbcr,
    }
    return tiff_head(shorts, {Tag.STRIP_BYTES: [len(stream)]}) + stream
