"""Opens a JPEG: its size, colour, orientation and resolution."""

import struct
from functools import partial
from typing import Any

import numpy as np

from mact_cli.images.description import ColorTags, ReadOptions
from mact_cli.images.failures import too_little_data, unsupported
from mact_cli.images.formats import jpeg, record
from mact_cli.images.formats.jpeg import RECORD_MARKER, RECORD_PREFIX, SEGMENT_HEAD_BYTES
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.resolution import resolution_metadata
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.colorimetry import exif_color_tags
from mact_cli.images.read.exif import exif_orientation, first_exif_directory, numbers_if_valid
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record, check_size
from mact_cli.images.read.jpeg import markers
from mact_cli.images.read.jpeg.decoding import decode
from mact_cli.images.read.pages import GAIN_MAP, Image, Page
from mact_cli.images.read.raw_samples import Shape, whole_raster

_MODELS = {1: "grey", 3: "rgb", 4: "cmyk"}
_BEST_RATIO = 512  # pixels a byte: each block of 64 takes at least a bit
_PHOTOMETRICS = {1: "minisblack", 3: "rgb", 4: "separated"}
_LEADING_SEGMENTS = 16  # the record is among the first few


def find_record(input_file: InputFile) -> record.FoundRecord | None:
    place, lead = len(jpeg.START_OF_IMAGE), SEGMENT_HEAD_BYTES + len(RECORD_PREFIX)
    for _ in range(_LEADING_SEGMENTS):
        if place + lead > input_file.size:
            break
        start, marker, length, prefix = struct.unpack(">BBH5s", input_file.read(place, lead))
        end = place + 2 + length
        if start != 0xFF or marker not in jpeg.METADATA or end > input_file.size:
            break
        if (marker, prefix) == (RECORD_MARKER, RECORD_PREFIX) and end > place + lead:
            offset, count = place + lead, end - place - lead
            return record.FoundRecord(input_file.read(offset, count), offset, count)
        place = end
    return None


def open_jpeg(input_file: InputFile, options: ReadOptions) -> Image:
    structure = markers.read_structure(input_file.read(0, input_file.size))
    _, height, width, components, _ = structure.frame
    check_size(height, width, options, whole=True)
    if height * width > max(_BEST_RATIO * input_file.size, 1 << 24):
        if structure.frame.marker in jpeg.ARITHMETIC:  # which has no least size
            raise unsupported(f"arithmetic coding of over {_BEST_RATIO} pixels a byte")
        raise too_little_data(height, width)
    model = _MODELS[len(components)]
    exif = b"".join(structure.bodies(jpeg.EXIF, b"Exif\0\0"))
    orientation = exif_orientation(exif)
    stored = StoredPage(
        model,
        8,
        certain=True,
        from_decoder=True,
        tags=_profile_tags(structure) or exif_color_tags(exif, model),
        orientation=orientation,
        metadata=_resolution(structure, exif, orientation),
    )
    notices: list[str] = []  # damage shows only once the pixels are decoded
    if _has_gain_map(structure):
        notices.append(GAIN_MAP)
    found = find_record(input_file)
    storage = record.Storage(len(components), "uint8", _PHOTOMETRICS[len(components)])
    embedded = record.matching(found, storage, stored.tags, input_file.size, notices)
    shape = Shape(height, width, len(components), np.dtype(np.uint8))
    raster = whole_raster(shape, partial(decode, input_file, structure, notices))
    page = Page(input_file, raster, apply_record(stored, embedded) if embedded else stored, options)
    return Image(input_file, "jpeg", [page], embedded.record if embedded else None, notices)


def _has_gain_map(structure: markers.JpegStructure) -> bool:
    """Whether an HDR gain map is announced: in ISO 21496-1's segment, or in Ultra HDR's XMP."""
    xmp = b"".join(structure.bodies(jpeg.EXIF, b"http://ns.adobe.com/xap/1.0/"))
    is_iso = any(each.body.startswith(b"urn:iso:std:iso:ts:21496") for each in structure.segments)
    return is_iso or b"ns.adobe.com/hdr-gain-map" in xmp


def _profile_tags(structure: markers.JpegStructure) -> ColorTags | None:
    """Joins the profile's parts. Each has its number and their count, and they may be unordered."""
    parts = [part for part in structure.bodies(jpeg.PROFILE, b"ICC_PROFILE\0") if part[2:]]
    if not parts:
        return None
    count = parts[0][1]
    # Of a profile that was embedded twice, the first counts.
    numbered = {part[0]: part[2:] for part in reversed(parts) if part[1] == count}
    if len(numbered) != max(count, 1):
        return ColorTags(broken="parts of its ICC profile are missing")
    return ColorTags(icc=b"".join(numbered[number] for number in sorted(numbered)))


def _resolution(
    structure: markers.JpegStructure, exif: bytes, orientation: Orientation
) -> dict[str, Any]:
    for header in structure.bodies(jpeg.JFIF, b"JFIF\0"):
        if len(header) >= 7 and header[2] in (1, 2):
            x, y = struct.unpack_from(">HH", header, 3)
            return resolution_metadata(x, y, "inch" if header[2] == 1 else "cm", orientation)
    first = first_exif_directory(exif)
    across = numbers_if_valid(first, Tag.X_RESOLUTION) or [0]
    down = numbers_if_valid(first, Tag.Y_RESOLUTION) or across
    unit = numbers_if_valid(first, Tag.RESOLUTION_UNIT) or [2]
    return resolution_metadata(across[0], down[0], {2: "inch", 3: "cm"}.get(unit[0]), orientation)
