"""Whatever the expression, its enclosure holds the values that mpmath finds."""

import random

import pytest

from mact_cli.minimax.function.expression import parse
from mact_cli.minimax.function.high_precision import Evaluator
from mact_cli.minimax.function.operations import ARITY
from mact_cli.minimax.rounding.machine_fit import MachineFit

flint = pytest.importorskip("flint")
from mact_cli.minimax.proof.enclosure import Expansion, TermList  # noqa: E402
from mact_cli.minimax.proof.spans import Span  # noqa: E402


@pytest.fixture(autouse=True)
def precise(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 800)
    monkeypatch.setattr(flint.ctx, "cap", 8)


def check(text, start, width, at_gap):
    """Returns how many values were inside a finite enclosure."""
    terms = TermList(MachineFit((0.0,), (1.0,), 0, 1, "float64"))
    top = terms.expression(parse(text))
    cell = Span(*map(flint.arb, sorted([start, start + width])))
    centre = flint.arb(start if at_gap else start + width / 2)
    found = Expansion(terms, cell, centre, at_gap).values[top]
    evaluate, inside = Evaluator(parse(text)), 0
    for share in (1e-9, 0.01, 0.37, 0.81, 1):
        value = evaluate(start + width * share)
        if value is not None and abs(value) < 1e300:
            assert found, (text, start, width)
            low, high = found.span.doubles
            assert low - 1e-70 <= float(value) <= high + 1e-70, (text, start, width, at_gap, share)
            inside += found.span.is_finite
    return inside


@pytest.mark.parametrize("name", ARITY)
def test_each_function(name):
    text = f"{name}({', '.join(['x', '0.3-x', 'x^2'][: ARITY[name]])})"
    starts, widths = (-1.75, -1.0, -0.375, 0.0, 0.25, 1.0, 1.5), (2.0**-10, -0.125, 0.5)
    assert sum(check(text, start, width, False) for start in starts for width in widths) > 10


def random_expression(draw, depth):
    if not depth:
        return draw.choice(["x", "x", "x", "(x-1)", "(-x)", "0.5", "1", "2", "(-3)", "(1/3)"])
    name = draw.choice([*"+-*/" * 6, *["pow", "sqrt", "log", "abs"] * 3, *ARITY])
    parts = [random_expression(draw, draw.randrange(depth)) for _ in range(ARITY.get(name, 2))]
    return f"{name}({','.join(parts)})" if name in ARITY else f"({name.join(parts)})"


@pytest.mark.parametrize("count", [300, pytest.param(4000, marks=pytest.mark.slow)])
def test_random_expressions(count):
    draw, inside = random.Random(count), 0
    for _ in range(count):
        width = draw.choice([-1, 1]) * 2.0 ** -draw.choice([0, 2, 5, 12])
        start = draw.choice([0.0, 0.0, 1.0, 0.5, -1.0, -0.125])
        inside += check(random_expression(draw, 4), start, width, draw.random() < 0.6)
    assert inside > 2 * count
