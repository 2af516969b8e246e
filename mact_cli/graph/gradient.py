"""The gradient of a graph, as another graph: reverse-mode differentiation.

It is finite where the formula has no slope. At a kink or a jump it is that of the side taken, and
a tie goes to the first argument. Where a root or a quotient is vertical, it is 0.

The "pull" on a value is the gradient of the final result with respect to that value.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Graph, Node, Value, reachable

# A divisor this small counts as 0. Three such slopes in a row still fit a float32.
VANISHING = 1e-12
LN2 = math.log(2)
CHOICES = ("where", "either", "branch")


def _over(dividend: Value, divisor: Value, least: float = 0.0) -> Value:
    return f.quotient(dividend, divisor, max(least, VANISHING))


def _quotient(pull: Node, result: Node, _: Node, divisor: Node, *least: Node) -> list[Value]:
    share = _over(pull, divisor, *(each.detail for each in least))
    return [share, -(share * result)]


def _power(pull: Node, result: Node, x: Node, exponent: Node) -> list[Value]:
    at_zero = f.where(f.equal(exponent, 1), 1, 0)
    slope = f.where(x <= VANISHING, at_zero, exponent * f.power(x, exponent - 1))
    return [pull * slope, pull * f.where(x <= VANISHING, 0, result * Node("log2", x) * LN2)]


def _angle(pull: Node, _: Node, y: Node, x: Node) -> list[Value]:
    per_square = f.quotient(1, x * x + y * y, VANISHING**2)
    return [pull * (x * per_square), -(pull * (y * per_square))]


def _first_where(condition: Node, pull: Node) -> list[Value]:
    return [f.where(condition, pull, 0), f.where(condition, 0, pull)]


# From the pull on a result, that result and its arguments, to the pulls on the leading arguments.
RULES: dict[str, Callable[..., Sequence[Value]]] = {
    "add": lambda pull, *_: [pull, pull],
    "subtract": lambda pull, *_: [pull, -pull],
    "multiply": lambda pull, _, a, b: [pull * b, pull * a],
    "divide": _quotient,
    "quotient": _quotient,
    "negate": lambda pull, *_: [-pull],
    "abs": lambda pull, _, x: [f.with_sign_of(pull, x)],
    "with_sign_of": lambda pull, _, x, other: [f.with_sign_of(pull, other)],
    "sqrt": lambda pull, root, _: [_over(pull, root + root)],
    "cbrt": lambda pull, root, _: [_over(pull, 3 * (root * root))],
    "exp2": lambda pull, result, _: [pull * (result * LN2)],
    "log2": lambda pull, _, x: [_over(pull, x * LN2)],
    "power": _power,
    "sin": lambda pull, _, x: [pull * f.cos(x)],
    "cos": lambda pull, _, x: [-(pull * f.sin(x))],
    "asin": lambda pull, _, x: [_over(pull, f.sqrt(1 - x * x))],
    "acos": lambda pull, _, x: [-_over(pull, f.sqrt(1 - x * x))],
    "atan": lambda pull, _, x: [pull / (x * x + 1)],
    "atan2": _angle,
    "minimum": lambda pull, _, a, b: _first_where(a <= b, pull),
    "maximum": lambda pull, _, a, b: _first_where(b <= a, pull),
    **dict.fromkeys(("nearest_whole", "polyline_slope"), lambda *_: []),
    "polyline": lambda pull, line, x: [pull * Node("polyline_slope", x, detail=line.detail)],
    "fittable": lambda pull, *_: [None, pull],
    **dict.fromkeys(("within", "side", "unsure"), lambda pull, *_: [pull]),
}


class _Pull(NamedTuple):
    """A part of a node's gradient, which counts only where each choice took the side named.

    Choosing late drops whatever the other side computed. Multiplying it by 0 would keep a NaN.
    """

    value: Node
    path: tuple[tuple[Node, bool], ...] = ()


def pullback(graph: Graph) -> Graph:
    """From the inputs, and then a gradient for each output, to a gradient for each input."""
    given = tuple(Node("input", detail=f"pull{k}") for k in range(len(graph.outputs)))
    nodes, varying = reachable(graph.outputs), set(graph.inputs)
    for node in nodes:
        if not varying.isdisjoint(node.args):
            varying.add(node)
    pulls: dict[Node, list[_Pull]] = defaultdict(list)
    for node, pull in zip(graph.outputs, given, strict=True):
        pulls[node].append(_Pull(pull))
    for node in reversed(nodes):
        if node.args and node in varying and pulls[node]:
            for arg, part in _passed_back(node, _merged(pulls[node]), varying):
                pulls[arg].append(part)
    return Graph(graph.inputs + given, tuple(_total(pulls[node]) for node in graph.inputs))


def _passed_back(node: Node, pull: _Pull, varying: set[Node]) -> list[tuple[Node, _Pull]]:
    if node.op in CHOICES:
        sides = zip(node.args[-2:], (True, False), strict=True)
        return [(arg, _Pull(pull.value, (*pull.path, (node, side)))) for arg, side in sides]
    if node.op == "divide" and node.args[1] not in varying:
        values: Sequence[Value] = [pull.value / node.args[1]]
    else:
        values = RULES[node.op](pull.value, node, *node.args)
    pairs = zip(node.args, values, strict=False)
    return [(arg, _Pull(value, pull.path)) for arg, value in pairs if value is not None]


def _merged(pulls: list[_Pull]) -> _Pull:
    """Their sum, on the part of the path that they share. Where it may be that none of them
    counts, the path gains a test that the sum is not 0, so that a NaN still cannot get through."""
    shared: tuple[tuple[Node, bool], ...] = ()
    for turns in zip(*(pull.path for pull in pulls), strict=False):
        if len(set(turns)) > 1:
            break
        shared += turns[:1]
    rest = [_Pull(pull.value, pull.path[len(shared) :]) for pull in pulls]
    total = _total(rest)
    if _always_counts(rest):
        return _Pull(total, shared)
    return _Pull(total, (*shared, (f.where(f.equal(total, 0), 0, 1), False)))


def _by_choice(pulls: list[_Pull]) -> dict[Node, tuple[list[_Pull], list[_Pull]]]:
    """Groups them by the first choice on their paths, and by its side."""
    found: dict[Node, tuple[list[_Pull], list[_Pull]]] = defaultdict(lambda: ([], []))
    for value, path in pulls:
        for choice, is_first in path[:1]:
            found[choice][not is_first].append(_Pull(value, path[1:]))
    return found


def _always_counts(pulls: list[_Pull]) -> bool:
    """Whether at least one of them counts, whichever sides are taken."""
    both_sides = (all(map(_always_counts, sides)) for sides in _by_choice(pulls).values())
    return any(not pull.path for pull in pulls) or any(both_sides)


def _total(pulls: list[_Pull]) -> Node:
    terms = [pull.value for pull in pulls if not pull.path]
    for choice, sides in _by_choice(pulls).items():
        op = "branch" if choice.op == "branch" else "where"
        terms.append(Node(op, *choice.args[:-2], *map(_total, sides), detail=choice.detail))
    return reduce(_plus, terms) if terms else Node("literal", detail=0.0)


def _plus(total: Node, term: Node) -> Node:
    """A difference can fuse with a product, where the sum of its negation cannot."""
    found: Node = total - term.args[0] if term.op == "negate" else total + term
    return found
