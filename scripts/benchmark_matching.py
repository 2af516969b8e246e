"""Times --match on an array against OpenCV with NumPy, and meters its memory on a slide.

    python scripts/benchmark_matching.py [--photo FILE] [--folder DIR]

It needs the test extra.
"""

import tempfile
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from benchmark_arrays import ROUNDS
from benchmark_commands import (
    GIGAPIXEL_SIDE,
    MACT,
    SAMPLES,
    Array,
    benchmark_parser,
    metered,
    read_photo,
    tiled,
    write_slide,
)

import mact_cli as mact
from mact_cli.bench.timing import best_times
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import SRGB

SIDE = 2048
REFERENCE = SAMPLES / "biopsy.svs"


def by_opencv(codes: Array, mean: Array, sd: Array) -> Array:
    """In float32 Lab, since 8-bit Lab would be a whole ΔE off."""
    lab = cv2.cvtColor(codes * np.float32(1 / 255), cv2.COLOR_RGB2Lab)
    own_mean, own_sd = (each.ravel().astype("f4") for each in cv2.meanStdDev(lab))
    gains = sd / own_sd
    lab *= gains
    lab += mean - gains * own_mean
    found: Array = cv2.convertScaleAbs(cv2.cvtColor(lab, cv2.COLOR_Lab2RGB), alpha=255)
    return found


def times_opencv(photo: Array) -> float:
    """Neither measures the reference again."""
    cv2.setNumThreads(1)
    codes, (row,) = tiled(photo, SIDE, SIDE), mact.stats(REFERENCE)
    ours = partial(mact.convert, codes, match=row, dtype="uint8", threads=1)
    theirs = partial(by_opencv, codes, np.array(row.mean, "f4"), np.array(row.sd, "f4"))
    assert np.abs(ours().astype(int) - theirs()).mean() < 1
    mine, other = best_times([ours, theirs], ROUNDS)
    return other / mine


def on_a_slide(photo: Array, folder: str | None) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        flat, slide, matched = (Path(scratch, f"{name}.tif") for name in "abc")
        write_slide(flat, photo, GIGAPIXEL_SIDE, profile_of(SRGB))
        mact.convert_file(flat, slide, pyramid=True, compress="jpeg")
        options = ["--where=L<85", "--pyramid", "--compress=jpeg", "-q"]
        return metered([MACT, "convert", slide, "--match", REFERENCE, "-o", matched, *options])


if __name__ == "__main__":
    parser = benchmark_parser(__doc__, ())
    parser.add_argument("--folder", default="/dev/shm")
    given = parser.parse_args()
    photo = read_photo(given.photo)
    print(f"{times_opencv(photo):.1f} times as fast as OpenCV with NumPy")
    print("a gigapixel slide: {:.1f} s, {:.0f} MB".format(*on_a_slide(photo, given.folder)))
