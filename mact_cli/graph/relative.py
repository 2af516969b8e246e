"""Errors as a share of the value. Near zero, only these survive a division."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from mact_cli.graph.deviation import UPWARD
from mact_cli.graph.intervals import Interval
from mact_cli.graph.nodes import Node, Value


class Relative(NamedTuple):
    """The error is at most share × |value| + floor. The floor comes from underflow."""

    share: Value
    floor: Value

    def at(self, size: Value) -> Value:
        return np.where(self.share < 0.5, self.share * size + self.floor, np.inf) * UPWARD

    def rounded(self, unit: float, underflow: float) -> "Relative":
        return Relative(self.share + unit * (1 + self.share), self.floor * (1 + unit) + underflow)

    def keeps_sign(self) -> bool:
        """Whether the computed value surely has the exact one's sign."""
        return bool(np.all(self.share < 0.5) and not np.any(self.floor))

    def as_share(self, span: Interval) -> Value:
        return self.share + np.where(self.floor == 0, 0.0, self.floor / span.least_size)


EXACT = Relative(0.0, 0.0)


def relative_error(op: str, args: Sequence[tuple[Interval, Relative | None]]) -> Relative | None:
    """The result's, from each argument's span and relative error. None where cancellation leaves
    no such limit. For atan2 it is the absolute error, in radians."""
    errors = [error for _, error in args if error is not None]
    if len(errors) < len(args):
        return None
    (a, first), (b, second) = ((args[k][0], errors[k]) for k in (0, min(1, len(args) - 1)))
    if op in ("negate", "abs", "minimum", "maximum", "where"):
        return Relative(*(reduce(np.maximum, parts) for parts in zip(*errors, strict=True)))
    if op == "multiply":
        floor = first.floor * (b.size * (1 + second.share) + second.floor)
        floor = floor + second.floor * a.size * (1 + first.share)
        return Relative(first.share + second.share * (1 + first.share), floor)
    if op in ("divide", "quotient"):
        share = second.as_share(b)
        if op == "quotient" and np.any(args[2][0].high):  # rounding may cross the cut-off
            least = args[2][0].high * 2
            share = np.where((b.least_size > least) | (share == 0), share, np.inf)
        growth = np.where(share < 0.5, 1 / (1 - share), np.inf)
        floor = np.where(first.floor == 0, 0.0, first.floor / b.least_size * growth)
        return Relative((first.share + share) * growth, floor)
    if op == "sqrt":
        return Relative(first.share * (1 + first.share) / 2, np.sqrt(first.floor))
    if op in ("add", "subtract"):
        b = b if op == "add" else -b
        alike = ((a.low >= 0) & (b.low >= 0)) | ((a.high <= 0) & (b.high <= 0))
        share = np.where(alike, np.maximum(first.share, second.share), np.inf)
        return Relative(share, first.floor + second.floor) if np.any(alike) else None
    if op == "atan2":
        # Scaling one coordinate by 1 + s turns the point by at most ln(1 + s) / 2.
        share = first.share + second.share
        moved = (first.floor + second.floor) / np.maximum(a.least_size, b.least_size)
        floor = np.where(first.floor + second.floor == 0, 0.0, 4 * moved)
        return Relative(share * (1 + 2 * share) / 2, np.where(floor < 1, floor, np.inf))
    return None


def is_ordered(node: Node) -> bool:
    """Whether this is a difference such as x − min(x, y), which cannot be negative."""
    return node.op == "subtract" and bool(
        _operands(node.args[0], "maximum") & _operands(node.args[1], "minimum")
    )


def _operands(node: Node, op: str) -> set[Node]:
    return {node}.union(*(_operands(arg, op) for arg in node.args if node.op == op))
