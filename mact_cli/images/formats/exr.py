"""What OpenEXR's reader and writer share: its header, and the names of primaries."""

import struct
from collections.abc import Iterable

from mact_cli.color.cicp import CICP_CHROMATICITIES, D65_XY
from mact_cli.color.rgb import ACES_XY, AP0_PRIMARIES, AP1_PRIMARIES, XYZ_POINTS

MAGIC, VERSION = b"v/1\x01", 2
TILED, LONG_NAMES, DEEP, MULTIPART = 0x200, 0x400, 0x800, 0x1000  # flags beside the version
# mact's own attributes. A file sorts its channels by name, so the second keeps the extras' order.
RECORD, EXTRAS = "mact", "mactExtras"

# As a colorInteropID names them: x and y of white, red, green and blue.
PRIMARIES = {
    "rec709": CICP_CHROMATICITIES[1],
    "ap0": (*ACES_XY, *AP0_PRIMARIES),
    "ap1": (*ACES_XY, *AP1_PRIMARIES),
    "p3d65": CICP_CHROMATICITIES[12],
    "rec2020": CICP_CHROMATICITIES[9],
    "adobergb": (*D65_XY, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06),
    "ciexyzd65": XYZ_POINTS,
    "xyzd65": XYZ_POINTS,
}

Attributes = dict[str, tuple[bytes, bytes]]  # each one's type and value


def pack_start(flags: int) -> bytes:
    return MAGIC + struct.pack("<i", VERSION | flags)


def pack_attributes(attributes: Attributes) -> bytes:
    """One part's header, with the byte that ends it."""
    packed = (
        b"%s\0%s\0%s" % (name.encode(), kind, pack_texts([value]))
        for name, (kind, value) in attributes.items()
    )
    return b"".join([*packed, b"\0"])


def pack_texts(texts: Iterable[bytes]) -> bytes:
    return b"".join(struct.pack("<i", len(text)) + text for text in texts)


def plain_attributes(left: int, top: int, height: int, width: int) -> Attributes:
    """All that a header must have, but for its channels and its compression."""
    window = b"box2i", struct.pack("<4i", left, top, left + width - 1, top + height - 1)
    one = b"float", struct.pack("<f", 1)
    return {
        "dataWindow": window,
        "displayWindow": window,
        "lineOrder": (b"lineOrder", b"\0"),
        "pixelAspectRatio": one,
        "screenWindowCenter": (b"v2f", bytes(8)),
        "screenWindowWidth": one,
    }
