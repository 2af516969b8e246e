"""Runs a tape in PyTorch's own operations, on any device. Their errors have no bound."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import torch

from mact_cli.engine.backends.coding import coding_of
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES
from mact_cli.engine.lowering.scheme import EXACT_SCHEME, lower_route
from mact_cli.engine.route import route
from mact_cli.engine.tape import Computation, Tape, backward_tape, forward_tape
from mact_cli.graph.nodes import Interpreter, Node
from mact_cli.graph.numeric import TRANSPARENT, Numeric
from mact_cli.graph.precision import PRECISIONS

Tensor = torch.Tensor
# The operations that PyTorch has under the graph's own names.
SAME_NAMES = (
    "add subtract multiply divide less less_equal abs sqrt exp2 log2 sin cos asin acos atan "
    "minimum maximum where"
)


def _with_sign_of(x: Tensor, other: Tensor) -> Tensor:
    return torch.where(other.signbit(), -x, x)


OPERATIONS: dict[str, Callable[..., Tensor]] = {
    **{name: getattr(torch, name) for name in SAME_NAMES.split()},
    "negate": torch.neg,
    "equal": torch.eq,
    "both": torch.logical_and,
    "one_or_both": torch.logical_or,
    "either": torch.where,
    "power": torch.pow,
    "nearest_whole": torch.round,
    "with_sign_of": _with_sign_of,
    "cbrt": lambda x: _with_sign_of(x.abs() ** (1 / 3), x),
    "atan2": lambda y, x: torch.atan2(y + 0.0, x + 0.0),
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


def _play(tape: Tape, is_double: bool, sources: Sequence[Tensor]) -> list[Tensor]:
    dtype = torch.float64 if is_double else torch.float32
    values: dict[int, Tensor] = {}
    for numbers, tensor in zip(tape.sources, sources, strict=True):
        values |= zip(numbers, tensor.detach().to(dtype).unbind(-1), strict=True)
    for step, _, reads, writes, _ in tape.entries:
        known = {node: values[k] for node, k in zip(step.graph.inputs, reads, strict=True)}
        values |= zip(writes, map(_Operations(known, step.data), step.graph.outputs), strict=True)
    shape = sources[0].shape[:-1]
    return [torch.stack([values[k].expand(shape) for k in target], -1) for target in tape.targets]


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


def forward(computation: Computation, colors: Sequence[Tensor], result: Tensor) -> None:
    (found,) = _play(_forward_tape(computation), computation.is_double, colors)
    if not result.is_floating_point():
        top = coding_of(computation.conversions[0]).scales[0]
        found = (found.nan_to_num(0) * top).clamp(0, top).round()
    result.copy_(found)


def backward(
    computation: Computation,
    sources: Sequence[Tensor],
    wanted: tuple[bool, ...],
    gradients: Sequence[Tensor],
) -> None:
    found = _play(_backward_tape(computation, wanted), computation.is_double, sources)
    for gradient, values in zip(gradients, found, strict=True):
        gradient.copy_(values)
