"""The shipped fits. `generate.py` writes minimax.json; paper.json holds the published ones."""

import json
import os
from functools import cache
from typing import Any

from mact_cli.color.curves import BT709_CURVE, JUST_ABOVE_ONE, SRGB_CURVE, PowerCurve
from mact_cli.engine.fits.functions import FITTED_FUNCTIONS, MARGIN
from mact_cli.engine.fits.piecewise import Piecewise
from mact_cli.engine.fits.rational import Rational
from mact_cli.graph.precision import FLOAT64

KernelFit = Rational | Piecewise

FITTED_CURVES: dict[PowerCurve, str] = {
    SRGB_CURVE: "srgb_decode",
    SRGB_CURVE.inverse(): "srgb_encode",
    BT709_CURVE: "bt709_decode",
    BT709_CURVE.inverse(): "bt709_encode",
}
# The paper's highest degree is common enough to have kernels of its own.
UNROLLED = {"cbrt": (4, 4), "hue_atan": (5,)}


@cache
def load(name: str) -> dict[str, Any]:
    with open(os.path.join(os.path.dirname(__file__), f"{name}.json"), encoding="utf-8") as file:
        content: dict[str, Any] = json.load(file)
    return content


def degree_key(degree: tuple[int, ...]) -> str:
    return ",".join(map(str, degree))


def rational_from(entry: dict[str, Any]) -> Rational:
    terms = tuple(entry["numerator"]), tuple(entry.get("denominator", [1.0]))
    return Rational(*terms, entry.get("form", "plain")).monic()


def standing_for(function: str, fit: Rational) -> Rational:
    """A plain fit, made ready to replace one of the functions of --degree."""
    fitted = FITTED_FUNCTIONS[function]
    return fit._replace(form=fitted.form, interval=fitted.reach)


def at_degree(function: str, degree: tuple[int, ...], paper: bool = False) -> Rational:
    fits = load("paper") if paper else load("minimax")["degrees"]
    fit = standing_for(function, rational_from(fits[function][degree_key(degree)]))
    return fit._replace(unrolled=UNROLLED.get(function) == degree)


@cache
def default_fit(function: str, grade: int) -> Rational:
    """Grade 0 is the quickest; a higher one is closer, as far as there is one."""
    grades = load("minimax")["defaults"][function]
    entry = grades[min(grade, len(grades) - 1)]
    low, high = entry["interval"]
    interval = (min(low, 0) if entry["form"] == "plain" else 0, high + MARGIN)
    fit = rational_from(entry)._replace(interval=interval, unrolled=True)
    return fit._replace(precision=FLOAT64) if function.endswith("_double") else fit


@cache
def curve_fit(curve: PowerCurve, grade: int, piecewise: bool, doubles: bool) -> KernelFit:
    """A tone curve's fit, which holds from a little below the knee to a little above 1."""
    name = FITTED_CURVES[curve] + "_double" * doubles
    interval = (curve.knee * (1 - MARGIN), JUST_ABOVE_ONE + MARGIN)
    if not piecewise:
        return default_fit(name, grade)._replace(interval=interval)
    entry = load("minimax")["piecewise"][name]
    pieces = tuple(map(tuple, entry["pieces"]))
    return Piecewise(pieces, entry["slope"], entry["shift"], entry["low_bits"], interval)
