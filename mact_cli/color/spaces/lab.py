"""CIELAB (CIE 15:2004). L is 0…100. It starts from XYZ divided by the white's.

>>> np.array(lab_from_xyz(1.0, 1.0, 1.0)).round(6)
array([100.,   0.,   0.])
"""

from itertools import product

from mact_cli.color.spaces.space import POLYNOMIALS, Degrees, Space, Transform, Triple, opponents
from mact_cli.graph.functions import branch, cbrt
from mact_cli.graph.nodes import Value

KNEE = 216 / 24389
TOE_SLOPE = 841 / 108
OFFSET = 16 / 116


def lightness(light: Value) -> Value:
    """The CIE's f(t) less 16/116, so that black is exactly 0 and shadows keep their digits."""
    return branch(light, KNEE, lambda t: t * TOE_SLOPE, lambda t: cbrt(t) - OFFSET)


def light_from_lightness(f: Value) -> Value:
    def cube(f: Value) -> Value:
        root = f + OFFSET
        return root * root * root

    return branch(f, 8 / 116, lambda f: f / TOE_SLOPE, cube)


def lab_from_xyz(x: Value, y: Value, z: Value) -> Triple:
    fx, fy, fz = lightness(x), lightness(y), lightness(z)
    return 116 * fy, 500 * (fx - fy), 200 * (fy - fz)


def xyz_from_lab(light: Value, a: Value, b: Value) -> Triple:
    fy = light / 116
    fx, fz = fy + a / 500, fy - b / 200
    return light_from_lightness(fx), light_from_lightness(fy), light_from_lightness(fz)


CUBE_ROOT = Degrees(
    {"cbrt": slice(None)},
    POLYNOMIALS + tuple(product(range(1, 7), repeat=2)),
    "N,M (each 1…6) for a rational such as 4,4, or N (1…8) for a polynomial",
    paper=((2, 2), (2, 3), (3, 2), (2, 4), (3, 3), (4, 2), (3, 4), (4, 3), (4, 4)),
)
LAB = Transform(lab_from_xyz, xyz_from_lab)
SPACE = Space("lab", opponents(100, "ab", 128), (LAB,), "ΔE76", 0.001, degrees=CUBE_ROOT)
