"""Evaluates an expression to about 90 digits.

mpmath supplies the functions. Results are Decimals, whose arithmetic is many times quicker.
"""

import math
import threading
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from mpmath import MPContext

from mact_cli.minimax.function.expression import Expression
from mact_cli.minimax.function.operations import MAX_EXPONENT, operations

_BITS = 320
_CANCELLATION_ORDER = 4  # as in (cos(x) - 1 + x^2/2)/x^4
_LIMIT_OFFSETS = (60, 120, 240)
_ZOOMS = 150
_per_thread = threading.local()
_Program = list[tuple[str, int, Any]]


def arithmetic(digits: int) -> Context:
    """A context that owes nothing to the caller's decimal settings."""
    return Context(digits, "ROUND_HALF_EVEN", MIN_EMIN, MAX_EMAX, clamp=0, flags=[], traps=[])


_CARRIED = arithmetic(110)


@lru_cache(4096)
def _power_of_two(exponent: int) -> Decimal:
    return _CARRIED.power(2, exponent)


def to_decimal(value: Any) -> Decimal | None:
    """An mpmath number. None stays None, and stands for overflow too."""
    if value is None:
        return None
    negative, mantissa, exponent, bits = value._mpf_
    if abs(exponent + bits) > MAX_EXPONENT:
        return None if exponent > 0 else Decimal(0)
    signed = Decimal(-int(mantissa) if negative else int(mantissa))
    return _CARRIED.multiply(signed, _power_of_two(int(exponent)))


class NodeValue(NamedTuple):
    value: Any
    arguments: list[Any]


class Evaluator:
    """An expression as a function of a double. None stands for no finite, real value."""

    def __init__(self, expression: Expression) -> None:
        if not hasattr(_per_thread, "mp"):  # mpmath's shared context belongs to the caller
            _per_thread.mp = MPContext()
            _per_thread.operations = operations(_per_thread.mp)
        self.expression = expression
        self.mp = _per_thread.mp
        self._operations = _per_thread.operations
        self._programs: dict[int, _Program] = {}
        self._cancels = any(node.name in ("+", "-", "log") for node in expression)

    def __call__(self, x: float) -> Decimal | None:
        return self._evaluate(x, max(0, -math.frexp(x)[1]))

    def is_noisy(self, x: float) -> bool:
        """Whether the value at x changes with the precision."""
        usual, finer = self(x), to_decimal(self.nodes(self.mp.mpf(x), 1100, {})[-1].value)
        return usual is None or finer is None or abs(usual - finer) > abs(finer).scaleb(-60)

    def limit(self, x: float, step: float) -> Decimal | None:
        """The limit at x, approached from x + step."""
        values = []
        for bits in _LIMIT_OFFSETS:
            near = self.mp.fadd(x, self.mp.ldexp(step, -bits), exact=True)
            value = self._evaluate(near, bits + max(0, -math.frexp(step)[1]))
            if value is None:
                return None
            values.append(value)
        far, middle, close = values
        if abs(close - middle) > max(abs(middle - far) / 100, abs(close).scaleb(-30)):
            return None
        return Decimal(0) if abs(close) < abs(middle) / 100 else close

    def peaks_finitely(self, x: float, reach: float) -> bool:
        """Whether the highest peak within `reach` of x has a finite top, seen by zooming in."""
        smallness = _ZOOMS + max(0, -math.frexp(reach)[1])
        top, step = self.mp.fadd(x, 0, exact=True), self.mp.ldexp(reach, -1)
        base = self._evaluate(self.mp.fadd(x, reach, exact=True), smallness) or Decimal(0)
        for _ in range(_ZOOMS):
            points = [self.mp.fadd(top, step * k, exact=True) for k in (0, -1, 1)]
            values = [self._evaluate(point, smallness) for point in points]
            swings = [abs(value - base) for value in values if value is not None]
            if len(swings) < len(points):
                return False
            top, step = points[swings.index(max(swings))], step / 2
        return max(swings) - min(swings) <= max(swings).scaleb(-9)

    def jump(self, low: float, high: float) -> Decimal:
        """The height of a jump between two very close points: a step that no zooming shrinks."""
        smallness = _ZOOMS + max(0, -math.frexp(high - low)[1])
        start, width = self.mp.fadd(low, 0, exact=True), self.mp.fsub(high, low, exact=True)
        first = step = Decimal(0)
        for _ in range(_ZOOMS):
            width = self.mp.ldexp(width, -1)
            quarters = (self.mp.fmul(width, k / 2, exact=True) for k in range(5))
            points = [self.mp.fadd(start, quarter, exact=True) for quarter in quarters]
            values = [self._evaluate(point, smallness) for point in points]
            step, start = max(
                (Decimal(0) if left is None or right is None else abs(right - left), point)
                for left, right, point in zip(values, values[2:], points, strict=False)
            )
            first = first or step
            if step <= first * Decimal("0.999"):
                return Decimal(0)
        return step

    def nodes(self, x: Any, smallness: int, replaced: dict[int, Any]) -> list[NodeValue]:
        """The value of every node, however large or small. Some are `replaced`, by their places."""
        mp = self.mp
        mp.prec = _BITS + _CANCELLATION_ORDER * smallness
        stack: list[Any] = []
        found = []
        for place, (name, arity, number) in enumerate(self.expression):
            arguments = [stack.pop() for _ in range(arity)][::-1]
            if place in replaced:
                value = replaced[place]
            elif arity:
                value = self._apply(name, arguments, math.inf)
            else:
                value = x if name == "x" else self._constant(name, number)
            stack.append(value)
            found.append(NodeValue(value, arguments))
        return found

    def _constant(self, name: str, number: float) -> Any:
        return self.mp.mpf(number) if name == "number" else +getattr(self.mp, name)

    def _evaluate(self, x: Any, smallness: int) -> Decimal | None:
        """Terms may cancel down to 2^-smallness, so that many more bits are carried."""
        mp = self.mp
        bits = _BITS + self._cancels * _CANCELLATION_ORDER * (smallness // 16 * 16)
        if mp.prec != bits:
            mp.prec = bits
        if bits not in self._programs:
            self._programs[bits] = self._fold_constants()
        variable = mp.mpf(x) if isinstance(x, float) else x
        stack: list[Any] = []
        for name, arity, constant in self._programs[bits]:
            if arity:
                stack[-arity:] = [self._apply(name, stack[-arity:])]
            else:
                stack.append(variable if name == "x" else constant)
        return to_decimal(stack[0])

    def _fold_constants(self) -> _Program:
        """The expression with all that does not depend on x worked out, at this precision."""
        program: _Program = []
        for name, arity, number in self.expression:
            arguments = program[len(program) - arity :]
            if name == "x" or any(argument[0] != "constant" for argument in arguments):
                program.append((name, arity, None))
            elif arity:
                value = self._apply(name, [argument[2] for argument in arguments])
                program[-arity:] = [("constant", 0, value)]
            else:
                program.append(("constant", 0, self._constant(name, number)))
        return program

    def _apply(self, name: str, arguments: list[Any], most_bits: float = MAX_EXPONENT) -> Any:
        if name == "where" and arguments[0] is not None:
            return arguments[1] if arguments[0] > 0 else arguments[2]
        for argument in arguments:
            if argument is None:
                return None
        try:
            value = self._operations[name](*arguments)
        except (ArithmeticError, ValueError):
            return None
        if not hasattr(value, "_mpf_"):  # complex
            return None
        _, mantissa, exponent, bits = value._mpf_
        if not mantissa:  # mpmath's zero, infinities and NaN
            return None if exponent else value
        if exponent + bits > most_bits:
            return None
        return value if exponent + bits > -most_bits else self.mp.zero
