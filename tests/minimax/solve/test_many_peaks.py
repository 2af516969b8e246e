from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from mact_cli import fit
from mact_cli.minimax.function.request import make_request
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.solve import bisection, remez, solver

WAVES = "sin(x)^2+sin(x^2)"


@pytest.mark.parametrize(
    "degree", [16, *(pytest.param(n, marks=pytest.mark.slow) for n in (20, 24))]
)
def test_the_exchange_reaches_what_a_linear_programme_does(degree):
    result = fit(WAVES, interval=(0, 15), degree=degree)
    assert result.converged
    x = np.linspace(0, 15, 30_001)
    y = np.sin(x) ** 2 + np.sin(x**2)
    assert np.abs(result(x) - y).max() == pytest.approx(result.max_error, rel=1e-4)

    keep = (np.abs(np.sin(x**2)) > 0.995) | (np.arange(len(x)) % 50 == 0)
    basis, y = np.polynomial.chebyshev.chebvander(x[keep] / 7.5 - 1, degree), y[keep]
    rows = np.column_stack([np.vstack([basis, -basis]), -np.ones(2 * len(y))])
    best = linprog([0] * (degree + 1) + [1], rows, np.concatenate([y, -y]), bounds=(None, None))
    assert result.max_error == pytest.approx(best.fun, rel=1e-3)


@pytest.mark.slow
def test_an_unconverged_fit_is_no_worse_than_a_lower_degrees(monkeypatch):
    monkeypatch.setattr(remez, "_MAX_STEPS", 1)
    monkeypatch.setattr(remez, "_PATIENCE", 1)
    monkeypatch.setattr(bisection, "_MAX_STEPS", 0)
    errors = [fit("sin(x^2)+x/3", interval=(0, 5), degree=n).max_error for n in range(5)]
    assert errors == sorted(errors, reverse=True)


@pytest.mark.slow
def test_rounding_leaves_no_fit_worse_than_a_lower_degrees():
    fits = [fit("exp", degree=n, type="float32") for n in (7, 9, 10, 11, 12)]
    errors = [each.max_error for each in fits]
    assert errors == sorted(errors, reverse=True)
    assert [len(each.numerator) for each in fits] == [8, 10, 11, 12, 13]


def reachable(x, y, degree, error):
    """Whether a rational stays within `error` at these points, by SciPy's linear programme."""
    p, q = (np.polynomial.chebyshev.chebvander(x / 7.5 - 1, each) for each in degree)
    above, below = (np.hstack([sign * p, -(sign * y + error)[:, None] * q]) for sign in (1, -1))
    rows = np.column_stack([np.vstack([above, below]), np.ones(2 * len(x))])
    mean = [[0] * p.shape[1] + [*q.mean(axis=0), 0]]
    costs = [0] * (sum(degree) + 2) + [-1]
    return -linprog(costs, rows, np.zeros(len(rows)), mean, [1], bounds=(None, None)).fun > 1e-7


@pytest.mark.parametrize(
    "degree", [(8, 4), *(pytest.param(d, marks=pytest.mark.slow) for d in ((2, 10), (10, 10)))]
)
def test_a_rational_reaches_what_a_linear_programme_does(degree):
    result = fit(WAVES, interval=(0, 15), degree=degree)
    assert result.converged
    x = np.linspace(0, 15, 150_001)
    y = np.sin(x) ** 2 + np.sin(x**2)
    errors = np.abs(result(x) - y)
    assert errors.max() == pytest.approx(result.max_error, rel=1e-4)

    keep = (errors > 0.999 * errors.max()) | (np.arange(len(x)) % 300 == 0)
    assert reachable(x[keep], y[keep], degree, result.max_error * 1.002)
    assert not reachable(x[keep], y[keep], degree, result.max_error * 0.998)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "keywords"),
    [
        (WAVES, {"pin": [0, 7]}),
        ("2+sin(x^2)", {"relative": True}),
        ("cos(x^2)+x^2/99", {"even": True}),
    ],
)
def test_rationals_on_many_peaks_converge_with_pins_weights_and_symmetry(function, keywords):
    assert fit(function, interval=(0, 9), degree=(6, 4), **keywords).converged


@pytest.mark.parametrize(
    ("function", "interval", "degree", "half_jump"),
    [
        ("floor(x)", (0, 2.5), (8, 8), 0.5),
        ("sign(x)", (-1, 1), (5, 4), 1),
        ("floor(3*x)+x^2", (0, 0.9), 12, 0.5),
    ],
)
def test_half_a_jump_is_known_to_be_the_least_error(function, interval, degree, half_jump):
    result = fit(function, interval=interval, degree=degree)
    assert result.converged
    assert half_jump * (1 - 1e-6) < result.lower_bound <= half_jump <= result.max_error


def test_among_many_equal_peaks_the_best_rational_is_a_constant():
    result = fit("exp(sin(6*x))", interval=(-2, 2), degree=(6, 6))
    assert result.converged
    assert result.max_error == pytest.approx(np.sinh(1), rel=1e-6)


def test_a_pin_on_a_jump_leaves_all_of_it():
    result = fit("floor(x)", interval=(0, 1.5), degree=(3, 3), pin=1)
    assert result.converged and result.lower_bound == pytest.approx(1, rel=1e-6)


def test_a_steep_rise_is_no_jump():
    assert not Target(make_request("abs(x)^0.05", {"interval": (0, 1), "fit_degree": 1})).jump_error


def assert_never_worse_than_a_lower_degree(errors):
    for (high, error), (low, lower_error) in product(errors.items(), repeat=2):
        if low[0] <= high[0] and low[1] <= high[1]:
            assert error <= lower_error * (1 + 1e-7), (high, low)


@pytest.mark.slow
def test_an_unconverged_rational_is_no_worse_than_those_below_it(monkeypatch):
    monkeypatch.setattr(remez, "_MAX_STEPS", 1)
    monkeypatch.setattr(remez, "_PATIENCE", 0)
    monkeypatch.setattr(bisection, "_MAX_STEPS", 1)
    monkeypatch.setattr(solver, "_MAX_CORRECTIONS", 0)
    fits = {d: fit(WAVES, interval=(0, 6), degree=d) for d in product((2, 3, 4), (1, 2))}
    assert not all(each.converged for each in fits.values())
    assert_never_worse_than_a_lower_degree({d: each.max_error for d, each in fits.items()})


@pytest.mark.slow
def test_rounding_leaves_no_rational_worse_than_those_below_it():
    degrees = product((4, 5, 6), repeat=2)
    errors = {d: fit("exp", degree=d, type="float32").max_error for d in degrees}
    assert_never_worse_than_a_lower_degree(errors)
