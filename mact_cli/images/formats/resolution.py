"""Pixels per unit of length."""

from typing import Any, NamedTuple

from mact_cli.images.formats.orientation import Orientation


class Resolution(NamedTuple):
    x: float
    y: float
    unit: str | None  # "inch", "cm", or None if it gives only the shape of a pixel


def carry_resolution(
    x: float, y: float, unit: str | None, orientation: Orientation
) -> dict[str, Any]:
    """An upright page's entry in `PageInfo.carried`, or none if the numbers make no sense."""
    if not (2**-32 < x < 2**32 - 1 and 2**-32 < y < 2**32 - 1):
        return {}
    return {"resolution": Resolution(*((y, x) if orientation.transposed else (x, y)), unit)}
