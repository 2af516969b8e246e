"""Follows boxes of colours through stages, as affine forms about the boxes' middles.

The prover's `Analysis` does the work: to it, a colour's distance from the middle is a deviation.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine.stage import Stage, planes_of
from mact_cli.graph.deviation import UPWARD, Deviation, no_deviation
from mact_cli.graph.enclosure import Analysis, Enclosure
from mact_cli.graph.intervals import Interval, weighted_sum
from mact_cli.graph.nodes import trace
from mact_cli.graph.numeric import evaluate

AXIS_ROWS = 4  # of a deviation: what cannot cancel, and then the three axes
NOISE = 1e-13  # covers float64's roundings in one stage, as a share of the largest value


class AffineForm(NamedTuple):
    """One channel in each box."""

    span: Interval
    deviation: Deviation
    middle: Colors | None  # the value that the deviation counts from, where that is a known one

    @property
    def with_middle(self) -> Interval:
        """Holds the way from the middle to any value. The middle need not be one of them."""
        return self.span if self.middle is None else self.span.hull(Interval(self.middle))

    def narrowed(self) -> "AffineForm":
        """The span and the deviation each limit the other."""
        if self.middle is None:
            return self._replace(deviation=self.deviation.at_most(self.span.width))
        deviation = self.deviation.at_most(self.with_middle.width)
        reach = Interval(self.middle).widened(deviation.size + NOISE * np.abs(self.middle))
        return AffineForm(self.span.cut_to(reach), deviation, self.middle)


def followed(stages: Sequence[Stage], forms: list[AffineForm]) -> list[AffineForm]:
    forms = forms[:]
    for stage in stages:
        part = planes_of(stage)
        if stage.matrix is not None:
            found = _mixed(stage, forms)
        elif stage.plane is not None and forms[0].middle is not None:
            found = [_along_secant(stage, forms[stage.plane])]
        else:
            found = _computed(stage, forms[part])
        forms[part] = [form.narrowed() for form in found]
    return forms


def _computed(stage: Stage, forms: list[AffineForm]) -> list[AffineForm]:
    graph, shape = trace(stage.formula), forms[0].deviation.middle.shape
    known = [Enclosure(form.with_middle, None, form.deviation) for form in forms]
    analysis = Analysis(dict(zip(graph.inputs, known, strict=True)), stage.data)
    middles = [None] * graph.value_count
    if forms[0].middle is not None:
        middles = evaluate(graph, [form.middle for form in forms], stage.data)
    found = []
    for node, middle in zip(graph.outputs[: graph.value_count], middles, strict=False):
        value = analysis(node)
        deviation = value.deviation or no_deviation(*shape)
        # A formula's only error of its own is a jump that it may or may not take.
        deviation = deviation if value.error is None else deviation.plus(value.error)
        found.append(AffineForm(value.span, deviation, middle))
    return found


def _along_secant(stage: Stage, form: AffineForm) -> AffineForm:
    """A curve, as its secant and a band around that. In each half of the span, the values at both
    ends and the slopes between them limit the band. It is a quarter as wide as slopes alone give,
    which saves seven boxes of eight."""
    graph, (low, high) = trace(stage.formula), np.broadcast_arrays(form.span.low, form.span.high)
    x = np.array([low, (low + high) / 2, high])
    y = evaluate(graph, [x], stage.data)[0] + 0 * x
    steps, rises = np.diff(x, axis=0), np.diff(y, axis=0)
    slope = np.where(high > low, (y[2] - y[0]) / (high - low), 0.0)

    across = no_deviation(2, steps.size)
    across.middle[1] = steps.ravel()
    halves = AffineForm(Interval(x[:2].ravel(), x[1:].ravel()), across, None)
    ((span, moved, _),) = _computed(stage, [halves])
    least, most = (np.broadcast_to(end, steps.size).reshape(2, -1) for end in (span.low, span.high))
    jump, gain, doubt = (
        each.reshape(2, -1) for each in (moved.radius[0], moved.middle[1], moved.radius[1])
    )

    # All of these are heights above the secant.
    up, down = (np.maximum(sign * (gain - slope * steps) + doubt, 0) for sign in (1, -1))
    start = np.array([0 * low, rises[0] - slope * steps[0]])
    end = start + rises - slope * steps
    top = (np.minimum(start + up, end + down) + jump).max(axis=0)
    bottom = (np.maximum(start - down, end - up) - jump).min(axis=0)

    span = Interval(least.min(axis=0), most.max(axis=0))
    middle = y[0] + slope * (form.middle - low) + (top + bottom) / 2
    band = (top - bottom) / 2 + NOISE * span.size
    before = form.deviation
    deviation = Deviation(before.middle * slope, before.radius * np.abs(slope)).plus(band)
    # Where the curve is far from straight, the span alone may say more.
    is_closer = deviation.size <= span.width
    rows = (np.where(is_closer, each, 0.0) for each in (deviation.middle, deviation.radius))
    deviation = Deviation(*rows).plus(np.where(is_closer, 0.0, span.width / 2 + NOISE * span.size))
    return AffineForm(span, deviation, np.where(is_closer, middle, (span.low + span.high) / 2))


def _mixed(stage: Stage, forms: list[AffineForm]) -> list[AffineForm]:
    """A matrix, by its plain rows. It keeps as causes what each channel leaves open, so that this
    can cancel in the differences that CIELAB takes."""
    assert stage.matrix is not None
    middles = np.array([form.deviation.middle for form in forms])
    left_open = [form.deviation.radius.sum(axis=0) * UPWARD for form in forms]
    own_rows = np.eye(3)[:, :, None] * np.array(left_open)
    rows = np.concatenate([middles, own_rows], axis=1)
    spans = [form.span for form in forms]
    noise = NOISE * np.max([span.size for span in spans], axis=0)
    found = []
    for row in stage.matrix:
        mixed = row[0] * rows[0] + row[1] * rows[1] + row[2] * rows[2]
        deviation = Deviation(mixed, np.zeros_like(mixed)).plus(noise * np.abs(row).sum())
        middle = None if forms[0].middle is None else row @ np.array([f.middle for f in forms])
        found.append(AffineForm(weighted_sum(spans, row), deviation, middle))
    return found


def difference(first: AffineForm, second: AffineForm) -> Deviation:
    """Encloses first − second. They share the axes, and row 0 takes their other causes. The last
    row is the difference of their middles."""
    assert first.middle is not None
    assert second.middle is not None
    one, other = first.deviation, second.deviation
    rest = sum(each.magnitude[AXIS_ROWS:].sum(axis=0) for each in (one, other))
    shared = [Deviation(x.middle[:AXIS_ROWS], x.radius[:AXIS_ROWS]) for x in (one, other)]
    found = (shared[0] + -shared[1]).plus(rest * UPWARD).padded(AXIS_ROWS + 1)
    found.middle[-1] = first.middle - second.middle
    return found


def longest(deviations: Sequence[Deviation]) -> Colors:
    """The most that three channels can move together, or NaN."""
    by_cause = np.sqrt(sum(each.magnitude**2 for each in deviations)).sum(axis=0)
    found: Colors = np.fmin(by_cause, np.sqrt(sum(each.size**2 for each in deviations))) * UPWARD
    return found
