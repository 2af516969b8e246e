"""Opens a BMP, with the colour space of a version 4 or 5 header."""

import struct
from functools import partial

import numpy as np

from mact_cli.images.description import ColorTags, ReadOptions
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.resolution import resolution_metadata
from mact_cli.images.read.bmp.decoding import check_length, decode, decoded_shape
from mact_cli.images.read.bmp.header import HEADER_START, read_header
from mact_cli.images.read.choosing import check_size
from mact_cli.images.read.colorimetry import D65_POINT
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.rasters import whole_raster

_HINTED_BY = "BMP header"
_INCHES_A_METRE = 39.3701


def open_bmp(input_file: InputFile, options: ReadOptions) -> Image:
    header = read_header(input_file)
    check_size(header.height, header.width, options, whole=True)
    check_length(header, input_file.size)
    shape = decoded_shape(header)
    across, down = (count / _INCHES_A_METRE for count in header.per_metre)
    stored = StoredPage(
        "grey" if shape.samples == 1 else "rgb",
        8 * shape.dtype.itemsize,
        ("alpha",) if shape.samples == 4 else (),
        certain=True,
        tags=_color_tags(input_file, header.color_fields),
        metadata=resolution_metadata(across, down, "inch", Orientation()),
    )
    raster = whole_raster(shape, partial(decode, input_file, header))
    return Image(input_file, "bmp", [Page(input_file, raster, stored, options)])


def _color_tags(input_file: InputFile, fields: bytes) -> ColorTags:
    match fields[:4][::-1]:
        case b"sRGB" | b"Win ":
            return ColorTags(srgb=True, hinted_by=_HINTED_BY)
        case b"LINK":
            return ColorTags(broken="its profile is a link to another file")
        case b"MBED" if len(fields) >= 64:
            offset, length = struct.unpack_from("<II", fields, 56)
            return ColorTags(icc=input_file.read(HEADER_START + offset, length) or None)
        case b"\0\0\0\0":
            return _calibrated_tags(fields)
    return ColorTags()


def _calibrated_tags(fields: bytes) -> ColorTags:
    """From the header's own primaries and gammas. Most writers leave them 0, which says nothing."""
    points = _chromaticities(struct.unpack_from("<9i", fields, 4))
    stated = [number / 65536 for number in struct.unpack_from("<3I", fields, 40)]
    # Some writers store 2.2 and others 1 / 2.2. No display has a power below 1, so both mean 2.2.
    powers = [max(power, 1 / power) for power in stated] if all(stated) else []
    if len(set(powers)) > 1:
        values = np.linspace(0, 1, 4096)
        transfer = tuple(tuple((values**power).tolist()) for power in powers)
        return ColorTags(chromaticities=points, transfer=transfer, hinted_by=_HINTED_BY)
    if not (points or powers):
        return ColorTags()
    return ColorTags(
        gamma=1 / powers[0] if powers else None, chromaticities=points, hinted_by=_HINTED_BY
    )


def _chromaticities(endpoints: tuple[int, ...]) -> tuple[float, ...] | None:
    primaries = np.reshape(endpoints, (3, 3)) / 2**30
    sums = primaries.sum(axis=1)
    if sums.min() <= 0:
        return None
    # The format asks for each primary's XYZ, whose sum is the white. Many writers give x, y and z
    # instead, and then D65 is assumed.
    lacks_white = np.abs(sums - 1).max() < 0.01
    white = D65_POINT if lacks_white else (primaries.sum(axis=0)[:2] / sums.sum()).tolist()
    return (*white, *(primaries[:, :2] / sums[:, None]).ravel().tolist())
