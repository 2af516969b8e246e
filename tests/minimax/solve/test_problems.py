"""Varied problems, each judged by code that shares nothing with the solver."""

from functools import reduce
from types import SimpleNamespace

import baryrat
import mpmath
import numpy as np
import pytest
from scipy import special

from mact_cli import fit

FAST = SimpleNamespace(**vars(np), erf=special.erf, gamma=special.gamma)
PRECISE = mpmath.MPContext()
PRECISE.dps = 120
UNIT, BOTH = (0, 1), (-1, 1)


def case(text, formula, interval, degree, known=None, peer=False, weigh=None, **options):
    """`formula` takes a maths library and x. With `peer`, baryrat solves it too."""
    label = f"{text} {interval} {degree} {' '.join(options)}".strip()
    return pytest.param(text, formula, interval, degree, known, peer, weigh, options, id=label)


def srgb(m, x):
    if m is FAST:
        return np.where(x > 0.04045, ((x + 0.055) / 1.055) ** 2.4, x / 12.92)
    return ((x + 0.055) / 1.055) ** 2.4 if x > 0.04045 else x / 12.92


CASES = [
    # Smooth
    case("exp", lambda m, x: m.exp(x), BOTH, (2, 2), 8.69e-5, peer=True),
    case("exp", lambda m, x: m.exp(x), BOTH, 5, 4.5205e-5, peer=True),
    case("log", lambda m, x: m.log(x), (1, 2), (2, 2), peer=True),
    case("atan", lambda m, x: m.atan(x), UNIT, (3, 2), peer=True),
    case("erf", lambda m, x: m.erf(x), (0, 3), (3, 3), peer=True),
    case("gamma", lambda m, x: m.gamma(x), (1, 2), 5, peer=True),
    case("exp(-x^2)", lambda m, x: m.exp(-(x**2)), (0, 3), (2, 4), peer=True),
    case("cbrt", lambda m, x: m.cbrt(x), (1 / 8, 1), (3, 3), 1.2672e-6, peer=True),
    case("tan", lambda m, x: m.tan(x), (0, 1.5), (2, 1), peer=True),
    case("1/(1+25*x^2)", lambda m, x: 1 / (1 + 25 * x**2), BOTH, 24),
    case("x^6", lambda m, x: x**6, BOTH, 5, 2**-5),
    # A singular end
    case("sqrt", lambda m, x: m.sqrt(x), UNIT, (1, 1), 0.043689, peer=True),
    case("sqrt", lambda m, x: m.sqrt(x), UNIT, (5, 5)),
    case("sqrt", lambda m, x: m.sqrt(x), UNIT, 20),
    case("cbrt", lambda m, x: m.cbrt(x), UNIT, (3, 3), 6.858e-3),
    case("acos", lambda m, x: m.acos(x), BOTH, (3, 3)),
    case("x*log(x)", lambda m, x: x * m.log(x), UNIT, (3, 3)),
    case("x^x", lambda m, x: x**x, UNIT, 6),
    # Kinks, spikes and waves
    case("abs(x)", lambda m, x: abs(x), BOTH, 10, 0.027845),
    case("abs(x)", lambda m, x: abs(x), BOTH, (4, 4), 8.5015e-3),
    case("abs(x-0.3)", lambda m, x: abs(x - 0.3), BOTH, (4, 3)),
    case("max(x,0)", lambda m, x: (x + abs(x)) / 2, BOTH, (3, 2)),
    case("sqrt(abs(x-0.1))", lambda m, x: m.sqrt(abs(x - 0.1)), BOTH, 5),
    case("srgb-decode", srgb, UNIT, (3, 2)),
    case("tanh(50*x)", lambda m, x: m.tanh(50 * x), BOTH, (5, 4)),
    case("exp(-1e6*(x-0.3)^2)", lambda m, x: m.exp(-1e6 * (x - 0.3) ** 2), UNIT, 3),
    # Degenerate or exactly representable
    case("0", lambda m, x: 0 * x, UNIT, 3, 0),
    case("x^2", lambda m, x: x**2, UNIT, 5, 0),
    case("1/x", lambda m, x: 1 / x, (1, 2), (2, 2), 0),
    case("(x+1)/(x+3)", lambda m, x: (x + 1) / (x + 3), UNIT, (3, 2), 0),
    case("x^3", lambda m, x: x**3, BOTH, (0, 2), 1),
    case("cos", lambda m, x: m.cos(x), BOTH, (3, 3)),
    case("sin(20*x)", lambda m, x: m.sin(20 * x), UNIT, (2, 2), 1),
    case("abs(x-1)", lambda m, x: abs(x - 1), (0, 2), (3, 3), 0.043689),
    # Far off, narrow, wide, or below double precision
    case("sin", lambda m, x: m.sin(x), (1000, 1001), 8, 2.1544e-12),
    case("log", lambda m, x: m.log(x), (1e10, 2e10), (2, 2)),
    case("exp", lambda m, x: m.exp(x), (1, 1.001), 2),
    case("exp(-x)", lambda m, x: m.exp(-x), (0, 100), (3, 3)),
    case("exp", lambda m, x: m.exp(x), BOTH, 18),
    case("exp", lambda m, x: m.exp(x), (0, 1e-6), (3, 3)),
    # Removable gaps, weights, symmetry and pins
    case("sin(x)/x", lambda m, x: m.sin(x) / x, BOTH, 6),
    case("(1-cos(x))/x^2", lambda m, x: 2 * (m.sin(x / 2) / x) ** 2, UNIT, (2, 2)),
    case("sin", lambda m, x: m.sin(x), (-0.5, 1), 5, relative=True),
    case("log", lambda m, x: m.log(x), (0.5, 2), (2, 2), relative=True),
    case("1-cos(x)", lambda m, x: 2 * m.sin(x / 2) ** 2, BOTH, 6, relative=True),
    case("exp", lambda m, x: m.exp(x), UNIT, 4, weigh=lambda x: x, weight="x"),
    case("sin", lambda m, x: m.sin(x), UNIT, 4, weigh=lambda x: 1 / x, weight="1/x"),
    case("atan", lambda m, x: m.atan(x), UNIT, 9, 1.1439e-5, odd=True),
    case("tan", lambda m, x: m.tan(x), (-1, 0.5), (3, 2), odd=True, relative=True),
    case("cos", lambda m, x: m.cos(x), UNIT, 6, even=True, pin=[0]),
    case("exp", lambda m, x: m.exp(x), UNIT, (2, 2), pin=[0, 0.5, 1]),
    case("2^x", lambda m, x: 2**x, (-0.5, 0.5), 4, relative=True, pin=[0], type="float32"),
]


def signed_error(result, formula, weigh, library, x):
    t = (x - result.center) / result.scale
    p, q = (
        reduce(lambda total, coefficient: total * t + coefficient, part[::-1], 0 * t)
        for part in (result.numerator, result.denominator)
    )
    value = formula(library, x)
    weight = 1 / abs(value) if result.weight == "relative" else abs(weigh(x)) if weigh else 1
    return (p / q - value) * weight


def dense_worst(result, formula, weigh):
    """Screens over 20,000 points in doubles, then measures the suspects to 120 digits."""
    low, high = result.interval
    offsets = (high - low) * np.geomspace(1e-30, 1, 2000)
    close = [spot + sign * offsets for spot in (low, high, 0, 0.1, 0.3) for sign in (1, -1)]
    x = np.unique(np.concatenate([np.linspace(low, high, 20_001), *close]))
    x = x[(low <= x) & (x <= high)]
    with np.errstate(all="ignore"):
        sizes = np.abs(signed_error(result, formula, weigh, FAST, x))
    x, sizes = x[np.isfinite(sizes)], sizes[np.isfinite(sizes)]
    suspects = [part[sizes[part].argmax()] for part in np.array_split(np.arange(len(x)), 120)]
    return max(
        abs(signed_error(result, formula, weigh, PRECISE, PRECISE.mpf(float(point))))
        for point in x[[0, -1, *suspects]]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "formula", "interval", "degree", "known", "peer", "weigh", "options"), CASES
)
def test_problem(text, formula, interval, degree, known, peer, weigh, options):
    result = fit(text, interval=interval, degree=degree, **options)
    assert result.converged
    assert result.lower_bound <= result.max_error

    worst = dense_worst(result, formula, weigh)
    assert worst <= result.max_error + 1e-100
    if result.max_error > 1e-12:
        assert worst >= result.max_error * 0.999
        assert result.type == "float32" or result.max_error <= result.lower_bound * 1.001
    if known is not None:
        assert result.max_error == pytest.approx(known, rel=1e-3, abs=0)
    if peer:
        _, info = baryrat.brasil(
            lambda x: formula(FAST, x), interval, result.degree, tol=1e-4, info=True
        )
        assert info.converged
        assert result.max_error == pytest.approx(info.error, rel=1e-3)
