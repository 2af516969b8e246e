"""Writes a matrix space as a version 4 display profile. The same space gives the same bytes."""

import struct
from collections.abc import Iterable

import numpy as np

from mact_cli.color.acescct import AcesCctCurve
from mact_cli.color.cicp import cicp_of
from mact_cli.color.curves import Curve, SampledCurve
from mact_cli.color.hdr import SYSTEM_GAMMA, HdrCurve
from mact_cli.color.icc.profile import ACESCCT_MARK
from mact_cli.color.rgb import DeviceSpace, TableSpace
from mact_cli.color.whites import D50, adaptation

TITLES = {
    "srgb": "sRGB",
    "bt709": "ITU-R BT.709",
    "linear": "Linear RGB, BT.709 primaries",
    "adobe-rgb": "Compatible with Adobe RGB (1998)",
    "display-p3": "Display P3",
    "prophoto": "ProPhoto RGB",
    "bt2020": "ITU-R BT.2020",
    "bt2100-pq": "ITU-R BT.2100 PQ",
    "bt2100-hlg": "ITU-R BT.2100 HLG",
    "bt1886": "ITU-R BT.1886",
    "linear-bt2020": "Linear RGB, BT.2020 primaries",
    "acescg": "ACEScg",
    "aces2065-1": "ACES2065-1",
    "acescct": "ACEScct",
}


def fixed_bytes(numbers: Iterable[float]) -> bytes:
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def xyz_tag(xyz: Iterable[float]) -> bytes:
    return b"XYZ \0\0\0\0" + fixed_bytes(xyz)


def _text(text: str) -> bytes:
    encoded = text.encode("utf-16-be", "replace")
    return struct.pack(">4s4xII4sII", b"mluc", 1, 12, b"enUS", len(encoded), 28) + encoded


def _curve(curve: Curve) -> bytes:
    if isinstance(curve, HdrCurve):  # for programs that ignore `cicp`: greys up to reference white
        light = curve(np.linspace(0, 1, 1024))
        curve = SampledCurve(tuple(light**SYSTEM_GAMMA * curve.peak if curve.is_hlg else light))
    if isinstance(curve, AcesCctCurve):  # for programs that lack its mark: the light up to white
        curve = SampledCurve(tuple(curve(np.linspace(0, 1, 1024))))
    if isinstance(curve, SampledCurve):
        codes = [min(max(round(sample * 65535), 0), 65535) for sample in curve.samples]
        return struct.pack(f">4s4xI{len(codes)}H", b"curv", len(codes), *codes)
    gain = curve.gain ** (1 / curve.power)
    numbers = [curve.power, curve.slope * gain, curve.shift * gain, curve.toe_slope, curve.knee]
    if curve.lift or curve.toe_lift:
        kind, numbers = 4, [*numbers, curve.lift, curve.toe_lift]
    elif numbers[1:] == [1, 0, 0, 0]:
        kind, numbers = 0, numbers[:1]
    else:
        kind = 3
    return struct.pack(">4s4xH2x", b"para", kind) + fixed_bytes(numbers)


def profile_of(space: DeviceSpace, more_tags: dict[bytes, bytes] | None = None) -> bytes:
    """The profile to embed in an output: the space's own, or else a new one with `more_tags`."""
    if isinstance(space, TableSpace):
        return space.profile
    if space.profile:
        return space.profile
    to_d50 = adaptation(space.white, D50)
    tags = {
        b"desc": _text(TITLES.get(space.name, space.name.removeprefix("icc:"))),
        b"cprt": _text("No copyright, use freely"),
        b"wtpt": xyz_tag(D50),
        b"chad": b"sf32\0\0\0\0" + fixed_bytes(to_d50.flat),
    }
    for letter, primary, curve in zip("rgb", (to_d50 @ space.matrix).T, space.curves, strict=True):
        tags[f"{letter}XYZ".encode()] = xyz_tag(primary)
        tags[f"{letter}TRC".encode()] = _curve(curve)
    if cicp := cicp_of(space):
        tags[b"cicp"] = b"cicp\0\0\0\0" + bytes(cicp)
    if space.is_log:
        tags.update([ACESCCT_MARK])
    return assembled(tags | (more_tags or {}), 0x04400000 if cicp else 0x04300000, b"mntrRGB XYZ ")


def assembled(tags: dict[bytes, bytes], version: int, kind: bytes) -> bytes:
    """A profile with those tags. `kind` is the header's class, device model and connection space.
    In version 2, which mact uses for large tables, equal tags share one copy."""
    start, table, body = 132 + 12 * len(tags), b"", b""
    places: dict[bytes, int] = {}
    for name, tag in tags.items():
        if tag not in places or version >> 24 > 2:
            places[tag] = start + len(body)
            body += tag + bytes(-len(tag) % 4)
        table += struct.pack(">4sII", name, places[tag], len(tag))
    date = (2000, 1, 1, 0, 0, 0)
    header = struct.pack(">I4xI12s6H4s28x", start + len(body), version, kind, *date, b"acsp")
    return (
        (header + fixed_bytes(D50)).ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body
    )
