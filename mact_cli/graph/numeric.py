"""Runs a graph on NumPy arrays."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from mact_cli.graph.nodes import Formula, Graph, Interpreter, Node, Value, trace

# These give their first argument's value. They only tell the proof a fact, or where an error is.
TRANSPARENT = ("within", "side", "unsure", "given", "constant", "round", "fusable", "elementary")

OPERATIONS: dict[str, Callable[..., Value]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": np.divide,
    "negate": operator.neg,
    "less": operator.lt,
    "less_equal": operator.le,
    "equal": operator.eq,
    "both": operator.and_,
    "one_or_both": operator.or_,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "exp2": np.exp2,
    "log2": np.log2,
    "power": np.power,
    "sin": np.sin,
    "cos": np.cos,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": lambda y, x: np.arctan2(y + 0.0, x + 0.0),  # adding 0 drops a zero's sign
    "minimum": np.minimum,
    "maximum": np.maximum,
    "nearest_whole": np.rint,
    "where": np.where,
    "either": np.where,
    "with_sign_of": lambda x, other: np.where(np.signbit(other), -x, x),
    "quotient": lambda top, bottom, least: top / np.where(np.abs(bottom) <= least, np.inf, bottom),
    "branch": lambda x, knee, below, above: np.where(x < knee, below, above),
    "fittable": lambda x, value, *_: value,
    **dict.fromkeys(TRANSPARENT, lambda x, *_: x),
}


class Numeric(Interpreter[Value]):
    """In float64, with NumPy's own functions wherever no fit stands in."""

    def apply(self, node: Node) -> Value:
        return OPERATIONS[node.op](*map(self, node.args))

    def on_literal(self, node: Node) -> Value:
        return node.detail

    def on_parameter(self, node: Node) -> Value:
        return self.data[node.detail]

    def on_fit(self, node: Node) -> Value:
        return self.data[node.detail](self(node.args[0]))

    on_polyline = on_fit

    def on_interpolate(self, node: Node) -> Value:
        return self.data["nodes"]([self(arg) for arg in node.args])

    def on_entry(self, node: Node) -> Value:
        return self(node.args[0])[node.detail]

    def on_fittable(self, node: Node) -> Value:
        return self(node.args[1])

    def on_stand_in(self, node: Node) -> Value:
        return self(node.args[0])

    def on_branch(self, node: Node) -> Value:
        x, knee, below, above = node.args
        is_below = np.less(self(x), self(knee))
        return np.where(is_below, self(below), self(above)) if is_below.any() else self(above)


def evaluate(graph: Graph, inputs: Sequence[Value], data: Mapping[str, Any]) -> list[Value]:
    with np.errstate(all="ignore"):
        return list(map(Numeric(dict(zip(graph.inputs, inputs, strict=True)), data), graph.outputs))


def applied(formula: Formula, values: Value, data: Mapping[str, Any]) -> np.ndarray[Any, Any]:
    """For a formula from one value to one, such as a tone curve."""
    return np.asarray(evaluate(trace(formula), [values], data)[0])
