"""Values at evenly spaced nodes, and what is known of them between the nodes.

A position counts nodes along its axis, and is clipped to the grid.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from mact_cli.graph.interpolation import interpolate
from mact_cli.graph.intervals import LIBRARY, Interval
from mact_cli.graph.nodes import Value
from mact_cli.graph.polyline import Polyline

# The error of kernels/grid.h, in unit roundoffs of the cell's largest node. Its weights are not
# negative and add up to 1, so each rounding on a corner's way to the result counts once: the
# node's, the weight's (three for trilinear), the product's, and two sums. Going between two such
# results rounds a difference and its product, each up to twice as large, and a sum.
ROUNDINGS = {"tetrahedral": 5, "tetrahedral_linear": 5 + 5, "trilinear": 7 + 5}
SECOND_ORDER = 1.001  # covers the products of those errors


class Enclosed(NamedTuple):
    """One of a grid's values, over boxes of positions."""

    span: Interval
    slopes: list[Interval]  # along each axis
    roundings: Value  # the kernel's error, over the unit roundoff


class Grid:
    def __init__(self, nodes: Value, method: str) -> None:
        """`nodes` has an axis for each position, and a last one for the values."""
        self.nodes, self.method = nodes, method
        self.last = np.array(nodes.shape[:-1]) - 1

    def __call__(self, positions: Sequence[Value]) -> list[Value]:
        points = np.stack(np.broadcast_arrays(*positions), axis=-1)
        found = interpolate(self.method, self.nodes, points.reshape(-1, len(positions)))
        return list(found.T.reshape(-1, *points.shape[:-1]))

    def enclose(self, box: Sequence[Interval]) -> list[Enclosed]:
        ends = np.broadcast_arrays(*(end for side in box for end in (side.low, side.high)))
        last = self.last[:, None]
        low = np.fmin(np.fmax(np.reshape(ends[::2], (len(box), -1)), 0), last)
        high = np.fmax(np.fmin(np.reshape(ends[1::2], (len(box), -1)), last), 0)
        if self.method == "linear":
            return [self._along_line(box[0], Interval(low[0], high[0]))]
        found = []
        middles = self((low + high) / 2)
        for middle, (least, most, *slopes) in zip(middles, self._extremes(low, high), strict=True):
            nodes = Interval(-least, most)
            noise = LIBRARY * (self.last.sum() + 16) * nodes.size
            radius = (np.array(slopes) * (high - low)).sum(axis=0) / 2 + noise
            span = Interval(middle).widened(radius).cut_to(nodes)
            roundings = ROUNDINGS[self.method] * SECOND_ORDER * nodes.size
            found.append(Enclosed(span, [Interval(-slope, slope) for slope in slopes], roundings))
        return found

    @cached_property
    def _line(self) -> Polyline:
        return Polyline(np.arange(len(self.nodes), dtype=np.float64), self.nodes[:, 0])

    def _along_line(self, given: Interval, inside: Interval) -> Enclosed:
        """For a sampled curve. The kernel rounds a node, the rise to the next, that rise times
        the fraction, and the sum."""
        span, slope = self._line.span(inside), self._line.slope(inside)
        stays = (given.low >= 0) & (given.high <= self.last[0])
        slope = slope.hull(Interval(np.where(stays, slope.low, 0.0)))
        return Enclosed(span, [slope], SECOND_ORDER * (2 * span.size + 3 * slope.size))

    def _extremes(self, low: Value, high: Value) -> Value:
        """The largest of each of `_figures`, over the cells that each box touches or a few more.
        Its shape is (values, figures, boxes)."""
        first, final = (np.minimum(end, self.last[:, None] - 1).astype(int) for end in (low, high))
        found = np.empty((low.shape[1], *self._levels[0].shape[-2:]))
        waiting = np.arange(low.shape[1])
        for level in self._levels:
            fits = (final - first <= 1).all(axis=0)
            corners = product(*zip(first[:, fits], final[:, fits], strict=True))
            found[waiting[fits]] = np.max([level[corner] for corner in corners], axis=0)
            first, final, waiting = first[:, ~fits] // 2, final[:, ~fits] // 2, waiting[~fits]
        return found.transpose(1, 2, 0)

    @cached_property
    def _levels(self) -> list[Value]:
        """The figures of each cell, then of each block of two cells a side, and so on."""
        axes = range(len(self.last))
        cells = np.empty((*self.last, self.nodes.shape[-1], 2 + len(axes)), np.float32)
        for k, figure in enumerate(self._figures()):
            # Rounded upward. A zero stays one, since flat parts have no error.
            figure = (figure + np.abs(figure) * 2.0**-22).astype(np.float32)
            for axis in axes:
                if figure.shape[axis] > self.last[axis]:
                    along = np.moveaxis(figure, axis, 0)
                    figure = np.moveaxis(np.maximum(along[:-1], along[1:]), 0, axis)
            cells[..., k] = figure
        levels = [cells]
        while max(cells.shape[:-2]) > 2:
            for axis in axes:
                cells = np.maximum.reduceat(cells, range(0, cells.shape[axis], 2), axis)
            levels.append(cells)
        return levels

    def _figures(self) -> Iterator[Value]:
        """The nodes negated, the nodes, and the slopes of the edges along each axis. In a cell,
        every method's slope along an axis is a mean of those of the cell's edges."""
        yield -self.nodes
        yield self.nodes
        yield from (np.abs(np.diff(self.nodes, axis=axis)) for axis in range(len(self.last)))
