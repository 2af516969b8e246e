"""Adjusts resolution and georeferencing for a region of a page, or for a pyramid's level."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.resolution import resolution_metadata
from mact_cli.images.formats.tiff.metadata import counts_from_centres
from mact_cli.images.formats.tiff.tags import Tag

Pair = tuple[float, float]  # across, down

# Where the 92 numbers of an RPC sensor model hold the offset and scale of columns and rows.
_RPC_OFFSETS, _RPC_SCALES, _RPC_NUMBERS = [3, 2], [8, 7], 92


def placed_metadata(
    metadata: Mapping[str, Any], corner: Pair = (0, 0), step: Pair = (1, 1)
) -> Mapping[str, Any]:
    """The metadata for new pixels that start at `corner` and are `step` old pixels wide."""
    result = dict(metadata)
    if resolution := result.pop("resolution", None):
        x, y, unit = resolution
        result |= resolution_metadata(x / step[0], y / step[1], unit, Orientation())
    if geo := metadata.get("geotiff"):
        with np.errstate(all="ignore"):
            result["geotiff"] = _placed_geotiff(dict(geo), corner, step)
    return result


def _placed_geotiff(geo: dict[int, Any], corner: Pair, step: Pair) -> dict[int, Any]:
    """A tag of the wrong length cannot be adjusted, and is dropped."""
    first_centre = np.add(corner, np.subtract(step, 1) / 2)
    origin = first_centre if counts_from_centres(geo) else np.array(corner)
    matrix, scale, ties, sensor = (
        np.array(geo.pop(tag, ()), float)
        for tag in (Tag.TRANSFORMATION, Tag.PIXEL_SCALE, Tag.TIEPOINTS, Tag.RPC)
    )
    if len(matrix) == 16:
        old_from_new = np.diag([*step, 1.0, 1.0])
        old_from_new[:2, 3] = origin
        geo[Tag.TRANSFORMATION] = (matrix.reshape(4, 4) @ old_from_new).ravel().tolist()
    if len(ties) and not len(ties) % 6:
        points = ties.reshape(-1, 6)
        if len(points) == 1 and len(scale) >= 2:
            # Many readers assume that a single tiepoint is at pixel 0, 0, so it is moved there.
            points[0, 3:5] += (origin - points[0, :2]) * scale[:2] * (1, -1)
            points[0, :2] = 0
        else:
            points[:, :2] = (points[:, :2] - origin) / step
        geo[Tag.TIEPOINTS] = points.ravel().tolist()
    if len(scale) >= 2:
        scale[:2] *= step
        geo[Tag.PIXEL_SCALE] = scale.tolist()
    if len(sensor) == _RPC_NUMBERS:
        sensor[_RPC_OFFSETS] = (sensor[_RPC_OFFSETS] - first_centre) / step
        sensor[_RPC_SCALES] /= step
        geo[Tag.RPC] = sensor.tolist()
    return geo
