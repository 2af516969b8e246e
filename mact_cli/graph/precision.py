"""The floating-point formats, as far as rounding errors depend on them."""

import math
from typing import NamedTuple

import numpy as np

from mact_cli.graph.nodes import Value


class Precision(NamedTuple):
    name: str
    unit: float  # the most that one rounding is off, relatively
    least_normal: float
    largest: float

    @property
    def underflow(self) -> float:
        """The most that one rounding is off below the least normal number."""
        return max(self.least_normal * self.unit, 1e-300)

    def half_ulp(self, size: Value) -> Value:
        """The most that rounding can move a number of at most this size."""
        octave = (np.asarray(size, np.float64).view(np.int64) & (0x7FF << 52)).view(np.float64)
        return np.where(size <= self.largest, self.unit * octave, np.inf)

    def rounded(self, number: float, direction: int = 0) -> float:
        """To the nearest number of this format. A `direction` of 1 rounds up, and −1 down."""
        if self.name == "bfloat16":  # which NumPy lacks
            step = 2.0 ** (math.frexp(number)[1] - 8)
            return step * float((np.rint, np.ceil, np.floor)[direction](number / step))
        kind = np.dtype(self.name).type
        with np.errstate(over="ignore"):
            nearest = kind(number)
        if (float(nearest) - number) * direction < 0:
            nearest = np.nextafter(nearest, kind(direction * np.inf))
        return float(nearest)


FLOAT16 = Precision("float16", 2.0**-11, 2.0**-14, 65504.0)
FLOAT32 = Precision("float32", 2.0**-24, 2.0**-126, (2 - 2.0**-23) * 2.0**127)
FLOAT64 = Precision("float64", 2.0**-53, 2.0**-1022, (2 - 2.0**-52) * 2.0**1023)
# A double is rounded to float32 on its way to this, which the unit allows for.
BFLOAT16 = Precision("bfloat16", 2.0**-8 + 2.0**-24, 2.0**-126, (2 - 2.0**-7) * 2.0**127)
PRECISIONS = {each.name: each for each in (BFLOAT16, FLOAT16, FLOAT32, FLOAT64)}
