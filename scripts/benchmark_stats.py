"""Times `mact stats`: against scikit-image, at a gigapixel, and at ten times the pixels or labels.

    python scripts/benchmark_stats.py [--photo FILE] [--folder /dev/shm] [--scale S] [PART ...]

--scale shrinks every image to that share of its pixels. The part `memory` writes 3 GB.
"""

import math
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import tifffile
from benchmark_commands import (
    GIGAPIXEL_SIDE,
    TILE,
    Array,
    Figures,
    measure_parts,
    metered,
    print_parts,
    tiled,
)

import mact_cli as mact
from mact_cli.bench.timing import best_times

# Every timed job runs on one thread, so processor time is steadier than the wall clock's.
processor_times = partial(best_times, repeat=3, clock=time.process_time)


def square(photo: Array, pixels: float) -> Array:
    side = round(math.sqrt(pixels))
    return tiled(photo, side, side)


def blocks(side: int, across: int, rows: Array, columns: Array) -> Array:
    """A part of a mask that cuts the image into across × across squares, labelled from 1."""
    down, along = ((each * across // side).astype(np.uint32) for each in (rows, columns))
    labels: Array = down[:, None] * across + along + 1
    return labels


def speed(photo: Array, folder: Path, scale: float) -> Figures:
    from skimage.color import rgb2lab

    pixels, path = square(photo, 16e6 * scale), folder / "speed.tif"
    tifffile.imwrite(path, pixels, photometric="rgb", rowsperstrip=64)

    def theirs() -> Array:
        lab = rgb2lab(pixels).reshape(-1, 3)
        return np.array([lab.mean(axis=0), lab.std(axis=0), np.median(lab, axis=0)])

    ours = [partial(mact.stats, given, threads=1) for given in (pixels, path)]
    array, file, peer = processor_times([*ours, theirs])
    return {
        "array_seconds": array,
        "array_lead": peer / array,
        "file_seconds": file,
        "file_lead": peer / file,
    }


def memory(photo: Array, folder: Path, scale: float) -> Figures:
    side = round(GIGAPIXEL_SIDE * math.sqrt(scale))
    starts, steps = range(0, side, TILE), np.arange(TILE)

    def tiles(make: Callable[[int, int], Array]) -> Iterator[Array]:
        return (make(top, left) for top in starts for left in starts)

    image, mask = folder / "large.tif", folder / "mask.tif"
    colors = tiles(partial(tiled, photo, TILE, TILE))
    labels = tiles(lambda top, left: blocks(side, 32, top + steps, left + steps).astype("u2"))
    tifffile.imwrite(
        image, colors, shape=(side, side, 3), dtype="u1", tile=(TILE, TILE), bigtiff=True
    )
    tifffile.imwrite(
        mask, labels, shape=(side, side), dtype="u2", tile=(TILE, TILE), compression="zstd"
    )
    figures: Figures = {}
    for name, options in (("whole", []), ("labels", ["--mask", str(mask)])):
        command = [sys.executable, "-m", "mact_cli", "stats", str(image), "--json", *options]
        figures[f"{name}_seconds"], figures[f"{name}_mb"] = metered(command)
    return figures


def growth(photo: Array, folder: Path, scale: float) -> Figures:
    """How many times as long it takes with ten times the pixels, or the labels."""

    def job(pixels: Array, across: int | None) -> Callable[[], object]:
        steps = np.arange(len(pixels))
        mask = blocks(len(pixels), across, steps, steps) if across else None
        return partial(mact.stats, pixels, mask=mask, threads=1)

    small, large = (square(photo, count * scale) for count in (4e6, 40e6))
    figures = {}
    for words, across in (("whole", None), ("with 1,024 labels", 32)):
        less, more = processor_times([job(small, across), job(large, across)])
        figures[f"from 4 to 40 megapixels, {words}"] = more / less
    sides = (10, 32, 100, 316)
    times = processor_times([job(small, across) for across in sides])
    for (few, less), (many, more) in pairwise(zip(sides, times, strict=True)):
        figures[f"from {few**2:,} to {many**2:,} labels, on 4 megapixels"] = more / less
    return figures


PARTS = {part.__name__: part for part in (speed, memory, growth)}


measure_stats = partial(measure_parts, PARTS)

if __name__ == "__main__":
    print_parts(__doc__, PARTS)
