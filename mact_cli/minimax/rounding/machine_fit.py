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
        """Horner's rule, in the square where every other power is absent. The last is the value."""
        if not any(self.numerator):
            return [Statement("p", 0.0)]
        shift: list[tuple[str, Operand]] = []
        if self.center:
            shift.append(plus(-float(self.center)))
        if self.scale != 1:
            shift.append(("/", float(self.scale)))
        variable = "t" if shift else argument
        body = self._horner("p", self.numerator, variable)
        if self.denominator[0] != 1 or any(self.denominator[1:]):
            body += self._horner("q", self.denominator, variable)
            body.append(Statement("p", "p", (("/", "q"),)))
        if reads(body, "s"):
            body.insert(0, Statement("s", variable, (("*", variable),)))
        if reads(body, "t"):
            body.insert(0, Statement("t", argument, tuple(shift)))
        return body

    def listing(self) -> Listing:
        return Listing(self.type, self.statements())

    def run(self, x: NDArray[Any]) -> NDArray[Any]:
        return self.listing().run(x)

    def _horner(self, name: str, given: Sequence[float], variable: str) -> list[Statement]:
        coefficients = list(map(float, given))
        powers = [power for power, coefficient in enumerate(coefficients) if coefficient]
        top = powers[-1]
        alternate = top >= 2 and all((top - power) % 2 == 0 for power in powers)
        stride = 2 if alternate and not self.in_table else 1
        factor = "s" if stride == 2 else variable
        statements = [Statement(name, coefficients[top])]
        for power in range(top - stride, -1, -stride):
            added = (plus(coefficients[power]),) if coefficients[power] else ()
            statements.append(Statement(name, name, (("*", factor), *added)))
        if top % stride:
            statements.append(Statement(name, name, (("*", variable),)))
        return statements
