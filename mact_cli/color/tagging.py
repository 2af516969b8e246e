"""RGB spaces from a name, a profile's path, or the numbers in a file's tags."""

import os
from dataclasses import replace

import numpy as np

from mact_cli.color.cicp import CICP_CHROMATICITIES
from mact_cli.color.curves import LINEAR, SRGB_CURVE, PowerCurve, SampledCurve
from mact_cli.color.icc.profile import LARGEST_PROFILE
from mact_cli.color.icc.reader import profile_model, space_from_profile
from mact_cli.color.rgb import (
    NAMED_SPACES,
    SRGB,
    DeviceSpace,
    MatrixSpace,
    space_from_chromaticities,
)
from mact_cli.errors import MactError
from mact_cli.options import Option, opt

SRGB_POINTS = CICP_CHROMATICITIES[1]


def space_from_option(value: str | bytes, option: Option) -> DeviceSpace:
    """From a name, a profile's path, or a profile's bytes. `option` is for the messages."""
    text = "" if isinstance(value, bytes) else value
    letters = "".join(filter(str.isalnum, text.lower()))
    for name, space in NAMED_SPACES.items():
        if letters == name.replace("-", ""):
            return space
    remedy = "use"
    try:
        profile = value if isinstance(value, bytes) else _read_profile(text)
        if option is opt.TO_RGB and profile_model(profile) == "grey":
            raise MactError("it is a grey profile")
        return space_with_profile(profile)
    except (OSError, ValueError):
        cause = "not a known RGB space or a readable ICC profile"
        if os.path.isdir(text):
            cause = "it is a folder, and only stats takes a folder of profiles"
        elif (os.path.splitext(text)[1] or os.path.dirname(text)) and not os.path.exists(text):
            cause, remedy = "no such file", "check the path, or use"
    except MactError as error:
        cause = error.message
    given = option(text) if text else f"the bytes of {option}"
    raise MactError(f"{given}: {cause}; {remedy} {', '.join(NAMED_SPACES)} or FILE.icc")


def _read_profile(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(LARGEST_PROFILE + 1)


def space_with_profile(profile: bytes) -> DeviceSpace:
    """If the profile stands for a named space, that keeps it as its `matched_profile`."""
    device = space_from_profile(profile)
    if isinstance(device, MatrixSpace) and device.name in NAMED_SPACES:
        return replace(device, matched_profile=profile)
    return device


def space_from_gamma(
    gamma: float | None, chromaticities: tuple[float, ...] | None, prefix: str = "png"
) -> MatrixSpace:
    """As PNG's gAMA and cHRM give them. Either may be missing."""
    if chromaticities is None or np.abs(np.subtract(chromaticities, SRGB_POINTS)).max() < 1e-3:
        # ImageMagick stamps this gamma on plain copies; taken literally it would cost 2 ΔE.
        if not gamma or abs(gamma / 0.45455 - 1) <= 0.01:
            return SRGB
        chromaticities = None
    return literal_colorimetry(gamma, chromaticities, None, prefix)


def literal_colorimetry(
    gamma: float | None,
    chromaticities: tuple[float, ...] | None,
    transfer: tuple[tuple[float, ...], ...] | None,
    prefix: str,
) -> MatrixSpace:
    """The space that a file's numbers state, with sRGB's for any that are missing. `transfer` is
    a table of light for each channel, and `prefix` starts the space's name."""
    points, suffix = chromaticities or SRGB_POINTS, ", chrm" if chromaticities else ""
    if transfer:
        red, green, blue = map(_table_curve, transfer)
        name = f"{prefix}:curves{suffix}"
        return replace(
            space_from_chromaticities(name, LINEAR, points), name=name, curves=(red, green, blue)
        )
    if not gamma:
        return space_from_chromaticities(f"{prefix}:chrm", SRGB_CURVE, points)
    if not 0.05 <= gamma <= 20:
        raise MactError(f"its gamma of {gamma:g} is not plausible")
    return space_from_chromaticities(
        f"{prefix}:gamma {1 / gamma:.4g}{suffix}", PowerCurve(1 / gamma), points
    )


def _table_curve(light: tuple[float, ...]) -> SampledCurve:
    if not light[0] < light[-1]:
        raise MactError("a tone curve does not rise from black to white")
    return SampledCurve(light)
