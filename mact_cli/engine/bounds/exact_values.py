"""Encloses the exact values along a route, straight from a box of RGB.

A route that begins by undoing a space's transforms passes through values that the box gives
directly. Intervals that went there and back would be far wider.
"""

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.bounds.domain import Domain
from mact_cli.engine.bounds.elementary import LIBRARY_ERROR
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.route import basis_matrix
from mact_cli.engine.stage import Stage, transform_stage
from mact_cli.graph.intervals import Interval, weighted_sum
from mact_cli.graph.nodes import trace
from mact_cli.graph.spans import ZERO, spans_of

# Below this light a formula may take 0 for a quotient, so its inverse does not quite undo it.
NEARLY_BLACK = 1e-18


class ExactValues:
    def __init__(self, conversion: Conversion, domain: Domain, box: list[Interval]) -> None:
        self.box, spec = box, conversion.from_spec
        self.gamut = domain.device and ColorSpec("rgb", device=domain.device)
        values = _mixed(basis_matrix(self.gamut, spec), box) if self.gamut else box
        self.before = {}  # what goes into each of the input's transforms
        for transform in () if domain.is_direct else SPACES[spec.space].transforms:
            self.before[transform] = values
            data = transform_stage(transform.forward, spec.white, 1.0, conversion.connection).data
            values = spans_of(trace(transform.forward), values, data)
        self.inputs = values  # the box's colours, in the input's space

    def after(self, stage: Stage) -> list[Interval] | None:
        """Encloses a stage's exact results, or None if the box does not give them directly."""
        if stage.toward and self.gamut:
            return _mixed(basis_matrix(self.gamut, stage.toward), self.box)
        if not stage.undoes:
            return None
        values = self.before[stage.undoes]
        if not self.gamut:
            return values
        dark = np.logical_and.reduce([side.least_size < NEARLY_BLACK for side in self.box])
        with_zero = [value.hull(ZERO) for value in values]
        return [
            Interval(np.where(dark, wide.low, value.low), np.where(dark, wide.high, value.high))
            for value, wide in zip(values, with_zero, strict=True)
        ]


def _mixed(matrix: Colors, box: list[Interval]) -> list[Interval]:
    """The matrix times the box, widened because the route may multiply the same matrices in
    another order, and so round otherwise."""
    noise = 16 * LIBRARY_ERROR * (box[0].size + box[1].size + box[2].size)
    return [weighted_sum(box, row).widened(noise) for row in matrix]
