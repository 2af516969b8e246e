"""The layout and the limits of float32 and float64."""

import math
import struct
from typing import NamedTuple

import numpy as np


class NumberFormat(NamedTuple):
    type: str
    precision: int  # in bits, with the leading one
    bias: int  # also the largest exponent
    shift: int  # the lowest bit of the exponent, within the top 32 bits

    @property
    def roundoff(self) -> float:
        """The largest relative error of one rounding, above the subnormals."""
        return math.ldexp(1, -self.precision)

    @property
    def least_exponent(self) -> int:
        return 2 - self.bias - self.precision

    @property
    def smallest(self) -> float:
        return math.ldexp(1, self.least_exponent)

    @property
    def smallest_normal(self) -> float:
        return math.ldexp(1, 1 - self.bias)

    @property
    def largest(self) -> float:
        return float(np.finfo(self.type).max)

    def word(self, x: float) -> int:
        """The top 32 bits."""
        layout = ">f" if self.type == "float32" else ">d"
        word: int = struct.unpack(">i", struct.pack(layout, x)[:4])[0]
        return word

    def rounded(self, x: float) -> float:
        with np.errstate(over="ignore"):
            return float(np.dtype(self.type).type(x))

    def step(self, x: float, toward: float) -> float:
        number = np.dtype(self.type).type
        with np.errstate(over="ignore", under="ignore"):
            return float(np.nextafter(number(x), number(toward)))

    def at_least(self, x: float) -> float:
        near = self.rounded(x)
        return near if near >= x else self.step(near, math.inf)

    def at_most(self, x: float) -> float:
        return -self.at_least(-x)

    def half_ulp(self, size: float) -> float:
        """The largest error of rounding a normal number of up to this size."""
        return math.ldexp(0.5, math.frexp(size)[1] - self.precision) if size else 0.0


FORMATS = {
    "float32": NumberFormat("float32", precision=24, bias=127, shift=23),
    "float64": NumberFormat("float64", precision=53, bias=1023, shift=20),
}
