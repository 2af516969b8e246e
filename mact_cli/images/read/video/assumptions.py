"""Settles what a frame's samples mean, from the options, the file, and mpv's rules for the rest.

Those rules are in mpv's csputils.c and mp_image.c.
"""

from typing import NamedTuple

from mact_cli.color.cicp import CICP_CHROMATICITIES, CICP_CURVES
from mact_cli.color.cicp_matrices import IDENTITY
from mact_cli.color.curves import BT709_CURVE
from mact_cli.images.description import Cicp, ColorTags, ReadOptions
from mact_cli.images.read.video.clip import UNSTATED, FrameFacts
from mact_cli.options import opt

_BT709, _PAL, _NTSC, _BT2020, _SRGB = 1, 5, 6, 9, 13
_UNSAID = (0, UNSTATED, 3)  # two of these are reserved. Programs also write 0 for "no matrix".
_BT1886_POWER = 2.4
_MATRICES = {"bt601": _NTSC, "bt709": _BT709, "bt2020": _BT2020}
_MATRIX_TITLES = {_BT709: "BT.709", _PAL: "BT.601", _NTSC: "BT.601", _BT2020: "BT.2020"}
_PRIMARIES_TITLES = _MATRIX_TITLES | {_PAL: "PAL", _NTSC: "NTSC", 11: "DCI-P3", 12: "Display P3"}
_CURVE_TITLES = {8: "linear", _SRGB: "sRGB", 16: "PQ", 18: "HLG"}
# Each one's title, and its place down and across, from the first pixel that shares it to the last.
_SITINGS = {
    "left": ("left", 0.5, 0.0),
    "center": ("centred", 0.5, 0.5),
    "topleft": ("top-left", 0.0, 0.0),
    "top": ("top", 0.0, 0.5),
    "bottomleft": ("bottom-left", 1.0, 0.0),
    "bottom": ("bottom", 1.0, 0.5),
}
ASSUMED, STATED = "assumed", "stated"
Reason = tuple[str, str]  # what said so, and what it said


class Settled(NamedTuple):
    cicp: Cicp
    siting: tuple[float, float]  # down and across, in pixels
    tags: ColorTags
    space_reasons: list[Reason]  # for the primaries and the curve, which --rgb overrules
    sample_reasons: list[Reason]
    is_matrix_assumed: bool


def settled(facts: FrameFacts, options: ReadOptions) -> Settled:
    is_ycbcr, is_hd = facts.shares and not facts.is_rgb, facts.width >= 1280 or facts.height > 576
    reasons = []
    matrix, by = (facts.matrix, STATED) if is_ycbcr else (IDENTITY, "")
    if is_ycbcr:
        if options.matrix:
            matrix, by = _MATRICES[options.matrix], f"{opt.MATRIX}"
        elif matrix in _UNSAID:
            matrix, by = _BT709 if is_hd else _NTSC, ASSUMED
        reasons.append((by, _titled(matrix, _MATRIX_TITLES, "matrix")))
    is_full = facts.is_rgb if facts.is_full is None else facts.is_full
    range_by = ASSUMED if facts.is_full is None else STATED
    if options.range:
        is_full, range_by = options.range == "full", f"{opt.RANGE}"
    reasons.append((range_by, "full range" if is_full else "limited range"))
    title, down, across = _SITINGS[facts.siting or ("center" if is_full else "left")]
    shares = facts.shares or (1, 1)
    if shares != (1, 1):
        reasons.append((STATED if facts.siting else ASSUMED, f"{title} chroma"))
    primaries, transfer = facts.primaries, facts.transfer
    if primaries in _UNSAID:
        by_lines = {576: _PAL, 480: _NTSC, 486: _NTSC}.get(facts.height, _BT709)
        is_bt709 = is_hd or facts.is_rgb or matrix == _BT709
        primaries = _BT2020 if matrix in (9, 10) else _BT709 if is_bt709 else by_lines
    if transfer in _UNSAID:
        transfer = _SRGB if is_full or facts.is_rgb else _BT709
    return Settled(
        (primaries, transfer, matrix, int(is_full)),
        (down * (shares[0] - 1), across * (shares[1] - 1)),
        *_space(facts, primaries, transfer),
        reasons,
        by == ASSUMED,
    )


def _space(facts: FrameFacts, primaries: int, transfer: int) -> tuple[ColorTags, list[Reason]]:
    by = [ASSUMED if code in _UNSAID else STATED for code in (facts.primaries, facts.transfer)]
    if facts.icc and by == [ASSUMED] * 2:
        return ColorTags(icc=facts.icc), [(STATED, "ICC profile")]
    tags = ColorTags(cicp=(primaries, transfer, 0, 1), stated_by="CICP")
    curve = _titled(transfer, _CURVE_TITLES, "curve")
    # The code names a camera's curve, but video is graded on a display that follows BT.1886.
    if CICP_CURVES.get(transfer) == BT709_CURVE and primaries in CICP_CHROMATICITIES:
        points, curve = CICP_CHROMATICITIES[primaries], "BT.1886 curve"
        tags = ColorTags(gamma=1 / _BT1886_POWER, chromaticities=points, stated_by="CICP")
    return tags, [(by[0], _titled(primaries, _PRIMARIES_TITLES, "primaries")), (by[1], curve)]


def _titled(code: int, titles: dict[int, str], noun: str) -> str:
    return f"{titles[code]} {noun}" if code in titles else f"H.273's {noun} {code}"


def in_words(reasons: list[Reason]) -> str:
    """Such as "stated: limited range; assumed: BT.709 matrix, left chroma"."""
    groups: dict[str, list[str]] = {}
    for by, what in sorted(reasons, key=lambda each: (each[0] == ASSUMED, each[0] == STATED)):
        groups.setdefault(by, []).append(what)
    return "; ".join(f"{by}: {', '.join(whats)}" for by, whats in groups.items())
