"""Prints a machine graph as the body of a C function.

The fast kernels are printed as calls of the operations in kernels/runs.h, which work on vectors
or, in plain C, on one lane. Those of --exact are printed in C's own operators. Both are ISO C11.
"""

from collections import Counter
from itertools import chain, count

import numpy as np

from mact_cli.engine.fits.functions import FITTED_FUNCTIONS
from mact_cli.engine.lowering.machine import Arithmetic, Shapes
from mact_cli.engine.lowering.numbers import computed_operands, constant_value, is_literal, slots
from mact_cli.graph.nodes import CONDITIONS, Graph, Node, reachable

# These nodes are there for the proof. In code, each is just its first argument.
INVISIBLE = ("round", "elementary", "stand_in", "given", "within", "side")
# Each of these takes tens of cycles from its input to its result.
SLOW, MANY_SLOW = ("exp2", "log2", "fit", "divide"), 12

# An operation that is not listed is a call of the function of its name.
VECTOR_NAMES = {
    "abs": "magnitude",
    "sqrt": "square_root",
    "either": "where",
    "exp2": "power_of_two",
    "log2": "logarithm_two",
    "sin": "sine",
    "cos": "cosine",
}
SCALAR_NAMES = {"abs": "fabs", "power": "pow", "nearest_whole": "rint"}
SCALAR_FORMATS = {
    "add": "({} + {})",
    "subtract": "({} - {})",
    "multiply": "({} * {})",
    "divide": "({} / {})",
    "negate": "(-{})",
    "less": "({} < {})",
    "less_equal": "({} <= {})",
    "equal": "({} == {})",
    "both": "({} && {})",
    "one_or_both": "({} || {})",
    "where": "({} ? {} : {})",
    "either": "({} ? {} : {})",
    "atan2": "atan2({} + 0.0, {} + 0.0)",
}
# No variable may take these names.
RESERVED = {
    "t",
    "k",
    "p",
    "step",
    "clipped",
    "mark",
    "long",
    "short",
    "power",
    "count",
    "any",
    "add",
    "mad",
}


def number_count(graph: Graph, shapes: Shapes) -> int:
    """How many numbers the kernel reads from its array `k`."""
    fits, constants = slots(graph)
    return sum(dict(shapes)[name].number_count for name in fits) + len(constants)


def literal(number: float, arithmetic: Arithmetic) -> str:
    is_single = arithmetic.precision.name == "float32"
    if not is_single:
        return repr(float(number))
    # str() would not do: its digits depend on NumPy's print options, which other libraries change.
    return f"{float(np.format_float_scientific(np.float32(number), unique=True))!r}f"


def print_body(graph: Graph, arithmetic: Arithmetic, shapes: Shapes) -> list[str]:
    return BodyPrinter(graph, arithmetic, shapes).body()


def _visible(node: Node) -> Node:
    while node.op in INVISIBLE:
        node = node.args[0]
    return node


def _operands(node: Node) -> list[Node]:
    return [_visible(arg) for arg in computed_operands(node)]


def _in_turns(nodes: list[Node]) -> list[Node]:
    """Puts the channels' slow operations side by side, so that the processor overlaps them."""
    slow_before: dict[Node, int] = {}
    for node in nodes:
        earlier = max((slow_before.get(each, 0) for each in _operands(node)), default=0)
        slow_before[node] = earlier + (node.op in SLOW)
    return sorted(nodes, key=slow_before.__getitem__)


class BodyPrinter:
    """Orders a graph's nodes into lines, and names them. `mact export` gives it another syntax."""

    longest_inline = 48  # characters; a longer expression gets a variable

    def __init__(self, graph: Graph, arithmetic: Arithmetic, shapes: Shapes) -> None:
        self.graph, self.arithmetic, self.shapes = graph, arithmetic, dict(shapes)
        self.vectors = arithmetic.vectors
        self.outputs = [_visible(node) for node in graph.outputs]
        nodes = reachable(self.outputs, _operands)
        self.users = Counter([*self.outputs, *(arg for node in nodes for arg in _operands(node))])
        self.names = {_visible(n): n.name for n in reachable(graph.outputs)[::-1] if n.name}
        self.taken = {*RESERVED, *VECTOR_NAMES.values(), *(node.op for node in nodes)}
        slow = sum(node.op in SLOW for node in nodes)
        self.takes_turns = (
            self.vectors and slow >= MANY_SLOW and not any(map(self.skippable, nodes))
        )
        self.lines: list[str] = []
        self.indent = "    "
        self.texts: dict[Node, str] = {}
        self.offsets: dict[str | Node, int] = {}
        fits, constants = slots(graph)
        offset = 0
        in_order: list[str | Node] = [*fits, *constants]
        for slot in in_order:
            self.offsets[slot] = offset
            offset += self.shapes[slot].number_count if isinstance(slot, str) else 1

    def body(self) -> list[str]:
        for place, node in enumerate(self.graph.inputs):
            self.names[node] = node.detail
            if self.users[node]:
                self.declare(node, f"p[{place}]")
        self.compute(self.outputs)
        for place, node in enumerate(self.outputs):
            if node.op not in CONDITIONS:
                self.say(f"p[{place}] = {self.bare(node)};")
            else:
                text = self.text(node)
                self.say(f"mark(clipped, {text});")
        return self.lines

    def say(self, line: str) -> None:
        self.lines.append(self.indent + line)

    def fresh_name(self, node: Node) -> str:
        stem = self.names.get(node, "t")
        joint = "_" * stem[-1].isdigit()
        numbered = (f"{stem}{joint}{number}" for number in count(1 if stem == "t" else 2))
        name = next(name for name in chain([stem], numbered) if name not in self.taken)
        self.taken.add(name)
        return name

    def declare(self, node: Node, value: str = "") -> str:
        name = self.fresh_name(node)
        kinds = ("Run", "Mask") if self.vectors else ("double", "bool")
        kind = "Entries" if node.op == "interpolate" else kinds[node.op in CONDITIONS]
        self.say(f"{kind} {name}{f' = {value}' if value else ''};")
        self.texts[node] = name
        return name

    def skippable(self, node: Node) -> list[Node]:
        """The sides of a branch that are computed only when a pixel takes them.

        Scalar code skips either side. Vectors skip only a side that the formula calls rare, since
        testing for any other costs more than it saves: CIELAB is 5 % slower on a photograph with
        shadows if it tests for its dark side.
        """
        if node.op != "branch" or (self.vectors and not node.detail):
            return []
        sides = _operands(node)[2:]
        return [sides[node.detail == "above"]] if self.vectors else sides

    def compute(self, roots: list[Node]) -> None:
        """Prints what the roots need. A short value that is used once stays an expression."""

        def needed(node: Node) -> list[Node]:
            if node in self.texts:
                return []
            operands, skipped = _operands(node), self.skippable(node)
            if len(skipped) == 1:
                x, knee, below, above = operands
                return [x, knee, above if node.detail == "below" else below]
            return operands[:2] if skipped else operands

        nodes = reachable(roots, needed)
        for node in _in_turns(nodes) if self.takes_turns else nodes:
            if node in self.texts or node.op in ("constant", "literal", "fusable"):
                continue
            if self.skippable(node):
                self.lazy_branch(node)
            elif not self.is_fused(node):
                text = self.texts[node] = self.expression(node)
                is_named = node in self.names or (self.takes_turns and node.op in SLOW)
                if self.users[node] > 1 or is_named or len(text) > self.longest_inline:
                    self.declare(node, self.bare(node))

    def is_fused(self, node: Node) -> bool:
        """Whether it is a product that is printed as part of the sum that uses it."""
        return any(n.op == "fusable" and _visible(n.args[0]) is node for n in self.users)

    def is_below(self, x: Node, knee: Node) -> str:
        is_positive = (
            knee.op == "constant" and is_literal(knee) and constant_value(knee, {}) > 1e-30
        )
        return f"{'below_knee' if is_positive else 'less'}({self.text(x)}, {self.text(knee)})"

    def lazy_branch(self, node: Node) -> None:
        x, knee, below, above = _operands(node)
        if self.vectors:
            rare, usual = (below, above) if node.detail == "below" else (above, below)
            is_above = f"less_equal({self.text(knee)}, {self.text(x)})"
            test = self.is_below(x, knee) if node.detail == "below" else is_above
            name = self.declare(node, self.text(usual))
            self.block(f"if (any({test})) {{", rare, f"{name} = where({test}, {{}}, {name});")
        else:
            name = self.declare(node)
            self.block(f"if ({self.text(x)} < {self.text(knee)}) {{", below, name + " = {};")
            self.block("} else {", above, name + " = {};")
        self.say("}")

    def block(self, opening: str, side: Node, assignment: str) -> None:
        self.say(opening)
        outside, self.texts, self.indent = self.texts, dict(self.texts), self.indent + "    "
        self.compute([side])
        self.say(assignment.format(self.bare(side)))
        self.texts, self.indent = outside, self.indent[4:]

    def text(self, node: Node, sign: int = 1) -> str:
        """The C for a node that has been computed, negated if `sign` is -1."""
        node = _visible(node)
        if node.op == "literal":
            return literal(node.detail, self.arithmetic)
        if node.op != "constant":
            return self.texts[node] if sign > 0 else f"negate({self.texts[node]})"
        if node in self.offsets:
            number = f"{'-' * (sign < 0)}k[{self.offsets[node]}]"
        else:
            number = literal(sign * constant_value(node, {}), self.arithmetic)
        return f"splat({number})" if self.vectors else number

    def bare(self, node: Node) -> str:
        """Its text without the outer parentheses."""
        text = self.text(node)
        return text[1:-1] if text.startswith("(") else text

    def expression(self, node: Node) -> str:
        op, args = node.op, _operands(node)
        if op == "fit":
            return self.fit(node)
        if any(arg.op == "fusable" for arg in args):
            return self.fused_sum(op, *args)
        if op in ("minimum", "maximum") and args[1].op == "constant":
            args.reverse()  # only a NaN in the second operand comes through
        if self.vectors and op == "either" and self.is_shift(*args[1:]):
            shift = self.text(args[1].args[1], -1 if args[1].op == "subtract" else 1)
            return f"add_where({self.text(args[0])}, {self.text(args[2])}, {shift})"
        texts = [self.text(arg) for arg in args]
        if op == "interpolate":
            return f"interpolate_{node.detail[0]}(step, {', '.join(texts)})"
        if op == "entry":
            return f"{texts[0]}.values[{node.detail}]"
        if op in ("polyline", "polyline_slope"):
            return f"{op}(step, {texts[0]})"
        if not self.vectors:
            call = f"{SCALAR_NAMES.get(op, op)}({', '.join(texts)})"
            return SCALAR_FORMATS[op].format(*texts) if op in SCALAR_FORMATS else call
        if op == "branch":
            return f"where({self.is_below(*args[:2])}, {texts[2]}, {texts[3]})"
        if op == "cbrt":
            return f"product(cube_root({texts[0]}))"
        is_in_branch = len(self.indent) > 4
        is_rare = op in ("exp2", "log2") and is_in_branch
        return f"{'rare_' * is_rare}{VECTOR_NAMES.get(op, op)}({', '.join(texts)})"

    def is_shift(self, moved: Node, start: Node) -> bool:
        """Whether `moved` is `start` plus or minus a constant."""
        if moved.op not in ("add", "subtract"):
            return False
        first, second = _operands(moved)
        return first is start and second.op == "constant"

    def fused_sum(self, op: str, first: Node, second: Node) -> str:
        signs = (1, -1 if op == "subtract" else 1)
        terms = sorted(zip((first, second), signs, strict=True), key=lambda t: t[0].op != "fusable")
        (fusable, sign), (other, other_sign) = terms
        product = _visible(fusable.args[0])
        if product.op == "cbrt":
            root = f"cube_root({self.text(product.args[0])})"
            found = f"product_plus({root}, {self.text(other, sign * other_sign)})"
            return found if sign > 0 else f"negate({found})"
        a, b = sorted(_operands(product), key=lambda factor: factor.op == "constant")
        return f"mad({self.text(a)}, {self.text(b, sign)}, {self.text(other, other_sign)})"

    def fit(self, node: Node) -> str:
        shape, x = self.shapes[node.detail], node.args[0]
        args = [f"k + {self.offsets[node.detail]}", shape.top, shape.bottom, self.text(x)]
        if shape.form == "cube_root":
            least = x.args[1].detail if x.op == "side" and x.args[1].op == "literal" else 0
            may_be_small = least < FITTED_FUNCTIONS["cbrt"].reach[0]
            args.append(str(may_be_small).lower())
        return f"{shape.form}_fit({', '.join(map(str, args))})"
