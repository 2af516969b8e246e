"""The Remez exchange, and the alternation test that proves a fit to be the best."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.peaks import alternating, climb, local_maxima, subdivide
from mact_cli.minimax.solve.problem import ZERO, MinimaxProblem, Ratio
from mact_cli.minimax.solve.remez_step import level

# How near a fit's error is to its lower bound: for searching, for reporting, and at the finish.
ROUGH, CONVERGED, TIGHT = 1e-3, 1e-4, 1e-9
_MAX_STEPS = 60
_PATIENCE = 8
_POINTS_BETWEEN_PEAKS = 5


@dataclass(frozen=True)
class Attempt:
    """A fit without a pole. Its figures are in units of the problem's noise floor."""

    ratio: Ratio
    error: float
    lower_bound: float
    peaks: list[float]

    def is_within(self, tolerance: float) -> bool:
        return self.error - self.lower_bound <= max(1, tolerance * self.error)


def peaks_needed(problem: MinimaxProblem, ratio: Ratio, n: int, m: int) -> int:
    """How many alternating peaks no other fit of degree (n, m) can all undercut."""
    if not any(ratio.numerator):
        return max(n, -1) + 2 - len(problem.pins)
    defect = min(n + 1 - len(ratio.numerator), m + 1 - len(ratio.denominator))
    return n + m + 2 - defect - len(problem.pins)


def assess(problem: MinimaxProblem, ratio: Ratio, n: int, m: int, exactly: bool) -> Attempt | None:
    """Judge a ratio as a fit of degree (n, m), on the grid or `exactly`, between its points."""
    errors = problem.errors(ratio)
    if errors is None or not np.isfinite(errors).all():
        return None
    count = max(1, peaks_needed(problem, ratio, n, m))
    points = problem.x
    if exactly and np.abs(errors).max() > 1:
        points, errors = summits(problem, ratio, errors, count)
    return _judged(ratio, points, errors, count)


def _judged(ratio: Ratio, points: Floats, errors: Floats, count: int) -> Attempt:
    chosen = alternating(errors, count)
    lower_bound = np.abs(errors[chosen]).min() if len(chosen) == count else 0
    return Attempt(ratio, float(np.abs(errors).max()), float(lower_bound), points[chosen].tolist())


def summits(
    problem: MinimaxProblem, ratio: Ratio, errors: Floats, count: int
) -> tuple[Floats, Floats]:
    """The grid and its errors, with the points on the highest peaks moved to their very tops."""

    def height(sign: float, x: float) -> float:
        return sign * problem.error_at(ratio, x)

    points, errors = problem.x.copy(), errors.copy()
    sizes = np.abs(errors)
    rivals = [i for i in local_maxima(sizes).tolist() if sizes[i] > 0.9 * sizes.max()]
    rivals = sorted(rivals, key=lambda i: -sizes[i])[: 8 * count + 50]
    for i in {*alternating(errors, count), *rivals}:
        points[i] = climb(partial(height, np.sign(errors[i])), problem.x, i, TIGHT)
        errors[i] = problem.error_at(ratio, float(points[i]))
    points, order = np.unique(points, return_index=True)
    return points, errors[order]


def exchange(
    problem: MinimaxProblem,
    reference: list[float],
    n: int,
    m: int,
    tolerance: float,
    near: Ratio = ZERO,
) -> Attempt | None:
    """Give the error one size and alternating signs on the `reference` points, move those to the
    error's peaks, and repeat. Returns the best fit that was met, or None if each had a pole.
    """
    count = n + m + 2 - len(problem.pins)
    best: Attempt | None = None
    accepted: list[float] = []
    retreats = stalls = 0
    highest = 0.0
    for _ in range(_MAX_STEPS):
        attempt = _step(problem, reference, n, m, near, exactly=tolerance < ROUGH)
        if attempt is None:
            retreats += 1
            if not accepted or retreats > 6:
                break
            reference = [(old + new) / 2 for old, new in zip(accepted, reference, strict=True)]
            continue
        if best is None or attempt.error < best.error or attempt.is_within(tolerance):
            best = attempt
        stalls = 0 if attempt.lower_bound > highest * (1 + tolerance) else stalls + 1
        highest = max(highest, attempt.lower_bound)
        if attempt.is_within(tolerance) or stalls > 5:
            break
        accepted, near = reference, attempt.ratio
        reference = attempt.peaks if len(attempt.peaks) == count else _swap(reference, attempt)
    return best


def patient_exchange(
    problem: MinimaxProblem, reference: list[float], n: int, m: int, tolerance: float
) -> Attempt | None:
    """The exchange for an error with many more peaks than the reference has points.

    Moving to the highest peaks would bunch the points, and the fit would swing wildly in the gaps.
    Here each point moves only to the nearest peak, and just one may jump far. The error on the
    reference then rises at every step, as it should, but it may take hundreds of steps.
    """
    best: Attempt | None = None
    near, highest, stalls = ZERO, 0.0, 0
    for _ in range(_PATIENCE * _MAX_STEPS):
        ratio = _levelled(problem, reference, n, m, near)
        errors = None if ratio is None else problem.errors(ratio)
        if ratio is None or errors is None or not np.isfinite(errors).all() or not errors.any():
            break
        points = problem.x
        held = np.searchsorted(points, reference)
        height = float(np.abs(errors[held]).min())
        if tolerance < ROUGH:
            points, errors = summits(problem, ratio, errors, len(reference))
            held = np.searchsorted(points, reference).clip(max=len(points) - 1)
        attempt = _judged(ratio, points, errors, len(reference))
        if best is None or attempt.error < best.error:
            best = attempt
        stalls = 0 if height > highest else stalls + 1
        highest = max(highest, height)
        if attempt.is_within(tolerance) or stalls > 5:
            break
        moved = _own_peaks_and_highest(errors, held.tolist())
        reference = points[moved].tolist() if moved else _swap(reference, attempt)
        near = ratio
    return best


def _own_peaks_and_highest(errors: Floats, held: list[int]) -> list[int] | None:
    """The next reference, as indices. None if the error does not alternate on this one."""
    signs = np.sign(errors[held])
    if not signs.all() or (signs[1:] == signs[:-1]).any():
        return None
    moved: list[int] = []
    for sign, end in zip(signs, [*held[1:], len(errors)], strict=True):
        start = max(moved[-1], held[len(moved) - 1]) + 1 if moved else 0
        moved.append(start + int((sign * errors[start:end]).argmax()))
    top = int(np.abs(errors).argmax())
    if top in moved:
        return moved
    place = int(np.searchsorted(moved, top))
    for neighbour in (place - 1, place):
        if 0 <= neighbour < len(moved) and signs[neighbour] == np.sign(errors[top]):
            moved[neighbour] = top
            return moved
    return [*moved[1:], top] if place else [top, *moved[:-1]]


def _step(
    problem: MinimaxProblem, reference: list[float], n: int, m: int, near: Ratio, exactly: bool
) -> Attempt | None:
    ratio = _levelled(problem, reference, n, m, near)
    return assess(problem, ratio, n, m, exactly) if ratio else None


def _levelled(
    problem: MinimaxProblem, reference: list[float], n: int, m: int, near: Ratio
) -> Ratio | None:
    count = n + m + 2 - len(problem.pins)
    if len(set(reference)) != count or not all(problem.sample(x)[2] for x in reference):
        return None
    ratio = level(problem, reference, n, m, near)
    if ratio:
        cover(problem, reference)
    return ratio


def cover(problem: MinimaxProblem, reference: list[float]) -> None:
    """Make sure that the grid shows the error's shape between these points."""
    fence = np.unique([*reference, *problem.interval])
    sparse = np.flatnonzero(np.diff(np.searchsorted(problem.x, fence)) < _POINTS_BETWEEN_PEAKS)
    extra = [x for i in sparse for x in subdivide(fence[i : i + 2], 2 * _POINTS_BETWEEN_PEAKS)]
    problem.add([*reference, *extra])


def _swap(reference: list[float], attempt: Attempt) -> list[float]:
    """For a fit with too few peaks to be the next reference: each replaces its nearest point."""
    kept = list(reference)
    fresh = [x for x in attempt.peaks if x not in reference]
    for x in fresh:
        kept.remove(min(kept, key=lambda old: abs(old - x)))
    return sorted(kept + fresh)
