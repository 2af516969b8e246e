"""From 8-bit RGB to 8-bit RGB with tables of integers, which kernels/byte_tables.h reads.

The route must be tone curves, then straight lines and matrices, then tone curves. Each of a pixel's
codes then adds its own *part* to the target's linear light. Light is held as a *field*, an integer
of 21 bits. Sixteen fields in a row are a *cell*, and share a code.
"""

import struct
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from mact_cli.color import links
from mact_cli.color.arrays import Colors
from mact_cli.color.curves import LINEAR, Curves
from mact_cli.color.samples import AS_STORED
from mact_cli.engine.backends.coding import Coding, coding_of
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.route import Route, is_table, route
from mact_cli.graph.intervals import Interval
from mact_cli.graph.nodes import trace
from mact_cli.graph.spans import spans_of

FIELD_BITS, FINE_BITS = 21, 4  # as in kernels/program.h
CELLS = 1 << FIELD_BITS - FINE_BITS
TOP = 255
SPARE_FIELDS = 8  # at either end, so that no rounding carries into the next field
# The parts are computed in float64, as the formula that errors are measured against is.
RELATIVE_NOISE = 1e-12
_STRAIGHT = (links.mix, links.multiply_out, links.rescale)


class ByteTables(NamedTuple):
    lights: Colors  # the exact parts, by the input's channel, its code and the target's channel
    parts: Colors  # the same as fields; those of the first channel include `zero`
    unit: float  # the light from one field to the next
    zero: int  # the field of no light
    curves: Curves  # from each channel's light to its value
    starts: Colors  # for each channel, the first cell of each code, and then CELLS
    unclipped: Colors  # for each channel, the least and the greatest field that is not clipped

    def light(self, fields: Colors) -> Colors:
        light: Colors = (fields - self.zero) * self.unit
        return light

    def packed(self, bgr: bool) -> Colors:
        """The bytes of the C core's ByteTables."""
        order = slice(None, None, -1 if bgr else 1)
        # A negative part borrows from the next field, and the whole sum pays that back.
        parts = self.parts[order, :, order].astype(np.uint64)
        shifts = np.arange(3, dtype=np.uint64) * np.uint64(FIELD_BITS) + np.uint64(1)
        lengths = np.diff(self.starts[order][: 1 if len(set(self.curves)) == 1 else 3])
        ends = self.unclipped[order].T.flat
        return np.concatenate(
            [
                (parts << shifts).sum(axis=2).ravel().view(np.uint8),
                np.frombuffer(struct.pack("=dQ6f", self.unit, self.zero, *ends), np.uint8),
                *(np.arange(TOP + 1, dtype=np.uint8).repeat(each) for each in lengths),
            ]
        )

    def worst_error(self) -> float:
        """As a share of full scale. For each code, it encloses the true value of every pixel that
        can get that code."""
        least, most = self.parts.min(axis=1).sum(axis=0), self.parts.max(axis=1).sum(axis=0)
        if least.min() < 0 or most.max() >= 2**FIELD_BITS:
            return np.inf
        off = self.lights - self.parts * self.unit
        off[0] += self.zero * self.unit
        noise = RELATIVE_NOISE * self.unit * 2**FIELD_BITS
        below, above = off.min(axis=1).sum(axis=0) - noise, off.max(axis=1).sum(axis=0) + noise
        codes, worst = np.arange(TOP + 1) / TOP, []
        for c, curve in enumerate(self.curves):
            edges = self.starts[c] << FINE_BITS
            light = Interval(
                self.light(edges[:-1]) + below[c], self.light(edges[1:] - 1) + above[c]
            )
            with np.errstate(all="ignore"):
                (true,) = spans_of(trace(curve.formula), [light], curve.data())
            errors = np.maximum(codes - true.low.clip(0, 1), true.high.clip(0, 1) - codes)
            worst.append(errors[edges[:-1] < edges[1:]].max())
        return float(np.max(worst)) + RELATIVE_NOISE


def byte_tables(conversion: Conversion) -> ByteTables | None:
    """None if the conversion is of another kind."""
    if (
        not _has_plain_bytes(conversion)
        or is_table(conversion.from_spec)
        or is_table(conversion.target)
    ):
        return None
    stages = route(conversion).stages
    first = list(takewhile(lambda stage: stage.decodes and stage.curve, stages))
    middle = list(takewhile(lambda stage: stage.formula in _STRAIGHT, stages[len(first) :]))
    last = stages[len(first) + len(middle) :]
    stated = [stage.curve for stage in last if stage.curve]
    if len(last) != len(stated) or [stage.plane for stage in last] not in ([], [0, 1, 2]):
        return None
    if not (first or last or any(stage.plane is None for stage in middle)):
        return None  # it only copies or scales
    red, green, blue = stated or [LINEAR] * 3
    curves = red, green, blue
    with np.errstate(all="ignore"):
        decoded = Route(first).apply(np.arange(TOP + 1.0).repeat(3).reshape(-1, 3))
        lights = Route(middle).apply(decoded * np.eye(3)[:, None, :])
        lights[1:] -= Route(middle).apply(np.zeros((1, 3)))
        low = min(lights.min(axis=1).sum(axis=0).min(), 0.0)
        high = lights.max(axis=1).sum(axis=0).max()
        if not 1e-3 < high - low < 1e3:
            return None
        unit = float(high - low) / (2**FIELD_BITS - 2 * SPARE_FIELDS)
        zero = SPARE_FIELDS + int(-low / unit)
        parts = _rounded(lights / unit, Route(middle).apply(decoded) / unit)
        parts[0] += zero
        # The light at which each code ends, and before those where the first one starts.
        halves = np.arange(-0.5, TOP + 1) / TOP
        ends = {curve: curve.inverse()(halves) / unit + zero for curve in set(curves)}
    edges = np.maximum.accumulate([ends[curve] for curve in curves], axis=1)
    if not np.isfinite(edges).all():
        return None
    edges = edges.clip(-1, 2**FIELD_BITS)
    starts = np.rint((edges + 0.5) / 2**FINE_BITS).astype(np.int64)
    starts[:, 0], starts[:, -1] = 0, CELLS
    unclipped = np.stack([np.minimum(edges[:, 0], zero), np.maximum(edges[:, -1], zero)], axis=1)
    return ByteTables(lights, parts, unit, zero, curves, starts, unclipped)


def _has_plain_bytes(conversion: Conversion) -> bool:
    """Whether both sides are RGB whose codes fill a byte. Extra channels are then only copied."""
    if (conversion.dtype, conversion.out_dtype) != ("uint8", "uint8"):
        return False
    coding = coding_of(conversion)
    return (
        conversion.from_spec.space == conversion.target.space == "rgb"
        and conversion.full_scale == conversion.extras_scale == TOP
        and conversion.decoding == AS_STORED
        and coding.scales == (TOP,) * len(coding.scales)
        and (coding.zeros, coding.flips) == (Coding().zeros, Coding().flips)
    )


def _rounded(parts: Colors, greys: Colors) -> Colors:
    """Rounds so that a grey's three parts add up to its own light, rounded. A grey then has three
    equal fields, and stays grey."""
    whole = np.rint(parts)
    lacking = np.rint(greys) - whole.sum(axis=0)
    nearest = ((parts - whole) * lacking).argmax(axis=0)
    whole += lacking * (nearest == np.arange(3)[:, None, None])
    return np.array(whole, np.int64)
