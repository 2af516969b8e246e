"""Checks the choice of --bands, and applies it to an array."""

from typing import Any

from mact_cli.color.spaces.registry import space_named
from mact_cli.errors import MactError
from mact_cli.images.failures import Refusal
from mact_cli.images.read.bands import band_order
from mact_cli.request.pixel_counts import whole_numbers


def parse_bands(value: Any, source: str | None) -> tuple[int, ...]:
    if source is not None and space_named(source, "--from").name != "rgb":
        raise MactError("--bands names red, green and blue; leave out --from")
    bands = whole_numbers(value)
    if len(bands) != 3 or len(set(bands)) != 3 or min(bands) < 1:
        raise MactError(
            f"--bands {value}: give three different bands, counted from 1, such as 3,2,1"
        )
    return bands


def array_bands(value: Any, source: str, order: str) -> tuple[int, ...]:
    if str(order).strip().lower() == "bgr":
        raise MactError('bands= and order="bgr" both give the order; leave out one')
    return parse_bands(value, source)


def in_band_order(colors: Any, axis: int, bands: tuple[int, ...]) -> Any:
    """A copy, or for a Dask array a lazy one, with red, green and blue first."""
    try:
        order = band_order(bands, colors.shape[axis])
    except Refusal:
        count = colors.shape[axis]
        raise MactError(
            f"the array has {count} channels, so no band {max(bands)}; give three of 1…{count}"
        ) from None
    return colors[(slice(None),) * (axis % colors.ndim) + (order,)]
