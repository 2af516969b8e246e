"""CICP: four numbers by which video and newer image formats name a colour space (ITU-T H.273)."""

import numpy as np

from mact_cli.color.curves import BT709_CURVE, LINEAR, SRGB_CURVE, Curve, PowerCurve, SampledCurve
from mact_cli.color.hdr import HLG, PQ
from mact_cli.color.rgb import (
    BT709_PRIMARIES,
    BT2020_PRIMARIES,
    P3_PRIMARIES,
    XYZ_POINTS,
    DeviceSpace,
    MatrixSpace,
    space_from_chromaticities,
)
from mact_cli.errors import MactError

D65_XY = (0.3127, 0.3290)
SMPTE_C = (*D65_XY, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070)
# By the code of the primaries: x and y of white, red, green and blue.
CICP_CHROMATICITIES = {
    1: (*D65_XY, *BT709_PRIMARIES),
    4: (0.310, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),
    5: (*D65_XY, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06),
    6: SMPTE_C,
    7: SMPTE_C,
    8: (0.310, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049),
    9: (*D65_XY, *BT2020_PRIMARIES),
    10: XYZ_POINTS,
    11: (0.314, 0.351, *P3_PRIMARIES),
    12: (*D65_XY, *P3_PRIMARIES),
    22: (*D65_XY, 0.630, 0.340, 0.295, 0.605, 0.155, 0.077),
}
_240M, _240M_KNEE = 1.111572195921731, 0.022821585529445  # these make its two parts meet


def _logarithmic(decades: float) -> SampledCurve:
    """The line through these samples is within 3e-7 of the light."""
    return SampledCurve(tuple((10 ** (decades * np.linspace(-1, 0, 4097))).tolist()))


HDR_CURVES = {16: PQ, 18: HLG}
CICP_CURVES: dict[int, Curve] = {
    **dict.fromkeys((1, 6, 11, 12, 14, 15), BT709_CURVE),
    4: PowerCurve(2.2),
    5: PowerCurve(2.8),
    7: PowerCurve(1 / 0.45, 1 / _240M, 1 - 1 / _240M, knee=4 * _240M_KNEE, toe_slope=1 / 4),
    8: LINEAR,
    9: _logarithmic(2),
    10: _logarithmic(2.5),
    13: SRGB_CURVE,
    17: PowerCurve(2.6, gain=52.37 / 48),  # SMPTE ST 428-1, whose white is 48 cd/m²
    **HDR_CURVES,
}


def space_from_cicp(primaries: int, transfer: int, matrix: int, full_range: int) -> MatrixSpace:
    """For values that are RGB, over the full range of their codes."""
    codes = f"{primaries}/{transfer}/{matrix}/{full_range}"
    known = primaries in CICP_CHROMATICITIES and transfer in CICP_CURVES
    if not known or matrix or not full_range:
        raise MactError(f"its CICP codes name an encoding that is not supported ({codes})")
    curve, points = CICP_CURVES[transfer], CICP_CHROMATICITIES[primaries]
    return space_from_chromaticities(f"cicp:{codes}", curve, points)


def cicp_of(device: DeviceSpace) -> tuple[int, int, int, int] | None:
    """The codes of a PQ or HLG space, which a profile's curves cannot describe. Else None."""
    if not (isinstance(device, MatrixSpace) and device.hdr):
        return None
    transfer = 18 if device.hdr.is_hlg else 16

    def distance(primaries: int) -> float:
        return float(
            np.abs(space_from_cicp(primaries, transfer, 0, 1).matrix - device.matrix).max()
        )

    nearest = min(CICP_CHROMATICITIES, key=distance)
    return (nearest, transfer, 0, 1) if distance(nearest) < 1e-3 else None
