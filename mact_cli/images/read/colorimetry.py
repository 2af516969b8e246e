"""What TIFF's and EXIF's tags say about colour, where a file has no profile.

EXIF is laid out as a TIFF, so the same code serves every format. *Points* are the x and y of white,
red, green and blue.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mact_cli.images.description import ColorTags
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import WHITE_POINTS, Tag
from mact_cli.images.read.exif import (
    child_if_valid,
    first_exif_directory,
    numbers_if_valid,
)

D65_POINT = WHITE_POINTS["d65"]
SRGB_POINTS = (*D65_POINT, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
_ADOBE_POINTS = (*D65_POINT, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
_ADOBE_RGB = ColorTags(
    gamma=256 / 563, chromaticities=_ADOBE_POINTS, hinted_by="EXIF's mark for Adobe RGB"
)
_DEFAULT_POWER = 2.2  # TIFF 6.0, section 20

# Tags of EXIF's own directories.
_INTEROPERABILITY_DIRECTORY, _GAMMA, _INDEX = 0xA005, 0xA500, 1
_SAYS_SRGB, _SAYS_ADOBE_RGB = [1], [2]


def exif_color_tags(exif: bytes, model: str) -> ColorTags:
    first = first_exif_directory(exif)
    # An editor that converts to sRGB sets ColorSpace, but may leave the camera's other tags.
    if (
        not first
        or numbers_if_valid(child_if_valid(first, Tag.EXIF_DIRECTORY), Tag.COLOR_SPACE)
        == _SAYS_SRGB
    ):
        return ColorTags()
    return directory_color_tags(first, model, "EXIF")


def directory_color_tags(directory: Directory, model: str | None, owner: str) -> ColorTags:
    """The colour tags of a directory. `owner` is "TIFF" or "EXIF", for messages."""
    if model not in ("rgb", "grey"):
        return ColorTags()
    exif = child_if_valid(directory, Tag.EXIF_DIRECTORY)
    says_srgb = numbers_if_valid(exif, Tag.COLOR_SPACE) == _SAYS_SRGB
    gamma = [] if says_srgb else _stated(exif, _GAMMA, 1)
    transfer = _transfer(directory, model)
    white = _stated(directory, Tag.WHITE_POINT, 2) if model == "rgb" else []
    primaries = _stated(directory, Tag.PRIMARIES, 6) if model == "rgb" else []
    points = (*(white or D65_POINT), *(primaries or SRGB_POINTS[2:]))
    # ImageMagick writes sRGB's points into every file, so those points prove nothing.
    is_default = _near(points, SRGB_POINTS)
    is_marked = model == "rgb" and is_default and not says_srgb and _marks_adobe_rgb(exif)
    if is_marked:
        points, is_default = _ADOBE_POINTS, False
    has_usual_curve = not transfer and _near(gamma or [_DEFAULT_POWER], [_DEFAULT_POWER])
    if has_usual_curve and _near(points, _ADOBE_POINTS) and exif:
        # Cameras give Adobe RGB's white and power rounded, as their standard, DCF, prescribes.
        return _ADOBE_RGB
    if is_default and not (transfer or gamma):
        return ColorTags()
    if transfer:
        power = None
    elif gamma:
        power = gamma[0]
    else:
        power = None if _near(points[2:], SRGB_POINTS[2:]) else _DEFAULT_POWER
    stated = {
        "mark for Adobe RGB": is_marked,
        "WhitePoint": white and not is_marked,
        "PrimaryChromaticities": primaries and not is_marked,
        "TransferFunction": transfer,
        "Gamma": gamma and not transfer,
    }
    return ColorTags(
        gamma=power and 1 / power,
        chromaticities=None if is_default else points,
        transfer=transfer,
        hinted_by=f"{owner}'s {', '.join(filter(stated.__getitem__, stated))}",
    )


def are_imagemagick_defaults(tags: ColorTags) -> bool:
    """Whether a PNG's gAMA and cHRM are the ones that ImageMagick writes into any file."""
    points = tags.chromaticities or SRGB_POINTS
    return _near([tags.gamma or 0], [1 / _DEFAULT_POWER]) and _near(points, SRGB_POINTS)


def _near(found: Sequence[float], known: Sequence[float]) -> bool:
    return all(abs(a - b) < 1e-3 for a, b in zip(found, known, strict=True))


def _stated(directory: Directory | None, tag: int, count: int) -> list[float]:
    """A tag's `count` numbers. Empty if they are invalid, or all 0, which means unknown."""
    values = numbers_if_valid(directory, tag)
    is_valid = len(values) == count and all(map(math.isfinite, values))
    return values if is_valid and any(values) else []


def _marks_adobe_rgb(exif: Directory | None) -> bool:
    """Whether a camera says Adobe RGB: most by the index "R03", some by a ColorSpace of 2."""
    index = numbers_if_valid(child_if_valid(exif, _INTEROPERABILITY_DIRECTORY), _INDEX)
    return numbers_if_valid(exif, Tag.COLOR_SPACE) == _SAYS_ADOBE_RGB or index[:3] == list(b"R03")


def _transfer(directory: Directory, model: str) -> tuple[tuple[float, ...], ...] | None:
    """The tone curves of red, green and blue from the TransferFunction tag, if it is usable."""
    if Tag.TRANSFER_FUNCTION not in directory:
        return None
    try:
        codes = directory.array(Tag.TRANSFER_FUNCTION)
    except Refusal:
        return None
    if not codes.any() or codes.dtype.kind != "u":
        return None
    ends = tuple(map(int, _stated(directory, Tag.TRANSFER_RANGE, 6))) if model == "rgb" else ()
    tables = _tables(codes.astype(np.uint16).tobytes(), ends)
    if model == "rgb":
        return tables
    # A MinIsWhite page has a falling table. Its samples are inverted first, so the table is too.
    is_inverted = numbers_if_valid(directory, Tag.PHOTOMETRIC) == [0]
    grey = tables[0]
    return (grey[::-1] if is_inverted and grey[0] > grey[-1] else grey,) * 3


@lru_cache(maxsize=4)  # a long stack repeats its tables
def _tables(data: bytes, ends: tuple[int, ...]) -> tuple[tuple[float, ...], ...]:
    """Light for evenly spaced values, from one table or three. `ends` is TransferRange."""
    light = np.frombuffer(data, np.uint16) / 65535
    # One table's length is a power of two, so a multiple of three means three tables.
    tables = [light] * 3 if len(light) % 3 else list(light.reshape(3, -1))
    for channel, (black, white_code) in enumerate(zip(ends[::2], ends[1::2], strict=True)):
        table = tables[channel]
        part = table[max(black, 0) : white_code + 1]
        if 1 < len(part) < len(table) and part[-1] > part[0]:
            tables[channel] = (part - part[0]) / (part[-1] - part[0])
    return tuple(tuple(table.tolist()) for table in tables)
