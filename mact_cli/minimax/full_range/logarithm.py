"""log(m × 2^e) = e × log(2) + log(m)."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.full_range.reduction import RangeReduction
from mact_cli.minimax.program import Cast, Choice, Listing, assign
from mact_cli.minimax.rounding.machine_fit import MachineFit


class LogReduction(RangeReduction):
    order = 1
    can_underflow = False

    def listing(self, fit: MachineFit) -> Listing:
        head, tail, _ = self.split(self.family.octave)
        total = [assign("y", "n", "+", "p", "+", "special")]
        if tail:
            total = [
                assign("p", "n", "*", tail, "+", "p"),
                assign("y", "n", "*", head, "+", "p", "+", "special"),
            ]
        word = "special_bits"
        instructions = [
            *self.mantissa_and_exponent(),
            *fit.statements("m"),
            Choice(word, "size", "<", self.infinity, 0, self.infinity),
            Choice(word, "x", ">", 0.0, word, self.nan),
            Choice(word, "x", "!=", 0.0, word, self.number.word(-math.inf)),
            Cast("special", "from_word", word),
            Cast("n", "real", "e"),
            *total,
        ]
        return Listing(self.number.type, instructions)

    def least_size(self, low: float, high: float) -> float:
        slope = math.log(high) / (high - 1) if high != 1 else 1.0
        return slope / math.log(self.family.constant)

    def whole_error(self, low: float, high: float, error: float) -> float:
        """For e = 0 nothing is added. The worst is e = ±1, where log(m) cancels part of it."""
        size = max(abs(math.log(end, self.family.constant)) for end in (low, high))
        _, tail, rest = self.split(self.family.octave)
        roundoff = self.number.roundoff
        slip = error * size
        if tail:
            slip += rest + roundoff * (size + slip + 3 * abs(tail))
        before_rounding = slip / (float(self.family.octave) - size)
        return max(error, before_rounding + roundoff * (1 + before_rounding))

    def reference(self, x: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(
            {2.0: np.log2, 10.0: np.log10}.get(float(self.family.constant), np.log)(x)
        )

    def unreduced(self, x: Floats, octaves: Floats) -> Floats:
        return np.ldexp(x, octaves.astype(np.int32))
