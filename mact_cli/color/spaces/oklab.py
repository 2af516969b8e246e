"""OKLab (Ottosson, 2020), with the matrices of CSS Color 4, which keep greys neutral. L is 0…1.

>>> np.array(oklab_from_lms(1.0, 1.0, 1.0))
array([1., 0., 0.])
"""

import numpy as np

from mact_cli.color.spaces.lab import CUBE_ROOT
from mact_cli.color.spaces.space import Space, Transform, Triple, opponents
from mact_cli.graph.functions import cbrt
from mact_cli.graph.nodes import Value

LMS_FROM_XYZ = np.array(
    [
        [0.8190224379967030, 0.3619062600528904, -0.1288737815209879],
        [0.0329836539323885, 0.9292868615863434, 0.0361446663506424],
        [0.0481771893596242, 0.2642395317527308, 0.6335478284694309],
    ]
)
OKLAB_FROM_ROOTS = np.array(
    [
        [0.2104542683093140, 0.7936177747023054, -0.0040720430116193],
        [1.9779985324311684, -2.4285922420485799, 0.4505937096174110],
        [0.0259040424655478, 0.7827717124575296, -0.8086757549230774],
    ]
)
# Written out, since libraries differ in an inverse's last digit and generated code must not.
ROOTS_FROM_OKLAB = np.array(
    [
        [1.0, 0.3963377773761749, 0.2158037573099136],
        [1.0, -0.1055613458156586, -0.0638541728258133],
        [1.0, -0.0894841775298119, -1.2914855480194092],
    ]
)


def oklab_from_lms(long: Value, middle: Value, short: Value) -> Triple:
    """The matrix's rows sum to 1, 0, 0, so its middle column is implied."""
    root = cbrt(middle)
    first, third = cbrt(long) - root, cbrt(short) - root
    (lp, _, lq), (ap, _, aq), (bp, _, bq) = OKLAB_FROM_ROOTS
    return lp * first + (lq * third + root), ap * first + aq * third, bp * first + bq * third


def lms_from_oklab(light: Value, a: Value, b: Value) -> Triple:
    """The inverse matrix's first column is all ones."""
    long, middle, short = (p * a + (q * b + light) for _, p, q in ROOTS_FROM_OKLAB)
    return long * long * long, middle * middle * middle, short * short * short


OKLAB = Transform(oklab_from_lms, lms_from_oklab)
SPACE = Space(
    "oklab",
    opponents(1, "ab", 0.5),
    (OKLAB,),
    "OKLab distance",
    1e-5,
    basis=lambda white: LMS_FROM_XYZ,
    degrees=CUBE_ROOT,
    only_d65=True,
    has_poles=True,
)
