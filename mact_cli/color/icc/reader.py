"""Reads ICC profiles (ICC.1:2022). Matrix and grey ones become curves and a matrix."""

import struct
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.curves import Curve, PowerCurve, SampledCurve
from mact_cli.color.icc import little_cms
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
from mact_cli.color.whites import D50, adaptation
from mact_cli.errors import MactError

TABLE_TAGS = {b"A2B0", b"A2B1", b"D2B0", b"D2B1"}
# A profile stores a standard space to about four digits. Within this ΔE76, it is that space.
SAME_SPACE = 0.035


class Profile:
    def __init__(self, data: bytes) -> None:
        if len(data) < 132 or data[36:40] != b"acsp":
            raise ValueError("it has no ICC header")
        self.data = data
        self.model, self.connection = data[16:20], data[20:24]
        (count,) = struct.unpack_from(">I", data, 128)
        entries = struct.iter_unpack(">4sII", data[132 : 132 + 12 * count])
        self.tags = {name: (offset, size) for name, offset, size in entries}

    def tag(self, name: bytes) -> bytes:
        offset, size = self.tags.get(name, (0, 0))
        if not size or offset + size > len(self.data):
            raise ValueError(f"its {name.decode()} tag is missing or cut short")
        return self.data[offset : offset + size]

    def description(self) -> str:
        try:
            tag = self.tag(b"desc")
            if tag[:4] == b"mluc":
                size, offset = struct.unpack_from(">II", tag, 20)
                text = tag[offset : offset + size].decode("utf-16-be", "replace")
            else:
                text = tag[12:].decode("latin-1")
        except (ValueError, struct.error):
            text = ""  # a name is no part of the colour
        return text.split("\0")[0].strip()[:80] or "unnamed"

    def colorant(self, name: bytes) -> Colors:
        return np.array([n / 65536 for n in struct.unpack_from(">3i", self.tag(name), 8)])

    def curve(self, name: bytes) -> Curve:
        tag = self.tag(name)
        if tag[:4] not in (b"curv", b"para"):
            raise ValueError(f"its {name.decode()} tag is not a curve")
        curve = _sampled_curve(tag) if tag[:4] == b"curv" else _parametric_curve(tag)
        return _ending_at_white(curve)


def _sampled_curve(tag: bytes) -> Curve:
    (count,) = struct.unpack_from(">I", tag, 8)
    codes = np.frombuffer(tag, ">u2", count, 12)
    if count < 2:
        return PowerCurve(float(codes[0]) / 256 if count else 1.0)
    return SampledCurve(tuple((codes / 65535).tolist()))


def _parametric_curve(tag: bytes) -> Curve:
    (kind,) = struct.unpack_from(">H", tag, 8)
    if kind > 4:
        raise ValueError(f"it has a curve of unknown type {kind}")
    count = (1, 3, 4, 5, 7)[kind]
    given = [number / 65536 for number in struct.unpack_from(f">{count}i", tag, 12)]
    power, slope, shift, c, d, e, f = given + [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0][count:]
    if kind < 3:  # flat until the base reaches 0, which PowerCurve does by itself
        return PowerCurve(power, slope, shift, lift=c)
    return PowerCurve(power, slope, shift, lift=e, knee=d, toe_slope=c, toe_lift=f)


def _ending_at_white(curve: Curve) -> Curve:
    with np.errstate(all="ignore"):
        start, end = curve(np.array([0.0, 1.0])).tolist()
    rises = isinstance(curve, SampledCurve) or (curve.power > 0 and curve.slope > 0)
    if not (rises and start < end < 2):
        raise ValueError("a tone curve does not rise from black to white")
    if isinstance(curve, SampledCurve) or abs(end - 1) > 1e-3:
        return curve
    # Parameters rounded to 16 bits would leave white a little off 100, 0, 0.
    return replace(curve, gain=1 / end, lift=curve.lift / end)


def _grey_curve(profile: Profile) -> Curve:
    greys = np.linspace(0, 1, 4096)
    if profile.tags.keys() & TABLE_TAGS:
        light = little_cms.lab_from_device(profile.data, greys[:, None])[:, 0]
    elif profile.connection == b"Lab ":
        light = 100 * profile.curve(b"kTRC")(greys)
    else:
        return profile.curve(b"kTRC")
    return SampledCurve(tuple(light_from_lightness(light / 116).tolist()))


def standard_or(space: MatrixSpace) -> MatrixSpace:
    """The named space that a profile stands for, if any: that has the exact numbers."""
    matrix = adaptation(space.white, D50) @ space.matrix
    for named in NAMED_SPACES.values():
        is_near = np.abs(adaptation(named.white, D50) @ named.matrix - matrix).max() < 1e-3
        if is_near and largest_difference(named, space) < SAME_SPACE:
            return named
    return space


def _space_of(profile: Profile) -> DeviceSpace:
    name = f"icc:{profile.description()}"
    if profile.model == b"GRAY":
        curve = _grey_curve(profile)
        return replace(SRGB, name=name, curves=(curve, curve, curve))  # any primaries give greys
    if profile.model not in (b"RGB ", b"CMYK"):
        raise ValueError(f"it describes {profile.model.decode('latin-1').strip()!r} data")
    if profile.model == b"CMYK" or profile.tags.keys() & TABLE_TAGS:
        space = TableSpace(name, profile.data, 4 if profile.model == b"CMYK" else 3)
        little_cms.lab_from_device(profile.data, np.zeros((1, space.channels)))
        return space
    matrix = np.stack([profile.colorant(tag) for tag in (b"rXYZ", b"gXYZ", b"bXYZ")], axis=1)
    if abs(np.linalg.det(matrix)) < 1e-4 or matrix.sum(axis=1).min() < 0.1:
        raise ValueError("its primaries span no colours")
    curves = (profile.curve(b"rTRC"), profile.curve(b"gTRC"), profile.curve(b"bTRC"))
    return space_from_colorants(name, curves, matrix, profile.data)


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
    try:
        return _space_of(Profile(data))
    except struct.error:
        raise MactError("the ICC profile is broken (it is cut short)") from None
    except ValueError as error:
        raise MactError(f"the ICC profile is broken ({error})") from None
