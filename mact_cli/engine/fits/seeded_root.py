"""The default's cube root, which needs no division and holds for every t ≥ 0.

Subtracting a third of t's bits from SEED gives the bits of a float r, which is near t^(−1/3). With
y = t r² and e = y r, the cube root is exactly y e^(−2/3). Since e stays within 9 % of 0.845, a
quartic is close enough to e^(−2/3).

SEED is chosen so that the best quartic has a leading coefficient of 1, and shifting e by `center`
removes its cubic term. With d = e − center it is then (d² + inner)² + slope d + lift, which takes
three multiplications.
"""

from typing import Any

import numpy as np

from mact_cli.minimax import fit

SEED = 0x54971680


def seed_range(seed: float) -> tuple[float, float]:
    """The least and the greatest e. The pattern repeats each time t grows eightfold."""
    t = np.concatenate([np.linspace(1, 2, 1025) * octave for octave in (1, 2, 4)])
    bits = seed - t.astype(np.float32).view(np.int32) / 3
    e = t * bits.astype(np.int32).view(np.float32).astype(np.float64) ** 3
    slack = 3e-4  # for the grid, and for float32's rounding of the bits
    return float(e.min() - slack), float(e.max() + slack)


def solve_seeded_root() -> dict[str, Any]:
    """The best quartic that begins with x⁴ is x⁴ plus the best cubic for what that leaves."""
    low, high = (round(end, 6) for end in seed_range(SEED))
    middle = round((low + high) / 2, 3)
    interval = (low - middle, high - middle)
    cubic = fit(
        f"({middle}+x)^(-2/3)-x^4", degree=3, interval=interval, weight=f"({middle}+x)^(2/3)"
    )
    center = float(np.float32(middle - cubic.numerator[3] / 4))
    quartic = np.polynomial.Polynomial([*cubic.numerator, 1])
    lift, slope, square = quartic(np.polynomial.Polynomial([center - middle, 1])).coef[:3]
    inner = float(np.float32(square / 2))
    in_the_kernels_order = (SEED, center, inner, slope, lift - inner**2)
    return {
        "function": "x^(-2/3)",
        "interval": (low, high),
        "weight": "relative",
        "max_error": float(f"{cubic.max_error:.6g}"),
        "form": "seeded",
        "numerator": [float(f"{number:.12g}") for number in in_the_kernels_order],
    }
