"""CIE XYZ, with Y on 0…1. It starts from XYZ divided by the white's.

>>> np.array(scaled_to_white(1.0, 1.0, 1.0, xn=0.9642, zn=0.8249))
array([0.9642, 1.    , 0.8249])
"""

from mact_cli.color.spaces.space import Space, Transform, Triple, amounts
from mact_cli.graph.nodes import Value


def scaled_to_white(x: Value, y: Value, z: Value, *, xn: Value, zn: Value) -> Triple:
    return x * xn, y, z * zn


def relative_to_white(x: Value, y: Value, z: Value, *, xn: Value, zn: Value) -> Triple:
    return x / xn, y, z / zn


XYZ = Transform(scaled_to_white, relative_to_white)
SPACE = Space("xyz", amounts("XYZ", 1.25), (XYZ,), "XYZ distance", 1e-6)
