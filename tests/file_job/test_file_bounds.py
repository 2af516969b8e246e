"""A file's bound holds for every pixel that it has, or is null with a notice."""

import numpy as np
import oracle
import pytest
import tifffile

import mact_cli as mact
from mact_cli.images import read_record

UNIT = oracle.samples("float64", 2000).reshape(100, 100, 3)


def converted(tmp_path, pixels, space, **options):
    np.save(tmp_path / "in.npy", pixels)
    report = mact.convert_file(
        tmp_path / "in.npy", tmp_path / "out.tif", space, force=True, **options
    )
    record = read_record(report.output)
    assert (record.error_bound, record.bound_kind) == (report.error_bound, report.bound_kind)
    return report, mact.read(report.output).pixels.reshape(-1, 3)


@pytest.mark.parametrize(
    ("low", "high", "space"), [(0, 300, "lab"), (-0.3, 1, "lab"), (0, 300, "luv"), (0, 9, "hsv")]
)
def test_floats_outside_0_to_1_get_a_bound_for_their_range(isa, tmp_path, low, high, space):
    pixels = (low + (high - low) * UNIT).astype("f4")
    report, found = converted(tmp_path, pixels, space, rgb="linear")
    worst = oracle.errors(
        space, found, oracle.expected(space, pixels.reshape(-1, 3), "linear")
    ).max()
    usual = mact.Converter(space, input_dtype="f4", rgb="linear").error_bound
    assert worst <= report.error_bound <= 30 * worst and report.error_bound != usual
    assert report.bound_kind == "proved"


def test_codes_past_white_get_one_too(tmp_path):
    pixels = (UNIT * 65535).astype("u2")
    report, found = converted(tmp_path, pixels, "lab", input_max=4095)
    assert (
        oracle.errors("lab", found, oracle.lab(pixels.reshape(-1, 3) / 4095)).max()
        <= report.error_bound
        < 0.2
    )


@pytest.mark.parametrize(
    ("pixels", "space", "options", "cause"),
    [
        (1.3 * UNIT - 0.3, "luv", {"rgb": "linear"}, "span -0.3…1 of white"),
        (np.where(UNIT > 0.99, np.inf, UNIT), "lab", {"rgb": "linear"}, "inf of white"),
        (UNIT * [360, 100, 100], "lab", {"source": "hsv"}, "outside the ranges"),
        (
            UNIT * [100, 300, 300] - [0, 150, 150],
            "luv",
            {"source": "lab"},
            "outside the usual gamuts",
        ),
    ],
)
def test_where_no_bound_holds_there_is_a_notice(tmp_path, pixels, space, options, cause):
    report, _ = converted(tmp_path, pixels.astype("f4"), space, **options)
    assert report.error_bound is None and report.bound_kind is None
    assert any(cause in notice for notice in report.notices), report.notices


def test_lab_outside_bt2020_gets_a_bound_for_its_range(tmp_path):
    lab = (UNIT * [100, 300, 300] - [0, 150, 150]).astype("f4")
    report, found = converted(tmp_path, lab, "xyz", source="lab")
    worst = oracle.distances("xyz", found, oracle.convert(lab.reshape(-1, 3), "lab", "xyz")).max()
    assert worst <= report.error_bound < 1e-4


def test_float_rgb_outside_its_gamut_gets_a_bound_for_its_range(tmp_path):
    lab = oracle.lab(300 * UNIT, "linear").astype("f4")
    report, found = converted(tmp_path, lab, "rgb", source="lab", to_rgb="linear", depth="float")
    wanted = oracle.convert(lab.reshape(-1, 3), "lab", "rgb", to_rgb="linear")
    assert np.abs(found - wanted).max() <= report.error_bound < 0.01


def test_pixels_near_black_are_counted_and_the_bound_stands(tmp_path):
    rgb = 0.1 + 0.9 * UNIT
    rgb[0, :5], rgb[1] = [0.002, 0, 0.001], 0
    report, _ = converted(tmp_path, oracle.lab(rgb).astype("f4"), "hsv", source="lab")
    assert report.error_bound <= 1e-5
    (notice,) = report.notices
    assert "leaves out 5 of the pixels" in notice


def test_a_float64_file_is_not_rounded_across_a_knee(tmp_path):
    pixels = np.full((2, 2, 3), [0.000176, 0.0809999987, 0.2284])
    tifffile.imwrite(tmp_path / "deep.tif", pixels, photometric="rgb")
    for method in ({}, {"degree": (6, 6)}):
        report = mact.convert_file(tmp_path / "deep.tif", rgb="bt709", **method)
        errors = oracle.errors("lab", mact.read(report.output).pixels, oracle.lab(pixels, "bt709"))
        assert errors.max() <= report.error_bound <= 0.001


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_a_bound_includes_the_files_codes(tmp_path, space, depth):
    pixels = (UNIT * 65535).astype("u2")
    report, found = converted(tmp_path, pixels, space, depth=depth)
    worst = oracle.errors(space, found, oracle.expected(space, pixels.reshape(-1, 3))).max()
    assert worst <= report.error_bound <= 4 * worst


def test_the_kind_of_a_bound_is_told_and_kept(mact, folder):
    def kind(*options):
        return mact("convert", "deep.tif", "--json", *options).json["files"][0]["bound_kind"]

    tifffile.imwrite("deep.tif", (UNIT * 65535).astype("u2"), photometric="rgb")
    assert kind() == kind("--skip-existing") == "proved"
    assert "(proved)" in mact("convert", "deep.tif").out
    assert kind("--lut", "prism:5") == kind("--lut", "prism:5", "--skip-existing") == "measured"
    (row,) = mact("compare", "deep.tif", "--degree", "4,4", "--json").json["rows"]
    assert row["bound_kind"] == "proved" and row["max"] <= row["error_bound"]
