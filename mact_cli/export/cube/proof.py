"""Proves a limit of a table's error, between the nodes too.

It encloses the error in every cell, and splits those where the limit is above the goal.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from mact_cli.color import links
from mact_cli.color.arrays import Colors
from mact_cli.color.curves import sampled_curve
from mact_cli.engine.route import route
from mact_cli.engine.stage import Stage, rescaling_stages
from mact_cli.engine.threads import ordered_map, usable_cores
from mact_cli.export.cube.forms import (
    AXIS_ROWS,
    NOISE,
    AffineForm,
    difference,
    followed,
    longest,
)
from mact_cli.export.cube.table import CubeTable, Truth
from mact_cli.export.grids import has_grid
from mact_cli.graph.deviation import UPWARD, Deviation, no_deviation
from mact_cli.graph.intervals import Interval
from mact_cli.graph.polyline import Polyline

PIECE = 1 << 12  # boxes at a time
CORNERS = np.array(list(product((0, 1), repeat=3)))
SPARE_SHARE = 0.1  # of the boxes allowed, for the few cells that need far more than the rest
NARROWEST = 2.0**-24  # of a cell


class Goal(NamedTuple):
    """The limit to prove. It rises with the worst error that is known."""

    factor: float
    least: float
    most: float

    def at(self, worst: float) -> float:
        return min(max(self.factor * worst, self.least), self.most)


class ProofAttempt(NamedTuple):
    bound: float | None  # None if it took too many boxes, or is not within the goal
    worst: float  # the worst error that it knows of
    boxes: int  # that came from splitting


def is_provable(truth: Truth) -> bool:
    """The prover knows only how steep a grid can be, which is too little here."""
    routes = route(truth.conversion), route(truth.to_lab)
    return all(way.bounded and not any(map(has_grid, way.stages)) for way in routes)


class TableProof:
    """Boxes are in units of the nodes' spacing, and each lies within one cell."""

    def __init__(self, table: CubeTable) -> None:
        self.table, truth, self._last = table, table.truth, table.size - 1
        clip = {"factor": 1.0, "shift": 0.0, "top": 1.0}
        self.to_results = [
            *self._to_inputs(),
            *route(truth.conversion).stages,
            *(Stage(links.rescale_within, clip, c) for c in range(3) if truth.clips),
        ]
        self.to_lab = route(truth.to_lab).stages

    def _to_inputs(self) -> list[Stage]:
        (top, shaper), last = self.table.spacing, self._last
        if shaper is None:
            return rescaling_stages([top / last] * 3, [0.0] * 3)
        line = Polyline(shaper, np.linspace(0, top, len(shaper)))
        return [Stage(sampled_curve, {"full_scale": last, "samples": line}, c) for c in range(3)]

    def attempt(self, goal: Goal, worst: float, most_boxes: int) -> ProofAttempt:
        """`worst` is an error that the table is known to have."""
        last = self._last
        # In random order, the first cells show how much work all would be.
        cells = np.random.default_rng(0).permutation(last**3)
        pieces = np.array_split(cells, -(-len(cells) // PIECE))

        def of_piece(cells: Colors) -> ProofAttempt:
            low = np.array(np.unravel_index(cells, (last,) * 3), np.float64)
            return self._split(low, goal, worst, most_boxes * (1 / len(pieces) + SPARE_SHARE))

        total = ProofAttempt(0.0, worst, 0)
        for done, part in enumerate(ordered_map(of_piece, pieces, usable_cores()), 1):
            total = ProofAttempt(
                total.bound, max(total.worst, part.worst), total.boxes + part.boxes
            )
            if part.bound is None or total.boxes > most_boxes * (done / len(pieces) + SPARE_SHARE):
                return total._replace(bound=None)
            total = total._replace(bound=max(total.bound or 0.0, part.bound))
        return total

    def _split(self, cells: Colors, goal: Goal, worst: float, most_boxes: float) -> ProofAttempt:
        bound, boxes, waiting = 0.0, 0, [(cells, 1.0)]
        while waiting:
            low, width = waiting.pop()
            limits = self.limits(low, width, goal.at(worst))
            passes = limits <= goal.at(worst)
            bound = max(bound, float(limits[passes].max(initial=0.0)))
            if passes.all():
                continue
            low, width = low[:, ~passes], width / 2
            worst = max(worst, float(self.table.errors((low.T + width) / self._last).max()))
            boxes += len(CORNERS) * low.shape[1]
            if boxes > most_boxes or width < NARROWEST or worst > goal.most:
                return ProofAttempt(None, worst, boxes)
            parts = (low[:, :, None] + CORNERS.T[:, None] * width).reshape(3, -1)
            waiting += [(parts[:, k : k + PIECE], width) for k in range(0, parts.shape[1], PIECE)]
        return ProofAttempt(bound, worst, boxes)

    def limits(self, low: Colors, width: float, goal: float = 0.0) -> Colors:
        """For boxes with those lower corners. A limit that is not known is NaN.

        The first way takes the difference of the results to CIELAB. That suits small errors, but
        overstates large ones however small the box. So what misses the goal goes there apart.
        """
        with np.errstate(all="ignore"):
            exact, found = followed(self.to_results, _box(low, width)), self._found(low, width)
            between = [
                AffineForm(a.span.hull(b.span), difference(a, b), None)
                for a, b in zip(exact, found, strict=True)
            ]
            limits = longest([form.deviation for form in followed(self.to_lab, between)])
            misses = ~(limits <= goal)
            if misses.any():
                ends = [followed(self.to_lab, _only(each, misses)) for each in (exact, found)]
                gaps = [(a.span - b.span).size for a, b in zip(*ends, strict=True)]
                by_spans = np.linalg.norm(gaps, axis=0) * UPWARD
                by_forms = longest(list(map(difference, *ends)))
                limits[misses] = np.fmin(limits[misses], np.fmin(by_spans, by_forms))
        return limits

    def _found(self, low: Colors, width: float) -> list[AffineForm]:
        """Encloses the interpolation. In a tetrahedron, the slope along an axis is that of one of
        the cell's edges: the one at the far end of each axis along which the place is further."""
        cell = low.astype(np.intp)
        inside = low - cell
        corners = np.array([self.table.nodes[tuple(cell + each[:, None])] for each in CORNERS])
        corners = corners.reshape(2, 2, 2, -1, 3)
        middle, radius = np.zeros((2, 3, AXIS_ROWS, low.shape[1]))
        for axis in range(3):
            edges = np.diff(corners, axis=axis).squeeze(axis)
            first, second = (
                np.array([ahead <= 0, ahead >= 0])
                for ahead in np.delete(inside, axis, 0) - inside[axis]
            )
            possible = (first[:, None] & second)[..., None]
            least = np.where(possible, edges, np.inf).min(axis=(0, 1)).T
            most = np.where(possible, edges, -np.inf).max(axis=(0, 1)).T
            middle[:, 1 + axis] = (most + least) * width / 4
            radius[:, 1 + axis] = (most - least) * width / 4
        ends = Interval(corners.min(axis=(0, 1, 2)).T, corners.max(axis=(0, 1, 2)).T)
        radius[:, 0] = NOISE * ends.size
        middles = self.table.interpolated(low.T + width / 2).T
        return [
            AffineForm(
                Interval(ends.low[c], ends.high[c]), Deviation(middle[c], radius[c]), middles[c]
            ).narrowed()
            for c in range(3)
        ]


def _box(low: Colors, width: float) -> list[AffineForm]:
    forms = []
    for axis, start in enumerate(low):
        deviation = no_deviation(AXIS_ROWS, len(start))
        deviation.middle[1 + axis] = width / 2
        forms.append(AffineForm(Interval(start, start + width), deviation, start + width / 2))
    return forms


def _only(forms: list[AffineForm], boxes: Colors) -> list[AffineForm]:
    def part(values: Colors) -> Colors:
        return np.broadcast_to(values, (*np.shape(values)[:-1], len(boxes)))[..., boxes]

    return [
        AffineForm(
            Interval(part(span.low), part(span.high)),
            Deviation(part(deviation.middle), part(deviation.radius)),
            None if middle is None else part(middle),
        )
        for span, deviation, middle in forms
    ]
