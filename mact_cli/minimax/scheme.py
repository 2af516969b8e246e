"""A fit as a list of arithmetic steps: what is emitted, what is run and what is counted."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Operand = str | float  # a variable's name, or a constant
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Step(NamedTuple):
    """`target = first`, followed by each (operator, operand) from left to right."""

    target: str
    first: Operand
    rest: tuple[tuple[str, Operand], ...] = ()


@dataclass(frozen=True)
class Scheme:
    """A ratio of polynomials in (x - center)/scale, with coefficients exact in `type`."""

    numerator: tuple[float, ...]
    denominator: tuple[float, ...]
    center: float
    scale: float
    type: str

    def steps(self) -> list[Step]:
        """Horner's rule, in the square where every other power is absent. The last is the value."""
        if not any(self.numerator):
            return [Step("p", 0.0)]
        shift: list[tuple[str, Operand]] = []
        if self.center:
            shift.append(_plus(-self.center))
        if self.scale != 1:
            shift.append(("/", self.scale))
        variable = "t" if shift else "x"
        body = _horner("p", self.numerator, variable)
        if self.denominator[0] != 1 or any(self.denominator[1:]):
            body += [*_horner("q", self.denominator, variable), Step("p", "p", (("/", "q"),))]
        if reads(body, "s"):
            body.insert(0, Step("s", variable, (("*", variable),)))
        if reads(body, "t"):
            body.insert(0, Step("t", "x", tuple(shift)))
        return body

    def operations(self) -> int:
        return sum(len(step.rest) for step in self.steps())

    def run(self, x: NDArray[Any]) -> NDArray[Any]:
        """Evaluate with one rounding to `type` after every operation, as emitted code does."""
        number = np.dtype(self.type).type
        with np.errstate(all="ignore"):
            variables = {"x": x.astype(number, copy=False)}

            def value(operand: Operand) -> Any:
                return variables[operand] if isinstance(operand, str) else number(operand)

            for step in self.steps():
                result = value(step.first)
                for symbol, operand in step.rest:
                    result = _OPERATORS[symbol](result, value(operand))
                variables[step.target] = result
        return np.full(x.shape, result, number)


def reads(steps: Sequence[Step], name: str) -> bool:
    return any(step.first == name or name in [item for _, item in step.rest] for step in steps)


def _plus(constant: float) -> tuple[str, Operand]:
    return ("-", -constant) if constant < 0 else ("+", constant)


def _horner(name: str, coefficients: Sequence[float], variable: str) -> list[Step]:
    powers = [power for power, coefficient in enumerate(coefficients) if coefficient]
    top = powers[-1]
    stride = 2 if top >= 2 and all((top - power) % 2 == 0 for power in powers) else 1
    steps = [Step(name, coefficients[top])]
    for power in range(top - stride, -1, -stride):
        added = (_plus(coefficients[power]),) if coefficients[power] else ()
        steps.append(Step(name, name, (("*", "s" if stride == 2 else variable), *added)))
    if top % stride:
        steps.append(Step(name, name, (("*", variable),)))
    return steps
