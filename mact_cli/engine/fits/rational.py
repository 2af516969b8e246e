"""A polynomial or rational fit, as kernels/fits.h evaluates it."""

from typing import Any, Literal, NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.graph.functions import horner, sqrt, with_sign_of
from mact_cli.graph.nodes import Value
from mact_cli.graph.precision import FLOAT32, Precision

MAX_TERMS = 25

# plain      P(x) / Q(x)
# odd        x times a fit in x²
# mirrored   a fit in |x|, negated where x is negative
# root       a fit in √x
# cube_root  a plain fit, to whose interval cbrt(8x) = 2 cbrt(x) brings any x
# piecewise  a `Piecewise`, and no `Rational`
Form = Literal["plain", "odd", "mirrored", "root", "cube_root", "piecewise"]


class FitShape(NamedTuple):
    """What a kernel must know of a fit when it is compiled. Counts of 0 serve any degree."""

    form: Form
    top: int = 0  # the numerator's terms
    bottom: int = 0  # the denominator's terms; for a piecewise fit, its `low_bits`

    def __str__(self) -> str:
        return f"{self.form}_{self.top}_{self.bottom}" if self.top else self.form

    @property
    def number_count(self) -> int:
        return 32 * self.top + 2 if self.form == "piecewise" else 4 + 2 * MAX_TERMS


class Rational(NamedTuple):
    numerator: tuple[float, ...]
    denominator: tuple[float, ...] = (1.0,)
    form: Form = "plain"
    interval: tuple[float, float] = (0.0, 1.0)  # of x, or of |x| if the form is odd or mirrored
    center: float = 0.0  # the polynomials are in (x − center) / scale
    scale: float = 1.0
    unrolled: bool = False  # a kernel is compiled for this very degree
    precision: Precision = FLOAT32

    @property
    def degree(self) -> tuple[int, ...]:
        terms = (len(self.numerator) - 1, len(self.denominator) - 1)
        return terms if terms[1] else terms[:1]

    @property
    def shape(self) -> FitShape:
        counts = (len(self.numerator), len(self.denominator)) if self.unrolled else ()
        return FitShape(self.form, *counts)

    def rounded(self) -> tuple[Colors, Colors]:
        """The coefficients that the kernels have. They skip a denominator of one term."""
        divisor = self.denominator[0] if len(self.denominator) == 1 else 1.0
        with np.errstate(over="ignore"):
            top, bottom = (
                (np.array(terms) / divisor).astype(self.precision.name).astype(np.float64)
                for terms in (self.numerator, self.denominator)
            )
        return top, bottom

    def monic(self) -> "Rational":
        """The same fit with a denominator that leads with 1, which saves a product."""
        lead = self.denominator[-1]
        top, bottom = (tuple(t / lead for t in terms) for terms in self[:2])
        return self._replace(numerator=top, denominator=bottom)

    def for_input_on(self, full_scale: float) -> "Rational":
        """The same fit of x / full_scale."""
        unit = full_scale**0.5 if self.form == "root" else full_scale
        top, bottom = (
            tuple(term * unit ** (len(self.denominator) - 1 - k) for k, term in enumerate(terms))
            for terms in self[:2]
        )
        low, high = (end * full_scale for end in self.interval)
        return self._replace(numerator=top, denominator=bottom, interval=(low, high))

    def numbers(self) -> list[float]:
        """As the kernel reads them."""
        top, bottom = ([*terms, *[0] * (MAX_TERMS - len(terms))] for terms in self.rounded())
        return [len(self.numerator), len(self.denominator), *self._shift(), *top, *bottom]

    def _shift(self) -> tuple[float, float]:
        return self.precision.rounded(self.center), self.precision.rounded(1 / self.scale)

    def formula(self, x: Value) -> Value:
        """On the fit's interval, operation for operation as the kernels compute it."""
        if self.form == "odd":
            return x * self._plain(x * x)
        return self._plain(sqrt(x) if self.form == "root" else x)

    def _plain(self, x: Value) -> Value:
        center, inverse_scale = self._shift()
        if (center, inverse_scale) != (0, 1):
            x = (x - center) * inverse_scale
        top, bottom = self.rounded()
        if len(bottom) == 1:
            return horner(top, x)
        if self.unrolled:  # its denominator leads with 1, and the kernel skips that product
            return horner(top, x) / horner([*bottom[:-2], x + bottom[-2]], x)
        return horner(top, x) / horner(bottom, x)

    def __call__(self, x: Colors) -> Any:
        """For any x that the form allows."""
        if self.form == "mirrored":
            return with_sign_of(self.formula(np.abs(x)), x)
        if self.form == "cube_root":
            scale = self.cube_root_scale(x)
            return np.where(x == 0, 0.0, scale * self.formula(x / scale**3))
        return self.formula(x)

    def cube_root_scale(self, x: Colors) -> Colors:
        """The power of two whose cube brings x to (1/8, 1], where x is outside the interval."""
        outside = (x > self.interval[1]) | ((x < self.interval[0]) & (x > 0))
        mantissa, exponent = np.frexp(np.where(outside, x, 1.0))
        scale: Colors = np.ldexp(1.0, (exponent - (mantissa == 0.5) + 2) // 3)
        return scale
