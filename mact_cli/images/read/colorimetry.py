"""What TIFF's and EXIF's tags say about colour, where a file has no profile.

EXIF is a TIFF directory, so the same tags serve in every container.
"""

import math
import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from mact_cli.images.description import ColorTags
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import WHITE_POINTS, Tag

D65_POINT = WHITE_POINTS["d65"]
_SRGB_POINTS = (*D65_POINT, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
_ADOBE_POINTS = (*D65_POINT, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
_ADOBE_RGB = ColorTags(
    gamma=256 / 563, chromaticities=_ADOBE_POINTS, origin="EXIF's mark for Adobe RGB"
)
_DEFAULT_POWER = 2.2  # TIFF 6.0, section 20

_TRANSFER_FUNCTION, _PRIMARIES, _TRANSFER_RANGE, _EXIF_DIRECTORY = 301, 319, 342, 0x8769
_COLOR_SPACE, _INTEROPERABILITY_DIRECTORY, _GAMMA, _INDEX = 0xA001, 0xA005, 0xA500, 1
_SAYS_SRGB, _SAYS_ADOBE_RGB = [1], [2]
# Broken EXIF is common, and spoils no pixels.
_BROKEN = (Refusal, struct.error, ValueError, IndexError, OverflowError)


def first_exif_directory(exif: bytes) -> Directory | None:
    # Some writers leave out the pointer that ends the last directory.
    padded = exif.removeprefix(b"Exif\0\0") + bytes(4)
    try:
        return next(directories(lambda start, count: padded[start : start + count], 2**64))
    except _BROKEN:
        return None


def numbers_if_sound(directory: Directory | None, tag: int) -> list[Any]:
    try:
        return directory.numbers(tag) if directory else []
    except _BROKEN:
        return []


def exif_color_tags(exif: bytes, model: str) -> ColorTags:
    first = first_exif_directory(exif)
    # An editor that converts to sRGB says so, but may leave the camera's other tags behind.
    if not first or numbers_if_sound(_child(first, _EXIF_DIRECTORY), _COLOR_SPACE) == _SAYS_SRGB:
        return ColorTags()
    return directory_color_tags(first, model, "EXIF")


def directory_color_tags(directory: Directory, model: str | None, owner: str) -> ColorTags:
    if model not in ("rgb", "grey"):
        return ColorTags()
    exif = _child(directory, _EXIF_DIRECTORY)
    says_srgb = numbers_if_sound(exif, _COLOR_SPACE) == _SAYS_SRGB
    gamma = [] if says_srgb else _stated(exif, _GAMMA, 1)
    transfer = _transfer(directory, model)
    white = _stated(directory, Tag.WHITE_POINT, 2) if model == "rgb" else []
    primaries = _stated(directory, _PRIMARIES, 6) if model == "rgb" else []
    points = (*(white or D65_POINT), *(primaries or _SRGB_POINTS[2:]))
    # ImageMagick stamps sRGB's on every copy, so they say nothing.
    is_stamp = _near(points, _SRGB_POINTS)
    is_marked = model == "rgb" and is_stamp and not says_srgb and _marks_adobe_rgb(exif)
    if is_marked:
        points, is_stamp = _ADOBE_POINTS, False
    has_usual_curve = not transfer and _near(gamma or [_DEFAULT_POWER], [_DEFAULT_POWER])
    if has_usual_curve and _near(points, _ADOBE_POINTS) and exif:
        # Cameras round Adobe RGB's white and power, as DCF tells them to.
        return _ADOBE_RGB
    if is_stamp and not (transfer or gamma):
        return ColorTags()
    if transfer:
        power = None
    elif gamma:
        power = gamma[0]
    else:
        power = None if _near(points[2:], _SRGB_POINTS[2:]) else _DEFAULT_POWER
    stated = {
        "mark for Adobe RGB": is_marked,
        "WhitePoint": white and not is_marked,
        "PrimaryChromaticities": primaries and not is_marked,
        "TransferFunction": transfer,
        "Gamma": gamma and not transfer,
    }
    return ColorTags(
        gamma=power and 1 / power,
        chromaticities=None if is_stamp else points,
        transfer=transfer,
        origin=f"{owner}'s {', '.join(filter(stated.__getitem__, stated))}",
    )


def is_imagemagick_stamp(tags: ColorTags) -> bool:
    """Whether a PNG's gAMA and cHRM are those that it puts on any copy."""
    points = tags.chromaticities or _SRGB_POINTS
    return _near([tags.gamma or 0], [1 / _DEFAULT_POWER]) and _near(points, _SRGB_POINTS)


def _near(found: Sequence[float], known: Sequence[float]) -> bool:
    return all(abs(a - b) < 1e-3 for a, b in zip(found, known, strict=True))


def _child(directory: Directory | None, tag: int) -> Directory | None:
    try:
        return directory.child(tag) if directory else None
    except _BROKEN:
        return None


def _stated(directory: Directory | None, tag: int, count: int) -> list[float]:
    """Writers that have nothing to say write zeros."""
    values = numbers_if_sound(directory, tag)
    is_sound = len(values) == count and all(map(math.isfinite, values))
    return values if is_sound and any(values) else []


def _marks_adobe_rgb(exif: Directory | None) -> bool:
    """Cameras embed no profile. Most write DCF's index "R03", and some a ColorSpace of 2."""
    index = numbers_if_sound(_child(exif, _INTEROPERABILITY_DIRECTORY), _INDEX)
    return numbers_if_sound(exif, _COLOR_SPACE) == _SAYS_ADOBE_RGB or index[:3] == list(b"R03")


def _transfer(directory: Directory, model: str) -> tuple[tuple[float, ...], ...] | None:
    if _TRANSFER_FUNCTION not in directory:
        return None
    try:
        codes = directory.array(_TRANSFER_FUNCTION)
    except _BROKEN:
        return None
    if not codes.any() or codes.dtype.kind != "u":
        return None
    ends = tuple(map(int, _stated(directory, _TRANSFER_RANGE, 6))) if model == "rgb" else ()
    tables = _tables(codes.astype(np.uint16).tobytes(), ends)
    if model == "rgb":
        return tables
    # Under MinIsWhite the table falls, and the samples are inverted before it applies.
    is_inverted = numbers_if_sound(directory, Tag.PHOTOMETRIC) == [0]
    grey = tables[0]
    return (grey[::-1] if is_inverted and grey[0] > grey[-1] else grey,) * 3


@lru_cache(maxsize=4)  # a long stack repeats its tables
def _tables(data: bytes, ends: tuple[int, ...]) -> tuple[tuple[float, ...], ...]:
    """Light for evenly spaced values, from one table or three. `ends` is TransferRange."""
    light = np.frombuffer(data, np.uint16) / 65535
    # A table's length is a power of two.
    tables = [light] * 3 if len(light) % 3 else list(light.reshape(3, -1))
    for channel, (black, white) in enumerate(zip(ends[::2], ends[1::2], strict=True)):
        table = tables[channel]
        part = table[max(black, 0) : white + 1]
        if 1 < len(part) < len(table) and part[-1] > part[0]:
            tables[channel] = (part - part[0]) / (part[-1] - part[0])
    return tuple(tuple(table.tolist()) for table in tables)
