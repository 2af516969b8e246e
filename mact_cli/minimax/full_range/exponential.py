"""base^x = 2^k × base^r, with r = x − k × octave. An octave is the logarithm of 2."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.full_range.reduction import WITHOUT_SIGN, RangeReduction
from mact_cli.minimax.program import Cast, Choice, Listing, Statement, assign, plus
from mact_cli.minimax.rounding.machine_fit import MachineFit


class ExpReduction(RangeReduction):
    """The fit is exactly 1 at 0, so the result overflows just where the function does."""

    can_underflow = True

    @property
    def _most_octaves(self) -> int:
        """Beyond these, either way, the result is 0 or ∞."""
        return self.number.bias + self.number.precision + 2

    def listing(self, fit: MachineFit) -> Listing:
        number, octave = self.number, float(self.family.octave)
        most = number.word(self._most_octaves * octave)
        head, tail, _ = self.split(self.family.octave)
        remainder = [assign("r", "z", "-", "n")]
        if tail:
            remainder = [
                Statement("r", "n", (("*", -head), ("+", "z"))),
                Statement("r", "n", (("*", -tail), ("+", "r"))),
            ]
        instructions = [
            Cast("bits", "word", "x"),
            assign("size", "bits", "&", WITHOUT_SIGN),
            Choice("held", "size", ">", most, most, "size"),
            assign("z_bits", "bits", "-", "size", "|", "held"),
            Cast("z", "from_word", "z_bits", "x"),
            # Rounds to the nearest by counting halves. Adding and then subtracting a large number
            # would be quicker, but an optimiser may remove it.
            assign("h", "z", "*", number.rounded(2 / octave)),
            Cast("halves", "truncate", "h"),
            Statement("k", "halves", ((">>", 31), ("+", "halves"), plus(1), (">>", 1))),
            Cast("n", "real", "k"),
            *remainder,
            *fit.statements("r"),
            *self.scaled("y", Choice("scale2_bits", "x", "!=", "x", self.nan, "scale2_bits")),
        ]
        return Listing(number.type, instructions)

    def least_size(self, low: float, high: float) -> float:
        return math.pow(self.family.constant, low)

    def whole_error(self, low: float, high: float, error: float) -> float:
        """Subtracting k × the octave's head is exact; only its tail adds rounding."""
        _, tail, rest = self.split(self.family.octave)
        if not tail:
            return error
        most, half_ulp = self._most_octaves, self.number.half_ulp
        slip = most * rest + half_ulp(most * abs(tail)) + half_ulp(max(-low, high))
        return error + math.expm1(slip * math.log(self.family.constant)) * (1 + error)

    def reference(self, x: NDArray[Any]) -> NDArray[Any]:
        base = self.family.constant
        return np.asarray(int(base) ** x if base in (2, 10) else np.exp(x))

    def unreduced(self, x: Floats, octaves: Floats) -> Floats:
        return x + octaves * float(self.family.octave)
