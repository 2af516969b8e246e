"""From a checked request to a measured fit."""

from decimal import localcontext

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.cheapest import cheapest
from mact_cli.minimax.evaluator import arithmetic
from mact_cli.minimax.finishing import Report, finish
from mact_cli.minimax.limits import MAX_RATIONAL
from mact_cli.minimax.problem import Problem
from mact_cli.minimax.request import Request
from mact_cli.minimax.solver import Solver
from mact_cli.minimax.target import Target


def find_fit(request: Request) -> Report:
    # Near a singularity the denominator spans several more decades with each degree.
    poles = request.degree[1] if request.degree else MAX_RATIONAL // 2
    with localcontext(arithmetic(110 + 8 * poles)), np.errstate(all="ignore"):
        problem = Problem(Target(request))
        if request.degree is None:
            return cheapest(Solver(problem), request.max_error or 0.0)
        _check_freedom(problem, request.degree)
        return finish(Solver(problem), request.degree)


def _check_freedom(problem: Problem, degree: tuple[int, int]) -> None:
    n, _ = problem.reduced_degree(*degree)
    if len(problem.pins) > max(0, n + 1):
        raise MactError(
            f"a numerator of degree {degree[0]} has too few coefficients for these pins; "
            "raise the degree or drop a pin"
        )
