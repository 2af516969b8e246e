"""From a checked request to a measured fit."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import getcontext, localcontext
from functools import partial
from itertools import pairwise

import numpy as np

from mact_cli.minimax.cheapest_degree import cheapest
from mact_cli.minimax.finished_fit import finished_fit
from mact_cli.minimax.fixed_degree import MeasuredFit
from mact_cli.minimax.function.high_precision import arithmetic
from mact_cli.minimax.function.mirror import checked_mirror
from mact_cli.minimax.function.request import FitRequest
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.limits import MAX_RATIONAL, ProofClock
from mact_cli.minimax.pieces import joined, layout_of, piece_requests
from mact_cli.minimax.result import Fit, PiecewiseFit
from mact_cli.minimax.solve.problem import MinimaxProblem
from mact_cli.minimax.solve.solver import Solver


def find_fit(request: FitRequest) -> MeasuredFit[Fit | PiecewiseFit]:
    if request.pieces:
        layout = layout_of(request, request.pieces)
        return find_pieces(request, layout.edges(), layout.inputs(request.type))
    with _solving(request):
        target = Target(request)
        mirror = checked_mirror(target)
        solver = _solver(target)
        measure = partial(finished_fit, solver, clock=ProofClock(), mirror=mirror)
        if request.degree:
            return measure(request.degree)
        return cheapest([solver], request.max_error or 0.0, measure)


def find_pieces(
    request: FitRequest, edges: Sequence[float], inputs: Sequence[tuple[float, float]] = ()
) -> MeasuredFit[PiecewiseFit]:
    """`inputs` are the first and last x that the code sends to each piece; by default its edges."""
    clock, reaches = ProofClock(), inputs or list(pairwise(edges))

    def measure(solvers: Iterable[Solver], degree: tuple[int, int]) -> MeasuredFit[PiecewiseFit]:
        pairs = zip(solvers, reaches, strict=True)
        return joined(request, (finished_fit(each, degree, clock, ends) for each, ends in pairs))

    with _solving(request):
        one_at_a_time = (_solver(Target(each)) for each in piece_requests(request, edges))
        if request.degree:
            return measure(one_at_a_time, request.degree)
        solvers = list(one_at_a_time)
        return cheapest(solvers, request.max_error or 0.0, lambda degree: measure(solvers, degree))


def _solver(target: Target) -> Solver:
    """Call it within `_solving`, which undoes its change of precision."""
    if target.is_deep:  # it must tell 0 from the smallest double, with poles in between
        getcontext().prec = 450 + 50 * _poles(target.request)
    return Solver(MinimaxProblem(target))


def _poles(request: FitRequest) -> int:
    return request.degree[1] if request.degree else MAX_RATIONAL // 2


@contextmanager
def _solving(request: FitRequest) -> Iterator[None]:
    # Near a singularity, each degree of the denominator needs several more digits.
    with localcontext(arithmetic(110 + 8 * _poles(request))), np.errstate(all="ignore"):
        yield
