"""Tone curves, from stored values to linear light. For negative input, f(−x) = −f(x)."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mact_cli.color.acescct import AcesCctCurve
from mact_cli.color.arrays import Colors
from mact_cli.color.hdr import HdrCurve
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value
from mact_cli.graph.numeric import applied
from mact_cli.graph.polyline import Polyline


def power_curve(
    value: Value,
    *,
    power: Value,
    slope: Value,
    shift: Value,
    gain: Value,
    lift: Value,
    knee: Value,
    toe_slope: Value,
    toe_lift: Value,
    top: Value,
) -> Value:
    """Every parametric curve of the ICC, and their inverses. A fit holds from the knee to `top`."""

    def toe(x: Value) -> Value:
        return toe_slope * x + toe_lift

    def arc(x: Value) -> Value:
        return gain * f.power(f.maximum(slope * x + shift, 0), power) + lift

    def fitted(x: Value) -> Value:
        return f.fittable("curve", arc, x, top)

    def dark(x: Value) -> Value:
        return f.branch(x, 0, lambda x: -f.branch(-x, knee, toe, fitted), toe, rare="below")

    return f.branch(value, knee, dark, fitted, rare="below")


def sampled_curve(value: Value, *, full_scale: Value) -> Value:
    def rising(x: Value) -> Value:
        return f.along("samples", x / full_scale)

    return f.branch(value, 0, lambda x: -rising(-x), rising, rare="below")


# Rounding may leave a full value a little above 1, which is no reason to leave a curve's fit.
JUST_ABOVE_ONE = 1.00001


@dataclass(frozen=True)
class PowerCurve:
    """gain (slope x + shift)^power + lift from the knee up, else toe_slope x + toe_lift."""

    power: float
    slope: float = 1.0
    shift: float = 0.0
    gain: float = 1.0
    lift: float = 0.0
    knee: float = 0.0
    toe_slope: float = 0.0
    toe_lift: float = 0.0
    # The inverse's knee, where a standard gives one that is not exactly the end of the toe.
    knee_light: float | None = field(default=None, compare=False)

    formula = staticmethod(power_curve)

    def data(self, full_scale: float = 1.0) -> dict[str, Any]:
        """The formula's keywords, for input on 0…full_scale."""
        unscaled = ("power", "shift", "gain", "lift", "toe_lift")
        return {name: getattr(self, name) for name in unscaled} | {
            "slope": self.slope / full_scale,
            "knee": _first_at_or_above(max(self.knee, 0.0), full_scale),
            "toe_slope": self.toe_slope / full_scale,
            "top": JUST_ABOVE_ONE * full_scale,
        }

    def __call__(self, values: Colors) -> Colors:
        return applied(self.formula, values, self.data())

    def inverse(self) -> "PowerCurve":
        toe_end = self.toe_slope * self.knee + self.toe_lift
        sloped = self.toe_slope > 0
        return PowerCurve(
            power=1 / self.power,
            slope=1 / self.gain,
            shift=-self.lift / self.gain,
            gain=1 / self.slope,
            lift=-self.shift / self.slope,
            knee=toe_end if self.knee_light is None else self.knee_light,
            toe_slope=1 / self.toe_slope if sloped else 0.0,
            toe_lift=-self.toe_lift / self.toe_slope if sloped else 0.0,
        )

    @property
    def jumps(self) -> bool:
        """Whether the two parts miss each other by more than float32 rounds, as BT.709's do."""
        toe_end = self.toe_slope * self.knee + self.toe_lift
        return self.knee > 0 and abs(float(self(np.array(self.knee))) - toe_end) > 1e-7


@dataclass(frozen=True)
class SampledCurve:
    """The line through evenly spaced samples; past 1 its last segment goes on."""

    samples: tuple[float, ...]
    inverted: bool = False

    formula = staticmethod(sampled_curve)

    def data(self, full_scale: float = 1.0) -> dict[str, Any]:
        x, y = np.linspace(0, 1, len(self.samples)), np.array(self.samples)
        line = Polyline(y, x) if self.inverted else Polyline(x, y)
        return {"full_scale": full_scale, "samples": line}

    def __call__(self, values: Colors) -> Colors:
        return applied(self.formula, values, self.data())

    def inverse(self) -> "SampledCurve":
        # Flat stretches are tilted by far less than one code, so that each value has one input.
        tilt = 1e-10 * np.linspace(0, 1, len(self.samples))
        rising = np.maximum.accumulate(self.samples) + tilt
        return SampledCurve(tuple(rising.tolist()), not self.inverted)


Curve = PowerCurve | SampledCurve | HdrCurve | AcesCctCurve
Curves = tuple[Curve, Curve, Curve]

LINEAR = PowerCurve(1.0)
SRGB_CURVE = PowerCurve(
    2.4, 1 / 1.055, 0.055 / 1.055, knee=0.04045, toe_slope=1 / 12.92, knee_light=0.0031308
)
BT709_CURVE = PowerCurve(1 / 0.45, 1 / 1.099, 0.099 / 1.099, knee=0.081, toe_slope=1 / 4.5)


def _first_at_or_above(knee: float, full_scale: float) -> float:
    """The least x whose x / full_scale reaches the knee, so that scaling moves no value across."""
    x = knee * full_scale
    while knee > 0 and math.nextafter(x, 0) / full_scale >= knee:
        x = math.nextafter(x, 0)
    while x / full_scale < knee:
        x = math.nextafter(x, math.inf)
    return x


def apply_curves(curves: Curves, values: Colors) -> Colors:
    if curves[0] == curves[1] == curves[2]:
        return curves[0](values)
    return np.stack([curve(values[..., c]) for c, curve in enumerate(curves)], axis=-1)
