"""Encloses the errors of a machine graph over boxes of inputs.

A machine graph is a formula's graph with nodes that mark where an error enters:

    round       its argument, rounded once
    fusable     a product that is rounded unless the processor fuses it into the sum that follows
    constant    a number that was computed beforehand, and rounded
    elementary  a function computed by hand-written code, with a stated error
    interpolate a grid's values, whose detail has the precision that they are computed in
    fit         (x, the exact function of x), computed by a fit
    stand_in    (code, the exact function that it computes, a result below which it may give 0)
    given       an argument of such code, which sees only the computed value

Each value has two errors. Its `error` comes from the graph's roundings, taking the inputs as exact.
Its `deviation` is what the inputs' errors would do to it in exact arithmetic. Both pass through an
operation by the mean value theorem, unless a root or a jump makes another limit smaller.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np

from mact_cli.graph.deviation import UPWARD, Deviation, chosen_deviation, no_deviation
from mact_cli.graph.intervals import LIBRARY, Interval, chosen
from mact_cli.graph.nodes import Interpreter, Node, Value
from mact_cli.graph.numeric import Numeric
from mact_cli.graph.precision import FLOAT64, Precision
from mact_cli.graph.relative import EXACT, Relative, is_ordered, relative_error
from mact_cli.graph.spans import MINUS_ONE, ONE, SLOPES, SPANS, Possible, Spans, less

# For these a slope can be infinite or far too pessimistic, so other limits are tried as well: the
# width of the result's range, and `_change`.
LIMITED = ("divide", "quotient", "sqrt", "cbrt", "power", "polyline", "minimum", "maximum", "atan2")
# For these the range of the arguments' computed values gives `limits` for the computed result.
EXACTLY_COMPUTED = ("minimum", "maximum", "abs", "negate", "side", "sqrt", "nearest_whole")


@dataclass(frozen=True)
class Enclosure:
    """What is known of one node's value, in each box."""

    span: Interval  # holds the exact value, for every input that the deviations allow
    error: Value = None  # the most that the computed value is from that; None if it is exact
    deviation: Deviation | None = None
    relative: Relative | None = EXACT  # another limit of `error`, as a share of the value
    limits: Interval | None = None  # what else is known of the computed value

    @cached_property
    def reach(self) -> Interval:
        """Holds the exact value and the computed one."""
        if self.error is None:
            return self.span
        reach = self.span.widened(self.error)
        return reach if self.limits is None else reach.cut_to(self.limits)

    def narrowed(self, span: Interval) -> "Enclosure":
        """Given that the exact value also lies in `span`. A relative error shrinks with it."""
        span = self.span.cut_to(span)
        if self.error is None or self.relative is None:
            return replace(self, span=span)
        return replace(self, span=span, error=np.fmin(self.error, self.relative.at(span.size)))

    def with_error(self, error: Value, relative: Relative | None = None) -> "Enclosure":
        error = error if self.error is None else (self.error + error) * UPWARD
        return Enclosure(self.span, error, self.deviation, relative)

    def rounded(self, precision: Precision, underflows: bool = True) -> "Enclosure":
        floor = precision.underflow if underflows else 0.0
        size = self.reach.size
        relative = self.relative and self.relative.rounded(precision.unit, floor)
        found = self.with_error(precision.half_ulp(size) + floor, relative)
        if np.any(size > precision.largest) and relative:
            overflows = np.where(np.isfinite(size) & (size > precision.largest), np.inf, 0.0)
            found = replace(found, relative=Relative(relative.share, relative.floor + overflows))
        return found


class Condition(NamedTuple):
    possible: Possible
    rounds: bool  # the computed values may decide it otherwise than the exact ones
    deviates: bool  # so may the inputs' errors


# The error of an elementary function or a fit, from its node, argument and exact result.
OwnError = Callable[[Node, Interval, Interval], Value]


class Analysis(Interpreter[Any]):
    """A number's result is an `Enclosure`, and a comparison's is a `Condition`."""

    def __init__(
        self,
        known: Mapping[Node, Enclosure],
        data: Mapping[str, Any],
        fused: bool = False,
        own_error: OwnError | None = None,
    ) -> None:
        super().__init__(known, data)
        self.fused, self.own_error = fused, own_error

    def apply(self, node: Node) -> Enclosure:
        args: list[Enclosure] = [self(arg) for arg in node.args]
        spans, slopes = self._rules(node)
        span = spans(*(arg.span for arg in args))
        if is_ordered(node):
            span = span.positive_part()
        if all(arg.error is None and arg.deviation is None for arg in args):
            return Enclosure(span)
        reaches = [arg.reach for arg in args]
        error, deviation = _passed_on(slopes(*reaches), args)
        is_limited = error is not None and node.op in LIMITED + EXACTLY_COMPUTED
        limits = spans(*reaches) if is_limited else None
        if node.op in LIMITED:
            if limits:
                error = np.fmin(error, np.fmin(limits.width, self._change(node, args, "error")))
            if deviation:
                limit = np.fmin(span.width, self._change(node, args, "deviation"))
                deviation = deviation.at_most(limit)
        if error is None:
            return Enclosure(span, None, deviation)
        relative = relative_error(node.op, [(arg.span, arg.relative) for arg in args])
        if relative:
            error = np.fmin(error, relative.at(1.0 if node.op == "atan2" else span.size))
        return Enclosure(span, error, deviation, None if node.op == "atan2" else relative, limits)

    def _rules(self, node: Node) -> tuple[Callable[..., Any], Callable[..., Sequence[Interval]]]:
        if node.op == "polyline":
            line = self.data[node.detail]
            return line.span, lambda x: [line.slope(x)]
        return SPANS[node.op], SLOPES[node.op]

    def _change(self, node: Node, args: list[Enclosure], kind: str) -> Value:
        """The most that the result can move, wherever the arguments are, when they move by their
        "error" or their "deviation"."""
        steps: list[Value] = [
            arg.error if kind == "error" else arg.deviation and arg.deviation.size for arg in args
        ]
        if node.op in ("minimum", "maximum"):
            return reduce(np.maximum, [step for step in steps if step is not None])
        if steps[0] is None or any(step is not None for step in steps[1:]):
            return np.inf
        if node.op == "polyline":
            return self.data[node.detail].largest_change(steps[0])
        if node.op == "cbrt":
            return np.cbrt(4 * steps[0]) * UPWARD
        exponent = 0.5 if node.op == "sqrt" else args[1].span.low if node.op == "power" else 1.0
        return steps[0] ** exponent * UPWARD if 0 < exponent < 1 else np.inf

    def on_literal(self, node: Node) -> Enclosure:
        return Enclosure(Interval(node.detail))

    def on_parameter(self, node: Node) -> Enclosure:
        return Enclosure(Interval(self.data[node.detail]))

    def on_constant(self, node: Node) -> Enclosure:
        precision, direction = node.detail
        number = float(Numeric({}, self.data)(node.args[0]))
        error = abs(precision.rounded(number, direction) - number)
        if node.args[0].args and number != round(number):  # a few operations in float64 gave it
            error += 4 * FLOAT64.unit * abs(number)
        if not error:
            return Enclosure(Interval(number))
        return Enclosure(Interval(number), error, None, Relative(error / abs(number), 0.0))

    def on_round(self, node: Node) -> Any:
        (result,) = node.args
        is_sum = result.op in ("add", "subtract")
        underflows = not is_sum or any(arg.op == "fusable" for arg in result.args)
        return self(result).rounded(node.detail, underflows)

    def on_fusable(self, node: Node) -> Any:
        return self(node.args[0]) if self.fused else self(node.args[0]).rounded(node.detail)

    def on_elementary(self, node: Node) -> Any:
        assert self.own_error
        (call,) = node.args
        return self(call).with_error(
            self.own_error(node, self(call.args[0]).reach, self(call).reach)
        )

    def on_fit(self, node: Node) -> Any:
        assert self.own_error
        x, exact = map(self, node.args)
        return exact.with_error(self.own_error(node, x.reach, exact.reach))

    def on_interpolate(self, node: Node) -> list[Enclosure]:
        args: list[Enclosure] = [self(arg) for arg in node.args]
        precision, found = node.detail[1], []
        for span, slopes, roundings in self.data["nodes"].enclose([arg.reach for arg in args]):
            error, deviation = _passed_on(slopes, args)
            own = roundings * (precision.unit + LIBRARY) + 16 * precision.underflow
            found.append(Enclosure(span, error, deviation, None).with_error(own))
        return found

    def on_entry(self, node: Node) -> Any:
        return self(node.args[0])[node.detail]

    def on_stand_in(self, node: Node) -> Any:
        code, exact, neglected = map(self, node.args)
        tiny = neglected.span.high
        dropped = np.where(exact.reach.least_size > 2 * tiny, 0.0, tiny)
        return exact.with_error((0.0 if code.error is None else code.error) + dropped)

    def on_given(self, node: Node) -> Enclosure:
        return Enclosure(self(node.args[0]).reach)

    def on_fittable(self, node: Node) -> Any:
        return self(node.args[1])

    def on_within(self, node: Node) -> Any:
        x, low, high = map(self, node.args)
        return x.narrowed(low.span.hull(high.span))

    def on_side(self, node: Node) -> Any:
        x, low, high = map(self, node.args)
        side = Interval(low.span.low, high.span.high)
        return replace(x.narrowed(side), limits=x.reach.cut_to(side))

    def on_with_sign_of(self, node: Node) -> Enclosure:
        x, other = map(self, node.args)
        span = SPANS[node.op](x.span, other.reach)
        flips = ~np.greater(other.reach.least_size, 0)
        jump = np.where(flips, 2 * x.reach.size, 0.0)
        keeps_sign = other.relative is not None and other.relative.keeps_sign()
        found = Enclosure(span, x.error, relative=x.relative if keeps_sign else None)
        found = found if keeps_sign else found.with_error(jump)
        if x.deviation or other.deviation:
            size = (x.deviation.size if x.deviation else 0.0) + (jump if other.deviation else 0.0)
            found = replace(found, deviation=self._still().plus(size))
        return found

    def on_less(self, node: Node) -> Condition:
        a, b = map(self, node.args)
        # A threshold is rounded to the side on which every float compares as with the true one.
        exact = [
            side.error is None or (arg.op == "constant" and arg.detail[1] != 0)
            for side, arg in zip((a, b), node.args, strict=True)
        ]
        for k, (side, other) in enumerate(((a, b), (b, a))):
            if side.relative and side.relative.keeps_sign() and not np.any(other.reach.size):
                exact[k] = True
        possible = SPANS[node.op](a.reach, b.reach)
        return Condition(possible, not all(exact), bool(a.deviation or b.deviation))

    on_less_equal = on_equal = on_less

    def on_both(self, node: Node) -> Condition:
        p, q = map(self, node.args)
        possible = SPANS[node.op](p.possible, q.possible)
        return Condition(possible, p.rounds or q.rounds, p.deviates or q.deviates)

    on_one_or_both = on_both

    def on_either(self, node: Node) -> Any:
        condition, first, second = node.args
        return self._choice(Condition(self(condition).possible, False, False), first, second)

    def on_where(self, node: Node) -> Any:
        condition, first, second = node.args
        return self._choice(
            self(condition), first, second, lambda: (self(first).span - self(second).span).size
        )

    def on_branch(self, node: Node) -> Any:
        x, knee, below, above = node.args
        value, threshold = self(x), self(knee).span

        def jump() -> Value:
            """The gap between the sides, so near the knee that an error can pick the wrong one."""
            near = threshold if value.error is None else threshold.widened(value.error)
            known = {each: self(each).span for each in self.known if each.op == "input"}
            spans = Spans(known | {x: near}, self.data)
            return (spans(below) - spans(above)).size

        possible = less(value.reach, threshold)
        condition = Condition(possible, value.error is not None, value.deviation is not None)
        return self._choice(condition, below, above, jump)

    def _choice(
        self,
        condition: Condition,
        first: Node,
        second: Node,
        jump: Callable[[], Value] = lambda: 0.0,
    ) -> Any:
        """Encloses the sides that may be taken. Where an error may change the side, it adds the
        jump between them."""
        possible = condition.possible
        if not (possible[0].any() and possible[1].any()):
            return self(first if possible[0].any() else second)
        sides: list[Enclosure] = [self(first), self(second)]
        errors = [
            np.where(taken, side.error, 0.0)
            for taken, side in zip(possible, sides, strict=True)
            if side.error is not None
        ]
        found = Enclosure(
            chosen(*possible, sides[0].span, sides[1].span),
            reduce(np.maximum, errors) if errors else None,
            chosen_deviation(*possible, [side.deviation for side in sides]),
            relative_error("where", [(side.span, side.relative) for side in sides]),
        )
        straddles = possible[0] & possible[1]
        if (condition.rounds or condition.deviates) and straddles.any():
            size = np.where(straddles, jump(), 0.0)
            if condition.rounds:
                found = found.with_error(size)
            if condition.deviates:
                found = replace(found, deviation=(found.deviation or self._still()).plus(size))
        return found

    def _still(self) -> Deviation:
        """A deviation of zero, in the shape that the inputs' have."""
        given = next(x.deviation for x in self.known.values() if getattr(x, "deviation", None))
        return no_deviation(*given.middle.shape)


def _passed_on(
    slopes: Sequence[Interval], args: Sequence[Enclosure]
) -> tuple[Value, Deviation | None]:
    """What the arguments' own errors and deviations do to a result that has those slopes."""
    pairs = list(zip(slopes, args, strict=False))
    errors = [slope.size * arg.error for slope, arg in pairs if arg.error is not None]
    moved = [_scaled(arg.deviation, slope) for slope, arg in pairs if arg.deviation]
    return reduce(add, errors) * UPWARD if errors else None, reduce(add, moved) if moved else None


def _scaled(deviation: Deviation, slope: Interval) -> Deviation:
    if slope is ONE or slope is MINUS_ONE:
        return deviation if slope is ONE else -deviation
    return deviation.scaled(slope)
