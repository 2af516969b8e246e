"""The linear RGB space with another's primaries, as a file can state it by their x and y."""

from functools import lru_cache

import numpy as np

from mact_cli.color.curves import LINEAR
from mact_cli.color.rgb import (
    NAMED_SPACES,
    XYZ_POINTS,
    DeviceSpace,
    MatrixSpace,
    space_from_chromaticities,
)
from mact_cli.errors import MactError

DIGITS = 6  # of x and y, which is as many as float32 keeps
ROUNDED_COLORANTS = 5e-4  # a profile's matrix this near to a named space's has its primaries


def chromaticities_of(space: DeviceSpace) -> tuple[float, ...]:
    """x and y of white, red, green and blue."""
    assert isinstance(space, MatrixSpace)
    if np.array_equal(space.matrix, np.eye(3)):
        return XYZ_POINTS
    xyz = np.column_stack([space.white, space.matrix])
    with np.errstate(all="ignore"):
        points = (xyz[:2] / xyz.sum(axis=0)).T.ravel().tolist()
    return tuple(round(value, DIGITS) + 0.0 for value in points)


@lru_cache(maxsize=32)
def linear_space(device: DeviceSpace) -> MatrixSpace:
    """With BT.709's primaries, if the device has none that make an RGB space.

    It is built from the rounded x and y, so that a file which states those is exact.
    """
    own = device if isinstance(device, MatrixSpace) else device.fallback
    if own is None:
        return NAMED_SPACES["linear"]
    if own.profile and own.is_balanced:
        own = next((named for named in NAMED_SPACES.values() if _is_near(named, own)), own)
    name = own.name if own.is_linear else f"linear {own.name}"
    try:
        return space_from_chromaticities(name, LINEAR, chromaticities_of(own))
    except MactError:
        return NAMED_SPACES["linear"]


def _is_near(first: MatrixSpace, second: MatrixSpace) -> bool:
    return bool(np.abs(first.d50_matrix - second.d50_matrix).max() < ROUNDED_COLORANTS)
