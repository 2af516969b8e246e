"""CIELUV (CIE 15:2004). L is 0…100.

It starts from X, Y and the chromaticities' denominator X + 15 Y + 3 Z, each divided by the white's.
Those three are equal for a grey, so its u and v are exactly 0.

>>> np.array(luv_from_chromaticity(*chromaticity_from_light(1.0, 1.0, 1.0), xn=0.95, zn=1.09))
array([100.,   0.,   0.])
"""

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.lab import CUBE_ROOT, light_from_lightness, lightness
from mact_cli.color.spaces.space import Space, Transform, Triple, opponents
from mact_cli.color.whites import White
from mact_cli.graph.functions import quotient
from mact_cli.graph.nodes import Value

# Black has no chromaticity. Below these a quotient is 0, so that underflow cannot make it huge.
LEAST_LIGHT = 1e-24
LEAST_LIGHTNESS = 1e-20
LEAST_V_RATIO = 1e-9


def basis(white: White) -> Colors:
    rows = np.array([[1.0, 0, 0], [0, 1, 0], [1, 15, 3]])
    matrix: Colors = rows / (rows @ white)[:, None]
    return matrix


def chromaticity_from_light(x: Value, y: Value, total: Value) -> Triple:
    """Y, then u'/u'n − 1 and v'/v'n − 1."""
    return y, quotient(x, total, LEAST_LIGHT) - 1, quotient(y, total, LEAST_LIGHT) - 1


def light_from_chromaticity(y: Value, du: Value, dv: Value) -> Triple:
    total = quotient(y, dv + 1, LEAST_V_RATIO)
    return total * du + total, y, total


def _factors(xn: Value, zn: Value) -> tuple[Value, Value]:
    """13 u'n and 13 v'n."""
    total = xn + 15 + 3 * zn
    return 52 * xn / total, 117 / total


def luv_from_chromaticity(y: Value, du: Value, dv: Value, *, xn: Value, zn: Value) -> Triple:
    u_factor, v_factor = _factors(xn, zn)
    light = 116 * lightness(y)
    # Adding 0 keeps black's u and v from being −0.
    return light, light * (du * u_factor) + 0, light * (dv * v_factor) + 0


def chromaticity_from_luv(light: Value, u: Value, v: Value, *, xn: Value, zn: Value) -> Triple:
    u_factor, v_factor = _factors(xn, zn)
    per_light = quotient(1, light, LEAST_LIGHTNESS)
    return light_from_lightness(light / 116), u / u_factor * per_light, v / v_factor * per_light


LUV = Transform(luv_from_chromaticity, chromaticity_from_luv)
SPACE = Space(
    "luv",
    opponents(100, "uv", 320),
    (Transform(chromaticity_from_light, light_from_chromaticity), LUV),
    "Luv distance",
    0.001,
    basis=basis,
    degrees=CUBE_ROOT,
    has_poles=True,
)
