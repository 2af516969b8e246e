"""A route as source code: a function for each stage, its helpers, and one that calls the stages."""

from functools import partial
from itertools import count
from zlib import crc32

from mact_cli.engine.fits.rational import Rational
from mact_cli.engine.lowering.generate import named_trace
from mact_cli.engine.lowering.machine import Arithmetic, lower
from mact_cli.engine.lowering.scheme import Step
from mact_cli.export.code import listings
from mact_cli.export.code.constant_names import name_of
from mact_cli.export.code.dialects import Dialect
from mact_cli.export.code.plain_graph import plain_graph, power_in_floats
from mact_cli.export.code.printer import ExportPrinter
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Formula, Graph, Node, reachable, trace
from mact_cli.minimax.emit.code import check_unused
from mact_cli.minimax.emit.printer import FunctionPrinter
from mact_cli.minimax.program import Listing

UNNAMED = "\0"  # stands for a function's name while its text is compared with earlier ones
# The operations that a language may lack. C's own fmin and fmax are slow calls.
SMALL_HELPERS: dict[str, Formula] = {
    "minimum": lambda a, b: f.where(b < a, b, a),
    "maximum": lambda a, b: f.where(a < b, b, a),
    "with_sign_of": lambda x, other: f.where(other < 0, -x, x),
    "power": power_in_floats,
    "quotient": lambda top, bottom, least: f.where(abs(bottom) <= least, 0, top / bottom),
}


class SourceText:
    def __init__(self, dialect: Dialect, arithmetic: Arithmetic, name: str) -> None:
        self.dialect, self.arithmetic, self.name = dialect, arithmetic, name
        self.type = dialect.syntax.types[arithmetic.precision.name][0]
        self.functions: dict[str, str] = {}  # each text's name

    def lines(self, steps: list[Step]) -> list[str]:
        dialect, calls = self.dialect, list(map(self._call, steps))
        ending = dialect.exit.format(cast="(float)" * (self.type == "double")).split("\n")
        opening = dialect.entry.format(name=self.name, type=self.type)
        lines = [f"{text.replace(UNNAMED, name)}\n" for text, name in self.functions.items()]
        check_unused(self.name, lines)
        lines += [opening, *(f"    {line}" for line in (*calls, *ending)), "}"]
        if dialect.is_shader:
            return lines
        headers = ["math", *["stdint", "string"] * any("int32_t" in line for line in lines)]
        includes = [f"#include <{name}.h>" for name in headers]
        # With the name alone, a second conversion of that name would be skipped without a word.
        guard = f"MACT_{self.name}_{crc32(''.join(lines).encode()):08X}_H"
        return [f"#ifndef {guard}", f"#define {guard}", "", *includes, "", *lines, "", "#endif"]

    def _added(self, stem: str, lines: list[str]) -> str:
        """The name of a function with this text. Equal ones are written once."""
        text, first = "\n".join(lines), f"{self.name.rstrip('_')}_{stem}"
        names = (f"{first}_{number}" if number > 1 else first for number in count(1))
        taken = set(self.functions.values())
        return self.functions.setdefault(text, next(name for name in names if name not in taken))

    def _printed(self, graph: Graph, step: Step) -> list[str]:
        helper = partial(self._helper, step)
        return ExportPrinter(graph, self.arithmetic, self.dialect, helper).function(UNNAMED)

    def _call(self, step: Step) -> str:
        formula, matrix, plane = step.stage.formula, step.stage.matrix, step.stage.plane
        machine = lower(named_trace(formula), self.arithmetic, step.shapes)
        graph = plain_graph(machine, step.data, lambda number: name_of(number, formula))
        rows = [] if matrix is None else [" ".join(f"{x:13.9f}" for x in row) for row in matrix]
        comment = [f"// {line}" for line in ["Applies this matrix:"] * bool(rows) + rows]
        name = self._added(formula.__name__.strip("_"), comment + self._printed(graph, step))
        if plane is None:
            return self.dialect.call.format(name=name)
        return f"c[{plane}] = {name}(c[{plane}]);"

    def _helper(self, step: Step, node: Node) -> str:
        if node.op == "fitted":
            return self._fit(step, node.detail)
        if node.op == "cbrt":
            comment = "The cube root of x >= 0: a guess from its bits, and a minimax correction."
            return self._listed("cube_root", comment, listings.seeded_root())
        if node.op == "polyline":
            type = "float32" if self.dialect.is_shader else "float64"
            listing = listings.along_line(step.data[node.detail], type)
            return self._listed("samples", "The line through a tone curve's samples.", listing)
        formula = SMALL_HELPERS[node.op]
        graph = plain_graph(trace(formula), {}, lambda number: name_of(number, formula))
        return self._added(node.op, self._printed(graph, step))

    def _fit(self, step: Step, function: str) -> str:
        """From the very graph whose roundings bounds/fit_error.py proves."""
        fit: Rational = step.data[function]
        x = Node("input", detail="x")
        value = f.with_sign_of(fit.formula(abs(x)), x) if fit.form == "mirrored" else fit.formula(x)
        machine = lower(Graph((x,), (Node("given", value),)), self.arithmetic)
        terms = zip("pq", fit.rounded(), strict=True)
        names = {term: f"{letter}{k}" for letter, each in terms for k, term in enumerate(each)}
        graph = plain_graph(machine, {}, lambda number: names.get(number.detail, ""))
        for node in reachable(graph.outputs):
            if node.op == "divide" and node.args[0].args:
                node.args[0].name, node.args[1].name = "numerator", "denominator"
        low, high = (round(end, 4) + 0.0 for end in fit.interval)
        degree = ",".join(map(str, fit.degree))
        variable = "|x|" if fit.form in ("odd", "mirrored") else "x"
        comment = f"// A fit of degree {degree}, for {variable} from {low:g} to {high:g}."
        name = self._added(f"{function}_fit", [comment, *self._printed(graph, step)])
        if fit.form != "cube_root":
            return name
        comment = "The cube root of x >= 0. Outside the fit's interval, cbrt(8 x) = 2 cbrt(x)."
        return self._listed("cube_root", comment, listings.reduced_root(fit, name))

    def _listed(self, stem: str, comment: str, listing: Listing) -> str:
        dialect = self.dialect
        printer = FunctionPrinter(listing, dialect.language, UNNAMED)
        argument = dialect.argument.format(type=printer.type, name="x")
        opening = dialect.function.format(type=printer.type, name=UNNAMED, arguments=argument)
        body = [f"    {line}" for line in (*printer.table(), *printer.body())]
        return self._added(stem, [f"// {comment}", opening, *body, "}"])
