"""Pixels per unit of length."""

from typing import Any, NamedTuple

from mact_cli.images.formats.orientation import Orientation


class Resolution(NamedTuple):
    x: float
    y: float
    unit: str | None  # "inch", "cm", or None if it gives only the shape of a pixel


def resolution_metadata(
    x: float, y: float, unit: str | None, orientation: Orientation
) -> dict[str, Any]:
    """The entry for `PageInfo.metadata`, turned upright. Empty if a number is out of range."""
    if not (2**-32 < x < 2**32 - 1 and 2**-32 < y < 2**32 - 1):
        return {}
    return {"resolution": Resolution(*((y, x) if orientation.transposed else (x, y)), unit)}
