"""RGB spaces from a name, a profile's path, or the numbers in a file's tags."""

import os
from dataclasses import replace

import numpy as np

from mact_cli.color.curves import BT709_CURVE, LINEAR, SRGB_CURVE, PowerCurve, SampledCurve
from mact_cli.color.icc.profile import LARGEST_PROFILE
from mact_cli.color.icc.reader import profile_model, space_from_profile
from mact_cli.color.rgb import (
    BT709_PRIMARIES,
    BT2020_PRIMARIES,
    NAMED_SPACES,
    P3_PRIMARIES,
    SRGB,
    DeviceSpace,
    MatrixSpace,
    space_from_primaries,
)
from mact_cli.color.whites import BRADFORD, white_from_xy
from mact_cli.errors import MactError

D65_XY = (0.3127, 0.3290)
SRGB_POINTS = (*D65_XY, *BT709_PRIMARIES)

# ITU-T H.273, tables 2 and 3.
SMPTE_C = (*D65_XY, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070)
CICP_CHROMATICITIES = {
    1: SRGB_POINTS,
    4: (0.310, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),
    5: (*D65_XY, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06),
    6: SMPTE_C,
    7: SMPTE_C,
    9: (*D65_XY, *BT2020_PRIMARIES),
    11: (0.314, 0.351, *P3_PRIMARIES),
    12: (*D65_XY, *P3_PRIMARIES),
}
CICP_CURVES = {
    **dict.fromkeys((1, 6, 14, 15), BT709_CURVE),
    4: PowerCurve(2.2),
    5: PowerCurve(2.8),
    8: LINEAR,
    13: SRGB_CURVE,
}
HDR_CURVES = {16: "PQ", 18: "HLG"}


def space_from_option(value: str | bytes | os.PathLike[str], option: str) -> DeviceSpace:
    """From a name, a profile's path, or a profile."""
    text = "" if isinstance(value, bytes) else os.fspath(value)
    letters = "".join(filter(str.isalnum, text.lower()))
    for name, space in NAMED_SPACES.items():
        if letters == name.replace("-", ""):
            return space
    try:
        profile = value if isinstance(value, bytes) else _read_profile(text)
        if option == "--to-rgb" and profile_model(profile) == "grey":
            raise MactError("it is a grey profile")
        return space_with_profile(profile)
    except (OSError, ValueError):
        cause = "not a known RGB space or a readable ICC profile"
    except MactError as error:
        cause = str(error)
    given = f"{option} {text}" if text else f"the bytes of {option[2:].replace('-', '_')}"
    raise MactError(f"{given}: {cause}; use {', '.join(NAMED_SPACES)} or FILE.icc")


def _read_profile(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(LARGEST_PROFILE + 1)


def space_with_profile(profile: bytes) -> DeviceSpace:
    """A named space remembers the profile that was taken for it."""
    device = space_from_profile(profile)
    if isinstance(device, MatrixSpace) and device.name in NAMED_SPACES:
        return replace(device, matched_profile=profile)
    return device


def _space(name: str, curve: PowerCurve, chromaticities: tuple[float, ...]) -> MatrixSpace:
    try:
        white = white_from_xy(*chromaticities[:2])
        space = space_from_primaries(name, curve, chromaticities[2:], white)
        sound = abs(np.linalg.det(space.matrix)) > 1e-4 and (BRADFORD @ white).min() > 0.05
    except (ZeroDivisionError, np.linalg.LinAlgError):
        sound = False
    if not sound or min(white) <= 0:
        raise MactError("the chromaticities that the file gives span no colours")
    return next((named for named in NAMED_SPACES.values() if named == space), space)


def space_from_cicp(primaries: int, transfer: int, matrix: int, full_range: int) -> MatrixSpace:
    if transfer in HDR_CURVES:
        raise MactError(f"it uses the HDR curve {HDR_CURVES[transfer]}, which mact lacks")
    codes = f"{primaries}/{transfer}/{matrix}/{full_range}"
    known = primaries in CICP_CHROMATICITIES and transfer in CICP_CURVES
    if not known or matrix or not full_range:
        raise MactError(f"its cICP chunk names an encoding that mact lacks ({codes})")
    return _space(f"cicp:{codes}", CICP_CURVES[transfer], CICP_CHROMATICITIES[primaries])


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
    """What is missing is sRGB's. `transfer` is a table of light for each channel."""
    points, suffix = chromaticities or SRGB_POINTS, ", chrm" if chromaticities else ""
    if transfer:
        red, green, blue = map(_table_curve, transfer)
        name = f"{prefix}:curves{suffix}"
        return replace(_space(name, LINEAR, points), name=name, curves=(red, green, blue))
    if not gamma:
        return _space(f"{prefix}:chrm", SRGB_CURVE, points)
    if not 0.05 <= gamma <= 20:
        raise MactError(f"its gamma of {gamma:g} is not plausible")
    return _space(f"{prefix}:gamma {1 / gamma:.4g}{suffix}", PowerCurve(1 / gamma), points)


def _table_curve(light: tuple[float, ...]) -> SampledCurve:
    if not light[0] < light[-1]:
        raise MactError("a tone curve does not rise from black to white")
    return SampledCurve(light)
