"""The C of the backward kernels, for `generate.py`."""

from mact_cli.color.difference import METRICS
from mact_cli.engine.lowering.c_printer import number_count, print_body
from mact_cli.engine.lowering.gradients import differentiable_formulas, kernel_name, plain_step
from mact_cli.engine.lowering.machine import Arithmetic
from mact_cli.engine.route import Stage
from mact_cli.graph.nodes import reachable, trace


def gradient_kernels(arithmetic: Arithmetic) -> list[str]:
    lines, table = [], []
    for formula in dict.fromkeys(differentiable_formulas()):
        home = formula.__module__.replace(".", "/")
        lines.append(f"/* {formula.__name__}, in {home}.py */")
        reads_table = any(node.op == "polyline" for node in reachable(trace(formula).outputs))
        # Nothing follows a metric, so no backward pass needs its value.
        for back in (True,) if formula in METRICS.values() else (False, True):
            name, step = (
                kernel_name(formula, back),
                plain_step(Stage(formula, {}), arithmetic, back),
            )
            planes = f"{len(step.graph.inputs)}, {len(step.graph.outputs)}"
            lines += [f"FORMULA({name}) {{", *print_body(step.graph, arithmetic, step.shapes), "}"]
            lines += [f"TAPE_LOOP({name}, {planes})", ""]
            traits = f"{number_count(step.graph, step.shapes)}, {str(reads_table).lower()}"
            table.append(f'    {{"{name}", {planes}, {traits}, {name}_loop}},')
    return [*lines, "static const TapeKernel tape_kernels[] = {", *table, "    {0},", "};", ""]
