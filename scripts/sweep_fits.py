"""Holds the C that `mact fit` emits to its limits, on every float32. It needs GCC and glibc.

  python scripts/sweep_fits.py [--part N] [--speed] [CASE ...]

The whole sweep takes a few minutes. With --part it tries one in N of the floats, seeded. Each is
tried with and without fused multiply-add. --speed times --full-range beside the C library instead.
"""

import argparse
import ctypes
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mact_cli.minimax import Fit, PiecewiseFit, fit
from mact_cli.minimax.emit.code import emit, ulp_figure

SIGN = 1 << 31
FLAGS = ["-O3", "-march=native", "-fPIC"]
WHOLE: dict[str, Any] = {"degree": 9, "full_range": True}
HEADLINE = ("log2", "exp2", "cbrt")
# The function, the same in C, and the keywords of its fit.
CASES: dict[str, tuple[str, str, dict[str, Any]]] = {
    **{name: (name, f"{name}(x)", WHOLE) for name in (*HEADLINE, "log", "exp")},
    "power": ("x^2.4", "pow(x, 2.4)", WHOLE),
    "rational": ("cbrt", "cbrt(x)", {"degree": (4, 4)}),
    "root": ("sin", "sin(x)", {"degree": 7, "relative": True}),
    "kink": ("abs(x-0.3)", "fabs(x - 0.3)", {"degree": (6, 6), "interval": (0.001, 1)}),
    "pieces": ("log", "log(x)", {"degree": 3, "interval": (0.7, 3), "pieces": 7}),
    "octaves": (
        "cbrt",
        "cbrt(x)",
        {"degree": 3, "interval": (1, 8), "pieces": 4, "per_octave": True},
    ),
}


class Swept(NamedTuple):
    ulps: float
    relative: float
    absolute: float
    wrong: float  # how many zeros, signs, infinities and NaNs are not the C library's


def loop(name: str, type: str, expression: str) -> str:
    return f"""
#include <math.h>
void {name}(const {type} *restrict in, {type} *restrict out, int count)
{{
    for (int i = 0; i < count; i++) {{
        const {type} x = in[i];
        out[i] = {expression};
    }}
}}"""


def build(sources: list[tuple[str, list[str]]]) -> ctypes.CDLL:
    """Each source has flags of its own."""
    with tempfile.TemporaryDirectory() as folder:
        objects = [f"{folder}/{k}.o" for k in range(len(sources))]
        for (text, flags), output in zip(sources, objects, strict=True):
            command = ["gcc", *FLAGS, *flags, "-c", "-x", "c", "-", "-o", output]
            subprocess.run(command, input=text, text=True, check=True)
        subprocess.run(["gcc", "-shared", *objects, "-lm", "-o", f"{folder}/all.so"], check=True)
        return ctypes.CDLL(f"{folder}/all.so")


def emitted_loop(found: Fit | PiecewiseFit, name: str) -> str:
    code = emit(found, "c", "approx", "").replace("float approx", "static inline float approx")
    return code + loop(name, "float", "approx(x)")


def bit_ranges(found: Fit | PiecewiseFit) -> list[tuple[int, int]]:
    if isinstance(found, Fit) and found.full_range:
        return [(0, SIGN - 1), (SIGN, 2 * SIGN - 1)]
    ranges = []
    for sign, (low, high) in ((0, found.interval), (SIGN, np.negative(found.interval[::-1]))):
        if high > 0:
            ends = np.array([max(low, 0) + 0.0, high], np.float32)
            first, last = ends.view(np.uint32).tolist()
            first, last = first + (float(ends[0]) < low), last - (float(ends[1]) > high)
            ranges.append((sign + int(first), sign + int(last)))
    return ranges


def sweep(found: Fit | PiecewiseFit, formula: str, part: int) -> Swept:
    # glibc's vector functions are good to 4 ulps of a double, which is ample here.
    functions = ("log2", "exp2", "cbrt", "log", "exp", "sin")
    vector = "".join(f'__attribute__((simd("notinbranch"))) double {f}(double);' for f in functions)
    library = build(
        [
            (Path(__file__).with_suffix(".c").read_text(), ["-fno-trapping-math"]),
            (emitted_loop(found, "emitted"), ["-ffp-contract=off"]),
            (emitted_loop(found, "emitted_fused"), ["-ffp-contract=fast"]),
            (vector * (part == 1) + loop("reference", "double", formula), ["-fno-math-errno"]),
        ]
    )
    worst = (ctypes.c_double * 4)()
    for first, last in bit_ranges(found):
        library.sweep(*map(ctypes.c_int64, (first, last, part)), worst)
    return Swept(*worst)


def check(case: str, part: int) -> tuple[bool, str]:
    function, formula, keywords = CASES[case]
    found = fit(function, type="float32", prove=True, **keywords)
    swept = sweep(found, formula, part)
    error = swept.relative if found.weight else swept.absolute
    holds = error <= found.proved_evaluated_error
    words = f"error {error:.4g}, proved {found.proved_evaluated_error:.4g}"
    if keywords.get("full_range"):
        holds = holds and swept.ulps <= found.ulp_error and not swept.wrong
        words += f"; {swept.ulps:.3f} ulps, limit {found.ulp_error:.3f}; {swept.wrong:.0f} wrong"
    return holds, f"{case}: {words}"


def nanoseconds(found: Fit) -> dict[str, float]:
    """CPU time for one number, in a loop over an array that fits the first cache."""
    call = f"{found.function}f(x)"
    library = build(
        [
            (emitted_loop(found, "emitted"), []),
            (loop("scalar", "float", call), ["-fno-math-errno"]),
            (loop("vector", "float", call), ["-ffast-math"]),
        ]
    )
    exponents = np.random.default_rng(0).uniform(-20, 20, 4096)
    x = (exponents if found.function == "exp2" else np.exp2(exponents)).astype(np.float32)
    y = np.empty_like(x)
    arguments = ctypes.c_void_p(x.ctypes.data), ctypes.c_void_p(y.ctypes.data), len(x)
    best = dict.fromkeys(("emitted", "scalar", "vector"), math.inf)
    for _ in range(15):
        for name in best:
            run, start = getattr(library, name), time.process_time()
            for _ in range(200):
                run(*arguments)
            best[name] = min(best[name], (time.process_time() - start) / 200 / len(x) * 1e9)
    return best


def speed_rows() -> list[list[str]]:
    """For the manual: the function, its ulp_error, and its speed against the C library's."""
    rows = []
    for name in HEADLINE:
        found = fit(name, type="float32", prove=True, **WHOLE)
        ours, *theirs = nanoseconds(found).values()
        leads = (f"{each / ours:.2f}" for each in theirs)
        rows.append([f"`{name}`", ulp_figure(found.ulp_error), f"{ours:.2f}", *leads])
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--part", type=int, default=1)
    parser.add_argument("--speed", action="store_true")
    parser.add_argument("cases", nargs="*")
    options = parser.parse_args()
    if set(options.cases) - set(CASES):
        parser.error(f"the cases are {', '.join(CASES)}")
    if options.speed:
        for name, ulps, time_taken, scalar, vector in speed_rows():
            leads = f"{scalar} times as fast as libm, {vector} times libmvec"
            print(f"{name}: {ulps} ulps at most, {time_taken} ns, {leads}")
        return 0
    failed = False
    for case in options.cases or CASES:
        holds, words = check(case, options.part)
        print(words + ", so a limit is FALSE" * (not holds), flush=True)
        failed |= not holds
    return failed


if __name__ == "__main__":
    sys.exit(main())
