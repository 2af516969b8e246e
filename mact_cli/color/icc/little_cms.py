"""Little CMS, for the tables that mact does not read itself: those of floats, and grey ones."""

from functools import cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.errors import MactError

MODELS = {1: "gray", 3: "rgb", 4: "cmyk"}
_FULL = {1: 1, 3: 1, 4: 100}  # by the number of channels: Little CMS gives inks as percentages


@cache
def lab_profile() -> bytes:
    """The identity profile of D50 Lab, with a fixed date so that outputs repeat exactly."""
    import imagecodecs

    profile = bytes(imagecodecs.cms_profile("lab4"))
    return profile[:24] + bytes([7, 208, 0, 1, 0, 1]) + bytes(6) + profile[36:]


def _transform(colors: Colors, profile: bytes, models: tuple[str, str], intent: int) -> Colors:
    import imagecodecs

    # Both are marked as version 2. Toward version 4, Little CMS would apply black point
    # compensation by itself, and the route already has that.
    lab, profile = (each[:8] + b"\x02" + each[9:] for each in (lab_profile(), profile))
    row = np.ascontiguousarray(colors, np.float32).reshape(1, -1, colors.shape[-1])
    known = np.isfinite(row).all(axis=-1, keepdims=True)
    row = np.where(known, row, np.float32(0))
    try:
        found = imagecodecs.cms_transform(
            row[..., 0] if models[0] == "gray" else row,
            *((lab, profile) if models[0] == "lab" else (profile, lab)),
            colorspace=models[0],
            outcolorspace=models[1],
            outdtype=np.float32,
            intent=intent,
        )
    except (RuntimeError, ValueError):
        raise MactError(
            "Little CMS cannot use the ICC profile in this direction; give another"
        ) from None
    found = np.where(known, found, np.nan)
    return found.reshape(*colors.shape[:-1], -1).astype(np.float64)


def lab_from_device(profile: bytes, values: Colors, intent: int = 1) -> Colors:
    """D50 Lab from grey, RGB or CMYK on 0…1."""
    channels = values.shape[-1]
    return _transform(values * _FULL[channels], profile, (MODELS[channels], "lab"), intent)


def device_from_lab(profile: bytes, channels: int, lab: Colors, intent: int = 1) -> Colors:
    return _transform(lab, profile, ("lab", MODELS[channels]), intent) / _FULL[channels]
