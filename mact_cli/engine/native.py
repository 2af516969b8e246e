"""Writes steps as the code that kernels/program.c reads."""

import struct
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors, mix_weights
from mact_cli.engine.approximation import Approximation
from mact_cli.engine.steps import Step

NAME_BYTES = 32
CACHE_LINE = 64


class Program(NamedTuple):
    code: bytes
    tables: Colors  # bytes, starting on a cache line


def _numbers(numbers: Iterable[float]) -> bytes:
    values = [float(number) for number in numbers]
    return struct.pack(f"={len(values)}d", *values)


def _fit(fit: Approximation) -> bytes:
    top, bottom = fit.rounded()
    return _numbers([fit.form, fit.center, fit.scale, len(top), *top, len(bottom), *bottom])


def compile_program(
    steps: list[Step], extra_scale: float = 1.0, unclipped: tuple[float, float] = (0.0, 1.0)
) -> Program:
    sizes = [0 if step.table is None else step.table.nbytes for step in steps]
    storage = np.empty(sum(sizes) + CACHE_LINE * (len(steps) + 1), np.uint8)
    tables = storage[-storage.ctypes.data % CACHE_LINE :]
    code, offset = _numbers([extra_scale, *unclipped, len(steps)]), 0
    for step, size in zip(steps, sizes, strict=True):
        if step.table is not None:
            tables[offset : offset + size] = step.table.ravel().view(np.uint8)
        code += str(step.name).encode().ljust(NAME_BYTES, b"\0")
        code += _numbers([step.at_most_one])
        code += _numbers([0] if step.matrix is None else [1, *mix_weights(step.matrix).flat])
        code += _numbers([len(step.constants), *step.constants, len(step.fits)])
        code += b"".join(map(_fit, step.fits)) + _numbers([offset, size])
        offset += size + -size % CACHE_LINE
    return Program(code, tables[:offset])
