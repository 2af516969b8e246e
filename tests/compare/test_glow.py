"""Light where alpha is 0, which a render may have in every pixel."""

import numpy as np
import pytest
from images.modern_files import planes, write_exr
from PIL import Image

import mact_cli

FLAME = np.full((16, 16, 4), (0.8, 0.4, 0.1, 0), "f4")
FLAME[:4] = 0
CODES = (231, 170, 89)

pytestmark = pytest.mark.usefixtures("empty_folder")


def test_it_is_read_and_converted(mact):
    write_exr("a.exr", planes(FLAME))
    np.testing.assert_array_equal(mact_cli.read("a.exr").pixels, FLAME)
    assert mact("convert", "a.exr", "-o", "a.jpg").status == 0
    np.testing.assert_allclose(Image.open("a.jpg").getpixel((8, 12)), CODES, atol=2)


def test_a_notice_tells_if_the_output_hides_it(mact):
    write_exr("a.exr", planes(FLAME))
    write_exr("out.exr", planes(FLAME * 0))
    for name, output, is_told in (
        ("a", "a.png", True),
        ("a", "a.jpg", False),
        ("out", "b.png", False),
    ):
        assert ("alpha is 0" in mact("convert", f"{name}.exr", "-o", output).err) == is_told


def test_it_is_compared(mact):
    write_exr("a.exr", planes(FLAME))
    write_exr("dim.exr", planes(FLAME / 2))
    write_exr("out.exr", planes(FLAME * 0))
    assert mact("convert", "a.exr", "-o", "a.tif").status == 0
    for other, status in (("a.exr", 0), ("a.tif", 0), ("dim.exr", 1), ("out.exr", 1)):
        outcome = mact("compare", other, "a.exr", "--alpha", "--fail-above", 0.01, "--json")
        assert (outcome.status, outcome.json["rows"][0]["pixels"]) == (status, 12 * 16)


def test_it_is_measured_and_previewed(mact):
    write_exr("a.exr", planes(FLAME))
    (row,) = mact("stats", "a.exr", "--json").json["rows"]
    assert (row["pixels"], row["skipped"]) == (12 * 16, 4 * 16)
    expected = mact_cli.convert(FLAME[-1, 0, :3], "lab", rgb="linear")
    np.testing.assert_allclose(row["mean"], expected, atol=1e-3)
    assert mact("convert", "a.exr", "--preview", "p.png").status == 0
    drawn = np.asarray(Image.open("p.png").convert("RGB"), int)
    assert (np.abs(drawn - CODES).max(axis=2) <= 1).sum() > 200 * 200
