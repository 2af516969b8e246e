"""Encloses each node's exact value, and each operation's slopes, over boxes of inputs."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mact_cli.graph.intervals import Interval, angle_of, chosen
from mact_cli.graph.nodes import Graph, Interpreter, Node, Value
from mact_cli.graph.numeric import TRANSPARENT

ZERO, ONE, MINUS_ONE = Interval(0.0), Interval(1.0), Interval(-1.0)
Possible = tuple[Value, Value]  # where a condition may hold, and where it may fail


def less(a: Interval, b: Interval) -> Possible:
    return ~np.greater_equal(a.low, b.high), ~np.less(a.high, b.low)


def _equal(a: Interval, b: Interval) -> Possible:
    apart = np.less(a.high, b.low) | np.greater(a.low, b.high)
    return ~apart, ~(np.equal(a.low, b.high) & np.equal(a.high, b.low))


def _sign(x: Interval) -> Interval:
    return chosen(*less(x, ZERO), MINUS_ONE, ONE)


def _signed(x: Interval, other: Interval) -> Interval:
    # A zero may carry either sign.
    return chosen(~np.greater(other.low, 0), ~np.less(other.high, 0), -x, x)


def _product(a: Interval, b: Interval) -> Interval:
    """For a factor that may be infinite. Where neither is negative, nor is the product, even if
    0 × ∞ made its lower end NaN."""
    found = a * b
    positive = (a.low >= 0) & (b.low >= 0)
    return Interval(np.where(positive, np.fmax(found.low, 0.0), found.low), found.high)


SPANS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": lambda a, b: a * b.reciprocal(),
    "quotient": lambda a, b, least: _product(a, b.reciprocal(least.low)),
    "negate": operator.neg,
    "abs": abs,
    "sqrt": lambda x: x.power(0.5),
    "cbrt": lambda x: x.rising(np.cbrt),
    "exp2": lambda x: x.rising(np.exp2),
    "log2": lambda x: x.rising(np.log2),
    "power": lambda x, p: x.power(p.low),
    "sin": lambda x: x.wave(np.sin, 0.25),
    "cos": lambda x: x.wave(np.cos, 0.0),
    "asin": lambda x: x.rising(np.arcsin),
    "acos": lambda x: (-x).rising(lambda minus_x: np.arccos(-minus_x)),
    "atan": lambda x: x.rising(np.arctan),
    "atan2": angle_of,
    "minimum": lambda a, b: Interval(np.minimum(a.low, b.low), np.fmin(a.high, b.high)),
    "maximum": lambda a, b: Interval(np.fmax(a.low, b.low), np.maximum(a.high, b.high)),
    "nearest_whole": lambda x: Interval(np.rint(x.low), np.rint(x.high)),
    "with_sign_of": _signed,
    "less": less,
    "less_equal": lambda a, b: less(b, a)[::-1],
    "equal": _equal,
    "both": lambda p, q: (p[0] & q[0], p[1] | q[1]),
    "one_or_both": lambda p, q: (p[0] | q[0], p[1] & q[1]),
    **dict.fromkeys(TRANSPARENT, lambda x, *_: x),
    **dict.fromkeys(("within", "side"), lambda x, low, high: x.cut_to(low.hull(high))),
}


def _division_slopes(a: Interval, b: Interval, least: Interval = ZERO) -> list[Interval]:
    """Unknown where the divisor may be so small that the quotient jumps to 0."""
    inverse = b.reciprocal()
    clear = b.least_size > least.low
    inverse = Interval(np.where(clear, inverse.low, np.nan), inverse.high)
    return [inverse, -(a * (inverse * inverse)), ZERO]


def _angle_slopes(y: Interval, x: Interval) -> list[Interval]:
    scale = (x * x + y * y).reciprocal()
    return [x * scale, -(y * scale)]


def _least_slopes(a: Interval, b: Interval) -> list[Interval]:
    first, second = ~np.greater(a.low, b.high), ~np.greater(b.low, a.high)
    return [chosen(first, second, ONE, ZERO), chosen(first, second, ZERO, ONE)]


def _power_slope(x: Interval, p: float) -> Interval:
    if p == 1:
        return ONE
    # p − 1 is rounded, so both of its neighbours are tried.
    low, high = (x.power(float(np.nextafter(p - 1, side))) for side in (-np.inf, np.inf))
    return low.hull(high) * Interval(p).widened(0.0)


_LN2 = Interval(np.log(2)).widened(1e-15)

# For each operation, the slope of its result along each argument.
SLOPES: dict[str, Callable[..., Sequence[Interval]]] = {
    "add": lambda a, b: [ONE, ONE],
    "subtract": lambda a, b: [ONE, MINUS_ONE],
    "multiply": lambda a, b: [b, a],
    "divide": _division_slopes,
    "quotient": _division_slopes,
    "negate": lambda x: [MINUS_ONE],
    "abs": lambda x: [_sign(x)],
    "sqrt": lambda x: [x.power(-0.5) * Interval(0.5)],
    "cbrt": lambda x: [((root := abs(x).rising(np.cbrt)) * root * Interval(3.0)).reciprocal()],
    "exp2": lambda x: [x.rising(np.exp2) * _LN2],
    "log2": lambda x: [(x * _LN2).reciprocal()],
    "power": lambda x, p: [_power_slope(x, p.low), x.rising(np.log) * x.power(p.low)],
    "sin": lambda x: [x.wave(np.cos, 0.0)],
    "cos": lambda x: [-x.wave(np.sin, 0.25)],
    "asin": lambda x: [(ONE - x * x).power(-0.5)],
    "acos": lambda x: [-(ONE - x * x).power(-0.5)],
    "atan": lambda x: [(ONE + x * x).reciprocal()],
    "atan2": _angle_slopes,
    "minimum": _least_slopes,
    "maximum": lambda a, b: _least_slopes(-a, -b),
    "nearest_whole": lambda x: [ZERO],
}


class Spans(Interpreter[Any]):
    """A number's result is an `Interval`, and a condition's is `Possible`."""

    def apply(self, node: Node) -> Any:
        return SPANS[node.op](*map(self, node.args))

    def on_literal(self, node: Node) -> Interval:
        return Interval(node.detail)

    def on_parameter(self, node: Node) -> Interval:
        return Interval(self.data[node.detail])

    def on_polyline(self, node: Node) -> Any:
        return self.data[node.detail].span(self(node.args[0]))

    def on_fittable(self, node: Node) -> Any:
        return self(node.args[1])

    on_fit = on_stand_in = on_fittable

    def on_where(self, node: Node) -> Any:
        return self._choice(self(node.args[0]), *node.args[1:])

    on_either = on_where

    def on_branch(self, node: Node) -> Any:
        x, knee, below, above = node.args
        return self._choice(less(self(x), self(knee)), below, above)

    def _choice(self, possible: Possible, first: Node, second: Node) -> Any:
        if not (possible[0].any() and possible[1].any()):
            return self(first if possible[0].any() else second)
        return chosen(*possible, self(first), self(second))


def spans_of(graph: Graph, inputs: Sequence[Interval], data: Mapping[str, Any]) -> list[Interval]:
    return list(map(Spans(dict(zip(graph.inputs, inputs, strict=True)), data), graph.outputs))
