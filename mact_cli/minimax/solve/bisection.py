"""Finds a rational fit by bisection on its error, for a function with many peaks.

The best rational then has narrow spikes, each cancelling one peak, and the Remez exchange cannot
find where they go. But whether any fit stays within a given error is a linear programme:
|P − fQ|·weight ≤ error·Q at every point of the grid. Such errors are large, so doubles suffice.
"""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from mact_cli.minimax.arrays import Decimals, Floats
from mact_cli.minimax.polynomials import interpolate, rough_roots, value_at
from mact_cli.minimax.solve.problem import ZERO, MinimaxProblem, Ratio
from mact_cli.minimax.solve.remez import ROUGH, Attempt, assess, summits
from mact_cli.minimax.solve.simplex import maximise_last_in_doubles

_MAX_STEPS = 160
NARROWEST_GAP = 2e-8  # it stops when the error is within this share of one that is out of reach
_LEAST_ERROR = Decimal("1e-10")  # doubles cannot see less than this share of the function's size
_LEAST_MARGIN = 1e-9  # a smaller one may be the linear programme's own rounding
# Where a spike is sampled, in multiples of its width from its centre.
_ACROSS_SPIKE = np.array([-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4])


def bisect(problem: MinimaxProblem, start: Attempt, n: int, m: int) -> Attempt:
    """The best fit of degree (n, m) that can be found, and no worse than `start`."""
    if not _LEAST_ERROR * problem.target.size < Decimal(start.error) * problem.floor < np.inf:
        return start
    out_of_reach = start.lower_bound
    best = latest = start = _with_summits(problem, start, n, m)
    steps = iter(range(_MAX_STEPS))
    while True:
        on_grid, out_of_reach = _bisect_on_grid(problem, latest, out_of_reach, n, m, steps)
        was_stuck, latest = on_grid is latest, _with_summits(problem, on_grid, n, m)
        best = min(best, latest, key=lambda attempt: attempt.error)
        if was_stuck or latest.error <= on_grid.error * (1 + NARROWEST_GAP):
            return best
        if latest.error > on_grid.error * (1 + ROUGH):
            # The fit had a spike on a single point of the grid, and would mislead the next one.
            latest = start


def _bisect_on_grid(
    problem: MinimaxProblem,
    best: Attempt,
    out_of_reach: float,
    n: int,
    m: int,
    steps: Iterator[int],
) -> tuple[Attempt, float]:
    """The best fit at the grid's points, and an error that no fit seems to reach there."""
    for _ in steps:
        out_of_reach = max(out_of_reach, best.lower_bound)
        if best.error - out_of_reach <= NARROWEST_GAP * best.error:
            break
        goal = (best.error + out_of_reach) / 2
        ratio = _ratio_within(problem, goal, best.ratio, n, m)
        if not ratio and len(best.ratio.denominator) > 1:
            # A spike that the better fit does not share can shrink its margin to nothing.
            ratio = _ratio_within(problem, goal, ZERO, n, m)
        points_before = len(problem.x)
        if ratio:
            _sample_spikes(problem, ratio)
        attempt = assess(problem, ratio, n, m, exactly=False) if ratio else None
        if len(problem.x) > points_before:  # the new points may show an error that was hidden
            best = assess(problem, best.ratio, n, m, exactly=False) or best
        if attempt and attempt.error < best.error:
            best = attempt
        elif len(problem.x) == points_before:
            out_of_reach = goal
    return best, out_of_reach


def _with_summits(problem: MinimaxProblem, attempt: Attempt, n: int, m: int) -> Attempt:
    """The fit, judged again once the grid has the very tops of its error's peaks."""
    errors = problem.errors(attempt.ratio)
    if errors is not None:
        problem.add(summits(problem, attempt.ratio, errors, n + m + 2)[0].tolist())
    return assess(problem, attempt.ratio, n, m, exactly=False) or attempt


def _ratio_within(
    problem: MinimaxProblem, goal: float, near: Ratio, n: int, m: int
) -> Ratio | None:
    """The ratio that stays within `goal` on the grid by the widest margin, if any does."""
    # Dividing by a nearby fit's denominator keeps the unknowns of a size, even beside a spike.
    old_denominator = value_at(near.denominator, problem.t)
    balance = old_denominator.min() / old_denominator
    per_goal = np.abs(problem.weights) / (Decimal(goal) * problem.floor)
    numerator_scale = per_goal * balance
    largest = numerator_scale.max()
    pins = [problem.sample(x) for x in problem.pins]
    t = problem.t.astype(float)
    p, p_basis = _orthonormal(t, (numerator_scale / largest).astype(float), n)
    q, q_basis = _orthonormal(t, balance.astype(float), m)
    p_basis = p_basis / largest
    residual = np.hstack([p, -q * (problem.values * per_goal).astype(float)[:, None]])
    allowed = np.hstack([p * 0, q])

    free = np.identity(n + m + 2)
    if pins:  # only those mixtures are free that pass through every pin
        misses = np.array(
            [
                [value_at(each, t) for each in p_basis]
                + [-value * value_at(each, t) for each in q_basis]
                for t, value, _ in pins
            ]
        )
        misses = (misses / np.abs(misses).max(axis=1)[:, None]).astype(float)
        free = np.linalg.svd(misses)[2][len(pins) :].T
    margin, mean = np.ones((len(t), 1)), np.append(allowed.mean(axis=0) @ free, 0)
    above, below = (residual - allowed) @ free, (-residual - allowed) @ free
    # The last two rows hold the denominator's mean at 1.
    rows = np.vstack([np.block([[above, margin], [below, margin]]), mean, -mean])
    solution = maximise_last_in_doubles(rows, np.append(np.zeros(2 * len(t)), [1, -1]))
    if solution is None or not solution[-1] > _LEAST_MARGIN:
        return None
    mix = np.array([Decimal(share) for share in free @ solution[:-1]])
    numerator, denominator = mix[: n + 1] @ p_basis, mix[n + 1 :] @ q_basis
    if pins:  # doubles met them only to sixteen digits
        gaps = [value * value_at(denominator, t) - value_at(numerator, t) for t, value, _ in pins]
        numerator[: len(pins)] += interpolate([t for t, _, _ in pins], gaps)
    return Ratio(numerator.tolist(), denominator.tolist())


def _orthonormal(t: Floats, scale: Floats, degree: int) -> tuple[Floats, Decimals]:
    """Polynomials whose values times `scale` are orthonormal columns, and their coefficients."""
    columns, basis = np.zeros((len(t), degree + 1)), np.full((degree + 1,) * 2, Decimal(0))
    column, polynomial = scale, np.array([Decimal(1), *[Decimal(0)] * degree])
    for k in range(degree + 1):
        for _ in range(2):  # once leaves too much rounding
            shares = column @ columns
            column = column - columns @ shares
            polynomial = polynomial - np.array([Decimal(share) for share in shares]) @ basis
        length = float(np.linalg.norm(column)) or 1.0
        columns[:, k], basis[k] = column / length, polynomial / Decimal(length)
        column, polynomial = columns[:, k] * t, np.roll(basis[k], 1)
    return columns, basis


def _sample_spikes(problem: MinimaxProblem, ratio: Ratio) -> None:
    """A pole near the interval makes a spike that can hide between the grid's points."""
    first, last = map(float, map(problem.variable, problem.interval))
    roots = rough_roots(ratio.denominator)
    real = np.sort(roots[roots.imag == 0].real)
    wanted = ((real[1:] + real[:-1]) / 2).tolist()  # between two, the denominator is negative
    t = problem.t.astype(float)
    for root in roots:
        center = min(max(root.real, first), last)
        width = abs(root - center)
        if width and np.count_nonzero(np.abs(t - center) <= width) < 4:
            wanted += (center + width * _ACROSS_SPIKE).tolist()
    problem.add(problem.position(each) for each in wanted if first <= each <= last)
