"""The errors of the float32 functions that the code of `mact export` calls.

Its cube root keeps the stated error of the kernels' own, which tests/export/test_code.py checks.
"""

import math

import numpy as np

from mact_cli.graph.intervals import Interval
from mact_cli.graph.nodes import Value
from mact_cli.graph.polyline import Polyline
from mact_cli.graph.precision import FLOAT32

FOUR_ULP = 8 * FLOAT32.unit  # as every library's functions are taken to be


def library_error(op: str, x: Interval, result: Interval) -> Value:
    least = FLOAT32.least_normal  # a smaller result may be flushed to 0
    low, high = {"log2": (least, 3e38), "exp2": (-math.inf, 127)}.get(op, (-3e38, 3e38))
    return np.where((x.low >= low) & (x.high <= high), FOUR_ULP * result.size + least, np.inf)


def float_polyline_error(line: Polyline, x: Interval, result: Interval) -> Value:
    """Rounding the points and the position is like moving x by a few ulp. The rest of the
    roundings are those of the result."""
    near = x.widened(FOUR_ULP * x.size + FLOAT32.least_normal)
    moved = np.fmin(FOUR_ULP * near.size * line.slope(near).size, line.span(near).width)
    return moved + FOUR_ULP * result.size + FLOAT32.least_normal
