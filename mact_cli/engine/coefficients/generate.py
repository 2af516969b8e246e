"""Fits every coefficient that mact ships: python -m mact_cli.engine.coefficients.generate"""

import json
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from mact_cli.color.lab import OFFSET, TOE_SLOPE
from mact_cli.engine.approximation import Approximation
from mact_cli.engine.coefficients import approximation_from, degree_key
from mact_cli.engine.elementary import COSTLY, as_lightness
from mact_cli.engine.seeded_root import SeededRoot, seed_range
from mact_cli.errors import MactError
from mact_cli.minimax import fit

Degree = tuple[int, ...]
SEED = 0x54971680  # see seeded_root.py
POLYNOMIALS: list[Degree] = [(n,) for n in range(1, 9)]
RATIONALS: list[Degree] = list(product(range(1, 7), repeat=2))


@dataclass(frozen=True)
class Problem:
    function: str
    interval: tuple[float | str, float | str]
    degrees: list[Degree]
    form: str = "plain"
    options: dict[str, Any] = field(default_factory=dict)


def _decoding(offset: float, power: str, knee: float) -> Problem:
    """Weighted by what an error does to the cube root, which is what it does to ΔE."""
    base = f"((x+{offset})/(1+{offset}))"
    options = {"weight": f"{base}^(-2/3*{power})", "pin": 1}
    return Problem(f"{base}^({power})", (knee, 1), [(5, 2), (5, 4)], options=options)


def _encoding(offset: float, power: str, knee: float) -> Problem:
    """In the square root of the light, where the curve is nearly straight."""
    function = f"(1+{offset})*x^(2/({power}))-{offset}"
    return Problem(function, (f"sqrt({knee})", 1), [(4, 3), (4, 4)], options={"pin": 1})


# What --degree chooses from. The arctangents span [0, 1], which deep input needs.
DEGREES = {
    "cbrt": Problem("cbrt", (0.008856, 1), POLYNOMIALS + RATIONALS),
    "hue_atan": Problem("hsi-atan", (0, 1), POLYNOMIALS),
    "asin": Problem("sct-asin", (0, "1/sqrt(2)"), POLYNOMIALS),
    "acos": Problem("sct-acos", (0, 0.5), POLYNOMIALS),
    "atan_f": Problem("sct-atan-f", (0, 1), POLYNOMIALS),
    "atan_g": Problem("sct-atan-g", (0, 1), POLYNOMIALS),
}

# What the default chooses from, quickest first.
DEFAULTS = {
    "hue_atan": Problem("hsi-atan", (-1, 1), [(17,)], "odd"),
    "atan2": Problem("atan", (-1, 1), [(11,), (13,), (15,)], "odd"),
    "sin": Problem("sin", (-0.79, 0.79), [(7,)], "odd"),
    "cos": Problem("cos", (-0.79, 0.79), [(6,)], "even", {"pin": 0}),
    "exp2": Problem("2^x", (-0.5, 0.5), [(6,)], options={"relative": True, "pin": 0}),
    "log2": Problem("log((1+x)/(1-x))/log(2)", (-0.172, 0.172), [(7,)], "odd"),
    "sin_to_60": Problem("sin", (-1.05, 1.05), [(7,)], "odd"),
    "srgb_decode": _decoding(0.055, "2.4", 0.04045),
    "srgb_encode": _encoding(0.055, "2.4", 0.0031308),
    "bt709_decode": _decoding(0.099, "1/0.45", 0.081),
    "bt709_encode": _encoding(0.099, "1/0.45", 0.018),
}


def solve(problem: Problem, degree: Degree) -> dict[str, Any]:
    symmetry: dict[str, Any] = {problem.form: True} if problem.form in ("odd", "even") else {}
    found = fit(
        problem.function,
        degree=degree if len(degree) > 1 else degree[0],
        interval=problem.interval,
        **symmetry,
        **problem.options,
    )
    if not found.converged or (found.center, found.scale) != (0, 1):
        raise MactError(f"{problem.function} at degree {degree_key(degree)} has no plain best fit")
    step = 2 if symmetry else 1
    lead = found.denominator[::step][-1]  # a leading 1 saves the kernels a product
    top, bottom = found.numerator[problem.form == "odd" :: step], found.denominator[::step]
    entry: dict[str, Any] = {
        "function": problem.function,
        "interval": found.interval,
        "weight": found.weight,
        "max_error": float(f"{found.max_error:.6g}"),
        "form": problem.form,
        "numerator": [float(f"{term / lead:.12g}") for term in top],
        "denominator": [float(f"{term / lead:.12g}") for term in bottom],
    }
    if problem.function == "cbrt" and found.max_error < 3e-7:
        entry["swept_error"] = _swept_error(approximation_from(entry))
    return entry


def _swept_error(cube_root: Approximation) -> float:
    """Where roundings outweigh the fit and come two a step, adding up their worst cases overstates
    the error fourfold. So this tries every float, with the operations that SSE2 does."""
    top, bottom = (terms[::-1].astype(np.float32) for terms in as_lightness(cube_root).rounded())
    first, last = np.array(COSTLY["cbrt"].interval, np.float32).view(np.int32)
    worst = 0.0
    for start in range(first, last + 1, 1 << 15):
        t = np.arange(start, min(start + (1 << 15), last + 1), dtype=np.int32).view(np.float32)
        lightness = (np.polyval(top, t) / np.polyval(bottom, t)).astype(np.float64)
        root = TOE_SLOPE * lightness + OFFSET
        squared = root * root
        worst = max(worst, float(np.abs((squared * root - t) / (3 * squared)).max()))
    return float(f"{1.001 * worst:.4g}")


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
    root = SeededRoot(SEED, center, inner, slope, lift - inner**2)
    return {
        "function": "x^(-2/3)",
        "interval": (low, high),
        "weight": "relative",
        "max_error": float(f"{cubic.max_error:.6g}"),
        "form": "seeded",
        "numerator": [float(f"{number:.12g}") for number in root],
    }


def generate() -> dict[str, Any]:
    return {
        "degrees": {
            name: {degree_key(degree): solve(problem, degree) for degree in problem.degrees}
            for name, problem in DEGREES.items()
        },
        "defaults": {"cbrt": [solve_seeded_root()]}
        | {
            name: [solve(problem, degree) for degree in problem.degrees]
            for name, problem in DEFAULTS.items()
        },
    }


def one_fit_a_line(content: Any, indent: str = "") -> str:
    if "numerator" in content:
        return json.dumps(content)
    inner = indent + "  "
    if isinstance(content, list):
        lines = [inner + one_fit_a_line(item, inner) for item in content]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    lines = [f'{inner}"{key}": {one_fit_a_line(item, inner)}' for key, item in content.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    Path(__file__).with_name("minimax.json").write_text(one_fit_a_line(generate()) + "\n")
