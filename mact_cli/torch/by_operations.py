"""Runs a tape in PyTorch's own operations, on any device. Their errors have no bound."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import torch

from mact_cli.engine.backends.coding import coding_of
from mact_cli.engine.lowering.gradients import plain_step
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, Step, lower_route
from mact_cli.engine.route import route
from mact_cli.engine.tape import Computation, Tape, backward_tape, forward_tape
from mact_cli.graph.nodes import Formula, Interpreter, Node, reachable, trace
from mact_cli.graph.numeric import TRANSPARENT, Numeric
from mact_cli.graph.precision import PRECISIONS

Tensor = torch.Tensor
# The operations that PyTorch has under the graph's own names.
SAME_NAMES = (
    "add subtract multiply divide less less_equal abs sqrt log2 sin cos asin acos atan "
    "minimum maximum where"
)


TRIGONOMETRY = ("sin", "cos", "asin", "acos", "atan", "atan2")


def _with_sign_of(x: Tensor, other: Tensor) -> Tensor:
    return torch.where(other < 0, -x, x)


def _angle(y: Tensor, x: Tensor) -> Tensor:
    """The sign of a zero does not count. Exporters get that wrong, and the origin too."""
    on_axis = torch.where(x < 0, x.new_full((), math.pi), x.new_zeros(()))
    return torch.where(y == 0, on_axis, torch.atan2(y, x))


OPERATIONS: dict[str, Callable[..., Tensor]] = {
    **{name: getattr(torch, name) for name in SAME_NAMES.split()},
    "negate": torch.neg,
    "equal": torch.eq,
    "both": torch.logical_and,
    "one_or_both": torch.logical_or,
    "either": torch.where,
    "power": torch.pow,
    "exp2": lambda x: torch.pow(x.new_full((), 2), x),  # the older ONNX exporter has no exp2
    "nearest_whole": torch.round,
    "with_sign_of": _with_sign_of,
    "cbrt": lambda x: _with_sign_of(x.abs() ** (1 / 3), x),
    "atan2": _angle,
    "quotient": lambda top, bottom, least: (
        top / bottom.masked_fill(bottom.abs() <= least, torch.inf)
    ),
    "branch": lambda x, knee, below, above: torch.where(x < knee, below, above),
}


class _Operations(Interpreter[Tensor]):
    def __init__(self, known: Mapping[Node, Tensor], data: Mapping[str, Any]) -> None:
        super().__init__(known, data)
        self.like = next(iter(known.values()))

    def apply(self, node: Node) -> Tensor:
        if node.op in (*TRANSPARENT, "stand_in"):
            return self(node.args[0])
        return OPERATIONS[node.op](*map(self, node.args))

    def on_constant(self, node: Node) -> Tensor:
        """A threshold is rounded up or down as in the kernels, so that comparisons agree."""
        precision = PRECISIONS[str(self.like.dtype).removeprefix("torch.")]
        number = float(Numeric({}, self.data)(node.args[0]))
        return self.like.new_full((), precision.rounded(number, node.detail[1]))

    def on_literal(self, node: Node) -> Tensor:
        return self.like.new_full((), node.detail)

    def _segment(self, node: Node) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The argument, and the start and the slope of the segment that it lies on."""
        line, x = self.data[node.detail], self(node.args[0])
        starts, heights, slopes = map(self.like.new_tensor, (line.x, line.y, line.slopes))
        place = torch.bucketize(x.contiguous(), starts[1:-1], right=True)
        return x, starts[place], heights[place], torch.where(x < starts[0], 0, slopes[place])

    def on_polyline(self, node: Node) -> Tensor:
        x, start, height, slope = self._segment(node)
        return height + (x - start) * slope

    def on_polyline_slope(self, node: Node) -> Tensor:
        return self._segment(node)[3]


class _WorkingTypes(NamedTuple):
    usual: torch.dtype
    for_angles: torch.dtype  # of a step with trigonometry


def _types_of(computation: Computation) -> _WorkingTypes:
    dtype = torch.float64 if computation.is_double else torch.float32
    return _WorkingTypes(dtype, dtype)


@cache
def _has_angles(formula: Formula) -> bool:
    return any(node.op in TRIGONOMETRY for node in reachable(trace(formula).outputs))


def _run(step: Step, arguments: Iterable[Tensor]) -> list[Tensor]:
    known = dict(zip(step.graph.inputs, arguments, strict=True))
    return list(map(_Operations(known, step.data), step.graph.outputs))


def _values_of(tape: Tape, types: _WorkingTypes, sources: Sequence[Tensor]) -> dict[int, Tensor]:
    """Every value on the tape, by its number."""
    values: dict[int, Tensor] = {}
    for numbers, tensor in zip(tape.inputs, sources, strict=True):
        values |= zip(numbers, tensor.to(types.usual).unbind(-1), strict=True)
    for step, _, reads, writes, _ in tape.entries:
        dtype = types.for_angles if _has_angles(step.stage.formula) else types.usual
        found = _run(step, (values[k].to(dtype) for k in reads))
        values |= zip(writes, (each.to(types.usual) for each in found), strict=True)
    return values


def _stacked(channels: Iterable[Tensor], like: Tensor) -> Tensor:
    return torch.stack([each.expand(like.shape[:-1]) for each in channels], -1)


def _play(tape: Tape, types: _WorkingTypes, sources: Sequence[Tensor]) -> list[Tensor]:
    values = _values_of(tape, types, sources)
    return [_stacked((values[k] for k in target), sources[0]) for target in tape.targets]


@lru_cache(maxsize=128)
def _forward_tape(computation: Computation) -> Tape:
    routes = []
    for conversion in computation.conversions:
        # Integer input would be decoded by a look-up table, which this backend lacks.
        as_floats = replace(conversion, dtype="float64")
        steps = lower_route(as_floats, route(conversion).stages, EXACT_SCHEME)
        routes.append((steps, SCALAR_DOUBLES))
    return forward_tape(computation, routes, SCALAR_DOUBLES)


@lru_cache(maxsize=128)
def _backward_tape(computation: Computation, wanted: tuple[bool, ...]) -> Tape:
    return backward_tape(computation, SCALAR_DOUBLES, wanted)


def _result(
    computation: Computation, types: _WorkingTypes, colors: Sequence[Tensor], dtype: torch.dtype
) -> Tensor:
    (found,) = _play(_forward_tape(computation), types, colors)
    if not dtype.is_floating_point:
        top = coding_of(computation.conversions[0]).scales[0]
        found = torch.where(found > 0, found * top, 0).clamp(max=top).round()  # NaN gets 0
    return found


def forward(computation: Computation, colors: Sequence[Tensor], result: Tensor) -> None:
    result.copy_(_result(computation, _types_of(computation), colors, result.dtype))


def exported(computation: Computation, colors: Sequence[Tensor], dtype: torch.dtype) -> Tensor:
    """The result, in operations that ONNX has. HDR's curves need doubles to keep their promise,
    but ONNX Runtime has no trigonometry in doubles."""
    types, first = _types_of(computation), computation.conversions[0]
    if first.from_spec.is_absolute or first.target.is_absolute:
        types = types._replace(usual=torch.float64)
    found = _result(computation, types, colors, dtype).to(dtype)
    return found[..., 0] if computation.metric else found


def backward(
    computation: Computation,
    sources: Sequence[Tensor],
    wanted: tuple[bool, ...],
    gradients: Sequence[Tensor],
) -> None:
    found = _play(_backward_tape(computation, wanted), _types_of(computation), sources)
    for gradient, values in zip(gradients, found, strict=True):
        gradient.copy_(values)


def hessian_product(
    computation: Computation, sources: Sequence[Tensor], changes: Sequence[Tensor | None]
) -> list[Tensor]:
    """Pulls `changes` back through the backward pass, to the colours.

    PyTorch could differentiate these operations, but would give NaN at black and at grey.
    """
    tape = _backward_tape(computation, tuple(each is not None for each in changes))
    values = _values_of(tape, _types_of(computation), sources)
    zero = values[0].new_zeros(())
    pulls = defaultdict[int, Tensor](lambda: zero)

    def add(numbers: Sequence[int], parts: Iterable[Tensor]) -> None:
        for number, part in zip(numbers, parts, strict=True):
            pulls[number] = pulls[number] + part if number in pulls else part

    for target, change in zip(tape.targets, (c for c in changes if c is not None), strict=True):
        add(target, change.to(zero.dtype).unbind(-1))
    for step, arithmetic, reads, writes, back in reversed(tape.entries):
        arguments = [*(values[k] for k in reads), *(pulls[k] for k in writes)]
        add(reads, _run(plain_step(step.stage, arithmetic, back + 1), arguments))
    return [_stacked((pulls[k] for k in color), sources[0]) for color in tape.inputs[:-1]]
