"""Finds the gain map among the pictures that follow a JPEG's first (CIPA DC-007, "MPF")."""

import struct
from collections.abc import Iterator

from mact_cli.images.failures import Refusal
from mact_cli.images.formats import jpeg
from mact_cli.images.read.exif import first_exif_directory
from mact_cli.images.read.jpeg.markers import JpegSegment, JpegStructure, walk_segments

_PICTURE_LIST, _ENTRY_BYTES = 0xB002, 16
_MOST_PICTURES, _MOST_HEADER_BYTES = 16, 1 << 18
_PICTURE_START = jpeg.START_OF_IMAGE + b"\xff"
VERSION_BYTES = 4  # all that the first picture holds of ISO's parameters
# A preview may repeat the first picture's announcement, but only a map has one of these.
_PARAMETER_NAMES = (b"GainMapMax", b"HDRCapacityMax", b"HDRGainMapVersion", b"HDRGainMapHeadroom")


def announces_gain_map(structure: JpegStructure) -> bool:
    """In ISO 21496-1's segment, or in XMP. Apple's files do not."""
    return bool(structure.bodies(jpeg.PROFILE, jpeg.GAIN_MAP_PREFIX)) or any(
        b"ns.adobe.com/hdr-gain-map" in xmp for xmp in structure.bodies(jpeg.EXIF, jpeg.XMP_PREFIX)
    )


def gain_map_start(data: bytes, structure: JpegStructure) -> int | None:
    """Its offset in the file, if it is there. Only headers are read, and nothing is refused."""
    return next((start for start in _starts(data, structure) if _is_gain_map(data, start)), None)


def _starts(data: bytes, structure: JpegStructure) -> Iterator[int]:
    for marker, body, after in structure.segments:
        if marker == jpeg.PROFILE and body.startswith(jpeg.PICTURE_LIST_PREFIX):
            index = body.removeprefix(jpeg.PICTURE_LIST_PREFIX)
            yield from (after.start - len(index) + offset for offset in _listed(index))
            break
    # An editor of metadata may have dropped the list, or left its offsets stale.
    if announces_gain_map(structure):
        yield data.find(_PICTURE_START, structure.segments[-1].coded.stop)


def _listed(index: bytes) -> list[int]:
    """The offsets of the later pictures. They count from the index, which is laid out as EXIF."""
    if not (directory := first_exif_directory(index)):
        return []
    try:
        entries = directory.data(_PICTURE_LIST)
    except Refusal:
        return []
    places = range(1, min(len(entries) // _ENTRY_BYTES, _MOST_PICTURES))
    layout = directory.byte_order + "8xI"
    return [struct.unpack_from(layout, entries, place * _ENTRY_BYTES)[0] for place in places]


def _is_gain_map(data: bytes, start: int) -> bool:
    if not data.startswith(_PICTURE_START, start):
        return False
    header = walk_segments(data[start : start + _MOST_HEADER_BYTES], before_scans=True)
    try:
        return any(map(_holds_parameters, header))
    except Refusal:
        return False


def _holds_parameters(segment: JpegSegment) -> bool:
    marker, body, _ = segment
    if marker == jpeg.PROFILE and body.startswith(jpeg.GAIN_MAP_PREFIX):
        return len(body) > len(jpeg.GAIN_MAP_PREFIX) + VERSION_BYTES
    is_xmp = marker == jpeg.EXIF and body.startswith(jpeg.XMP_PREFIX)
    return is_xmp and any(name in body for name in _PARAMETER_NAMES)
