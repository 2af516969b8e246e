"""Measures again the figures that the paper prints, which published.json holds."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.compare.accuracy import measure_methods
from mact_cli.compare.all_colors import all_colors_source
from mact_cli.engine.conversion import EXACT, Lut, Method
from mact_cli.engine.fits.functions import FITTED_FUNCTIONS
from mact_cli.engine.fits.shipped import load, rational_from
from mact_cli.graph.precision import FLOAT64
from mact_cli.options import opt
from mact_cli.request import Request

Row = dict[str, Any]
PAPER_RGB = NAMED_SPACES["bt709"]
HSI_TABLE = Lut("trilinear", 33)  # the paper gives no size; this one's mean error is nearest

# The relative differences, of the mean and of the maximum, that still count as reproduced.
# Pyramidal tables jump where two axes tie, and the paper gives no rule for that. SCT's maxima are
# so small that float32's rounding shows in them.
TOLERANCES = {"lut:pyramidal": (0.01, 0.05), "sct": (0.03, 0.10), "hsi": (0.03, 0.03)}
USUAL_TOLERANCE = (0.01, 0.01)

# What is known to be wrong with a figure that does not come out.
HSI_ERRATUM = (
    "The printed HSI polynomials miss their stated error near x = 1. "
    f"The published maxima are those of the true minimax polynomials, which {opt.DEGREE} uses."
)
TABLE_UNKNOWN = (
    "The paper does not state the size of its HSI table, or what hue a grey node has. "
    "Here a grey node has no say in the hue."
)


@cache
def published() -> dict[str, Any]:
    figures: dict[str, Any] = json.loads(Path(__file__).with_name("published.json").read_bytes())
    return figures


def published_methods(timed: bool = False) -> dict[str, dict[Method, Row]]:
    """For each space, the paper's methods and figures. `timed` adds those that it only timed."""
    figures = published()
    methods = {
        space: {Method(tuple(row["degree"]), paper=True): row for row in figures[space]}
        for space in ("lab", "hsi", "sct")
    }
    for row in figures["lut"]:
        methods["lab"][Method(lut=Lut(row["method"], row["size"]))] = row
        if timed:
            cached = Method(lut=Lut(row["method"], row["size"], True))
            methods["lab"][cached] = row | {"seconds": row["seconds_cached"]}
    methods["hsi"][Method(lut=HSI_TABLE)] = figures["lut_hsi_trilinear"]
    if timed:
        for space, seconds in figures["exact_seconds"].items():
            methods[space] = {EXACT: {"seconds": seconds}, **methods[space]}
    return methods


def _near(ours: float, theirs: float, tolerance: float) -> bool:
    return abs(ours - theirs) <= tolerance * theirs


def _judged(row: Row, printed: Row) -> Row:
    """Our row, with the paper's figures and whether they were reproduced."""
    kind = row["method"].rpartition(":")[0]
    for_mean, for_max = TOLERANCES.get(kind) or TOLERANCES.get(row["space"], USUAL_TOLERANCE)
    same = _near(row["mean"], printed["mean"], for_mean) and _near(
        row["max"], printed["max"], for_max
    )
    reason = None
    if row["space"] == "hsi" and not same:
        reason = HSI_ERRATUM if kind == "degree" else TABLE_UNKNOWN
    published_figures = {"published_mean": printed["mean"], "published_max": printed["max"]}
    return row | published_figures | {"reproduced": same, "reason": reason}


def _printing_error(entry: Row) -> float:
    """How far rounding its coefficients to the seven printed digits can move a polynomial.

    It is taken as 0 for the rationals, whose own errors are far larger.
    """
    if "denominator" in entry:
        return 0.0
    half_digits = 5e-7 * 10 ** np.floor(np.log10(np.abs(entry["numerator"])))
    return float(np.polyval(half_digits[::-1], entry["interval"][1]))


def _approximation_rows() -> list[Row]:
    """Each printed set of coefficients, measured on its interval, beside the true optimum."""
    rows = []
    for name, fitted in FITTED_FUNCTIONS.items():
        for degree, entry in load("paper").get(name, {}).items():
            x = np.linspace(entry["interval"][0], entry["interval"][1], 100_001)
            found = float(
                np.abs(rational_from(entry)._replace(precision=FLOAT64)(x) - fitted.exact(x)).max()
            )
            allowance = 0.01 * entry["max_error"] + _printing_error(entry)
            same = abs(found - entry["max_error"]) <= allowance
            rows.append(
                {
                    "function": fitted.fit_name,
                    "degree": [int(part) for part in degree.split(",")],
                    "interval": entry["interval"],
                    "published_max": entry["max_error"],
                    "max": found,
                    "minimax": load("minimax")["degrees"][name][degree]["max_error"],
                    "reproduced": same,
                    "reason": HSI_ERRATUM if name == "hue_atan" and not same else None,
                }
            )
    return rows


def paper_pixels() -> int:
    """The work that `reproduce_paper` does, for a progress bar: all colours for each method."""
    return sum(map(len, published_methods().values())) << 24


def reproduce_paper(request: Request, advance: Callable[[int], None]) -> dict[str, list[Row]]:
    rows: list[Row] = []
    branches: list[Row] = []
    for space, methods in published_methods().items():
        request = request.but(space=space, rgb=PAPER_RGB)
        found = measure_methods(all_colors_source(request), request, list(methods), advance)
        rows += map(_judged, found.rows, methods.values())
        for name, share in found.branches.items():
            if printed := published()["branches"].get(name):
                same = abs(share - printed) <= 1e-6
                row = {"space": space, "branch": name, "share": share}
                branches.append(row | {"published_share": printed, "reproduced": same})
    return {"rows": rows, "approximations": _approximation_rows(), "branches": branches}
