"""What 1.0.0 wrote still opens, converts back, and is known as mact's own."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import oracle
import pytest
import tifffile

import mact_cli

FILES = Path(__file__).with_name("files")
MANIFEST = json.loads((FILES / "manifest.json").read_text())
RECORDED = [entry for entry in MANIFEST if not entry["output"].endswith(".npy")]
FITS = ("rational", "polynomial")

D50 = np.array([0.9642, 1, 0.8249])
BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


def each(entries):
    return pytest.mark.parametrize("entry", entries, ids=lambda entry: entry["output"])


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    """Copies to work on. A checkout keeps no dates, so the sources are made older."""
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    for source in tmp_path.glob("source*"):
        os.utime(source, (1e9, 1e9))
    monkeypatch.chdir(tmp_path)


def under_d50(space, pixels):
    gains = np.diag(BRADFORD @ D50 / (BRADFORD @ oracle.D65))
    xyz = oracle.xyz(pixels) @ np.linalg.solve(BRADFORD, gains @ BRADFORD).T
    # The oracle's Lab is relative to D65, so give it the linear RGB with the same ratios.
    rescaled = xyz / D50 * oracle.D65 @ np.linalg.inv(oracle.matrix("srgb")).T
    lab = oracle.lab(rescaled, "linear")
    if space == "lab":
        return lab

    def chromaticity(values):
        return values[..., :2] * [4, 9] / np.maximum(values @ [1, 15, 3], 1e-30)[..., None]

    light = lab[..., :1]
    return np.concatenate([light, 13 * light * (chromaticity(xyz) - chromaticity(D50))], -1)


def worst_error(entry, colors):
    """How far `colors` are from the textbook's values, in the measure of the file's bound."""
    space, source = entry["space"], tifffile.imread(entry["input"])[..., :3]
    if space == "rgb":
        wanted = oracle.linear(source) if "linear" in entry["options"] else oracle.unit(source)
        return np.abs(colors - wanted).max()
    wanted = under_d50(space, source) if entry["white"] == "d50" else oracle.expected(space, source)
    return oracle.errors(space, colors, wanted).max()


def assert_whole(entry, picture):
    source = tifffile.imread(entry["input"])
    assert picture.space == entry["space"]
    assert (picture.pixels.shape, picture.pixels.dtype) == (source.shape, np.float32)
    np.testing.assert_allclose(picture.pixels[..., 3:], oracle.unit(source[..., 3:]), atol=1e-6)
    # `read` rounds to float32 once more.
    assert worst_error(entry, picture.pixels[..., :3]) <= entry["error_bound"] + 1e-7


def test_the_manifest_lists_every_file():
    listed = {entry[key] for entry in MANIFEST for key in ("input", "output")}
    assert listed | {f"{name}.json" for name in (*FITS, "manifest")} == set(os.listdir(FILES))


@each(RECORDED)
def test_it_opens_whole(entry):
    picture = mact_cli.read(entry["output"])
    assert_whole(entry, picture)
    assert picture.white == entry["white"]
    if entry["input"] == "source-profile.tif":
        assert picture.rgb == mact_cli.read(entry["input"]).rgb != "srgb"
    else:
        assert picture.rgb == ("linear" if "linear" in entry["options"] else entry["rgb"])


def test_an_array_opens_once_its_space_is_named():
    (entry,) = (entry for entry in MANIFEST if entry not in RECORDED)
    assert_whole(entry, mact_cli.read("lab.npy", source="lab"))
    mact_cli.convert_file("lab.npy", "back.tif", "rgb", source="lab", depth=8)
    np.testing.assert_array_equal(tifffile.imread("back.tif"), tifffile.imread("source.tif"))


@each(RECORDED)
def test_it_converts_back(entry):
    space, options = entry["space"], entry["options"]
    # Every other space remembers the depth of its source.
    mact_cli.convert_file(entry["output"], "back.tif", "rgb", depth=8 if space == "rgb" else None)
    source, back = tifffile.imread(entry["input"]), tifffile.imread("back.tif")
    assert (back.shape, back.dtype) == (source.shape, source.dtype)
    np.testing.assert_array_equal(back[..., 3:], source[..., 3:])
    codes_apart = np.abs(back.astype(int) - source).max()
    is_coarse = any(word in options for word in ("--depth 8", "--lut", "--degree", "--coeff"))
    if space == "rgb" or not is_coarse:
        assert codes_apart <= (1 if source.dtype == np.uint16 else 0)
    elif space == "hsi":
        # Near black one code moves the saturation far, so the bound is no measure here.
        assert codes_apart <= 4
    else:
        # The way back clips and rounds, which may add as much again.
        assert worst_error(entry, oracle.FORMULAS[space](back)) <= 2 * entry["error_bound"]


def test_hsi_returns_to_its_unnamed_profile():
    def profile(path):
        with tifffile.TiffFile(path) as file:
            return file.pages.first.tags["InterColorProfile"].value

    mact_cli.convert_file("profile-hsi.tif", "back.tif", "rgb")
    assert profile("back.tif") == profile("source-profile.tif")


def test_hsi_returns_to_its_named_space():
    mact_cli.convert_file("bt709-hsi.tif", "back.tif", "rgb")
    assert mact_cli.read("back.tif").rgb == "bt709"


def test_one_page_of_a_stack():
    for name in ("stack.tif", "stack-imagej.tif"):
        page = mact_cli.read(name, page=1).pixels
        np.testing.assert_array_equal(page, mact_cli.read(name).pixels[1])


@each(RECORDED)
def test_it_is_kept_by_skip_existing(mact, entry):
    name, options = entry["output"], entry["options"].split()
    outcome = mact("convert", entry["input"], "-o", name, *options, "--skip-existing", "--json")
    (report,) = outcome.json["files"]
    assert outcome.status == 0 and report["skipped"]
    assert Path(name).read_bytes() == (FILES / name).read_bytes()


@each(RECORDED)
def test_it_is_replaced_without_force(mact, entry):
    name = entry["output"]
    assert mact("convert", "source-16.tif", "-o", name, "--space", "xyz", "--depth", 16).status == 0
    assert Path(name).read_bytes() != (FILES / name).read_bytes()


@pytest.mark.parametrize("name", ["lab-float.tif", "lab-16.png"])
def test_once_edited_it_is_not_replaced(mact, name):
    Path(name).write_bytes(Path(name).read_bytes() + b"\0")
    assert mact("convert", "source.tif", "-o", name, "--depth", 16).status == 2


@pytest.mark.parametrize("name", FITS)
def test_a_saved_fit_still_converts(name):
    report = mact_cli.convert_file("source.tif", "new.tif", coefficients=f"{name}.json")
    source, then = tifffile.imread("source.tif"), mact_cli.read(f"{name}.tif").pixels
    from_array = mact_cli.convert(source, coefficients=f"{name}.json")
    for lab in (mact_cli.read("new.tif").pixels, from_array):
        assert oracle.errors("lab", lab, oracle.lab(source)).max() <= report.error_bound
        # Nearer to what the fit gave then than the fit is to the truth, so it was used.
        assert np.abs(lab - then).max() < np.abs(then - oracle.lab(source)).max() / 2
