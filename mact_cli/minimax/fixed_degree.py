"""Solves at one degree, rounds the result and measures it."""

import math
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.peaks import alternating, chebyshev_points, subdivide
from mact_cli.minimax.result import Fit, PiecewiseFit
from mact_cli.minimax.rounding.coefficients import round_fit
from mact_cli.minimax.rounding.evaluated_error import evaluated_error
from mact_cli.minimax.rounding.machine_fit import MachineFit
from mact_cli.minimax.rounding.max_error import ErrorCurve, error_curve
from mact_cli.minimax.solve.problem import MinimaxProblem
from mact_cli.minimax.solve.remez import CONVERGED, Attempt
from mact_cli.minimax.solve.solver import Solver

# A lower degree is not tried where it could gain less than this share.
_SAME_ERROR = 1e-7
AnyFit = TypeVar("AnyFit", bound=Fit | PiecewiseFit, covariant=True)


@dataclass(frozen=True)
class MeasuredFit(Generic[AnyFit]):
    """A fit, with what it takes to draw its error."""

    fit: AnyFit
    curve: ErrorCurve
    peaks: ErrorCurve


class _RoundedFit(NamedTuple):
    machine_fit: MachineFit
    curve: ErrorCurve
    peaks: Floats
    lower_bound: float
    converged: bool


def fit_at_degree(
    solver: Solver, degree: tuple[int, int], or_lower: bool = True
) -> MeasuredFit[Fit]:
    """With `or_lower`, a better fit of a lower degree takes its place, padded with zeros."""
    target, request = solver.problem.target, solver.problem.target.request
    reduced = solver.problem.reduced_degree(*degree)
    own = _solve_and_round(solver, *reduced)
    best = _best_up_to(solver, reduced, own) if or_lower else own
    machine_fit, curve = best.machine_fit, best.curve
    fit = Fit(
        function=request.function,
        interval=request.interval,
        degree=degree,
        weight=request.weight,
        type=request.type,
        center=machine_fit.center,
        scale=machine_fit.scale,
        numerator=_padded(machine_fit.numerator, degree[0]),
        denominator=_padded(machine_fit.denominator, degree[1]),
        max_error=curve.max_error,
        lower_bound=min(own.lower_bound, curve.max_error),
        converged=own.converged or curve.max_error <= own.lower_bound * (1 + CONVERGED),
        evaluated_error=evaluated_error(target, machine_fit, curve),
    )
    if not math.isfinite(fit.max_error + fit.evaluated_error):
        if best is not own:
            return fit_at_degree(solver, degree, or_lower=False)
        raise MactError(f"the fit overflows {request.type}; rescale the function or the weight")
    heights = np.interp(best.peaks, curve.x, curve.errors)
    return MeasuredFit(fit, curve, ErrorCurve(best.peaks, heights))


def _best_up_to(solver: Solver, degree: tuple[int, int], own: _RoundedFit) -> _RoundedFit:
    """Rounding, or a solver that has not converged, can leave a fit worse than a simpler one.

    A degree's lower bound holds for every degree below it, so usually few are tried.
    """
    problem, target = solver.problem, solver.problem.target
    least_n = max(0, len(problem.pins) - 1)
    lower = product(range(degree[0], least_n - 1, -1), range(degree[1], -1, -1))
    best, floors = own, {degree: own.lower_bound}
    for n, m in sorted(lower, key=sum, reverse=True)[1:]:
        goal = best.curve.max_error * (1 - _SAME_ERROR)
        floors[n, m] = max(floors.get((n + 1, m), 0.0), floors.get((n, m + 1), 0.0))
        if floors[n, m] >= goal or n + m + 1 < len(problem.pins):
            continue
        # Only a new solver gives exactly what this degree gives when it is asked for.
        rival = Solver(MinimaxProblem(target))
        floors[n, m] = float(Decimal(rival.rough(n, m).lower_bound) * problem.floor)
        if floors[n, m] < goal:
            with suppress(MactError):  # its coefficients may not fit in the type
                found = _solve_and_round(rival, n, m)
                floors[n, m] = max(floors[n, m], found.lower_bound)
                best = min(best, found, key=lambda fit: fit.curve.max_error)
    return best


def _solve_and_round(solver: Solver, n: int, m: int) -> _RoundedFit:
    problem = solver.problem
    for _ in range(3):
        attempt = solver.best(n, m)
        peaks = _mirrored(problem, attempt.peaks)
        machine_fit, rounded = _rounded(solver, attempt, n, m)
        curve = error_curve(problem.target, machine_fit, peaks)
        if not _missed_a_peak(problem, attempt, curve):
            break
        problem.add(np.abs(curve.x) if problem.parity else curve.x)
        solver.forget()
    converged = rounded is attempt and attempt.is_within(CONVERGED)
    converged = converged and _holds_at_cusps(problem, attempt)
    if attempt.error <= 1:  # an exact fit has no peaks
        return _RoundedFit(machine_fit, curve, peaks[:0], 0.0, converged)
    lower_bound = float(Decimal(attempt.lower_bound) * problem.floor)
    return _RoundedFit(machine_fit, curve, peaks, lower_bound, converged)


def _rounded(solver: Solver, attempt: Attempt, n: int, m: int) -> tuple[MachineFit, Attempt]:
    """Round the fit, or one of lower degree if the type cannot hold it without a pole."""
    problem = solver.problem
    while True:
        error = Decimal(attempt.error) * problem.floor
        machine_fit = round_fit(problem, attempt.ratio, error, _judging_points(problem, attempt))
        if machine_fit:
            return machine_fit, attempt
        n, m = (n, m - 1) if m else (n - 1, m)
        if n < max(0, len(problem.pins) - 1):
            type = problem.target.request.type
            raise MactError(f"the coefficients do not fit in {type}; rescale the function or x")
        attempt = solver.best(n, m)


def _judging_points(problem: MinimaxProblem, attempt: Attempt) -> Floats:
    target = problem.target
    size = len(attempt.ratio.numerator) + len(attempt.ratio.denominator)
    peaks = np.unique([*_mirrored(problem, attempt.peaks), *target.grid[[0, -1]]])
    spread = chebyshev_points(*target.interval, 2 * size + 4)
    points = np.unique([*subdivide(peaks, 4), *spread, *target.request.pins])
    return target.measurable(points)


def _mirrored(problem: MinimaxProblem, peaks: list[float]) -> Floats:
    """A symmetric problem is solved for x ≥ 0 alone. This adds the peaks on the other side."""
    points = np.unique([*peaks, *(-x for x in peaks if problem.parity)]) + 0.0
    return problem.target.measurable(points)


def _missed_a_peak(problem: MinimaxProblem, attempt: Attempt, curve: ErrorCurve) -> bool:
    """Whether the finer measurement found a peak that the solver's grid had missed."""
    summits = curve.x[alternating(curve.errors, 60)]
    return any(
        abs(problem.error_at(attempt.ratio, x)) > max(1, attempt.error * (1 + CONVERGED))
        for x in (np.abs(summits) if problem.parity else summits).tolist()
    )


def _holds_at_cusps(problem: MinimaxProblem, attempt: Attempt) -> bool:
    """The solver sees only doubles, so a rational may take a step between two of them unseen."""
    ideal = problem.expand(attempt.ratio)
    errors = problem.target.cusp_errors(lambda x, distance: ideal(Decimal(x) + distance))
    allowed = Decimal(max(1, attempt.error * (1 + CONVERGED))) * problem.floor
    return all(abs(error) <= allowed for error in errors.values())


def _padded(coefficients: tuple[float, ...], degree: int) -> tuple[float, ...]:
    return (*coefficients, *[0.0] * degree)[: degree + 1]
