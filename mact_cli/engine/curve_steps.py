"""Tone curves as steps: a table for integers, a fit or a general power for floats."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import cast

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.curves import (
    BT709_CURVE,
    SRGB_CURVE,
    Curve,
    Curves,
    PowerCurve,
    SampledCurve,
    apply_curves,
)
from mact_cli.engine.approximation import ROUNDING, Approximation
from mact_cli.engine.coefficients import default_fit
from mact_cli.engine.elementary import JUST_ABOVE_ONE, SCALAR_GRADE, Scheme
from mact_cli.engine.steps import Step

FITTED_CURVES: dict[Curve, str] = {SRGB_CURVE: "srgb", BT709_CURVE: "bt709"}


def decode_step(curves: Curves, scheme: Scheme, dtype: str, maximum: float) -> Step:
    computed = scheme.computes_curves and _fitted_name(curves)
    if dtype.startswith("uint") and not computed:
        table = _lookup_table(curves, dtype, maximum).astype("f8" if scheme.exact else "f4")
        return Step("lookup", partial(apply_curves, curves), table=table, roundings=(0, (1, 1, 1)))
    return _curve_step(curves, _fitted_name(curves), False, scheme, maximum)


def encode_step(curves: Curves, scheme: Scheme) -> Step:
    inverses = cast(Curves, tuple(curve.inverse() for curve in curves))
    return _curve_step(inverses, _fitted_name(curves), True, scheme, 1.0)


def _fitted_name(curves: Curves) -> str | None:
    return FITTED_CURVES.get(curves[0]) if len(set(curves)) == 1 else None


@lru_cache(maxsize=8)
def _lookup_table(curves: Curves, dtype: str, maximum: float) -> Colors:
    values = np.arange(np.iinfo(dtype).max + 1) / maximum
    return np.concatenate([curve(values) for curve in curves[: 1 if len(set(curves)) == 1 else 3]])


def _curve_step(
    curves: Curves, name: str | None, encodes: bool, scheme: Scheme, maximum: float
) -> Step:
    constants = [number for curve in curves for number in _constants(curve, maximum, scheme.exact)]
    sampled = [curve.samples for curve in curves if isinstance(curve, SampledCurve)]
    step = Step(
        "any_curve",
        partial(apply_curves, curves),
        constants=(*constants, maximum, encodes),
        table=np.concatenate(sampled) if sampled else None,
    )
    # A rounding error just at the knee can land on the other side of a curve that jumps there.
    jump = max(c.jump() if encodes and isinstance(c, PowerCurve) else 0 for c in curves)
    if sampled or scheme.exact or scheme.grade >= SCALAR_GRADE:
        return replace(step, own_error=lambda x, y: ROUNDING * np.abs(y) + jump)
    powers = cast(tuple[PowerCurve, ...], curves)
    fits = (default_fit("log2", 0), default_fit("exp2", 0))
    if name is None:
        error = partial(_general_power_error, max(curve.power for curve in powers))
    else:
        fit = default_fit(f"{name}_{'encode' if encodes else 'decode'}", scheme.grade)
        fits += (_for_codes(fit, maximum),)  # type: ignore[assignment]
        error = partial(_fitted_error, powers[0], fit, encodes, scheme.fused, maximum != 1)
    return replace(step, name="power_curve", fits=fits, own_error=lambda x, y: error(x, y) + jump)


def _for_codes(fit: Approximation, maximum: float) -> Approximation:
    """The same fit for input on 0…maximum: folded into the coefficients while they stay normal."""
    if not 1e-3 < maximum < 1e5:
        return replace(fit, scale=maximum)
    top, bottom = (
        tuple(term * maximum ** (len(fit.denominator) - 1 - k) for k, term in enumerate(terms))
        for terms in (fit.numerator, fit.denominator)
    )
    return replace(fit, numerator=top, denominator=bottom)


def _constants(curve: Curve, maximum: float, exact: bool) -> list[float]:
    """In the order of kernels/steps/layouts.h."""
    if isinstance(curve, SampledCurve):
        return [0.0] * 8 + [len(curve.samples)]
    knee = curve.knee * maximum
    if not exact and float(np.float32(knee)) < knee:  # so that float32 takes the same branch
        knee = float(np.nextafter(np.float32(knee), np.float32(np.inf)))
    above = [curve.power, curve.slope / maximum, curve.shift, curve.gain, curve.lift]
    return [*above, knee, curve.toe_slope / maximum, curve.toe_lift, 0]


def _general_power_error(power: float, x: Colors, y: Colors) -> Colors:
    """Roundings in the base, in a logarithm that grows toward black, and in the two fits."""
    size = np.abs(y)
    error: Colors = ROUNDING * size * (4 + 3 * power + 3 * np.abs(np.log(size + 1e-30)))
    return error


def _fitted_error(
    curve: PowerCurve,
    fit: Approximation,
    encodes: bool,
    fused: bool,
    scaled: bool,
    x: Colors,
    y: Colors,
) -> Colors:
    size = np.abs(y)
    above = _worst_fit_error(curve, fit, encodes, fused) * (1 if encodes else size ** (2 / 3))
    above = above + ROUNDING * size * (encodes + 2 * scaled)
    above = np.where(np.abs(x) > JUST_ABOVE_ONE, _general_power_error(curve.power, x, y), above)
    return np.where(np.abs(x) < 0.999 * curve.knee, 2 * ROUNDING * size, above)


@lru_cache(maxsize=32)
def _worst_fit_error(curve: PowerCurve, fit: Approximation, encodes: bool, fused: bool) -> float:
    if encodes:
        interval = (curve.knee**0.5, JUST_ABOVE_ONE)
        return fit.worst_error(lambda root: curve.above_knee(root * root), interval, fused)
    return fit.worst_error(
        curve.above_knee,
        (curve.knee, JUST_ABOVE_ONE),
        fused,
        unit=lambda x: curve.above_knee(x) ** (2 / 3),
    )
