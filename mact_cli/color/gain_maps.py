"""Gain maps, after ISO 21496-1: a small picture says how much brighter each pixel can be."""

from typing import NamedTuple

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
