import shutil
import subprocess

import numpy as np
import pytest

from mact_cli import MactError, fit
from mact_cli.minimax import limits

flint = pytest.importorskip("flint")
UNIT, BOTH = (0, 1), (-1, 1)


def case(function, interval, degree, slow=False, **options):
    marks = [pytest.mark.slow] * slow
    label = f"{function} {degree} {' '.join(options)}".strip()
    return pytest.param(function, interval, degree, options, id=label, marks=marks)


PAPER = [
    *(case("cbrt", None, (n, m), n + m < 8) for n in (2, 3, 4) for m in (2, 3, 4)),
    *(
        case(name, UNIT, n, (name, n) != ("cbrt", 5))
        for name in ("cbrt", "hsi-atan")
        for n in (2, 3, 4, 5)
    ),
    *(
        case(f"sct-{name}", None, n, slow=True)
        for name in ("asin", "acos", "atan-f", "atan-g")
        for n in (4, 5)
    ),
]
HARD = [
    case("abs", BOTH, (4, 4)),
    case("min(cos(x),x^2)", (0, 2), 3),
    case("x*log(x)", UNIT, 2),
    case("sin(x)/x", BOTH, 4),
    case("log", (0.5, 2), (1, 1), relative=True),
    case("max(x,0)", BOTH, (3, 2), True),
    case("sqrt", UNIT, (5, 5), True),
    case("sqrt(x-x^2)", UNIT, 4, True),
    case("acos", BOTH, (3, 3), True),
    case("asin(x*sqrt(2))", (0, "1/sqrt(2)"), 3, True),
    case("cbrt(x-pi/4)", UNIT, 3, True),
    case("srgb-decode", UNIT, (3, 2), True),
    case("floor(3*x)", UNIT, 3, True),
    case("x^x", UNIT, 3, True),
    case("exp(-1/x)", UNIT, 3, True),
    case("1/x-1/sin(x)", BOTH, 3, True),
    case("sin(x)/(x-pi)", (3, 4), 3, True),
    case("sin(sqrt(x))/sqrt(x)", UNIT, 2, True),
    case("exp", BOTH, 16, True),
    case("sin", (1000, 1001), 8, True),
    case("sin", UNIT, 4, True, weight="1/sqrt(x)"),
    case("tan", (-1, 0.5), (3, 2), True, odd=True, relative=True, type="float32"),
]


@pytest.mark.parametrize(("function", "interval", "degree", "options"), PAPER + HARD)
def test_a_proof_is_tight(function, interval, degree, options):
    result = fit(function, interval=interval, degree=degree, prove=True, **options)
    assert result.max_error < result.proved_error <= result.max_error * 1.001
    assert result.evaluated_error < result.proved_evaluated_error <= 3 * result.evaluated_error


@pytest.mark.parametrize(
    "spike",
    [
        "exp(-1e60*(x-pi/4)^2)",  # between two doubles
        pytest.param("1/(1+1e50*(x-1/3)^2)", marks=pytest.mark.slow),
        pytest.param("max(0,1-1e30*abs(x-1/7))", marks=pytest.mark.slow),
        pytest.param("exp(-1e70*(x-1+1e-20)^2)", marks=pytest.mark.slow),
    ],
)
def test_a_spike_that_no_sample_meets_is_inside_the_proof(spike):
    result = fit(f"exp(x)+0.5*{spike}", interval=UNIT, degree=3, prove=True)
    assert result.max_error < 1e-3
    assert result.proved_error == pytest.approx(0.5, abs=1e-3)


def test_a_spike_a_few_doubles_wide_is_not_taken_for_a_pole():
    result = fit("exp(-1e32*(x-0.3)^2)", interval=UNIT, degree=0, prove=True)
    assert result.proved_error == pytest.approx(0.5, rel=1e-3)


def test_a_hidden_pole_gets_no_figure():
    with pytest.raises(MactError, match=r"cannot be proved near x = 0\.785398"):
        fit("exp(x)+1e-40/(x-pi/4)", interval=UNIT, degree=1, prove=True)


def test_a_proof_that_takes_too_long_gets_no_figure(monkeypatch):
    monkeypatch.setattr(limits, "PROOF_SECONDS", 0)
    with pytest.raises(MactError, match=r"within a minute; .* drop prove=True$"):
        fit("exp", degree=1, prove=True)


def test_underflow_beside_a_root_is_counted():
    result = fit("1.5*x", interval=UNIT, degree=1, relative=True, type="float32", prove=True)
    least = 2.0**-149
    assert 0.33 < abs(result(least) / (1.5 * least) - 1) <= result.proved_evaluated_error < 0.4


@pytest.mark.slow
def test_max_error_holds_for_the_proved_figures_too():
    plain = fit("exp", degree=5, type="float32", prove=True)
    goal = (plain.evaluated_error + plain.proved_evaluated_error) / 2
    assert fit("exp", max_error=goal, type="float32", prove=True).proved_evaluated_error <= goal


def test_the_callers_arb_settings_neither_matter_nor_change(monkeypatch):
    plain = fit("exp", degree=1, prove=True)
    monkeypatch.setattr(flint.ctx, "prec", 11)
    monkeypatch.setattr(flint.ctx, "cap", 2)
    assert fit("exp", degree=1, prove=True) == plain
    assert (flint.ctx.prec, flint.ctx.cap) == (11, 2)


@pytest.mark.parametrize(
    ("function", "interval", "degree", "options"),
    [
        case("exp(x)", UNIT, 5, relative=True, type="float32"),
        case("atan(sqrt(3)*x)", UNIT, 5, True),
        case("log(x)", (0.5, 2), 6, True, relative=True),
        case("erf(x)", (0, 3), 9, True),
        case("sin(x)", (1000, 1001), 8, True),
    ],
)
def test_sollya_agrees(function, interval, degree, options):
    sollya = shutil.which("sollya") or pytest.skip("sollya is not installed")
    result = fit(function, interval=interval, degree=degree, prove=True, **options)
    t = f"((x-({result.center.hex()}))/{result.scale.hex()})"
    polynomial = "+".join(f"({c.hex()})*{t}^{k}" for k, c in enumerate(result.numerator))
    script = f"""verbosity=0!; prec=300!;
    r = supnorm(horner({polynomial}), {function}, [{interval[0]};{interval[1]}],
                {result.weight or "absolute"}, 2^-30);
    print(inf(r), sup(r)); quit;"""
    printed = subprocess.run([sollya], input=script, capture_output=True, text=True).stdout
    low, high = np.array(printed.split(), float)
    assert low <= result.proved_error <= high * 1.0001
