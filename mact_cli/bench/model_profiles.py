"""Profiles of a made-up press and scanner, for the benchmark and the samples.

Like measured profiles, they have a curve for each channel on both sides of each grid.
"""

import struct
from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from mact_cli.color.arrays import Colors, join, split
from mact_cli.color.icc.writer import assembled, fixed_bytes, xyz_tag
from mact_cli.color.rgb import SRGB
from mact_cli.color.spaces.lab import lab_from_xyz, xyz_from_lab
from mact_cli.color.whites import D50

# From linear sRGB to XYZ divided by D50's white.
TO_XYZ = SRGB.d50_matrix / np.array(D50)[:, None]
# How much of red, green and blue light each solid ink takes away, as a natural logarithm.
DENSITIES = np.array([[3.2, 0.9, 0.3], [0.25, 3.0, 1.4], [0.02, 0.15, 3.2], [3.7, 3.7, 3.7]])
GLARE = 0.012  # the light that the surface sends back, whatever is printed on it
PAPER = (0.845, 0.877, 0.746)  # the XYZ of the blank sheet
SCANNER_CROSSTALK = np.array([[1.12, -0.1, -0.02], [-0.06, 1.1, -0.04], [0.0, -0.14, 1.14]])
# How version 2 of ICC stores Lab in a table's values on 0…1.
LAB_SCALE, LAB_ZERO = np.array([100, 255, 255]) * 65535 / 65280, np.array([0, -128, -128])
BEND = 0.2  # how far the curves around each grid are from straight


def _lab_codes(light: Colors) -> Colors:
    codes: Colors = (join(*lab_from_xyz(*split(light @ TO_XYZ.T))) - LAB_ZERO) / LAB_SCALE
    return codes


def _printed(inks: Colors) -> Colors:
    return _lab_codes(GLARE + (1 - GLARE) * np.exp(-inks @ DENSITIES))


def _separated(codes: Colors) -> Colors:
    """The inks for Lab colours. Black takes over from the other three in the darker greys."""
    light = join(*xyz_from_lab(*split(codes * LAB_SCALE + LAB_ZERO))) @ np.linalg.inv(TO_XYZ).T
    density = -np.log(((light - GLARE) / (1 - GLARE)).clip(0.002, 1))
    black = ((density.min(axis=-1, keepdims=True) - 0.6) / 5).clip(0, 1)
    return np.hstack([(density - black * DENSITIES[3]) @ np.linalg.inv(DENSITIES[:3]), black])


def _scanned(rgb: Colors) -> Colors:
    return _lab_codes(0.003 + 0.997 * rgb**1.8 @ SCANNER_CROSSTALK.T)


def _bent(x: Colors) -> Colors:
    y: Colors = x + BEND * x * (1 - x)
    return y


def _unbent(y: Colors) -> Colors:
    x: Colors = (1 + BEND - np.sqrt((1 + BEND) ** 2 - 4 * BEND * y)) / (2 * BEND)
    return x


def _lut16(function: Callable[[Colors], Colors], inputs: int, size: int) -> bytes:
    """An ICC lut16 tag for the function, with `size` nodes along each of its `inputs` axes."""
    nodes = np.array(list(product(_unbent(np.linspace(0, 1, size)), repeat=inputs)))
    values, curve = _unbent(function(nodes).clip(0, 1)), _bent(np.linspace(0, 1, 256))
    outputs = values.shape[1]
    numbers = np.concatenate([np.tile(curve, inputs), values.ravel(), np.tile(curve, outputs)])
    head = struct.pack(">4s4x3Bx", b"mft2", inputs, outputs, size) + fixed_bytes(np.eye(3).flat)
    return head + struct.pack(">HH", 256, 256) + bytes((numbers * 65535).round().astype(">u2"))


def _profile(title: str, kind: bytes, white: tuple[float, ...], **tables: bytes) -> bytes:
    text = title.encode() + b"\0"
    tags = {
        b"desc": struct.pack(">4s4xI", b"desc", len(text)) + text + bytes(78),
        b"cprt": b"text\0\0\0\0No copyright, use freely\0",
        b"wtpt": xyz_tag(white),
    }
    for way, table in tables.items():
        tags |= {f"{way}{intent}".encode(): table for intent in range(3)}
    return assembled(tags, 0x02400000, kind)


@cache
def model_press() -> bytes:
    there, back = _lut16(_separated, 3, 25), _lut16(_printed, 4, 9)
    return _profile("Model press", b"prtrCMYKLab ", PAPER, A2B=back, B2A=there)


@cache
def model_scanner() -> bytes:
    return _profile("Model scanner", b"scnrRGB Lab ", D50, A2B=_lut16(_scanned, 3, 17))
