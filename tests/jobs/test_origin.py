"""Inputs of one name, from several folders, that meet at one output."""

import os
import shutil
import time
from pathlib import Path

import numpy as np
import pytest
import tifffile
from jobs.job_helpers import needs_unix, stored_record

from mact_cli import read
from mact_cli.jobs import origin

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


@pytest.mark.parametrize("options", [[], ["--depth", "16"]])
@pytest.mark.parametrize("second", ["day2/scan.tif", "day2", "copy/scan.tif", "png/scan.png"])
def test_resuming_keeps_a_namesakes_output(mact, second, options):
    shutil.copytree("day1", "copy")
    write_scan("png/scan.png", 7)
    before = OUTPUT.read_bytes()
    line = mact("convert", second, "-o", "out/", "--skip-existing", *options).refusal()
    assert "out/scan.lab.tif: it came from day1/scan.tif" in line and "--force" in line
    assert OUTPUT.read_bytes() == before and os.listdir("out") == [OUTPUT.name]


@pytest.mark.parametrize("options", [[], ["--force"], ["--skip-existing", "--force"]])
def test_replacing_it_draws_a_notice(mact, options):
    outcome = mact("convert", "day2/scan.tif", "-o", "out/", "--json", *options)
    notice = "it replaced out/scan.lab.tif, which came from day1/scan.tif"
    assert (outcome.status, outcome.json["files"][0]["notices"]) == (0, [notice])
    assert notice in outcome.err and read(OUTPUT).pixels[0, 0, 0] == pytest.approx(100)
    assert resume(mact, "day2/scan.tif")


def test_a_namesake_is_known_after_the_first_source_is_gone(mact):
    shutil.rmtree("day1")
    assert "day1/scan.tif" in mact("convert", "day2", "-o", "out", "--skip-existing").refusal()


def test_an_output_that_was_chosen_for_another_name_is_replaced_as_released(mact):
    write_scan("day2/other.tif", 9)
    outcome = mact("convert", "day2/other.tif", "-o", OUTPUT, "--skip-existing")
    assert (outcome.status, outcome.err) == (0, "")
    assert stored_record(OUTPUT)["source"] == "other.tif"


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
def test_the_record_names_one_folder_at_most(mact, monkeypatch, source, output, folder):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, os.path.abspath("smith"))
    write_scan(source, 1)
    os.makedirs(os.path.dirname(output), exist_ok=True)
    assert mact("convert", source, "-o", output).status == 0
    assert stored_record(output)["origin"]["folder"] == folder
    assert not any(word in Path(output).read_bytes() for word in (b"patients", b"smith", b"study"))


def test_folders_of_one_name_are_told_apart(mact):
    write_scan("day1/raw/a.tif", 1)
    write_scan("day2/raw/a.tif", 2)
    mact("convert", "day1/raw", "-o", "out")
    line = mact("convert", "day2/raw", "-o", "out", "--skip-existing").refusal()
    assert "came from another raw/a.tif, not from day2/raw/a.tif" in line.replace(os.sep, "/")


def test_a_long_source_is_sampled_to_its_last_byte():
    data = bytearray(2 * origin.MOST_PIECES * origin.PIECE_BYTES + 5)
    checksums = set()
    for changed in (0, -1, 1):
        data[changed] = 1
        Path("long").write_bytes(data)
        checksums.add(origin.origin_of("long", "out/a.tif").content_crc32)
    assert len(checksums) == 3
