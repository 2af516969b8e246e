"""Finds the fit with the fewest operations that reaches a given error.

Horner's rule costs two operations a coefficient, and a rational one more for its division. So
fewer coefficients always win, and among equals a polynomial does.
"""

from decimal import Decimal
from itertools import islice

from mact_cli.errors import MactError
from mact_cli.minimax.fixed_degree import MeasuredFit, finish
from mact_cli.minimax.limits import MAX_POLYNOMIAL, MAX_RATIONAL
from mact_cli.minimax.solve.solver import Solver

# Once the ideal error is this far below the goal, rounding is all that is left.
_HOPELESS_MARGIN = 1000
_MOST_FINISHED = 12


def cheapest(solver: Solver, goal: float) -> MeasuredFit:
    problem = solver.problem
    scaled_goal = float(Decimal(goal) / problem.floor) if problem.floor else 1.0
    table = _degrees_by_size(solver)
    if not table:
        raise MactError("there are more pins than any fit can meet; drop some")

    def reaches(degree: tuple[int, int]) -> bool:
        return solver.rough(*degree).error <= max(1, scaled_goal * 1.002)

    def likeliest(degrees: list[tuple[int, int]]) -> list[tuple[int, int]]:
        balanced = min(degrees, key=lambda degree: abs(degree[0] - degree[1] - 0.4))
        return [degree for degree in degrees if degree[1] == 0 or degree == balanced]

    # Climb by polynomials and balanced rationals, then come down while any split will do.
    size = next((k for k, row in enumerate(table) if any(map(reaches, likeliest(row)))), None)
    if size is None:
        best = min(likeliest(table[-1]), key=lambda degree: solver.rough(*degree).error)
        raise _out_of_reach(goal, [finish(solver, problem.full_degree(*best))])
    while size and any(map(reaches, table[size - 1])):
        size -= 1

    tried: list[MeasuredFit] = []
    for row in table[size:]:
        for group in ([d for d in row if d[1] == 0], [d for d in row if d[1]]):
            for degree in sorted(filter(reaches, group), key=lambda d: solver.rough(*d).error)[:3]:
                tried.append(finish(solver, problem.full_degree(*degree)))
                if _error(tried[-1]) <= goal:
                    return tried[-1]
        spent = all(measured.fit.lower_bound * _HOPELESS_MARGIN < goal for measured in tried[-2:])
        far_off = tried and all(_error(measured) > 4 * goal for measured in tried)
        if tried and (spent or far_off or len(tried) >= _MOST_FINISHED):
            break
    # A polynomial rounds less than a rational, so it may succeed where they failed.
    polynomials = (d for row in table for d in row if d[1] == 0 and reaches(d))
    for degree in islice(polynomials, 2):
        if all(measured.fit.degree != problem.full_degree(*degree) for measured in tried):
            tried.append(finish(solver, problem.full_degree(*degree)))
            if _error(tried[-1]) <= goal:
                return tried[-1]
    raise _out_of_reach(goal, tried)


def _degrees_by_size(solver: Solver) -> list[list[tuple[int, int]]]:
    problem = solver.problem
    top_polynomial, _ = problem.reduced_degree(MAX_POLYNOMIAL, 0)
    top_n, top_m = problem.reduced_degree(MAX_RATIONAL, MAX_RATIONAL)
    least_n = max(0, len(problem.pins) - 1)
    degrees = [(n, 0) for n in range(least_n, top_polynomial + 1)]
    degrees += [(n, m) for n in range(least_n, top_n + 1) for m in range(1, top_m + 1)]
    sizes = sorted({n + m for n, m in degrees})
    return [[degree for degree in degrees if sum(degree) == size] for size in sizes]


def _error(measured: MeasuredFit) -> float:
    return max(measured.fit.max_error, measured.fit.evaluated_error)


def _out_of_reach(goal: float, tried: list[MeasuredFit]) -> MactError:
    best = min(tried, key=_error)
    fit = best.fit
    rounding = fit.lower_bound <= goal
    remedy = "use --type float64" if rounding and fit.type == "float32" else "narrow the --interval"
    return MactError(
        f"no fit reaches {goal:g} in {fit.type}; the best found is {_error(best):.3g}, at degree "
        f"{fit.degree[0]},{fit.degree[1]}; raise --max-error or {remedy}"
    )
