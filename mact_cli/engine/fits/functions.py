"""The functions that --degree and a saved fit can replace."""

from typing import NamedTuple

from mact_cli.color.spaces import hsi, sct
from mact_cli.engine.fits.rational import Form
from mact_cli.graph.functions import acos, atan, cbrt
from mact_cli.graph.nodes import Formula
from mact_cli.graph.precision import FLOAT32

# Rounding may take an argument this far past its interval, so each fit is proved that far.
MARGIN = 2.0**-19


class FittedFunction(NamedTuple):
    exact: Formula
    interval: tuple[float, float]  # of the arguments that the formulas give it
    fit_name: str  # what `mact fit` calls it
    form: Form = "plain"

    @property
    def reach(self) -> tuple[float, float]:
        """The interval that is proved. The cube root's starts at a float32 number, since the
        kernels compare with that."""
        low, high = self.interval
        return FLOAT32.rounded(low, -1) if low else -MARGIN, high + MARGIN


FITTED_FUNCTIONS = {
    "cbrt": FittedFunction(cbrt, (0.008856, 1), "cbrt", "cube_root"),
    "hue_atan": FittedFunction(hsi.hue_arctangent, (0, 1), "hsi-atan", "mirrored"),
    "asin": FittedFunction(sct.half_angle_arcsine, (0, 0.5**0.5), "sct-asin"),
    "acos": FittedFunction(acos, (0, 0.5), "sct-acos"),
    "atan_f": FittedFunction(atan, (0, 1), "sct-atan-f"),
    "atan_g": FittedFunction(sct.arccotangent, (0, 1), "sct-atan-g"),
}
