"""How a page's light and alpha become those of an OpenEXR file."""

from dataclasses import replace
from typing import Any

import numpy as np

from mact_cli.color import links
from mact_cli.color.linear_spaces import linear_space
from mact_cli.color.stored_light import LARGEST_HALF
from mact_cli.engine.conversion import ColorSpec, Conversion, StoredLight
from mact_cli.engine.route import Route, route
from mact_cli.engine.stage import Stage
from mact_cli.errors import MactError
from mact_cli.images import PageInfo, Pixels
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.pages import SourcePage

_NEARLY_NO_LIGHT = 1e-12


def exr_spec(path: str, given: ColorSpec) -> ColorSpec:
    """For `mact.write`: the array's own space, as the file will state it."""
    if not given.device.is_linear:
        raise MactError(
            f"{path}: an OpenEXR file holds linear light, and write converts nothing; convert "
            f"from {given.device.name} first, or if it is linear say so, as in {opt.RGB('linear')}"
        )
    return given._replace(device=linear_space(given.device))


def exr_storage(page: SourcePage, target: ColorSpec, dtype: str) -> dict[str, Any]:
    """Fields of the page's `Conversion`."""
    info, light = page.info, StoredLight(clips_to_half=dtype == "float16")
    if "alpha" not in info.extras:
        return {"stored_light": light}
    unweighted = info.decoding._replace(premultiplied=False)
    way = route(replace(page.conversion(target), decoding=unweighted))
    if info.decoding.premultiplied and not way.before and all(map(_is_linear, way.stages)):
        # Alpha passes through a matrix, so the colours need neither dividing nor multiplying.
        return {"stored_light": light, "decoding": unweighted}
    may_glow = info.decoding.premultiplied or info.metadata.get("may_glow", False)
    glows = may_glow and _keeps_black(way, page.conversion(target))
    return {"stored_light": light._replace(premultiplies=True, glows=glows)}


def _is_linear(stage: Stage) -> bool:
    if stage.formula == links.rescale:
        return not stage.data["shift"]
    return stage.formula in (links.mix, links.multiply_out)


def _keeps_black(way: Route, conversion: Conversion) -> bool:
    """Whether samples of 0 give no light. If not, every empty pixel would glow."""
    zeros = np.zeros((1, 4 if conversion.from_spec.space == "cmyk" else 3))
    return bool(np.abs(way.apply(zeros)).max() < _NEARLY_NO_LIGHT)


def clip_extras(values: Pixels, info: PageInfo, light: StoredLight) -> int:
    """Holds extra channels to what half floats hold, and an alpha that multiplied the colours to
    0…1, as it was taken there. Returns how many more pixels that clips."""
    if not info.extras or (info.dtype.startswith("uint") and info.extras == ("alpha",)):
        return 0
    changed = np.zeros(len(values), bool)
    for index in range(len(info.extras)):
        is_share = light.premultiplies and index == info.extras.index("alpha")
        if is_share or light.clips_to_half:
            channel = values[:, 3 + index]
            low, high = (0, 1) if is_share else (-LARGEST_HALF, LARGEST_HALF)
            outside = (channel < low) | (channel > high)
            channel[outside] = channel[outside].clip(low, high)
            changed |= outside
    is_counted = light.clips_to_half and (np.abs(values[changed, :3]) == LARGEST_HALF).any(axis=1)
    return int(np.count_nonzero(changed) - np.count_nonzero(is_counted))


def exr_notices(request: Request, extras_clipped: int, pixels: int) -> list[str]:
    notices = []
    if request.to_rgb and not request.to_rgb.is_linear:
        notices.append(
            f"an OpenEXR file holds linear light, so {opt.TO_RGB} gave it the primaries of "
            f"{request.to_rgb.name}, and not the curve"
        )
    if extras_clipped:
        notices.append(
            f"{extras_clipped:,} of {pixels:,} pixels had an alpha outside 0…1, or an extra "
            "channel beyond what half floats hold, which was clipped; a .tif keeps them"
        )
    return notices
