"""Picks a function's range reduction, and finds the errors of the code that results."""

from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from mpmath.ctx_iv import MPIntervalContext

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.full_range.exponential import ExpReduction
from mact_cli.minimax.full_range.logarithm import LogReduction
from mact_cli.minimax.full_range.power import PowerReduction
from mact_cli.minimax.full_range.reduction import RangeReduction
from mact_cli.minimax.function.expression import Expression
from mact_cli.minimax.function.families import family_of
from mact_cli.minimax.function.high_precision import Evaluator
from mact_cli.minimax.function.request import read_function
from mact_cli.minimax.number_format import FORMATS
from mact_cli.minimax.rounding.machine_fit import MachineFit
from mact_cli.minimax.rounding.rounding_limit import rounding_limit

_CELLS = 128
_SLACK = 1 + 1e-9  # covers the few dozen operations on doubles that give a limit
_BATCH, _BATCHES, _FINALISTS = 1 << 14, 12, 8
_REDUCTIONS: dict[str, type[RangeReduction]] = {
    "exp": ExpReduction,
    "log": LogReduction,
    "power": PowerReduction,
}


class WholeLimits(NamedTuple):
    relative: float  # wherever the function's value is a normal number
    ulps: float  # everywhere


def reduction_for(function: str, type: str) -> RangeReduction:
    family = family_of(*read_function(function))
    return _REDUCTIONS[family.kind](family, FORMATS[type])


def whole_limits(reduction: RangeReduction, fit: MachineFit, fit_error: float) -> WholeLimits:
    """`fit_error` is an upper limit of the fit's relative error in exact arithmetic."""
    number, intervals = reduction.number, MPIntervalContext()
    relative = 0.0
    for low, high in pairwise(np.linspace(*reduction.family.interval, _CELLS + 1).tolist()):
        inputs = number.at_least(low), number.at_most(high)
        rounding = rounding_limit(
            fit, intervals.mpf(inputs), lambda x: (float(x.a), float(x.b)), inputs, reduction.order
        )
        error = fit_error + rounding / reduction.least_size(low, high)
        relative = max(relative, reduction.whole_error(low, high, error) * _SLACK)
    # An ulp is never less than the roundoff times the value.
    ulps = relative / number.roundoff
    if not reduction.can_underflow:
        return WholeLimits(relative, ulps)
    # A result that comes out subnormal is rounded once more, to an ulp at least twice as coarse.
    return WholeLimits(relative + number.roundoff, max(ulps, ulps / 2 * (1 + 2 * relative) + 0.5))


def whole_evaluated_error(
    reduction: RangeReduction, fit: MachineFit, expression: Expression, samples: Floats
) -> float:
    """The worst relative error found, over inputs whose results are normal numbers."""
    number, listing, exact = reduction.number, reduction.listing(fit), Evaluator(expression)
    random = np.random.default_rng(0)
    worst = Decimal(0)
    for batch in range(_BATCHES):
        reduced = np.append(samples, random.uniform(*reduction.family.interval, _BATCH))
        reach = number.bias if batch % 3 == 0 else 2  # near 1, a logarithm's terms cancel
        octaves = random.integers(-reach, reach + 1, len(reduced)).astype(float)
        x = reduction.unreduced(reduced, octaves).astype(number.type)
        computed, rough = listing.run(x), reduction.reference(x.astype(np.longdouble))
        normal = (np.abs(rough) >= number.smallest_normal) & (np.abs(rough) <= number.largest)
        estimates = np.where(normal, np.abs(computed / rough - 1), 0)
        for i in np.argsort(-estimates)[:_FINALISTS]:
            if normal[i] and (value := exact(float(x[i]))):
                worst = max(worst, abs(Decimal(float(computed[i])) / value - 1))
    return float(worst) if worst > 1e-70 else 0.0  # below that is the reference's own rounding
