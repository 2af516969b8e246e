import csv
import os
from pathlib import Path

import pytest
from PIL import Image

pytestmark = pytest.mark.usefixtures("folder")


def test_a_dataset(mact):
    os.mkdir("set")
    for name in ("spheres.tif", "hues.png", "spheres-mask.png"):
        os.rename(name, f"set/{name}")
    Path("set/broken.png").write_bytes(b"\x89PNG")
    outcome = mact(
        "bench", "--dataset", "set", "--repeat", "1", "--json", "--csv", "t.csv", "--plot", "t.png"
    )
    assert outcome.status == 0 and f"skipped {Path('set/broken.png')}" in outcome.err
    assert outcome.json["images"] == 3
    rows = outcome.json["rows"]
    assert [row["method"] for row in rows[2::3]] == ["degree:4,4", "degree:5", "degree:5,5,5"]
    assert rows[0]["gain"] == {"min": 1, "max": 1, "mean": 1, "stdev": 0, "median": 1}
    assert rows[0]["max_error"] < rows[1]["max_error"] < 0.001 < rows[2]["max_error"] < 0.013
    with open("t.csv") as file:
        assert [float(row["gain_mean"]) for row in csv.DictReader(file)] == [
            r["gain"]["mean"] for r in rows
        ]
    assert Image.open("t.png").width > 1000


def test_peers_come_with_their_measured_errors(mact):
    rows = mact("bench", "--dataset", "spheres.tif", "--peers", "--repeat", "1", "--json").json[
        "rows"
    ]
    errors = {
        (r.get("metric") or r["space"], r["depth"], r["method"]): r["max_error"] for r in rows
    }
    assert 1 < errors["lab", "8", "opencv:uint8"] < 3
    assert 0.1 < errors["lab", "float", "opencv:float32"] < 0.7
    assert 0.001 < errors["lab", "16", "libvips"] < 0.1
    assert errors["luv", "8", "scikit-image"] < 0.1
    assert errors["oklab", "8", "libvips"] < 0.001
    assert errors["rgb", "8", "opencv:float32"] < 0.01
    assert errors["2000", None, "default"] < 0.001
    assert errors["lab", "8", "copy"] is errors["hsi", "8", "opencv:hsv"] is None


def test_the_papers_timings(mact):
    options = [
        "bench",
        "--dataset",
        "chart.tif",
        "--paper",
        "--repeat",
        "1",
        "--megapixels",
        "0.01",
    ]
    rows = mact(*options, "--json").json["rows"]
    printed = {(row["space"], row["method"]): row["published_seconds"] for row in rows}
    assert len(rows) == 3 * 2 + 9 + 24 + 4 + 1 + 8
    assert printed["lab", "lut:prism:17:cached"] == 0.614681
    assert (printed["lab", "exact"], printed["hsi", "lut:trilinear:33"]) == (60.331, 84)
    text = mact(*options).out
    assert max(map(len, text.splitlines())) <= 80 and "lut:tetrahedral:33:cached" in text


def test_an_empty_or_missing_folder(mact):
    os.mkdir("empty")
    assert "empty: no images" in mact("bench", "--dataset", "empty").refusal()
    assert "absent: no such folder" in mact("bench", "--dataset", "absent").refusal()


def test_options_that_would_do_nothing(mact):
    assert "--input-max has no use" in mact("bench", "--input-max", "4095").refusal()
    assert "--depth has no use" in mact("bench", "--metric", "76", "--depth", "16").refusal()
