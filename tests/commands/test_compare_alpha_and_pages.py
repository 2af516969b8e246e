import csv
import os
import shutil
from pathlib import Path

import numpy as np
import oracle
import pytest
import tifffile
from PIL import Image
from skimage.color import deltaE_ciede2000

from mact_cli import convert_file
from mact_cli.images import tiling

pytestmark = pytest.mark.usefixtures("folder")
COLORS = np.random.default_rng(3).integers(0, 256, (40, 30, 3), "u1")


def write_png(name, alpha=None):
    planes = [COLORS] if alpha is None else [COLORS, np.broadcast_to(np.uint8(alpha), (40, 30))]
    Image.fromarray(np.dstack(planes)).save(name)


@pytest.mark.parametrize("opaque", [None, 255])
@pytest.mark.parametrize("pair", [("a.png", "b.png"), ("b.png", "a.png")])
def test_pixels_that_are_transparent_in_one_file(mact, monkeypatch, opaque, pair):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 200)
    write_png("a.png", opaque)
    write_png("b.png", np.repeat([0, 255], 15))
    for options, status, counts in (([], 0, (1200, 0)), (["--alpha"], 1, (600, 600))):
        outcome = mact("compare", *pair, "--fail-above", "100", "--json", *options)
        (row,) = outcome.json["rows"]
        assert (outcome.status, row["alpha_max"], row["max"]) == (status, 1, 0)
        assert (row["pixels"], row["nan_pixels"]) == counts
        assert "600 pixels are transparent in only one file" in outcome.err
    outcome = mact("compare", *pair, "--alpha", "--heatmap", "heat.png")
    assert outcome.status == 0 and "transparent on one side only: 600 pixels" in outcome.out


def test_a_lesser_difference_in_alpha_is_named(mact):
    write_png("a.png")
    write_png("b.png", 128)
    outcome = mact("compare", "a.png", "b.png", "--alpha", "--fail-above", "1", "--json")
    assert outcome.json["rows"][0]["alpha_max"] == pytest.approx(127 / 255)
    assert outcome.status == 0 and "alpha differs by up to 0.498" in outcome.err


@pytest.mark.parametrize(("space", "depth"), [("rgb", 16), ("lab", 16), ("lab", "float")])
def test_the_same_alpha_at_another_depth_is_no_difference(mact, space, depth):
    write_png("a.png", np.arange(1200).reshape(40, 30) % 256)
    convert_file("a.png", "b.tif", space, depth=depth)
    outcome = mact("compare", "a.png", "b.tif", "--alpha", "--fail-above", "1", "--json")
    (row,) = outcome.json["rows"]
    assert (outcome.status, outcome.err, row["pixels"]) == (0, "", 1195) and row["alpha_max"] < 1e-6


def test_files_without_alpha_do_not_differ_in_it(mact):
    assert mact("compare", "chart.tif", "proof.tif", "--json").json["rows"][0]["alpha_max"] == 0


@pytest.fixture
def stacks(folder):
    """Only the middle page differs."""
    first = np.stack([COLORS, COLORS[::-1], COLORS // 2])
    second = first.copy()
    second[1] //= 2
    for name, pages in (("a", first), ("b", second)):
        os.mkdir(name)
        tifffile.imwrite(f"{name}/stack.tif", pages, photometric="rgb")
    return deltaE_ciede2000(oracle.lab(first), oracle.lab(second))


def test_a_row_for_each_page(mact, stacks):
    command = ["compare", "a/stack.tif", "b/stack.tif", "--per-page"]
    rows = mact(*command, "--json", "--csv", "rows.csv", "--heatmap", "heat.png").json["rows"]
    assert [(row["page"], row["worst"]["page"]) for row in rows] == [(0, 0), (1, 1), (2, 2)]
    assert [row["mean"] for row in rows] == pytest.approx(stacks.mean((1, 2)), abs=1e-3)
    table = csv.DictReader(Path("rows.csv").read_text().splitlines())
    assert [row["page"] for row in table] == ["0", "1", "2"]
    limit = ["--statistic", "mean", "--fail-above", stacks[1].mean() / 2]
    outcome = mact(*command, *limit)
    assert (outcome.status, mact(*command[:3], *limit).status) == (1, 0)
    assert "b/stack.tif, page 1: the mean" in outcome.err and outcome.err.count("\n") == 1
    assert [line.split()[0] for line in outcome.out.splitlines()[-3:]] == ["0", "1", "2"]


def test_pages_in_folders(mact, stacks):
    for side in "ab":
        shutil.copy("chart.tif", side)
    rows = mact("compare", "a", "b", "--per-page", "--json").json["rows"]
    assert [(row["page"], row["max"] > 0) for row in rows] == [(0, 0), (0, 0), (1, 1), (2, 0)]
    text = mact("compare", "a", "b", "--per-page").out
    assert "2 pairs" in text and "stack.tif, page 2" in text


def test_a_methods_error_on_each_page(mact, stacks):
    command = ["compare", "a/stack.tif", "--degree", "3,3"]
    (whole,) = mact(*command, "--json").json["rows"]
    rows = mact(*command, "--per-page", "--json").json["rows"]
    assert [(row["page"], row["pixels"]) for row in rows] == [(0, 1200), (1, 1200), (2, 1200)]
    assert max(row["max"] for row in rows) == whole["max"]
    assert np.mean([row["mean"] for row in rows]) == pytest.approx(whole["mean"])
    assert "page 2" in mact(*command, "--per-page").out


@pytest.mark.parametrize("words", ["chart.tif --alpha", "--per-page", "--paper --alpha"])
def test_options_without_a_use_are_refused(mact, words):
    assert f"{words.split()[-1]} has no use" in mact("compare", *words.split()).refusal()
