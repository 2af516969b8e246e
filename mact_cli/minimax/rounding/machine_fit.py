"""A fit as a list of statements: what is emitted, what is run and what is counted."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Operand = str | float  # a variable's name, or a constant
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Statement(NamedTuple):
    """`target = first`, followed by each (operator, operand) from left to right."""

    target: str
    first: Operand
    rest: tuple[tuple[str, Operand], ...] = ()


@dataclass(frozen=True)
class MachineFit:
    """A ratio of polynomials in (x - center)/scale, with coefficients exact in `type`."""

    numerator: tuple[float, ...]
    denominator: tuple[float, ...]
    center: float
    scale: float
    type: str

    def statements(self) -> list[Statement]:
        """Horner's rule, in the square where every other power is absent. The last is the value."""
        if not any(self.numerator):
            return [Statement("p", 0.0)]
        shift: list[tuple[str, Operand]] = []
        if self.center:
            shift.append(_plus(-self.center))
        if self.scale != 1:
            shift.append(("/", self.scale))
        variable = "t" if shift else "x"
        body = _horner("p", self.numerator, variable)
        if self.denominator[0] != 1 or any(self.denominator[1:]):
            body += [*_horner("q", self.denominator, variable), Statement("p", "p", (("/", "q"),))]
        if reads(body, "s"):
            body.insert(0, Statement("s", variable, (("*", variable),)))
        if reads(body, "t"):
            body.insert(0, Statement("t", "x", tuple(shift)))
        return body

    def operations(self) -> int:
        return sum(len(statement.rest) for statement in self.statements())

    def run(self, x: NDArray[Any]) -> NDArray[Any]:
        """Evaluate with one rounding to `type` after every operation, as emitted code does."""
        number = np.dtype(self.type).type
        with np.errstate(all="ignore"):
            variables = {"x": x.astype(number, copy=False)}

            def value(operand: Operand) -> Any:
                return variables[operand] if isinstance(operand, str) else number(operand)

            for statement in self.statements():
                result = value(statement.first)
                for symbol, operand in statement.rest:
                    result = _OPERATORS[symbol](result, value(operand))
                variables[statement.target] = result
        return np.full(x.shape, result, number)


def reads(statements: Sequence[Statement], name: str) -> bool:
    return any(
        statement.first == name or name in [item for _, item in statement.rest]
        for statement in statements
    )


def _plus(constant: float) -> tuple[str, Operand]:
    return ("-", -constant) if constant < 0 else ("+", constant)


def _horner(name: str, coefficients: Sequence[float], variable: str) -> list[Statement]:
    powers = [power for power, coefficient in enumerate(coefficients) if coefficient]
    top = powers[-1]
    stride = 2 if top >= 2 and all((top - power) % 2 == 0 for power in powers) else 1
    statements = [Statement(name, coefficients[top])]
    for power in range(top - stride, -1, -stride):
        added = (_plus(coefficients[power]),) if coefficients[power] else ()
        statements.append(Statement(name, name, (("*", "s" if stride == 2 else variable), *added)))
    if top % stride:
        statements.append(Statement(name, name, (("*", variable),)))
    return statements
