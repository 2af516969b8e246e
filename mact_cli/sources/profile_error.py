"""How far mact's reading of a matrix profile is from the profile's own numbers."""

from functools import lru_cache

from mact_cli.color.icc.reader import untidied_space
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.likeness import largest_difference
from mact_cli.color.rgb import NAMED_SPACES, DeviceSpace, MatrixSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.looks import after_look


def profile_error(conversion: Conversion) -> float:
    """In ΔE76, as measured. It is the larger of the two ends'."""
    ends = (after_look(conversion.from_spec, conversion.edits), conversion.target)
    devices = (spec.device for spec in ends if not SPACES[spec.space].colorimetric)
    return max((tidying_error(each, each.given_profile) for each in devices), default=0.0)


@lru_cache(maxsize=32)
def tidying_error(device: DeviceSpace, profile: bytes | None) -> float:
    if not (profile and isinstance(device, MatrixSpace)) or device.hdr or device.is_log:
        return 0.0
    if device.name in NAMED_SPACES and profile == profile_of(NAMED_SPACES[device.name]):
        return 0.0  # the profile that mact writes for a named space means that space
    own = untidied_space(profile)
    difference = largest_difference(own, device) if own else 0.0
    return difference if difference > 1e-9 else 0.0
