"""Measures speed and error for `mact bench`, image by image.

A race is one job, such as 8-bit RGB to Lab. Its contenders are mact's methods and the peers, which
are other libraries. A contender's gain is the exact method's time divided by its own.
"""

import statistics
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mact_cli.api import convert
from mact_cli.bench.dataset import DTYPES
from mact_cli.bench.entrants import (
    conversion_entrants,
    difference_entrants,
    profile_entrants,
)
from mact_cli.bench.timing import best_times
from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import DeviceSpace
from mact_cli.engine.conversion import EXACT, Method
from mact_cli.request import Request

Row = dict[str, Any]


@dataclass(frozen=True)
class Race:
    """A conversion from RGB to `space`, unless `metric` or `ends` is given."""

    space: str
    methods: tuple[Method, ...]
    depth: str | None = None  # of the RGB side; None: each image's own
    metric: str | None = None  # for a race of colour differences
    ends: tuple[DeviceSpace, DeviceSpace] | None = None  # for a race from profile to profile


@dataclass
class _Score:
    """One contender's results in one race, over all images."""

    label: Row
    pixels: int = 0
    seconds: float = 0.0
    errors: list[float] = field(default_factory=list)
    gains: list[float] = field(default_factory=list)


class Benchmark:
    def __init__(self, request: Request) -> None:
        self.request = request
        self._scores: dict[Race, list[_Score]] = {}

    def run(self, race: Race, image: Colors) -> None:
        """`image` is (h, w, 3). The exact method runs first, since gains are measured from it."""
        methods = list(dict.fromkeys((EXACT, *race.methods)))
        image = _at_depth(image, race.depth)
        if race.metric:
            entrants = difference_entrants(race.metric, methods, image, self.request)
        elif race.ends:
            entrants = profile_entrants(race.ends, methods, image, self.request)
        else:
            entrants = conversion_entrants(race.space, methods, image, self.request)
        times = best_times([each.run for each in entrants.contenders], self.request.repeat)
        scores = self._scores.setdefault(race, [_Score(label) for label in entrants.labels])
        for score, contender, seconds in zip(scores, entrants.contenders, times, strict=True):
            score.pixels += entrants.pixels
            score.seconds += seconds
            score.gains.append(times[0] / seconds)
            if contender.to_true_units:
                score.errors.append(entrants.worst_error(contender))

    def rows(self) -> list[Row]:
        return [
            {
                **score.label,
                "depth": race.depth,
                **{name: True for name in ("look", "keep_black") if getattr(self.request, name)},
                "threads": self.request.threads,
                "megapixels_per_second": score.pixels / score.seconds / 1e6,
                "max_error": max(score.errors, default=None),
                "gain": _summary(score.gains),
            }
            for race, scores in self._scores.items()
            for score in scores
        ]


def _summary(gains: list[float]) -> dict[str, float]:
    return {
        "min": min(gains),
        "max": max(gains),
        "mean": statistics.fmean(gains),
        "stdev": statistics.stdev(gains) if len(gains) > 1 else 0.0,
        "median": statistics.median(gains),
    }


def _at_depth(image: Colors, depth: str | None) -> Colors:
    if depth is None or image.dtype == DTYPES[depth]:
        return image
    found: Colors = convert(image, "rgb", rgb="srgb", out=np.empty(image.shape, DTYPES[depth]))
    return found
