"""The most error that the default method may have."""

from mact_cli.color.acescct import ACESCCT_RANGE
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.looks import after_look

HDR_FACTOR, SHARE_OF_PEAK = 10, 1e-5


def promise_of(conversion: Conversion) -> float:
    """The target space's promise. It is wider from the curves whose light goes far above 1."""
    from_spec = after_look(conversion.from_spec, conversion.edits)
    target, hdr = conversion.target, from_spec.hdr(conversion.connection)
    is_log = from_spec.device.is_log and not SPACES[from_spec.space].colorimetric
    if not (hdr or is_log) or SPACES[target.space].absolute:
        return SPACES[target.space].promise
    if (target.space == "rgb" and target.device.is_linear) or target.space == "xyz":
        return SHARE_OF_PEAK * (hdr.peak if hdr else ACESCCT_RANGE[1])
    return HDR_FACTOR * SPACES[target.space].promise
