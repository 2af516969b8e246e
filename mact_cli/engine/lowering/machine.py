"""Lowers a formula's graph to a machine graph.

That replaces costly functions with fits, marks the products that may fuse into sums, and adds a
node for each rounding. graph/enclosure.py lists the new nodes. None of this changes the exact
value, so the machine graph without its errors is still the formula.
"""

import math
from collections import Counter
from functools import cache
from typing import NamedTuple

from mact_cli.engine.fits.rational import FitShape
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Formula, Graph, Interpreter, Node, reachable, trace
from mact_cli.graph.precision import FLOAT32, FLOAT64, Precision

Shapes = tuple[tuple[str, FitShape], ...]  # each fitted function's name, and its fit's shape
UP, DOWN = 1, -1


class Arithmetic(NamedTuple):
    name: str
    precision: Precision
    # True for the operations of kernels/runs.h, even on one lane. False for C's own operators,
    # never fused, and the C library's functions.
    vectors: bool


VECTOR_FLOATS = Arithmetic("float32", FLOAT32, True)
VECTOR_DOUBLES = Arithmetic("float64", FLOAT64, True)
SCALAR_DOUBLES = Arithmetic("exact", FLOAT64, False)
CUDA_FLOATS = Arithmetic("cuda", FLOAT32, True)  # as VECTOR_FLOATS, with a GPU's own functions
# For the code of `mact export`: the same graphs again, with the language's own functions.
HEADER_FLOATS = Arithmetic("header", FLOAT32, True)
SHADER_FLOATS = Arithmetic("shader", FLOAT32, True)  # which has no doubles for sampled curves

# Which way to round a constant that is the first or the second operand. A threshold is rounded so
# that every float compares with it as with the true number. A limit is rounded inward, so that no
# result passes the true number.
DIRECTIONS = {
    "less": (DOWN, UP),
    "less_equal": (UP, DOWN),
    "minimum": (DOWN, DOWN),
    "maximum": (UP, UP),
}
LIBRARY_FUNCTIONS = ("cbrt", "power", "exp2", "log2", "sin", "cos", "asin", "acos", "atan", "atan2")


@cache
def fit_names(formula: Formula) -> frozenset[str]:
    """The names of the functions in a formula that a fit can replace."""
    names = {"cbrt": "cbrt", "atan": "atan", "atan2": "atan"}
    nodes = reachable(trace(formula).outputs)
    found = (node.detail if node.op == "fittable" else names.get(node.op) for node in nodes)
    return frozenset(filter(None, found))


@cache
def machine_graph(formula: Formula, arithmetic: Arithmetic, shapes: Shapes = ()) -> Graph:
    return lower(trace(formula), arithmetic, shapes)


def lower(graph: Graph, arithmetic: Arithmetic, shapes: Shapes = ()) -> Graph:
    lowering = _Lowering(graph, arithmetic, dict(shapes))
    for node in reachable(graph.outputs, lowering.operands):  # in the order of the formula's lines
        if not lowering.is_uniform(node) and not lowering.is_fusable(node):
            lowering(node)
    return Graph(graph.inputs, tuple(map(lowering, graph.outputs)))


class _Lowering(Interpreter[Node]):
    """Each `on_OP` method lowers the nodes of one operation, and `apply` lowers the rest."""

    def __init__(self, graph: Graph, arithmetic: Arithmetic, shapes: dict[str, FitShape]) -> None:
        super().__init__({node: node for node in graph.inputs}, shapes)
        self.arithmetic, self.precision = arithmetic, arithmetic.precision
        self.users = Counter(graph.outputs)
        self.counted: set[Node] = set()
        self.constants: dict[tuple[Node, int], Node] = {}
        self.reciprocals: dict[Node, Node] = {}
        self.uniform: dict[Node, bool] = {}
        self.count_users(*graph.outputs)

    def operands(self, node: Node) -> tuple[Node, ...]:
        """The arguments that will be computed."""
        if node.op != "fittable":
            return node.args[:1] if node.op == "unsure" and self.precision != FLOAT32 else node.args
        # Its arguments are x, the exact function of x, and perhaps the code to run if it is fitted.
        x, exact, *fitted = node.args
        return (exact,) if node.detail not in self.data else (fitted[0] if fitted else x,)

    def count_users(self, *roots: Node) -> None:
        for node in set(reachable(roots, self.operands)) - self.counted:
            self.counted.add(node)
            self.users.update(self.operands(node))

    def is_uniform(self, node: Node) -> bool:
        """Whether it is the same for every pixel, and so can be computed beforehand."""
        if node not in self.uniform:
            self.uniform[node] = node.op != "input" and all(map(self.is_uniform, node.args))
        return self.uniform[node]

    def __call__(self, node: Node, direction: int = 0) -> Node:
        if node.op == "constant":
            return node
        if self.is_uniform(node):
            made = Node("constant", node, detail=(self.precision, direction))
            return self.constants.setdefault((node, direction), made)
        found = super().__call__(node)
        found.name = found.name or node.name
        return found

    def apply(self, node: Node) -> Node:
        if node.op in LIBRARY_FUNCTIONS:
            return self.elementary(node)
        directions = DIRECTIONS.get(node.op, (0,) * len(node.args))
        return Node(node.op, *map(self, node.args, directions), detail=node.detail)

    def rounded(self, node: Node) -> Node:
        return Node("round", node, detail=self.precision)

    def elementary(self, node: Node) -> Node:
        call = Node(node.op, *map(self, node.args), detail=node.detail)
        return Node("elementary", call, detail=self.arithmetic)

    def on_sqrt(self, node: Node) -> Node:
        return self.rounded(Node("sqrt", self(node.args[0])))

    def on_quotient(self, node: Node) -> Node:
        top, bottom, least = node.args
        return self.rounded(Node("quotient", self(top), self(bottom), self.threshold(least)))

    def threshold(self, number: Node) -> Node:
        return Node("literal", detail=self.precision.rounded(number.detail, DOWN))

    def on_within(self, node: Node) -> Node:
        return Node(node.op, self(node.args[0]), *node.args[1:])

    on_side = on_within

    def on_branch(self, node: Node) -> Node:
        x, knee, below, above = node.args
        return Node("branch", self(x), self(knee, UP), self(below), self(above), detail=node.detail)

    def on_unsure(self, node: Node) -> Node:
        """In float32, -1 marks a colour difference that must be computed again in doubles."""
        value, doubt = node.args
        if self.precision != FLOAT32:
            return self(value)
        return Node("where", self(doubt), self(Node("literal", detail=-1.0)), self(value))

    def on_polyline(self, node: Node) -> Node:
        return self.rounded(self.elementary(node))

    def on_interpolate(self, node: Node) -> Node:
        return Node(node.op, *map(self, node.args), detail=(node.detail[0], self.precision))

    # Products, and the sums that they fuse into.

    def is_fusable(self, node: Node) -> bool:
        """Whether it ends in a product that nothing else needs."""
        if not self.arithmetic.vectors or self.users[node] != 1 or self.is_uniform(node):
            return False
        if node.op == "cbrt":
            return _is_positive(node.args[0]) and "cbrt" not in self.data
        return node.op == "multiply" or (node.op == "divide" and self.is_uniform(node.args[1]))

    def product(self, node: Node) -> Node:
        if node.op == "cbrt":
            return self.elementary(node)
        first, second = node.args
        if node.op == "divide":
            second = self.reciprocals.setdefault(second, 1 / second)
        return Node("multiply", self(first), self(second))

    def on_multiply(self, node: Node) -> Node:
        return self.rounded(self.product(node))

    def on_divide(self, node: Node) -> Node:
        if self.arithmetic.vectors and self.is_uniform(node.args[1]):
            return self.on_multiply(node)
        return self.rounded(Node("divide", *map(self, node.args)))

    def on_add(self, node: Node) -> Node:
        fused = next(filter(self.is_fusable, node.args), None)
        terms = [
            Node("fusable", self.product(arg), detail=self.precision) if arg is fused else self(arg)
            for arg in node.args
        ]
        return self.rounded(Node(node.op, *terms))

    on_subtract = on_add

    # Costly functions.

    def on_fittable(self, node: Node) -> Node:
        x, exact = node.args[:2]
        if node.detail not in self.data or len(node.args) == 3:
            return self(self.operands(node)[0])
        return Node("fit", self(x), _with_argument(exact, x, self(x)), detail=node.detail)

    def on_cbrt(self, node: Node) -> Node:
        (x,) = node.args
        if not self.arithmetic.vectors and "cbrt" not in self.data:
            return self.elementary(node)
        if not _is_positive(x):
            return self.stand_in(node, _signed_cube_root)
        if "cbrt" in self.data:
            return Node("fit", self(x), f.cbrt(self(x)), detail="cbrt")
        return self.rounded(self.elementary(node))

    def on_log2(self, node: Node) -> Node:
        found = self.elementary(node)
        return self.rounded(found) if self.arithmetic.vectors else found

    def on_power(self, node: Node) -> Node:
        if not self.arithmetic.vectors:
            return self.elementary(node)
        least, exponent = self.precision.least_normal, node.args[1]

        def code(x: Node, _: Node) -> Node:
            found: Node = f.branch(
                x, least, lambda x: 0.0, lambda x: f.exp2(exponent * Node("log2", x))
            )
            return found

        return self.stand_in(node, code, f.power(least, exponent))

    def on_atan(self, node: Node) -> Node:
        if not self.arithmetic.vectors:
            return self.elementary(node)
        return self.stand_in(node, lambda x: f.with_sign_of(self.quadrant_angle(abs(x), 1.0), x))

    def on_atan2(self, node: Node) -> Node:
        # In the first quadrant, a C library's atan is much quicker than its atan2.
        if not self.arithmetic.vectors and not all(map(_is_positive, node.args)):
            return self.elementary(node)

        def code(y: Node, x: Node) -> Node:
            y_is_positive, x_is_positive = map(_is_positive, node.args)
            angle = self.quadrant_angle(
                y if y_is_positive else abs(y), x if x_is_positive else abs(x)
            )
            if not x_is_positive:
                angle = f.where(x < 0, math.pi - angle, angle)
            return angle if y_is_positive else f.with_sign_of(angle, y)

        return self.stand_in(node, code)

    def quadrant_angle(self, y: Node, x: Node | float) -> Node:
        """atan2(y, x) for y, x >= 0, from an arctangent on 0…1."""
        lesser, greater = f.minimum(y, x), f.maximum(x, y)
        slope = f.within(lesser / greater, 0, 1)
        if isinstance(x, Node):
            slope = f.where(f.equal(greater, 0), 0, slope)
        angle = f.fittable("atan", f.atan, slope)
        right_angle = Node("constant", math.pi / 2, detail=(self.precision, DOWN))
        found: Node = f.where(x < y, right_angle - angle, angle)
        return found

    def stand_in(self, node: Node, code: Formula, neglected: Node | float = 0.0) -> Node:
        """Replaces a function with simpler ones. `neglected` bounds what that code leaves out."""
        given = [arg if self.is_uniform(arg) else Node("given", arg) for arg in node.args]
        found = code(*given)
        self.count_users(found)
        exact = Node(node.op, *(a if self.is_uniform(a) else self(a) for a in node.args))
        return Node("stand_in", self(found), exact, neglected)


def _signed_cube_root(x: Node) -> Node:
    root: Node = f.with_sign_of(f.cbrt(abs(x)), x)
    return root


def _is_positive(node: Node) -> bool:
    if node.op in ("within", "side"):
        return bool(node.args[1].op == "literal" and node.args[1].detail >= 0)
    return node.op == "abs"


def _with_argument(node: Node, old: Node, new: Node) -> Node:
    """A copy of the expression, with `new` in place of `old`."""
    if node is old or not node.args:
        return new if node is old else node
    return Node(node.op, *(_with_argument(arg, old, new) for arg in node.args), detail=node.detail)
