"""CIELAB in polar form (CIE 15:2004). The hue is in degrees, [0, 360), and 0 for a grey.

>>> lch_from_lab(np.array([50.0, 0.0, -20.0]))
array([ 50.,  20., 270.])
"""

import numpy as np

from mact_cli.color.arrays import Colors, Function, join, split, wrapped


def lch_from_lab(lab: Colors, atan2: Function = np.arctan2) -> Colors:
    light, a, b = split(lab)
    return join(light, np.hypot(a, b), wrapped(np.degrees(atan2(b, a + 0.0)), 360))


def lab_from_lch(lch: Colors, sin: Function = np.sin, cos: Function = np.cos) -> Colors:
    light, chroma, hue = split(lch)
    return join(light, chroma * cos(np.radians(hue)), chroma * sin(np.radians(hue)))
