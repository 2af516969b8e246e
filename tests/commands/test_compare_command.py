import csv
import os
import shutil

import numpy as np
import oracle
import pytest
import tifffile
from PIL import Image
from skimage.color import deltaE_ciede2000

from mact_cli import convert_file
from mact_cli.images import walks

pytestmark = pytest.mark.usefixtures("folder")


def test_two_images_against_scikit_image(mact, monkeypatch):
    monkeypatch.setattr(walks, "REGION_PIXELS", 5000)
    wanted = deltaE_ciede2000(*(oracle.lab(tifffile.imread(n)) for n in ("chart.tif", "proof.tif")))
    for options, tolerance in (([], 1e-3), (["--exact"], 1e-9)):
        (row,) = mact("compare", "chart.tif", "proof.tif", "--json", *options).json["rows"]
        assert (row["mean"], row["max"]) == pytest.approx(
            (wanted.mean(), wanted.max()), abs=tolerance
        )
        assert row["p95"] == pytest.approx(np.percentile(wanted, 95), rel=2e-3)
        assert row["above"]["2"] == (wanted > 2).mean()
        assert wanted[row["worst"]["row"], row["worst"]["column"]] == wanted.max()
    text = mact("compare", "chart.tif", "proof.tif").out
    assert "row 78, column 262" in text and max(map(len, text.splitlines())) <= 80


def test_formats_spaces_and_whites_may_differ(mact):
    convert_file("chart.tif", "d50.tif", white="d50")
    convert_file("chart.tif", "lch.png", "lch", white="d50")
    convert_file("chart.tif", "wide.tif", "rgb", to_rgb="prophoto", depth=16)
    for pair, white in ((("d50.tif", "lch.png"), "d50"), (("d50.tif", "wide.tif"), "d65")):
        (row,) = mact("compare", *pair, "--json").json["rows"]
        assert row["white"] == white and row["max"] < 0.02
    assert mact("compare", "lch.png", "lch.png", "--json").json["rows"][0]["max"] == 0


@pytest.mark.parametrize(
    ("options", "status"),
    [(["7"], 0), (["6"], 1), (["1", "--statistic", "mean"], 0), (["1", "--statistic", "p99"], 1)],
)
def test_fail_above(mact, options, status):
    assert mact("compare", "chart.tif", "proof.tif", "--fail-above", *options).status == status


def test_transparent_and_nan_pixels(mact):
    first = np.full((4, 4, 4), 0.5, "f4")
    first[0, 0, 3], first[1, 1, :3] = 0, np.nan
    second = first.copy()
    second[0, 0, :3] = 1

    def compare():
        for name, pixels in (("a.tif", first), ("b.tif", second)):
            tifffile.imwrite(name, pixels, photometric="rgb", extrasamples=["unassalpha"])
        return mact(
            "compare", "a.tif", "b.tif", "--fail-above", "1000", "--json", "--heatmap", "h.png"
        )

    outcome = compare()
    assert (outcome.status, outcome.json["rows"][0]["pixels"], outcome.json["rows"][0]["max"]) == (
        0,
        14,
        0,
    )
    second[2, 2, 0] = np.nan
    assert compare().status == 1


def test_one_bad_pixel_shows_in_a_reduced_heat_map(mact):
    pixels = np.zeros((1500, 2500, 3), "u1")
    tifffile.imwrite("a.tif", pixels, tile=(256, 256))
    pixels[1234, 2001] = 200
    tifffile.imwrite("b.tif", pixels)
    assert mact("compare", "a.tif", "b.tif", "--heatmap", "heat.png").status == 0
    picture = np.asarray(Image.open("heat.png")).astype(int)[40:500, 20:800]
    assert (picture[..., 0] > 200).sum() == 1


def test_folders(mact):
    for name, source in (
        ("a/=x.tif", "chart"),
        ("b/=x.tif", "proof"),
        ("a/s/y.tif", "chart"),
        ("a/z.tif", "chart"),
    ):
        os.makedirs(os.path.dirname(name), exist_ok=True)
        shutil.copy(f"{source}.tif", name)
    os.mkdir("b/s")
    convert_file("a/s/y.tif", "b/s/y.lab.tif")
    outcome = mact("compare", "a", "b", "--heatmap", "worst.png")
    assert outcome.status == 2 and "z.tif: it has no partner" in outcome.err
    assert "=x.tif" in outcome.out and "s/y.tif" in outcome.out
    os.chdir("a")
    mact("compare", "=x.tif", "../b/=x.tif", "--csv", "rows.csv")
    with open("rows.csv") as file:
        (row,) = csv.DictReader(file)
    assert (row["a"], float(row["max"])) == ("'=x.tif", pytest.approx(6.64, abs=0.01))


def test_methods_on_an_image(mact):
    report = mact("compare", "hues.png", "--json").json
    assert [row["method"] for row in report["rows"]][::9] == ["default", "degree:4,4"]
    assert all(row["max"] <= row["error_bound"] for row in report["rows"])
    several = [
        "--space",
        "hsi",
        "--space",
        "lab",
        "--degree",
        "3,3",
        "--degree",
        "5",
        "--lut",
        "prism:9",
    ]
    text = mact("compare", "chart.tif", *several, "--exact").out
    assert max(map(len, text.splitlines())) <= 80
    assert "11.7 kB" in text and "Branches taken: blue_least" in text
    assert (
        mact(
            "compare", "chart.tif", "--degree", "2,2", "--heatmap", "h.png", "--fail-above", "1"
        ).status
        == 1
    )
    (row,) = mact("compare", "hues.png", "--space", "rgb", "--json").json["rows"]
    assert 0 < row["max"] <= row["error_bound"]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["chart.tif", "small.tif"], "chart.tif is 384×256 and small.tif is 5×4"),
        (["chart.tif", "."], "folder"),
        (["a", "b", "c"], "at most two"),
        (["chart.tif", "proof.tif", "--degree", "4,4"], "--degree has no use"),
        (["chart.tif", "proof.tif", "--csv", "proof.tif"], "proof.tif"),
        (["chart.tif", "proof.tif", "--csv", "spheres.tif"], "it is an image"),
        (["chart.tif", "proof.tif", "--heatmap", "hues.png"], "did not draw"),
        (["chart.tif", "--heatmap", "h.png"], "one method"),
        (["chart.tif", "--space", "hsi", "--degree", "4,4"], "does not suit hsi"),
    ],
)
def test_bad_usage(mact, arguments, told):
    tifffile.imwrite("small.tif", np.zeros((4, 5, 3), "u1"), photometric="rgb")
    assert told in mact("compare", *arguments).refusal()
