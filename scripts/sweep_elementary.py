"""Holds each function of kernels/elementary.h to its stated error, on every float32 in its range.

  python scripts/sweep_elementary.py [--part N] [FUNCTION ...]

The whole sweep takes about an hour. With --part it tries one in N of the floats, seeded.
Doubles cannot all be tried: each float32 gets random lower bits, and a random exponent too.
"""

import argparse
import sys
from collections.abc import Iterator

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine import _core
from mact_cli.engine.backends.c_core import Call, compile_program
from mact_cli.engine.backends.isa import float_cores
from mact_cli.engine.bounds.elementary import STATED_ERRORS, StatedError
from mact_cli.engine.lowering.machine import VECTOR_DOUBLES, VECTOR_FLOATS

PIECE = 1 << 16


def arguments(stated: StatedError, precision: str, part: int) -> Iterator[Colors]:
    """One in `part` of the float32 values in the function's range, a piece at a time."""
    random = np.random.default_rng(part)
    for start in range(0, 1 << 32, PIECE * part):
        bits = np.arange(start, min(start + PIECE * part, 1 << 32), part)
        bits += random.integers(part, size=len(bits))
        x: Colors = bits.astype(np.uint32).view(np.float32)
        x = x[np.isfinite(x)].astype(precision)
        if precision == "float64":
            x = x * (1 + random.random(len(x)) * 2.0**-23)
            if stated.high > 1e39:
                x = np.ldexp(x, random.integers(-925, 896, len(x)))
        x = x[(x >= stated.low) & (x <= stated.high)]
        if len(x):
            yield x


def errors(function: str, isa: str, x: Colors, exact: Colors) -> Colors:
    """How far the core is from `exact`, less any last rounding that the proof counts by itself."""
    arithmetic = VECTOR_FLOATS if x.dtype == np.float32 else VECTOR_DOUBLES
    given = np.broadcast_to(x[:, None], (len(x), 3))
    found = np.empty((3, len(x)), x.dtype).T
    _core.run(*compile_program(isa, arithmetic, [Call(f"probe_{function}")]), 1, given, found)
    result = found[:, 0].astype(exact.dtype) * (found[:, 1] if function == "cbrt" else 1)
    last = 0
    if function == "log2":
        last = arithmetic.precision.half_ulp(np.abs(found[:, 0]))
        # The whole part is left out, since a long double may be no longer than a double.
        mantissa, exponent = np.frexp(x.astype(exact.dtype))
        result, exact = result - exponent, np.log2(mantissa)
    apart: Colors = np.abs(result - exact) - last
    return apart


def sweep(function: str, precision: str, part: int) -> dict[str, tuple[float, float]]:
    """For each instruction set, the worst error as a share of the stated one, and where it is."""
    both = STATED_ERRORS[function, precision]
    worst = dict.fromkeys(float_cores(), (0.0, 0.0))
    for x in arguments(both[0], precision, part):
        with np.errstate(all="ignore"):
            exact = getattr(np, function)(x.astype("f8" if precision == "float32" else "g"))
            for isa, core in float_cores().items():
                shares = errors(function, isa, x, exact) / both[core.fuses].at(np.abs(exact))
                at = np.nan_to_num(shares, nan=np.inf, copy=False).argmax()
                worst[isa] = max(worst[isa], (float(shares[at]), float(x[at])))
    return worst


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--part", type=int, default=1)
    parser.add_argument("--precision", choices=("float32", "float64"))
    parser.add_argument("functions", nargs="*")
    options = parser.parse_args()
    failed = False
    for function, precision in STATED_ERRORS:
        if function in (options.functions or [function]) and options.precision in (None, precision):
            for isa, (share, x) in sweep(function, precision, options.part).items():
                print(f"{function} {precision} {isa}: {share:.4f} of its stated error, at {x!r}")
                failed |= share > 1
    return failed


if __name__ == "__main__":
    sys.exit(main())
