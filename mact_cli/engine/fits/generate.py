"""Fits every coefficient that mact ships: python -m mact_cli.engine.fits.generate"""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mact_cli.color.hdr import C3, M1, M2, SPAN
from mact_cli.color.spaces.lab import CUBE_ROOT
from mact_cli.color.spaces.space import POLYNOMIALS, Degree
from mact_cli.color.tone_mapping import FITTED_DROP, FITTED_OCTAVES
from mact_cli.engine.fits.piecewise import PIECES
from mact_cli.engine.fits.seeded_root import solve_seeded_root
from mact_cli.engine.fits.shipped import degree_key
from mact_cli.errors import MactError
from mact_cli.minimax import Fit, fit
from mact_cli.minimax.find_fit import find_pieces
from mact_cli.minimax.function.request import make_request
from mact_cli.minimax.piece_table import PieceLayout


@dataclass(frozen=True)
class Wanted:
    """A function to fit, as `mact fit` takes it, with a fit for each of `degrees`."""

    function: str
    interval: tuple[Any, Any]
    degrees: tuple[Degree, ...]
    form: str = "plain"
    options: dict[str, Any] = field(default_factory=dict)
    digits: int = 12  # that are kept of each coefficient


@dataclass(frozen=True)
class ToneCurve:
    """Stores light x as (1 + offset) x^(1/power) − offset. That holds from the knee up, which is
    at `knee` in stored values and at `knee_light` in light."""

    offset: float
    power: str
    knee: float
    knee_light: float

    def decoding(self) -> Wanted:
        """Weighted by what an error does to the cube root, which is what it does to ΔE."""
        base = f"((x+{self.offset})/(1+{self.offset}))"
        options = {"weight": f"{base}^(-2/3*{self.power})", "pin": 1}
        return Wanted(f"{base}^({self.power})", (self.knee, 1), ((5, 2), (5, 4)), options=options)

    def encoding(self, root: int) -> Wanted:
        """As a function of that root of the light. In the square root it is nearly straight."""
        function = f"(1+{self.offset})*x^({root}/({self.power}))-{self.offset}"
        low = f"sqrt({self.knee_light})" if root == 2 else self.knee_light
        return Wanted(function, (low, 1), ((4, 3), (4, 4)), "root", {"pin": 1})


CURVES = {
    "srgb": ToneCurve(0.055, "2.4", 0.04045, 0.0031308),
    "bt709": ToneCurve(0.099, "1/0.45", 0.081, 0.018),
}

# What --degree chooses from. The arctangents span [0, 1], which deep input needs.
DEGREES = {
    "cbrt": Wanted("cbrt", (0.008856, 1), CUBE_ROOT.valid),
    "hue_atan": Wanted("hsi-atan", (0, 1), POLYNOMIALS),
    "asin": Wanted("sct-asin", (0, "1/sqrt(2)"), POLYNOMIALS),
    "acos": Wanted("sct-acos", (0, 0.5), POLYNOMIALS),
    "atan_f": Wanted("sct-atan-f", (0, 1), POLYNOMIALS),
    "atan_g": Wanted("sct-atan-g", (0, 1), POLYNOMIALS),
}


def _in_both_precisions(name: str, degrees: tuple[int, int], *args: Any) -> dict[str, Wanted]:
    function, interval, *rest = args
    single, double = (((degree,),) for degree in degrees)
    return {
        name: Wanted(function, interval, single, *rest),
        f"{name}_double": replace(Wanted(function, interval, double, *rest), digits=17),
    }


def _in_doubles(wanted: Wanted, degree: Degree) -> Wanted:
    return replace(wanted, degrees=(degree,), digits=17)


_SHORTFALL = f"(1-(1-x)^(1/{M2}))"  # of PQ's base, for a signal of 1 − x

# The default method's fits, by the name that a formula or a kernel knows them by. Where one has
# several degrees, the quickest comes first.
DEFAULTS = {
    # A rational would need five products fewer, but its division costs more than they do.
    "hue_atan": Wanted("hsi-atan", (-1, 1), ((17,),), "odd"),
    "atan": Wanted("atan", (-1, 1), ((11,), (15,)), "odd"),
    "atan_double": Wanted("atan", (-1, 1), ((15,),), "odd", digits=17),
    "sine_to_60": Wanted("sin", (-1.05, 1.05), ((7,),), "odd"),
    "pq_shortfall": Wanted(f"1-2^(-x/{M2})", (-0.3, 21.5), ((5,),), options={"pin": 0}),
    "pq_octaves": Wanted(f"{M2}*log(1-x)/log(2)", (-0.009, 0.165), ((6,),), options={"pin": 0}),
    "tone_signal": Wanted(
        f"(1-{SPAN}*(1-2^(-x*{M1}))/({C3}*2^(-x*{M1})+1))^{M2}",
        (-0.01, FITTED_OCTAVES + 0.01),
        ((8,),),
    ),
    "tone_octaves": Wanted(
        f"log(({C3}*{_SHORTFALL}+{SPAN})/({SPAN}-{_SHORTFALL}))/log(2)/{M1}",
        (-0.001, FITTED_DROP + 0.001),
        ((4, 3),),
    ),
    **_in_both_precisions("sin", (7, 13), "sin", (-0.79, 0.79), "odd"),
    **_in_both_precisions("cos", (6, 14), "cos", (-0.79, 0.79), "even", {"pin": 0}),
    **_in_both_precisions(
        "exp2", (6, 11), "2^x", (-0.5, 0.5), "plain", {"relative": True, "pin": 0}
    ),
    **_in_both_precisions("log2", (7, 13), "log((1+x)/(1-x))/log(2)", (-0.172, 0.172), "odd"),
    **{f"{name}_decode": curve.decoding() for name, curve in CURVES.items()},
    **{f"{name}_encode": curve.encoding(2) for name, curve in CURVES.items()},
    **{
        f"{name}_decode_double": _in_doubles(curve.decoding(), (5, 4))
        for name, curve in CURVES.items()
    },
    **{
        f"{name}_encode_double": _in_doubles(curve.encoding(2), (5, 5))
        for name, curve in CURVES.items()
    },
}


def solve(wanted: Wanted, degree: Degree) -> dict[str, Any]:
    symmetry: dict[str, Any] = {wanted.form: True} if wanted.form in ("odd", "even") else {}
    options = symmetry | wanted.options
    return as_entry(
        wanted, fit(wanted.function, degree=degree, interval=wanted.interval, **options)
    )


def as_entry(wanted: Wanted, found: Fit) -> dict[str, Any]:
    if not found.converged or (found.center, found.scale) != (0, 1):
        degree = degree_key(found.degree)
        raise MactError(f"{wanted.function} at degree {degree} has no plain best fit")
    step = 2 if wanted.form in ("odd", "even") else 1
    lead = found.denominator[::step][-1]  # a leading 1 saves the kernels a product
    top, bottom = found.numerator[wanted.form == "odd" :: step], found.denominator[::step]
    return {
        "function": wanted.function,
        "interval": found.interval,
        "weight": found.weight,
        "max_error": float(f"{found.max_error:.6g}"),
        "form": wanted.form,
        "numerator": [float(f"{term / lead:.{wanted.digits}g}") for term in top],
        "denominator": [float(f"{term / lead:.{wanted.digits}g}") for term in bottom],
    }


def solve_piecewise(wanted: Wanted, octaves: int) -> dict[str, Any]:
    """A cubic for each of 32 pieces, laid out as `Piecewise` describes. It is exact at 1."""
    low, last = wanted.interval[0], 2**octaves * 0.995
    slope = (last - 1.001) / (1 - low)
    if octaves > 1:  # where the curve spans fewer octaves, a steeper line would only waste pieces
        slope = min(slope, 1.001 / low)
    layout = PieceLayout((1, 2**octaves), PIECES // octaves, per_octave=True)
    slope, low_bits = float(f"{slope:.6g}"), layout.low_bits("float32")
    shift = float(f"{1.001 - slope * low:.6f}")
    every = [(edge - shift) / slope for edge in layout.edges()]
    edges = [low, *(float(f"{edge:.9g}") for edge in every if low < edge < 1), 1]
    request = make_request(wanted.function, {"fit_degree": 3, "interval": (low, 1), "pin": 1})
    fits = [as_entry(wanted, piece) for piece in find_pieces(request, edges).fit.pieces]
    return {
        "function": wanted.function,
        "interval": (low, 1),
        "max_error": max(each["max_error"] for each in fits),
        "slope": slope,
        "shift": shift,
        "low_bits": low_bits,
        "pieces": [each["numerator"] for each in fits],
    }


PIECEWISE = {
    **{f"{name}_decode": (curve.decoding(), 1) for name, curve in CURVES.items()},
    **{f"{name}_encode": (curve.encoding(1), 8) for name, curve in CURVES.items()},
}


def generate() -> dict[str, Any]:
    return {
        "degrees": {
            name: {degree_key(degree): solve(wanted, degree) for degree in wanted.degrees}
            for name, wanted in DEGREES.items()
        },
        "defaults": {"cbrt": [solve_seeded_root()]}
        | {
            name: [solve(wanted, degree) for degree in wanted.degrees]
            for name, wanted in DEFAULTS.items()
        },
        "piecewise": {name: solve_piecewise(*each) for name, each in PIECEWISE.items()},
    }


def one_fit_a_line(content: Any, indent: str = "") -> str:
    if "function" in content:
        return json.dumps(content)
    inner = indent + "  "
    if isinstance(content, list):
        lines = [inner + one_fit_a_line(item, inner) for item in content]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    lines = [f'{inner}"{key}": {one_fit_a_line(item, inner)}' for key, item in content.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    text = one_fit_a_line(generate()) + "\n"
    Path(__file__).with_name("minimax.json").write_text(text, "utf-8", newline="\n")
