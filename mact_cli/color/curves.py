"""Tone curves, between stored values and linear light. They mirror through 0."""

from dataclasses import dataclass, field

import numpy as np

from mact_cli.color.arrays import Colors


@dataclass(frozen=True)
class PowerCurve:
    """gain (slope x + shift)^power + lift from the knee up, else toe_slope x + toe_lift.

    That covers every parametric curve of the ICC, and their inverses.
    """

    power: float
    slope: float = 1.0
    shift: float = 0.0
    gain: float = 1.0
    lift: float = 0.0
    knee: float = 0.0
    toe_slope: float = 0.0
    toe_lift: float = 0.0
    knee_light: float | None = field(default=None, compare=False)  # where a standard gives it

    def above_knee(self, x: Colors) -> Colors:
        base = np.maximum(self.slope * x + self.shift, 0)
        y: Colors = self.gain * base**self.power + self.lift
        return y

    def __call__(self, values: Colors) -> Colors:
        x = np.abs(values)
        y = np.where(x < self.knee, self.toe_slope * x + self.toe_lift, self.above_knee(x))
        return np.where(values < 0, -y, y)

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

    def jump(self) -> float:
        """How far the two parts are from meeting: BT.709's miss by 0.0002."""
        toe_end = self.toe_slope * self.knee + self.toe_lift
        return abs(float(self.above_knee(np.array(self.knee))) - toe_end) if self.knee else 0.0


@dataclass(frozen=True)
class SampledCurve:
    """The line through evenly spaced samples; past 1 its last segment goes on."""

    samples: tuple[float, ...]
    inverted: bool = False

    def __call__(self, values: Colors) -> Colors:
        x, y = np.linspace(0, 1, len(self.samples)), np.array(self.samples)
        if self.inverted:
            x, y = y, x
        size = np.abs(values)
        slope = (y[-1] - y[-2]) / (x[-1] - x[-2])
        found: Colors = np.where(
            size > x[-1], y[-1] + (size - x[-1]) * slope, np.interp(size, x, y)
        )
        return np.where(values < 0, -found, found)

    def inverse(self) -> "SampledCurve":
        # Flat stretches are tilted by far less than one code, so that each value has one source.
        tilt = 1e-10 * np.linspace(0, 1, len(self.samples))
        rising = np.maximum.accumulate(self.samples) + tilt
        return SampledCurve(tuple(rising.tolist()), not self.inverted)


Curve = PowerCurve | SampledCurve
Curves = tuple[Curve, Curve, Curve]

LINEAR = PowerCurve(1.0)
SRGB_CURVE = PowerCurve(
    2.4, 1 / 1.055, 0.055 / 1.055, knee=0.04045, toe_slope=1 / 12.92, knee_light=0.0031308
)
BT709_CURVE = PowerCurve(1 / 0.45, 1 / 1.099, 0.099 / 1.099, knee=0.081, toe_slope=1 / 4.5)


def apply_curves(curves: Curves, values: Colors) -> Colors:
    if curves[0] == curves[1] == curves[2]:
        return curves[0](values)
    return np.stack([curve(values[..., c]) for c, curve in enumerate(curves)], axis=-1)
