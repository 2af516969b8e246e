"""A function given by points, with straight lines between them."""

from functools import cached_property

import numpy as np

from mact_cli.graph.intervals import LIBRARY, Interval, RangeMaximum
from mact_cli.graph.nodes import Value


class Polyline:
    """Flat before the first point. Past the last, the last segment goes on."""

    def __init__(self, x: Value, y: Value) -> None:
        self.x, self.y = x, y
        self.slopes = np.diff(y) / np.diff(x)

    def __call__(self, x: Value) -> Value:
        beyond = self.y[-1] + (x - self.x[-1]) * self.slopes[-1]
        return np.where(x > self.x[-1], beyond, np.interp(x, self.x, self.y))

    @cached_property
    def _extremes(self) -> list[RangeMaximum]:
        return [RangeMaximum(values) for values in (-self.y, self.y, -self.slopes, self.slopes)]

    def _segments(self, x: Interval) -> tuple[Value, Value]:
        first, last = (np.searchsorted(self.x[1:-1], end, "right") for end in (x.low, x.high))
        return np.where(np.isnan(x.low), 0, first), last

    def span(self, x: Interval) -> Interval:
        first, last = self._segments(x)
        a, b = self(x.low), self(x.high)
        inner = np.minimum(first + 1, last), last
        low, high = -self._extremes[0](*inner), self._extremes[1](*inner)
        low, high = np.where(first < last, low, a), np.where(first < last, high, a)
        found = Interval(np.minimum(np.minimum(a, b), low), np.maximum(np.maximum(a, b), high))
        return found.widened(LIBRARY * np.maximum(found.size, np.abs(self.y[first])))

    def slope(self, x: Interval) -> Interval:
        stretch = self._segments(x)
        low, high = -self._extremes[2](*stretch), self._extremes[3](*stretch)
        found = Interval(np.where(x.low >= self.x[0], low, np.minimum(low, 0)), high)
        return found.widened(LIBRARY * found.size)

    def largest_change(self, step: Value) -> Value:
        """The most that the value can move when x moves by `step`, if it never falls."""
        most = np.nanmax(np.where(np.isfinite(step), step, 0.0)) + LIBRARY * self.x[-1]
        change = max((self(self.x + most) - self.y).max(), (self.y - self(self.x - most)).max())
        known = np.isfinite(step) & (self.slopes.min() >= 0)
        return np.where(known, change + LIBRARY * np.abs(self.y).max(), np.inf)
