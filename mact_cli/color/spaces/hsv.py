"""HSV (Smith, 1978). H is in degrees, [0, 360), and 0 for a grey; S and V are 0…1.

>>> np.array(hsv_from_rgb(0.0, 51.0, 102.0, full_scale=255))
array([210. ,   1. ,   0.4])
"""

from math import hypot, pi

import numpy as np

from mact_cli.color.spaces.space import Channel, Space, Transform, Triple, wrapped
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value


def hsv_from_rgb(r: Value, g: Value, b: Value, *, full_scale: Value) -> Triple:
    most, least = f.maximum(f.maximum(g, b), r), f.minimum(f.minimum(r, b), g)
    chroma = most - least
    reddish, greenish = r >= most, g >= most
    across = f.where(reddish, g - b, f.where(greenish, b - r, r - g))
    center = f.where(reddish, 0, f.where(greenish, 120, 240))
    hue = wrapped(60 * f.within(f.quotient(across, chroma), -1, 1) + center, 360)
    return hue, f.within(f.quotient(chroma, most), 0, 1), most / full_scale


def rgb_from_hsv(hue: Value, saturation: Value, value: Value) -> Triple:
    """A channel is V within 60° of its own hue, and falls to V (1 − S) over the next 60°."""
    turned = f.within(hue - 360 * f.nearest_whole(hue / 360 - 0.5), -1, 361)
    chroma = value * saturation
    past = 120 - abs(turned - 180), abs(turned - 120) - 60, abs(turned - 240) - 60
    r, g, b = (value - chroma * (f.clip(degrees, 0, 60) / 60) for degrees in past)
    return r, g, b


def steepness(r: Value, g: Value, b: Value) -> Value:
    """For a unit of one channel, S moves by at most 1 / V, S dH by π / 3V, and V by 1."""
    return np.hypot(hypot(1, pi / 3) / np.maximum(np.maximum(r, g), b), 1)


SPACE = Space(
    "hsv",
    (Channel("H", 0, 360, "hue"), Channel("S", 0, 1, "radius"), Channel("V", 0, 1)),
    (Transform(hsv_from_rgb, rgb_from_hsv),),
    "HSV distance",
    1e-5,
    basis=None,
    steepness=steepness,
)
