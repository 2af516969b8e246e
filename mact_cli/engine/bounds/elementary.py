"""The errors of the functions that no graph describes: kernels/elementary.h's, and the libraries'.

scripts/sweep_elementary.py checks the kernels' functions against these figures, on every float32.
"""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from mact_cli.engine.bounds.exported import float_polyline_error, library_error
from mact_cli.engine.bounds.ptx import ptx_error
from mact_cli.engine.lowering.machine import CUDA_FLOATS, HEADER_FLOATS, SHADER_FLOATS, Arithmetic
from mact_cli.graph.intervals import Interval
from mact_cli.graph.nodes import Node, Value

# The C library and NumPy are taken to be within 4 units in the last place.
LIBRARY_ERROR = 2.0**-50


class StatedError(NamedTuple):
    """At most relative × |result| + absolute, for arguments in low…high.

    A cube root's last product and a logarithm's last sum are rounded by the graph, not here.
    """

    low: float
    high: float
    relative: float
    absolute: float

    def at(self, size: Value) -> Value:
        return self.relative * size + self.absolute


def _unfused_and_fused(
    low: float, high: float, relative: tuple[float, float], absolute: tuple[float, float]
) -> tuple[StatedError, ...]:
    return tuple(StatedError(low, high, *each) for each in zip(relative, absolute, strict=True))


# Each has two errors: without fused multiply-add, and with it.
STATED_ERRORS = {
    ("cbrt", "float32"): _unfused_and_fused(0, 3e38, (3.3e-7, 3.0e-7), (3e-13, 3e-13)),
    ("exp2", "float32"): _unfused_and_fused(-inf, 127, (1.1e-7, 9e-8), (2e-38, 2e-38)),
    ("log2", "float32"): _unfused_and_fused(2.0**-126, 3e38, (0, 0), (1e-7, 8e-8)),
    ("sin", "float32"): _unfused_and_fused(-64, 64, (0, 0), (1.3e-7, 1.2e-7)),
    ("cos", "float32"): _unfused_and_fused(-64, 64, (0, 0), (1.3e-7, 1.2e-7)),
    # Doubles can only be sampled, so these are five times the worst that was found.
    ("cbrt", "float64"): _unfused_and_fused(0, 1e308, (3e-13, 3e-13), (1e-102, 1e-102)),
    ("exp2", "float64"): _unfused_and_fused(-inf, 1023, (1e-15, 1e-15), (1e-300, 1e-300)),
    ("log2", "float64"): _unfused_and_fused(2.0**-1022, 1e308, (0, 0), (1e-15, 1e-15)),
    ("sin", "float64"): _unfused_and_fused(-64, 64, (0, 0), (1e-15, 1e-15)),
    ("cos", "float64"): _unfused_and_fused(-64, 64, (0, 0), (1e-15, 1e-15)),
}


def elementary_error(
    node: Node, data: Mapping[str, Any], fused: bool, x: Interval, result: Interval
) -> Value:
    """For an `elementary` node whose argument lies in `x`, and whose exact value in `result`."""
    call: Node = node.args[0]
    arithmetic: Arithmetic = node.detail
    if arithmetic == SHADER_FLOATS and call.op == "polyline":
        return float_polyline_error(data[call.detail], x, result)
    if call.op == "polyline":  # a few operations in doubles, on the result and on the position
        steepest = data[call.detail].slope(x).size
        return 4 * LIBRARY_ERROR * (result.size + x.size * steepest)
    if not arithmetic.vectors:
        return LIBRARY_ERROR * result.size + arithmetic.precision.underflow
    if arithmetic == CUDA_FLOATS:
        return ptx_error(call.op, x, result)
    if arithmetic in (HEADER_FLOATS, SHADER_FLOATS) and call.op != "cbrt":
        return library_error(call.op, x, result)
    stated = STATED_ERRORS[call.op, arithmetic.precision.name][fused]
    return np.where((x.low >= stated.low) & (x.high <= stated.high), stated.at(result.size), np.inf)
