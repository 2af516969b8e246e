"""A region's figures, as users get them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import ColorSpec
from mact_cli.images import Pixels
from mact_cli.region_stats.page_scan import RegionFigures, hue_of

Figures = list[float | None]  # one for each channel
_ROWS_AT_ONCE = 1000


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


@dataclass(frozen=True, slots=True)
class MeasuredPage:
    """A page's rows. They are made as they are needed, since arrays take far less memory."""

    input: str | None
    page: int
    time: float | None
    regions: list[str]
    names: list[str] | None
    spec: ColorSpec
    figures: RegionFigures
    delta_e: Pixels  # NaN where there is none
    delta_e_after: Pixels
    lab: Pixels | None  # each region's mean in Lab, if the survey was asked to keep it
    is_blank: bool  # it has nothing to measure, and nor has its reference image

    def rows(self) -> Iterator[RegionStats]:
        for at in range(0, len(self.regions), _ROWS_AT_ONCE):
            yield from self._rows(slice(at, at + _ROWS_AT_ONCE))

    def _rows(self, part: slice) -> Iterator[RegionStats]:
        space = SPACES[self.spec.space]
        figures = RegionFigures(*(each[part] for each in self.figures))
        chroma = hue = np.full(len(figures.mean), np.nan)
        if [channel.kind for channel in space.channels] == ["amount", "opponent", "opponent"]:
            _, a, b = figures.mean.T
            chroma, hue = np.hypot(a, b), hue_of(a, b, 360)
        scalars = chroma, hue, self.delta_e[part], self.delta_e_after[part]
        columns: list[Any] = [
            repeat(self.input),
            repeat(self.page),
            self.regions[part],
            figures.pixels.tolist(),
            figures.skipped.tolist(),
            repeat(space.name),
            repeat(white_name(self.spec.white) if space.colorimetric else None),
            *map(_listed, (*figures[2:], *scalars)),
            self.names[part] if self.names else repeat(None),
            [None if lacks else "proved" for lacks in np.isnan(figures.error_bound).tolist()],
            repeat(self.time),
        ]
        return map(RegionStats, *columns)


class Rows:
    """The rows of several pages, which can be gone through more than once."""

    def __init__(self, pages: Sequence[MeasuredPage]) -> None:
        self.pages = pages

    def __len__(self) -> int:
        return sum(len(page.regions) for page in self.pages)

    def __iter__(self) -> Iterator[RegionStats]:
        return chain.from_iterable(page.rows() for page in self.pages)
