"""Very steep functions, judged by mpmath at distances from the cusp that no double has."""

import mpmath
import pytest

from mact_cli import MactError, fit

mp = mpmath.MPContext()
mp.dps = 400
UNIT, THIRD = (0, 1), mp.mpf(1) / 3
DISTANCES = [
    mp.zero,
    *(mp.mpf(10) ** -(10**k) for k in range(3, 12)),
    *(mp.mpf(10) ** (-k / 4) for k in range(1, 400)),
    *(mp.mpf(10) ** -k for k in range(100, 1000, 4)),
    *(mp.mpf(k) / 100 for k in range(1, 101)),
]


def case(text, formula, tip=0, degree=3, interval=UNIT, **options):
    """`formula` takes the distance from `tip`, so that nothing cancels."""
    label = f"{text} {degree} {' '.join(options)}".strip()
    return pytest.param(text, formula, tip, degree, interval, options, id=label)


def root(d, power=0.01):
    # Few digits are needed here, and many are slow.
    with mp.workdps(30):
        return abs(d) ** power


def worst_error(result, formula, tip, weigh=lambda d, value: 1):
    low, high = result.interval
    errors = []
    for d in (sign * each for each in DISTANCES for sign in (1, -1)):
        if low - tip <= d <= high - tip:
            t = (mp.mpf(tip) - result.center + d) / result.scale
            p, q = (mp.polyval(part[::-1], t) for part in (result.numerator, result.denominator))
            value = formula(d)
            errors.append(abs(p / q - value) * weigh(d, value))
    return max(errors)


BEST = [
    case("x^0.01", root),
    case("x^1e-6", lambda d: root(d, 1e-6)),
    case("(1-x)^0.01", root, 1),
    case("abs(x-0.3)^0.01", root, 0.3),
    case("abs(x-1/3)^0.1", lambda d: root(d, 0.1), THIRD),
    case("sign(x-1/3)*abs(x-1/3)^0.01", lambda d: mp.sign(d) * root(d), THIRD),
    case("(2-x^2)^0.01", lambda d: root(d * (mp.sqrt(8) + d)), mp.sqrt(2), 2, (0, "sqrt(2)")),
    case("sin(pi*x)^0.01", lambda d: root(mp.sinpi(d)), 1, 2, (0.5, 1)),
    case("(x+1e-100)^0.01", lambda d: root(d + 1e-100)),
    case("x^0.01*log(x)", lambda d: d and root(d) * mp.log(d)),
    case("1/log(x/2)", lambda d: d and 1 / mp.log(d / 2)),
    case("sin(9*x^0.001)", lambda d: mp.sin(9 * root(d, 0.001)), degree=1),
    case("abs(x)^0.01", root, degree=4, even=True),
    case("x^0.01", root, pin=0),
    case("x^0.01", root, degree=(2, 2)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("text", "formula", "tip", "degree", "interval", "options"), BEST)
def test_a_cusp_gets_the_best_fit_and_its_true_error(text, formula, tip, degree, interval, options):
    result = fit(text, interval=interval, degree=degree, **options)
    worst = worst_error(result, formula, tip)
    assert worst <= result.max_error <= worst * 1.001
    assert result.converged and result.max_error <= result.lower_bound * 1.001


@pytest.mark.parametrize(
    ("text", "formula", "tip", "degree", "interval", "options"),
    [
        case("x^0.01", root),
        case("x^0.01", root, degree=(1, 1), type="float32"),
        case("abs(x-1/3)^0.01", root, THIRD),
        case("x^0.02*log(x)", lambda d: d and root(d, 0.02) * mp.log(d), degree=1),
    ],
)
def test_a_cusp_is_proved(text, formula, tip, degree, interval, options):
    pytest.importorskip("flint")
    result = fit(text, interval=interval, degree=degree, prove=True, **options)
    worst = worst_error(result, formula, tip)
    assert worst <= result.proved_error <= worst * 1.001
    tiny = [0.0, 2.0**-149, 2.0**-100] + [5e-324, 1e-300] * (result.type == "float64")
    for x in tiny:
        error = abs(result(x) - formula(mp.mpf(x) - tip))
        assert (
            error <= result.evaluated_error * (1 + 1e-12) <= result.proved_evaluated_error * 1.001
        )


def test_a_step_between_two_doubles_is_counted_and_not_called_the_best():
    result = fit("(1-x)^0.01", interval=UNIT, degree=(1, 1))
    assert worst_error(result, root, 1) <= result.max_error
    mirrored = fit("x^0.01", interval=UNIT, degree=(1, 1))
    assert result.lower_bound <= mirrored.max_error
    assert not result.converged


def test_a_steep_weight_is_not_taken_for_an_infinite_one():
    weighted = fit("exp", degree=2, weight="1-x^0.01")
    worst = worst_error(weighted, mp.exp, 0, lambda d, _: 1 - root(d))
    assert worst <= weighted.max_error <= worst * 1.001
    relative = fit("1+x^0.01", interval=UNIT, degree=2, relative=True)
    worst = worst_error(relative, lambda d: 1 + root(d), 0, lambda _, value: 1 / value)
    assert worst <= relative.max_error <= worst * 1.001


def test_a_jump_beside_a_cusp_still_leaves_half_its_height():
    result = fit("x^0.01+3*sign(x-0.5)", interval=UNIT, degree=3)
    assert result.lower_bound == pytest.approx(3, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "x^-1e-9",
        "abs(x-1/3)^-0.01",
        "log(-log(x/2))",
        "x^0.01+1e-9*log(x)",
        "(1-x)^0.01+atanh(x)",
        "sin(log(x))",
        "1/(x^0.001-0.3)",  # the pole is below the smallest double
        "1/(abs(x-1/3)^0.01-0.5)",
    ],
)
def test_what_has_no_finite_limit_is_refused(text):
    with pytest.raises(MactError, match="not finite"):
        fit(text, interval=UNIT, degree=1)


@pytest.mark.parametrize(
    ("text", "interval"), [("x^0.01", UNIT), ("x^0.001-0.3", UNIT), ("sqrt(2-x^2)", (0, "sqrt(2)"))]
)
def test_a_zero_at_a_cusp_has_no_relative_error(text, interval):
    with pytest.raises(MactError, match="is 0 at x"):
        fit(text, interval=interval, degree=1, relative=True)
