"""The matrices of ITU-T H.273, by which video stores RGB as luma and chroma.

Each function raises MactError with the name of what is lacking.
"""

from collections.abc import Callable

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.cicp import CICP_CHROMATICITIES, CICP_CURVES, space_from_cicp
from mact_cli.color.samples import YCbCr
from mact_cli.color.spaces.ictcp import ICTCP_FROM_LMS, LMS_FROM_BT2020
from mact_cli.errors import MactError

IDENTITY, _YCGCO, _ICTCP, _IPT_C2 = 0, 8, 14, 15
SPARE_BITS = {16: 2, 17: 1}  # YCgCo-Re and YCgCo-Ro store RGB of so many bits fewer, without loss
_FROM_PRIMARIES, _CONSTANT_LUMINANCE = (12, 13), (10, 13)
_LINEAR, _HLG = 8, 18
# The shares of red and of blue in luma.
_SHARES = {1: (0.2126, 0.0722), 4: (0.30, 0.11), 5: (0.299, 0.114), 6: (0.299, 0.114)}
_SHARES |= {7: (0.212, 0.087), 9: (0.2627, 0.0593), 10: (0.2627, 0.0593)}
# Each gives luma and the two chromas.
_FIXED: dict[int, Colors] = {
    IDENTITY: np.array([[0, 1.0, 0], [0, 0, 1], [1, 0, 0]]),
    _YCGCO: np.array([[1, 2, 1], [-1, 2, -1], [2, 0, -2]]) / 4,
    11: np.array([[0, 2, 0], [0, -1, 0.986566], [1, -0.991902, 0]]) / 2,  # SMPTE ST 2085
    _ICTCP: ICTCP_FROM_LMS,
    _IPT_C2: np.array([[1638, 1638, 820], [18248, -19870, 1622], [3300, 1463, -4763]]) / 4096,
}
_ICTCP_FOR_HLG = np.array([[2048, 2048, 0], [3625, -7465, 3840], [9500, -9212, -288]]) / 4096
_CONES = {  # from linear RGB
    _ICTCP: LMS_FROM_BT2020,
    _IPT_C2: np.array([[1747, 2169, 180], [673, 3029, 394], [50, 207, 3839]]) / 4096,
}
MIXED_AS_LIGHT = (*_CONSTANT_LUMINANCE, *_CONES)  # no single matrix takes these to RGB


def ycbcr_of(primaries: int, matrix: int, is_full: int, bits: int) -> YCbCr:
    plain = _range(is_full, bits)
    if matrix not in _FIXED:
        return plain._replace(luma=_luma_shares(primaries, matrix))
    if matrix in (IDENTITY, _YCGCO):  # their range scales red, green and blue alike
        plain = plain._replace(spans=plain.spans[:1] * 3)
    if matrix == IDENTITY:
        plain = plain._replace(zeros=plain.zeros[:1] * 3)
    rows = np.linalg.inv(_FIXED[matrix])
    # Whole weights are made exact, so that greys stay grey.
    rows = np.where(np.abs(rows - rows.round()) < 1e-14, rows.round() + 0.0, rows)
    return plain._replace(rows=tuple(map(tuple, rows.tolist())))


def by_way_of_light(
    primaries: int, transfer: int, matrix: int, is_full: int, bits: int
) -> Callable[[Colors], Colors]:
    """For a matrix of MIXED_AS_LIGHT: from rows of codes to RGB on 0…1, with the same curve."""
    if transfer not in CICP_CURVES:
        raise MactError(f"H.273's matrix {matrix} with the curve {transfer}")
    curve, plain = CICP_CURVES[transfer], _range(is_full, bits)
    below = above = np.ones(3)
    if matrix in _CONES:
        from_rgb = _CONES[matrix]
        is_hlg = (matrix, transfer) == (_ICTCP, _HLG)
        to_signals = np.linalg.inv(_ICTCP_FOR_HLG if is_hlg else _FIXED[matrix])
    else:  # luminance stands in for green, and each chroma has a gain for either side of its zero
        red, _, blue = shares = _luma_shares(primaries, matrix)
        from_rgb = np.array([[1, 0, 0], shares, [0, 0, 1]])
        to_signals = np.array([[1.0, 0, 1], [1, 0, 0], [1, 1, 0]])
        signals = curve.inverse()(curve(np.ones(1)) * np.array([1 - blue, 1 - red, blue, red]))
        below, above = np.r_[1, 2 * signals[:2]], np.r_[1, 2 - 2 * signals[2:]]

    def to_rgb(codes: Colors) -> Colors:
        values = (codes.astype(np.float64) - plain.zeros) / plain.spans
        values *= np.where(values < 0, below, above)
        light = curve((values @ to_signals.T).clip(0, 1)) @ np.linalg.inv(from_rgb).T
        return curve.inverse()(light.clip(0)).clip(0, 1)

    return to_rgb


def _range(is_full: int, bits: int) -> YCbCr:
    return YCbCr.full_range(bits) if is_full else YCbCr.narrow_range(bits)


def _luma_shares(primaries: int, matrix: int) -> tuple[float, ...]:
    if matrix in _FROM_PRIMARIES and primaries in CICP_CHROMATICITIES:
        return tuple(space_from_cicp(primaries, _LINEAR, 0, 1).matrix[1].tolist())
    if matrix not in _SHARES:
        raise MactError(f"H.273's matrix {matrix}, with these primaries or this subsampling")
    red, blue = _SHARES[matrix]
    return red, 1 - red - blue, blue
