"""An odd or even fit's figures hold on the mirror image of its interval too."""

import mpmath
import numpy as np
import pytest

from mact_cli import MactError, fit

pytest.importorskip("flint")
mp = mpmath.MPContext()
mp.dps = 80
# At -pi/4, and so narrow that it lies between two doubles.
HIDDEN = "0.5*exp(-1e60*(x+pi/4)^2)"


def exactly(result, x):
    t = (x - result.center) / result.scale
    return mp.polyval(result.numerator[::-1], t) / mp.polyval(result.denominator[::-1], t)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "interval", "degree", "options", "weight"),
    [
        ("sin", (0, 1), 3, {"odd": True}, 1),
        ("sin", (-0.5, 1), 3, {"odd": True, "pin": 1}, 1),
        ("cos", (0.5, 1), (2, 2), {"even": True}, 1),
        ("sin", (0, 1), 3, {"odd": True, "relative": True}, 1 / (mp.sqrt(0.5) - 0.5)),
        ("cos", (0, 1), 2, {"even": True, "weight": "sqrt(x)"}, mp.sqrt(mp.pi / 4)),
    ],
)
def test_a_hidden_spike_on_the_mirror_image_is_inside_the_proof(
    name, interval, degree, options, weight
):
    result = fit(f"{name}(x)+{HIDDEN}", interval=interval, degree=degree, prove=True, **options)
    x = -mp.pi / 4
    error = abs(exactly(result, x) - getattr(mp, name)(x) - 0.5) * weight
    assert error <= result.proved_error <= error * 1.001


def test_the_proof_of_the_code_covers_a_negative_input():
    # It is not 0 at the double -0.3 alone, and is written so that no search for kinks finds that.
    spike = "((1+cos(x+0.3))/2)^1e36"
    result = fit(f"sin(x)+{spike}", interval=(0, 1), degree=3, odd=True, prove=True)
    error = abs(result(-0.3) - mp.sin(-0.3) - 1)
    assert error <= result.proved_evaluated_error <= error * 1.001


def test_a_hidden_pole_on_the_mirror_image_gets_no_figure():
    with pytest.raises(MactError, match=r"is not odd|cannot be proved near x = -0\.785398"):
        fit("sin(x)+1e-99/(x+pi/4)", interval=(0, 1), degree=1, odd=True, prove=True)


@pytest.mark.parametrize(
    ("function", "interval", "options"),
    [
        ("sin(x)+max(0,1-1e6*abs(x+0.3))", (0, 1), {"odd": True}),
        ("sin(x)+max(0,1-1e6*abs(x-0.7))", (-1, 0.5), {"odd": True}),
        ("cos(x)+0*sqrt(abs(x+0.3)-1e-6)", (0, 1), {"even": True}),
        ("exp(-x^2)+1e-75*min(x,0)", (0, 14), {"even": True, "relative": True}),
    ],
)
def test_a_lack_of_symmetry_that_samples_can_find_is_refused(function, interval, options):
    with pytest.raises(MactError, match=r"is not (odd|even); drop"):
        fit(function, interval=interval, degree=3, **options)


@pytest.mark.parametrize("interval", [(0, 1), (-1, 0.5), (-1, -0.25)])
def test_a_true_symmetry_keeps_a_tight_proof(interval):
    result = fit("tan", interval=interval, degree=(3, 2), odd=True, type="float32", prove=True)
    x = np.linspace(-interval[1], -interval[0], 501).astype(np.float32).tolist()
    exact = max(abs(exactly(result, mp.mpf(each)) - mp.tan(each)) for each in x)
    evaluated = max(abs(result(each) - mp.tan(each)) for each in x)
    assert exact <= result.proved_error <= exact * 1.01
    assert evaluated <= result.proved_evaluated_error <= evaluated * 1.1
