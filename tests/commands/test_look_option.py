"""--look on files, in each command."""

import os
import shutil
from pathlib import Path

import cube_files
import numpy as np
import pytest
import tifffile
from table_profiles import link

import mact_cli
from mact_cli.images import read_record


@pytest.fixture
def look(folder):
    """The function of secret-name.cube."""
    text, function = cube_files.made("3d")
    Path("secret-name.cube").write_text('TITLE "secret-title"\n' + text)
    return lambda codes: function(codes.reshape(-1, 3) / 255).reshape(codes.shape)


LOOK = ("--look", "secret-name.cube")


def test_a_file_stays_in_its_own_space_and_keeps_its_bound(mact, look):
    (report,) = mact("convert", "chart.tif", "--rgb", "prophoto", *LOOK, "--json").json["files"]
    wanted = look(tifffile.imread("chart.tif"))
    worst = np.abs(tifffile.imread("chart.rgb.tif") / 255 - wanted.clip(0, 1)).max()
    assert worst <= report["error_bound"] < 0.002 and report["clipped"] > 0
    assert mact_cli.read("chart.rgb.tif").rgb == "prophoto" and "look" in report["read_as"]
    picture = mact_cli.read("chart.tif", look="secret-name.cube", look_rgb="bt1886")
    assert picture.rgb == "bt1886" and np.allclose(picture.pixels, wanted, atol=1e-6)


@pytest.mark.parametrize("output", ["out.tif", "out.png", "out.jpg", "out.webp"])
def test_no_output_names_the_look(mact, look, output):
    assert mact("convert", "chart.tif", *LOOK, "--metadata", "all", "-o", output).status == 0
    assert read_record(output).request["look"].startswith("crc32:")
    assert b"secret" not in Path(output).read_bytes() and "secret" not in repr(read_record(output))


def test_resuming_goes_by_the_looks_content(mact, look):
    def is_skipped(*options):
        return "skipped" in mact("convert", "chart.tif", "--skip-existing", *options).out

    assert not is_skipped(*LOOK)
    assert is_skipped("--look", shutil.copy("secret-name.cube", "renamed.cube"))
    shutil.copy("film.cube", "secret-name.cube")
    os.utime("secret-name.cube", (0, 0))
    assert not is_skipped(*LOOK) and is_skipped(*LOOK)
    assert not is_skipped(*LOOK, "--look-rgb", "bt1886")


def test_in_a_folder_an_earlier_output_gets_the_look_too(mact, look):
    os.mkdir("in")
    mact("convert", "chart.tif", "--space", "rgb", "-o", "in/plain.tif")
    assert mact("convert", "in", *LOOK, "-o", "out/").status == 0
    assert os.listdir("out") == ["plain.rgb.tif"]


@pytest.mark.parametrize("space", ["rgb", "lab"])
def test_compare_passes_over_the_file_that_has_the_look(mact, look, space):
    options = (*LOOK, "--look-rgb", "display-p3")
    mact("convert", "chart.tif", *options, "--space", space, "--depth", "float", "-o", "graded.tif")
    files = ("compare", "chart.tif", "graded.tif", "--fail-above", 0.01)
    assert mact(*files, *options).status == 0 and mact(*files).status == 1


def test_stats_measures_what_the_look_gives(mact, look):
    codes = tifffile.imread("chart.tif")
    (row,) = mact("stats", "chart.tif", *LOOK, "--space", "rgb", "--json").json["rows"]
    assert np.allclose(row["mean"], look(codes).mean(axis=(0, 1)), atol=1e-5)
    assert mact("stats", "chart.tif", *LOOK, "--json").json["rows"][0]["space"] == "lab"
    content, function = link("lut16", 3, 4)
    (row,) = mact_cli.stats("chart.tif", "cmyk", look=content, look_rgb="press.icc")
    assert np.allclose(row.mean, function(codes.reshape(-1, 3) / 255).mean(axis=0), atol=1e-5)


def test_a_link_takes_inks_that_have_no_profile(mact, folder):
    content, function = link("lut16", 4, 4)
    Path("link.icc").write_bytes(content)
    inks = np.random.default_rng(0).integers(0, 256, (9, 9, 4), "u1")
    tifffile.imwrite("bare.tif", inks, photometric="separated")
    outcome = mact("convert", "bare.tif", "--look", "link.icc", "--look-rgb", "press.icc")
    picture = mact_cli.read("bare.cmyk.tif")
    assert not outcome.err and picture.profile == Path("press.icc").read_bytes()
    assert np.abs(picture.pixels.reshape(-1, 4) - function(inks.reshape(-1, 4) / 255)).max() < 0.002


@pytest.mark.parametrize(("top", "is_cut"), [(1, True), (2, False)])
def test_floats_beyond_the_looks_range_get_a_notice(mact, empty_folder, top, is_cut):
    tifffile.imwrite("bright.tif", np.full((4, 4, 3), 1.5, "f4"), photometric="rgb")
    Path("a.cube").write_text(f"LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 0 {top}\n0 0 0\n1 1 1")
    outcome = mact("convert", "bright.tif", "--look", "a.cube")
    assert ("the look covers" in outcome.err) == is_cut and "(proved)" in outcome.out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convert chart.tif --look none.cube", "--look none.cube: no such file"),
        ("convert chart.tif --look short.cube", "--look short.cube: line 2: it ends after 1 rows"),
        ("convert chart.tif --look press.icc", "no device link"),
        ("convert chart.tif --to-profile link.icc", "a device link, which goes to --look"),
        ("convert chart.tif --look-rgb srgb", "has no use without --look"),
        ("convert chart.tif --look film.cube --look-rgb press.icc", "the look gives RGB"),
        ("convert chart.tif --look film.cube --space cmyk", "needs a press's profile"),
        ("convert lab.tif --look film.cube", "lab.tif: it holds lab, and the look is for RGB"),
        ("stats chart.tif --look film.cube --csv film.cube --force", "input"),
        (
            "stats checker.png --look film.cube --grid 6x4 --against colorchecker24 "
            "--save-profile a.icc",
            "--look has no use with --save-profile",
        ),
        ("bench --look film.cube --space lab --peers", "the peers apply a look and nothing more"),
        ("bench --look film.cube --exposure 1", "--exposure has no use"),
        ("bench --look film.cube --space cmyk", "needs a profile of that kind"),
        ("bench --keep-black --to-profile press.icc", "--keep-black has no use"),
    ],
)
def test_refusals(mact, folder, line, cause):
    Path("short.cube").write_text("LUT_3D_SIZE 2\n0 0 0\n")
    Path("link.icc").write_bytes(link("lut8", 3, 3)[0])
    mact_cli.write("lab.tif", np.zeros((2, 2, 3), "f4"), space="lab")
    assert cause in mact(*line.split()).refusal()


def test_bench_times_opencolorio_on_the_same_job(mact, folder):
    pytest.importorskip("PyOpenColorIO")
    line = "bench --dataset shadows.png --look film.cube --peers --repeat 1 --json"
    rows = mact(*line.split()).json["rows"]
    assert [row["method"] for row in rows] == [
        "exact",
        "default",
        "opencolorio",
        "opencolorio:rgba",
    ]
    assert all(0.001 < row["max_error"] < 0.0021 and row["look"] for row in rows)
