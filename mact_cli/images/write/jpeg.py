"""Writes a JPEG. Threads compress stripes separately, and restart markers join them."""

import struct
from collections.abc import Iterator

import imagecodecs
import numpy as np
from isal import isal_zlib

from mact_cli.images.description import Pixels, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.jpeg import (
    END_OF_IMAGE,
    RECORD_MARKER,
    RECORD_PREFIX,
    SEGMENT_HEAD_BYTES,
    START_OF_IMAGE,
    pack_segment,
)
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.formats.tiff.header import pack_header
from mact_cli.images.formats.tiff.metadata import metadata_fields
from mact_cli.images.tiling import grid, jpeg_rows
from mact_cli.images.write.encoder import Encoder
from mact_cli.images.write.output_file import open_output

_FULL_CHROMA_QUALITY = 90
# What one segment holds of a profile.
_PROFILE_PART_BYTES = 65519


def chroma_step(channels: int, quality: int) -> int:
    """How many pixels, across and down, share their chroma."""
    return 2 if channels == 3 and quality < _FULL_CHROMA_QUALITY else 1


def jpeg_stream(codes: Pixels, quality: int) -> bytes:
    """Encodes RGB as YCbCr, and inks as they are.

    The Huffman tables are the standard's, not optimised ones, so that streams can be joined.
    """
    is_inks = codes.shape[2] == 4
    stream = imagecodecs.jpeg_encode(
        codes,
        quality,
        colorspace="CMYK" if is_inks else "RGB",
        outcolorspace="CMYK" if is_inks else "YCbCr",
        subsampling="420" if chroma_step(codes.shape[2], quality) == 2 else "444",
        optimize=False,
    )
    return bytes(stream)


def write_jpeg(encoder: Encoder) -> None:
    output, page = encoder.output, encoder.output.pages[0]
    is_inks = encoder.colors == 4
    storage = Storage(encoder.colors, "uint8", "separated" if is_inks else "rgb")
    room = encoder.embedded_record(storage, output.profile).room()
    rows = jpeg_rows(page)
    unit = 8 * chroma_step(encoder.colors, output.quality)
    interval = rows // unit * -(-page.width // unit)

    def encode(region: Region) -> tuple[bytes, bytes, int]:
        codes = encoder.codes(0, region)
        # Photoshop stores inks inverted, and readers expect that of every CMYK JPEG.
        codes = np.invert(codes) if is_inks else np.ascontiguousarray(codes)
        stream = jpeg_stream(codes, output.quality)
        start = sum(
            (SEGMENT_HEAD_BYTES + len(body) for _, body in _head(stream)), len(START_OF_IMAGE)
        )
        is_last = region.top + region.height == page.height
        restart = bytes([0xFF, jpeg.FIRST_RESTART + region.top // rows % 8])
        data = stream[start : -len(END_OF_IMAGE)] + (END_OF_IMAGE if is_last else restart)
        return stream[:start], data, isal_zlib.crc32(data)

    exif, after = b"", _profile_segments(output.profile or b"")
    if not output.annotations.is_empty:
        from mact_cli.images.write.annotations import jpeg_exif, jpeg_segments

        exif, after = jpeg_exif(output), jpeg_segments(output.annotations) + after
    before = START_OF_IMAGE + _jfif_and_exif(page.metadata.get("resolution"), is_inks, exif)
    before += pack_segment(RECORD_MARKER, RECORD_PREFIX + bytes(room))[:-room]
    with open_output(encoder.path) as output_file:
        output_file.write(0, before)
        end = len(before) + room
        with encoder.results(encode, grid(page.height, page.width, (rows, page.width))) as results:
            for index, (head, data, crc) in enumerate(results):
                if index == 0:
                    restarts = interval if rows < page.height else 0
                    end = output_file.append(end, after + _whole_head(head, page.height, restarts))
                end = output_file.append(end, data, crc)
        embedded = encoder.embedded_record(storage, output.profile)
        output_file.write(len(before), encoder.final_text(embedded, room, end, output_file.crc32()))


def _head(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """The marker and body of each segment, up to the scan's header."""
    place, marker = len(START_OF_IMAGE), 0
    while marker != jpeg.SCAN:
        marker, length = struct.unpack_from(">xBH", stream, place)
        yield marker, stream[place + SEGMENT_HEAD_BYTES : place + 2 + length]
        place += 2 + length


def _whole_head(stripe_head: bytes, height: int, interval: int) -> bytes:
    """The first stripe's tables and headers, changed to describe the whole image."""
    parts = []
    for marker, body in _head(stripe_head):
        if marker == jpeg.BASELINE:
            body = body[:1] + height.to_bytes(2) + body[3:]
        if marker == jpeg.SCAN and interval:
            parts.append(pack_segment(jpeg.RESTART_INTERVAL, interval.to_bytes(2)))
        if marker != jpeg.JFIF:
            parts.append(pack_segment(marker, body))
    return b"".join(parts)


def _jfif_and_exif(resolution: Resolution | None, is_inks: bool, exif: bytes) -> bytes:
    """The segments that give the resolution. `exif`, if there is any, holds it already.

    JFIF holds only whole numbers and is not allowed with inks, so in those cases EXIF is used.
    """
    unit, across, down = 0, 1, 1
    if resolution and resolution.unit:
        whole = [round(each) for each in resolution[:2]]
        pairs = zip(whole, resolution[:2], strict=True)
        if all(number < 2**16 and abs(number / exact - 1) < 1e-6 for number, exact in pairs):
            unit, (across, down) = 1 if resolution.unit == "inch" else 2, whole
    jfif = struct.pack(">5sBBBHH2x", b"JFIF", 1, 1, unit, across, down)
    segments = b"" if is_inks else pack_segment(jpeg.JFIF, jfif)
    if not exif and resolution and resolution.unit and (is_inks or not unit):
        exif = bytes(pack_header([metadata_fields({"resolution": resolution})], big=False)[0])
    return segments + (pack_segment(jpeg.EXIF, jpeg.EXIF_PREFIX + exif) if exif else b"")


def _profile_segments(profile: bytes) -> bytes:
    starts = range(0, len(profile), _PROFILE_PART_BYTES)
    if len(starts) > 255:
        raise Refusal(f"a JPEG cannot hold a profile of {len(profile) / 1e6:.1f} MB; write a .tif")
    return b"".join(
        pack_segment(
            jpeg.PROFILE,
            jpeg.PROFILE_PREFIX
            + bytes([number, len(starts)])
            + profile[start : start + _PROFILE_PART_BYTES],
        )
        for number, start in enumerate(starts, 1)
    )
