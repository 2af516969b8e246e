"""Opens a JPEG: its size, colour, orientation and resolution."""

import struct
from functools import partial
from typing import Any

import numpy as np

from mact_cli.images.description import ColorTags, ReadOptions, Size
from mact_cli.images.failures import Refusal, too_little_data, unsupported
from mact_cli.images.formats import jpeg, record
from mact_cli.images.formats.jpeg import RECORD_MARKER, RECORD_PREFIX, SEGMENT_HEAD_BYTES
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.resolution import resolution_metadata
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.choosing import check_size
from mact_cli.images.read.colorimetry import exif_color_tags
from mact_cli.images.read.exif import exif_orientation, first_exif_directory, numbers_if_valid
from mact_cli.images.read.gain_maps.faults import missing_map, reading_gain_map
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record
from mact_cli.images.read.jpeg import markers
from mact_cli.images.read.jpeg.decoding import decode
from mact_cli.images.read.jpeg.later_pictures import (
    VERSION_BYTES,
    announces_gain_map,
    gain_map_start,
)
from mact_cli.images.read.pages import GainMap, GainMapPage, Image, Page
from mact_cli.images.read.rasters import Shape, whole_raster

_MODELS = {1: "grey", 3: "rgb", 4: "cmyk"}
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
    data = input_file.read(0, input_file.size)
    structure = markers.read_structure(data)
    shape = _checked_shape(structure, len(data), options)
    model = _MODELS[shape.samples]
    exif = b"".join(structure.bodies(jpeg.EXIF, jpeg.EXIF_PREFIX))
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
    found = find_record(input_file)
    storage = record.Storage(shape.samples, "uint8", _PHOTOMETRICS[shape.samples])
    embedded = record.matching(found, storage, stored.tags, input_file.size, notices)
    raster = whole_raster(shape, partial(decode, input_file, structure, notices))
    page = Page(input_file, raster, apply_record(stored, embedded), options)
    start = gain_map_start(data, structure)
    if start or announces_gain_map(structure):
        opener = partial(_gain_map, input_file, start, page.whole_size, exif, options, notices)
        page.open_gain_map = reading_gain_map(input_file.path)(opener)
    return Image(input_file, "jpeg", [page], embedded.record if embedded else None, notices)


def _checked_shape(structure: markers.JpegStructure, length: int, options: ReadOptions) -> Shape:
    _, height, width, components, _ = structure.frame
    check_size(height, width, options, whole=True)
    if height * width > max(jpeg.MOST_PIXELS_A_BYTE * length, 1 << 24):
        if structure.frame.marker in jpeg.ARITHMETIC:  # which has no least size
            raise unsupported(f"arithmetic coding of over {jpeg.MOST_PIXELS_A_BYTE} pixels a byte")
        raise too_little_data(height, width)
    return Shape(height, width, len(components), np.dtype(np.uint8))


def _gain_map(
    input_file: InputFile,
    start: int | None,
    picture_size: Size,
    exif: bytes,
    options: ReadOptions,
    notices: list[str],
) -> GainMap:
    """The map is a JPEG of its own, which is stored the same way up as its picture."""
    from mact_cli.images.read.gain_maps.parameters import from_iso, from_xmp
    from mact_cli.images.read.gain_maps.shapes import check_direction

    if start is None:
        raise missing_map()
    data = input_file.read(start, input_file.size - start)
    structure = markers.read_structure(data)
    isos = structure.bodies(jpeg.PROFILE, jpeg.GAIN_MAP_PREFIX)
    packets = structure.bodies(jpeg.EXIF, jpeg.XMP_PREFIX)
    # XMP is there for readers that do not know ISO's version, or any.
    is_known = isos and isos[0].startswith(bytes(2)) and len(isos[0]) > VERSION_BYTES
    if isos and (is_known or not packets):
        parameters, is_in_base = from_iso(isos[0])
    else:
        parameters, is_in_base = from_xmp(packets, exif), True
    applied_in = None if is_in_base else _profile_tags(structure)
    if applied_in and applied_in.broken:
        raise Refusal(applied_in.broken)
    shape = _checked_shape(structure, len(data), options)
    if (model := _MODELS[shape.samples]) == "cmyk":
        raise Refusal("it has four channels")
    stored = StoredPage(model, 8, from_decoder=True, orientation=exif_orientation(exif))
    check_direction(stored.orientation.size(shape.height, shape.width), picture_size)
    decode_map = partial(decode, input_file, structure, notices, start)
    if not structure.has_end_marker:  # only decoding tells whether it is cut
        decode_map()
    page = GainMapPage(input_file, whole_raster(shape, decode_map), stored, parameters)
    return GainMap(page, parameters, applied_in)


def _profile_tags(structure: markers.JpegStructure) -> ColorTags | None:
    """Joins the profile's parts. Each has its number and their count, and they may be unordered."""
    parts = [part for part in structure.bodies(jpeg.PROFILE, jpeg.PROFILE_PREFIX) if part[2:]]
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
