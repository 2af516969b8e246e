"""HSI by Kender's cases (1976). H is in radians, [0, 2π); S and I are 0…1.

>>> hsi_from_rgb(np.array([0.0, 1.0, 1.0])).round(4)
array([3.1416, 1.    , 0.6667])
"""

import numpy as np

from mact_cli.color.arrays import Colors, Function, join, quotient, split, wrapped

ROOT_THREE = 3**0.5


def hue_arctangent(x: Colors) -> Colors:
    angle: Colors = np.arctan(ROOT_THREE * x)
    return angle


def kender_cases(rgb: Colors) -> list[Colors]:
    """The first of these that holds picks the formula: blue least, red least, green least."""
    r, g, b = split(rgb)
    return [(r > b) & (g > b), g > r, b > g]


def hsi_from_rgb(rgb: Colors, hue_atan: Function = hue_arctangent) -> Colors:
    r, g, b = split(rgb)
    least, total = np.minimum(np.minimum(r, g), b), r + g + b
    excess = (r - least) + (g - least) + (b - least)
    cases = kender_cases(rgb)
    center = np.select(cases, [np.pi / 3, np.pi, 5 * np.pi / 3])
    hue = center + hue_atan(quotient(np.select(cases, [g - r, b - g, r - b]), excess))
    hue = np.where((g == b) & (r >= b), 0.0, wrapped(hue, 2 * np.pi))
    return join(hue, quotient(excess, total), total / 3)


def rgb_from_hsi(hsi: Colors, sin: Function = np.sin, cos: Function = np.cos) -> Colors:
    """Each channel follows the cosine of H about its own axis; the least is I (1 − S)."""
    hue, saturation, intensity = split(hsi)
    red, across = cos(hue), ROOT_THREE / 2 * sin(hue)
    axes = (red, across - red / 2, -across - red / 2)
    reach = intensity * saturation / -np.minimum(np.minimum(axes[0], axes[1]), axes[2])
    return join(*(intensity + reach * axis for axis in axes))


def cylinder_from_hsi(hsi: Colors) -> Colors:
    """Coordinates in which the paper's HSI distance is the Euclidean one."""
    hue, saturation, intensity = split(hsi)
    return join(saturation * np.cos(hue), saturation * np.sin(hue), intensity)
