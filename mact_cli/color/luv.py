"""CIELUV (CIE 15:2004). L is 0…100. XYZ here is divided by the white's.

u' − u'n and v' − v'n are put over one denominator, which makes them exactly 0 for a grey.

>>> luv_from_xyz(np.zeros(3), (0.95, 1.0, 1.09))
array([0., 0., 0.])
"""

import numpy as np

from mact_cli.color.arrays import Colors, Function, join, quotient, split
from mact_cli.color.lab import light_from_lightness, lightness
from mact_cli.color.whites import White


def luv_from_xyz(xyz: Colors, white: White, cbrt: Function = np.cbrt) -> Colors:
    x, y, z = split(xyz)
    xn, zn3 = white[0], 3 * white[2]
    light = 116 * lightness(y, cbrt)
    weight = quotient(13 * light, (xn * x + 15 * y + zn3 * z) * (xn + 15 + zn3))
    u = 4 * xn * (15 * (x - y) + zn3 * (x - z))
    v = 9 * (xn * (y - x) + zn3 * (y - z))
    return join(light, weight * u, weight * v)


def xyz_from_luv(luv: Colors, white: White) -> Colors:
    light, u, v = split(luv)
    xn, _, zn = white
    total = xn + 15 + 3 * zn
    u, v = u * total / (52 * xn), v * total / 117  # now L (u'/u'n − 1) and L (v'/v'n − 1)
    y = light_from_lightness(light / 116)
    x = 1 + quotient(u - v, light + v)
    z = 1 - quotient((xn * u / 3 + 5 * v) / zn + v, light + v)
    return join(x * y, y, z * y)
