"""A fit as the kernels evaluate it: in float32, by Horner's rule."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from mact_cli.color.arrays import Colors, Function

ROUNDING = 2.0**-24  # the most that one float32 operation is off, relatively
GRID_POINTS = 2049


class Form(IntEnum):
    """In the order of the C core's Form."""

    PLAIN = 0
    ODD = 1  # x times a fit in x²
    EVEN = 2  # a fit in x²
    SEEDED = 3  # no polynomial: the numerator is a SeededRoot


@dataclass(frozen=True)
class Approximation:
    numerator: tuple[float, ...]
    denominator: tuple[float, ...] = (1.0,)
    form: Form = Form.PLAIN
    center: float = 0.0
    scale: float = 1.0
    swept_error: float | None = None  # in float32 with nothing fused, at every float there is

    @property
    def degree(self) -> tuple[int, ...]:
        terms = (len(self.numerator) - 1, len(self.denominator) - 1)
        return terms if terms[1] else terms[:1]

    def __call__(self, x: Colors) -> Colors:
        """In float64, with the coefficients that the kernels have."""
        argument = self._argument(x)
        top, bottom = (np.polyval(terms[::-1], argument) for terms in self.rounded())
        value: Colors = top / bottom * (x if self.form is Form.ODD else 1)
        return value

    def rounded(self) -> tuple[Colors, Colors]:
        # The kernels skip a denominator of one term.
        divisor = self.denominator[0] if len(self.denominator) == 1 else 1.0
        with np.errstate(over="ignore"):
            top, bottom = (
                (np.array(terms) / divisor).astype(np.float32).astype(np.float64)
                for terms in (self.numerator, self.denominator)
            )
        return top, bottom

    def _argument(self, x: Colors) -> Colors:
        variable: Colors = x * x if self.form in (Form.ODD, Form.EVEN) else x
        return (variable - self.center) / self.scale

    def worst_error(
        self,
        exact: Function,
        interval: tuple[float, float],
        fused: bool,
        unit: Function | None = None,
    ) -> float:
        """The fit's own error plus the most that rounding can add, in multiples of `unit(x)`."""
        x = self._grid(*interval)
        with np.errstate(all="ignore"):
            errors = np.abs(self(x) - exact(x)) + self._rounding_error(x, fused)
            worst = float((errors if unit is None else errors / unit(x)).max())
        return worst if np.isfinite(worst) else np.inf

    def _grid(self, low: float, high: float) -> Colors:
        x: Colors = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, GRID_POINTS))) / 2
        bottom = self.rounded()[1]
        if self.form is Form.PLAIN and bottom.min() < 0 and np.isfinite(bottom).all():
            # A pole just off the axis makes a spike that any fixed grid could step over.
            poles = np.roots(bottom[::-1]) * self.scale + self.center
            near = poles.real[:, None] + poles.imag[:, None] * np.linspace(-4, 4, 65)
            x = np.concatenate([x, near.clip(low, high).ravel()])
        return x

    def _rounding_error(self, x: Colors, fused: bool) -> Colors:
        """Running error analysis: each operation is off by at most half its last place."""
        argument = self._argument(x)
        drift = np.zeros_like(x) if self.form is Form.PLAIN else half_ulp(argument)
        if (self.center, self.scale) != (0, 1):
            drift = drift + ROUNDING * (3 * np.abs(argument) + abs(self.center / self.scale))
        top, top_error = _horner(self.rounded()[0], argument, drift, fused)
        if len(self.denominator) > 1:
            bottom, bottom_error = _horner(self.rounded()[1], argument, drift, fused)
            top = top / bottom
            least_bottom = np.maximum(np.abs(bottom) - bottom_error, 0)
            top_error = (top_error + np.abs(top) * bottom_error) / least_bottom + half_ulp(top)
        if self.form is Form.ODD:
            top_error = top_error * np.abs(x) + half_ulp(top * x)
        return top_error


def half_ulp(values: Colors) -> Colors:
    half: Colors = np.ldexp(ROUNDING / 2, np.frexp(values)[1]) * (values != 0)
    return half


def _horner(terms: Colors, x: Colors, drift: Colors, fused: bool) -> tuple[Colors, Colors]:
    total, slope, error = np.full_like(x, terms[-1]), np.zeros_like(x), np.zeros_like(x)
    for term in terms[-2::-1]:
        slope = slope * x + total
        product = total * x
        total = product + term
        error = error * np.abs(x) + half_ulp(total) + (0 if fused else half_ulp(product))
    return total, error + np.abs(slope) * drift
