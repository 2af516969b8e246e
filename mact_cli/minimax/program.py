"""Code without branches, in one form that is emitted, run in NumPy, and counted.

A variable is real, in the program's type, or a signed 32-bit integer. A real's "word" is its top
32 bits, which hold the sign and the exponent in both types.
"""

import operator
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Operand = str | float | int  # a variable's name, a real constant or an integer one
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,  # only of integers that are not negative
    "&": operator.and_,
    "|": operator.or_,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "<": operator.lt,
    ">": operator.gt,
    "!=": operator.ne,
}


class Statement(NamedTuple):
    """`target = first`, followed by each (operator, operand) from left to right."""

    target: str
    first: Operand
    rest: tuple[tuple[str, Operand], ...] = ()


class Choice(NamedTuple):
    """`target = then if left <comparison> right else otherwise`."""

    target: str
    left: Operand
    comparison: str
    right: Operand
    then: Operand
    otherwise: Operand


class Cast(NamedTuple):
    """Between a real and an integer: by its bits (the first two kinds), or by its value.

    For a double, `from_word` takes the lower 32 bits from the real `low`, or makes them 0.
    """

    target: str
    kind: Literal["word", "from_word", "truncate", "real"]
    operand: str
    low: str | None = None


class TableEntry(NamedTuple):
    """`target = table[start + offset]`."""

    target: str
    start: str
    offset: int = 0


Instruction = Statement | Choice | Cast | TableEntry


def assign(target: str, first: Operand, *rest: Operand) -> Statement:
    """A statement in reading order: assign("p", "p", "*", "t", "+", 1.0)."""
    return Statement(target, first, tuple(zip(map(str, rest[::2]), rest[1::2], strict=True)))


def plus(constant: float) -> tuple[str, Operand]:
    return ("-", -constant) if constant < 0 else ("+", constant)


def reads(instructions: Sequence[Instruction], name: str) -> bool:
    return any(name in _operands(instruction) for instruction in instructions)


def _operands(instruction: Instruction) -> Sequence[object]:
    if isinstance(instruction, Statement):
        return [instruction.first, *(operand for _, operand in instruction.rest)]
    return instruction[2:] if isinstance(instruction, Cast) else instruction[1:]


class Listing(NamedTuple):
    """A function of x, whose value is that of the last instruction."""

    type: str
    instructions: Sequence[Instruction]
    table: tuple[float, ...] = ()
    row: int = 1  # how many of the table's numbers belong together

    def integers(self) -> set[str]:
        """The variables that are not real."""
        names: set[str] = set()
        for each in self.instructions:
            if isinstance(each, Cast):
                is_integer = each.kind in ("word", "truncate")
            elif isinstance(each, TableEntry):
                is_integer = False
            else:
                operand = each.first if isinstance(each, Statement) else each.then
                is_integer = isinstance(operand, int) or operand in names
            if is_integer:
                names.add(each.target)
        return names

    def operations(self) -> int:
        return sum(
            len(each.rest) if isinstance(each, Statement) else 1 for each in self.instructions
        )

    def run(self, x: NDArray[Any]) -> NDArray[Any]:
        """Evaluate with one rounding to `type` after every operation, as emitted code does."""
        number = np.dtype(self.type).type
        variables: dict[str, Any] = {}

        def value(operand: Operand) -> Any:
            if isinstance(operand, str):
                return variables[operand]
            return np.int32(operand) if isinstance(operand, int) else number(operand)

        with np.errstate(all="ignore"):
            variables["x"] = x.astype(number, copy=False)
            for each in self.instructions:
                if isinstance(each, Statement):
                    result = value(each.first)
                    for symbol, operand in each.rest:
                        result = OPERATORS[symbol](result, value(operand))
                elif isinstance(each, Choice):
                    holds = OPERATORS[each.comparison](value(each.left), value(each.right))
                    result = np.where(holds, value(each.then), value(each.otherwise))
                elif isinstance(each, TableEntry):
                    result = np.array(self.table, number)[value(each.start) + each.offset]
                else:
                    result = _cast(each.kind, value(each.operand), value(each.low or 0.0))
                variables[each.target] = result
        return np.full(x.shape, result, result.dtype)


def _cast(kind: str, operand: Any, low: Any) -> Any:
    if kind in ("truncate", "real"):
        return operand.astype(np.int32 if kind == "truncate" else low.dtype)
    if low.dtype == np.float32:
        return operand.view(np.int32 if kind == "word" else np.float32)
    if kind == "word":
        return (operand.view(np.int64) >> 32).astype(np.int32)
    return (operand.astype(np.int64) << 32 | low.view(np.int64) & 0xFFFFFFFF).view(np.float64)
