"""CIELAB (CIE 15:2004). L is 0…100. XYZ here is divided by the white's, so white is 1, 1, 1.

>>> lab_from_xyz(np.ones(3))
array([100.,   0.,   0.])
"""

import numpy as np

from mact_cli.color.arrays import Colors, Function, join, split

KNEE = 216 / 24389
TOE_SLOPE = 841 / 108
OFFSET = 16 / 116


def lightness(light: Colors, cbrt: Function = np.cbrt) -> Colors:
    """The CIE's f(t) less 16/116, so that black is exactly 0."""
    return np.where(light > KNEE, cbrt(np.maximum(light, KNEE)) - OFFSET, light * TOE_SLOPE)


def light_from_lightness(f: Colors) -> Colors:
    root = f + OFFSET
    return np.where(f > 8 / 116, root * root * root, f / TOE_SLOPE)


def lab_from_xyz(xyz: Colors, cbrt: Function = np.cbrt) -> Colors:
    x, y, z = split(lightness(xyz, cbrt))
    return join(116 * y, 500 * (x - y), 200 * (y - z))


def xyz_from_lab(lab: Colors) -> Colors:
    light, a, b = split(lab)
    y = light / 116
    return light_from_lightness(join(y + a / 500, y, y - b / 200))
