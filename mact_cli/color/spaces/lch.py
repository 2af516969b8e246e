"""CIELAB in polar form (CIE 15:2004). The hue is in degrees, [0, 360), and 0 for a grey.

>>> np.array(lch_from_lab(50.0, 0.0, -20.0))
array([ 50.,  20., 270.])
"""

from math import pi

from mact_cli.color.spaces.lab import CUBE_ROOT, LAB
from mact_cli.color.spaces.space import Channel, Space, Transform, Triple, wrapped
from mact_cli.graph.functions import atan2, cos, sin, sqrt
from mact_cli.graph.nodes import Value


def lch_from_lab(light: Value, a: Value, b: Value) -> Triple:
    return light, sqrt(a * a + b * b), wrapped(atan2(b, a) * (180 / pi), 360)


def lab_from_lch(light: Value, chroma: Value, hue: Value) -> Triple:
    radians = hue * (pi / 180)
    return light, chroma * cos(radians), chroma * sin(radians)


POLAR = Transform(lch_from_lab, lab_from_lch)
SPACE = Space(
    "lch",
    (Channel("L", 0, 100), Channel("C", 0, 255, "radius"), Channel("h", 0, 360, "hue")),
    (LAB, POLAR),
    "ΔE76",
    0.001,
    degrees=CUBE_ROOT,
)
