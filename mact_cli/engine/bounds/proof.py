"""An upper limit of a conversion's error, for all the colours in each of many boxes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mact_cli.color import links
from mact_cli.color.arrays import Colors
from mact_cli.color.hdr import HdrCurve
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.engine.bounds.domain import Domain
from mact_cli.engine.bounds.elementary import LIBRARY_ERROR, elementary_error
from mact_cli.engine.bounds.exact_values import ExactValues
from mact_cli.engine.bounds.fit_error import fit_error
from mact_cli.engine.bounds.rounding import code_errors, length, polar_length
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.scheme import Scheme, Step
from mact_cli.engine.route import measuring_ends, reference_route
from mact_cli.engine.stage import Stage, inputs_of, planes_of
from mact_cli.graph.deviation import UPWARD, Deviation, no_deviation
from mact_cli.graph.enclosure import Analysis, Enclosure
from mact_cli.graph.intervals import Interval, weighted_sum
from mact_cli.graph.nodes import Node, Value, trace
from mact_cli.graph.precision import FLOAT32, FLOAT64, PRECISIONS
from mact_cli.graph.spans import SPANS

State = list[Enclosure]  # what is known of each channel, between two steps


class Proof(NamedTuple):
    """One conversion's steps over one domain. `search.py` chooses the boxes to ask about."""

    conversion: Conversion
    scheme: Scheme
    steps: Sequence[Step]
    domain: Domain
    carried_error: float = 0.0  # of each input, from steps that were proved apart

    def errors(self, low: Colors, high: Colors) -> Colors:
        """The corners have shape (channels, boxes). A limit that is not known is infinite."""
        with np.errstate(all="ignore"):
            found = _BoxProof(self, low, high).error()
        errors: Colors = np.where(np.isnan(found), np.inf, found) * UPWARD
        return np.broadcast_to(errors, low.shape[1])

    def reaches(self, low: Colors, high: Colors) -> list[Interval]:
        """Encloses each channel of the result."""
        with np.errstate(all="ignore"):
            proof = _BoxProof(self, low, high)
            return [value.reach for value in proof.run_all(proof.steps)]


class _BoxProof:
    def __init__(self, proof: Proof, low: Colors, high: Colors) -> None:
        box = [Interval(*ends) for ends in zip(low, high, strict=True)]
        self.conversion, self.scheme, self.domain = proof.conversion, proof.scheme, proof.domain
        self.steps = [step for step in proof.steps if step.stage.formula != links.keep_in_range]
        # These only keep a rounded angle in its range, and `stored` accounts for them.
        self.range_keepers = [step.stage for step in proof.steps if step not in self.steps]
        self.exact = ExactValues(proof.conversion, proof.domain, box)
        self.boxes, self.carried_error = len(box[0].low), proof.carried_error
        self.space = SPACES[proof.conversion.target.space]
        # The formulas that read alpha or a gain map hold those to these ranges.
        zeros = 0 * low[0]
        self.alpha = Enclosure(Interval(zeros, zeros + proof.conversion.extras_scale))
        self.gains = [Enclosure(Interval(zeros, zeros + 1))] * 3

    def error(self) -> Value:
        """A last step to polar coordinates is judged apart. Its slopes are unbounded near the
        axis, while the measure takes it back to where earlier errors are small."""
        steps, space = self.steps, self.space
        leaves_plane = bool(space.polar or space.measured_in) and bool(steps)
        leaves_plane = leaves_plane and not steps[-1].stage.undoes
        state = self.run_all(steps[: len(steps) - leaves_plane])
        if not leaves_plane:
            if space.polar or space.measured_in:  # the input's own space, so nothing is computed
                return self.polar_error(self.stored(state), None)
            return self.distance(space, self.stored(state))
        before = self.settled(state)
        after = self.run(steps[-1], [Enclosure(value.span) for value in before])
        return self.polar_error(self.stored(after), before)

    def run_all(self, steps: Sequence[Step]) -> State:
        state = self.inputs()
        for step in steps:
            state = self.run(step, self.settled(state) if step.stage.plane in (None, 0) else state)
        return state

    def inputs(self) -> State:
        state = [Enclosure(span) for span in self.exact.inputs]
        if earlier := self.conversion.earlier_error:
            state = [value.with_error(np.full(self.boxes, earlier)) for value in state]
        unit = self.scheme.arithmetic.precision.unit
        if error := self.carried_error + self.conversion.input_error * unit:
            return [value.with_error(np.full(self.boxes, error)) for value in state]
        if (self.conversion.dtype, self.scheme.arithmetic.precision) == ("float64", FLOAT32):
            return [value.rounded(FLOAT32) for value in state]
        return state

    def run(self, step: Step, state: State, anchored: bool = True) -> State:
        """The state after a step. If `anchored`, it is narrowed to what `ExactValues` knows."""
        stage, part = step.stage, planes_of(step.stage)
        inputs = inputs_of(stage, state, self.alpha, self.gains)
        known = dict(zip(step.graph.inputs, inputs, strict=True))
        analysis = Analysis(known, step.data, self.scheme.fused, partial(self.own_error, step))
        found = [analysis(node) for node in step.graph.outputs[: step.graph.value_count]]
        if stage.matrix is not None:
            found = self.mixed(stage, state[part], found)
        if isinstance(stage.curve, HdrCurve) and stage.curve.inverted:
            found = [_no_steeper(stage.curve, state[part][0], found[0])]
        anchors = self.exact.after(stage) if anchored else None
        if anchors:
            found = [
                value.narrowed(span.widened(value.deviation.size) if value.deviation else span)
                for value, span in zip(found, anchors[part], strict=True)
            ]
        state = state[:]
        state[part] = found
        return state

    def own_error(self, step: Step, node: Node, x: Interval, result: Interval) -> Value:
        if node.op == "fit":
            return fit_error(node, step.data, self.scheme.arithmetic, self.scheme.fused, x)
        return elementary_error(node, step.data, self.scheme.fused, x, result)

    def mixed(self, stage: Stage, state: State, found: State) -> State:
        """Narrows a matrix's results by its plain rows, which enclose better than the differences
        that the kernel takes. It also adds an error for the matrix's last digits, which differ
        between any two float64 programs."""
        assert stage.matrix is not None
        size = np.maximum(np.maximum(state[0].span.size, state[1].span.size), state[2].span.size)
        mixed = []
        for row, value in zip(stage.matrix, found, strict=True):
            noise = LIBRARY_ERROR * np.abs(row).sum() * size
            span = weighted_sum([x.span for x in state], row)
            mixed.append(value.narrowed(span.widened(noise)).with_error(noise))
        return mixed

    def settled(self, state: State) -> State:
        """Makes each channel's own error a new cause of deviation, for the steps to come."""
        rows = max((len(value.deviation.middle) for value in state if value.deviation), default=1)
        inexact = [value.error is not None or value.deviation is not None for value in state]
        total, found = rows + sum(inexact), []
        for value, is_inexact in zip(state, inexact, strict=True):
            deviation = None
            if is_inexact:
                deviation = (value.deviation or no_deviation(1, self.boxes)).padded(total)
                own = deviation.radius[0] + (0.0 if value.error is None else value.error)
                deviation.middle[rows], deviation.radius[0], rows = own * UPWARD, 0.0, rows + 1
            found.append(Enclosure(value.reach, None, deviation))
        return found

    def stored(self, state: State) -> State:
        """Adds the roundings of the output's type, and of a file's codes."""
        precision = PRECISIONS.get(self.conversion.out_dtype, FLOAT64)
        state = state[:]
        if precision.unit > self.scheme.arithmetic.precision.unit:
            added = [precision.half_ulp(value.reach.size) + precision.underflow for value in state]
            for stage in self.range_keepers:
                c, limit = stage.plane or 0, stage.data["limit"]
                moved = np.where(
                    state[c].reach.high < limit, 0, self.space.channels[c].high - limit
                )
                added[c] = np.maximum(added[c], moved)
            state = [value.with_error(error) for value, error in zip(state, added, strict=True)]
        for c, (low, high) in enumerate(self.conversion.held):
            state[c] = _exact_where(
                state[c], (state[c].reach.low >= high) | (state[c].reach.high <= low)
            )
        if self.conversion.codes:
            added = code_errors(self.conversion.code_steps, [value.reach.size for value in state])
            state = [value.with_error(error) for value, error in zip(state, added, strict=True)]
        return state

    def distance(self, space: Space, state: State) -> Value:
        """The error in the space's measure. Both of two limits hold, so the lesser is taken. One
        has every channel at its worst at once. The other sums what each cause of error can do."""
        own = [0.0 if value.error is None else value.error for value in state]
        moved = [value.deviation for value in state if value.deviation]
        sizes = [value.deviation.size if value.deviation else 0.0 for value in state]
        by_channel = length(space, [a + b for a, b in zip(own, sizes, strict=True)])
        if len(moved) < 3 or space.norm != 2 or len({len(each.middle) for each in moved}) > 1:
            return by_channel
        by_cause = length(space, [each.magnitude for each in moved]).sum(axis=0)
        return np.fmin(by_channel, by_cause + length(space, own))

    def polar_error(self, after: State, before: State | None) -> Value:
        """`after` has the last step's own errors, and `before` those of the earlier steps."""
        space = self.space
        if space.measured_in:
            return self.measured_elsewhere(after, before)
        assert space.polar
        own = [0.0 if value.error is None else value.error for value in after]
        local = polar_length(space, own, after[space.polar[1]].reach.size)
        if not before or not any(value.deviation for value in before):
            return local
        if not space.steepness:  # polar coordinates keep distances
            return local + self.distance(space, before)
        full_scale, darkest = self.steps[-1].stage.data["full_scale"], self.domain.darkest
        moved = sum(value.deviation.size for value in before if value.deviation) / full_scale
        steepness = space.steepness(*(np.maximum(v.span.low, 0) / full_scale for v in before))
        steepness = np.fmin(steepness, space.steepness(np.maximum(darkest - moved, 0), 0.0, 0.0))
        left_out = np.logical_and.reduce([value.span.high < darkest for value in before])
        return np.where(left_out, 0.0, local + steepness * moved * UPWARD)

    def measured_elsewhere(self, after: State, before: State | None) -> Value:
        """The last step's errors go back through its inverse, and there join the earlier ones."""
        ends = measuring_ends(self.conversion.target)
        inverse, *onward = (
            Step(stage, trace(stage.formula), stage.data, ())
            for stage in reference_route(*ends).stages
        )
        top = self.space.channels[0].high
        if self.conversion.codes and np.any(after[0].span.high > top * UPWARD):
            # The codes clip the radius, which draws a colour toward black.
            radius, shrinks = after[0], after[0].reach.high > top
            after = [replace(radius, span=SPANS["minimum"](radius.span, Interval(top))), *after[1:]]
            least = np.minimum(top / radius.reach.high, 1) / UPWARD
            before = before and _drawn_in(
                before,
                Interval(least, np.minimum(top / radius.reach.least_size, 1) * UPWARD),
                shrinks,
            )
        state = self.run(inverse, self.settled(after), anchored=False)
        if before:
            scale = Interval(self.steps[-1].stage.data["full_scale"]).reciprocal()
            state = [_joined(*pair, scale) for pair in zip(state, before, strict=True)]
            rows = max(len(value.deviation.middle) for value in state if value.deviation)
            state = [replace(v, deviation=v.deviation and v.deviation.padded(rows)) for v in state]
        for step in onward:
            state = self.run(
                step, self.settled(state) if step.stage.plane is None else state, False
            )
        return self.distance(SPACES[ends[1].space], state)


def _no_steeper(curve: HdrCurve, light: Enclosure, signal: Enclosure) -> Enclosure:
    """Limits the signal's deviation by what the whole curve can do. At black its slope is
    unbounded, and the limits of its single operations add up to far more."""
    if not (light.deviation and signal.deviation):
        return signal
    limit = curve.largest_change(light.deviation.size) + LIBRARY_ERROR
    return replace(signal, deviation=signal.deviation.at_most(limit))


def _exact_where(value: Enclosure, is_exact: Value) -> Enclosure:
    error = None if value.error is None else np.where(is_exact, 0.0, value.error)
    moved = value.deviation
    moved = moved and Deviation(*(np.where(is_exact, 0.0, x) for x in (moved.middle, moved.radius)))
    return Enclosure(value.span, error, moved, None)


def _drawn_in(colors: State, factor: Interval, where: Value) -> State:
    """Scales colours onto a ball. That moves no two further apart, but may turn the way between."""
    moved = np.where(where, sum(each.deviation.size for each in colors if each.deviation), 0.0)
    return [
        Enclosure(each.span * factor, None, each.deviation and each.deviation.plus(moved))
        for each in colors
    ]


def _joined(local: Enclosure, earlier: Enclosure, scale: Interval) -> Enclosure:
    """One channel with both sets of errors, whose causes are independent. `scale` takes the
    earlier values to 0…1."""
    span, moved = earlier.span * scale, local.deviation
    if moved is None:
        return Enclosure(span, None, earlier.deviation and earlier.deviation.scaled(scale))
    span = span.widened(moved.size)
    if earlier.deviation:
        first = earlier.deviation.scaled(scale)
        moved = Deviation(
            np.concatenate([moved.middle, first.middle[1:]]),
            np.concatenate([moved.radius, first.radius[1:]]),
        ).plus(first.radius[0])
    return Enclosure(span, None, moved)
