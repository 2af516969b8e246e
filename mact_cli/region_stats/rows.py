"""A region's figures, as users get them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import ColorSpec
from mact_cli.images import Pixels
from mact_cli.region_stats.page_scan import RegionFigures, hue_of
from mact_cli.sources.pages import SourcePage

Figures = list[float | None]  # one for each channel


@dataclass(frozen=True, slots=True)
class RegionStats:
    """A row of `stats`. The attributes are the JSON's keys, and a figure it lacks is None."""

    input: str | None  # None for an array
    page: int
    region: str
    pixels: int  # that were measured
    skipped: int  # transparent, missing or NaN
    space: str
    white: str | None
    mean: Figures
    sd: Figures
    min: Figures
    median: Figures
    max: Figures
    error_bound: float | None  # of the mean
    chroma: float | None
    hue: float | None
    delta_e: float | None
    delta_e_after: float | None  # with the profile that --save-profile fitted
    name: str | None  # of the region's row in the reference list
    bound_kind: str | None
    time: float | None = None  # of a video's frame, in seconds; other rows lack this key

    def as_dict(self) -> dict[str, Any]:
        row = {name: getattr(self, name) for name in self.__slots__ if name != "time"}
        if self.time is None:
            return row
        return {"input": self.input, "page": self.page, "time": self.time} | row


def _listed(figures: Pixels) -> list[Any]:
    """As lists of Python's floats, with None for NaN."""
    listed: list[Any] = np.where(
        np.isfinite(figures), figures.astype(object), np.array(None)
    ).tolist()
    return listed


def page_rows(
    page: SourcePage,
    regions: list[str],
    spec: ColorSpec,
    figures: RegionFigures,
    delta_e: tuple[Pixels | None, Pixels | None],
    names: list[str] | None,
) -> list[RegionStats]:
    """`delta_e` is without and with the saved profile."""
    space, count = SPACES[spec.space], len(regions)
    chroma = hue = lacking = np.full(count, math.nan)
    if [channel.kind for channel in space.channels] == ["amount", "opponent", "opponent"]:
        _, a, b = figures.mean.T
        chroma, hue = np.hypot(a, b), hue_of(a, b, 360)
    white = white_name(spec.white) if space.colorimetric else None
    scalars = (chroma, hue, *(lacking if each is None else each for each in delta_e))
    columns: list[list[Any]] = [
        *([each] * count for each in (page.path, page.number)),
        regions,
        figures.pixels.tolist(),
        figures.skipped.tolist(),
        [space.name] * count,
        [white] * count,
        *map(_listed, (*figures[2:], *scalars)),
        names or [None] * count,
        np.where(np.isnan(figures.error_bound), np.array(None), "proved").tolist(),
        [page.time] * count,
    ]
    return list(map(RegionStats, *columns))
