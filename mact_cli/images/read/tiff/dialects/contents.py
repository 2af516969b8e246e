"""What every dialect tells the reader: the images, and the planes that hold their channels."""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.formats.resolution import Resolution

# A directory's offset, and which of its planes is meant.
Place = tuple[int, int]


class Misfit(Exception):
    """The description is not of these pages. Programs copy it onto those that they extract."""


class Series(NamedTuple):
    """Images that share their channels and their pixel size."""

    images: list[tuple[Place, ...]]
    marks: tuple[str, ...] = ()  # for each channel: "red", "green", "blue" or ""
    resolution: Resolution | None = None


class StatedLevel(NamedTuple):
    """A reduced level that the dialect names."""

    offset: int  # of its directory
    step: float | None = None  # its pixels' size in the page's, if the sizes do not show it


class Contents(NamedTuple):
    """A directory that is in no series, and is not left out, is read as in any TIFF."""

    series: Sequence[Series] = ()
    left_out: frozenset[int] = frozenset()  # offsets of directories
    axes: Mapping[str, Any] = MappingProxyType({})  # under ImageJ's names
    first_planes: int = 1  # how many are stored behind the first directory
    notices: tuple[str, ...] = ()
    levels: Mapping[int, Sequence[StatedLevel]] = MappingProxyType({})  # by their page's offset


def plane_axes(axes: str, shape: Sequence[int]) -> dict[str, int]:
    """The sizes of the axes that run across planes, the slowest first."""
    sizes = {axis: size for axis, size in zip(axes, shape, strict=True) if axis not in "YXS"}
    if not all(type(size) is int and size > 0 for size in sizes.values()):
        raise Misfit
    return sizes


def images_of(
    places: Sequence[Place | None], sizes: dict[str, int], joins_channels: bool
) -> tuple[list[tuple[Place, ...]], bool]:
    """The images by frame, then slice; and whether a plane lacks its fellow channels.

    A place is None where the plane is in another file.
    """
    if math.prod(sizes.values()) != len(places):
        raise Misfit
    axes = list(sizes)
    order = sorted(range(len(axes)), key=lambda index: "ZC".find(axes[index]))
    grid = np.arange(len(places)).reshape(tuple(sizes.values())).transpose(order)
    grid = grid.reshape(-1, sizes.get("C", 1) if joins_channels else 1)
    is_here = np.fromiter((place is not None for place in places), bool, len(places))
    images: list[tuple[Place, ...]] = []
    lacks_channels = False
    for row in grid[is_here[grid].any(axis=1)]:
        found = tuple(place for index in row if (place := places[index]))
        lacks_channels |= len(found) < len(row)
        images += [found] if len(found) == len(row) else [(place,) for place in found]
    return images, lacks_channels


def mark_of(color: Sequence[int]) -> str:
    """A channel's mark, from the 8-bit colour in which it is shown."""
    primaries = {(255, 0, 0): "red", (0, 255, 0): "green", (0, 0, 255): "blue"}
    return next((name for primary, name in primaries.items() if primary == tuple(color)), "")


def resolution_of(x_microns: float, y_microns: float) -> Resolution | None:
    if not (1e-5 < x_microns < 1e9 and 1e-5 < y_microns < 1e9):
        return None
    return Resolution(1e4 / x_microns, 1e4 / y_microns, "cm")


def misfit_notice(dialect: str) -> str:
    return f"its {dialect} description does not fit its planes, so each is read as a page"
