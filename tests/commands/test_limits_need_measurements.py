"""--fail-above and --save-profile pass only what was measured, and fits."""

import os
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

import mact_cli

pytestmark = pytest.mark.usefixtures("folder")
CORNERS = [(52, 40), (340, 28), (352, 226), (38, 214)]
GREY, NAN = np.full((4, 4, 3), 0.5, "f4"), np.full((4, 4, 3), np.nan, "f4")
MISSING = np.full((4, 4, 3), -1, "f4")


def write(path, *pages):
    os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
    with tifffile.TiffWriter(path) as file:
        for page in pages:
            file.write(page, photometric="rgb", metadata=None, extratags=[(42113, 2, 0, "-1")])
    return path


@pytest.mark.parametrize("options", [[], ["--per-page"]])
@pytest.mark.parametrize(
    ("first", "second", "status"),
    [
        ([NAN], [NAN], 2),
        ([MISSING], [MISSING], 2),
        ([GREY], [MISSING], 2),
        ([GREY, GREY], [GREY, MISSING], 2),
        ([GREY], [NAN], 1),
        ([GREY, NAN], [GREY, NAN], 0),
        ([MISSING, GREY], [MISSING, GREY], 0),
    ],
)
def test_two_images(mact, first, second, status, options):
    pair = write("one/a.tif", *first), write("two/a.tif", *second)
    for folder in ("one", "two"):
        write(f"{folder}/good.tif", GREY)
    for arguments in (pair, ("one", "two")):
        assert mact("compare", *arguments, *options, "--fail-above", 1).status == status
        assert mact("compare", *arguments, *options).status == 0


def test_transparent_images_and_methods(mact):
    Image.new("RGBA", (4, 4)).save("clear.png")
    assert mact("compare", "clear.png", "clear.png", "--fail-above", 1).status == 2
    assert mact("compare", write("a.tif", NAN), "--fail-above", 100).status == 2


def test_each_region_and_file_of_stats(mact):
    def status(*arguments):
        return mact("stats", *arguments, "--fail-above", 100).status

    half = write("half.tif", np.hstack([GREY, NAN]))
    assert status(half, "--against", "#808080") == 0
    assert status(half, "--grid", "2x1", "--against", "#808080") == 2
    assert status(half, "--grid", "2x1", "--against", half) == 2
    assert status(half, write("none.tif", NAN), "--against", "#808080") == 2
    stack = write("stack.tif", GREY, NAN)
    assert status(stack, "--against", stack) == 0
    assert status(stack, "--against", write("whole.tif", GREY, GREY)) == 2
    for name, label in (("a", 1), ("b", 0)):
        write(f"in/{name}.tif", GREY)
        write(f"masks/{name}.tif", GREY * 0 + label)
    assert status("in", "--mask", "masks", "--against", "#808080") == 2


def test_an_image_that_is_not_read_does_not_pass(mact):
    for folder, color in (("one", "red"), ("two", "blue")):
        write(f"{folder}/good.tif", GREY)
        Image.new("RGB", (4, 4), color).save(f"{folder}/a.gif")
    for command in (("compare", "one", "two"), ("stats", "one", "--against", "#808080")):
        assert mact(*command).status == 0
        outcome = mact(*command, "--fail-above", 100)
        assert outcome.status == 2 and "a.gif: mact does not read" in outcome.err


def fit_chart(mact, image, corners, *options, grid="6x4"):
    words = ("--grid", grid, "--corners", ",".join(map(str, np.ravel(corners))))
    saving = ("--against", "colorchecker24", "--save-profile", "new.icc")
    return mact("stats", image, *words, *saving, *options)


def test_a_chart_that_fits_badly_is_not_saved(mact):
    corners, cause = np.roll(CORNERS, 2, axis=0), "upside down"
    outcome = fit_chart(mact, "checker.png", corners, "--json")
    assert outcome.status == 2 and not Path("new.icc").exists()
    (error,) = outcome.json["errors"]
    assert cause in error and "--force" in error
    assert outcome.json["profile"]["path"] is None and outcome.json["profile"]["after"]["mean"] > 6
    assert "wrote" not in fit_chart(mact, "checker.png", corners).out
    forced = fit_chart(mact, "checker.png", corners, "--force")
    assert forced.status == 0 and cause in forced.err and Path("new.icc").exists()


def test_other_causes(mact):
    shifted = np.add(CORNERS, (24, 20))
    assert "do not lie on the patches" in fit_chart(mact, "checker.png", shifted).err
    turned = np.roll(CORNERS, 1, axis=0)
    assert "on its side" in fit_chart(mact, "checker.png", turned, grid="4x6").err
    Image.open("checker.png").transpose(Image.Transpose.FLIP_LEFT_RIGHT).save("mirror.png")
    mirrored = [(384 - x, y) for x, y in np.take(CORNERS, [1, 0, 3, 2], axis=0)]
    assert "mirrored" in fit_chart(mact, "mirror.png", mirrored).err
    with pytest.raises(mact_cli.MactError, match="force=True"):
        chart = {"grid": (6, 4), "against": "colorchecker24", "save_profile": "new.icc"}
        mact_cli.stats("checker.png", corners=shifted, **chart)
    assert not Path("new.icc").exists()


def test_a_print_is_measured_against_a_list_as_an_instrument_would(mact):
    """The sample press's paper has an XYZ of 0.845, 0.877, 0.746, and so an L of 95.03."""
    tifffile.imwrite("paper.tif", np.zeros((4, 4, 4), "u1"), photometric="separated")
    Path("aims.csv").write_text("L,a,b\n95.03,-0.11,-1.98\n")

    def row(*options):
        command = ("stats", "paper.tif", "--profile", "press.icc", "--white", "d50", "--json")
        return mact(*command, *options).json["rows"][0]

    listed = row("--against", "aims.csv")
    assert listed["mean"] == pytest.approx([95.03, -0.11, -1.98], abs=0.03)
    assert listed["delta_e"] < 0.05 and listed["median"][0] == pytest.approx(95.03, abs=0.03)
    for relative in (["aims.csv", "--intent", "relative"], ["lab:95,0,-2"]):
        assert row("--against", *relative)["mean"][0] == pytest.approx(100, abs=0.03)
    inks = {"source": "cmyk", "profile": "press.icc", "grid": (6, 4), "white": "d50"}
    patches = mact_cli.stats(np.zeros((8, 12, 4), "u1"), against="colorchecker24", **inks)
    assert patches[0].mean[0] == pytest.approx(95.03, abs=0.03)
