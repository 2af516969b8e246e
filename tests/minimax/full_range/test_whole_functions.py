"""Judged by NumPy's functions in long doubles, and on special inputs by the C library's."""

import ctypes
import ctypes.util
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from mact_cli import MactError, fit

if np.finfo("g").nmant < 63:
    pytest.skip("long doubles are too short", allow_module_level=True)
LIBM = ctypes.CDLL(ctypes.util.find_library("m"))
LIBM.pow.restype, LIBM.pow.argtypes = ctypes.c_double, [ctypes.c_double] * 2


def power(exponent):
    def formula(x):
        special = [LIBM.pow(each, exponent) for each in x[~np.isfinite(x) | (x == 0)].astype(float)]
        y = x ** np.full_like(x, exponent)
        y[~np.isfinite(x) | (x == 0)] = special
        return y

    return formula


FORMULAS = {
    **{name: getattr(np, name) for name in ("log2", "exp2", "cbrt", "log", "exp", "log10", "sqrt")},
    "10^x": lambda x: 10**x,
    "rsqrt": lambda x: 1 / np.sqrt(x),
    "x^(1/3)": power(np.longdouble(1) / 3),
    "x^pi": power(4 * np.arctan(np.longdouble(1))),
    **{f"x^{each}": power(each) for each in (2.4, -0.9, 3, -1, -2, 12.3)},
}
QUICK = [("log2", "float32"), ("exp", "float64")]


def inputs(type, formula):
    """Random bits, special numbers, and those beside each place where the result's kind changes."""
    info, unsigned = np.finfo(type), f"u{np.dtype(type).itemsize}"
    random = np.random.default_rng(1)
    x = random.integers(np.iinfo(unsigned).max // 2, size=20_000, dtype=unsigned).view(type)
    marks = [0, 1, 0.5**0.5, 0.5, 2, info.smallest_subnormal, info.tiny, info.max, np.inf]
    x = np.concatenate([x, marks, random.uniform(0, 3, 5000), random.uniform(0, 1100, 5000)])
    x = np.unique(x.astype(type))
    found = []
    for sign in (1, -1):

        def kind(bits, sign=sign):
            y = np.abs(formula(sign * bits.view(type).astype("g")).astype(type))
            return np.searchsorted([info.smallest_subnormal, info.tiny, np.inf], y, "right")

        bits = x[~np.isnan(x)].view(unsigned)
        changes = np.flatnonzero(np.diff(kind(bits)))
        low, high = bits[changes], bits[changes + 1]
        for _ in range(64):
            middle = low + (high - low) // 2
            same = kind(middle) == kind(low)
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        edges = np.concatenate([low, high, np.array(marks, type).view(unsigned)])
        near = (edges[:, None] + np.arange(7, dtype=unsigned) - 3).ravel().view(type)
        found += [x * sign, np.copysign(near, sign)]
    return np.concatenate(found, dtype=type)


def check(result, formula):
    info = np.finfo(result.type)
    with np.errstate(all="ignore"):
        x = inputs(result.type, formula)
        exact = formula(x.astype("g"))
        rounded, y = exact.astype(result.type), result(x)
    special = ~np.isfinite(rounded) | (x == 0) | np.isinf(x)
    np.testing.assert_array_equal(y[special], rounded[special])
    assert (np.signbit(y) == np.signbit(rounded))[~np.isnan(rounded)].all()
    exact, y = exact[~special], y[~special]
    ulp = np.ldexp(
        np.longdouble(1), np.frexp(np.maximum(abs(exact), info.tiny))[1] - 1 - info.nmant
    )
    assert result.ulp_error / 5 < (abs(y - exact) / ulp).max() <= result.ulp_error
    normal = abs(exact) >= info.tiny
    relative = abs(y[normal] / exact[normal] - 1).max()
    assert relative <= result.evaluated_error * 1.3
    return relative


@pytest.mark.parametrize(
    ("function", "type"),
    [
        pytest.param(function, type, marks=[pytest.mark.slow] * ((function, type) not in QUICK))
        for function in FORMULAS
        for type in ("float32", "float64")
    ],
)
def test_every_kind_of_input(function, type):
    degree = 6 if type == "float32" else 11 if "exp" in function or function == "10^x" else (6, 6)
    degree = int(function[2:]) if function == "x^3" else (1, 2) if function[:3] == "x^-" else degree
    check(fit(function, degree=degree, type=type, full_range=True), FORMULAS[function])


def test_max_error_and_prove_speak_of_the_whole_function():
    pytest.importorskip("flint")
    result = fit("cbrt", max_error=1e-4, type="float32", full_range=True, prove=True)
    assert check(result, np.cbrt) <= result.proved_evaluated_error <= 1e-4
    assert result([1, 8, -0.125]).tolist() == [1, 2, -0.5]


def test_too_rough_a_fit_is_refused():
    with pytest.raises(MactError, match="too rough"):
        fit("x^20", degree=2, full_range=True)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("gcc") or platform.libc_ver()[0] != "glibc", reason="no GCC")
def test_a_seeded_part_of_the_sweep():
    pytest.importorskip("flint")
    script = Path(__file__).parents[3] / "scripts/sweep_fits.py"
    done = subprocess.run(
        [sys.executable, script, "--part", "1021"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    lines = dict(line.split(": ") for line in done.stdout.splitlines())
    for name in ("log2", "exp2", "cbrt"):
        assert float(lines[name].split("limit ")[1].split(";")[0]) <= 4
