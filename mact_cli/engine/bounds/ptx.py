"""The errors of the CUDA kernels' float32 functions, from those that NVIDIA's manuals state.

PTX ISA 9.1, "Floating Point Instructions":
    lg2.approx   2^-22 absolute for an argument in (0.5, 2), and 2^-22 relative elsewhere
    ex2.approx   2 ulp from the correctly rounded result
    .ftz         flushes subnormal arguments and results to 0
`sinf` and `cosf` are taken to be within 4 ulp, as every library's functions are.
"""

import math

import numpy as np

from mact_cli.graph.intervals import Interval
from mact_cli.graph.nodes import Value
from mact_cli.graph.precision import FLOAT32

UNIT = FLOAT32.unit  # an ulp is at most twice this, relatively
LG2_ERROR = 2.0**-22
# Half an ulp to the rounded result and two more, each of that result.
EX2_ERROR = (2 * 2 + 1) * UNIT * (1 + 8 * UNIT)
SINE_ERROR = 4 * 2 * UNIT


def _cube_root_error() -> float:
    """Of `cube_root` in operations.cuh, relatively, for a normal t and before its last product.

    r = t^(−1/3) (1 + s) and y = t r² (1 + d), so that e = y r = (1 + s)³ (1 + d). The cube root
    is y e^(−2/3) (1 + d)^(−1/3), and the kernel puts its tangent at 1 in place of e^(−2/3).
    """
    exponent = 128 / 3 * ((1 + LG2_ERROR) * (1 + UNIT) ** 2 - 1)
    s = (1 + math.expm1(math.log(2) * exponent)) * (1 + EX2_ERROR) - 1
    d = (1 + UNIT) ** 2 - 1
    off_one = (1 + s) ** 3 * (1 + d) - 1
    tangent = 5 / 9 * off_one**2 / (1 - off_one) ** 3
    # 1 − e and the constant 2/3 are rounded, and then the sum, which is near 1.
    roundings = 2 * UNIT * off_one + UNIT * (1 + off_one)
    return (1 + d / 3 / (1 - d)) * (1 + (tangent + roundings) * (1 + off_one)) - 1


def ptx_error(op: str, x: Interval, result: Interval) -> Value:
    least, size = FLOAT32.least_normal, result.size
    low, high, error = {
        "log2": (least, 3e38, LG2_ERROR * np.maximum(size, 1)),
        "exp2": (-math.inf, 127, EX2_ERROR * size + 2 * least),
        # Below the least normal number, the result lies between 0 and that number's own root.
        "cbrt": (0, 3e38, _cube_root_error() * size + 2 * math.cbrt(least)),
        "sin": (-3e38, 3e38, SINE_ERROR * size + least),
        "cos": (-3e38, 3e38, SINE_ERROR * size + least),
    }[op]
    return np.where((x.low >= low) & (x.high <= high), error, np.inf)
