"""A fit in machine numbers, and the statements that compute it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from mact_cli.minimax.program import Listing, Operand, Statement, plus, reads


@dataclass(frozen=True)
class MachineFit:
    """A ratio of polynomials in (x - center)/scale, with coefficients exact in `type`."""

    numerator: tuple[float, ...]
    denominator: tuple[float, ...]
    center: float
    scale: float
    type: str
    in_table: bool = False  # it shares its code with other pieces, so no power is skipped

    def statements(self, argument: str = "x") -> list[Statement]:
        """The last one is the value."""
        if not any(self.numerator):
            return [Statement("p", 0.0)]
        top, bottom = (list(map(float, terms)) for terms in (self.numerator, self.denominator))
        center, scale = float(self.center), float(self.scale)
        return ratio_statements(top, bottom, center, scale, argument, in_table=self.in_table)

    def listing(self) -> Listing:
        return Listing(self.type, self.statements())

    def run(self, x: NDArray[Any]) -> NDArray[Any]:
        return self.listing().run(x)


def ratio_statements(
    numerator: Sequence[Operand],
    denominator: Sequence[Operand],
    center: Operand,
    scale: Operand,
    argument: str,
    in_table: bool,
) -> list[Statement]:
    """The code of a fit. Each of its numbers is a constant, or a variable that holds one."""
    shift = [("-", center)] if isinstance(center, str) else _added(-center)
    shift += [("/", scale)] * (scale != 1)
    variable = "t" if shift else argument
    body = _polynomial("p", numerator, variable, in_table)
    if denominator[0] != 1 or any(denominator[1:]):
        body += _polynomial("q", denominator, variable, in_table)
        body.append(Statement("p", "p", (("/", "q"),)))
    if reads(body, "s"):
        body.insert(0, Statement("s", variable, (("*", variable),)))
    if reads(body, "t"):
        body.insert(0, Statement("t", argument, tuple(shift)))
    return body


def _polynomial(
    name: str, terms: Sequence[Operand], variable: str, in_table: bool
) -> list[Statement]:
    """Horner's rule, in the square where every other power is absent."""
    powers = [power for power, term in enumerate(terms) if term]
    top = max(powers, default=0)
    alternate = top >= 2 and all((top - power) % 2 == 0 for power in powers)
    stride = 2 if alternate and not in_table else 1
    factor = "s" if stride == 2 else variable
    statements = [Statement(name, terms[top])]
    for power in range(top - stride, -1, -stride):
        statements.append(Statement(name, name, (("*", factor), *_added(terms[power]))))
    if top % stride:
        statements.append(Statement(name, name, (("*", variable),)))
    return statements


def _added(operand: Operand) -> list[tuple[str, Operand]]:
    return [("+", operand)] if isinstance(operand, str) else [plus(operand)] * bool(operand)
