"""The costly functions that the formulas take as arguments, and how far their fits are off."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from mact_cli.color import hsi, sct
from mact_cli.color.arrays import Colors, Function
from mact_cli.color.lab import OFFSET, TOE_SLOPE
from mact_cli.engine.approximation import ROUNDING, Approximation, Form
from mact_cli.engine.coefficients import default_fit
from mact_cli.engine.seeded_root import SeededRoot

CBRT_LEAST = 0.008856
JUST_ABOVE_ONE = 1.000001  # as in kernels/elementary.h


@dataclass(frozen=True)
class Costly:
    exact: Function
    interval: tuple[float, float]  # what the kernel gives the fit
    roundings: float  # of the argument and its reduction, as an error in the result
    fit_name: str = ""  # what `mact fit` calls it
    fitted: Function | None = None  # where the fit is of something else than `exact`


COSTLY = {
    "cbrt": Costly(np.cbrt, (CBRT_LEAST, JUST_ABOVE_ONE), 0, "cbrt"),
    "hue_atan": Costly(hsi.hue_arctangent, (0, 1), 2, "hsi-atan"),
    "asin": Costly(sct.half_angle_arcsine, (0, 0.5**0.5), 6, "sct-asin"),
    "acos": Costly(np.arccos, (0, 0.5), 3, "sct-acos"),
    "atan_f": Costly(np.arctan, (0, 1), 1, "sct-atan-f"),
    "atan_g": Costly(sct.arccotangent, (0, 1), 1, "sct-atan-g"),
    "atan2": Costly(np.arctan2, (0, 1), 3, fitted=np.arctan),
    # Near a quarter turn, each of these is computed by the other's fit.
    "sin": Costly(np.sin, (0, 0.79), 2),
    "cos": Costly(np.cos, (0, 0.79), 1),
}


@dataclass(frozen=True)
class Scheme:
    """Which fit stands in for each function."""

    fused: bool = False
    grade: int = 0  # of the default's fits; from SCALAR_GRADE, tone curves are not fitted
    computes_curves: bool = False  # for integers too, in place of a table
    exact: bool = False
    chosen: dict[str, Approximation] = field(default_factory=dict)  # by --degree or from a file

    def fit(self, name: str) -> Approximation:
        return self.chosen.get(name) or default_fit(name, self.grade)

    def kernel_fit(self, name: str) -> Approximation:
        fit = self.fit(name)
        return as_lightness(fit) if name == "cbrt" and fit.form is Form.PLAIN else fit

    def error(self, name: str, argument: Colors) -> Colors | float:
        """The most that the kernel's value can differ from the true one."""
        fit = self.fit(name)
        worst = _worst_error(name, fit, self.fused)
        if fit.form is Form.SEEDED:
            return worst * np.cbrt(np.abs(argument))
        if name != "cbrt":
            return worst
        scale = _cube_root_scale(np.abs(argument))
        return np.where(scale == 1, worst, (worst + 4 * ROUNDING) * scale)  # rescaling rounds too

    def function(self, name: str) -> Function:
        """For the NumPy path, which uses a fit only where one was chosen."""
        if name not in self.chosen:
            return COSTLY[name].exact
        fit = self.chosen[name]
        if name == "cbrt":
            return lambda t: _reduced_cube_root(fit, t)
        if name == "hue_atan":
            return lambda x: np.where(x < 0, -1, 1) * fit(np.abs(x))
        return fit


SCALAR_GRADE = 2


@lru_cache(maxsize=256)
def _worst_error(name: str, fit: Approximation, fused: bool) -> float:
    if fit.form is Form.SEEDED:
        return SeededRoot(*fit.numerator).relative_error(fused)
    if fit.swept_error and not fused:
        return fit.swept_error
    if name == "cbrt":
        return TOE_SLOPE * as_lightness(fit).worst_error(
            exact_lightness, COSTLY[name].interval, fused
        )
    costly = COSTLY[name]
    worst = fit.worst_error(costly.fitted or costly.exact, costly.interval, fused)
    return worst + costly.roundings * ROUNDING


def exact_lightness(t: Colors) -> Colors:
    lightness: Colors = (np.cbrt(t) - OFFSET) / TOE_SLOPE
    return lightness


def as_lightness(fit: Approximation) -> Approximation:
    """The same fit as (cbrt(t) − 16/116) / toe slope, which spares the kernel three operations:
    the offset, the toe's slope, and one product of a denominator that begins with 1."""
    top, bottom = np.array(fit.numerator), np.array(fit.denominator)
    top = np.polyadd(top[::-1], -OFFSET * bottom[::-1])[::-1] / TOE_SLOPE
    lead = bottom[-1] if abs(bottom[-1]) > 1e-12 * np.abs(bottom).max() else 1.0
    return replace(fit, numerator=tuple(top / lead), denominator=tuple(bottom / lead))


def _cube_root_scale(t: Colors) -> Colors:
    """The power of two whose cube brings t to (1/8, 1], where t is outside the fit's interval."""
    outside = (t > JUST_ABOVE_ONE) | ((t < CBRT_LEAST) & (t > 0))
    scale: Colors = 2 ** np.ceil(np.log2(np.where(outside, t, 1)) / 3)
    return np.where(t == 0, 0, scale)


def _reduced_cube_root(fit: Approximation, t: Colors) -> Colors:
    scale = _cube_root_scale(np.abs(t))
    root: Colors = np.sign(t) * scale * fit(np.abs(t) / np.where(t == 0, 1, scale**3))
    return root
