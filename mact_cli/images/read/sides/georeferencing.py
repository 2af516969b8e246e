"""Turns what world files and an .aux.xml say about a picture's place into GeoTIFF's tags."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mact_cli.images.description import Size
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.tiff.metadata import counts_from_centres, turn_upright
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.sides.auxiliary import Auxiliary

_PLACEMENT = (Tag.TRANSFORMATION, Tag.PIXEL_SCALE, Tag.TIEPOINTS)
_MODEL, _RASTER, _GEOGRAPHIC, _PROJECTED, _CITATION, _EPOCH = 1024, 1025, 2048, 3072, 3073, 5120
_USER_DEFINED = 32767
_LONGEST_SYSTEM = 60_000  # a key's length is a 16-bit number
_KINDS = {"PROJCS": _PROJECTED, "PROJCRS": _PROJECTED}
_KINDS |= {"GEOGCS": _GEOGRAPHIC, "GEOGCRS": _GEOGRAPHIC}
# The code of the whole system comes last. Earlier ones name its parts.
_EPSG_CODE = re.compile(r',\s*(?:AUTHORITY|ID)\["EPSG",\s*"?([0-9]{1,9})"?\]\s*\]$')


def world_transform(text: bytes) -> list[float]:
    """GDAL's six numbers from a world file, which places the first pixel's centre. [] if none."""
    lines = [
        line.split()[0] for line in text.decode("utf-8-sig", "replace").splitlines() if line.split()
    ]
    try:
        a, d, b, e, x, y = (float(word.replace(",", ".")) for word in lines[:6])
    except ValueError:
        return []
    transform = [x - a / 2 - b / 2, a, b, y - d / 2 - e / 2, d, e]
    return transform if (a or b) and (d or e) and all(map(math.isfinite, transform)) else []


def is_well_known_text(system: str) -> bool:
    """Anything else, such as a file's name or an address, is never looked up."""
    is_short = len(system.encode()) < _LONGEST_SYSTEM
    return is_short and bool(re.match(r"[A-Z_]+\s*\[", system)) and system.endswith("]")


def has_transform(geo: Mapping[int, Any]) -> bool:
    return Tag.TRANSFORMATION in geo or (Tag.PIXEL_SCALE in geo and Tag.TIEPOINTS in geo)


def georeferenced(
    own: Mapping[int, Any],
    auxiliary: Auxiliary,
    world: Sequence[float],
    orientation: Orientation,
    size: Size,
) -> dict[int, Any]:
    """As in GDAL, the .aux.xml comes first, then the image's `own` tags, and then a world file.

    Side files describe the pixels as they are stored, and `size` is theirs.
    """
    geo, centred = dict(own), counts_from_centres(own)
    if is_well_known_text(auxiliary.system):
        geo.pop(Tag.GEO_DOUBLES, None)
        geo.pop(Tag.GEO_TEXT, None)
        geo |= _system_tags(auxiliary, centred)
    elif auxiliary.system or auxiliary.points:
        # The image's own system is not that of the side file.
        for tag in (Tag.GEO_KEYS, Tag.GEO_DOUBLES, Tag.GEO_TEXT):
            geo.pop(tag, None)
        if centred:
            geo[Tag.GEO_KEYS] = [1, 1, 0, 1, _RASTER, 0, 1, 2]
    added: dict[int, Any] = {}
    if auxiliary.points:
        points = np.reshape(auxiliary.points, (-1, 6))
        points[:, :2] -= centred / 2
        added = {Tag.TIEPOINTS: points.ravel().tolist()}
    elif transform := auxiliary.transform or (() if has_transform(own) else world):
        added = _transform_tags(transform, centred)
    if added:
        geo = {tag: values for tag, values in geo.items() if tag not in _PLACEMENT}
    if auxiliary.sensor:
        added[Tag.RPC] = list(auxiliary.sensor)
    if added and any(orientation):
        added |= {Tag.GEO_KEYS: geo[Tag.GEO_KEYS]} if Tag.GEO_KEYS in geo else {}
        with np.errstate(all="ignore"):
            turn_upright(added, orientation, *size)
    return geo | added


def _transform_tags(transform: Sequence[float], centred: bool) -> dict[int, Any]:
    x, a, b, y, d, e = transform
    if centred:
        x, y = x + (a + b) / 2, y + (d + e) / 2
    if b == d == 0 and e < 0 < a:
        return {Tag.PIXEL_SCALE: [a, -e, 0.0], Tag.TIEPOINTS: [0.0, 0.0, 0.0, x, y, 0.0]}
    return {Tag.TRANSFORMATION: [a, b, 0.0, x, d, e, 0.0, y, *[0.0] * 7, 1.0]}


def _system_tags(auxiliary: Auxiliary, centred: bool) -> dict[int, Any]:
    """By its EPSG code, or else as text, in the citation where ArcGIS and GDAL look for that."""
    system, tags = auxiliary.system, dict[int, Any]()
    kind, code = _KINDS.get(system.partition("[")[0].strip()), _EPSG_CODE.search(system[-100:])
    keys = {_RASTER: (0, 1, 1 + centred)}
    if kind and code and 0 < int(code[1]) < _USER_DEFINED:
        keys |= {_MODEL: (0, 1, 1 if kind == _PROJECTED else 2), kind: (0, 1, int(code[1]))}
    else:
        citation = f"ESRI PE String = {system.replace('|', ' ')}|".encode()
        keys |= {_MODEL: (0, 1, _USER_DEFINED), _CITATION: (Tag.GEO_TEXT, len(citation), 0)}
        tags[Tag.GEO_TEXT] = citation + b"\0"
    if auxiliary.epoch is not None:
        keys[_EPOCH], tags[Tag.GEO_DOUBLES] = (Tag.GEO_DOUBLES, 1, 0), [auxiliary.epoch]
    entries = [int(each) for key in sorted(keys) for each in (key, *keys[key])]
    # GDAL drops a system's heights unless the keys are of GeoTIFF 1.1.
    revision = int(_CITATION in keys)
    return tags | {Tag.GEO_KEYS: [1, 1, revision, len(keys), *entries]}
