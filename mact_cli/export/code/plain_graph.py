"""Strips a machine graph down to what runs, with one conversion's numbers filled in.

Each operation that is left out would change no bit but a zero's sign, so the bound still holds.
"""

from collections.abc import Callable, Mapping
from typing import Any

from mact_cli.engine.lowering.c_printer import INVISIBLE
from mact_cli.engine.lowering.numbers import computed_operands, constant_value, is_literal
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Graph, Node, Value, reachable
from mact_cli.graph.numeric import Numeric
from mact_cli.graph.precision import FLOAT32

# For each operation, the number that leaves the other operand as it is, and on which sides.
_NEUTRAL = {"add": (0, (0, 1)), "subtract": (0, (1,)), "multiply": (1, (0, 1)), "divide": (1, (1,))}


def plain_graph(graph: Graph, data: Mapping[str, Any], name_of: Callable[[Node], str]) -> Graph:
    """Its numbers are all literals. Flags of clipping are dropped."""
    plain: dict[Node, Node] = {node: node for node in graph.inputs}
    kept_zeros = set()  # the formula itself adds these, to be rid of −0
    outputs = graph.outputs[: graph.value_count]
    for node in reachable(outputs, computed_operands):
        if node.op == "constant":
            plain[node] = found = Node("literal", detail=constant_value(node, data))
            found.name = name_of(node.args[0])
            if is_literal(node) and not found.detail:
                kept_zeros.add(found)
        elif node.op == "literal":
            plain[node] = found = Node("literal", detail=node.detail)
            found.name = name_of(node)
        elif node.op != "input":
            args = [plain[arg] for arg in computed_operands(node)]
            plain[node] = found = _folded(node, args, data, kept_zeros)
            if found.op not in ("input", "literal"):
                found.name = node.name or found.name
    return Graph(graph.inputs, tuple(plain[node] for node in outputs))


def _folded(node: Node, args: list[Node], data: Mapping[str, Any], kept_zeros: set[Node]) -> Node:
    if node.op in (*INVISIBLE, "fusable"):
        return args[0]
    if node.op == "branch" and _is_always_below(node.args[0], args[1], data):
        return args[2]
    if node.op == "branch" and (exponent := _exponent_of_power(*args)) is not None:
        return Node("power", args[0], exponent)
    neutral, sides = _NEUTRAL.get(node.op, (0, ()))
    for side in sides:
        number = args[side]
        if number.op == "literal" and number not in kept_zeros:
            if number.detail == neutral:
                return args[1 - side]
            if node.op == "multiply" and not number.detail:
                return Node("literal", detail=0.0)
    # A fit is now a call, with no numbers for the printer to find.
    return Node("fitted" if node.op == "fit" else node.op, *args, detail=node.detail)


def power_in_floats(x: Value, exponent: Value) -> Value:
    """What lowering makes of a power. Code has it as one function, to be short."""
    return f.branch(x, FLOAT32.least_normal, lambda _: 0.0, lambda x: f.exp2(exponent * f.log2(x)))


def _exponent_of_power(x: Node, knee: Node, below: Node, above: Node) -> Node | None:
    """If a branch with these arguments is `power_in_floats` with a fixed exponent."""
    if (knee.detail, below.op, below.detail, above.op) != (
        FLOAT32.least_normal,
        "literal",
        0,
        "exp2",
    ):
        return None
    product = above.args[0]
    if product.op != "multiply" or product.args[0].op != "literal":
        return None
    return product.args[0] if (product.args[1].op, product.args[1].args) == ("log2", (x,)) else None


def _is_always_below(x: Node, knee: Node, data: Mapping[str, Any]) -> bool:
    """Whether an outer branch has made sure of it, as in a tone curve that has no toe."""
    return (
        x.op == "side" and knee.op == "literal" and Numeric({}, data)(x.args[2]) <= knee.detail == 0
    )
