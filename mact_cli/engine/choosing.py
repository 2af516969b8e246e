"""Which pixels meet conditions such as L<85, exactly as the float64 formulas have it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Protocol

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.chroma import Samples, as_rows
from mact_cli.color.conditions import QUANTITIES, ColorCondition
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import White
from mact_cli.engine.backends.extremes import DECODED, no_extremes
from mact_cli.engine.backends.pipeline import Pipeline
from mact_cli.engine.conversion import (
    DEFAULT,
    EXACT,
    ColorSpec,
    Connection,
    Conversion,
    StoredLight,
)
from mact_cli.engine.ends import after_decoding


class Planned(Protocol):
    """What this needs of plan.py, which imports it."""

    @property
    def run(self) -> Pipeline: ...
    @property
    def bound(self) -> float | None: ...


def toward_match(conversion: Conversion, white: White) -> Conversion:
    """To the CIELAB that a `Match` would get, if it were added to these edits."""
    connection = conversion.connection
    return replace(
        conversion,
        target=ColorSpec("lab", white),
        method=DEFAULT,
        out_dtype="float32",
        codes=(),
        connection=Connection(connection.intent, reference_white=connection.reference_white),
        background=None,
        stored_light=StoredLight(),
        is_unproved=False,
    )


class Chooser:
    """A quick conversion settles nearly all pixels. Those that lie within its bound of a limit are
    converted again, exactly."""

    def __init__(
        self,
        to_lab: Conversion,
        conditions: Sequence[ColorCondition],
        make_plan: Callable[[Conversion], Planned],
    ) -> None:
        is_polar = any(QUANTITIES[each.quantity][0] == "lch" for each in conditions)
        self._tests: dict[str, list[ColorCondition]] = {}
        for each in conditions:  # L is in both spaces
            space = "lch" if is_polar and each.quantity == "L" else QUANTITIES[each.quantity][0]
            self._tests.setdefault(space, []).append(each)
        self._ways = {
            space: replace(to_lab, target=to_lab.target._replace(space=space))
            for space in self._tests
        }
        self._full_scale, self._make_plan = after_decoding(to_lab).full_scale, cache(make_plan)

    def __call__(self, rows: Colors) -> Colors:
        """A flag for each pixel. NaN meets no condition."""
        chosen = np.ones(len(rows), bool)
        for space, conditions in self._tests.items():
            chosen &= self._meeting(rows, self._ways[space], conditions)
        return chosen

    def _meeting(self, rows: Colors, way: Conversion, conditions: list[ColorCondition]) -> Colors:
        def exactly(part: Colors) -> Colors:
            exact = self._make_plan(replace(way, method=EXACT, out_dtype="float64"))
            return _meet(exact.run.apply(part), conditions)

        quick, seen = self._make_plan(way), no_extremes()
        if SPACES[way.from_spec.space].transforms or quick.bound is None:
            return exactly(rows)
        values = quick.run.apply(rows, seen)
        if seen[DECODED, 0].any() or seen[DECODED, 1].max() > self._full_scale:  # outside its bound
            return exactly(rows)
        meets, is_near = _meet(values, conditions), np.zeros(len(rows), bool)
        for each in conditions:
            # Twice the bound covers this test's own roundings, and an arc's excess over its chord.
            is_near |= _distances(values, each) <= 2 * quick.bound + 1e-6 * abs(each.limit)
        if (near := np.flatnonzero(is_near)).size:
            meets[near] = exactly(rows[near])
        return meets


def _meet(values: Colors, conditions: list[ColorCondition]) -> Colors:
    meets = np.ones(len(values), bool)
    for quantity, sign, limit in conditions:
        channel = values[:, QUANTITIES[quantity][1]]
        meets &= channel < limit if sign == "<" else channel > limit
    return meets


def _distances(values: Colors, condition: ColorCondition) -> Colors:
    """In ΔE76, to where the condition changes. A hue also changes at a full turn, and at grey."""
    channel = values[:, QUANTITIES[condition.quantity][1]]
    apart: Colors = np.abs(channel - np.float32(condition.limit))
    if condition.quantity != "h":
        return apart
    degrees = np.minimum(np.minimum(apart, 45), np.minimum(channel, 360 - channel))
    arcs: Colors = degrees * np.float32(math.tau / 360) * values[:, 1]
    return arcs


class ChoosingPipeline(Pipeline):
    """Runs a conversion on the chosen pixels, and the same without its last edit on the others."""

    def __init__(self, chosen: Pipeline, others: Pipeline, chooser: Chooser) -> None:
        self._chosen, self._others, self._chooser = chosen, others, chooser
        self.conversion, self.route, self.coding = chosen.conversion, chosen.route, chosen.coding
        self.steps, self.places, self.is_direct = chosen.steps, chosen.places, False

    def __call__(
        self,
        samples: Samples,
        out: Colors,
        extremes: Colors | None = None,
        gains: Colors | None = None,
    ) -> int:
        rows = as_rows(samples)
        chosen, clipped = self._chooser(rows), 0
        for run, flags in ((self._chosen, chosen), (self._others, ~chosen)):
            if flags.all():
                return run(rows, out, extremes)
            if (places := np.flatnonzero(flags)).size:
                found = np.empty((len(places), out.shape[1]), out.dtype)
                clipped += run(rows.take(places, axis=0), found, extremes)
                _whole_pixels(out)[places] = _whole_pixels(found)
        return clipped


def _whole_pixels(rows: Colors) -> Colors:
    """One item for each row, which NumPy moves several times as fast."""
    return rows.view(f"V{rows.shape[1] * rows.itemsize}")[:, 0]
