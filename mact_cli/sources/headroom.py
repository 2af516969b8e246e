"""Decides how far a page's gain map is applied."""

import math
from typing import NamedTuple

from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES, Page
from mact_cli.images.read.pages import GainMap
from mact_cli.options import opt
from mact_cli.request import Request


class GainMapUse(NamedTuple):
    gain_map: GainMap | None = None  # if it is to be applied
    headroom: float = 0.0
    notice: str | None = None


def gain_map_use(page: Page, request: Request) -> GainMapUse:
    if page.open_gain_map is None or page.info.model not in ("rgb", "grey"):
        unused = f"{opt.HEADROOM} has no effect, since it has no gain map to apply"
        return GainMapUse(notice=unused if request.headroom else None)
    headroom = _wanted_headroom(request)
    if headroom is None:
        remedy = f"; {opt.HEADROOM('full')} applies it" * (not _changes_meaning(request))
        return GainMapUse(notice=f"its gain map was not applied{remedy}")
    try:
        gain_map = page.open_gain_map()
    except MactError:
        if headroom:
            raise
        return GainMapUse(notice="its gain map is faulty, so only its base picture was read")
    if gain_map.parameters.weight(headroom):
        return GainMapUse(gain_map, headroom)
    lost = f"its gain map was left out; {opt.TO_RGB('bt2100-pq')} keeps the HDR picture"
    return GainMapUse(notice=lost if request.headroom is None and not headroom else None)


def _changes_meaning(request: Request) -> bool:
    """Whether the stored values become others than those that the map was made for."""
    return bool(request.bands or request.input_max or request.look)


def _wanted_headroom(request: Request) -> float | None:
    """In stops. None leaves the base picture as it is stored."""
    if request.headroom is not None:
        return math.inf if request.headroom == "full" else float(request.headroom)
    if _changes_meaning(request):
        return None
    written = request.written_format
    if written is None and request.entry not in opt.PAGE.entries:  # a measurement
        return None
    if written == "exr" or (request.to_rgb and request.to_rgb.hdr):
        return math.inf
    holds_floats = written in (None, "npy") or request.depth == "float"
    return 0.0 if request.space in DEVICE_SPACES and not holds_floats else None
