import decimal
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mact_cli import MactError, fit
from mact_cli.minimax.polynomials import has_root, multiply
from mact_cli.minimax.result import listing_of
from mact_cli.minimax.solve import bisection, remez, solver

pytestmark = pytest.mark.filterwarnings("error")


def test_a_fit_is_callable_on_numbers_and_arrays(capsys):
    result = fit("cbrt", degree=(2, 2))
    x = np.linspace(0.01, 1, 12).reshape(3, 4)
    assert np.abs(result(x) - np.cbrt(x)).max() <= result.max_error
    assert isinstance(result(1), float)
    assert result([0.5])[0] == result(0.5)
    assert np.isnan(result(float("nan")))
    assert capsys.readouterr() == ("", "")
    with pytest.raises(MactError, match="real numbers"):
        result("0.5")


def test_the_callers_precision_neither_matters_nor_changes():
    plain = fit("log", degree=(1, 1))
    with decimal.localcontext(prec=3, traps=[decimal.Inexact]), mpmath.workprec(11):
        assert fit("log", degree=(1, 1)) == plain
        assert (decimal.getcontext().prec, mpmath.mp.prec) == (3, 11)


def test_float32_coefficients_beat_plain_rounding():
    result = fit("exp", degree=7, interval=(0, 1), relative=True, type="float32")
    assert all(float(np.float32(value)) == value for value in result.numerator)
    x = np.linspace(0, 1, 100_001)
    worst = np.abs(np.polyval(result.numerator[::-1], x) / np.exp(x) - 1).max()
    assert worst == pytest.approx(result.max_error, rel=1e-5)
    assert result.lower_bound == pytest.approx(7.5e-10, rel=0.01)
    assert result.max_error < 1.56e-9  # Sollya's fpminimax; plain rounding gives 9.2e-9


def test_the_lower_bound_holds_below_double_precision():
    # Meinardus: the error of (n, m) to exp on [-1, 1] tends to n! m! / (2^(n+m) (n+m)! (n+m+1)!).
    result = fit("exp", degree=(7, 7), interval=(-1, 1))
    estimate = mpmath.fac(7) ** 2 / (2**14 * mpmath.fac(14) * mpmath.fac(15))
    assert result.lower_bound == pytest.approx(float(estimate), rel=0.01, abs=0)
    assert result.max_error < 1e-16


def test_symmetry_leaves_exact_zeros():
    odd, even = fit("tanh", degree=(4, 3), odd=True), fit("cos", degree=5, even=True)
    assert odd.numerator[::2] == (0, 0, 0)
    assert odd.denominator[1::2] == (0, 0)
    assert even.numerator[1::2] == (0, 0, 0)


@pytest.mark.parametrize("type", ["float32", "float64"])
def test_pins_are_met_to_the_last_digits(type):
    result = fit("exp", degree=4, pin=[0, "1/2", 1], type=type)
    assert result(0) == 1
    assert result([0.5, 1]) == pytest.approx(
        np.exp([0.5, 1]), rel=2 * float(np.finfo(type).eps), abs=0
    )


def test_exact_targets_come_back_as_typed():
    assert fit("x^2", degree=5, interval=(0, 1)).numerator == (0, 0, 1, 0, 0, 0)
    assert fit("x^3", degree=(0, 2), interval=(-1, 1)).numerator == (0,)


def test_a_jump_leaves_half_its_height():
    assert fit("sign(x)", degree=(3, 3), interval=(-1, 1)).max_error == pytest.approx(1)


def test_max_error_finds_the_fewest_operations():
    result = fit("log", max_error=1e-4)
    size = sum(result.degree)
    assert result.max_error <= 1e-4
    assert listing_of(result).operations() == 2 * size + 1
    cheaper = [(size, 0), *((n, size - 1 - n) for n in range(size))]
    assert all(fit("log", degree=degree).lower_bound > 1e-4 for degree in cheaper)


def test_max_error_prefers_a_polynomial_of_equal_size():
    assert fit("sin", max_error=1e-6).degree == (5, 0)


def test_max_error_names_the_best_when_the_type_cannot_reach_it():
    with pytest.raises(MactError, match=r"no fit reaches 1e-09 in float32; the best found is"):
        fit("x/3", interval=(0, 1), max_error=1e-9, type="float32")


def test_differential_correction_alone_reaches_the_optimum(monkeypatch):
    def only_polynomials(problem, reference, n, m, *rest):
        return None if m else remez.exchange(problem, reference, n, m, *rest)

    monkeypatch.setattr(solver, "exchange", only_polynomials)
    monkeypatch.setattr(remez, "_PATIENCE", 0)
    monkeypatch.setattr(bisection, "_MAX_STEPS", 0)
    assert fit("sqrt", degree=(1, 1)).max_error == pytest.approx(0.043689, rel=2e-3)


def test_an_unconverged_fit_says_so_and_states_its_true_error(monkeypatch):
    monkeypatch.setattr(remez, "_MAX_STEPS", 1)
    monkeypatch.setattr(remez, "_PATIENCE", 0)
    monkeypatch.setattr(bisection, "_MAX_STEPS", 0)
    result = fit("sqrt", degree=6)
    x = np.linspace(0, 1, 100_001) ** 2
    assert not result.converged
    assert result.max_error == pytest.approx(np.abs(result(x) - np.sqrt(x)).max(), rel=1e-6)
    assert result.lower_bound < 0.022947 < result.max_error  # the optimum: abs(x) at degree 12


@settings(max_examples=8)
@given(st.integers(1, 6), st.integers(-8, 8), st.integers(1, 8))
def test_a_power_is_missed_by_chebyshevs_amount(n, low, width):
    result = fit(f"x^{n + 1}", degree=n, interval=(low, low + width))
    assert result.max_error == pytest.approx(2 * (width / 4) ** (n + 1), rel=1e-3)


@given(st.lists(st.fractions(-2, 2, max_denominator=9), min_size=1, max_size=5))
def test_roots_are_found_exactly(roots):
    polynomial = [Fraction(1, 1000), Fraction(0), Fraction(1)]
    for root in roots:
        polynomial = multiply(polynomial, [-root, 1])
    assert has_root(polynomial, Fraction(0), Fraction(1)) == any(0 <= r <= 1 for r in roots)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (np.exp, {}, "must be text"),
        ("exp", {"degree": 2.5}, "whole number"),
        ("exp", {"degree": True}, "whole number"),
        ("exp", {"degree": "three"}, "whole number"),
        ("exp", {"interval": 1}, "two numbers"),
        ("exp", {"interval": (0, float("nan"))}, "finite"),
        ("exp", {"interval": (0, 1j)}, "finite"),
        ("exp", {"type": "float16"}, "float32 or float64"),
        ("exp", {"weight": 2}, "expression"),
        ("exp", {"max_error": 1e-3}, "not both"),
    ],
)
def test_bad_arguments_raise_mact_error(function, options, message):
    with pytest.raises(MactError, match=message):
        fit(function, **{"degree": 3} | options)


def test_reading_a_saved_fit_does_not_load_the_solver():
    script = "import sys, mact_cli.minimax.saved; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"mpmath", "mact_cli.minimax.solve.solver"} & set(run.stdout.split())
