"""What a file's pixels tell its bound. tests/file_job/test_file_bounds.py has the usual cases."""

from pathlib import Path

import numpy as np
import oracle
import pytest

import mact_cli as mact
from mact_cli.engine.outliers import MOST_CELLS, Outliers

PRESS = Path(__file__).parents[2] / "sample_images" / "press.icc"


def report_of(tmp_path, pixels, space, **options):
    np.save(tmp_path / "in.npy", pixels)
    return mact.convert_file(tmp_path / "in.npy", tmp_path / "out.tif", space, **options)


@pytest.mark.parametrize("space", ["hsv", "hsi"])
def test_the_darkest_pixels_of_a_press_are_counted(tmp_path, space):
    """Black point compensation takes heavy inks to black, and some past it, which are left out."""
    options = {"source": "cmyk", "rgb": PRESS, "bpc": True}
    inks = np.random.default_rng(0).uniform(0.4, 1, (50_000, 4)).astype("f4")
    rgb = 255 * mact.convert(inks, "rgb", exact=True, **options)
    largest = rgb.max(axis=1)
    is_kept = (rgb.min(axis=1) > 0) & (np.abs(largest - 1) > 0.02)
    dark = np.count_nonzero(largest[is_kept] < 1)
    report = report_of(tmp_path, inks[None, is_kept], space, **options)
    assert dark > 10 and report.error_bound < 1e-5
    (notice,) = report.notices
    assert f"leaves out {dark} of the pixels" in notice


@pytest.mark.parametrize(("luminance", "is_usual"), [(1000, True), (203, False)])
def test_the_range_of_ictcp_depends_on_the_reference_white(tmp_path, luminance, is_usual):
    pixels = mact.convert(np.full((2, 2, 3), 0.9, "f4"), "ictcp", reference_white=1000)
    options = {"source": "ictcp", "reference_white": luminance}
    usual = mact.Converter("xyz", input_dtype="f4", **options).error_bound
    assert (report_of(tmp_path, pixels, "xyz", **options).error_bound == usual) == is_usual


def worst_of(report, pixels, space):
    found = mact.read(report.output).pixels.reshape(-1, 3)
    return oracle.errors(space, found, oracle.expected(space, pixels, "linear")).max()


def test_each_channel_has_its_own_range(tmp_path):
    unit = oracle.samples("float64", 2000)
    bounds = []
    for tops in ((1, 1, 500), (500, 500, 500)):
        pixels = np.float32(unit * tops)
        report = report_of(tmp_path, pixels, "lab", rgb="linear")
        assert worst_of(report, pixels, "lab") <= report.error_bound
        bounds.append(report.error_bound)
    assert bounds[0] < 0.95 * bounds[1]


@pytest.mark.parametrize("space", ["oklab", "oklch", "luv"])
def test_floats_a_little_below_0_keep_a_tight_bound(tmp_path, space):
    """One box around them would hold colours whose light vanishes under a root or a divisor."""
    pixels = np.float32(oracle.samples("float64", 2000))
    pixels[::7, 0] -= 1e-3
    report = report_of(tmp_path, pixels, space, rgb="linear")
    assert worst_of(report, pixels, space) <= report.error_bound <= 10 * oracle.PROMISES[space]


def test_outliers_are_all_enclosed_in_whatever_order_they_come():
    colors = np.random.default_rng(0).normal(size=(30_000, 3)) ** 3
    colors[:5, 1] = np.nan
    whole, gathered = Outliers.among(colors, 0), Outliers()
    for part in np.array_split(colors[::-1], 13):
        gathered.add(Outliers.among(part, 0))
    assert np.array_equal(whole.lows, gathered.lows) and np.array_equal(whole.highs, gathered.highs)
    assert MOST_CELLS / 8 < len(whole.lows) <= MOST_CELLS
    sample = colors[5:2000, None]
    is_enclosed = ((whole.lows <= sample) & (sample <= whole.highs)).all(axis=2).any(axis=1)
    assert np.array_equal(is_enclosed, (colors[5:2000] < 0).any(axis=1))
