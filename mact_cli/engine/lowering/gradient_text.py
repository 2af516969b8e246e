"""Prints the C of the kernels that compute gradients. `generate.py` writes it to files."""

from mact_cli.engine.lowering.c_printer import number_count, print_body
from mact_cli.engine.lowering.gradients import backward_catalogue, kernel_name, plain_step
from mact_cli.engine.lowering.machine import Arithmetic
from mact_cli.engine.stage import Stage
from mact_cli.graph.nodes import reachable, trace


def gradient_kernels(arithmetic: Arithmetic) -> list[str]:
    lines, table = [], []
    for formula, back in backward_catalogue():
        name, step = kernel_name(formula, back), plain_step(Stage(formula, {}), arithmetic, back)
        planes = f"{len(step.graph.inputs)}, {len(step.graph.outputs)}"
        lines += [
            f"/* From {formula.__name__}, in {formula.__module__.replace('.', '/')}.py. */",
            f"FORMULA({name}) {{",
            *print_body(step.graph, arithmetic, step.shapes),
            "}",
            f"TAPE_LOOP({name}, {planes})\n",
        ]
        reads_table = any(node.op == "polyline" for node in reachable(trace(formula).outputs))
        traits = f"{number_count(step.graph, step.shapes)}, {str(reads_table).lower()}"
        table.append(f'    {{"{name}", {planes}, {traits}, {name}_loop}},')
    return [*lines, "static const TapeKernel tape_kernels[] = {", *table, "    {0},", "};", ""]
