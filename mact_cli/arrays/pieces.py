"""Runs a plan on arrays of any layout, in pieces that threads share."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.engine.backends.extremes import no_extremes
from mact_cli.engine.plan import Plan
from mact_cli.engine.threads import ordered_map, thread_count
from mact_cli.engine.watch import RangeWatch
from mact_cli.sources.array_checks import readable

Array = NDArray[Any]
Piece = tuple[Any, ...]  # an index into an array
PIECE_PIXELS = 1 << 18


def run_plan(
    plan: Plan,
    pixels: Array,
    out: Array,
    threads: int | None,
    axis: int = -1,
    check: Callable[[Array], None] | None = None,
    watch: RangeWatch | None = None,
) -> int:
    """`axis` holds the channels. Returns the number of pixels that were clipped.

    `check` sees the extremes of each piece. With a `watch`, the pieces go through that instead.
    """
    run, dtype = plan.run, plan.conversion.dtype
    writes_in_place = run.is_direct and not watch and out.flags.aligned and out.dtype.isnative
    pixels, out = np.moveaxis(pixels, axis, -1), np.moveaxis(out, axis, -1)

    def convert_piece(piece: Piece) -> int:
        samples, target = readable(pixels[piece], dtype), out[piece]
        extremes = no_extremes() if check else None
        if writes_in_place:
            clipped = run.in_core(samples.ndim - 1, samples, target, extremes)
        else:
            samples = samples.reshape(-1, samples.shape[-1])
            rows = np.empty((len(samples), target.shape[-1]), plan.conversion.out_dtype)
            clipped = watch.run(samples, rows) if watch else run(samples, rows, extremes)
            target[...] = rows.reshape(target.shape)
        if check and extremes is not None:
            check(extremes)
        return clipped

    return over_pieces(convert_piece, pixels.shape[:-1], threads)


def over_pieces(work: Callable[[Piece], int], shape: tuple[int, ...], threads: int | None) -> int:
    """Calls `work` on each piece of an array of pixels with this shape, and sums its results."""
    few = math.prod(shape) <= PIECE_PIXELS
    return sum(ordered_map(work, _pieces(shape), 1 if few else thread_count(threads)))


def _pieces(shape: tuple[int, ...]) -> Iterator[Piece]:
    """Indices that cover `shape` in pieces that fit a cache, each contiguous if the whole is."""
    inner = math.prod(shape[1:])
    if math.prod(shape) <= PIECE_PIXELS:
        yield ()
    elif inner <= PIECE_PIXELS:
        step = PIECE_PIXELS // inner
        yield from ((slice(at, at + step),) for at in range(0, shape[0], step))
    else:
        yield from ((at, *rest) for at in range(shape[0]) for rest in _pieces(shape[1:]))
