"""What an intent and black point compensation do between two ends, by Little CMS's rules.

For those rules a named RGB space is a version 4 profile, and a colorimetric space is version 2 Lab.
"""

from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.icc.profile import BrokenProfile, Profile, refusing_faults
from mact_cli.color.rgb import DeviceSpace, TableSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D50
from mact_cli.engine.conversion import ColorSpec, Connection
from mact_cli.engine.rendering.black_points import (
    NO_LIGHT,
    black_from,
    black_toward,
    compensation,
)
from mact_cli.engine.table_ways import way_of

# Little CMS skips a scaling if its gains and offsets together change less than this.
NEGLIGIBLE = 2e-3


class _End(NamedTuple):
    device: DeviceSpace | None  # None for a colorimetric space
    profile: Profile | None


def connection_between(
    from_spec: ColorSpec, target: ColorSpec, intent: str, bpc: bool
) -> Connection:
    first, second = _end(from_spec), _end(target)
    if first.device == second.device:
        return Connection()
    has_tables = any(isinstance(end.device, TableSpace) for end in (first, second))
    found = Connection(intent if has_tables else "relative")
    is_version_4 = second.profile.is_version_4 if second.profile else second.device is not None
    if intent == "absolute":
        gains = _media_white(first, False) / _media_white(second, True)
        scaled = Connection(intent, tuple(gains.tolist()))
    elif bpc or (intent != "relative" and is_version_4):
        scaled = compensation(
            intent,
            black_from(first.device, intent) if first.device else NO_LIGHT,
            black_toward(second.device, intent) if second.device else NO_LIGHT,
        )
    else:
        return found
    change = np.abs(np.subtract(scaled.gains, 1)) + np.abs(scaled.offsets) * D50 / 2
    return found if change.sum() < NEGLIGIBLE else scaled


def _end(spec: ColorSpec) -> _End:
    if SPACES[spec.space].colorimetric:
        return _End(None, None)
    data = spec.device.given_profile
    return _End(spec.device, Profile(data) if data else None)


def _media_white(end: _End, to_device: bool) -> Colors:
    """The paper's XYZ, divided by D50's. As in Little CMS, a version 2 display profile counts as
    D50, whatever its tag says."""
    device, profile = end
    if not profile or b"wtpt" not in profile.tags:
        return np.ones(3)
    if profile.kind == b"mntr" and not profile.is_version_4:
        return np.ones(3)
    if isinstance(device, TableSpace) and way_of(device, "absolute", to_device) is None:
        return np.ones(3)  # a table of floats: Little CMS applies the white along with it
    with refusing_faults():
        white: Colors = profile.xyz(b"wtpt") / D50
        if not 0.01 < white.min() <= white.max() < 100:
            raise BrokenProfile("its white point is not plausible")
    return white
