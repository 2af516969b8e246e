"""Colour differences between arrays of Lab, in the C core or with NumPy."""

from functools import cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.difference import METRICS
from mact_cli.engine.coefficients import default_fit
from mact_cli.engine.isa import current_isa
from mact_cli.engine.native import compile_program
from mact_cli.engine.pipeline import NUMPY_PIXELS
from mact_cli.engine.steps import Step
from mact_cli.errors import MactError

METRIC_TITLES = {"76": "ΔE76", "94": "ΔE94", "2000": "ΔE2000", "cmc": "ΔE CMC"}


def metric_named(name: object) -> str:
    metric = str(name).strip().lower()
    if metric not in METRICS:
        raise MactError(f"--metric {name}: no such metric; use {', '.join(METRICS)}")
    return metric


@cache
def _code() -> bytes:
    """The core takes its fits as a program of one step."""
    fits = tuple(default_fit(name, 0) for name in ("atan2", "exp2", "sin_to_60"))
    return compile_program([Step("scale", np.asarray, fits=fits)]).code


def fill_differences(metric: str, first: Colors, second: Colors, distances: Colors) -> None:
    """Two contiguous (n, 3) arrays of one float type. Distances in float64 are the exact ones."""
    isa = current_isa()
    if isa != "numpy":
        from mact_cli.engine import _core

        core = "exact" if distances.dtype == np.float64 else isa
        _core.differ(core, _code(), list(METRICS).index(metric), first, second, distances)
        return
    with np.errstate(all="ignore"):
        for at in range(0, len(first), NUMPY_PIXELS):
            piece = slice(at, at + NUMPY_PIXELS)
            pair = (lab[piece].astype(np.float64) for lab in (first, second))
            distances[piece] = METRICS[metric](*pair)
