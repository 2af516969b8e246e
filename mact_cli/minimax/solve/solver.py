"""Finds the best fit of a degree, trying the quickest method first.

1. The Remez exchange from Chebyshev points, which suffices for smooth functions. If it fails for a
   polynomial, the patient exchange does the rest. A rational at a very steep cusp first tries
   points that are evenly spaced in height.
2. For a rational on a function with many peaks or a jump, bisection on the error.
3. The best fit of a lower degree, if its peaks prove it to be the best at this degree too.
4. The exchange from that fit's peaks, which already crowd around any singularity.
5. Differential correction, which hands over to the exchange as soon as that can converge.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mact_cli.minimax.peaks import alternating, chebyshev_points, local_maxima, subdivide
from mact_cli.minimax.solve.bisection import NARROWEST_GAP, bisect
from mact_cli.minimax.solve.differential_correction import correct
from mact_cli.minimax.solve.problem import ZERO, MinimaxProblem, Ratio
from mact_cli.minimax.solve.remez import (
    CONVERGED,
    ROUGH,
    TIGHT,
    Attempt,
    assess,
    cover,
    exchange,
    patient_exchange,
)

# Caps the work of differential correction. A step costs its unknowns cubed. Time is not used, so
# that a fit comes out the same on every machine.
_CORRECTION_BUDGET = 120_000
_MAX_CORRECTIONS = 25
# With more turns than this, a function has "many peaks".
_FEW_TURNS = 4


class Solver:
    """Degrees are those of the problem's P and Q. Results are kept as starts for other degrees."""

    def __init__(self, problem: MinimaxProblem) -> None:
        self.problem = problem
        self._rough: dict[tuple[int, int], Attempt] = {}
        self._budget = _CORRECTION_BUDGET

    def best(self, n: int, m: int) -> Attempt:
        """The best fit to nine digits, or failing that the best that was found."""
        problem = self.problem
        rough = self.rough(n, m)
        ratio = rough.ratio
        attempt = self._assess(ratio, n, m, exactly=True)
        own = len(ratio.numerator) - 1, len(ratio.denominator) - 1
        start = self._assess(ratio, *own, exactly=True)
        if any(ratio.numerator) and not attempt.is_within(TIGHT):
            polished = exchange(problem, start.peaks, *own, TIGHT, ratio)
            if polished and polished.error <= attempt.error:
                attempt = self._assess(polished.ratio, n, m, exactly=True)
            if not (polished and polished.is_within(CONVERGED)):
                polished = patient_exchange(problem, start.peaks, *own, TIGHT)
                if polished and polished.error <= attempt.error:
                    attempt = self._assess(polished.ratio, n, m, exactly=True)
        if not attempt.is_within(NARROWEST_GAP):
            bisected = self._assess(bisect(problem, attempt, n, m).ratio, n, m, exactly=True)
            if bisected.error < attempt.error:
                attempt = bisected
        return replace(attempt, lower_bound=max(attempt.lower_bound, rough.lower_bound))

    def rough(self, n: int, m: int) -> Attempt:
        """The best fit on the grid, to three digits."""
        if (n, m) not in self._rough:
            found: list[Attempt] = []
            for attempt in self._attempts(n, m, found):
                if attempt:
                    attempt = self._with_jumps(attempt)
                    found.append(attempt)
                    if attempt.is_within(ROUGH):
                        found = [attempt]
                        break
            # Each attempt's lower bound holds for this degree, whichever fit is kept.
            self._rough[n, m] = replace(
                min(found, key=lambda attempt: attempt.error),
                lower_bound=max(attempt.lower_bound for attempt in found),
            )
        return self._rough[n, m]

    def forget(self) -> None:
        """Drop the results, because the grid has gained points that they did not see."""
        self._rough.clear()

    def _assess(self, ratio: Ratio, n: int, m: int, exactly: bool = False) -> Attempt:
        attempt = assess(self.problem, ratio, n, m, exactly)
        return self._with_jumps(attempt or Attempt(ratio, np.inf, 0.0, []))

    def _with_jumps(self, attempt: Attempt) -> Attempt:
        """A jump gives a lower bound where the peaks do not alternate often enough to."""
        jump_error = self.problem.target.jump_error
        if not jump_error:
            return attempt
        least = float(jump_error / self.problem.floor)
        return replace(attempt, lower_bound=max(attempt.lower_bound, least))

    def _attempts(self, n: int, m: int, found: list[Attempt]) -> Iterator[Attempt | None]:
        problem = self.problem
        count = n + m + 2 - len(problem.pins)
        least_n = max(0, len(problem.pins) - 1)
        if not any(problem.sample(x)[1] for x in problem.pins):
            yield self._assess(ZERO, n, m)
        if n < 0:
            return
        if min(n, m) and problem.target.is_deep:
            yield exchange(problem, self._staircase(count, min(n, m)), n, m, ROUGH)
        if m and n >= least_n and (n - 1, m - 1) in self._rough:
            yield self._assess(self._rough[n - 1, m - 1].ratio, n, m)
            yield self._from_peaks(self._rough[n - 1, m - 1].peaks, n, m)
        direct = exchange(problem, self._chebyshev(count), n, m, ROUGH)
        if not (m and direct and direct.error <= 1):  # an exact fit may hide a common factor
            yield direct
        if not m:
            yield patient_exchange(problem, self._chebyshev(count), n, m, ROUGH)
            return

        if self._turns() > _FEW_TURNS or problem.target.jump_error:
            # Among many equal peaks, the best fit is often the simplest one, such as a constant.
            start = self._assess(self.best(least_n, 0).ratio, n, m, exactly=True)
            yield start
            yield bisect(problem, start, n, m)

        lower = [(n - 1, m - 1), (n, m - 1), (n - 1, m)]
        for degree in [degree for degree in lower if degree[0] >= least_n]:
            if sum(degree) + 1 >= len(problem.pins):
                simpler = self.rough(*degree)
                yield self._assess(simpler.ratio, n, m)
                if direct and direct.error <= 1:
                    yield direct
                yield self._from_peaks(simpler.peaks, n, m)
                if n + m > 8:  # trying the other two would mean solving every lower degree
                    break
        yield direct
        yield from self._corrections(min(found, key=lambda attempt: attempt.error), n, m)

    def _chebyshev(self, count: int) -> list[float]:
        problem = self.problem
        low, high = problem.interval
        total = count + len(problem.pins)
        if problem.parity and low == 0:
            points = chebyshev_points(-high, high, 2 * total + 1)[total + 1 :]
        else:
            # Symmetric points could all be met exactly, which would tell the exchange nothing.
            points = chebyshev_points(low, high, 4 * total - 2)[::4]
        for pin in problem.pins:
            points = np.delete(points, np.abs(points - pin).argmin())
        return self._usable(points.tolist())

    def _staircase(self, count: int, steps: int) -> list[float]:
        """A rational climbs a very steep cusp in steps of equal height, many decades apart."""
        problem = self.problem
        values = problem.values.astype(float)
        climbed = np.cumsum(np.abs(np.diff(values, prepend=values[0])))
        heights = np.linspace(0, climbed[-1], 2 * steps + 2)
        ranks = np.searchsorted(climbed, heights).clip(max=len(climbed) - 1)
        points = sorted(set(problem.x[ranks].tolist()))[-count:]
        others = chebyshev_points(*problem.interval, count - len(points) + 2)[1:-1]
        return self._usable([*points, *others.tolist()])

    def _usable(self, points: list[float]) -> list[float]:
        """Move any point that has no weight to a free point of the grid."""
        usable = {x for x in points if self.problem.sample(x)[2]}
        for x in [x for x in points if x not in usable]:
            free = np.setdiff1d(self.problem.x, list(usable))
            aim = x + (self.problem.interval[1] - self.problem.interval[0]) / 1000
            usable.update(free[np.argsort(np.abs(free - aim), kind="stable")[:1]].tolist())
        return sorted(usable)

    def _from_peaks(self, peaks: list[float], n: int, m: int) -> Attempt | None:
        if len(peaks) < 2:
            return None
        count = n + m + 2 - len(self.problem.pins)
        # Evenly by index in the grid, which is itself denser towards each singularity.
        grid = self.problem.x
        ranks = np.searchsorted(grid, peaks)
        places = np.linspace(0, len(peaks) - 1, count)
        by_rank = np.interp(np.interp(places, range(len(peaks)), ranks), range(len(grid)), grid)
        for points in (np.interp(places, range(len(peaks)), peaks), by_rank):
            attempt = exchange(self.problem, self._usable(points.tolist()), n, m, ROUGH)
            if attempt and attempt.is_within(ROUGH):
                break
        return attempt

    def _turns(self) -> int:
        """How often the function changes between rising and falling."""
        steps = np.diff(self.problem.values.astype(float))
        return int(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))))

    def _corrections(self, start: Attempt, n: int, m: int) -> Iterator[Attempt | None]:
        problem = self.problem
        count = n + m + 2 - len(problem.pins)
        ratio = start.ratio
        watched = set(self._chebyshev(2 * count))
        for _ in range(_MAX_CORRECTIONS):
            if self._budget <= 0:
                return
            self._budget -= count**3
            points = sorted(watched | self._around_peaks(ratio))
            newest = correct(problem, ratio, points, n, m)
            if newest is None:
                return
            attempt = assess(problem, newest, n, m, exactly=False)
            if attempt is None:  # a pole slipped between the points: watch that place too
                denominator = Ratio(newest.denominator, ratio.denominator)(problem.t)
                dips = local_maxima(-denominator.astype(float))
                fresh = set(problem.x[dips].tolist()) - set(points)
                if not fresh:
                    return
                watched |= fresh
                continue
            yield attempt
            watched.update(attempt.peaks)
            cover(problem, attempt.peaks)
            if len(attempt.peaks) == count:
                yield exchange(problem, attempt.peaks, n, m, ROUGH, newest)
                yield patient_exchange(problem, attempt.peaks, n, m, ROUGH)
            ratio = newest

    def _around_peaks(self, ratio: Ratio) -> set[float]:
        errors = self.problem.errors(ratio)
        grid = self.problem.x
        peaks = [] if errors is None else alternating(errors, 60)
        ranks = subdivide(np.unique([0.0, *peaks, len(grid) - 1]), 4)
        return set(grid[ranks.astype(int)].tolist())
