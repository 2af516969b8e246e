"""Searches for the worst error of the emitted code, rounding errors included.

That error is a smooth curve plus rounding noise. Both can be estimated on whole arrays, so many
inputs are screened that way, and only the worst are measured against the function itself.
"""

import math
from decimal import Decimal

import numpy as np

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.polynomials import value_at
from mact_cli.minimax.rounding.machine_fit import MachineFit
from mact_cli.minimax.rounding.max_error import ErrorCurve

_BATCH = 1 << 14
_BATCHES = {"float64": 12, "float32": 160}
_FINALISTS = 48
_SPLITTER = 2.0**27 + 1
_GOLDEN = (math.sqrt(5) - 1) / 2


def evaluated_error(target: Target, machine_fit: MachineFit, curve: ErrorCurve) -> float:
    weights = np.array([float(target.weight(x)) for x in curve.x.tolist()])

    def screen(x: Floats) -> Floats:
        computed = machine_fit.run(x).astype(float)
        noise = _rounding_error(machine_fit, x, computed)
        weight = 1 / np.abs(computed) if target.request.relative else np.interp(x, curve.x, weights)
        estimate = np.abs(np.interp(x, curve.x, curve.errors) + noise * weight)
        return np.where(np.isfinite(computed), np.nan_to_num(estimate, posinf=0), np.inf)

    summits = _inputs(target, machine_fit, curve.x[np.argsort(-np.abs(curve.errors))[:_FINALISTS]])
    finalists = _inputs(target, machine_fit, curve.x)
    cells = np.arange(len(curve.x))
    odds = np.ones(len(cells) - 1)
    records = np.zeros(len(cells) - 1)
    noise_matters = np.max(screen(finalists), initial=0) > curve.max_error * (1 + 1e-7)
    batches = max(4, _BATCHES[machine_fit.type] // (target.request.table_size or 1))
    for batch in range(batches if noise_matters else 1):
        shares = (np.arange(_BATCH) + batch * _GOLDEN % 1) / _BATCH
        jitter = (np.arange(_BATCH) + batch * _BATCH) * _GOLDEN % 1
        cell = np.searchsorted(np.cumsum(odds)[:-1], shares * odds.sum())
        x = _inputs(target, machine_fit, curve.x[cell] + np.diff(curve.x)[cell] * jitter)
        x = np.concatenate([finalists, x])
        estimates = screen(x)
        finalists = np.unique(x[np.argsort(-estimates)[: _FINALISTS * 2]])
        if batch < 3 or batch % 8 == 0:
            np.maximum.at(records, np.searchsorted(curve.x[1:-1], x), estimates)
        if batch >= 2 and 0 < records.max() < np.inf:  # sample more where the worst were found
            odds = (records / records.max()) ** 12
    return worst_at(target, machine_fit, np.union1d(finalists, summits))


def _inputs(target: Target, machine_fit: MachineFit, x: Floats) -> Floats:
    return target.measurable(x.astype(machine_fit.type).astype(float))


def worst_at(target: Target, machine_fit: MachineFit, points: Floats) -> float:
    computed = machine_fit.run(points)
    if not np.isfinite(computed).all():
        return math.inf
    worst = max(
        abs(Decimal(y) - target.value(x)) * target.weight(x)
        for x, y in zip(points.tolist(), computed.tolist(), strict=True)
    )
    return float(worst) if worst > target.size.scaleb(-70) else 0.0


def _rounding_error(machine_fit: MachineFit, x: Floats, computed: Floats) -> Floats:
    if machine_fit.type == "float32":
        t = (x - machine_fit.center) / machine_fit.scale
        exact = value_at(machine_fit.numerator, t) / value_at(machine_fit.denominator, t)
        return np.asarray(computed - exact)
    t, t_rest = (part / machine_fit.scale for part in _exact_sum(x, -machine_fit.center))
    p, p_rest = _compensated_horner(machine_fit.numerator, t, t_rest)
    q, q_rest = _compensated_horner(machine_fit.denominator, t, t_rest)
    product, product_rest = _exact_product(computed, q)
    return ((product - p) + (product_rest + computed * q_rest - p_rest)) / q


def _compensated_horner(
    coefficients: tuple[float, ...], t: Floats, t_rest: Floats
) -> tuple[Floats, Floats]:
    """The value as a double and a correction, together good to about 32 digits."""
    value, rest = np.full_like(t, coefficients[-1]), np.zeros_like(t)
    for coefficient in coefficients[-2::-1]:
        product, product_rest = _exact_product(value, t)
        rest = rest * t + value * t_rest + product_rest
        value, sum_rest = _exact_sum(product, coefficient)
        rest += sum_rest
    return value, rest


def _exact_sum(a: Floats, b: float) -> tuple[Floats, Floats]:
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


def _exact_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    a_high, b_high = (value * _SPLITTER - (value * _SPLITTER - value) for value in (a, b))
    a_low, b_low = a - a_high, b - b_high
    product = a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
