"""Decodes a JPEG with libjpeg-turbo, and reports damage.

libjpeg only warns of damage, and fills in what is lost. simplejpeg's strict mode raises the first
warning. A harmless warning would then hide a later one that matters, so the stream is first rebuilt
without the harmless oddities that cause them.
"""

import re

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import silence_logger, truncated
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.jpeg import END_OF_IMAGE, pack_segment
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.jpeg.markers import JpegFrame, JpegSegment, JpegStructure

_SPARE_AT_END = re.compile(r"(\d+) extraneous bytes before marker 0xd9")
_WARNINGS = ("Corrupt JPEG data", "Inconsistent progression", "Premature end")
# Cameras leave a few bytes after the last block, and libjpeg reads up to eight ahead.
_FEW_BYTES = 16
_PLAIN_JFIF = b"JFIF\0\1\1\0\0\1\0\1\0\0"


def decode(input_file: InputFile, structure: JpegStructure, notices: list[str]) -> Pixels:
    """The pixels. If something is wrong with them, a notice is added to `notices`."""
    frame = structure.frame
    # Without an end marker, the file counts as whole if every pixel decodes. That test fails for
    # arithmetic coding, which may leave out its last bytes.
    if not structure.has_end_marker and (
        frame.marker in jpeg.ARITHMETIC or not structure.has_every_scan()
    ):
        raise truncated("the pixel data")
    pixels, fault = _decode_checked(_plain_stream(input_file, structure), structure)
    if fault and not structure.has_end_marker:
        raise truncated("the pixel data")
    notice = None
    if fault:
        notice = (
            f"its JPEG data is damaged ({fault}), so part of the picture is probably wrong; "
            "restore it or export it again"
        )
        if not structure.ends_properly:  # libjpeg may recover after a false marker, so give it all
            pixels = _decode_leniently(input_file.read(0, input_file.size), structure)
    elif not structure.has_every_scan():  # the format allows this, but no common writer does it
        notice = (
            "some of its JPEG scans are missing, so it lacks detail or colour; "
            "if it was cut or damaged, restore it or export it again"
        )
    if notice and notice not in notices:  # a page may be decoded more than once
        notices.append(notice)
    # Photoshop stores inks inverted, and other writers have followed it.
    return np.invert(pixels, out=pixels) if len(frame.components) == 4 else pixels


def _decode_checked(stream: bytes, structure: JpegStructure) -> tuple[Pixels, str | None]:
    """The pixels, and libjpeg's words for the damage, if there is any."""
    import simplejpeg

    model = {1: "GRAY", 3: "RGB", 4: "CMYK"}[len(structure.frame.components)]
    try:
        return simplejpeg.decode_jpeg(stream, model, strict=True), None
    except ValueError as error:
        warning = str(error)
    pixels = _decode_leniently(stream, structure)
    if spare := _SPARE_AT_END.search(warning):
        if _is_harmless(int(spare[1]), stream, structure):
            return pixels, None
    elif not any(words in warning for words in _WARNINGS):
        # simplejpeg does not support unusual subsampling, so it could not check this stream. Decode
        # it again with junk appended: the pixels change only if the data ran out early.
        padded = stream.removesuffix(END_OF_IMAGE) + b"\xa5" * 64 + END_OF_IMAGE
        if structure.frame.marker in jpeg.ARITHMETIC or np.array_equal(
            pixels, _decode_leniently(padded, structure)
        ):
            return pixels, None
        warning = "premature end of data segment"
    return pixels, warning.rpartition("Corrupt JPEG data: ")[2]


def _is_harmless(spare: int, stream: bytes, structure: JpegStructure) -> bool:
    """Whether the bytes left after the last block are padding or a trailer."""
    data = stream.removesuffix(END_OF_IMAGE)
    repeated = len(data) - len(data.rstrip(data[-1:]))
    if spare > _FEW_BYTES and repeated > spare + 4 * _FEW_BYTES:
        return False  # an unfinished copy, whose filler bytes were decoded as pixels
    return spare <= max(_FEW_BYTES, repeated) or not structure.ends_properly


def _decode_leniently(stream: bytes, structure: JpegStructure) -> Pixels:
    import imagecodecs

    silence_logger("imagecodecs")
    model = {1: "GRAYSCALE", 3: "RGB", 4: "CMYK"}[len(structure.frame.components)]
    return imagecodecs.jpeg8_decode(stream, outcolorspace=model)


def _plain_stream(input_file: InputFile, structure: JpegStructure) -> bytes:
    """The stream rebuilt with only the segments that decoding needs, and an end marker."""
    last = max(i for i, segment in enumerate(structure.segments) if segment.marker == jpeg.SCAN)
    parts = [jpeg.START_OF_IMAGE]
    for segment in structure.segments[: last + 1]:
        if body := _plain_body(segment, structure.frame):
            parts.append(pack_segment(segment.marker, body))
        if segment.marker == jpeg.SCAN:
            coded = segment.coded
            parts.append(input_file.read(coded.start, coded.stop - coded.start).rstrip(b"\xff"))
    return b"".join([*parts, END_OF_IMAGE])


def _plain_body(segment: JpegSegment, frame: JpegFrame) -> bytes | None:
    """A segment's body, or None to drop it.

    Fields that libjpeg would warn about are set to the values that it would then assume.
    """
    marker, body, _ = segment
    if marker == jpeg.JFIF and body.startswith(b"JFIF\0") and len(body) >= len(_PLAIN_JFIF):
        return _PLAIN_JFIF
    if marker == jpeg.ADOBE and body.startswith(b"Adobe") and len(body) >= 12:
        transform = body[11] and (2 if len(frame.components) == 4 else 1)
        return body[:11] + bytes([transform])
    if marker == jpeg.SCAN and frame.marker in jpeg.SEQUENTIAL:
        return body[:-3] + bytes([0, 63, 0])
    if marker == frame.marker:
        return body[:1] + frame.height.to_bytes(2) + body[3:]
    return None if marker in jpeg.METADATA else body
