"""Decodes a JPEG file, and refuses it if pixels are lost."""

import re

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, truncated
from mact_cli.images.formats import jpeg
from mact_cli.images.formats.byte_source import ReadBytes
from mact_cli.images.formats.jpeg import END_OF_IMAGE
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.jpeg import head_start, libjpeg
from mact_cli.images.read.jpeg.markers import JpegStructure, lacks_restarts
from mact_cli.images.read.jpeg.streams import plain_stream, read_stream_header

_SPARE_AT_END = re.compile(r"(\d+) extraneous bytes before marker 0xd9")
# Cameras leave a few bytes after the last block, and libjpeg reads up to eight ahead.
_FEW_BYTES = 16


def decode(
    input_file: InputFile, structure: JpegStructure, notices: list[str], start: int = 0
) -> Pixels:
    """The pixels. If something may be wrong with them, a notice is added to `notices`.

    `start` is the offset of a picture that is not the file's first, which is to say a gain map.
    """

    def read(offset: int, count: int) -> bytes:
        return input_file.read(start + offset, count)

    frame = structure.frame
    # Without an end marker, the file counts as whole if every pixel decodes. That test fails for
    # arithmetic coding, which may leave out its last bytes.
    if not structure.has_end_marker and (
        frame.marker in jpeg.ARITHMETIC or not structure.has_every_scan()
    ):
        raise truncated("the pixel data")
    if early := not start and head_start.take(input_file.status()):
        samples, fault = early
        pixels = np.frombuffer(samples, np.uint8).reshape(frame.height, frame.width, 3)
    else:
        stream = plain_stream(read, structure)
        pixels, fault = libjpeg.decode_checked(stream, read_stream_header(stream))
    if fault and _is_harmless(fault, read, structure):
        fault = None
    if fault and not structure.has_end_marker:
        raise truncated("the pixel data")
    # Spare bytes alone prove no loss: some writers leave them in files that are whole.
    if fault and (
        libjpeg.shows_loss(fault)
        or not structure.has_every_scan()
        or lacks_restarts(read(0, input_file.size - start), structure)
    ):
        raise damaged(f"part of its JPEG data is lost: {fault}")
    notice = None
    if fault:
        notice = (
            f"its JPEG data may be damaged ({fault}); "
            "if part of the picture is wrong, restore it or export it again"
        )
    elif not structure.has_every_scan():  # the format allows this, but no common writer does it
        notice = (
            "some of its JPEG scans are missing, so it lacks detail or colour; "
            "if it was cut or damaged, restore it or export it again"
        )
    if notice and start:
        notice = f"in its gain map, {notice}"
    if notice and notice not in notices:  # a page may be decoded more than once
        notices.append(notice)
    # Photoshop stores inks inverted, and other writers have followed it.
    return np.invert(pixels, out=pixels) if len(frame.components) == 4 else pixels


def _is_harmless(fault: str, read: ReadBytes, structure: JpegStructure) -> bool:
    """Whether libjpeg warns only of padding or a trailer after the last block."""
    if not (found := _SPARE_AT_END.search(fault)):
        return False
    spare = int(found[1])
    data = plain_stream(read, structure).removesuffix(END_OF_IMAGE)
    repeated = len(data) - len(data.rstrip(data[-1:]))
    if spare > _FEW_BYTES and repeated > spare + 4 * _FEW_BYTES:
        return False  # an unfinished copy, whose filler bytes were decoded as pixels
    return spare <= max(_FEW_BYTES, repeated) or not structure.ends_properly
