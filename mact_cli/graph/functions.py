"""What a formula may call. Each works on NumPy arrays, and on nodes while it is traced."""

import math
from collections.abc import Callable
from typing import Literal

from mact_cli.graph.nodes import Node, Value
from mact_cli.graph.numeric import OPERATIONS


def _call(op: str, *args: Value, detail: object = None) -> Value:
    if any(isinstance(arg, Node) for arg in args):
        return Node(op, *args, detail=detail)
    return OPERATIONS[op](*args)


def _function(op: str) -> Callable[..., Value]:
    return lambda *args: _call(op, *args)


sqrt, cbrt, exp2, log2, power = map(_function, ("sqrt", "cbrt", "exp2", "log2", "power"))
sin, cos, asin, acos = map(_function, ("sin", "cos", "asin", "acos"))
atan, atan2 = map(_function, ("atan", "atan2"))
minimum, maximum, equal, where = map(_function, ("minimum", "maximum", "equal", "where"))


def clip(x: Value, low: Value, high: Value) -> Value:
    return minimum(maximum(x, low), high)


def horner(terms: Value, x: Value) -> Value:
    """A polynomial, with its constant term first. Every fit is evaluated by this."""
    total = terms[-1]
    for term in terms[-2::-1]:
        total = total * x + term
    return total


def with_sign_of(x: Value, other: Value) -> Value:
    """x, negated where `other` is negative."""
    return _call("with_sign_of", x, other)


def quotient(dividend: Value, divisor: Value, least: float = 0.0) -> Value:
    """0 where the divisor's size is at most `least`: an undefined angle or share is 0, not NaN."""
    return _call("quotient", dividend, divisor, least)


def branch(
    x: Value,
    knee: Value,
    below: Callable[[Value], Value],
    above: Callable[[Value], Value],
    rare: Literal["below", "above"] | None = None,
) -> Value:
    """below(x) under the knee, else above(x). Vector code skips a rare side that no lane takes."""
    sides = below(_call("side", x, -math.inf, knee)), above(_call("side", x, knee, math.inf))
    return _call("branch", x, knee, *sides, detail=rare)


def fittable(name: str, function: Callable[[Value], Value], x: Value, top: Value = None) -> Value:
    """function(x), for which the fit of that name may stand in. From `top` up, none does."""

    def fitted(x: Value) -> Value:
        return _call("fittable", x, function(x), detail=name)

    if top is None:
        return fitted(x)
    return _call("fittable", x, function(x), branch(x, top, fitted, function, "above"), detail=name)


def along(name: str, x: Value) -> Value:
    """The value at x of the polyline that the formula's data has under that name."""
    return Node("polyline", x, detail=name)


def between_nodes(method: str, count: int, *positions: Value) -> tuple[Value, ...]:
    """The `count` values at those positions of the grid that the formula's data calls `nodes`."""
    entries = Node("interpolate", *positions, detail=(method, None))
    return tuple(Node("entry", entries, detail=k) for k in range(count))


def unsure(value: Value, doubt: Value) -> Value:
    """`value`, which is never negative. Where `doubt` is true, a float32 kernel gives −1 instead,
    and that pixel is computed again in double precision."""
    return _call("unsure", value, doubt)


# The next three compute nothing new. They give the proof a fact about the mathematics that
# intervals cannot see, and tests check each such fact.


def within(x: Value, low: float, high: float) -> Value:
    """x, whose exact value is known to lie in low…high wherever it is used."""
    return _call("within", x, low, high)


def either(condition: Value, first: Value, second: Value) -> Value:
    """Like `where`, for two ways to the same value, or to angles a whole turn apart."""
    return _call("either", condition, first, second)


def nearest_whole(x: Value) -> Value:
    """x, rounded. The formula's result must be the same whichever way a half goes."""
    return _call("nearest_whole", x)
