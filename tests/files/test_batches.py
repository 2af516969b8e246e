"""Folders, outputs that exist, and runs that are cut short."""

import cProfile
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import tifffile
from file_helpers import needs_unix

from mact_cli import convert, read
from mact_cli.files import batch
from mact_cli.files.discovery import find_images, without_own_outputs

pytestmark = pytest.mark.usefixtures("folder")


def tree(root):
    files = filter(Path.is_file, Path(root).rglob("*"))
    return sorted(path.relative_to(root).as_posix() for path in files)


@pytest.fixture
def scans(folder):
    os.makedirs("scans/deep")
    for source, name in (
        ("chart.tif", "a.tif"),
        ("hues.png", "a.png"),
        ("proof.tif", "deep/b.tif"),
    ):
        shutil.copy(source, f"scans/{name}")
    Path("scans/notes.txt").write_text("not an image")
    if os.name != "nt":
        os.symlink("..", "scans/deep/loop")


def test_a_folder_is_mirrored_and_like_names_stay_apart(mact, scans):
    assert mact("convert", "scans", "-o", "out").status == 0
    assert tree("out") == ["a.png.lab.tif", "a.tif.lab.tif", "deep/b.lab.tif"]
    assert np.array_equal(read("out/deep/b.lab.tif").pixels, convert(tifffile.imread("proof.tif")))
    assert mact("convert", "scans/*.tif", "scans/deep/b.tif", "-o", "picked/").status == 0
    assert tree("picked") == ["a.lab.tif", "deep/b.lab.tif"]
    assert "give -o a folder" in mact("convert", "scans", "-o", "one.tif").refusal()


def test_a_second_run_skips_what_the_first_made(mact, scans):
    mact("convert", "scans")
    mact("convert", "scans", "--space", "hsi", "-o", "scans/hsi")
    again = mact("convert", "scans", "--json").json
    assert (len(again["files"]), again["skipped"]) == (3, 6)
    assert "6 skipped as mact's own output" in mact("convert", "scans").out


@pytest.mark.parametrize("made", ["img.lab.tif", "lab/img.lab.tif"])
def test_work_grows_in_step_with_the_number_of_namesakes(mact, made):
    os.makedirs("one/lab")
    tifffile.imwrite("one/img.tif", np.zeros((4, 4, 3), "u1"), photometric="rgb")
    assert mact("convert", "one/img.tif", "-o", f"one/{made}").status == 0

    def calls(count):
        for number in range(count):
            shutil.copytree("one", f"tree{count}/{number}")
        # Others of that name and of another length come first in any search.
        for number in range(count):
            os.makedirs(f"tree{count}/-{number}")
            Path(f"tree{count}/-{number}/img.tif").touch()
        with cProfile.Profile() as profile:
            found, _ = find_images([f"tree{count}"])
            kept = without_own_outputs(found)
        assert (len(found), len(kept)) == (3 * count, 2 * count)
        return sum(entry.callcount for entry in profile.getstats())

    calls(1)  # the readers are imported
    assert calls(60) <= 10.5 * calls(6)


def test_skip_existing_keeps_only_what_matches(mact, scans):
    def skipped(*options):
        files = mact("convert", "scans", "-o", "out", "--skip-existing", "--json", *options).json
        return [file["skipped"] for file in files["files"]]

    assert skipped() == [False] * 3
    os.remove("out/a.tif.lab.tif")
    assert skipped() == [True, False, True]
    os.utime("scans/a.png", (time.time() + 100,) * 2)
    assert skipped() == [False, True, True]
    assert skipped("--degree", "3,3") == [False] * 3


def test_skip_existing_keeps_no_damaged_output(mact):
    mact("convert", "chart.tif")
    whole = Path("chart.lab.tif").read_bytes()
    Path("chart.lab.tif").write_bytes(damaged := whole[:-99] + bytes(99))
    assert "--force" in mact("convert", "chart.tif", "--skip-existing").refusal()
    assert Path("chart.lab.tif").read_bytes() == damaged
    assert mact("convert", "chart.tif", "--skip-existing", "--force").status == 0
    assert Path("chart.lab.tif").read_bytes() == whole


def test_a_file_that_appears_during_the_run_stays(mact, monkeypatch):
    run = batch.FileJob.run

    def overtaken(job, *arguments):
        Path("chart.lab.tif").write_text("someone else's")
        return run(job, *arguments)

    monkeypatch.setattr(batch.FileJob, "run", overtaken)
    assert "during this run" in mact("convert", "chart.tif").refusal()
    assert Path("chart.lab.tif").read_text() == "someone else's"


@pytest.mark.parametrize(
    ("made", "asked", "is_skipped"),
    [
        ("--space rgb --to-rgb prophoto", "--space rgb", False),
        ("--space rgb --to-rgb prophoto", "--space rgb --to-rgb prophoto", True),
        ("--space rgb --to-rgb prophoto", "--space rgb --to-rgb prophoto --rgb srgb", False),
        ("--space cmyk --to-profile press.icc", "--space cmyk --to-profile press.icc", True),
        ("--space rgb --input-max 300 --output-max 200", "--space rgb", False),
        ("--space hsv --rgb adobe-rgb", "--space hsv", True),
        ("--white d50", "", False),
        ("", "--white d50", False),
        ("--white d50", "--white d50 --exact --input-max 4095", True),
        ("", "--depth 16", False),
        ("--depth 16", "--depth 16", True),
        ("--depth 16 --compress zstd", "", True),
        ("", "--compress zstd", False),
        ("", "--pyramid", False),
        ("", "--region 0,0,8,8", False),
        ("", "--for imagej", False),
    ],
)
def test_an_own_file_is_skipped_only_if_nothing_would_change(mact, made, asked, is_skipped):
    assert mact("convert", "chart.tif", "-o", "made/", *made.split()).status == 0
    outcome = mact("convert", "made", "-o", "out", "--json", *asked.split())
    assert (outcome.status, outcome.json["skipped"]) == (0, is_skipped)
    assert len(outcome.json["files"]) == 1 - is_skipped


def test_an_output_is_not_taken_for_that_of_a_namesake_of_the_same_length(mact):
    for day, value in (("one", 1), ("two", 2)):
        os.makedirs(f"days/{day}")
        tifffile.imwrite(f"days/{day}/scan.tif", np.full((4, 4, 3), value, "u1"))
    mact("convert", "days/one/scan.tif")
    os.remove("days/one/scan.tif")
    assert len(mact("convert", "days", "--space", "hsv", "--json").json["files"]) == 2


def test_an_array_made_from_an_input_is_skipped_whatever_is_asked(mact, scans):
    mact("convert", "scans/deep", "--space", "oklab", "--format", "npy")
    assert mact("convert", "scans/deep/b*", "--json").json["skipped"] == 1


def test_one_bad_file_stops_no_other(mact, scans):
    Path("scans/cut.tif").write_bytes(Path("chart.tif").read_bytes()[:5000])
    outcome = mact("convert", "scans", "-o", "out", "--json")
    assert "cut.tif" in outcome.refusal()
    assert [bool(file["error"]) for file in outcome.json["files"]] == [False, False, True, False]
    assert len(tree("out")) == 3


def test_only_an_untouched_output_is_replaced_without_force(mact):
    assert mact("convert", "chart.tif").status == mact("convert", "chart.tif").status == 0
    tifffile.memmap("chart.lab.tif", mode="r+")[5, 5] = 1
    edited = Path("chart.lab.tif").read_bytes()
    assert "--force" in mact("convert", "chart.tif").refusal()
    assert "--force" in mact("convert", "chart.tif", "-o", "proof.tif").refusal()
    assert Path("chart.lab.tif").read_bytes() == edited
    assert mact("convert", "chart.tif", "--force").status == 0


@needs_unix
@pytest.mark.parametrize(
    "name", ["chart.tif", "./chart.tif", "soft.tif", "hard.tif", "here/chart.tif"]
)
def test_no_spelling_replaces_an_input(mact, name):
    os.symlink("chart.tif", "soft.tif")
    os.link("chart.tif", "hard.tif")
    os.symlink(".", "here")
    before = Path("chart.tif").read_bytes()
    assert "it is an input" in mact("convert", "chart.tif", "-o", name, "--force").refusal()
    assert Path("chart.tif").read_bytes() == before


def test_one_inputs_output_never_replaces_another_input(mact):
    shutil.copy("proof.tif", "chart.lab.tif")
    assert "it is an input" in mact("convert", "chart.tif", "chart.lab.tif", "--force").refusal()
    assert Path("chart.lab.tif").read_bytes() == Path("proof.tif").read_bytes()


def test_files_that_would_pass_the_memory_budget_take_turns(mact, monkeypatch):
    inside, most, lock, run = set(), [0], threading.Lock(), batch.FileJob.run

    def watched(job, *arguments):
        with lock:
            inside.add(job)
            most[0] = max(most[0], len(inside))
        time.sleep(0.05)
        report = run(job, *arguments)
        inside.remove(job)
        return report

    monkeypatch.setattr(batch.FileJob, "run", watched)
    monkeypatch.setattr(batch, "MEMORY_BUDGET", 1000)
    assert mact("convert", "*.png", "--threads", "4").status == 0
    assert most == [1]


@pytest.mark.slow
@needs_unix
@pytest.mark.parametrize(
    ("sent", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129), ("SIGKILL", -9)]
)
def test_a_run_cut_short_harms_no_earlier_output(mact, sent, status):
    tifffile.imwrite("big.tif", np.tile(tifffile.imread("spheres.tif"), (12, 12, 1)))
    mact("convert", "chart.tif", "-o", "out.tif")
    before, earlier = tree("."), Path("out.tif").read_bytes()
    command = [
        "-m",
        "mact_cli",
        "convert",
        "big.tif",
        "-o",
        "out.tif",
        "--compress",
        "lzw",
        "--exact",
    ]
    # A shell's background job ignores SIGINT, and its children inherit that.
    heeded = signal.SIGHUP if sent == "SIGHUP" else signal.SIGINT  # nohup does the same
    heed = partial(signal.signal, heeded, signal.SIG_DFL)
    process = subprocess.Popen([sys.executable, *command], stderr=subprocess.PIPE, preexec_fn=heed)
    while tree(".") == before and process.poll() is None:
        time.sleep(0.01)
    time.sleep(0.05)
    process.send_signal(signal.Signals[sent])
    _, errors = process.communicate(timeout=60)
    assert process.returncode == status and b"Traceback" not in errors
    assert Path("out.tif").read_bytes() == earlier
    if sent == "SIGKILL":
        mact("convert", "chart.tif", "-o", "out.tif")
    assert tree(".") == before
