"""Solves at one degree, rounds the result and measures it."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.peaks import Floats, alternating, chebyshev_points, subdivide
from mact_cli.minimax.result import Fit
from mact_cli.minimax.rounding.coefficients import round_fit
from mact_cli.minimax.rounding.evaluated_error import evaluated_error
from mact_cli.minimax.rounding.machine_fit import MachineFit
from mact_cli.minimax.rounding.max_error import ErrorCurve, error_curve
from mact_cli.minimax.solve.problem import MinimaxProblem
from mact_cli.minimax.solve.remez import Attempt
from mact_cli.minimax.solve.solver import Solver

_CONVERGED = 1e-4


@dataclass(frozen=True)
class MeasuredFit:
    """A fit, with what it takes to draw its error."""

    fit: Fit
    curve: ErrorCurve
    peaks: ErrorCurve


def finish(solver: Solver, degree: tuple[int, int]) -> MeasuredFit:
    measured = _solve_and_measure(solver, degree)
    if measured.fit.converged or not degree[1]:
        return measured
    # An unconverged rational can hide a spike, and then the polynomial may be the better fit.
    polynomial = _solve_and_measure(solver, (degree[0], 0))
    if polynomial.fit.max_error >= measured.fit.max_error:
        return measured
    lower_bound = min(measured.fit.lower_bound, polynomial.fit.max_error)
    fit = replace(
        polynomial.fit,
        degree=degree,
        denominator=_padded(polynomial.fit.denominator, degree[1]),
        lower_bound=lower_bound,
        converged=polynomial.fit.max_error <= lower_bound * (1 + _CONVERGED),
    )
    return replace(polynomial, fit=fit)


def _solve_and_measure(solver: Solver, degree: tuple[int, int]) -> MeasuredFit:
    problem = solver.problem
    target, request = problem.target, problem.target.request
    n, m = problem.reduced_degree(*degree)
    for _ in range(3):
        attempt = solver.best(n, m)
        peaks = _unfolded(problem, attempt.peaks)
        machine_fit, rounded = _rounded(solver, attempt, n, m)
        curve = error_curve(target, machine_fit, peaks)
        if not _saw_more(problem, attempt, curve):
            break
        problem.add(np.abs(curve.x) if problem.parity else curve.x)
        solver.forget()
    lower_bound = float(Decimal(attempt.lower_bound) * problem.floor)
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
        lower_bound=min(lower_bound, curve.max_error) if attempt.error > 1 else 0.0,
        converged=rounded is attempt and attempt.is_within(_CONVERGED),
        evaluated_error=evaluated_error(target, machine_fit, curve),
    )
    if not math.isfinite(fit.max_error + fit.evaluated_error):
        raise MactError(f"the fit overflows {request.type}; rescale the function or the weight")
    shown = peaks if attempt.error > 1 else peaks[:0]
    return MeasuredFit(fit, curve, ErrorCurve(shown, np.interp(shown, curve.x, curve.errors)))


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
    peaks = np.unique([*_unfolded(problem, attempt.peaks), *target.grid[[0, -1]]])
    spread = chebyshev_points(*target.interval, 2 * size + 4)
    points = np.unique([*subdivide(peaks, 4), *spread, *target.request.pins])
    return target.measurable(points)


def _unfolded(problem: MinimaxProblem, peaks: list[float]) -> Floats:
    points = np.unique([*peaks, *(-x for x in peaks if problem.parity)]) + 0.0
    return problem.target.measurable(points)


def _saw_more(problem: MinimaxProblem, attempt: Attempt, curve: ErrorCurve) -> bool:
    """Whether the finer measurement found a peak that the solver's grid had missed."""
    summits = curve.x[alternating(curve.errors, 60)]
    return any(
        abs(problem.error_at(attempt.ratio, x)) > max(1, attempt.error * (1 + _CONVERGED))
        for x in (np.abs(summits) if problem.parity else summits).tolist()
    )


def _padded(coefficients: tuple[float, ...], degree: int) -> tuple[float, ...]:
    return (*coefficients, *[0.0] * degree)[: degree + 1]
