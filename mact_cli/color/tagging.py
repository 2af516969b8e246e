"""RGB spaces from a name, a profile's path, or PNG's colour chunks."""

import os
from dataclasses import replace

import numpy as np

from mact_cli.color.curves import BT709_CURVE, LINEAR, SRGB_CURVE, PowerCurve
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
LARGEST_PROFILE = 1 << 26

# ITU-T H.273, tables 2 and 3.
SMPTE_C = (*D65_XY, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070)
CICP_CHROMATICITIES = {
    1: (*D65_XY, *BT709_PRIMARIES),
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


def space_from_option(value: str | os.PathLike[str], option: str) -> DeviceSpace:
    text = os.fspath(value)
    letters = "".join(filter(str.isalnum, text.lower()))
    for name, space in NAMED_SPACES.items():
        if letters == name.replace("-", ""):
            return space
    try:
        with open(text, "rb") as file:
            profile = file.read(LARGEST_PROFILE)
        if option == "--to-rgb" and profile_model(profile) == "grey":
            raise MactError("it is a grey profile")
        return space_from_profile(profile)
    except (OSError, ValueError):
        cause = "not a known RGB space or a readable ICC profile"
    except MactError as error:
        cause = str(error)
    raise MactError(f"{option} {text}: {cause}; use {', '.join(NAMED_SPACES)} or FILE.icc")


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


def space_from_gamma(gamma: float | None, chromaticities: tuple[float, ...] | None) -> MatrixSpace:
    """PNG's gAMA and cHRM, either of which may be missing."""
    standard = CICP_CHROMATICITIES[1]
    if chromaticities is None or np.abs(np.subtract(chromaticities, standard)).max() < 1e-3:
        # ImageMagick stamps this gamma on plain copies; taken literally it would cost 2 ΔE.
        if not gamma or abs(gamma / 0.45455 - 1) <= 0.01:
            return SRGB
        chromaticities = standard
    if not gamma:
        return replace(_space("", SRGB_CURVE, chromaticities), name="png:chrm")
    if not 0.05 <= gamma <= 20:
        raise MactError(f"its gamma of {gamma:g} is not plausible")
    name = f"png:gamma {1 / gamma:.4g}" + ("" if chromaticities is standard else ", chrm")
    return _space(name, PowerCurve(1 / gamma), chromaticities)
