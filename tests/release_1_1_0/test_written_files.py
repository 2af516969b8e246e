"""What 1.1.0 wrote still opens whole, and is known as mact's own."""

import json
import os
import shutil
import zlib
from pathlib import Path

import numpy as np
import oracle
import pytest
import tifffile

import mact_cli

FILES = Path(__file__).with_name("files")
each_image = pytest.mark.parametrize(
    "entry", json.loads((FILES / "manifest.json").read_text()), ids=lambda entry: entry["output"]
)
SOURCE = "day1/scan.tif"


@pytest.fixture(autouse=True)
def copies(folder):
    """Copies to work on. A checkout keeps no dates, so the source is made older."""
    shutil.copytree(FILES, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    os.utime(SOURCE, (1e9, 1e9))


@each_image
@pytest.mark.filterwarnings("error::mact_cli.MactWarning")
def test_it_opens_whole(entry):
    picture, is_lossy = mact_cli.read(entry["output"]), entry["output"].startswith(("web", "pyr"))
    assert (picture.space, picture.white, picture.rgb) == tuple(
        entry[key] for key in ("space", "white", "rgb")
    )
    assert list(picture.pixels.shape) == entry["shape"]
    assert zlib.crc32(picture.profile or b"") == entry["profile_crc32"]
    corners = picture.pixels[[0, -1], [0, -1]]
    np.testing.assert_allclose(corners, entry["corners"], atol=1.1 / 255 if is_lossy else 2e-5)
    if entry["space"] != "cmyk":
        source = tifffile.imread(SOURCE)[np.s_[2:8, 4:12] if "region" in entry["options"] else ...]
        wanted = oracle.lab(source, "adobe-rgb" if "adobe" in entry["options"] else "srgb")
        distances = np.linalg.norm(mact_cli.convert(picture) - wanted, axis=2)
        assert distances.mean() < (5 if is_lossy else 1 if "linear" in entry["options"] else 0.05)


@each_image
def test_it_is_kept_by_skip_existing_and_replaced_without_force(mact, entry):
    command = ("convert", SOURCE, "-o", entry["output"], "--json")
    command += tuple(entry["options"].replace("../", "").split())
    assert mact(*command, "--skip-existing").json["files"][0]["skipped"]
    assert mact(*command).status == 0


def test_its_source_is_told_from_a_namesake(mact):
    os.mkdir("day2")
    tifffile.imwrite("day2/scan.tif", tifffile.imread(SOURCE)[::-1], metadata=None)
    assert "another file" in mact("convert", "day2", "-o", "out").refusal()
    assert mact("convert", "day1", "out", "--space", "hsv", "--json").json["skipped"] == 1
    os.rename("day1", "moved")
    assert mact("convert", "moved", "-o", "out").status == 0


@pytest.mark.parametrize(
    "line",
    [
        "fit exp --poly 1 --save proved.json",
        "fit exp --poly 1 --save pieces.json",
        *(f"stats chart.tif --csv {name}.csv" for name in ("compared", "measured", "timed")),
        "stats checker.png --grid 6x4 --corners 52,40,340,28,352,226,38,214 "
        "--against colorchecker24 --save-profile camera.icc",
    ],
)
def test_a_side_file_is_known_as_macts(mact, line):
    assert mact(*line.split()).status == 0


def test_a_saved_fit_and_a_profile_still_apply():
    pixels = tifffile.imread(SOURCE)
    converter = mact_cli.Converter(coefficients="proved.json")
    assert (
        oracle.errors("lab", converter(pixels), oracle.lab(pixels)).max() <= converter.error_bound
    )
    chart = {"grid": (6, 4), "corners": (52, 40, 340, 28, 352, 226, 38, 214)}
    rows = mact_cli.stats("checker.png", **chart, profile="camera.icc", against="colorchecker24")
    assert max(row.delta_e for row in rows) < 1
