"""Finds the peaks of a sampled curve."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.minimax.arrays import Floats

_GOLDEN = (3 - math.sqrt(5)) / 2


def chebyshev_points(low: float, high: float, count: int) -> Floats:
    shares = np.array([math.sin(math.pi / 2 * k / (count - 1)) ** 2 for k in range(count)])
    points: Floats = np.clip(low + (high - low) * shares, low, high)
    points[-1] = high
    return points


def subdivide(points: Floats, parts: int) -> Floats:
    """The points, and others that cut each gap between them into equal parts."""
    inner = points[:-1, None] + np.diff(points)[:, None] * (np.arange(parts) / parts)
    return np.unique(np.append(inner, points[-1]))


def local_maxima(heights: Floats) -> NDArray[np.intp]:
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    return np.flatnonzero((heights > padded[:-2]) & (heights >= padded[2:]))


def climb(height: Callable[[float], Any], points: Floats, index: int, tolerance: float) -> float:
    """Move points[index], which is higher than its neighbours, to the summit between them.

    It stops when both neighbours are within a relative `tolerance`, or are adjacent doubles.
    """
    if index in (0, len(points) - 1):
        return float(points[index])
    left, top, right = map(float, points[index - 1 : index + 2])
    at_left, at_top, at_right = height(left), height(top), height(right)
    for turn in range(400):
        drop_left, drop_right = float(at_top - at_left), float(at_top - at_right)
        if max(drop_left, drop_right) < tolerance * abs(float(at_top)):
            break
        far = left if top - left > right - top else right
        x = top + _GOLDEN * (far - top)
        if tolerance and turn % 4 != 3:  # a golden section now and then copes with corners
            x = _parabolic_step(left, top, right, drop_left, drop_right) or x
        if x == top:
            x = math.nextafter(top, far)
        if not left < x < right:
            break
        at_x = height(x)
        if at_x > at_top:
            x, at_x, top, at_top = top, at_top, x, at_x
        if x < top:
            left, at_left = x, at_x
        else:
            right, at_right = x, at_x
    return top


def _parabolic_step(
    left: float, top: float, right: float, drop_left: float, drop_right: float
) -> float | None:
    before, after = top - left, right - top
    pull_left, pull_right = before * drop_right, after * drop_left
    if not pull_left + pull_right > 0:
        return None
    step = (after * pull_right - before * pull_left) / (2 * (pull_left + pull_right))
    least = max(before, after) / 50  # a shorter step would never move the far neighbour
    x = top + (step if abs(step) > least else math.copysign(least, after - before))
    return x if left < x < right else None


def alternating(errors: Floats, count: int | None = None) -> list[int]:
    """The highest point of each run of one sign, thinned to the `count` best that alternate."""
    nonzero = np.flatnonzero(errors)
    if not len(nonzero):
        return []
    runs = np.split(nonzero, np.flatnonzero(np.diff(errors[nonzero] > 0)) + 1)
    sizes = np.abs(errors)
    peaks = [int(run[sizes[run].argmax()]) for run in runs]
    while count is not None and len(peaks) > count:
        _drop_lowest(peaks, sizes[peaks].tolist(), only_one=len(peaks) == count + 1)
    return peaks


def _drop_lowest(peaks: list[int], heights: Sequence[float], only_one: bool) -> None:
    lowest = heights.index(min(heights))
    if only_one or lowest in (0, len(peaks) - 1):
        del peaks[0 if heights[0] < heights[-1] else -1]
    elif heights[lowest - 1] < heights[lowest + 1]:  # drop two, so that the rest still alternate
        del peaks[lowest - 1 : lowest + 1]
    else:
        del peaks[lowest : lowest + 2]
