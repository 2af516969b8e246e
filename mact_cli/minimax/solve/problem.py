"""The request in its simplest form: fit P(t)/Q(t) to sampled values, under weights.

Symmetry and a forced root are divided out. The fit is (x - root)^order P(t)/Q(t), where t is
linear in x, or in x² if the function is odd or even.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from math import prod
from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.polynomials import has_root, multiply, substitute, value_at
from mact_cli.options import opt

# Errors below this share of the function's size cannot be told from its own rounding.
_NOISE_FLOOR = Decimal("1e-62")


@dataclass(frozen=True)
class Ratio:
    """P/Q, with Q positive on the interval."""

    numerator: list[Decimal]
    denominator: list[Decimal]

    def __call__(self, t: Any) -> Any:
        return value_at(self.numerator, t) / value_at(self.denominator, t)


ZERO = Ratio([Decimal(0)], [Decimal(1)])


class MinimaxProblem:
    def __init__(self, target: Target) -> None:
        self.target = target
        self.parity = _parity(target)
        self.root = target.root or 0.0
        self.order = target.order
        if self.parity and self.order % 2 != (self.parity == "odd"):
            self.order += 1
        self.floor = target.size * _NOISE_FLOOR

        low, high = target.interval
        if self.parity:
            low, high = max(low, -high, 0.0), max(-low, high)
        self.interval = low, high
        first, last = (Decimal(end) ** (2 if self.parity else 1) for end in self.interval)
        self._width = last - first
        # If 0 is near, t starts there, so that points very close to 0 lose no digits.
        self._origin = Decimal(0) if max(first, -last) < self._width else first

        pins = {abs(x) if self.parity else x for x in target.request.pins}
        self.pins = sorted(pins - {self.root} if self.order else pins)
        self._samples: dict[float, tuple[Decimal, Decimal, Decimal]] = {}
        self.x: Floats = np.empty(0)
        self.add(np.abs(target.grid) if self.parity else target.grid)

    def reduced_degree(self, n: int, m: int) -> tuple[int, int]:
        """The degrees of P and Q. P's is negative if only 0 has the required form."""
        stride = 2 if self.parity else 1
        return (n - self.order) // stride, m // stride

    def full_degree(self, n: int, m: int) -> tuple[int, int]:
        stride = 2 if self.parity else 1
        return n * stride + self.order, m * stride

    def expand(self, ratio: Ratio) -> Ratio:
        """The whole fit, in powers of x."""
        inner = [-self._origin / self._width, *[Decimal(0)] * bool(self.parity), 1 / self._width]
        numerator = substitute(ratio.numerator, inner)
        for _ in range(self.order):
            numerator = multiply(numerator, [-Decimal(self.root), 1])
        return Ratio(numerator, substitute(ratio.denominator, inner))

    def variable(self, x: float) -> Decimal:
        return (Decimal(x) ** (2 if self.parity else 1) - self._origin) / self._width

    def position(self, t: float) -> float:
        """The x at which the variable is t."""
        power = Decimal(t) * self._width + self._origin
        x = float(abs(power).sqrt() if self.parity else power)
        return min(max(x, self.interval[0]), self.interval[1])

    def sample(self, x: float) -> tuple[Decimal, Decimal, Decimal]:
        """The variable, the value and the weight.

        The weight changes sign at each pin, so that the best fit's peaks still alternate.
        """
        if x not in self._samples:
            low, high = self.target.interval
            twins = [twin for twin in ([x, -x] if self.parity else [x]) if low <= twin <= high]
            factor = prod([Decimal(twins[0]) - Decimal(self.root)] * self.order, start=Decimal(1))
            value = self.target.aim(twins[0]) / factor if factor else Decimal(0)
            weight = max(map(self.target.weight, twins)) * abs(factor) * (x not in self.pins)
            flips = sum(x > pin for pin in self.pins)
            self._samples[x] = self.variable(x), value, weight * (-1) ** flips
        return self._samples[x]

    def add(self, points: Iterable[float]) -> None:
        """Take these points into the grid, except those where the error cannot count."""
        fresh = [x for x in np.setdiff1d(list(points), self.x).tolist() if self.sample(x)[2]]
        if fresh:
            self.x = np.union1d(self.x, fresh)
            self.t, self.values, self.weights = np.array(
                [self._samples[x] for x in self.x.tolist()], dtype=object
            ).T

    def errors(self, ratio: Ratio) -> Floats | None:
        """The signed error on the grid, in units of the noise floor. None if there is a pole."""
        if len(ratio.denominator) > 1 and has_root(
            ratio.denominator, *map(self.variable, self.interval)
        ):
            return None
        errors: Any = (ratio(self.t) - self.values) * self.weights * self._per_floor
        return np.array([float(error) for error in errors])

    def error_at(self, ratio: Ratio, x: float) -> float:
        t, value, weight = self.sample(x)
        return float((ratio(t) - value) * weight * self._per_floor)

    @property
    def _per_floor(self) -> Decimal:
        return 1 / self.floor if self.floor else Decimal(1)


def _parity(target: Target) -> str | None:
    request = target.request
    if request.parity:
        option = opt.ODD if request.parity == "odd" else opt.EVEN
        if target.root:
            raise MactError(
                f"{target.name} is 0 at ±{abs(target.root):.9g}, which rounded coefficients "
                f"cannot match in relative error; drop {option}"
            )
        return request.parity
    # The best fit to a symmetric problem is symmetric. The exchange stalls unless it is told so.
    low, high = target.interval
    mirrored = low == -high and {-x for x in request.pins} == set(request.pins)
    if mirrored and not target.root and target.has_even_weight():
        return next((parity for parity in ("even", "odd") if target.has_parity(parity)), None)
    return None
