"""Pullbacks against finite differences, and where a formula has no slope."""

import random

import numpy as np
import pytest

from mact_cli.graph import functions as f
from mact_cli.graph.gradient import CHOICES, RULES, pullback
from mact_cli.graph.nodes import CONDITIONS, Node, trace
from mact_cli.graph.numeric import OPERATIONS, TRANSPARENT, evaluate

OPERATORS = [
    lambda a, b, c: a - b * c + 2,
    lambda a, b, c: -a / (abs(b) + 0.5) + c / 3,
    lambda a, b, c: f.quotient(a, f.maximum(b, 0), 0.25),
    lambda a, b, c: f.sqrt(a * a + b * b + 0.1) - f.cbrt(c * c + 0.1),
    lambda a, b, c: f.power(abs(a) + 0.1, 0.8) + f.power(abs(b) + 0.1, f.sin(c)),
    lambda a, b, c: f.exp2(f.clip(a, -4, 2)) * Node("log2", b * b + 1),
    lambda a, b, c: f.asin(f.sin(a) / 2) * f.acos(f.cos(b) / 2),
    lambda a, b, c: f.fittable("atan", f.atan, a) + f.atan2(abs(b) + 0.1, c),
    lambda a, b, c: f.minimum(a, b) * f.with_sign_of(c, b + 0.123) + f.nearest_whole(a),
    lambda a, b, c: f.where((a < b) | ((c >= 0.3) & (b > 0.1)), c, f.within(a, -1e9, 1e9)),
    lambda a, b, c: f.either(a < 0, f.unsure(b, c < 0), c * b),
    lambda a, b, c: f.branch(a, 0.2, lambda x: x * b, lambda x: f.sqrt(x) - c, rare="below"),
]


def pulled(formula, *inputs):
    return np.array(np.broadcast_arrays(*evaluate(pullback(trace(formula)), inputs, {})))


@pytest.mark.parametrize("seed", range(40))
def test_random_formulas(seed):
    def formula(x, y, z):
        choose, values = random.Random(seed), [x, y, z]
        for _ in range(6):
            values.append(choose.choice(OPERATORS)(*choose.sample(values[-5:], 3)))
        return tuple(values[-2:])

    point, pulls = np.split(np.random.default_rng(seed).normal(size=(5, 300)), [3])

    def mixed(at):
        return (np.array(evaluate(trace(formula), at, {})) * pulls).sum(axis=0)

    steps = np.eye(3)[:, :, None] * 1e-7
    wanted = [(mixed(point + step) - mixed(point - step)) / 2e-7 for step in steps]
    np.testing.assert_allclose(
        pulled(
            formula,
            *point,
            *pulls,
        )[:3],
        wanted,
        atol=1e-5,
        rtol=1e-5,
    )


def test_every_operation_has_a_rule():
    assert set(OPERATIONS) - {*CONDITIONS, *TRANSPARENT, *CHOICES} <= set(RULES)


def test_a_side_that_is_not_taken_leaves_no_nan():
    def formula(x, y):
        share = x / y + 1
        return f.where(y > 0, share, 0) + f.where(y < 0, 2 * share, x)

    found = pulled(formula, np.array([0.0, 3.0]), np.array([0.0, -1.0]), np.ones(2))
    assert found.T.tolist() == [[1, 0], [-2, -6]]


@pytest.mark.parametrize(
    ("formula", "slope"),
    [
        (lambda x: f.sqrt(x), 0),
        (lambda x: f.cbrt(x), 0),
        (lambda x: f.power(x, 0.4), 0),
        (lambda x: f.power(x, 1), 1),
        (lambda x: f.atan2(x, x), 0),
        (lambda x: f.quotient(1, x), 0),
        (lambda x: f.maximum(x, 0), 1),
        (lambda x: abs(x), 1),
    ],
)
def test_at_zero(formula, slope):
    assert pulled(formula, np.zeros(1), np.ones(1)).item() == slope
