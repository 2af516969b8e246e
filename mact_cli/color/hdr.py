"""The two HDR curves of ITU-R BT.2100, PQ and HLG. Light is 1 at the reference white."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.space import Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Formula, Value
from mact_cli.graph.numeric import applied

REFERENCE_WHITE = 203.0  # cd/m², from BT.2408
PQ_PEAK, HLG_PEAK = 10000.0, 1000.0  # cd/m²
SYSTEM_GAMMA = 1.2  # of HLG, at that peak

# The standard's PQ is ((c1 + c2 y) / (1 + c3 y))^m2, with y = light^m1. The base is so near 1 that
# float32 would lose two digits, so these formulas keep its distance from 1.
M1, M2, C3 = 2610 / 16384, 2523 / 32, 2392 / 128
SPAN = 21 / 128  # 1 − c1, and also c2 − c3
PQ_BLACK = (1 - SPAN) ** M2
HIGHEST_SIGNAL = 1.9  # just below 2 PQ has a pole, and soon after HLG overflows
FITTED_ABOVE_WHITE = 0.25  # PQ's fit holds for signals up to this many octaves above 1

HLG_A = 0.17883277
HLG_B, HLG_C = 1 - 4 * HLG_A, 0.5 - HLG_A * math.log(4 * HLG_A)
NO_LIGHT = 1e-20  # stands in for 0 under a logarithm


def _mirrored(x: Value, of_size: Value, at_zero: float = 0.0) -> Value:
    """Extends a curve to negative x, from its value at |x| and its value at 0."""
    return f.branch(x, 0, lambda _: 2 * at_zero - of_size, lambda _: of_size)


def shortfall(octaves: Value) -> Value:
    """How far the base is from 1, for a signal that many octaves below 1."""
    return 1 - f.exp2(-octaves / M2)


def signal_octaves(short: Value) -> Value:
    """The signal's logarithm, for a base that is so far below 1."""
    return M2 * f.log2(1 - short)


def light_from_pq(value: Value, *, full_scale: Value, peak: Value) -> Value:
    octaves = -f.log2(f.clip(abs(value) / full_scale, PQ_BLACK / 2, HIGHEST_SIGNAL))
    short = f.branch(
        octaves,
        -FITTED_ABOVE_WHITE,
        shortfall,
        lambda x: f.fittable("pq_shortfall", shortfall, x),
        rare="below",
    )
    light = f.power(f.maximum((SPAN - short) / (C3 * short + SPAN), 0), 1 / M1) * peak
    return _mirrored(value, light)


def pq_from_light(light: Value, *, peak: Value) -> Value:
    y = f.power(abs(light), M1) * f.power(peak, -M1)
    short = f.within((SPAN - SPAN * y) / (C3 * y + 1), -SPAN / C3, SPAN)
    signal = f.exp2(f.fittable("pq_octaves", signal_octaves, short))
    return _mirrored(light, signal, PQ_BLACK)


def scene_from_hlg(value: Value, *, full_scale: Value) -> Value:
    def bright(x: Value) -> Value:
        x = f.minimum(x, HIGHEST_SIGNAL)
        return (f.exp2((x - HLG_C) / (HLG_A * math.log(2))) + HLG_B) / 12

    light = f.branch(abs(value) / full_scale, 0.5, lambda x: x * x / 3, bright)
    return _mirrored(value, light)


def hlg_from_scene(light: Value) -> Value:
    def bright(x: Value) -> Value:
        return HLG_A * math.log(2) * f.log2(12 * x - HLG_B) + HLG_C

    signal = f.branch(abs(light), 1 / 12, lambda x: f.sqrt(3 * x), bright)
    return _mirrored(light, signal)


def system_gamma(
    r: Value,
    g: Value,
    b: Value,
    *,
    red: Value,
    green: Value,
    blue: Value,
    power: Value,
    gain: Value,
) -> Triple:
    """Between HLG's scene and its display: a power of the luminance, which keeps the hue."""
    luminance = abs(red * r + (green * g + blue * b))
    factor = gain * f.exp2(power * f.log2(f.maximum(luminance, NO_LIGHT)))
    return r * factor, g * factor, b * factor


def system_gamma_data(shares: Colors, peak: float, inverted: bool) -> dict[str, float]:
    """`shares` is each primary's share of the luminance. BT.2100 rounds those to four places."""
    power = 1 / SYSTEM_GAMMA if inverted else SYSTEM_GAMMA
    data = dict(zip(("red", "green", "blue"), shares.round(4).tolist(), strict=True))
    return data | {"power": power - 1, "gain": peak**-power if inverted else peak}


@dataclass(frozen=True)
class HdrCurve:
    """PQ gives the display's light. HLG gives the scene's on 0…1, and needs `system_gamma` too."""

    is_hlg: bool
    inverted: bool = False
    reference_white: float = REFERENCE_WHITE

    @property
    def peak(self) -> float:
        """The light of a full signal."""
        return (HLG_PEAK if self.is_hlg else PQ_PEAK) / self.reference_white

    @property
    def formula(self) -> Formula:
        if self.is_hlg:
            return hlg_from_scene if self.inverted else scene_from_hlg
        return pq_from_light if self.inverted else light_from_pq

    def data(self, full_scale: float = 1.0) -> dict[str, Any]:
        return {"full_scale": full_scale, "peak": self.peak}

    def __call__(self, values: Colors) -> Colors:
        return applied(self.formula, values, self.data())

    def largest_change(self, step: Colors) -> Colors:
        """The most that the signal can move when the light moves by `step`. Both curves get
        flatter away from 0, so a step counts most where it crosses that."""
        assert self.inverted
        change: Colors = 2 * (self(step / 2) - self(np.zeros(1))) * (1 + 1e-9)
        return change

    def inverse(self) -> "HdrCurve":
        return replace(self, inverted=not self.inverted)


PQ, HLG = HdrCurve(is_hlg=False), HdrCurve(is_hlg=True)
