"""Interval arithmetic on exact ends, which may be infinite.

Arb's ball around [0, 1] reaches just below 0, where sqrt is not real; a span does not. A function
is enclosed wherever it is real; None means that it is real nowhere in the span.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from flint import arb

Ball = Any  # Arb's midpoint and radius. A comparison is true only if it is certain.
INFINITY: Ball = arb.pos_inf()
ZERO: Ball = arb(0)
ONE: Ball = arb(1)


class Span(NamedTuple):
    low: Ball
    high: Ball

    @property
    def is_finite(self) -> bool:
        return bool(self.low.is_finite() and self.high.is_finite())

    @property
    def ball(self) -> Ball:
        return self.low.union(self.high)

    @property
    def sign(self) -> int:
        """1 or -1 if no member has the other sign, else 0."""
        return 1 if self.low >= 0 else -1 if self.high <= 0 else 0

    @property
    def doubles(self) -> tuple[float, float]:
        return -_double_above(-self.low), _double_above(self.high)

    @property
    def size(self) -> float:
        return max(map(abs, self.doubles))

    def within(self, other: "Span") -> "Span":
        """Both must enclose the same values."""
        return Span(max(self.low, other.low), min(self.high, other.high))


WHOLE = Span(-INFINITY, INFINITY)
POSITIVE = Span(ZERO, INFINITY)
_UNIT = Span(-ONE, ONE)


def _double_above(x: Ball) -> float:
    near = float(x)
    return near if arb(near) >= x else math.nextafter(near, math.inf)


def hull(balls: Iterable[Ball]) -> Span:
    ends = []
    for ball in balls:
        if ball.is_nan() or not (ball.is_exact() or ball.is_finite()):
            return WHOLE
        ends += [ball] if ball.is_exact() else [ball.lower(), ball.upper()]
    return Span(min(ends), max(ends))


def negate(a: Span) -> Span:
    return hull([-a.high, -a.low])


def add(a: Span, b: Span) -> Span:
    def end(x: Ball, y: Ball, outward: Ball) -> Ball:
        return x + y if x.is_finite() and y.is_finite() else outward

    return hull([end(a.low, b.low, -INFINITY), end(a.high, b.high, INFINITY)])


def multiply(a: Span, b: Span) -> Span:
    def product(x: Ball, y: Ball) -> Ball:
        if x.is_zero() or y.is_zero():
            return ZERO
        if x.is_finite() and y.is_finite():
            return x * y
        return INFINITY if (x > 0) == (y > 0) else -INFINITY

    return hull([product(x, y) for x in a for y in b])


def invert(a: Span) -> Span:
    if not a.sign or a.low == a.high == 0:
        return WHOLE
    return hull([1 / x if not x.is_zero() else INFINITY if a.sign > 0 else -INFINITY for x in a])


def absolute(a: Span) -> Span:
    return a if a.sign > 0 else negate(a) if a.sign else hull([ZERO, -a.low, a.high])


def _monotone(
    function: Callable[[Ball], Ball], domain: Span, limits: Span
) -> Callable[[Span], Span | None]:
    """`limits` are the function's values at the two ends of its domain."""

    def enclose(a: Span) -> Span | None:
        a = a.within(domain)
        if a.low > a.high:
            return None
        values = (
            limits.low if x == domain.low else limits.high if x == domain.high else function(x)
            for x in a
        )
        return hull(values).within(hull(limits))

    return enclose


def power(base: Span, exponent: Ball) -> Span | None:
    if exponent.is_zero():
        return Span(ONE, ONE)
    if exponent < 0:
        positive = power(base, -exponent)
        return positive and invert(positive)
    if not exponent > 0:
        return WHOLE
    of_size = _monotone(lambda x: x**exponent, POSITIVE, POSITIVE)
    if not exponent.is_integer():
        return WHOLE if base.low < 0 and exponent.contains_integer() else of_size(base)
    if (exponent / 2).is_integer():
        return of_size(absolute(base))
    return _odd(lambda x: x**exponent)(base)


def _odd(function: Callable[[Ball], Ball]) -> Callable[[Span], Span | None]:
    def mirrored(x: Ball) -> Ball:
        return x if x.is_zero() else function(x) if x > 0 else -function(-x)

    return _monotone(mirrored, WHOLE, WHOLE)


def _wave(name: str, slope: str, values: Span) -> Callable[[Span], Span]:
    def enclose(a: Span) -> Span:
        if not a.is_finite:
            return values
        points = [a.ball] if getattr(a.ball, slope)().contains(0) else a
        return hull(getattr(x, name)() for x in points).within(values)

    return enclose


def _log_gamma(a: Span) -> Span:
    return hull([a.ball.lgamma() if a.low > 0 else abs(a.ball.gamma()).log()])


def _angle(y: Span, x: Span) -> Span:
    pi = arb.pi()
    if x.low <= 0 <= x.high and y.low <= 0 <= y.high:
        reach = pi / 2 if x.low >= 0 else pi
        return hull([ZERO if y.low >= 0 else -reach, reach])
    if not (x.is_finite and y.is_finite) or (x.low < 0 and y.low < 0 <= y.high):
        return hull([-pi, pi])
    return hull(arb.atan2(rise, run) for rise in y for run in x)


def span_functions() -> dict[str, Callable[..., Span | None]]:
    """Its constants are at the present precision."""
    quarter = arb.pi() / 2
    angles, from_one = Span(-quarter, quarter), Span(ONE, INFINITY)
    cosh = _monotone(arb.cosh, POSITIVE, from_one)
    return {
        "+": add,
        "-": lambda a, b: add(a, negate(b)),
        "*": multiply,
        "/": lambda a, b: multiply(a, invert(b)),
        "negate": negate,
        "abs": absolute,
        "pow": lambda a, b: power(a, b.ball),
        "min": lambda a, b: Span(*map(min, a, b)),
        "max": lambda a, b: Span(*map(max, a, b)),
        "atan2": _angle,
        "sqrt": _monotone(arb.sqrt, POSITIVE, POSITIVE),
        "cbrt": _odd(lambda x: x.root(3)),
        "exp": _monotone(arb.exp, WHOLE, POSITIVE),
        "expm1": _monotone(arb.expm1, WHOLE, Span(-ONE, INFINITY)),
        "log": _monotone(arb.log, POSITIVE, WHOLE),
        "log1p": _monotone(arb.log1p, Span(-ONE, INFINITY), WHOLE),
        "sin": _wave("sin", "cos", _UNIT),
        "cos": _wave("cos", "sin", _UNIT),
        "tan": _wave("tan", "cos", WHOLE),
        "asin": _monotone(arb.asin, _UNIT, angles),
        "acos": _monotone(arb.acos, _UNIT, Span(2 * quarter, ZERO)),
        "atan": _monotone(arb.atan, WHOLE, angles),
        "sinh": _monotone(arb.sinh, WHOLE, WHOLE),
        "cosh": lambda a: cosh(absolute(a)),
        "tanh": _monotone(arb.tanh, WHOLE, _UNIT),
        "asinh": _monotone(arb.asinh, WHOLE, WHOLE),
        "acosh": _monotone(arb.acosh, from_one, POSITIVE),
        "atanh": _monotone(arb.atanh, _UNIT, WHOLE),
        "erf": _monotone(arb.erf, WHOLE, _UNIT),
        "erfc": _monotone(arb.erfc, WHOLE, Span(2 * ONE, ZERO)),
        "gamma": lambda a: hull([a.ball.gamma()]),
        "lgamma": _log_gamma,
        "sign": _monotone(arb.sgn, WHOLE, _UNIT),
        "floor": _monotone(arb.floor, WHOLE, WHOLE),
        "ceil": _monotone(arb.ceil, WHOLE, WHOLE),
    }
