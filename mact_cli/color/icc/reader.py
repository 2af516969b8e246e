"""Reads ICC profiles (ICC.1:2022). Matrix and grey ones become curves and a matrix."""

import struct
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.cicp import HDR_CURVES, space_from_cicp
from mact_cli.color.curves import Curve, PowerCurve, SampledCurve
from mact_cli.color.icc import little_cms
from mact_cli.color.icc.profile import (
    ACESCCT_MARK,
    BrokenProfile,
    Profile,
    read_curve,
    refusing_faults,
)
from mact_cli.color.likeness import largest_difference
from mact_cli.color.rgb import (
    NAMED_SPACES,
    SRGB,
    DeviceSpace,
    MatrixSpace,
    TableSpace,
    space_from_colorants,
)
from mact_cli.color.spaces.lab import light_from_lightness
from mact_cli.color.whites import D50
from mact_cli.errors import MactError

CURVE_TAGS = (b"rTRC", b"gTRC", b"bTRC")
TABLE_TAGS = {b"%s%d" % (way, k) for way in (b"A2B", b"B2A", b"D2B", b"B2D") for k in range(4)}
# A profile stores a standard space to about four digits. Within this ΔE76, it is that space.
SAME_SPACE = 0.035
# So it is if only its matrix's last digits differ, which at ACES2065-1's primaries are worth more.
LAST_DIGITS = 2 / 65536


def _stated_curve(profile: Profile, name: bytes) -> PowerCurve | SampledCurve:
    curve = read_curve(profile.tag(name))[0]
    return curve if isinstance(curve, PowerCurve) else SampledCurve(tuple(curve.tolist()))


def _stated_matrix(profile: Profile) -> Colors:
    return np.stack([profile.xyz(tag) for tag in (b"rXYZ", b"gXYZ", b"bXYZ")], axis=1)


def _tone_curve(profile: Profile, name: bytes) -> Curve:
    """Checks that the curve rises. A formula that ends very near 1 is scaled to end there."""
    curve = _stated_curve(profile, name)
    with np.errstate(all="ignore"):
        start, end = curve(np.array([0.0, 1.0])).tolist()
    rises = isinstance(curve, SampledCurve) or (curve.power > 0 and curve.slope > 0)
    if not (rises and start < end < 2):
        raise BrokenProfile("a tone curve does not rise from black to white")
    if isinstance(curve, SampledCurve) or abs(end - 1) > 1e-3:
        return curve
    # Parameters rounded to 16 bits would leave white a little off 100, 0, 0.
    return replace(curve, gain=1 / end, lift=curve.lift / end)


def _grey_curve(profile: Profile) -> Curve:
    greys = np.linspace(0, 1, 4096)
    if profile.tags.keys() & {b"A2B0", b"A2B1", b"D2B0", b"D2B1"}:
        light = little_cms.lab_from_device(profile.data, greys[:, None])[:, 0]
    elif profile.connection == b"Lab ":
        light = 100 * _tone_curve(profile, b"kTRC")(greys)
    else:
        return _tone_curve(profile, b"kTRC")
    return SampledCurve(tuple(light_from_lightness(light / 116).tolist()))


def standard_or(space: MatrixSpace) -> MatrixSpace:
    """The named space whose numbers this one has only rounded, or else this one."""
    matrix = space.d50_matrix
    for named in NAMED_SPACES.values():
        gap = np.abs(named.d50_matrix - matrix).max()
        if gap < LAST_DIGITS and named.curves == space.curves:
            return named
        is_near = gap < 1e-3 and not (named.hdr or space.hdr)
        if is_near and largest_difference(named, space) < SAME_SPACE:
            return named
    return space


def _space_of(profile: Profile) -> DeviceSpace:
    name = f"icc:{profile.description()}"
    if b"cicp" in profile.tags and profile.model in (b"RGB ", b"GRAY"):
        # With PQ or HLG here, the other tags are only a fallback for programs that lack those.
        primaries, transfer, _, full_range = struct.unpack_from("4B", profile.tag(b"cicp"), 8)
        if transfer in HDR_CURVES:
            return space_from_cicp(primaries, transfer, 0, full_range)
    if ACESCCT_MARK[0] in profile.tags and profile.tag(ACESCCT_MARK[0]) == ACESCCT_MARK[1]:
        return NAMED_SPACES["acescct"]
    if profile.model == b"GRAY":
        curve = _grey_curve(profile)
        # Equal channels are grey with any primaries, so sRGB's will do.
        return replace(SRGB, name=name, curves=(curve,) * 3, matched_profile=profile.data)
    if profile.model not in (b"RGB ", b"CMYK"):
        raise BrokenProfile(f"it describes {profile.model.decode('latin-1').strip()!r} data")
    if profile.kind in (b"link", b"abst", b"nmcl"):
        raise MactError("the ICC profile is a device link or a list of colours, and not a device's")
    tables = profile.tags.keys() & TABLE_TAGS
    if not tables and profile.model == b"RGB ":
        return _matrix_space(profile, name)
    if not tables:
        raise BrokenProfile("it is for inks, and has no tables")
    for table in sorted(tables):  # refuses a file that is cut short, even in an unused table
        profile.tag(table)
    if profile.model == b"CMYK":
        return TableSpace(name, profile.data, 4)
    with suppress(BrokenProfile, struct.error):
        return TableSpace(name, profile.data, 3, _matrix_space(profile, name))
    return TableSpace(name, profile.data)


def _matrix_space(profile: Profile, name: str) -> MatrixSpace:
    matrix = _stated_matrix(profile)
    if abs(np.linalg.det(matrix)) < 1e-4 or matrix.sum(axis=1).min() < 0.1:
        raise BrokenProfile("its primaries make no RGB space")
    red, green, blue = (_tone_curve(profile, tag) for tag in CURVE_TAGS)
    return space_from_colorants(name, (red, green, blue), matrix, profile.data)


def untidied_space(data: bytes) -> MatrixSpace | None:
    """With the curves and the matrix just as they stand. None if the profile has others."""
    profile = Profile(data)
    is_grey = profile.model == b"GRAY"
    if is_grey and (profile.tags.keys() & TABLE_TAGS or profile.connection == b"Lab "):
        return None
    red, green, blue = (_stated_curve(profile, b"kTRC" if is_grey else tag) for tag in CURVE_TAGS)
    if is_grey:
        return replace(SRGB, curves=(red, green, blue))
    rows = tuple(map(tuple, _stated_matrix(profile).tolist()))
    return MatrixSpace("", (red, green, blue), rows, D50)


def profile_model(data: bytes) -> str:
    return {b"RGB ": "rgb", b"GRAY": "grey", b"CMYK": "cmyk"}.get(data[16:20], "other")


@lru_cache(maxsize=32)
def space_from_profile(data: bytes) -> DeviceSpace:
    """Raises MactError with the cause alone; the caller knows the file and the remedy."""
    space = literal_space(data)
    return standard_or(space) if isinstance(space, MatrixSpace) else space


@lru_cache(maxsize=32)
def literal_space(data: bytes) -> DeviceSpace:
    """With the profile's own numbers, even where they are a named space's, rounded."""
    with refusing_faults():
        return _space_of(Profile(data))
