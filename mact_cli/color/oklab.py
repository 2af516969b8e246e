"""OKLab (Ottosson, 2020), with the matrices of CSS Color 4, which keep greys neutral. L is 0…1.

>>> oklab_from_lms(np.ones(3))
array([1., 0., 0.])
"""

import numpy as np

from mact_cli.color.arrays import Colors, Function, join, split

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
ROOTS_FROM_OKLAB = np.linalg.inv(OKLAB_FROM_ROOTS)


def oklab_from_lms(lms: Colors, cbrt: Function = np.cbrt) -> Colors:
    long, middle, short = split(cbrt(lms))
    light, a, b = (p * (long - middle) + q * (short - middle) for p, _, q in OKLAB_FROM_ROOTS)
    return join(middle + light, a, b)


def lms_from_oklab(oklab: Colors) -> Colors:
    light, a, b = split(oklab)
    roots = join(*(light + p * a + q * b for _, p, q in ROOTS_FROM_OKLAB))
    cubes: Colors = roots * roots * roots
    return cubes
