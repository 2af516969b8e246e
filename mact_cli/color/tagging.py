"""RGB spaces from a file's profile, or from the numbers in its tags."""

from dataclasses import replace

import numpy as np

from mact_cli.color.cicp import CICP_CHROMATICITIES
from mact_cli.color.curves import LINEAR, SRGB_CURVE, PowerCurve, SampledCurve
from mact_cli.color.icc.reader import space_from_profile
from mact_cli.color.rgb import (
    NAMED_SPACES,
    SRGB,
    DeviceSpace,
    MatrixSpace,
    space_from_chromaticities,
)
from mact_cli.errors import MactError

SRGB_POINTS = CICP_CHROMATICITIES[1]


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
