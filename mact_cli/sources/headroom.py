"""Decides how far a page's gain map is applied."""

import math

from mact_cli.images import DEVICE_SPACES
from mact_cli.options import opt
from mact_cli.request import Request


def wanted_headroom(request: Request) -> float | None:
    """In stops. None leaves the base picture as it is stored."""
    if request.headroom is not None:
        return math.inf if request.headroom == "full" else float(request.headroom)
    # These give the stored values another meaning than the one that the map was made for.
    if request.bands or request.input_max:
        return None
    written = request.written_format
    if written is None and request.entry not in opt.PAGE.entries:  # a measurement
        return None
    if written == "exr" or (request.to_rgb and request.to_rgb.hdr):
        return math.inf
    holds_floats = written in (None, "npy") or request.depth == "float"
    return 0.0 if request.space in DEVICE_SPACES and not holds_floats else None
