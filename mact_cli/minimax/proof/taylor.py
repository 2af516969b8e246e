"""Taylor's theorem with a remainder: a function's series at a centre, and over a whole cell."""

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, arb_poly, arb_series

from mact_cli.minimax.proof.spans import Ball, Span, hull

Series = Any
# Arb cannot show that sin(pi) is 0. At a gap, what vanishes to 180 digits is taken to be.
VANISHING_BITS = 600
_MOST_ZEROS = 8
_IN_ARB = "sqrt exp log sin cos tan asin acos atan erf erfc gamma"


class Taylor(NamedTuple):
    """(x − centre)^order × g, with g's coefficients `at` the centre and `over` the cell."""

    at: Series
    over: Series
    order: int = 0

    def map(self, function: Callable[[Series], Series]) -> "Taylor":
        return Taylor(function(self.at), function(self.over), self.order)

    def times(self, other: "Taylor") -> "Taylor":
        return Taylor(self.at * other.at, self.over * other.over, self.order + other.order)

    def plus(self, other: "Taylor", offset: Ball) -> "Taylor":
        order = min(self.order, other.order)
        first, second = self.lowered(order, offset), other.lowered(order, offset)
        return Taylor(first.at + second.at, first.over + second.over, order)

    def lowered(self, order: int, offset: Ball) -> "Taylor":
        """`offset` is x − centre, over the cell."""
        result = self
        for _ in range(self.order - order):
            result = result.times(Taylor(arb_series([0, 1]), arb_series([offset, 1]), -1))
        return result

    def without_zeros(self, until: int | None = None) -> "Taylor":
        """Where g is 0 at the centre, the series of g/(x − centre) is g's, moved down one place.

        That holds over the cell too, since each coefficient is a mean of g's next one.
        """
        at, over, order = self
        for _ in range(_MOST_ZEROS if until is None else until - order):
            terms = min(at.prec, over.prec)
            if terms < 3 or not (at[0].contains(0) and at[0].rad() < 2.0**-VANISHING_BITS):
                break
            at, over = (arb_series(each.coeffs()[1:], prec=terms - 1) for each in (at, over))
            order += 1
        return Taylor(at, over, order)

    def cofactor(self, offset: Ball) -> Span:
        """The values of g."""
        last = min(self.at.prec, self.over.prec) - 1
        expansion = arb_poly([*(self.at[k] for k in range(last)), self.over[last]])
        return hull([expansion(offset)]).within(hull([self.over[0]]))

    def narrowed(self, values: Span) -> "Taylor":
        over = arb_series([values.ball, *self.over.coeffs()[1:]], prec=self.over.prec)
        return self._replace(over=over)


def constant(value: Ball) -> Taylor:
    return Taylor(arb_series([value]), arb_series([value]))


def inverse(u: Series) -> Series:
    if u[0].contains(0):
        raise ZeroDivisionError
    return u.inv()


def power(u: Series, exponent: Ball) -> Series:
    if not exponent.is_integer() or abs(exponent) > 2**20:
        return (u.log() * exponent).exp()
    count = int(exponent.unique_fmpz())
    result, square = arb_series([1]), inverse(u) if count < 0 else u
    for bit in f"{abs(count):b}"[::-1]:
        result, square = result * square if bit == "1" else result, square * square
    return result


def _odd(function: Callable[[Series], Series]) -> Callable[[Series], Series]:
    return lambda u: -function(-u) if u[0] < 0 else function(u)


def _log_gamma(u: Series) -> Series:
    if u[0] > 0:
        return u.lgamma()
    gamma = u.gamma()
    return (-gamma if gamma[0] < 0 else gamma).log()


# Each gives NaN, or raises ZeroDivisionError, unless it is smooth over the whole cell.
SMOOTH: dict[str, Callable[[Series], Series]] = {
    **{name: getattr(arb_series, name) for name in _IN_ARB.split()},
    "cbrt": _odd(lambda u: power(u, arb(1) / 3)),
    "expm1": lambda u: u.exp() - 1,
    "log1p": lambda u: (u + 1).log(),
    "sinh": lambda u: (u.exp() - (-u).exp()) * 0.5,
    "cosh": lambda u: (u.exp() + (-u).exp()) * 0.5,
    "tanh": _odd(lambda u: 2 * inverse((-2 * u).exp() + 1) - 1),
    "asinh": _odd(lambda u: (u + (u * u + 1).sqrt()).log()),
    "acosh": lambda u: (u + (u - 1).sqrt() * (u + 1).sqrt()).log(),
    "atanh": lambda u: ((1 + u).log() - (1 - u).log()) * 0.5,
    "lgamma": _log_gamma,
}
