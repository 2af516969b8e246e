"""Table and CMYK profiles, through Little CMS: relative colorimetric, in floating point."""

from functools import cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.errors import MactError

MODELS = {1: "gray", 3: "rgb", 4: "cmyk"}
RELATIVE_COLORIMETRIC = 1


@cache
def lab_profile() -> bytes:
    """The identity profile of D50 Lab, with a fixed date so that outputs repeat exactly."""
    import imagecodecs

    profile = bytes(imagecodecs.cms_profile("lab4"))
    return profile[:24] + bytes([7, 208, 0, 1, 0, 1]) + bytes(6) + profile[36:]


def _transform(colors: Colors, profiles: tuple[bytes, bytes], models: tuple[str, str]) -> Colors:
    import imagecodecs

    row = np.ascontiguousarray(colors, np.float32).reshape(1, -1, colors.shape[-1])
    known = np.isfinite(row).all(axis=-1, keepdims=True)
    row = np.where(known, row, np.float32(0))
    try:
        found = imagecodecs.cms_transform(
            row[..., 0] if models[0] == "gray" else row,
            *profiles,
            colorspace=models[0],
            outcolorspace=models[1],
            outdtype=np.float32,
            intent=RELATIVE_COLORIMETRIC,
        )
    except (RuntimeError, ValueError):
        raise MactError("Little CMS cannot use the ICC profile in this direction") from None
    found = np.where(known, found, np.nan)
    return found.reshape(*colors.shape[:-1], 3).astype(np.float64)


def lab_from_device(profile: bytes, values: Colors) -> Colors:
    """D50 Lab from grey, RGB or CMYK on 0…1."""
    channels = values.shape[-1]
    scaled = values * 100 if channels == 4 else values  # float inks are percentages
    return _transform(scaled, (profile, lab_profile()), (MODELS[channels], "lab"))


def rgb_from_lab(profile: bytes, lab: Colors) -> Colors:
    return _transform(lab, (lab_profile(), profile), ("lab", "rgb"))
