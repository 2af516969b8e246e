"""Resolution and georeferencing, which pass from input to output."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.resolution import Resolution, resolution_metadata
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag, Type

Fields = dict[int, tuple[Type, Any]]  # a directory to write: each tag's type and values

_GEO_TYPES = {
    Tag.PIXEL_SCALE: Type.DOUBLE,
    Tag.TIEPOINTS: Type.DOUBLE,
    Tag.TRANSFORMATION: Type.DOUBLE,
    Tag.GEO_KEYS: Type.SHORT,
    Tag.GEO_DOUBLES: Type.DOUBLE,
    Tag.RPC: Type.DOUBLE,
}
_UNITS = {1: None, 2: "inch", 3: "cm"}
_RASTER_TYPE_KEY, _PIXEL_IS_POINT = 1025, 2


def read_metadata(
    directory: Directory, orientation: Orientation, height: int, width: int
) -> dict[str, Any]:
    """A page's `PageInfo.metadata`. `height` and `width` are as stored."""
    x = directory.numbers(Tag.X_RESOLUTION)
    y = directory.numbers(Tag.Y_RESOLUTION) or x
    unit = _UNITS.get(directory.integer(Tag.RESOLUTION_UNIT, 2))
    metadata = resolution_metadata(x[0], y[0], unit, orientation) if x else {}
    geo: dict[int, Any] = {tag: directory.numbers(tag) for tag in _GEO_TYPES if tag in directory}
    if not all(key in range(65536) for key in geo.get(Tag.GEO_KEYS, ())):
        del geo[Tag.GEO_KEYS]
    if geo and any(orientation):
        with np.errstate(all="ignore"):
            turn_upright(geo, orientation, height, width)
    if Tag.GEO_TEXT in directory:
        geo[Tag.GEO_TEXT] = directory.data(Tag.GEO_TEXT)
    return {**metadata, "geotiff": geo} if geo else metadata


def metadata_fields(metadata: Mapping[str, Any]) -> Fields:
    """The tags that carry `PageInfo.metadata` into an output."""
    # Baseline TIFF requires a resolution; this one says only that pixels are square.
    resolution = metadata.get("resolution", Resolution(1, 1, None))
    unit = next(code for code, name in _UNITS.items() if name == resolution.unit)
    fields: Fields = {
        Tag.X_RESOLUTION: (Type.RATIONAL, rational(resolution.x)),
        Tag.Y_RESOLUTION: (Type.RATIONAL, rational(resolution.y)),
        Tag.RESOLUTION_UNIT: (Type.SHORT, [unit]),
    }
    for tag, values in metadata.get("geotiff", {}).items():
        fields[tag] = (_GEO_TYPES.get(tag, Type.ASCII), values)
    return fields


@lru_cache(maxsize=64)
def rational(value: float) -> tuple[int, int]:
    """The numerator and denominator, of 32 bits each, that come nearest to a positive value."""
    # Most values are short decimals, which spares a small conversion the import of `fractions`.
    millionths = round(value * 10**6)
    common = math.gcd(millionths, 10**6)
    if millionths / 10**6 == value and millionths // common < 2**32:
        return millionths // common, 10**6 // common
    from fractions import Fraction

    fraction = Fraction(value).limit_denominator(max(1, (2**32 - 1) // math.ceil(value)))
    return fraction.numerator, fraction.denominator


def counts_from_centres(geo: Mapping[int, Any]) -> bool:
    """Whether position 0, 0 is the first pixel's centre, and not its corner."""
    keys = geo.get(Tag.GEO_KEYS, [])
    return (_RASTER_TYPE_KEY, _PIXEL_IS_POINT) in zip(keys[4::4], keys[7::4], strict=False)


def turn_upright(geo: dict[int, Any], orientation: Orientation, height: int, width: int) -> None:
    """Georeferencing describes the stored raster, so it must turn with the pixels."""
    centred = counts_from_centres(geo)
    stored_from_upright = np.eye(4)
    if orientation.flip_columns:
        stored_from_upright[0] = -1, 0, 0, width - centred
    if orientation.flip_rows:
        stored_from_upright[1] = 0, -1, 0, height - centred
    if orientation.transposed:
        stored_from_upright = stored_from_upright[:, [1, 0, 2, 3]]
    geo.pop(Tag.RPC, None)  # a sensor model cannot be turned
    for tag, is_sound in (
        (Tag.TRANSFORMATION, len(geo.get(Tag.TRANSFORMATION, ())) == 16),
        (Tag.PIXEL_SCALE, len(geo.get(Tag.PIXEL_SCALE, ())) == 3),
        (Tag.TIEPOINTS, len(geo.get(Tag.TIEPOINTS, ())) % 6 == 0),
    ):
        if not is_sound:
            geo.pop(tag, None)  # nor can a tag of the wrong length
    if Tag.TRANSFORMATION in geo:
        model = np.reshape(geo[Tag.TRANSFORMATION], (4, 4))
    elif Tag.PIXEL_SCALE in geo and Tag.TIEPOINTS in geo:
        scale, tiepoint = np.multiply(geo[Tag.PIXEL_SCALE], (1, -1, 1)), geo[Tag.TIEPOINTS]
        model = np.diag([*scale, 1])
        model[:3, 3] = tiepoint[3:6] - scale * tiepoint[:3]
    else:
        if Tag.TIEPOINTS in geo:
            points = np.reshape(geo[Tag.TIEPOINTS], (-1, 6)).astype(float)
            shifted = points[:, :3] - stored_from_upright[:3, 3]
            points[:, :3] = shifted @ stored_from_upright[:3, :3]
            geo[Tag.TIEPOINTS] = points.ravel().tolist()
        return
    geo.pop(Tag.PIXEL_SCALE, None)
    geo.pop(Tag.TIEPOINTS, None)
    geo[Tag.TRANSFORMATION] = (model @ stored_from_upright).ravel().tolist()
