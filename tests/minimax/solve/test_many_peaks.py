import numpy as np
import pytest
from scipy.optimize import linprog

from mact_cli import fit
from mact_cli.minimax.solve import remez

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
    errors = [fit("sin(x^2)+x/3", interval=(0, 5), degree=n).max_error for n in range(5)]
    assert errors == sorted(errors, reverse=True)


@pytest.mark.slow
def test_rounding_leaves_no_fit_worse_than_a_lower_degrees():
    fits = [fit("exp", degree=n, type="float32") for n in (7, 9, 10, 11, 12)]
    errors = [each.max_error for each in fits]
    assert errors == sorted(errors, reverse=True)
    assert [len(each.numerator) for each in fits] == [8, 10, 11, 12, 13]


@pytest.mark.slow
def test_a_rational_is_no_worse_than_those_below_it():
    errors = [fit(WAVES, interval=(0, 15), degree=d).max_error for d in ((2, 2), (1, 1), (2, 0))]
    assert errors[0] == min(errors)
