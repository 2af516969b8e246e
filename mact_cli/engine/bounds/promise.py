"""The most error that the default method may have."""

from mact_cli.color.curves import LINEAR
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.looks import after_look

HDR_FACTOR, SHARE_OF_PEAK = 10, 1e-5


def promise_of(conversion: Conversion) -> float:
    """The target space's promise. It is wider from PQ and HLG, whose light goes far above 1."""
    from_spec = after_look(conversion.from_spec, conversion.edits)
    target, hdr = conversion.target, from_spec.hdr(conversion.connection)
    if not hdr or SPACES[target.space].absolute:
        return SPACES[target.space].promise
    is_linear = target.space == "rgb" and getattr(target.device, "curves", ()) == (LINEAR,) * 3
    if is_linear or target.space == "xyz":
        return SHARE_OF_PEAK * hdr.peak
    return HDR_FACTOR * SPACES[target.space].promise
