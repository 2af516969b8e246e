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
from mact_cli.images import tiling

pytestmark = pytest.mark.usefixtures("folder")


def test_two_images_against_scikit_image(mact, monkeypatch):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 5000)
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
    assert "=x.tif" in outcome.out and "s/y.tif" in outcome.out.replace("\\", "/")
    os.chdir("a")
    mact("compare", "=x.tif", "../b/=x.tif", "--csv", "rows.csv")
    with open("rows.csv", encoding="utf-8-sig") as file:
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
        ([".", "absent"], "absent does not exist"),
        (["--input-max", "4095"], "no use without an image"),
        (["chart.tif", "--space", "hsi", "--white", "d50"], "--white has no use"),
        (["a", "b", "c"], "at most two"),
        (["chart.tif", "proof.tif", "--degree", "4,4"], "--degree has no use"),
        (["chart.tif", "proof.tif", "--csv", "proof.tif"], "proof.tif"),
        (["chart.tif", "proof.tif", "--csv", "spheres.tif"], "not a table that mact wrote"),
        (["chart.tif", "proof.tif", "--heatmap", "hues.png"], "not a picture that mact drew"),
        (["chart.tif", "--heatmap", "h.png"], "one method"),
        (["chart.tif", "--space", "hsi", "--degree", "4,4"], "does not suit hsi"),
    ],
)
def test_bad_usage(mact, arguments, told):
    tifffile.imwrite("small.tif", np.zeros((4, 5, 3), "u1"), photometric="rgb")
    assert told in mact("compare", *arguments).refusal()


@pytest.mark.parametrize("space", ["lab", "hsi", "rgb"])
def test_methods_on_cmyk(mact, space):
    Image.open("hues.png").convert("CMYK").save("ink.tif")
    (row,) = mact("compare", "ink.tif", "--space", space, "--exact", "--json").json["rows"]
    assert row["max"] < 1e-4 and len(row["worst"]["input"]) == 4


def test_from_goes_to_the_file_that_does_not_say(mact):
    convert_file("chart.tif", "lab.npy")
    tifffile.imwrite("bare.tif", np.load("lab.npy"), photometric="rgb")
    for pair in (("chart.tif", "lab.npy"), ("bare.tif", "chart.tif")):
        assert mact("compare", *pair, "--from", "lab", "--json").json["rows"][0]["max"] < 1e-3
    convert_file("chart.tif", "d65.tif")
    convert_file("chart.tif", "d50.npy", white="d50")
    report = mact("compare", "d65.tif", "d50.npy", "--from", "lab", "--from-white", "d50", "--json")
    assert report.json["rows"][0]["max"] < 1e-3


def test_nan_in_folders(mact):
    for side, values in (("a", (0.5, 0.5, np.nan)), ("b", (np.nan, 0.9, np.nan))):
        os.mkdir(side)
        for name, value in zip("xyz", values, strict=True):
            np.save(f"{side}/{name}.npy", np.full((2, 2, 3), value, "f4"))
    outcome = mact("compare", "a", "b", "--heatmap", "h.png", "--json")
    notices = outcome.err.replace("\\", "/")
    assert "worst pair, a/x.npy" in notices and "b/x.npy: NaN on one side" in notices
    assert "b/z.npy: no pixel was compared" in notices
    assert outcome.json["rows"][2]["above"]["1"] is None


def test_a_space_that_no_given_method_suits(mact):
    spaces = ["--space", "hsi", "--space", "xyz"]
    outcome = mact("compare", "chart.tif", *spaces, "--coefficients", "paper", "--json")
    assert [row["coefficients"] for row in outcome.json["rows"]] == ["paper"] * 4 + [None]
    assert "no method given suits xyz" in outcome.err


def test_a_thin_heat_map_shows_its_ring(mact):
    pixels = np.zeros((1, 3000, 3), "u1")
    Image.fromarray(pixels).save("a.png")
    pixels[0, 1500] = 255
    Image.fromarray(pixels).save("b.png")
    mact("compare", "a.png", "b.png", "--heatmap", "h.png")
    assert (np.asarray(Image.open("h.png")) == (0, 220, 255)).all(axis=-1).sum() > 100


def test_input_max_passes_over_an_8_bit_original(mact):
    tifffile.imwrite("scan.tif", tifffile.imread("chart.tif").astype("u2") * 16)
    report = mact("compare", "chart.tif", "scan.tif", "--input-max", "4080", "--json").json
    assert report["rows"][0]["max"] < 1e-3


def test_an_option_that_suits_neither_image(mact):
    convert_file("chart.tif", "lab.tif")
    assert "--rgb has no effect" in mact("compare", "lab.tif", "lab.tif", "--rgb", "linear").err


def test_a_coarse_degree_draws_a_warning(mact):
    assert "try --degree 4,4" in mact("compare", "chart.tif", "--degree", "4").err
    assert not mact("compare", "chart.tif", "--degree", "4,4").err


def test_a_press_profile_goes_to_the_cmyk_file(mact, corpus):
    with Image.open(corpus / "tiff/cmyk_jpeg.tif") as tagged, open("press.icc", "wb") as file:
        file.write(tagged.info["icc_profile"])
    Image.open("chart.tif").convert("CMYK").save("ink.tif")
    convert_file("ink.tif", "seen.tif", "rgb", rgb="press.icc", depth="float")
    report = mact("compare", "seen.tif", "ink.tif", "--rgb", "press.icc", "--json").json
    assert report["rows"][0]["max"] < 0.01
