"""Prints a tape as a CUDA function of one pixel, with every constant in its text."""

from collections.abc import Iterable, Iterator

import numpy as np

from mact_cli.color.curves import SampledCurve
from mact_cli.color.difference import METRICS
from mact_cli.engine.differences import PROVED_METRICS
from mact_cli.engine.lowering.c_printer import literal, print_body
from mact_cli.engine.lowering.gradients import kernel_name, plain_step
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES, Arithmetic
from mact_cli.engine.lowering.numbers import numbers_of
from mact_cli.engine.lowering.scheme import Step
from mact_cli.engine.tape import Entry, Tape
from mact_cli.graph.nodes import reachable, trace
from mact_cli.graph.numeric import evaluate


def real_type(arithmetic: Arithmetic) -> str:
    return "float" if arithmetic.vectors else "double"


def _listed(numbers: Iterable[float], arithmetic: Arithmetic) -> str:
    return f"{{{', '.join(literal(number, arithmetic) for number in numbers)}}}"


def _namespace(entry: Entry) -> str:
    if not entry.arithmetic.vectors:
        return "exact"
    unproved = [formula for name, formula in METRICS.items() if name not in PROVED_METRICS]
    return "floats::quick" if entry.step.stage.formula in unproved else "floats::rounded"


class PixelText:
    """The `lines` of a function `pixel(in, out)`, from the inputs' channels to the targets'.

    `codes` gives the largest code of each integer input, which sets the length of its table.
    """

    def __init__(self, tape: Tape, codes: dict[int, int]) -> None:
        self.codes = codes
        self.tables: dict[tuple[str, str], str] = {}
        self.functions: dict[tuple[str, ...], str] = {}
        self.definitions: list[str] = []
        inputs = [value for values in tape.inputs for value in values]
        outputs = [value for target in tape.targets for value in target]
        body = [f"const auto v{value} = in[{k}];" for k, value in enumerate(inputs)]
        for number, entry in enumerate(tape.entries):
            body += self._statements(entry, f"p{number}")
        body += [f"out[{k}] = (Out)v{value};" for k, value in enumerate(outputs)]
        self.lines = [
            *self.definitions,
            "template <class In, class Out> DEVICE void pixel(const In *in, Out *out) {",
            *(f"    {line}" for line in body),
            "}",
        ]

    def _statements(self, entry: Entry, values: str) -> Iterator[str]:
        real, step = real_type(entry.arithmetic), entry.step
        if step.looked_up:
            (code,), (value,) = entry.reads, entry.writes
            (found,) = evaluate(step.graph, [np.arange(self.codes[code] + 1.0)], step.data)
            yield f"const {real} v{value} = {self._table(found, entry.arithmetic)}[(int)v{code}];"
            return
        yield f"{real} {values}[] = {{{', '.join(f'({real})v{v}' for v in entry.reads)}}};"
        yield f"{self._function(entry)}({values});"
        if entry.arithmetic.vectors and not entry.back and _can_be_unsure(step):
            exact = Entry(plain_step(step.stage, SCALAR_DOUBLES), SCALAR_DOUBLES, (), ())
            yield f"if ({values}[0] < 0) {values}[0] = {self._in_doubles(exact, entry.reads)};"
        yield from (f"const {real} v{v} = {values}[{k}];" for k, v in enumerate(entry.writes))

    def _in_doubles(self, exact: Entry, reads: tuple[int, ...]) -> str:
        """A call that computes a colour difference again, where float32 marked it as unsure."""
        names = [f"v{value}" for value in reads]
        function = self._function(exact)
        self.definitions += [
            f"RARELY float settled({', '.join(f'double {name}' for name in names)}) {{",
            f"    double p[] = {{{', '.join(names)}}};",
            f"    {function}(p);",
            "    return (float)p[0];",
            "}\n",
        ]
        return f"settled({', '.join(names)})"

    def _table(self, numbers: Iterable[float], arithmetic: Arithmetic) -> str:
        key = real, text = real_type(arithmetic), _listed(numbers, arithmetic)
        if key not in self.tables:
            self.tables[key] = f"table{len(self.tables)}"
            self.definitions.append(f"TABLE {real} {self.tables[key]}[] = {text};\n")
        return self.tables[key]

    def _function(self, entry: Entry) -> str:
        step, space = entry.step, _namespace(entry)
        body = print_body(step.graph, entry.arithmetic, step.shapes)
        if numbers := numbers_of(step.graph, step.data):
            body.insert(0, f"    const Real k[] = {_listed(numbers, entry.arithmetic)};")
        if isinstance(curve := step.stage.curve, SampledCurve):
            table, last = self._table(curve.samples, SCALAR_DOUBLES), len(curve.samples) - 1
            body.insert(
                0, f"    const Samples step = {{{table}, {last}, {curve.inverted:d} != 0}};"
            )
        key = (space, *body)
        if key not in self.functions:
            name = f"{kernel_name(step.stage.formula, entry.back)}_{len(self.functions)}"
            self.functions[key] = f"{space}::{name}"
            heading = f"DEVICE void {name}(Real *p) {{"
            self.definitions += [f"namespace {space} {{", heading, *body, "}", "}\n"]
        return self.functions[key]


def _can_be_unsure(step: Step) -> bool:
    return any(node.op == "unsure" for node in reachable(trace(step.stage.formula).outputs))
