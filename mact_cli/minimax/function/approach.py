"""Follows an expression towards a point, far closer than doubles or any precision can go.

x^0.001 is still 0.47 at the smallest double, and to see it settle x must fall below 2^-100000.
mpmath's exponents reach that far, but a difference such as 1 - x would lose all its digits. So a
part that cancels is measured near the point, and carried on as a power of the distance.
"""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from mact_cli.minimax.function.high_precision import Evaluator, NodeValue, to_decimal

# A depth d stands for the distance step × 2^-d. Down to the first, x itself is used.
_DIRECT, _NEARER, _NEAREST = 40, 70, 100
LOCATED_BITS = _NEAREST + 60  # how well the point must be known, in depth
_DOUBLINGS = 150  # enough for 1/log(x) to settle
_SETTLED = Decimal("1e-30")
_AGREES = Decimal("1e-9")
_CANCELLING = ("+", "-", "sin", "cos", "tan", "log", "log2", "log10", "acos", "acosh", "lgamma")


class Approach:
    """From `point + step` to `point`, which is an mpmath number and need not be a double."""

    def __init__(self, evaluate: Evaluator, point: Any, step: float) -> None:
        self._evaluate, self._point, self._step = evaluate, point, step
        self._smallness = LOCATED_BITS + max(0, -math.frexp(step)[1])
        self._values: dict[float, Decimal | None] = {}
        nearer, self._nearest = (self._nodes(depth, {}) for depth in (_NEARER, _NEAREST))
        self._powers: dict[int, Fraction] = {}
        for place, node in enumerate(evaluate.expression):
            if node.name == "x" and not point:
                self._powers[place] = Fraction(1)
            elif node.name in _CANCELLING:
                power = self._power(nearer[place], self._nearest[place])
                if power is not None:
                    self._powers[place] = power

    def offset(self, depth: float) -> Any:
        mp = self._evaluate.mp
        return mp.ldexp(mp.mpf(self._step) * 2 ** -(depth % 1), -int(depth))

    def value(self, depth: float) -> Decimal | None:
        if depth not in self._values:
            direct = depth <= _DIRECT
            self._values[depth] = (
                to_decimal(self._nodes(depth, {})[-1].value) if direct else self._carried(depth)
            )
        return self._values[depth]

    def limit(self) -> tuple[Decimal, float] | None:
        """The limit, and a depth by which it is reached. None if there is no finite one."""
        direct, carried = self.value(_DIRECT), self._carried(_DIRECT)
        if direct is None or carried is None:
            return None
        size = max(abs(direct), abs(self.value(0) or direct))
        if abs(carried - direct) > _AGREES * size:  # some part, such as tan, was not followed
            return None
        change, value = Decimal(0), direct
        for depth in (_DIRECT * 2.0**k for k in range(1, _DOUBLINGS)):
            deeper = self.value(depth)
            if deeper is None:
                return None
            earlier, change, value = change, abs(deeper - value), deeper
            size = max(size, abs(value))
            if change <= min(earlier, _SETTLED * size):
                return value if abs(value) > 2 * _SETTLED * size else Decimal(0), depth / 2
        return None

    def _nodes(self, depth: float, replaced: dict[int, Any]) -> list[NodeValue]:
        x = self._evaluate.mp.fadd(self._point, self.offset(depth), exact=True)
        return self._evaluate.nodes(x, self._smallness, replaced)

    def _power(self, nearer: NodeValue, nearest: NodeValue) -> Fraction | None:
        """The power of the distance that a part follows, if its arguments cancel."""
        if not (nearer.value and nearest.value):
            return None
        if abs(nearest.value) * 2**30 > min(map(abs, nearest.arguments)):
            return None
        fall = self._evaluate.mp.log(abs(nearer.value / nearest.value), 2)
        measured = float(fall) / (_NEAREST - _NEARER)
        power = Fraction(measured).limit_denominator(12)
        return power if abs(power - measured) < 1e-9 else None

    def _carried(self, depth: float) -> Decimal | None:
        mp, replaced = self._evaluate.mp, {}
        for place, power in self._powers.items():
            whole, rest = divmod(power * (_NEAREST - Fraction(depth)), 1)
            factor = mp.power(2, mp.mpf(rest.numerator) / rest.denominator)
            replaced[place] = mp.ldexp(self._nearest[place].value * factor, whole)
        nodes = self._nodes(_NEAREST, replaced)
        # A part that cancels to 0 has lost its digits, which only a sum can do without.
        expression = self._evaluate.expression
        lost = [
            now.value
            for node, now, before in zip(expression, nodes, self._nearest, strict=True)
            if node.name in _CANCELLING and before.value and now.value == 0
        ]
        for node, now in zip(expression, nodes, strict=True):
            if node.name not in ("+", "-") and any(a is b for a in now.arguments for b in lost):
                return None
        return to_decimal(nodes[-1].value)
