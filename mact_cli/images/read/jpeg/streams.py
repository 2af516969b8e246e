"""Makes a JPEG stream ready for libjpeg. Nothing here imports NumPy."""

import struct
from typing import NamedTuple

from mact_cli.images.failures import damaged
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.byte_source import ReadBytes
from mact_cli.images.formats.jpeg import END_OF_IMAGE, LOSSLESS, pack_segment
from mact_cli.images.formats.tiff.bare import tiff_head
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.jpeg import markers
from mact_cli.images.read.jpeg.markers import JpegFrame, JpegSegment, JpegStructure

_FAULTS = ("Corrupt JPEG data", "Inconsistent progression", "Premature end")
MODELS = {1: "GRAYSCALE", 3: "RGB", 4: "CMYK"}
_TIFF_JPEG = 7
_ASSOCIATED = 1  # the kind of extra sample that libtiff passes on untouched
_FULL_SIZE = 0x11  # the sampling of a component that has one block in each unit
_PLAIN_JFIF = b"JFIF\0\1\1\0\0\1\0\1\0\0"


class Strip(NamedTuple):
    """A stream as the one strip of a TIFF."""

    head: bytes
    stream: bytes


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


def as_strip(stream: bytes, header: StreamHeader) -> Strip | None:
    """None for a stream that TIFF cannot hold, such as one with unusual subsampling."""
    first, *others = header.frame[7::3]
    if not others and first != _FULL_SIZE:  # the sampling of a lone component means nothing
        plain = header.frame[:7] + bytes([_FULL_SIZE]) + header.frame[8:]
        stream, first = stream.replace(header.frame, plain, 1), _FULL_SIZE
    is_ycbcr = header.components == 3 and header.is_ycc is not False
    steps = divmod(first, 16)
    fits = set(others) <= {_FULL_SIZE} and set(steps) <= ({1, 2, 4} if is_ycbcr else {1})
    if not fits or header.kind == LOSSLESS or header.components not in MODELS:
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
    return Strip(tiff_head(shorts, {Tag.STRIP_BYTES: [len(stream)]}), stream)


def fault_among(warnings: list[str]) -> str | None:
    """libjpeg's words for a stream's damage, if libtiff's warnings have any."""
    fault = next((each for each in warnings if each.startswith(_FAULTS)), None)
    return fault and fault.removeprefix("Corrupt JPEG data: ")


def plain_stream(read: ReadBytes, structure: JpegStructure) -> bytes:
    """The stream rebuilt with only the segments that decoding needs, and an end marker.

    libjpeg gives only its first warning. A harmless one would hide a later one that matters, so the
    oddities that cause those are left out. `read` takes an offset in the file and a length.
    """
    last = max(i for i, segment in enumerate(structure.segments) if segment.marker == jpeg.SCAN)
    parts = [jpeg.START_OF_IMAGE]
    for segment in structure.segments[: last + 1]:
        if body := _plain_body(segment, structure.frame):
            parts.append(pack_segment(segment.marker, body))
        if segment.marker == jpeg.SCAN:
            coded = segment.coded
            parts.append(read(coded.start, coded.stop - coded.start).rstrip(b"\xff"))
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
