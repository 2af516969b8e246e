"""HSI by Kender's cases (1976). H is in radians, [0, 2π); S and I are 0…1.

>>> np.array(hsi_from_rgb(0.0, 255.0, 255.0, full_scale=255)).round(4)
array([3.1416, 1.    , 0.6667])
"""

from math import nextafter, pi

import numpy as np

from mact_cli.color.spaces.space import (
    POLYNOMIALS,
    Channel,
    Degrees,
    Space,
    Transform,
    Triple,
    wrapped,
)
from mact_cli.graph.functions import (
    atan,
    clip,
    cos,
    equal,
    fittable,
    minimum,
    sin,
    where,
    within,
)
from mact_cli.graph.nodes import Formula, Value

ROOT_THREE = 3**0.5


def hue_arctangent(x: Value) -> Value:
    return atan(ROOT_THREE * x)


def kender_cases(r: Value, g: Value, b: Value) -> tuple[Value, Value]:
    """Whether blue is the least channel, and whether red is if blue is not."""
    return minimum(r, g) > b, g > r


def _hsi(r: Value, g: Value, b: Value, full_scale: Value, in_range: Formula) -> Triple:
    """Integers come in unscaled, which keeps their differences exact. `in_range` brings the hue
    into [0, 2π)."""
    least, total = minimum(minimum(r, g), b), r + g + b
    cool = (g - least) + (b - least)
    excess = cool + (r - least)
    yellowish, cyanish = kender_cases(r, g, b)
    across = where(yellowish, g - r, where(cyanish, b - g, r - b))
    slope, saturation = within(across / excess, -1, 1), within(excess / total, 0, 1)
    center = where(yellowish, pi / 3, where(cyanish, pi, 5 * pi / 3))
    hue = in_range(center + fittable("hue_atan", hue_arctangent, slope))
    return (
        where(equal(cool, 0), 0, hue),
        where(equal(total, 0), 0, saturation),
        total / (3 * full_scale),
    )


def hsi_from_rgb(r: Value, g: Value, b: Value, *, full_scale: Value) -> Triple:
    """The default's fit takes a hue so little outside its range that a clip will do. That is
    quicker than wrapping, which the coarser fits of --degree need."""
    return _hsi(r, g, b, full_scale, lambda hue: clip(hue, 0, nextafter(2 * pi, 0)))


def hsi_from_rgb_wrapped(r: Value, g: Value, b: Value, *, full_scale: Value) -> Triple:
    return _hsi(r, g, b, full_scale, lambda hue: wrapped(hue, 2 * pi))


def rgb_from_hsi(hue: Value, saturation: Value, intensity: Value) -> Triple:
    """Each channel follows the cosine of H about its own axis; the least is I (1 − S)."""
    red, across = cos(hue), ROOT_THREE / 2 * sin(hue)
    half = red * -0.5
    green, blue = half + across, half - across
    lowest = within(minimum(red, minimum(green, blue)), -1, -0.5)
    reach = intensity * saturation / lowest
    return intensity - reach * red, intensity - reach * green, intensity - reach * blue


def steepness(r: Value, g: Value, b: Value) -> Value:
    """For a unit of one channel, S moves by at most 3 / total and S dH by 1 / total if that
    channel is the least; otherwise by 1 / total and 2 / total. I moves by a third."""
    return np.hypot(10**0.5 / (r + g + b), 1 / 3)


HSI = Transform(hsi_from_rgb, rgb_from_hsi, hsi_from_rgb_wrapped)
SPACE = Space(
    "hsi",
    (Channel("H", 0, 2 * pi, "hue"), Channel("S", 0, 1, "radius"), Channel("I", 0, 1)),
    (HSI,),
    "HSI distance",
    1e-5,
    basis=None,
    degrees=Degrees({"hue_atan": slice(None)}, POLYNOMIALS, "one number, 1…8", POLYNOMIALS[1:5]),
    steepness=steepness,
)
