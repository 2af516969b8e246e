"""Runs a tape (see engine/tape.py) in the C module of gradients, kernels/gradients/."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine.backends.axes import merged_axes
from mact_cli.engine.backends.c_core import call_of
from mact_cli.engine.lowering.gradients import kernel_name
from mact_cli.engine.lowering.machine import Arithmetic
from mact_cli.engine.tape import Entry, Tape


@cache
def is_built() -> bool:
    try:
        from mact_cli.engine import _gradients  # noqa: F401
    except ImportError:
        return False
    return True


def _code(entry: Entry) -> tuple[str, bytes, bytes, bytes, bytes]:
    call = call_of(entry.step)
    return (
        kernel_name(entry.step.stage.formula, entry.back),
        bytes(entry.reads),
        bytes(entry.writes),
        np.array(call.numbers, entry.arithmetic.precision.name).tobytes(),
        b"" if call.table is None else call.table.tobytes(),
    )


class CTape:
    def __init__(self, tape: Tape, arithmetic: Arithmetic, isa: str) -> None:
        # A processor with AVX-512 takes the AVX2 build, which saves compiling a third.
        self.core = ("avx2" if isa == "avx512" else isa) if arithmetic.vectors else "exact"
        self.dtype = np.dtype(arithmetic.precision.name)
        self.entries = tuple(map(_code, tape.entries))
        self.values = [bytes(values) for values in (*tape.inputs, *tape.targets)]
        self.input_count = len(tape.inputs)

    def __call__(self, arrays: Sequence[Colors]) -> None:
        """Takes the inputs and then the targets, aligned, of `dtype` and with channels last."""
        from mact_cli.engine import _gradients

        axes = merged_axes(arrays[0].shape[:-1], [array.strides for array in arrays])
        views = [
            np.lib.stride_tricks.as_strided(
                array,
                [*(length for length, _ in axes), array.shape[-1]],
                [*(steps[k] for _, steps in axes), array.strides[-1]],
            )
            for k, array in enumerate(arrays)
        ]
        pairs = tuple(zip(views, self.values, strict=True))
        _gradients.run(self.core, self.entries, pairs, self.input_count)
