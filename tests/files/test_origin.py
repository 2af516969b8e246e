"""Inputs of one name, from several folders, that meet at one output."""

import os
import shutil
import time
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from file_helpers import needs_unix, stored_record

from mact_cli import read
from mact_cli.file_job import origin

OUTPUT = Path("out/scan.lab.tif")
RELEASED = Path(__file__).parent.parent / "release_1_0_0" / "files"


def write_scan(path, value):
    os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
    tifffile.imwrite(path, np.full((8, 8, 3), value, "u1"), photometric="rgb")


def edit(path):
    write_scan(path, 0)
    os.utime(path, (time.time() + 100,) * 2)


@pytest.fixture(autouse=True)
def days(tmp_path, monkeypatch, mact):
    """Two scans of one length, older than the first one's output."""
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path / "study")
    write_scan("day1/scan.tif", 100)
    write_scan("day2/scan.tif", 255)
    assert mact("convert", "day1/scan.tif", "-o", "out/").status == 0


def resume(mact, source, output="out/"):
    """Whether the file was skipped, in a run that must have nothing to say."""
    outcome = mact("convert", source, "-o", output, "--skip-existing", "--json")
    assert (outcome.status, outcome.err) == (0, "")
    return outcome.json["files"][0]["skipped"]


@pytest.mark.parametrize("options", [[], ["--depth", "16"], ["--skip-existing"]])
@pytest.mark.parametrize("second", ["day2/scan.tif", "day2", "png/scan.png"])
def test_a_namesakes_output_is_kept(mact, second, options):
    write_scan("png/scan.png", 7)
    before = OUTPUT.read_bytes()
    line = mact("convert", second, "-o", "out/", *options).refusal()
    assert "scan.lab.tif: it was made from another file" in line and "--force" in line
    assert OUTPUT.read_bytes() == before and os.listdir("out") == [OUTPUT.name]


@pytest.mark.parametrize(
    "options", [["out/", "--force"], ["out/", "--skip-existing", "--force"], [OUTPUT]]
)
def test_it_is_replaced_by_force_or_by_name(mact, options):
    assert mact("convert", "day2/scan.tif", "-o", *options).status == 0
    assert read(OUTPUT).pixels[0, 0, 0] == pytest.approx(100)
    assert resume(mact, "day2/scan.tif")


@pytest.mark.parametrize("part", [("--region", "0,0,4,4"), ("--level", 1)])
def test_a_part_and_the_whole_do_not_replace_each_other(mact, part):
    tifffile.imwrite("flat.tif", np.zeros((64, 64, 3), "u1"))
    mact("convert", "flat.tif", "--space", "rgb", "--pyramid", "--tile", 16, "-o", "slide.tif")
    assert mact("convert", "slide.tif").status == 0
    assert f"another {part[0][2:]}" in mact("convert", "slide.tif", *part).refusal()
    assert read("slide.lab.tif").pixels.shape == (64, 64, 3)
    assert mact("convert", "slide.tif", *part, "--force").status == 0
    assert mact("convert", "slide.tif", *part, "--depth", 16).status == 0
    assert "--force" in mact("convert", "slide.tif").refusal()
    assert mact("convert", "slide.tif", "-o", "slide.lab.tif").status == 0


def test_long_scans_that_agree_in_every_sample_are_told_apart(mact):
    pixels = np.zeros((2000, 2000, 3), "u1")
    for day in (1, 2):
        pixels[20, 0] = day  # between the first two samples
        tifffile.imwrite(f"day{day}/big.tif", pixels)
        os.utime(f"day{day}/big.tif", (day * 1e9 / 2,) * 2)
    corner = ("--region", "0,0,4,40", "-o", "out/")
    assert mact("convert", "day1/big.tif", *corner).status == 0
    assert "another file" in mact("convert", "day2/big.tif", *corner).refusal()
    os.rename("day1", "moved")
    assert mact("convert", "moved/big.tif", *corner).status == 0


def test_a_namesake_is_known_after_the_first_source_is_gone(mact):
    shutil.rmtree("day1")
    assert "another file" in mact("convert", "day2", "-o", "out", "--skip-existing").refusal()


def test_an_output_that_was_chosen_for_another_name_is_replaced(mact):
    write_scan("day2/other.tif", 9)
    outcome = mact("convert", "day2/other.tif", "-o", OUTPUT, "--skip-existing")
    assert (outcome.status, outcome.err) == (0, "")
    assert stored_record(OUTPUT)["origin"]["name_crc32"] == zlib.crc32(b"other.tif")


def test_an_edited_source_is_converted_again(mact):
    edit("day1/scan.tif")
    assert not resume(mact, "day1/scan.tif") and not read(OUTPUT).pixels.any()
    tifffile.imwrite("day1/scan.tif", np.zeros((5, 9, 3), "u1"))
    assert mact("convert", "day1/scan.tif", "-o", "out/").err == ""


@needs_unix
def test_a_moved_tree_is_known_from_any_working_folder(mact, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.renames("study", "archive/2020")
    os.symlink("archive/2020/day1", "link")
    assert resume(mact, tmp_path / "archive/2020/day1/scan.tif", "archive/2020/out")
    edit("link/scan.tif")
    assert not resume(mact, "link", "archive/2020/out")


def test_either_side_may_move_alone(mact):
    os.renames("day1", "raw/monday")
    assert resume(mact, "raw/monday")
    os.renames("out", "results/lab")
    assert resume(mact, "raw/monday", "results/lab")


def test_an_output_of_the_first_release_is_known_by_its_sources_name(mact):
    shutil.copy(RELEASED / "source.tif", "day1")
    shutil.copy(RELEASED / "lab-float.tif", "out/source.lab.tif")
    assert "origin" not in stored_record("out/source.lab.tif")
    outcome = mact("convert", "day1/source.tif", "-o", "out/")
    assert (outcome.status, outcome.err) == (0, "")


@pytest.mark.parametrize(
    ("source", "output", "folder"),
    [
        ("patients/smith/day1/a.tif", "../elsewhere/a.tif", "day1"),
        ("patients/day1/left/a.tif", "out/left/a.tif", "day1/left"),
        ("patients/a.tif", "patients/a.lab.tif", ""),
        ("patients/a.tif", "patients/out/a.tif", ""),
        ("smith/a.tif", "out/a.tif", ""),
    ],
)
def test_with_all_metadata_the_record_names_one_folder_at_most(
    mact, monkeypatch, source, output, folder
):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, os.path.abspath("smith"))
    write_scan(source, 1)
    os.makedirs(os.path.dirname(output), exist_ok=True)
    assert mact("convert", source, "-o", output, "--metadata", "all").status == 0
    assert stored_record(output)["source"] == "a.tif"
    assert stored_record(output)["origin"]["folder"] == folder
    assert not any(word in Path(output).read_bytes() for word in (b"patients", b"smith", b"study"))


@pytest.mark.parametrize("ending", ["tif", "png", "jpg", "webp"])
@pytest.mark.parametrize("options", [[], ["--metadata", "none"]])
def test_an_output_names_no_file_and_no_folder(mact, ending, options):
    write_scan("client-folder/secret-name.tif", 1)
    command = ("convert", "client-folder", "-o", "web/", "--space", "rgb", "--format", ending)
    assert mact(*command, *options).status == 0
    data = Path(f"web/secret-name.rgb.{ending}").read_bytes()
    assert b"secret" not in data and b"client" not in data
    assert b'"source": null' in data and b'"folder": null' in data


def test_folders_of_one_name_are_told_apart(mact):
    write_scan("day1/raw/a.tif", 1)
    write_scan("day2/raw/a.tif", 2)
    mact("convert", "day1/raw", "-o", "out")
    line = mact("convert", "day2/raw", "-o", "out", "--skip-existing").refusal()
    assert "another file than day2/raw/a.tif" in line.replace(os.sep, "/")


def test_a_long_source_is_sampled_to_its_last_byte():
    data = bytearray(2 * origin.MOST_PIECES * origin.PIECE_BYTES + 5)
    checksums = set()
    for changed in (0, -1, 1):
        data[changed] = 1
        Path("long").write_bytes(data)
        checksums.add(origin.origin_of("long", "out/a.tif").content_crc32)
    assert len(checksums) == 3
