"""Gain maps, after ISO 21496-1: a small picture says how much brighter each pixel can be."""

from typing import NamedTuple

from mact_cli.color.spaces.space import Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Formula, Value

Three = tuple[float, float, float]


class GainParameters(NamedTuple):
    """Headrooms and gains are in stops. Each triple is for red, green and blue."""

    base_headroom: float
    alternate_headroom: float
    lowest: Three  # the gain where the map is 0
    highest: Three  # and where it is 1
    gamma: Three
    base_offset: Three
    alternate_offset: Three
    # Apple's kind: the factor, and not its logarithm, runs evenly from `lowest` to `highest`.
    is_linear: bool = False

    def reached(self, headroom: float) -> float:
        """The nearest headroom that lies between those of the two pictures."""
        low, high = sorted((self.base_headroom, self.alternate_headroom))
        return min(max(headroom, low), high)

    def weight(self, headroom: float) -> float:
        """The share of the map's stops to apply. It is negative if the base is the HDR picture."""
        moved = self.reached(headroom) - self.base_headroom
        return moved and moved / abs(self.alternate_headroom - self.base_headroom)


def gained(
    r: Value,
    g: Value,
    b: Value,
    r_map: Value,
    g_map: Value,
    b_map: Value,
    *,
    r_low: Value,
    r_span: Value,
    r_power: Value,
    g_low: Value,
    g_span: Value,
    g_power: Value,
    b_low: Value,
    b_span: Value,
    b_power: Value,
) -> Triple:
    return (
        r * _factor(r_map, r_low, r_span, r_power),
        g * _factor(g_map, g_low, g_span, g_power),
        b * _factor(b_map, b_low, b_span, b_power),
    )


def _factor(share: Value, low: Value, span: Value, power: Value) -> Value:
    return f.exp2(span * f.power(f.clip(share, 0, 1), power) + low)


def gained_linearly(
    r: Value,
    g: Value,
    b: Value,
    r_map: Value,
    g_map: Value,
    b_map: Value,
    *,
    low: Value,
    span: Value,
    power: Value,
    weight: Value,
) -> Triple:
    """Apple's kind, as Chromium applies it."""
    red, green, blue = (
        f.exp2(weight * f.log2(span * f.power(f.clip(share, 0, 1), power) + low))
        for share in (r_map, g_map, b_map)
    )
    return r * red, g * green, b * blue


def gain_formula(parameters: GainParameters, weight: float) -> tuple[Formula, dict[str, float]]:
    """With its keywords. The offsets are added before it, and taken away after."""
    channels = list(zip(parameters.lowest, parameters.highest, parameters.gamma, strict=True))
    if parameters.is_linear:
        low, high, gamma = channels[0]
        data = {"low": 2**low, "span": 2**high - 2**low, "power": 1 / gamma, "weight": weight}
        return gained_linearly, data
    data = {}
    for name, (low, high, gamma) in zip("rgb", channels, strict=True):
        data |= {f"{name}_low": weight * low, f"{name}_span": weight * (high - low)}
        data |= {f"{name}_power": 1 / gamma}
    return gained, data
