"""Colour differences between arrays of Lab or ICtCp, in the C core or with NumPy."""

from functools import cache

import numpy as np

from mact_cli.color.arrays import Colors, split
from mact_cli.color.difference import METRICS
from mact_cli.engine.backends.c_core import Program, call_of, compile_program
from mact_cli.engine.backends.isa import current_isa
from mact_cli.engine.backends.pipeline import NUMPY_PIXELS
from mact_cli.engine.lowering.machine import VECTOR_FLOATS
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, Scheme, lower_stage
from mact_cli.engine.stage import Stage

METRIC_TITLES = {"76": "ΔE76", "94": "ΔE94", "2000": "ΔE2000", "cmc": "ΔE CMC", "itp": "ΔE ITP"}
# The conversions' bounds are stated in these same distances, so by the triangle inequality they
# move a difference by at most their sum.
PROVED_METRICS = ("76", "itp")


@cache
def _program(metric: str, exact: bool, isa: str) -> Program:
    scheme = EXACT_SCHEME if exact else Scheme(VECTOR_FLOATS)
    step = lower_stage(Stage(METRICS[metric], {}), scheme)
    return compile_program(isa, scheme.arithmetic, [call_of(step)])


def fill_differences(metric: str, first: Colors, second: Colors, distances: Colors) -> None:
    """Writes to `distances`. The colours are aligned arrays of float32 or float64, with three
    channels on the last axis. Distances in float64 are computed exactly, with no fits."""
    isa = current_isa()
    if isa != "numpy":
        from mact_cli.engine import _core

        program = _program(metric, distances.dtype == np.float64, isa)
        _core.differ(*program, first.ndim - 1, first, second, distances)
        return
    found = np.empty(distances.size)
    first, second = first.reshape(-1, 3), second.reshape(-1, 3)
    with np.errstate(all="ignore"):
        for at in range(0, len(first), NUMPY_PIXELS):
            piece = slice(at, at + NUMPY_PIXELS)
            one, other = (split(lab[piece].astype(np.float64)) for lab in (first, second))
            found[piece] = METRICS[metric](*one, *other)
        distances[...] = found.reshape(distances.shape)
