"""Prints the kernel around a pixel's function: which pixels a thread takes, and how it moves them.

The arrays are rows along their last merged axis. `across` threads share a stretch of one row, and
each takes every `across`-th pixel, so that neighbours read neighbours. All offsets are 64-bit.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mact_cli.engine.backends.coding import Coding

THREADS = 256
# Enough loads at once to hide the memory's delay, and few enough to leave registers. On an H100,
# 2 was slower for colour differences, and 4 for bytes.
PIXELS_A_THREAD = 3
KERNEL_NAME = "mact_pixels"
STORED_AS = {
    "uint8": "unsigned char",
    "uint16": "unsigned short",
    "float16": "unsigned short",
    "bfloat16": "unsigned short",
    "float32": "float",
    "float64": "double",
}
LARGEST_CODES = {"uint8": 255, "uint16": 65535}


class Operand(NamedTuple):
    dtype: str
    channels: int
    is_written: bool


class ArrayLayout(NamedTuple):
    """What a kernel knows of its arrays' layout when it is compiled."""

    outer_axes: int
    across: int
    steps: tuple[int | None, ...]  # from pixel to pixel in each array; None if it is a parameter


def parameter_names(operands: Sequence[Operand], layout: ArrayLayout) -> list[str]:
    """The kernel's integer parameters, which follow the arrays' addresses."""
    names = ["length", "rows", "tiles", *(f"size{axis}" for axis in range(1, layout.outer_axes))]
    for k in range(len(operands)):
        names += [f"channel{k}", *[f"step{k}"] * (layout.steps[k] is None)]
        names += [f"stride{k}_{axis}" for axis in range(layout.outer_axes)]
    return names


def _places(operands: Sequence[Operand], layout: ArrayLayout, each: int) -> Iterator[str]:
    """Moves each array's address to the thread's first pixel."""
    across = layout.across
    yield from (
        f"const long long step{k} = {s};" for k, s in enumerate(layout.steps) if s is not None
    )
    if layout.outer_axes:
        yield "const unsigned band = blockIdx.x / (unsigned)tiles;"
        yield "const unsigned tile = blockIdx.x - band * (unsigned)tiles;"
    else:
        yield "const unsigned band = 0, tile = blockIdx.x;"
    yield f"long long row = band * {THREADS // across}LL + threadIdx.x / {across};"
    yield f"const long long first = tile * {across * each}LL + threadIdx.x % {across};"
    yield "if (row >= rows || first >= length) return;"
    yield f"const int left = length - first < {across * each} ? length - first : {across * each};"
    for axis in reversed(range(1, layout.outer_axes)):
        yield f"const long long index{axis} = row % size{axis};"
        yield f"row /= size{axis};"
    yield from ["const long long index0 = row;"] * bool(layout.outer_axes)
    for k in range(len(operands)):
        outer = "".join(f" + index{axis} * stride{k}_{axis}" for axis in range(layout.outer_axes))
        yield f"array{k} += first * step{k}{outer};"


def _samples(
    operands: Sequence[Operand], layout: ArrayLayout, is_written: bool
) -> list[tuple[str, int, str]]:
    """The type, channel and place of each sample of pixel j."""
    return [
        (each.dtype, c, f"array{k}[j * {layout.across} * step{k} + {c} * channel{k}]")
        for k, each in enumerate(operands)
        if each.is_written == is_written
        for c in range(each.channels)
    ]


def _encoded(dtype: str, channel: int, value: str, coding: Coding) -> str:
    if dtype in LARGEST_CODES:
        line = f"{coding.scales[channel]!r}, {coding.zeros[channel]!r}"
        return f"to_code({value}, {line}, {LARGEST_CODES[dtype]})"
    return f"to_{dtype}({value})" if dtype.endswith("float16") else value


def kernel_text(
    operands: Sequence[Operand], layout: ArrayLayout, result_type: str, coding: Coding
) -> list[str]:
    each = PIXELS_A_THREAD
    read, written = (_samples(operands, layout, is_written) for is_written in (False, True))
    in_type = "double" if any(dtype == "float64" for dtype, _, _ in read) else "float"
    loads = [
        f"in[j][{n}] = {f'from_{dtype}({place})' if dtype.endswith('float16') else place};"
        for n, (dtype, _, place) in enumerate(read)
    ]
    stores = [
        f"{place} = {_encoded(dtype, channel, f'out[{n}]', coding)};"
        for n, (dtype, channel, place) in enumerate(written)
    ]

    def for_each_pixel(lines: list[str]) -> list[str]:
        opening = f"for (int j = 0; j < {each}; j++) if (j * {layout.across} < left) {{"
        return ["#pragma unroll", opening, *(f"    {line}" for line in lines), "}"]

    arrays = [
        f"{'const ' * (not operand.is_written)}{STORED_AS[operand.dtype]} *__restrict__ array{k}"
        for k, operand in enumerate(operands)
    ]
    numbers = [f"long long {name}" for name in parameter_names(operands, layout)]
    body = [
        *_places(operands, layout, each),
        f"{in_type} in[{each}][{len(read)}];",
        *for_each_pixel(loads),
        *for_each_pixel([f"{result_type} out[{len(written)}];", "pixel(in[j], out);", *stores]),
    ]
    heading = f"KERNEL({THREADS}) {KERNEL_NAME}({', '.join(arrays + numbers)}) {{"
    return [heading, *(f"    {line}" for line in body), "}", ""]
