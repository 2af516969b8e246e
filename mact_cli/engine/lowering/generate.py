"""Writes kernels/generated/ from the formulas: python -m mact_cli.engine.lowering.generate"""

import ast
import inspect
import sys
import textwrap
from collections import defaultdict
from pathlib import Path
from types import FrameType
from typing import Any

from mact_cli.engine.fits.functions import FITTED_FUNCTIONS
from mact_cli.engine.fits.shipped import load
from mact_cli.engine.lowering.c_printer import literal, number_count, print_body
from mact_cli.engine.lowering.catalogue import catalogue, first_passes
from mact_cli.engine.lowering.chains import chain_name
from mact_cli.engine.lowering.gradient_text import gradient_kernels
from mact_cli.engine.lowering.machine import (
    SCALAR_DOUBLES,
    VECTOR_DOUBLES,
    VECTOR_FLOATS,
    Arithmetic,
    Shapes,
    lower,
)
from mact_cli.engine.lowering.scheme import Step
from mact_cli.graph.nodes import Formula, Graph, Node, reachable, trace

FOLDER = Path(__file__).parents[3] / "kernels" / "generated"
HEADING = (
    f"/* Written by `python -m {__spec__.name}`. Edit the formulas, not this. */\n#pragma once\n"
)


def named_trace(formula: Formula) -> Graph:
    """A trace whose nodes are named after the formula's variables, so that the C reads like it."""

    def note_names(frame: FrameType, event: str, _: Any) -> None:
        if event == "return" and not frame.f_globals["__name__"].startswith("mact_cli.graph"):
            arguments = frame.f_code.co_varnames[: frame.f_code.co_argcount]
            for name, value in frame.f_locals.items():
                if isinstance(value, Node) and name not in arguments:
                    value.name = name

    previous = sys.getprofile()
    sys.setprofile(note_names)
    try:
        return trace.__wrapped__(formula)
    finally:
        sys.setprofile(previous)


def _formula_comment(formula: Formula) -> list[str]:
    """The formula's body, and those of the private helpers that it calls."""
    helpers = [formula.__globals__[name] for name in formula.__code__.co_names if name[0] == "_"]
    lines = [f"/* {formula.__name__}, in {formula.__module__.replace('.', '/')}.py:"]
    for function in (formula, *helpers):
        code = inspect.getsource(function).splitlines()
        definition = ast.parse("\n".join(code)).body[0]
        assert isinstance(definition, ast.FunctionDef)
        first = definition.body[ast.get_docstring(definition) is not None].lineno
        body = textwrap.dedent("\n".join(code[first - 1 :])).splitlines()
        if function is not formula:
            lines.append(
                f"   {function.__name__}({', '.join(inspect.signature(function).parameters)}):"
            )
        lines += [f"     {line}".rstrip() for line in body]
    return [*lines, "*/"]


def formula_text(name: str, graph: Graph, arithmetic: Arithmetic, shapes: Shapes) -> list[str]:
    planes = f"{len(graph.inputs)}, {graph.value_count}"
    lines = [f"FORMULA({name}) {{", *print_body(graph, arithmetic, shapes), "}"]
    return [*lines, f"KERNEL({name}, {planes}, {number_count(graph, shapes)})"]


def _chain_text(name: str, steps: list[Step]) -> list[str]:
    lines, offset = [f"FORMULA({name}) {{"], 0
    for step in steps:
        lines.append(
            f"    {step.kernel}(step, k + {offset}, p + {step.stage.plane or 0}, clipped);"
        )
        offset += number_count(step.graph, step.shapes)
    return [*lines, "}", f"KERNEL({name}, 3, 3, {offset})"]


def _with_entry(name: str, code: list[str], steps: list[Step], inlets: list[str]) -> list[str]:
    """Adds a loop for each inlet (see kernels/program.h), and the entry in a core's table."""
    accepts = "NULL"
    for node in reachable(steps[0].graph.outputs):
        if node.op in ("polyline", "interpolate"):
            accepts = f"holds_{node.op if node.op == 'polyline' else node.detail[0]}"
    others = ", ".join(f"ALSO({name}, {inlet})" for inlet in inlets)
    code = [*code, *(f"LOOP({name}, {inlet})" for inlet in inlets)]
    code.append(f"#define {name}_ENTRY ENTRY({name}, {accepts}, {others})")
    in_pieces = any(shape.form == "piecewise" for step in steps for _, shape in step.shapes)
    if in_pieces or len(steps) > 1:
        # Only the cores that fuse, which are the quick ones, are worth the time to compile chains.
        needed = "PERMUTES" if in_pieces else "FUSES"
        code = [f"#if {needed}", *code, "#else", f"#define {name}_ENTRY", "#endif"]
    return [*code, ""]


def _kernels(arithmetic: Arithmetic) -> str:
    chains: dict[str, list[Step]] = {}
    inlets: dict[str, list[str]] = defaultdict(list)
    for chain, inlet in first_passes() if arithmetic == VECTOR_FLOATS else ():
        name = str(chain_name(chain))
        if inlet not in inlets[name]:
            inlets[name].append(inlet)
        if len(chain) > 1:
            chains[name] = chain

    lines, steps = [HEADING], catalogue(arithmetic)
    for formula in dict.fromkeys(step.stage.formula for step in steps.values()):
        lines += _formula_comment(formula)
        for name, step in steps.items():
            if step.stage.formula is formula:
                graph = lower(named_trace(formula), arithmetic, step.shapes)
                code = formula_text(name, graph, arithmetic, step.shapes)
                lines += _with_entry(name, code, [step], inlets[name])
    if chains:
        lines.append("/* Chains: mact_cli/engine/lowering/chains.py. */")
    for name, chain in chains.items():
        lines += _with_entry(name, _chain_text(name, chain), chain, inlets[name])
    entries = [f"    {name}_ENTRY" for name in (*steps, *chains)]
    return "\n".join([*lines, " \\\n".join(["#define GENERATED_KERNELS", *entries]), ""])


def _coefficients() -> str:
    def array(name: str, key: str, arithmetic: Arithmetic) -> str:
        terms = load("minimax")["defaults"][key][0]["numerator"]
        numbers = ", ".join(literal(term, arithmetic) for term in terms)
        line = f"static const Real {name.upper()}_TERMS[] = {{{numbers}}};"
        return textwrap.fill(line, 100, subsequent_indent="    ", break_on_hyphens=False)

    names = ("exp2", "log2", "sin", "cos")
    low, high = (literal(end, VECTOR_FLOATS) for end in FITTED_FUNCTIONS["cbrt"].reach)
    return "\n".join(
        [
            HEADING,
            "#if DOUBLES",
            *(array(name, f"{name}_double", VECTOR_DOUBLES) for name in names),
            "#else",
            *(array(name, name, VECTOR_FLOATS) for name in names),
            "#endif",
            array("cbrt", "cbrt", VECTOR_FLOATS),
            f"static const Real CBRT_FIT_LOW = {low}, CBRT_FIT_HIGH = {high};\n",
        ]
    )


def generate() -> dict[str, str]:
    arithmetics = (VECTOR_FLOATS, VECTOR_DOUBLES, SCALAR_DOUBLES)
    files = {f"{each.name}.h": _kernels(each) for each in arithmetics}
    for each in (VECTOR_FLOATS, SCALAR_DOUBLES):
        files[f"gradients_{each.name}.h"] = "\n".join([HEADING, *gradient_kernels(each)])
    return files | {"coefficients.h": _coefficients()}


if __name__ == "__main__":
    for file_name, text in generate().items():
        (FOLDER / file_name).write_text(text, encoding="utf-8", newline="\n")
