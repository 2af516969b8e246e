"""Measures finished coefficients against the function, using nothing that the solver computed."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.peaks import climb, local_maxima, subdivide
from mact_cli.minimax.polynomials import rough_roots, value_at
from mact_cli.minimax.rounding.machine_fit import MachineFit

_EVEN_POINTS = 701
_MOST_POINTS = 20_000
_MOST_CLIMBS = 150
_CLIMB_TOLERANCE = 1e-10
_MARGIN = 1 + 1e-8  # the climb stops just short of a summit, by less than this


@dataclass(frozen=True)
class ErrorCurve:
    """The weighted error of the coefficients in exact arithmetic, with its summits sampled."""

    x: Floats
    errors: Floats

    @property
    def max_error(self) -> float:
        return float(np.abs(self.errors).max()) * _MARGIN


def error_curve(target: Target, machine_fit: MachineFit, peaks: Floats) -> ErrorCurve:
    """Sample evenly, along the target's grid, between `peaks` and near the denominator's roots."""
    numerator = [Decimal(coefficient) for coefficient in machine_fit.numerator]
    denominator = [Decimal(coefficient) for coefficient in machine_fit.denominator]
    center, scale = Decimal(machine_fit.center), Decimal(machine_fit.scale)
    noise = target.size.scaleb(-70)

    def fitted(x: float, distance: Decimal = Decimal(0)) -> Decimal:
        t = (Decimal(x) - center + distance) / scale
        value: Decimal = value_at(numerator, t) / value_at(denominator, t)
        return value

    at_cusps = target.cusp_errors(fitted)

    @cache
    def error(x: float) -> float:
        weighted = (fitted(x) - target.value(x)) * target.weight(x)
        weighted = max(weighted, at_cusps.get(x, weighted), key=abs)
        return float(weighted) if abs(weighted) > noise else 0.0

    low, high = target.interval
    between = subdivide(np.unique([low, *peaks, high]), 16)
    even = np.linspace(low, high, _EVEN_POINTS)
    x = np.unique(np.concatenate([target.grid, between, even, _near_poles(machine_fit)]))
    while True:
        x = target.measurable(x)
        sizes = np.abs([error(point) for point in x.tolist()])
        summits = local_maxima(sizes)
        summits = summits[sizes[summits] > sizes.max() / 2]
        if len(summits) * 16 < len(x) or len(x) > _MOST_POINTS:
            break
        x = subdivide(x, 2)
    highest = summits[np.argsort(-sizes[summits], kind="stable")[:_MOST_CLIMBS]]
    tops = [climb(lambda x: abs(error(x)), x, i, _CLIMB_TOLERANCE) for i in highest.tolist()]
    x = np.union1d(x, tops)
    return ErrorCurve(x, np.array([error(point) for point in x.tolist()]))


def _near_poles(machine_fit: MachineFit) -> Floats:
    """Points across the spike that a complex pole near the interval makes."""
    roots = rough_roots(machine_fit.denominator)
    t = roots.real[:, None] + np.abs(roots.imag)[:, None] * np.linspace(-3, 3, 13)
    # Rounded, so that the samples do not depend on LAPACK's last digits.
    return np.asarray(
        t.ravel().astype(np.float32).astype(float) * machine_fit.scale + machine_fit.center
    )
