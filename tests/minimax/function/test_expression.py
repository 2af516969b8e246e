import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mact_cli import MactError
from mact_cli.minimax.function.expression import parse
from mact_cli.minimax.function.high_precision import Evaluator
from mact_cli.minimax.function.operations import ARITY
from mact_cli.minimax.function.request import make_request


def value(text, x=0.5):
    result = Evaluator(parse(text))(x)
    return None if result is None else float(result)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -0.25),
        ("2^3**2", 512),
        ("2^-x", 2**-0.5),
        ("1-x-1", -0.5),
        ("8/x/2", 8),
        ("1E+2*.5", 50),
        ("SIN( Pi*X )", 1),
        ("2×π − x²", 2 * math.pi - 0.25),
        ("ln(e)", 1),
        ("cbrt(-8)", -2),
        ("where(x, 1, log(-1))", 1),
        ("+".join(["x"] * 1000), 500),
        ("(" * 50 + "x" + ")" * 50, 0.5),
    ],
    ids=lambda item: str(item)[:20],
)
def test_values(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize("text", ["9^9^9^9", "exp(exp(exp(exp(9))))", "sqrt(-x)", "1/(x-x)"])
def test_no_value(text):
    assert value(text) is None


@pytest.mark.parametrize("name", sorted(name for name in ARITY if hasattr(math, name)))
def test_functions_agree_with_the_c_library(name):
    arguments = [1.25 if name == "acosh" else 0.75, 0.5][: ARITY[name]]
    text = f"{name}({', '.join(map(str, arguments))})"
    assert value(text) == pytest.approx(getattr(math, name)(*arguments), rel=1e-14)


def test_cancellation_near_zero_costs_no_digits():
    assert value("(cos(x) - 1 + x^2/2)/x^4", 1e-200) == pytest.approx(1 / 24, rel=1e-15)


def _compound(inner):
    return st.one_of(
        st.tuples(inner, st.sampled_from("+-*"), inner).map(" ".join),
        st.tuples(st.sampled_from(["sin", "atan", "-", ""]), inner).map("{0[0]}({0[1]})".format),
        inner.map("({})**2".format),
    )


@given(st.recursive(st.sampled_from(["x", "pi", "2", "0.25"]), _compound, max_leaves=6))
def test_precedence_is_pythons(text):
    expected = eval(text, {"x": 0.5, **vars(math)})
    assert value(text) == pytest.approx(expected, rel=1e-9, abs=1e-9)


PIECES = [*"x()+-*/^,.9 \n\\'\"#;_[]@", "**", "1e308", "pi", "*/", "/*", *ARITY]


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(PIECES) | st.integers(0, 0x2FFF).map(chr), max_size=12).map("".join)
)
def test_any_text_is_refused_in_one_line_or_is_harmless(text):
    try:
        request = make_request(text, {"fit_degree": 1, "interval": (0, 1)})
    except MactError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert request.function.isprintable()
        assert not any(mark in request.function for mark in ("*/", "/*", "\\", "'", '"', "#"))


def _any_operation(inner):
    calls = st.sampled_from(sorted(ARITY)).flatmap(
        lambda name: st.tuples(*[inner] * ARITY[name]).map(lambda a: f"{name}({','.join(a)})")
    )
    return calls | st.tuples(inner, st.sampled_from("+-*/^"), inner).map("".join)


@settings(max_examples=150)
@given(
    st.recursive(st.sampled_from(["x", "0", "9", "-1", "1e308"]), _any_operation, max_leaves=6),
    st.floats(-1e300, 1e300),
)
def test_any_expression_gives_a_finite_value_or_none(text, x):
    result = Evaluator(parse(text))(x)
    assert result is None or result.is_finite()
