"""An upper limit of what rounding adds to a fit's value, from the statements that are emitted.

Each operation is allowed any error up to its half ulp, including none. So the limit holds whether
or not a compiler fuses a product with a sum.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from mact_cli.minimax.number_format import FORMATS, NumberFormat
from mact_cli.minimax.program import OPERATORS, Operand
from mact_cli.minimax.rounding.machine_fit import MachineFit

# Given an enclosure, two doubles that it lies between.
Ends = Callable[[Any], tuple[float, float]]


def up(x: float) -> float:
    """Covers the rounding of the few operations on doubles that gave x."""
    return x * (1 + 2.0**-48) + 2e-323


class _Computed(NamedTuple):
    """The code holds t^order × (a number within `error` of `exact`)."""

    exact: Any
    error: float = 0.0
    order: int = 0


def rounding_limit(
    fit: MachineFit, x: Any, ends: Ends, inputs: tuple[float, float], order: int = 0
) -> float:
    """A limit of |computed − exact| / |t|^order, with t = (x − center)/scale.

    `inputs` are the first and last machine numbers, and `x` encloses them in any arithmetic that
    `ends` can read. Dividing by a root's factor keeps the limit finite up to the root.
    """
    number = FORMATS[fit.type]
    if not any(fit.numerator) or (order and inputs == (fit.center, fit.center)):
        return 0.0
    analysis = _RoundingAnalysis(number, fit, x, ends, inputs)
    try:
        return analysis.result(order)
    except (OverflowError, ZeroDivisionError):
        return math.inf


class _RoundingAnalysis:
    def __init__(
        self, number: NumberFormat, fit: MachineFit, x: Any, ends: Ends, inputs: tuple[float, float]
    ) -> None:
        self.number, self.fit, self.x, self.ends, self.inputs = number, fit, x, ends, inputs
        self.t = (x - fit.center) * (1 / fit.scale)  # the scale is a power of 2
        self.farthest = self.size(self.t)
        beside = (number.step(fit.center, end) for end in (-math.inf, math.inf))
        gap = max(
            inputs[0] - fit.center,
            fit.center - inputs[1],
            min(abs(neighbour - fit.center) for neighbour in beside),
        )
        self.nearest = gap / fit.scale * (1 - 2.0**-50)  # the least |t| but 0

    def size(self, exact: Any) -> float:
        return max(map(abs, self.ends(exact)))

    def result(self, order: int) -> float:
        statements = self.fit.statements()
        one = self.x * 0 + 1
        variable = self.variable(one, order)
        known = {"x": variable, "t": variable}

        def value(operand: Operand) -> _Computed:
            return known[operand] if isinstance(operand, str) else _Computed(one * operand)

        for statement in statements:
            if statement.target != "t":
                result = value(statement.first)
                for symbol, operand in statement.rest:
                    result = self.apply(symbol, result, value(operand))
                known[statement.target] = result
        if result.order < order or math.isnan(result.error):
            return math.inf
        return up(result.error * self.farthest ** (result.order - order))

    def variable(self, one: Any, order: int) -> _Computed:
        number, center, scale = self.number, self.fit.center, self.fit.scale
        # Sterbenz: the difference of two numbers within a factor of 2 is exact.
        is_exact = not center or all(
            abs(x - center) < min(abs(x), abs(center)) for x in self.inputs
        )
        underflow = number.smallest if scale > 1 else 0.0
        if order:
            relative = 0.0 if is_exact else number.roundoff
            return _Computed(one, up(relative + self.per_power(underflow, 1)), 1)
        return _Computed(
            self.t, up((0.0 if is_exact else number.half_ulp(self.farthest)) + underflow)
        )

    def per_power(self, error: float, order: int) -> float:
        """error / |t|^order, at most."""
        for _ in range(order if error else 0):
            error = up(error / self.nearest) if self.nearest else math.inf
        return error

    def expanded(self, value: _Computed) -> _Computed:
        exact, error, order = value
        for _ in range(order):
            exact, error = exact * self.t, up(error * self.farthest)
        return _Computed(exact, error)

    def apply(self, symbol: str, left: _Computed, right: _Computed) -> _Computed:
        if symbol == "/":
            return self.quotient(left, self.expanded(right))
        if symbol == "*":
            return self.product(left, right)
        left, right = self.expanded(left), self.expanded(right)
        exact, error = OPERATORS[symbol](left.exact, right.exact), left.error + right.error
        # A sum that underflows is exact.
        return _Computed(exact, up(error + self.half_ulp(self.size(exact) + error, 0)))

    def product(self, left: _Computed, right: _Computed) -> _Computed:
        exact, order = left.exact * right.exact, left.order + right.order
        right_size = self.size(right.exact) + right.error
        error = left.error * right_size + self.size(left.exact) * right.error
        size = self.size(exact) + error
        underflow = min(size, self.per_power(self.number.smallest, order))
        if not left.order:
            low, high = self.ends(left.exact)
            underflow = min(underflow, (_from_whole(low, high) + left.error) * right_size)
        return _Computed(exact, up(error + max(self.half_ulp(size, order), underflow)), order)

    def quotient(self, top: _Computed, bottom: _Computed) -> _Computed:
        """A division is always the last operation, so only its error is returned."""
        low, high = self.ends(bottom.exact)
        least, most = max(low, -high), max(high, -low)
        if not least > 2 * bottom.error:
            raise ZeroDivisionError
        exact_size = self.size(top.exact) / least
        error = (top.error + exact_size * bottom.error) / (least - bottom.error)
        inverses = 1 / up(most + bottom.error), up(1 / (least - bottom.error))
        underflow = min(
            self.per_power(self.number.smallest, top.order),
            _from_whole(*inverses) * (self.size(top.exact) + top.error),
        )
        rounding = max(self.half_ulp(exact_size + error, top.order), underflow)
        return _Computed(None, up(error + rounding), top.order)

    def half_ulp(self, size: float, order: int) -> float:
        """One rounding's error divided by |t|^order, for a result up to size × |t|^order."""
        whole = up(up(size) * self.farthest**order)
        if not whole <= self.number.largest:
            raise OverflowError
        if not order:
            return self.number.half_ulp(whole)
        absolute = up(self.number.half_ulp(whole))
        return min(size * self.number.roundoff, self.per_power(absolute, order))


def _from_whole(low: float, high: float) -> float:
    """How far a factor is from one whole number.

    Whole multiples of a subnormal are machine numbers, so its product rounds by no more than that.
    """
    whole = round(low)
    return max(abs(low - whole), abs(high - whole))
