"""A computation's forward and backward kernels, each made at its first launch."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from mact_cli.engine.backends.coding import Coding, coding_of
from mact_cli.engine.cuda.driver import Gpu, gpu
from mact_cli.engine.cuda.geometry import geometry_of
from mact_cli.engine.cuda.kernel_text import (
    LARGEST_CODES,
    ArrayLayout,
    Operand,
    kernel_text,
)
from mact_cli.engine.cuda.pixel_text import PixelText
from mact_cli.engine.cuda.schemes import cuda_scheme
from mact_cli.engine.lowering.machine import CUDA_FLOATS, SCALAR_DOUBLES
from mact_cli.engine.lowering.scheme import lower_route
from mact_cli.engine.route import route
from mact_cli.engine.tape import Computation, Tape, backward_tape, forward_tape


class DeviceArray(NamedTuple):
    address: int
    strides: tuple[int, ...]  # in samples, with the channel stride last


class Kernel:
    """A tape, for inputs and targets of given types."""

    def __init__(self, tape: Tape, dtypes: Sequence[str], coding: Coding) -> None:
        arrays = [*((each, False) for each in tape.inputs), *((t, True) for t in tape.targets)]
        self.operands = tuple(
            Operand(dtype, len(values), is_written)
            for dtype, (values, is_written) in zip(dtypes, arrays, strict=True)
        )
        codes = {
            value: LARGEST_CODES[dtype]
            for dtype, values in zip(dtypes, tape.inputs, strict=False)
            for value in values
            if dtype in LARGEST_CODES
        }
        in_doubles = "float64" in dtypes or not all(e.arithmetic.vectors for e in tape.entries)
        self.result_type = "double" if in_doubles else "float"
        self.pixel, self.coding = PixelText(tape, codes).lines, coding
        self.loaded: dict[tuple[Gpu, ArrayLayout], Any] = {}

    def text(self, layout: ArrayLayout) -> str:
        kernel = kernel_text(self.operands, layout, self.result_type, self.coding)
        return "\n".join(['#include "operations.cuh"\n', *self.pixel, "", *kernel])

    def launch(
        self, shape: tuple[int, ...], arrays: Sequence[DeviceArray], ordinal: int, stream: int
    ) -> None:
        """`shape` is that of the pixels. The arrays are the inputs, and then the targets."""
        if 0 in shape:
            return
        addresses, strides = zip(*arrays, strict=True)
        layout, blocks, numbers = geometry_of(self.operands, shape, strides)
        device = gpu(ordinal)
        if (device, layout) not in self.loaded:
            self.loaded[device, layout] = device.load(self.text(layout))
        device.launch(self.loaded[device, layout], blocks, stream, addresses, numbers)


@lru_cache(maxsize=128)
def forward_kernel(computation: Computation, dtypes: tuple[str, ...]) -> Kernel:
    """`dtypes` are those of the inputs and the result."""
    routes = []
    for conversion in computation.conversions:
        stages = route(conversion).stages
        scheme = cuda_scheme(conversion)
        routes.append((lower_route(conversion, stages, scheme), scheme.arithmetic))
    arithmetic = SCALAR_DOUBLES if dtypes[-1] == "float64" else CUDA_FLOATS
    tape = forward_tape(computation, routes, arithmetic)
    return Kernel(tape, dtypes, coding_of(computation.conversions[0]))


@lru_cache(maxsize=128)
def backward_kernel(
    computation: Computation, dtypes: tuple[str, ...], wanted: tuple[bool, ...]
) -> Kernel:
    """`dtypes` are those of the inputs, the result's gradient, and the gradients wanted."""
    arithmetic = SCALAR_DOUBLES if computation.is_double else CUDA_FLOATS
    return Kernel(backward_tape(computation, arithmetic, wanted), dtypes, Coding())
