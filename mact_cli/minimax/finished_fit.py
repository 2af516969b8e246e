"""Adds to a fit on one interval the figures that --prove and --full-range ask for."""

import math
from dataclasses import replace

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.fixed_degree import MeasuredFit, fit_at_degree
from mact_cli.minimax.full_range.whole_function import (
    reduction_for,
    whole_evaluated_error,
    whole_limits,
)
from mact_cli.minimax.function.mirror import beyond
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.limits import ProofClock
from mact_cli.minimax.peaks import subdivide
from mact_cli.minimax.result import Fit, machine_fit_of
from mact_cli.minimax.rounding.evaluated_error import worst_at
from mact_cli.minimax.rounding.machine_fit import MachineFit
from mact_cli.minimax.solve.solver import Solver
from mact_cli.options import opt

# Range reduction handles overflow correctly only if the fit's value is roughly right.
_WORST_WHOLE_ERROR = 0.25


def finished_fit(
    solver: Solver,
    degree: tuple[int, int],
    clock: ProofClock,
    inputs: tuple[float, float] | None = None,
    mirror: Target | None = None,
) -> MeasuredFit[Fit]:
    """`inputs` are the first and last x that a piece gets. They may lie just outside it.

    An odd or even fit is proved on its `mirror` too, since samples cannot prove a symmetry.
    """
    target, request = solver.problem.target, solver.problem.target.request
    if len(solver.problem.pins) > max(0, solver.problem.reduced_degree(*degree)[0] + 1):
        raise MactError(
            f"a numerator of degree {degree[0]} has too few coefficients for these pins; "
            "raise the degree or drop a pin"
        )
    measured = fit_at_degree(solver, degree, or_lower=request.degree is not None)
    fit = measured.fit
    machine_fit = replace(machine_fit_of(fit), in_table=bool(request.table_size))
    low, high = target.interval
    first, last = inputs or target.interval
    for ends in [(first, low)] * (first < low) + [(high, last)] * (high < last):
        outside = subdivide(np.array(ends), 32).astype(fit.type).astype(float)
        outside = outside[(first <= outside) & (outside <= last) & (outside != target.root)]
        fit = replace(
            fit, evaluated_error=max(fit.evaluated_error, worst_at(target, machine_fit, outside))
        )
    # A fit that has already missed --max-error is not worth a proof.
    if request.prove and max(fit.max_error, fit.evaluated_error) <= (request.max_error or math.inf):
        from mact_cli.minimax.proof.prover import FitProver

        prover = FitProver(target, machine_fit, fit.max_error, clock)
        fit = replace(fit, proved_error=prover.exact_error(target.interval))
        if not request.family:
            evaluated = prover.evaluated_error((min(first, low), max(last, high)))
            fit = replace(fit, proved_evaluated_error=max(evaluated, fit.evaluated_error))
        if mirror:
            prover, ends = FitProver(mirror, machine_fit, fit.max_error, clock), beyond(mirror)
            exact, evaluated = prover.exact_error(ends), prover.evaluated_error(ends)
            fit = replace(
                fit,
                proved_error=max(exact, fit.proved_error or 0.0),
                proved_evaluated_error=max(evaluated, fit.proved_evaluated_error or 0.0),
            )
    if request.family:
        fit = _as_whole_function(fit, target, machine_fit, measured.curve.x)
    return replace(measured, fit=fit)


def _as_whole_function(fit: Fit, target: Target, machine_fit: MachineFit, samples: Floats) -> Fit:
    reduction = reduction_for(fit.function, fit.type)
    limits = whole_limits(reduction, machine_fit, fit.proved_error or fit.max_error)
    found = whole_evaluated_error(reduction, machine_fit, target.request.expression, samples)
    if limits.relative <= _WORST_WHOLE_ERROR:
        found = max(found, fit.evaluated_error)
    elif target.request.degree is None:
        found = math.inf  # so that the search goes on to a higher degree
    else:
        raise MactError(
            f"at this degree {target.name} may be out by over {_WORST_WHOLE_ERROR:.0%}, which is "
            f"too rough for {opt.FULL_RANGE}; try another degree"
        )
    return replace(
        fit,
        evaluated_error=found,
        proved_evaluated_error=None if fit.proved_error is None else limits.relative,
        full_range=True,
        ulp_error=limits.ulps,
    )
