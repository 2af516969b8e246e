"""From the shape and strides of a kernel's arrays to its grid and its parameters."""

from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple

from mact_cli.engine.backends.axes import Strides, merged_axes
from mact_cli.engine.backends.cuda.kernel_source import (
    THREADS,
    Operand,
    Walk,
    parameter_names,
    pixels_a_thread,
)
from mact_cli.errors import MactError

# Repeated, planar, packed, and packed with alpha. Any other step is left to a parameter.
COMPILED_STEPS = (0, 1, 3, 4)
# Few, since each is another kernel to compile.
THREADS_ACROSS = (THREADS, 32, 4, 1)
MOST_IDLE = 0.25
MOST_BLOCKS = 2**31 - 1


class Geometry(NamedTuple):
    walk: Walk
    blocks: int
    numbers: tuple[int, ...]  # the kernel's parameters after the addresses


@lru_cache(maxsize=256)
def geometry_of(
    operands: tuple[Operand, ...], shape: tuple[int, ...], strides: tuple[Strides, ...]
) -> Geometry:
    """`shape` is that of the pixels. Each array's strides count samples; its channels' is last."""
    *outer, (length, steps) = merged_axes(shape, strides)
    each, rows = pixels_a_thread(operands), prod(size for size, _ in outer)
    across = _threads_across(length, each) if outer else THREADS
    tiles = -(-length // (across * each))
    blocks = tiles * -(-rows // (THREADS // across))
    if blocks > MOST_BLOCKS:
        raise MactError(f"{prod(shape)} pixels are too many for one launch; convert them in parts")
    walk = Walk(len(outer), across, tuple(s if s in COMPILED_STEPS else None for s in steps))
    numbers = {"length": length, "rows": rows, "tiles": tiles}
    numbers |= {f"channel{k}": own[-1] for k, own in enumerate(strides)}
    numbers |= _numbered("step{}", steps) | _numbered("size{}", [size for size, _ in outer])
    for axis, (_, along) in enumerate(outer):
        numbers |= _numbered(f"stride{{}}_{axis}", along)
    return Geometry(walk, blocks, tuple(numbers[name] for name in parameter_names(operands, walk)))


def _numbered(name: str, values: Sequence[int]) -> dict[str, int]:
    return {name.format(k): value for k, value in enumerate(values)}


def _threads_across(length: int, each: int) -> int:
    """The most for which few threads are idle past the end of a row."""
    return next((n for n in THREADS_ACROSS if -length % (n * each) <= MOST_IDLE * length), 1)
