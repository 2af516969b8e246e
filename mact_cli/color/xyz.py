"""CIE XYZ, with Y on 0…1. The other formulas take it divided by the white's.

>>> scaled_to_white(np.ones(3), (0.9642, 1.0, 0.8249))
array([0.9642, 1.    , 0.8249])
"""

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.whites import White


def scaled_to_white(relative: Colors, white: White) -> Colors:
    xyz: Colors = relative * np.array(white)
    return xyz


def relative_to_white(xyz: Colors, white: White) -> Colors:
    relative: Colors = xyz / np.array(white)
    return relative
