"""The numbers that a kernel reads at run time: its fits' coefficients, and then its constants."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from mact_cli.graph.nodes import Graph, Node, reachable
from mact_cli.graph.numeric import Numeric


def computed_operands(node: Node) -> tuple[Node, ...]:
    """The arguments that run. The others are there for the proof, or are computed beforehand."""
    if node.op in ("fit", "stand_in", "within", "side"):
        return node.args[:1]
    return () if node.op == "constant" else node.args


def is_literal(constant: Node) -> bool:
    """Whether its value is the same in every conversion, so that it can be printed in the code."""
    return not any(node.op == "parameter" for node in reachable([constant]))


@cache
def slots(graph: Graph) -> tuple[tuple[str, ...], tuple[Node, ...]]:
    """The names of the fits, and the constants that depend on a parameter."""
    nodes = reachable(graph.outputs, computed_operands)
    fits = dict.fromkeys(node.detail for node in nodes if node.op == "fit")
    constants = (node for node in nodes if node.op == "constant" and not is_literal(node))
    return tuple(fits), tuple(constants)


def constant_value(constant: Node, data: Mapping[str, Any]) -> float:
    precision, direction = constant.detail
    return float(precision.rounded(float(Numeric({}, data)(constant.args[0])), direction))


def numbers_of(graph: Graph, data: Mapping[str, Any]) -> list[float]:
    fits, constants = slots(graph)
    numbers = [number for name in fits for number in data[name].numbers()]
    return numbers + [constant_value(constant, data) for constant in constants]
