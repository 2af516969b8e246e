"""What every comparison does with a region's errors: count them, find the worst, map them."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.compare.statistics import Statistics
from mact_cli.engine.differences import PROVED_METRICS
from mact_cli.images import Region
from mact_cli.sources.pages import SourcePage

MAP_SIDE = 1024  # the most cells along a side


class ErrorMap:
    """A heat map's data. Each cell keeps its largest error, so that one bad pixel still shows."""

    def __init__(self, height: int, width: int) -> None:
        self.height, self.width = height, width
        self.cell = -(-max(height, width) // MAP_SIDE)
        self.values = np.zeros((-(-height // self.cell), -(-width // self.cell)), np.float32)
        self._lock = threading.Lock()

    @classmethod
    def covering(cls, pages: Sequence[SourcePage]) -> "ErrorMap":
        return cls(max(page.info.height for page in pages), max(page.info.width for page in pages))

    def add(self, region: Region, errors: Colors) -> None:
        errors = errors.reshape(region.height, region.width)
        for axis, start in enumerate(region[:2]):
            edges = np.arange(-(start % self.cell), errors.shape[axis], self.cell).clip(0)
            errors = np.maximum.reduceat(errors, edges, axis)
        top, left = region.top // self.cell, region.left // self.cell
        with self._lock:
            cells = self.values[top : top + errors.shape[0], left : left + errors.shape[1]]
            np.maximum(cells, errors, out=cells)


def place_of(pages: Sequence[SourcePage]) -> dict[str, Any]:
    """The keys that tell which page a row is about. The first video's frame gives its time."""
    times = [{"time": page.time} for page in pages if page.time is not None]
    return {"page": pages[0].number} | (times[0] if times else {})


def difference_bound(metric: str, bounds: Sequence[float | None], largest: float) -> float | None:
    """Of a difference of up to `largest`, between colours that were converted within `bounds`."""
    first, second = bounds
    if not (first and second and metric in PROVED_METRICS):
        return None
    from mact_cli.engine.bounds.difference_proof import distance_bound

    return float(distance_bound(metric, (first, second), largest))


def summarise(
    errors: Colors,
    colors: dict[str, Colors],
    place: tuple[int, Region],
    error_map: ErrorMap | None = None,
    skipped: Colors | None = None,
    missing: Colors | None = None,
) -> Statistics:
    """The statistics of a region's errors, which are also added to `error_map`.

    `colors` has the "reference" and the "other" pixels, and any more whose value at the worst
    pixel should be reported. `place` is the page's number and the region. `skipped` and `missing`
    flag pixels that do not count. A pixel that is NaN on both sides does not count either.
    """
    page, region = place
    if missing is not None:
        skipped = missing if skipped is None else skipped | missing
    counted = None if skipped is None else ~skipped
    nan_in_one = None
    if not np.isfinite(errors.max()):
        first, second = (np.isfinite(colors[k]).all(axis=1) for k in ("reference", "other"))
        shown = True if counted is None else counted
        nan_in_one = ~np.isfinite(errors) & (first | second) & shown
        counted = np.isfinite(errors) & shown
    statistics = Statistics.of(errors if counted is None else errors[counted])
    if counted is not None:
        errors = np.where(counted, errors, -1)
    if statistics.pixels:
        at = int(errors.argmax())
        row, column = divmod(at, region.width)
        worst: dict[str, Any] = {
            "page": page,
            "row": region.top + row,
            "column": region.left + column,
        }
        statistics.worst = worst | {name: each[at].tolist() for name, each in colors.items()}
    if missing is not None:
        statistics.missing_pixels = int(np.count_nonzero(missing))
    if nan_in_one is not None:
        statistics.nan_pixels = int(nan_in_one.sum())
        errors = np.where(nan_in_one, np.inf, errors)
    if error_map:
        error_map.add(region, errors)
    return statistics
