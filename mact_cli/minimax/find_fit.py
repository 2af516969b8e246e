"""From a checked request to a measured fit."""

from decimal import localcontext

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.cheapest_degree import cheapest
from mact_cli.minimax.fixed_degree import MeasuredFit, finish
from mact_cli.minimax.function.high_precision import arithmetic
from mact_cli.minimax.function.request import FitRequest
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.limits import MAX_RATIONAL
from mact_cli.minimax.solve.problem import MinimaxProblem
from mact_cli.minimax.solve.solver import Solver


def find_fit(request: FitRequest) -> MeasuredFit:
    # Near a singularity the denominator spans several more decades with each degree.
    poles = request.degree[1] if request.degree else MAX_RATIONAL // 2
    with localcontext(arithmetic(110 + 8 * poles)), np.errstate(all="ignore"):
        problem = MinimaxProblem(Target(request))
        if request.degree is None:
            return cheapest(Solver(problem), request.max_error or 0.0)
        _check_freedom(problem, request.degree)
        return finish(Solver(problem), request.degree)


def _check_freedom(problem: MinimaxProblem, degree: tuple[int, int]) -> None:
    n, _ = problem.reduced_degree(*degree)
    if len(problem.pins) > max(0, n + 1):
        raise MactError(
            f"a numerator of degree {degree[0]} has too few coefficients for these pins; "
            "raise the degree or drop a pin"
        )
