"""Finds the fit with the fewest operations that reaches a given error.

Horner's rule costs two operations a coefficient, and a rational one more for its division. So
fewer coefficients always win, and among equals a polynomial does.
"""

from collections.abc import Callable
from decimal import Decimal
from itertools import islice

from mact_cli.errors import MactError
from mact_cli.minimax.fixed_degree import AnyFit, MeasuredFit
from mact_cli.minimax.limits import MAX_POLYNOMIAL, MAX_RATIONAL
from mact_cli.minimax.result import Fit
from mact_cli.minimax.solve.problem import MinimaxProblem
from mact_cli.minimax.solve.solver import Solver
from mact_cli.options import opt

# When the unrounded error is this many times below the goal, a higher degree will not help.
_HOPELESS_MARGIN = 1000
_MOST_TRIED = 12


def cheapest(
    solvers: list[Solver], goal: float, measure: Callable[[tuple[int, int]], MeasuredFit[AnyFit]]
) -> MeasuredFit[AnyFit]:
    """There is a solver for each piece, and all get one degree. `measure` makes that fit."""
    problems = [solver.problem for solver in solvers]
    table = _degrees_by_size(problems)
    if not table:
        raise MactError("there are more pins than any fit can meet; drop some")
    hardest_first = list(solvers)

    def full(degree: tuple[int, int]) -> tuple[int, int]:
        return problems[0].full_degree(*degree) if len(problems) == 1 else degree

    def rough(solver: Solver, degree: tuple[int, int]) -> Decimal:
        error = solver.rough(*solver.problem.reduced_degree(*full(degree))).error
        return Decimal(error) * solver.problem.floor if error > 1 else Decimal(0)

    def ideal(degree: tuple[int, int]) -> Decimal:
        return max(rough(solver, degree) for solver in solvers)

    def reaches(degree: tuple[int, int]) -> bool:
        for place, solver in enumerate(hardest_first):
            if not rough(solver, degree) <= Decimal(goal * 1.002):
                hardest_first.insert(0, hardest_first.pop(place))
                return False
        return True

    def likeliest(degrees: list[tuple[int, int]]) -> list[tuple[int, int]]:
        balanced = min(degrees, key=lambda degree: abs(degree[0] - degree[1] - 0.4))
        return [degree for degree in degrees if degree[1] == 0 or degree == balanced]

    # Go up in size, trying only polynomials and rationals with n near m. Then go back down as
    # long as some other rational of the size below reaches the goal.
    size = next((k for k, row in enumerate(table) if any(map(reaches, likeliest(row)))), None)
    if size is None:
        best = min(likeliest(table[-1]), key=ideal)
        raise _out_of_reach(goal, [measure(full(best))])
    while size and any(map(reaches, table[size - 1])):
        size -= 1

    tried: list[MeasuredFit[AnyFit]] = []
    for row in table[size:]:
        for group in ([d for d in row if d[1] == 0], [d for d in row if d[1]]):
            for degree in sorted(filter(reaches, group), key=ideal)[:3]:
                tried.append(measure(full(degree)))
                if _error(tried[-1]) <= goal:
                    return tried[-1]
        spent = all(measured.fit.lower_bound * _HOPELESS_MARGIN < goal for measured in tried[-2:])
        far_off = tried and all(_error(measured) > 4 * goal for measured in tried)
        if tried and (spent or far_off or len(tried) >= _MOST_TRIED):
            break
    # A polynomial rounds less than a rational, so it may succeed where they failed.
    polynomials = (d for row in table for d in row if d[1] == 0 and reaches(d))
    for degree in islice(polynomials, 2):
        if all(measured.fit.degree != full(degree) for measured in tried):
            tried.append(measure(full(degree)))
            if _error(tried[-1]) <= goal:
                return tried[-1]
    raise _out_of_reach(goal, tried)


def _degrees_by_size(problems: list[MinimaxProblem]) -> list[list[tuple[int, int]]]:
    """Every allowed degree, in rows of equal n + m.

    For one problem they are the degrees left once its symmetry and root are divided out. Pieces
    differ in both, so theirs are the full degrees.
    """
    if len(problems) == 1:
        (problem,) = problems
        top_polynomial, _ = problem.reduced_degree(MAX_POLYNOMIAL, 0)
        top_n, top_m = problem.reduced_degree(MAX_RATIONAL, MAX_RATIONAL)
        least_n = max(0, len(problem.pins) - 1)
        if problem.target.request.family and not problem.order:
            least_n = 1
    else:
        top_polynomial, top_n, top_m = MAX_POLYNOMIAL, MAX_RATIONAL, MAX_RATIONAL
        least_n = max(
            each.full_degree(len(each.pins) - 1, 0)[0] if each.pins else 0 for each in problems
        )
    degrees = [(n, 0) for n in range(least_n, top_polynomial + 1)]
    degrees += [(n, m) for n in range(least_n, top_n + 1) for m in range(1, top_m + 1)]
    sizes = sorted({n + m for n, m in degrees})
    return [[degree for degree in degrees if sum(degree) == size] for size in sizes]


def _error(measured: MeasuredFit[AnyFit]) -> float:
    fit = measured.fit
    proved = fit.proved_error or 0.0, fit.proved_evaluated_error or 0.0
    return max(fit.max_error, fit.evaluated_error, *proved)


def _out_of_reach(goal: float, tried: list[MeasuredFit[AnyFit]]) -> MactError:
    best = min(tried, key=_error)
    fit = best.fit
    rounding = fit.lower_bound <= goal
    remedy = f"raise {opt.FIT_MAX_ERROR} or narrow the {opt.INTERVAL}"
    if rounding and fit.type == "float32":
        remedy = f"raise {opt.FIT_MAX_ERROR} or use {opt.TYPE('float64')}"
    elif isinstance(fit, Fit) and fit.full_range:
        remedy = f"raise {opt.FIT_MAX_ERROR}"
    return MactError(
        f"no fit reaches {goal:g} in {fit.type}; the best found is {_error(best):.3g}, at degree "
        f"{fit.degree[0]},{fit.degree[1]}; {remedy}"
    )
