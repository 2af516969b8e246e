"""Choosing pages and layers, and reading and writing in Python."""

import gc
import os
import weakref

import numpy as np
import pytest
import tifffile
from images.image_helpers import noise
from images.modern_files import planes, write_exr
from PIL import Image

import mact_cli
from mact_cli import MactError

pytestmark = pytest.mark.usefixtures("folder")
STACK = noise((5, 6, 7, 3))
LIGHT = noise((6, 7, 3), "float32")


@pytest.fixture(params=["stack.tif", "stack.npy", "stack.png"])
def stack(request, folder):
    tifffile.imwrite("stack.tif", STACK, photometric="rgb")
    np.save("stack.npy", STACK)
    first, *rest = map(Image.fromarray, STACK)
    first.save("stack.png", save_all=True, append_images=rest)
    return request.param


@pytest.fixture
def render(folder):
    layers = planes(LIGHT, [f"View.Combined.{name}" for name in "RGB"])
    layers |= planes(LIGHT / 2, [f"View.Albedo.{name}" for name in "RGB"])
    return str(write_exr("render.exr", layers))


@pytest.mark.parametrize(
    ("text", "kept"), [("1:3", [1, 2]), ("3:", [3, 4]), (":2", [0, 1]), ("4", [4]), (":", range(5))]
)
def test_every_entry_point_takes_the_same_pages(mact, stack, text, kept):
    wanted = mact_cli.convert(STACK[list(kept)])
    assert mact("convert", stack, "--pages", text, "-o", "part.tif").status == 0
    assert np.array_equal(tifffile.imread("part.tif").reshape(wanted.shape), wanted)
    assert np.array_equal(mact_cli.read(stack, space="lab", pages=text).pixels, wanted.squeeze())
    one_by_one = [each.pixels for each in mact_cli.pages(stack, space="lab", pages=text)]
    assert np.array_equal(one_by_one, wanted)
    for command in (["stats", stack], ["compare", stack, "part.tif", "--per-page"]):
        rows = mact(*command, "--pages", text, "--json").json["rows"]
        assert [row["page"] for row in rows] == list(kept)
    assert all(row["max"] < 1e-3 for row in rows)
    assert [row.page for row in mact_cli.stats(STACK, pages=text)] == list(kept)


@pytest.mark.parametrize("given", [slice(1, 3), range(1, 3), (1, 3), " 1 : 3 "])
def test_pythons_ways_to_name_pages(stack, given):
    assert np.array_equal(np.rint(255 * mact_cli.read(stack, pages=given).pixels), STACK[1:3])


@pytest.mark.parametrize(
    ("text", "cause"),
    [("5", "no page 5; give 0…4"), ("3:1", "A:B"), ("2:2", "A:B"), ("-1", "A:B"), ("1:2:3", "A:B")],
)
def test_pages_that_are_not_there(mact, stack, text, cause):
    assert cause in mact("convert", stack, "--pages", text).refusal()


def test_an_end_past_the_last_page_gets_a_notice(mact, stack):
    assert "it ends at page 4" in mact("convert", stack, "--pages", "3:9").err


def test_other_pages_do_not_replace_an_output(mact, stack):
    assert mact("convert", stack).status == 0
    assert "--force" in mact("convert", stack, "--pages", "1").refusal()
    assert tifffile.imread("stack.lab.tif").shape == STACK.shape


@pytest.mark.parametrize("name", ["View.Albedo", "albedo"])
def test_every_entry_point_takes_the_same_layer(mact, render, name):
    assert np.array_equal(mact_cli.read(render, layer=name).pixels, LIGHT / 2)
    wanted = mact_cli.convert(LIGHT / 2, rgb="linear")
    assert mact("convert", render, "--layer", name, "-o", "albedo.tif").status == 0
    assert np.array_equal(tifffile.imread("albedo.tif"), wanted)
    (row,) = mact("stats", render, "--layer", name, "--json").json["rows"]
    assert row["mean"] == pytest.approx(wanted.mean(axis=(0, 1)), abs=1e-3)
    (row,) = mact("compare", render, "albedo.tif", "--layer", name, "--json").json["rows"]
    assert row["max"] < 1e-3


def test_layers_that_are_not_there(mact, render):
    assert "view.combined, view.albedo" in mact("convert", render, "--layer", "depth").refusal()
    assert "has no layers" in mact("convert", "chart.tif", "--layer", "albedo").refusal()


def test_pages_holds_one_page_at_a_time(stack):
    pages = mact_cli.pages(stack)
    first = weakref.ref(next(pages).pixels.base)
    next(pages)
    gc.collect()
    assert first() is None


def test_pages_may_differ_in_size():
    with tifffile.TiffWriter("two.tif") as writer:
        for page in (STACK[0], noise((400, 300, 3))):
            writer.write(page, photometric="rgb", metadata=None)
    assert [each.pixels.shape for each in mact_cli.pages("two.tif")] == [(6, 7, 3), (400, 300, 3)]


def test_read_under_another_white():
    red = np.full((2, 2, 3), (255, 0, 0), "u1")
    tifffile.imwrite("red.tif", red, photometric="rgb")
    picture = mact_cli.read("red.tif", space="lab", white="d50")
    assert picture.white == "d50"
    # CSS Color 4 gives sRGB's red as lab(54.29 80.80 69.89).
    assert picture.pixels[0, 0] == pytest.approx([54.29, 80.80, 69.89], abs=0.02)
    assert np.array_equal(mact_cli.convert(picture, "rgb", dtype="u1"), red)
    with pytest.raises(MactError, match="give space= too"):
        mact_cli.read("red.tif", white="d50")


@pytest.mark.parametrize(
    ("space", "meaning"),
    [
        ("lab", {"white": "d50"}),
        ("oklch", {}),
        ("hsv", {"rgb": "display-p3"}),
        ("rgb", {"rgb": "prophoto"}),
    ],
)
def test_write_converts_nothing_and_states_the_meaning(space, meaning):
    values = mact_cli.convert(STACK, space)
    report = mact_cli.write("out.tif", values, space, compress="zstd", **meaning)
    assert (report.space, report.pages, report.clipped) == (space, 5, 0)
    assert np.array_equal(tifffile.imread("out.tif"), values)
    picture = mact_cli.read("out.tif")
    assert picture.space == space and np.array_equal(picture.pixels, values)
    assert all(getattr(picture, key) == value for key, value in meaning.items())


@pytest.mark.parametrize("name", ["out.tif", "out.png"])
@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_write_keeps_codes_and_alpha(name, dtype):
    codes = noise((6, 7, 4), dtype)
    mact_cli.write(name, codes)
    assert np.array_equal(np.rint(mact_cli.read(name).pixels * np.iinfo(dtype).max), codes)


def test_write_takes_a_picture_with_its_profile_and_its_author():
    tifffile.imwrite("signed.tif", STACK[0], extratags=[(315, "s", 0, "The Studio")])
    picture = mact_cli.read("signed.tif", space="cmyk", to_profile="press.icc")
    mact_cli.write("inks.tif", picture)
    with tifffile.TiffFile("inks.tif") as file:
        assert file.pages[0].tags["Artist"].value == "The Studio"
        assert file.pages[0].iccprofile == picture.profile
    with pytest.raises(MactError, match="converts nothing"):
        mact_cli.write("lab.tif", picture, "lab")


def test_write_replaces_only_its_own_files():
    for _ in range(2):
        mact_cli.write("out.tif", STACK[0])
    with pytest.raises(MactError, match="force=True"):
        mact_cli.write("chart.tif", STACK[0])
    with pytest.raises(MactError, match="cannot hold lab"):
        mact_cli.write("out.jpg", mact_cli.convert(STACK[0]), "lab")


def test_compare_says_how_both_sides_were_read(mact):
    for name in "ab":
        os.mkdir(name)
    mact("convert", "chart.tif", "-o", "a/chart.tif", "--to-rgb", "display-p3")
    mact("convert", "chart.tif", "-o", "b/chart.tif", "--white", "d50")
    for inputs in (("a", "b"), ("a/chart.tif", "b/chart.tif")):
        (row,) = mact("compare", *inputs, "--json").json["rows"]
        assert row["read_as"]["a"].startswith("display-p3")
        assert row["read_as"]["b"].startswith("lab d50")
        shown = mact("compare", *inputs).out
        assert "display-p3" in shown and "lab d50" in shown
