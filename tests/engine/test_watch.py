"""What a file's pixels tell its bound. tests/file_job/test_file_bounds.py has the usual cases."""

from pathlib import Path

import numpy as np
import pytest

import mact_cli as mact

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
