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


def with_numpy(codes: Array, mean: Array, sd: Array) -> Array:
    """The usual way, but in float32 Lab, since 8-bit Lab would be a whole ΔE off."""
    lab = cv2.cvtColor(codes / np.float32(255), cv2.COLOR_RGB2Lab)
    own_mean, own_sd = (each.ravel().astype("f4") for each in cv2.meanStdDev(lab))
    lab = (lab - own_mean) * (sd / own_sd) + mean
    found: Array = (cv2.cvtColor(lab, cv2.COLOR_Lab2RGB) * 255).round().astype("u1")
    return found


def by_opencv_alone(codes: Array, mean: Array, sd: Array) -> Array:
    """The quickest way that we know, with NumPy for none of the steps on Lab."""
    lab = cv2.cvtColor(codes * np.float32(1 / 255), cv2.COLOR_RGB2Lab)
    own_mean, own_sd = (each.ravel().astype("f4") for each in cv2.meanStdDev(lab))
    gains = sd / own_sd
    cv2.transform(lab, np.c_[np.diag(gains), mean - gains * own_mean], lab)
    found: Array = cv2.convertScaleAbs(cv2.cvtColor(lab, cv2.COLOR_Lab2RGB), alpha=255)
    return found


def times_opencv(photo: Array) -> list[float]:
    """With NumPy, and alone. None of them measures the reference again."""
    cv2.setNumThreads(1)
    codes, (row,) = tiled(photo, SIDE, SIDE), mact.stats(REFERENCE, level=1)
    ours = partial(mact.convert, codes, match=row, dtype="uint8", threads=1)
    wanted = np.array(row.mean, "f4"), np.array(row.sd, "f4")
    peers = [partial(each, codes, *wanted) for each in (with_numpy, by_opencv_alone)]
    assert all(np.abs(ours().astype(int) - peer()).mean() < 1 for peer in peers)
    mine, *others = best_times([ours, *peers], ROUNDS)
    return [other / mine for other in others]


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
    print("times OpenCV with NumPy: {:.1f}; alone: {:.1f}".format(*times_opencv(photo)))
    print("a gigapixel slide: {:.1f} s, {:.0f} MB".format(*on_a_slide(photo, given.folder)))
