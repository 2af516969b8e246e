"""What the three range reductions share.

Zeros, infinities and NaN go through the same arithmetic as any input. They only choose the bits of
a last factor or term. So the code has no branch, and a compiler can vectorise a loop over it.
"""

import math
from abc import ABC, abstractmethod
from decimal import Decimal
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.function.families import LEAST_MANTISSA, Family
from mact_cli.minimax.number_format import NumberFormat
from mact_cli.minimax.program import Cast, Choice, Instruction, Listing, assign
from mact_cli.minimax.rounding.machine_fit import MachineFit

WITHOUT_SIGN = 0x7FFFFFFF


class RangeReduction(ABC):
    order = 0  # 1 if the function is 0 at the fit's centre

    def __init__(self, family: Family, number: NumberFormat) -> None:
        self.family, self.number = family, number
        self.infinity = number.word(math.inf)
        self.nan = self.infinity | 1 << (number.shift - 1)

    @abstractmethod
    def listing(self, fit: MachineFit) -> Listing:
        """The whole function."""

    @abstractmethod
    def least_size(self, low: float, high: float) -> float:
        """The least of |function| / |x − centre|^order, on this part of the fit's interval."""

    @abstractmethod
    def whole_error(self, low: float, high: float, error: float) -> float:
        """A limit of the result's relative error, given that of the fit's code on this part."""

    @abstractmethod
    def reference(self, x: NDArray[Any]) -> NDArray[Any]:
        """NumPy's version of the function, for positive results."""

    @abstractmethod
    def unreduced(self, x: Floats, octaves: Floats) -> Floats:
        """Inputs that reduce to about x."""

    @property
    @abstractmethod
    def can_underflow(self) -> bool: ...

    def mantissa_and_exponent(self) -> list[Instruction]:
        """|x| = m × 2^e, with m in the fit's interval. For 0, ∞ and NaN, both are finite."""
        number = self.number
        least = number.word(LEAST_MANTISSA)
        return [
            Cast("bits", "word", "x"),
            assign("size", "bits", "&", WITHOUT_SIGN),
            Choice("boost", "size", "<", number.word(number.smallest_normal), number.precision, 0),
            *self.power_of_two("lift", "boost"),
            assign("lifted", "x", "*", "lift"),
            Cast("lifted_bits", "word", "lifted"),
            assign("above", "lifted_bits", "&", WITHOUT_SIGN, "-", least),
            assign("e", "above", ">>", number.shift, "-", "boost"),
            assign("m_bits", "above", "&", (1 << number.shift) - 1, "+", least),
            Cast("m", "from_word", "m_bits", "lifted"),
        ]

    def power_of_two(self, name: str, exponent: str, *changes: Instruction) -> list[Instruction]:
        """Sets `name` to 2^exponent. `changes` may first replace its bits, `name`_bits."""
        word = assign(f"{name}_bits", exponent, "+", self.number.bias, "<<", self.number.shift)
        return [word, *changes, Cast(name, "from_word", word.target)]

    def scaled(self, name: str, *changes: Instruction) -> list[Instruction]:
        """p × 2^k, in two steps so that only the last can round or overflow."""
        return [
            assign("k1", "k", ">>", 1),
            assign("k2", "k", "-", "k1"),
            *self.power_of_two("scale1", "k1"),
            *self.power_of_two("scale2", "k2", *changes),
            assign(name, "p", "*", "scale1", "*", "scale2"),
        ]

    def split(self, constant: Decimal) -> tuple[float, float, float]:
        """The constant as head + tail, and what both miss. Any exponent times the head is exact."""
        bits = self.number.precision - (self.number.bias + self.number.precision).bit_length()
        exact = Fraction(constant)
        unit = Fraction(2) ** (math.frexp(exact)[1] - bits)
        head = round(exact / unit) * unit
        tail = self.number.rounded(float(exact - head))
        return float(head), tail, float(abs(exact - head - Fraction(tail)))
