"""Works out a launch's blocks of threads and its parameters, from its arrays' shape and strides."""

from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple

from mact_cli.engine.backends.axes import Strides, merged_axes
from mact_cli.engine.cuda.kernel_text import (
    PIXELS_A_THREAD,
    THREADS,
    ArrayLayout,
    Operand,
    parameter_names,
)
from mact_cli.errors import MactError

# Steps from pixel to pixel that are compiled in: of broadcast, planar, packed and RGBA arrays.
# Any other step is passed as a parameter.
COMPILED_STEPS = (0, 1, 3, 4)
# How many threads may share a row. There are few choices, since each is another kernel to compile.
THREADS_ACROSS = (THREADS, 32, 4, 1)
MOST_IDLE = 0.25  # of a row's length
MOST_BLOCKS = 2**31 - 1


class Geometry(NamedTuple):
    layout: ArrayLayout
    blocks: int
    numbers: tuple[int, ...]  # the kernel's parameters after the addresses


@lru_cache(maxsize=256)
def geometry_of(
    operands: tuple[Operand, ...], shape: tuple[int, ...], strides: tuple[Strides, ...]
) -> Geometry:
    """`shape` leaves out the channels. Strides are in samples, and the channel stride is last."""
    *outer, (length, steps) = merged_axes(shape, strides)
    each, rows = PIXELS_A_THREAD, prod(size for size, _ in outer)
    across = _threads_across(length, each) if outer else THREADS
    tiles = -(-length // (across * each))
    blocks = tiles * -(-rows // (THREADS // across))
    if blocks > MOST_BLOCKS:
        raise MactError(f"{prod(shape)} pixels are too many for one launch; convert them in parts")
    layout = ArrayLayout(
        len(outer), across, tuple(s if s in COMPILED_STEPS else None for s in steps)
    )
    numbers = {"length": length, "rows": rows, "tiles": tiles}
    numbers |= {f"channel{k}": own[-1] for k, own in enumerate(strides)}
    numbers |= _numbered("step{}", steps) | _numbered("size{}", [size for size, _ in outer])
    for axis, (_, along) in enumerate(outer):
        numbers |= _numbered(f"stride{{}}_{axis}", along)
    return Geometry(
        layout, blocks, tuple(numbers[name] for name in parameter_names(operands, layout))
    )


def _numbered(name: str, values: Sequence[int]) -> dict[str, int]:
    return {name.format(k): value for k, value in enumerate(values)}


def _threads_across(length: int, each: int) -> int:
    """The most threads that can share a row, with few of them idle past its end."""
    return next((n for n in THREADS_ACROSS if -length % (n * each) <= MOST_IDLE * length), 1)
