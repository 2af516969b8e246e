"""The kernels' printer, with the syntax of a header or a shader."""

from collections.abc import Callable

from mact_cli.engine.lowering.c_printer import BodyPrinter
from mact_cli.engine.lowering.machine import Arithmetic
from mact_cli.export.code.dialects import Dialect
from mact_cli.graph.nodes import CONDITIONS, Graph, Node, reachable
from mact_cli.minimax.emit.printer import digits
from mact_cli.minimax.emit.reserved_names import is_reserved

# How tightly each kind of expression binds.
CHOICE, LOGIC, COMPARISON, SUM, PRODUCT, SIGN, ATOM = range(7)
OPERATORS = {
    "add": ("+", SUM),
    "subtract": ("-", SUM),
    "multiply": ("*", PRODUCT),
    "divide": ("/", PRODUCT),
    "less": ("<", COMPARISON),
    "less_equal": ("<=", COMPARISON),
    "equal": ("==", COMPARISON),
    "both": ("&&", LOGIC),
    "one_or_both": ("||", LOGIC),
}
LONGEST_CHOICE = 76  # characters; a longer branch is written with if and else
MACROS = ("small", "near", "far")  # of Windows' headers


class ExportPrinter(BodyPrinter):
    """For a graph from `plain_graph`. `helper` names the function for an operation that the
    language lacks."""

    longest_inline = 60

    def __init__(
        self,
        graph: Graph,
        arithmetic: Arithmetic,
        dialect: Dialect,
        helper: Callable[[Node], str],
    ) -> None:
        super().__init__(graph, arithmetic._replace(vectors=False), ())
        self.dialect, self.syntax, self.helper = dialect, dialect.syntax, helper
        self.precision = arithmetic.precision.name
        self.type, self.form = self.syntax.types[self.precision]
        self.taken = {"t", "c", *dialect.functions.values()}
        self.ranks: dict[str, int] = {}  # of the texts that are more than a name or a call
        self.constants: dict[tuple[str, float], str] = {}

    def function(self, name: str) -> list[str]:
        """A function of numbers if the graph has one result, and otherwise of a colour."""
        dialect, is_of_color = self.dialect, len(self.outputs) == 3
        for place, node in enumerate(self.graph.inputs):
            self.names[node] = node.detail
            if not is_of_color:
                self.texts[node] = self.fresh_name(node)
            elif self.users[node]:
                self.declare(node, f"c[{place}]")
        if self.outputs[0].op == "branch" and not is_of_color and self.outputs[0] not in self.names:
            self.names[self.outputs[0]] = "result"
            if choice := self.short_branch(self.outputs[0]):
                self.texts[self.outputs[0]] = choice
        self.compute(self.outputs)
        results = list(map(self.text, self.outputs))
        if is_of_color:
            opening = dialect.of_color.format(type=self.type, name=name)
            ending = dialect.result.format(*results)
            if dialect.is_shader and len(ending) > LONGEST_CHOICE:
                ending = dialect.result.replace(" {}", "{}").format(
                    *(f"\n    {x}" for x in results)
                )
        else:
            arguments = (self.texts[node] for node in self.graph.inputs)
            listed = ", ".join(dialect.argument.format(type=self.type, name=x) for x in arguments)
            opening = dialect.function.format(type=self.type, name=name, arguments=listed)
            ending = self.syntax.result.format(*results)
        constants = [
            self.assignment(name, self.number(x)) for (_, x), name in sorted(self.constants.items())
        ]
        indented = [[f"    {line}" for line in part] for part in (constants, ending.split("\n"))]
        return [opening, *indented[0], *self.lines, *indented[1], "}"]

    def assignment(self, name: str, value: str, type: str = "") -> str:
        return f"{self.syntax.constant.format(type=type or self.type, name=name)} = {value};"

    def number(self, value: float) -> str:
        return self.form.format(digits(value, self.precision))

    def fresh_name(self, node: Node) -> str:
        stem = self.names.get(node, "t")
        if is_reserved(stem, self.dialect.words) or stem in MACROS:
            self.names[node] = f"the_{stem}"
        return super().fresh_name(node)

    def declare(self, node: Node, value: str = "") -> str:
        name = self.texts[node] = self.fresh_name(node)
        if value:
            self.say(self.assignment(name, value, self.dialect.truth * (node.op in CONDITIONS)))
        else:
            self.say(self.dialect.unset.format(type=self.type, name=name))
        return name

    def text(self, node: Node, sign: int = 1) -> str:
        if node.op != "literal":
            return self.texts[node]
        if not node.name or node.detail == 0:
            return self.ranked(self.number(node.detail), SIGN if node.detail < 0 else ATOM)
        if (key := (node.name, node.detail)) not in self.constants:
            self.constants[key] = self.fresh_name(node)
        return self.constants[key]

    bare = text

    def ranked(self, text: str, rank: int) -> str:
        self.ranks[text] = rank
        return text

    def operand(self, node: Node, least_rank: int) -> str:
        text = self.text(node)
        return text if self.ranks.get(text, ATOM) >= least_rank else f"({text})"

    def expression(self, node: Node) -> str:
        op, args = node.op, node.args
        if op in OPERATORS:
            symbol, rank = OPERATORS[op]
            # WGSL does not rank && above ||, and C's compilers warn of it.
            first = self.operand(args[0], rank + (rank == LOGIC))
            return self.ranked(f"{first} {symbol} {self.operand(args[1], rank + 1)}", rank)
        if op == "negate":
            return self.ranked(f"-{self.operand(args[0], ATOM)}", SIGN)
        if op in ("where", "either"):
            return self.choice(self.operand(args[0], LOGIC), *args[1:])
        texts = list(map(self.text, args))
        if op == "atan2":  # adding 0 drops a zero's sign
            texts = [f"{self.operand(arg, SUM)} + 0.0" for arg in args]
        is_single_c = not self.dialect.is_shader and self.precision == "float32"
        if op in self.dialect.functions and not (is_single_c and op in ("cbrt", "power")):
            return f"{self.dialect.functions[op]}{'f' * is_single_c}({', '.join(texts)})"
        call = f"{self.helper(node)}({', '.join(texts)})"
        return f"(float){call}" if is_single_c and op == "polyline" else call

    def choice(self, condition: str, first: Node, second: Node) -> str:
        then, otherwise = (self.operand(side, LOGIC) for side in (first, second))
        text = self.syntax.choice.format(condition=condition, then=then, otherwise=otherwise)
        return self.ranked(text, ATOM if text.startswith("select(") else CHOICE)

    def lazy_branch(self, node: Node) -> None:
        if not (choice := self.short_branch(node)):
            self.branch_into(self.declare(node), node)
        elif self.users[node] > 1 or node in self.names:
            self.declare(node, choice)
        else:
            self.texts[node] = choice

    def test(self, branch: Node) -> str:
        return f"{self.operand(branch.args[0], SUM)} < {self.operand(branch.args[1], SUM)}"

    def uncomputed(self, node: Node) -> tuple[Node, ...]:
        return () if node in self.texts else node.args

    def short_branch(self, node: Node) -> str:
        """Prints what both sides need. Gives the branch as one expression, if that is short."""
        x, knee, *sides = node.args
        below, above = (set(reachable([side], self.uncomputed)) for side in sides)
        shared = below & above
        direct = {*sides, *(arg for each in below ^ above for arg in self.uncomputed(each))}
        self.compute([x, knee, *(shared & direct)])
        test = self.test(node)
        before = len(self.lines), dict(self.texts), set(self.taken), dict(self.constants)
        self.compute(sides)
        choice = self.choice(test, *sides)
        is_nested = any(side.op == "branch" and side not in before[1] for side in sides)
        if len(self.lines) == before[0] and len(choice) <= LONGEST_CHOICE and not is_nested:
            return choice
        del self.lines[before[0] :]
        self.texts, self.taken, self.constants = before[1:]
        return ""

    def branch_into(self, name: str, node: Node) -> None:
        below, above = (self.side_lines(name, side) for side in node.args[2:])
        self.say(f"if ({self.test(node)}) {{")
        self.lines += below
        if above[0].lstrip().startswith("if "):
            self.say(f"}} else {above[0].lstrip()}")
            self.lines += [line[4:] for line in above[1:]]
        else:
            self.say("} else {")
            self.lines += above
            self.say("}")

    def last_value(self, node: Node) -> str:
        """Its text, with no variable of its own however long it is."""
        if node in self.texts or node.op in ("literal", "branch"):
            self.compute([node])
            return self.text(node)
        self.compute(list(node.args))
        return self.expression(node)

    def side_lines(self, name: str, side: Node) -> list[str]:
        outside = self.lines, self.texts, self.indent
        self.lines, self.texts, self.indent = [], dict(self.texts), self.indent + "    "
        if side.op == "branch" and side not in self.texts and not self.short_branch(side):
            self.branch_into(name, side)
        else:
            self.say(f"{name} = {self.last_value(side)};")
        lines, (self.lines, self.texts, self.indent) = self.lines, outside
        return lines
