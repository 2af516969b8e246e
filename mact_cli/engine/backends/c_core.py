"""Writes steps as the program that kernels/program.c reads."""

import math
import struct
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.curves import SampledCurve
from mact_cli.engine.backends.coding import Coding
from mact_cli.engine.backends.extremes import NEVER
from mact_cli.engine.backends.isa import float_cores
from mact_cli.engine.lowering.chains import chain_name
from mact_cli.engine.lowering.machine import SCALAR_DOUBLES, VECTOR_DOUBLES, Arithmetic
from mact_cli.engine.lowering.numbers import numbers_of
from mact_cli.engine.lowering.scheme import Step
from mact_cli.graph.nodes import reachable
from mact_cli.graph.numeric import evaluate

CACHE_LINE = 64
GRID_HEAD = 16  # the numbers that come before a grid's nodes
# Header and StepCode, in kernels/program.h.
HEADER, STEP_CODE = struct.Struct("=11d5Q3q9Q"), struct.Struct("=64s6Q")


class Call(NamedTuple):
    """A kernel, and what it reads."""

    kernel: str
    numbers: Sequence[float] = ()
    plane: int = 0
    table: Colors | None = None
    reads_alpha: bool = False


class Program(NamedTuple):
    """The first arguments of `_core.run`."""

    core: str
    code: bytes
    data: Colors  # bytes, starting on a cache line


def core_name(isa: str, arithmetic: Arithmetic) -> str:
    if arithmetic == SCALAR_DOUBLES:
        return "exact"
    return f"{isa}-double" if arithmetic == VECTOR_DOUBLES else float_cores()[isa].name


def call_of(step: Step) -> Call:
    if step.by_hand:
        return Call(step.by_hand.kernel, step.by_hand.numbers, table=step.by_hand.table)
    curve, table = step.stage.curve, None
    if isinstance(curve, SampledCurve):
        table = np.array([curve.inverted, *curve.samples], np.float64)
    elif "nodes" in step.data:
        interpolation = next(n for n in reachable(step.graph.outputs) if n.op == "interpolate")
        table = _grid_table(step.data["nodes"].nodes, interpolation.detail[1].name)
    numbers, stage = numbers_of(step.graph, step.data), step.stage
    return Call(step.kernel, numbers, stage.plane or 0, table, stage.reads_alpha)


def _grid_table(nodes: Colors, dtype: str) -> Colors:
    """A curve's or a grid's nodes, laid out as kernels/grid.h reads them."""
    *sizes, count = nodes.shape
    if len(sizes) == 1:
        nodes, count = np.hstack([nodes, np.diff(nodes, axis=0, append=nodes[-1:])]), 2
    width = 2 if len(sizes) == 1 else 4
    table = np.zeros(GRID_HEAD + math.prod(sizes) * width, dtype)
    table[: len(sizes)] = sizes
    table[GRID_HEAD:].reshape(*sizes, width)[..., :count] = nodes
    return table


def calls_of(
    steps: Sequence[Step], core: str, places: Sequence[int]
) -> tuple[list[Call], list[int]]:
    """`places` are counts of steps that no chain may span. They are returned as counts of calls."""
    calls: list[Call] = []
    counts = {0: 0}
    for start, end in pairwise(sorted({0, len(steps), *(each for each in places if each > 0)})):
        calls += _chained(steps[start:end], core)
        counts[end] = len(calls)
    return calls, [counts.get(place, place) for place in places]


def _chained(steps: Sequence[Step], core: str) -> list[Call]:
    """A call for each step, but one for each chain of steps that the core has a kernel for."""
    from mact_cli.engine import _core

    steps, calls = [step for step in steps if not step.looked_up], []
    while steps:
        names = {count: chain_name(steps[:count]) for count in range(len(steps), 1, -1)}
        count = next((n for n, name in names.items() if name and _core.has_kernel(core, name)), 1)
        parts = [call_of(step) for step in steps[:count]]
        numbers = [number for part in parts for number in part.numbers]
        calls.append(Call(str(names[count]), numbers) if count > 1 else parts[0])
        steps = steps[count:]
    return calls


def lookup_table(steps: Sequence[Step], dtype: str) -> Colors | None:
    """The results of the looked-up steps for every code: one row, or one for each channel."""
    steps = [step for step in steps if step.looked_up]
    if not steps:
        return None
    if steps[0].stage.curve and len({step.stage.curve for step in steps}) == 1:
        steps = steps[:1]
    codes = np.arange(np.iinfo(dtype).max + 1.0)
    return np.array([evaluate(step.graph, [codes], step.data)[0] for step in steps])


def compile_program(
    isa: str,
    arithmetic: Arithmetic,
    calls: Sequence[Call],
    coding: Coding = Coding(),  # noqa: B008
    lookup: Colors | None = None,
    watched: Sequence[int] = (NEVER,) * 3,
    byte_tables: Colors | None = None,
) -> Program:
    parts: list[tuple[int, Colors]] = []
    size = 0

    def place(values: Colors | Sequence[float] | None, dtype: str | None) -> tuple[int, int]:
        """Puts values in the data, on a cache line. Returns their offset and their size."""
        nonlocal size
        with np.errstate(over="ignore"):
            part = np.ascontiguousarray([] if values is None else values, dtype).ravel()
        offset, size = size, size + part.nbytes + -part.nbytes % CACHE_LINE
        parts.append((offset, part.view(np.uint8)))
        return offset, part.nbytes

    real = arithmetic.precision.name
    code = HEADER.pack(
        coding.opaque,
        *coding.scales,
        *coding.zeros,
        *coding.flips,
        *watched,
        *coding[4:],
        *place(lookup, real),
        *place(byte_tables, None),
    )
    for call in calls:
        places = (*place(call.numbers, real), *place(call.table, None))
        code += STEP_CODE.pack(call.kernel.encode(), call.plane, call.reads_alpha, *places)
    storage = np.zeros(size + CACHE_LINE, np.uint8)
    data = storage[-storage.ctypes.data % CACHE_LINE :][:size]
    for offset, part in parts:
        data[offset : offset + part.size] = part
    return Program(core_name(isa, arithmetic), code, data)
