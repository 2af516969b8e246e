"""Reads a profile's tables, of the types lut8, lut16, mAB and mBA, as lists of elements.

Where ICC.1 leaves a choice, such as how to interpolate, the choice is that of Little CMS.
"""

import math
import struct
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.curves import PowerCurve
from mact_cli.color.icc.profile import BrokenProfile, Profile, fixed_numbers, read_codes, read_curve
from mact_cli.color.whites import D50

MOST_NODES = 1 << 22  # of a grid; kernels/grid.h has the same limit
CHANNELS = {b"RGB ": 3, b"CMYK": 4}


class Affine(NamedTuple):
    matrix: Colors
    offset: Colors

    def then(self, other: "Affine") -> "Affine":
        return Affine(other.matrix @ self.matrix, other.matrix @ self.offset + other.offset)

    @property
    def is_diagonal(self) -> bool:
        return not np.count_nonzero(self.matrix - np.diag(self.matrix.diagonal()))


class CurveSet(NamedTuple):
    """A curve for each channel. Samples are spread over 0…1, and clip their input to that."""

    curves: tuple[PowerCurve | Colors, ...]


class Nodes(NamedTuple):
    """A grid that is spread over 0…1 along each input's axis, and clips its inputs to that."""

    values: Colors
    is_over_lab: bool  # its inputs are L, a and b


Element = Affine | CurveSet | Nodes


def read_table(profile: Profile, name: bytes) -> list[Element]:
    """One end is device values on 0…1. The other is the profile's connection space: Lab, or XYZ
    divided by D50's."""
    tag, to_device = profile.tag(name), name.startswith(b"B")
    kind, inputs, outputs = struct.unpack_from(">4s4xBB", tag)
    if profile.connection not in (b"Lab ", b"XYZ "):
        raise BrokenProfile("its tables lead to neither Lab nor XYZ")
    if (inputs, outputs) != (CHANNELS[profile.model], 3)[:: -1 if to_device else 1]:
        raise BrokenProfile(f"its {name.decode()} table goes from {inputs} channels to {outputs}")
    is_lab = profile.connection == b"Lab "
    if kind in (b"mft1", b"mft2"):
        elements = _fixed_elements(tag, inputs, outputs, is_lab and to_device)
    elif kind == (b"mBA " if to_device else b"mAB "):
        elements = _optional_elements(tag, inputs, outputs, to_device, is_lab and to_device)
    else:
        raise BrokenProfile(f"its {name.decode()} tag is not a table")
    if not is_lab:
        scale, zero = 65535 / 32768 / np.array(D50), np.zeros(3)
    else:  # lut16 keeps version 2's codes, in which L = 100 is 0xFF00
        scale = np.array([100, 255, 255]) * (65535 / 65280 if kind == b"mft2" else 1)
        zero = np.array([0.0, -128, -128])
    if to_device:
        return [Affine(np.diag(1 / scale), -zero / scale), *elements]
    return [*elements, Affine(np.diag(scale), zero)]


def read_link(profile: Profile) -> list[Element]:
    """A device link's one table. Both ends are device values on 0…1."""
    tag = profile.tag(b"A2B0")
    kind, inputs, outputs = struct.unpack_from(">4s4xBB", tag)
    if (inputs, outputs) != (CHANNELS[profile.model], CHANNELS[profile.connection]):
        raise BrokenProfile(f"its table goes from {inputs} channels to {outputs}")
    if kind in (b"mft1", b"mft2"):
        return _fixed_elements(tag, inputs, outputs, False)
    if kind != b"mAB ":
        raise BrokenProfile("its A2B0 tag is not a table")
    return _optional_elements(tag, inputs, outputs, False, False)


def _nodes(tag: bytes, start: int, sizes: tuple[int, ...], outputs: int, width: int) -> Colors:
    if min(sizes) < 2 or math.prod(sizes) > MOST_NODES:
        shape = " × ".join(map(str, sizes))
        raise BrokenProfile(f"a grid of {shape} needs 2 nodes a side, and at most {MOST_NODES:,}")
    return read_codes(tag, start, math.prod(sizes) * outputs, width).reshape(*sizes, outputs)


def _fixed_elements(tag: bytes, inputs: int, outputs: int, is_over_lab: bool) -> list[Element]:
    """lut8 and lut16: a matrix, curves, a grid and curves, one after the other."""
    matrix, size = fixed_numbers(tag, 12, 9).reshape(3, 3), tag[10]
    width, at = (1, 48) if tag[:4] == b"mft1" else (2, 52)
    lengths = (256, 256) if width == 1 else struct.unpack_from(">HH", tag, 48)
    if 1 in lengths or not (size or inputs == outputs):
        raise BrokenProfile("a table has curves of one sample, or lacks its grid")
    elements: list[Element] = []

    def read_curves(count: int, length: int) -> int:
        samples = read_codes(tag, at, count * length, width).reshape(count, length)
        elements.extend([CurveSet(tuple(samples))] * bool(length))
        return samples.size * width

    if inputs == 3 and np.abs(matrix - np.eye(3)).max() >= 1 / 65535:
        elements.append(Affine(matrix, np.zeros(3)))
    at += read_curves(inputs, lengths[0])
    if size:
        elements.append(Nodes(_nodes(tag, at, (size,) * inputs, outputs, width), is_over_lab))
        at += size**inputs * outputs * width
    read_curves(outputs, lengths[1])
    return elements


def _optional_elements(
    tag: bytes, inputs: int, outputs: int, to_device: bool, is_over_lab: bool
) -> list[Element]:
    """mAB and mBA: five elements, of which any may be left out, each at its own offset."""
    outer_curves, matrix, middle_curves, grid, device_curves = struct.unpack_from(">5I", tag, 12)
    if any(0 < at < 32 for at in (outer_curves, matrix, middle_curves, grid, device_curves)):
        raise BrokenProfile("a part of a table lies in the table's header")
    if not outer_curves or not (grid or inputs == outputs):
        raise BrokenProfile("a table lacks its last curves or its grid")
    outer = inputs if to_device else outputs  # 4 only in a device link
    elements: list[Element] = [_curve_set(tag, outer_curves, outer)]
    if matrix:
        if outer != 3:
            raise BrokenProfile("a table has a matrix for four inks")
        numbers = fixed_numbers(tag, matrix, 12)
        elements.append(Affine(numbers[:9].reshape(3, 3), numbers[9:]))
    if middle_curves:
        elements.append(_curve_set(tag, middle_curves, outer))
    if grid:
        *sizes, width = struct.unpack_from(">17B", tag, grid)
        if width not in (1, 2):
            raise BrokenProfile(f"a grid claims values of {width} bytes")
        values = _nodes(tag, grid + 20, tuple(sizes[:inputs]), outputs, width)
        elements.append(Nodes(values, is_over_lab))
    if device_curves:
        elements.append(_curve_set(tag, device_curves, outputs if to_device else inputs))
    return elements if to_device else elements[::-1]


def _curve_set(tag: bytes, at: int, count: int) -> CurveSet:
    curves = []
    for _ in range(count):
        curve, at = read_curve(tag, at)
        if isinstance(curve, PowerCurve):
            with np.errstate(all="ignore"):
                if not (curve.power > 0 and np.abs(curve(np.array([0.0, 1.0]))).max() < 1e3):
                    raise BrokenProfile("a table's curve goes far outside 0…1")
        curves.append(curve)
    return CurveSet(tuple(curves))
