"""Encloses a function beside a point where it has no series, such as x log(x) beside 0.

Plain intervals give 0 × ∞ there. A value is held as d^exponent × factor instead, where d is the
distance from the point, and is at most `reach`, which is at most 1.
"""

from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_series

from mact_cli.minimax.proof import spans
from mact_cli.minimax.proof.spans import ONE, ZERO, Ball, Span, hull
from mact_cli.minimax.proof.taylor import SMOOTH

# Towards 0, log(d) grows more slowly than any negative power of d. This is the power used.
_LOG_GROWTH = Fraction(1, 1024)
_ZERO_AT_ZERO = {
    "sin",
    "tan",
    "asin",
    "atan",
    "sinh",
    "tanh",
    "asinh",
    "atanh",
    "erf",
    "expm1",
    "log1p",
}


class PowerLaw(NamedTuple):
    exponent: Fraction
    factor: Span

    def lowered(self, exponent: Fraction, reach: Ball) -> Span:
        """The factor that goes with an exponent no higher than this one's."""
        if exponent == self.exponent:
            return self.factor
        return spans.multiply(self.factor, hull([ZERO, reach ** _ball(self.exponent - exponent)]))

    def values(self, reach: Ball) -> Span:
        return self.lowered(Fraction(0), reach) if self.exponent >= 0 else spans.WHOLE


def _ball(fraction: Fraction) -> Ball:
    return arb(fraction.numerator) / fraction.denominator


def combine(name: str, laws: list[PowerLaw], reach: Ball) -> PowerLaw | None:
    """The law of an operation, given those of its arguments. None if there is no rule."""
    first, last = laws[0], laws[-1]
    if name in ("+", "-"):
        exponent = min(first.exponent, last.exponent)
        left, right = (law.lowered(exponent, reach) for law in laws)
        return PowerLaw(exponent, spans.add(left, right if name == "+" else spans.negate(right)))
    if name == "*":
        return PowerLaw(first.exponent + last.exponent, spans.multiply(first.factor, last.factor))
    if name == "/":
        factor = spans.multiply(first.factor, spans.invert(last.factor))
        return PowerLaw(first.exponent - last.exponent, factor)
    if name in ("negate", "abs"):
        return first._replace(
            factor=(spans.absolute if name == "abs" else spans.negate)(first.factor)
        )
    if name in ("sqrt", "cbrt"):
        factor_root = spans.span_functions()[name](first.factor)
        return factor_root and PowerLaw(first.exponent / (2 if name == "sqrt" else 3), factor_root)
    if name == "pow" and not last.exponent:
        return _power(first, last.factor)
    if name == "log" and first.exponent:
        return _logarithm(first, reach)
    if name in _ZERO_AT_ZERO and first.exponent > 0 and first.factor.is_finite:
        slope = SMOOTH[name](arb_series([first.values(reach).ball, 1], prec=2))[1]
        return first._replace(factor=spans.multiply(first.factor, hull([slope])))
    return None


def _power(base: PowerLaw, exponent: Span) -> PowerLaw | None:
    factor = spans.power(base.factor, exponent.ball)
    if factor is None or not exponent.is_finite:
        return None
    least, most = sorted(base.exponent * Fraction(end) for end in exponent.doubles)
    return PowerLaw(least, factor if least == most else spans.multiply(factor, Span(ZERO, ONE)))


def _logarithm(law: PowerLaw, reach: Ball) -> PowerLaw | None:
    """d^g log(d) is never below −1/(e g)."""
    of_factor = spans.span_functions()["log"](law.factor)
    if of_factor is None:
        return None
    of_distance = hull([ZERO, -_ball(law.exponent / _LOG_GROWTH) / arb.const_e()])
    rest = PowerLaw(Fraction(0), of_factor).lowered(-_LOG_GROWTH, reach)
    return PowerLaw(-_LOG_GROWTH, spans.add(of_distance, rest))
