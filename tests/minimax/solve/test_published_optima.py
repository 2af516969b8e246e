"""The functions and degrees of Celebi, Kingravi and Celiker, "Fast Color Space Transformations
Using Minimax Approximations", with their true optima, which several printed fits fall short of."""

import pytest

from mact_cli import fit

CBRT_RATIONALS = {
    (2, 2): 2.059e-3,
    (2, 3): 7.1875e-4,
    (3, 2): 5.8629e-4,
    (2, 4): 3.0341e-4,
    (3, 3): 1.5026e-4,
    (4, 2): 2.1399e-4,
    (3, 4): 4.9222e-5,
    (4, 3): 4.209e-5,
    (4, 4): 1.0887e-5,
}
POLYNOMIALS = {
    "cbrt": {2: 0.12692, 3: 0.097879, 4: 0.081112, 5: 0.070029},
    "hsi-atan": {2: 7.1343e-3, 3: 3.6927e-3, 4: 1.3204e-3, 5: 1.8962e-4},
    "sct-asin": {4: 2.0978e-5, 5: 2.3701e-6},
    "sct-acos": {4: 1.0489e-5, 5: 1.185e-6},
    "sct-atan-f": {4: 1.0365e-4, 5: 2.0739e-5},
    "sct-atan-g": {4: 1.0516e-4, 5: 2.012e-5},
}


@pytest.mark.parametrize(("degree", "optimum"), CBRT_RATIONALS.items())
def test_cube_root_rationals(degree, optimum):
    result = fit("cbrt", degree=degree)
    assert result.converged
    assert (result.interval, result.center, result.scale) == ((0.008856, 1), 0, 1)
    assert result.max_error == pytest.approx(optimum, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "degree"), [(name, degree) for name, rows in POLYNOMIALS.items() for degree in rows]
)
def test_polynomials(name, degree):
    result = fit(name, degree=degree, interval=(0, 1) if name == "cbrt" else None)
    assert result.converged
    assert result.denominator == (1,)
    assert result.max_error == pytest.approx(POLYNOMIALS[name][degree], rel=1e-3)
