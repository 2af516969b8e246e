"""Arrays of intervals. Every result is rounded outward, so it holds the true one.

An end that is NaN means that nothing is known. Tests on ends are written so that NaN passes for
"it may be".
"""

from collections.abc import Callable, Sequence

import numpy as np

from mact_cli.graph.nodes import Value

ARITHMETIC = 2.0**-52  # moves an end by at least one float
LIBRARY = 2.0**-49  # covers the 4 units in the last place that NumPy allows its functions


class Interval:
    __slots__ = ("_size", "high", "low")
    __array_ufunc__ = None

    def __init__(self, low: Value, high: Value = None) -> None:
        self.low, self.high = low, low if high is None else high
        self._size: Value = None

    @property
    def size(self) -> Value:
        """The largest absolute value."""
        if self._size is None:
            self._size = np.maximum(-self.low, self.high)
        return self._size

    @property
    def least_size(self) -> Value:
        """The least absolute value."""
        return np.maximum(np.maximum(self.low, -self.high), 0.0)

    @property
    def width(self) -> Value:
        return (self.high - self.low) * (1 + ARITHMETIC)

    def widened(self, margin: Value) -> "Interval":
        return outward(self.low - margin, self.high + margin)

    def hull(self, other: "Interval") -> "Interval":
        return Interval(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    def cut_to(self, other: "Interval") -> "Interval":
        """The common part; where there is none, the nearest end of `other`."""
        low = np.fmin(np.fmax(self.low, other.low), other.high)
        return Interval(low, np.fmax(np.fmin(self.high, other.high), low))

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __abs__(self) -> "Interval":
        return Interval(self.least_size, self.size)

    def __add__(self, other: "Interval") -> "Interval":
        return outward(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Interval") -> "Interval":
        return outward(self.low - other.high, self.high - other.low)

    def __mul__(self, other: "Interval") -> "Interval":
        if other is self:
            return outward(self.least_size**2, self.size**2)
        if self.low is self.high and other.low is not other.high:
            return other * self
        a, b = self.low * other.low, self.high * other.low
        low, high = np.minimum(a, b), np.maximum(a, b)
        if other.low is not other.high:
            a, b = self.low * other.high, self.high * other.high
            low, high = np.minimum(low, np.minimum(a, b)), np.maximum(high, np.maximum(a, b))
        return outward(low, high)

    def reciprocal(self, least: Value = 0.0) -> "Interval":
        """Encloses 1 / x. As in `quotient`, that is 0 where x's size is at most `least`."""
        clear = self.least_size > least
        limit = 1 / least if least else np.inf
        low = np.where(clear, np.divide(1.0, self.high), np.where(self.low >= 0, 0.0, -limit))
        return outward(low, np.where(clear, np.divide(1.0, self.low), limit))

    def rising(self, function: Callable[[Value], Value]) -> "Interval":
        """Encloses a function that never falls."""
        return outward(function(self.low), function(self.high), LIBRARY)

    def positive_part(self) -> "Interval":
        return Interval(np.maximum(self.low, 0.0), np.maximum(self.high, 0.0))

    def power(self, exponent: float) -> "Interval":
        ends = self.positive_part()
        low, high = np.power(ends.low, exponent), np.power(ends.high, exponent)
        return outward(low, high, LIBRARY) if exponent >= 0 else outward(high, low, LIBRARY)

    def wave(self, function: Callable[[Value], Value], crest: float) -> "Interval":
        """Encloses a sine or cosine, whose first crest is at that share of a turn."""
        first, last = (end / (2 * np.pi) - crest for end in (self.low, self.high))
        slack = 1e-14 * (1 + self.size)

        def misses(phase: float) -> Value:
            return np.ceil(first - phase - slack) > last - phase + slack

        a, b = function(self.low), function(self.high)
        low, high = np.where(misses(0.5), np.minimum(a, b), -1.0), np.maximum(a, b)
        return outward(low, np.where(misses(0.0), high, 1.0), LIBRARY)


def outward(low: Value, high: Value, share: float = ARITHMETIC) -> Interval:
    return Interval(low - abs(low) * share, high + abs(high) * share)


def chosen(may_be: Value, may_not_be: Value, first: Interval, second: Interval) -> Interval:
    """`first` where a condition surely holds, `second` where it surely fails, else both."""
    return Interval(
        np.minimum(np.where(may_be, first.low, np.inf), np.where(may_not_be, second.low, np.inf)),
        np.maximum(
            np.where(may_be, first.high, -np.inf), np.where(may_not_be, second.high, -np.inf)
        ),
    )


def weighted_sum(spans: Sequence[Interval], weights: Sequence[float]) -> Interval:
    """A row of a matrix, times three values."""
    a, b, c = (span * Interval(weight) for span, weight in zip(spans, weights, strict=True))
    return a + b + c


def angle_of(y: Interval, x: Interval) -> Interval:
    """atan2. Away from its cut along the negative x axis, the extremes are at the corners."""
    corners = np.broadcast_arrays(
        *(np.arctan2(b + 0.0, a + 0.0) for b in (y.low, y.high) for a in (x.low, x.high))
    )
    clear = (x.low >= 0) | (y.low >= 0) | (y.high < 0)
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    return outward(np.where(clear, low, -np.pi), np.where(clear, high, np.pi), LIBRARY)


class RangeMaximum:
    """The largest of any stretch of an array, in constant time."""

    def __init__(self, values: Value) -> None:
        rows, step = [np.asarray(values, np.float64)], 1
        while 2 * step <= len(values):
            rows.append(np.maximum(rows[-1], np.roll(rows[-1], -step)))
            step *= 2
        self.rows = np.array(rows)

    def __call__(self, first: Value, last: Value) -> Value:
        """Both indices are included."""
        level = np.frexp(last - first + 1)[1] - 1
        return np.maximum(self.rows[level, first], self.rows[level, last + 1 - (1 << level)])
