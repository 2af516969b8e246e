"""(m × 2^e)^P = m^P × 2^(eP), with the last factor from a table and a whole power of 2."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.full_range.reduction import RangeReduction
from mact_cli.minimax.function.high_precision import arithmetic
from mact_cli.minimax.program import (
    Cast,
    Choice,
    Instruction,
    Listing,
    Statement,
    TableEntry,
    assign,
    plus,
)
from mact_cli.minimax.rounding.machine_fit import MachineFit

_LONGEST_PERIOD = 32
_FINE_BITS = 5


class _Factors(NamedTuple):
    """Code that splits 2^(eP) into 2^k and a small factor, and multiplies p by the factor."""

    instructions: list[Instruction]
    error: float = 0.0  # relative, with the roundings of its products
    table: tuple[float, ...] = ()
    row: int = 1


class PowerReduction(RangeReduction):
    @property
    def _power(self) -> Fraction:
        return Fraction(self.family.constant)

    @property
    def _most_octaves(self) -> int:
        """The largest |e|."""
        return self.number.bias + self.number.precision

    @property
    def can_underflow(self) -> bool:
        """Whether a result can underflow or overflow. If not, one product scales it."""
        return abs(self._power) * (self._most_octaves + 1) + 4 > self.number.bias - 1

    def listing(self, fit: MachineFit) -> Listing:
        number, factors = self.number, self._factors
        instructions = [*self.mantissa_and_exponent(), *fit.statements("m"), *factors.instructions]
        if self.can_underflow:
            most = 2 * (number.bias - 1)
            instructions += [
                Choice("k", "k", ">", most, most, "k"),
                Choice("k", "k", "<", -most, -most, "k"),
                *self.scaled("near"),
                # Overflow is decided from the input, since the fit's error could tip the result.
                Choice("p", "near", "<", number.largest, "near", number.largest),
                assign("factor_bits", number.word(1.0)),
                *self._special_cases(),
                Cast("factor", "from_word", "factor_bits"),
            ]
        else:
            instructions += self.power_of_two("factor", "k", *self._special_cases())
        instructions.append(assign("y", "p", "*", "factor"))
        return Listing(number.type, instructions, factors.table, factors.row)

    def _special_cases(self) -> list[Instruction]:
        word, rising, negatives = "factor_bits", self._power > 0, self.family.negatives
        at_zero, at_infinity = (0, self.infinity) if rising else (self.infinity, 0)
        cases: list[Instruction] = [
            Choice(word, "x", "!=", 0.0, word, at_zero),
            Choice(word, "size", "<", self.infinity, word, at_infinity),
        ]
        if (last := self._last_finite()) is not None:
            cases += [
                Cast("magnitude", "from_word", "size", "x"),
                Choice(word, "magnitude", ">" if rising else "<", last, self.infinity, word),
            ]
        whole = self._power.denominator == 1
        if negatives == "sqrt":
            cases.append(Choice(word, "x", "<", 0.0, self.nan, word))
        elif negatives == "pow" and not whole:  # −∞ gives what ∞ does
            cases += [
                Choice("negative", "size", "<", self.infinity, self.nan, word),
                Choice(word, "x", "<", 0.0, "negative", word),
            ]
        cases.append(Choice(word, "x", "!=", "x", self.nan, word))
        if negatives != "pow" or (whole and self._power % 2):
            cases.append(assign(word, "bits", "-", "size", "|", word))
        return cases

    def _last_finite(self) -> float | None:
        """The input that is nearest to overflowing, if any finite one but 0 overflows."""
        number, context = self.number, arithmetic(60)
        halfway = context.add(Decimal(number.largest), Decimal(number.half_ulp(number.largest)))
        edge = context.power(halfway, context.divide(1, self.family.constant))
        if not Decimal(number.smallest) < edge < Decimal(number.largest):
            return None
        near, rising = number.rounded(float(edge)), self._power > 0
        is_finite = Decimal(near) < edge if rising else Decimal(near) > edge
        return near if is_finite else number.step(near, 0.0 if rising else math.inf)

    @cached_property
    def _factors(self) -> _Factors:
        ratio = self._power.limit_denominator(_LONGEST_PERIOD)
        drift = float(abs(self._power - ratio) * self._most_octaves)
        if ratio and drift <= self.number.roundoff / 4:
            factors = self._periodic(ratio.numerator, ratio.denominator)
            return factors._replace(error=_compounded(factors.error, drift))
        return self._coarse_and_fine()

    def _periodic(self, top: int, period: int) -> _Factors:
        """For P = top/period, the fraction of eP takes few values."""
        if period == 1:
            return _Factors([assign("k", "e", "*", top)])
        table, error = self._powers_of_two([Fraction(j, period) for j in range(period)])
        offset = abs(top) * self._most_octaves // period + 1  # so that no negative is divided
        times = [("*", top)] * (top != 1)
        instructions: list[Instruction] = [
            Statement("parts", "e", (*times, plus(offset * period))),
            assign("k", "parts", "//", period),
            assign("j", "k", "*", -period, "+", "parts"),
            assign("k", "k", "-", offset),
            TableEntry("c", "j"),
            assign("p", "p", "*", "c"),
        ]
        return _Factors(instructions, error, table)

    def _coarse_and_fine(self) -> _Factors:
        """For any P: e's high bits pick one row, and its low bits another."""
        fine = 1 << _FINE_BITS
        reach = self._most_octaves // fine + 1
        octaves = [*range(fine), *range(-reach * fine, reach * fine, fine)]
        wholes = [round(e * self._power) for e in octaves]
        fractions, error = self._powers_of_two(
            [e * self._power - whole for e, whole in zip(octaves, wholes, strict=True)]
        )
        instructions: list[Instruction] = [
            assign("i", "e", ">>", _FINE_BITS, "+", fine + reach, "*", 2),
            assign("j", "e", "&", fine - 1, "*", 2),
            TableEntry("coarse", "i"),
            TableEntry("fine", "j"),
            TableEntry("coarse_k", "i", 1),
            TableEntry("fine_k", "j", 1),
            assign("p", "p", "*", "coarse", "*", "fine"),
            assign("n", "coarse_k", "+", "fine_k"),
            Cast("k", "truncate", "n"),
        ]
        table = tuple(float(each) for row in zip(fractions, wholes, strict=True) for each in row)
        return _Factors(instructions, _compounded(error, error), table, row=2)

    def _powers_of_two(self, exponents: list[Fraction]) -> tuple[tuple[float, ...], float]:
        """The rounded powers, and the worst relative error of multiplying by one of them."""
        context = arithmetic(60)
        exact = [context.power(2, context.divide(*each.as_integer_ratio())) for each in exponents]
        table = tuple(self.number.rounded(float(each)) for each in exact)
        worst = max(abs(Fraction(a) / Fraction(b) - 1) for a, b in zip(table, exact, strict=True))
        return table, _compounded(float(worst), self.number.roundoff)

    def least_size(self, low: float, high: float) -> float:
        return min(math.pow(end, self._power) for end in (low, high))

    def whole_error(self, low: float, high: float, error: float) -> float:
        return _compounded(error, self._factors.error)

    def reference(self, x: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(x ** np.longdouble(f"{self.family.constant:.30e}"))

    def unreduced(self, x: Floats, octaves: Floats) -> Floats:
        return np.ldexp(x, (octaves / max(1, abs(float(self._power)))).astype(np.int32))


def _compounded(first: float, second: float) -> float:
    return first + second + first * second
