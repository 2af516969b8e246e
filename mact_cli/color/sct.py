"""The spherical coordinate transform. L is 0…√3; ∠A and ∠B are in radians, [0, π/2].

>>> sct_from_rgb(np.array([0.0, 1.0, 0.0])).round(4)
array([1.    , 1.5708, 1.5708])
"""

import numpy as np

from mact_cli.color.arrays import Colors, Function, join, quotient, split

# The float32 nearest to a right angle is past it; this is the one before.
RIGHT_ANGLE = float(np.nextafter(np.float32(np.pi / 2), np.float32(0)))


def sct_from_rgb(rgb: Colors, atan2: Function = np.arctan2) -> Colors:
    r, g, b = split(rgb + 0.0)
    across = np.sqrt(r * r + g * g)
    return join(np.sqrt(r * r + g * g + b * b), atan2(across, b), atan2(g, r))


def half_angle_arcsine(y: Colors) -> Colors:
    angle: Colors = 2 * np.arcsin(y / 2**0.5)
    return angle


def arccotangent(x: Colors) -> Colors:
    angle: Colors = np.pi / 2 - np.arctan(x)
    return angle


def sct_from_rgb_by_cases(
    rgb: Colors,
    asin: Function = half_angle_arcsine,
    acos: Function = np.arccos,
    atan_f: Function = np.arctan,
    atan_g: Function = arccotangent,
) -> Colors:
    """The same transform in the paper's four cases, each on a short interval."""
    r, g, b = split(rgb)
    across = r * r + g * g
    radius = np.sqrt(across + b * b)
    cosine = np.minimum(quotient(b, radius), 1)
    near_blue = asin(np.sqrt(quotient(across, radius * (radius + b))))  # √(1 − B/L)
    polar = np.where(cosine >= 0.5, near_blue, acos(cosine))
    slope = quotient(np.minimum(r, g), np.maximum(r, g))
    azimuth = np.where(g < r, atan_f(slope), np.where(r == 0, np.pi / 2, atan_g(slope)))
    polar, azimuth = np.where(radius == 0, 0, polar), np.where(r + g == 0, 0, azimuth)
    return join(radius, np.clip(polar, 0, np.pi / 2), np.clip(azimuth, 0, np.pi / 2))


def rgb_from_sct(sct: Colors, sin: Function = np.sin, cos: Function = np.cos) -> Colors:
    radius, polar, azimuth = split(sct)
    across = radius * sin(polar)
    return join(across * cos(azimuth), across * sin(azimuth), radius * cos(polar))
