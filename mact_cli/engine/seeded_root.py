"""The default's cube root, which needs no division and holds for every t ≥ 0.

A constant less a third of the float's bits gives r, near t^(−1/3). With y = t r² and e = y r, the
cube root is exactly y e^(−2/3), and e stays within 9 % of 0.845. There a quartic is enough. The
constant is the one at which the best quartic's leading coefficient is 1, and `center` removes its
cubic term, which leaves three multiplications: with d = e − center, (d² + inner)² + slope d + lift.
"""

from typing import NamedTuple

import numpy as np

from mact_cli.engine.approximation import ROUNDING, half_ulp


class SeededRoot(NamedTuple):
    """In the order of kernels/elementary.h."""

    seed: float
    center: float
    inner: float
    slope: float
    lift: float

    def relative_error(self, fused: bool) -> float:
        """The quartic's own error plus the most that rounding can add."""
        _, center, inner, slope, lift = np.array(self, np.float32).astype(np.float64)
        e = np.linspace(*seed_range(self.seed), 1025)
        d = e - center
        square, line = d * d + inner, slope * d + lift
        value = square * square + line

        def rounding(result: np.ndarray, product: np.ndarray) -> np.ndarray:
            return half_ulp(result) if fused else half_ulp(result) + half_ulp(product)

        error = np.abs(value - e ** (-2 / 3)) + np.abs(4 * d * square + slope) * rounding(d, e)
        error += 2 * np.abs(square) * rounding(square, d * d) + rounding(line, slope * d)
        error += rounding(value, square * square)
        # The two roundings of y count a third each; the last product counts in full.
        return float((error / value).max()) + (2 / 3 + (1 if fused else 2)) * ROUNDING


def seed_range(seed: float) -> tuple[float, float]:
    """The least and the greatest e. The pattern repeats each time t grows eightfold."""
    t = np.concatenate([np.linspace(1, 2, 1025) * octave for octave in (1, 2, 4)])
    bits = seed - t.astype(np.float32).view(np.int32) / 3
    e = t * bits.astype(np.int32).view(np.float32).astype(np.float64) ** 3
    slack = 3e-4  # for the grid, and for float32's rounding of the bits
    return float(e.min() - slack), float(e.max() + slack)
