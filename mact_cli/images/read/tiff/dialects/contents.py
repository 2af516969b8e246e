"""What every dialect tells the reader: the images, and the planes that hold their channels."""

import math
import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.formats.resolution import Resolution

# Identifies a plane: its directory's offset, and its index among that directory's planes.
Place = tuple[int, int]


class WrongDescription(Exception):
    """The description does not fit the pages, as when a program copies it into an extract."""


class Series(NamedTuple):
    """Images that share their channels and their pixel size."""

    images: list[tuple[Place, ...]]  # for each image, the planes of its channels
    marks: tuple[str, ...] = ()  # for each channel: "red", "green", "blue" or ""
    resolution: Resolution | None = None
    names: tuple[str, ...] = ()  # for each channel


class StatedLevel(NamedTuple):
    """A reduced level that the dialect names."""

    offset: int  # of its directory
    step: float | None = None  # how many full-size pixels one of its pixels spans, if stated


class Contents(NamedTuple):
    """What a dialect says about a file.

    A directory that is neither in a series nor left out is read as in any other TIFF.
    """

    series: Sequence[Series] = ()
    left_out: frozenset[int] = frozenset()  # offsets of directories
    axes: Mapping[str, Any] = MappingProxyType({})  # under ImageJ's names
    first_planes: int = 1  # how many planes the first directory stands for
    notices: tuple[str, ...] = ()
    levels: Mapping[int, Sequence[StatedLevel]] = MappingProxyType({})  # by their page's offset
    mentions_levels: bool = False  # a slide's other pictures were left out without a flag to say so


def whole_number(text: str) -> int | None:
    """The value of a count or an index in a description. None if the text is anything else."""
    return int(text) if re.fullmatch(r"\s*\+?[0-9]{1,18}\s*", text) else None


def images_of(
    places: Sequence[Place | None], sizes: dict[str, int], joins_channels: bool
) -> tuple[list[tuple[Place, ...]], bool]:
    """Groups planes into images, ordered by frame and then by slice.

    `sizes` has the axes other than rows, columns and samples, the slowest first.

    A place is None where the plane is in another file. An image that lacks some channels becomes
    grey images, and the flag that is returned says whether that happened.
    """
    if math.prod(sizes.values()) != len(places):
        raise WrongDescription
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
    """The mark of a channel that is shown in pure 8-bit red, green or blue. Otherwise empty."""
    marks: dict[object, str] = {(255, 0, 0): "red", (0, 255, 0): "green", (0, 0, 255): "blue"}
    return marks.get(tuple(color), "")


def resolution_of(x_microns: float, y_microns: float) -> Resolution | None:
    if not (1e-5 < x_microns < 1e9 and 1e-5 < y_microns < 1e9):
        return None
    return Resolution(1e4 / x_microns, 1e4 / y_microns, "cm")


def wrong_description_notice(dialect: str) -> str:
    return f"its {dialect} description does not fit its planes, so each is read as a page"
