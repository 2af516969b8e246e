"""Videos in `convert`, `compare` and `stats`: one pass, pipes, names, folders and plots."""

import csv
import os
import shutil
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import imagecodecs
import numpy as np
import oracle
import pytest
import tifffile
from images.clip_files import LOSSLESS, moving, rgb_of, write_clip, write_y4m

import mact_cli
from mact_cli import MactError
from mact_cli.commands import compare_pairs, progress, stats_run
from mact_cli.images.read.video.ffmpeg import FFmpegClip
from mact_cli.plots import course

FRAMES = moving(8)
RGB = np.array([rgb_of(planes) for planes in FRAMES])
LAB = oracle.lab(RGB**2.4, "linear")


@pytest.fixture(autouse=True)
def clips(empty_folder):
    """b.mkv holds the same frames as a.y4m, backward."""
    write_y4m("a.y4m", FRAMES)
    write_clip("b.mkv", FRAMES[::-1], LOSSLESS)
    yield
    assert "mact video" not in [thread.name for thread in threading.enumerate()]


@pytest.fixture
def piped(mact, monkeypatch):
    def call(path, *arguments):
        with open(path) as file:
            monkeypatch.setattr(sys, "stdin", file)
            return mact(*arguments)

    return call


@pytest.fixture
def drawn(monkeypatch):
    figures, real = [], course.save_figure
    monkeypatch.setattr(course, "save_figure", lambda *both: figures.append(both[0]) or real(*both))
    return figures


@pytest.mark.parametrize("threads", [1, 3])
def test_compare_gives_each_frame_its_row_and_time(mact, drawn, threads):
    options = ["--per-page", "--csv", "rows.csv", "--plot", "plot.png", "--threads", threads]
    rows = mact("compare", "a.y4m", "b.mkv", "--metric", 76, "--json", *options).json["rows"]
    wanted = np.linalg.norm(LAB - LAB[::-1], axis=-1)
    assert [(row["page"], row["time"]) for row in rows] == [(n, n / 25) for n in range(8)]
    for name, figures in (("mean", wanted.mean((1, 2))), ("max", wanted.max((1, 2)))):
        assert [row[name] for row in rows] == pytest.approx(figures, abs=rows[0]["error_bound"])
    with open("rows.csv") as file:
        assert [float(row["time"]) for row in csv.DictReader(file)] == [n / 25 for n in range(8)]
    (line,) = drawn[0].axes[-1].lines
    assert line.get_xydata().tolist() == [[row["time"], row["mean"]] for row in rows]
    assert "0.280" in mact("compare", "a.y4m", "b.mkv", *options).out  # its files are replaced


def test_stats_gives_each_frame_its_rows(mact, drawn):
    regions = ["--region", "4,6,10,8", "--region", "30,20,4,4"]
    rows = mact("stats", "a.y4m", *regions, "--plot", "plot.svg", "--json").json["rows"]
    assert [row["time"] for row in rows[::2]] == [n / 25 for n in range(8)]
    means = np.array([row["mean"] for row in rows[::2]])
    assert np.abs(means - LAB[:, 6:14, 4:14].mean((1, 2))).max() <= rows[0]["error_bound"]
    for axes, column in zip(drawn[0].axes, means.T, strict=True):
        assert len(axes.lines) == 2 and axes.lines[0].get_ydata().tolist() == column.tolist()


def test_stills_have_no_time_and_are_plotted_by_page_or_file(mact, drawn):
    mact_cli.convert_file("a.y4m", "stack.tif")
    mact_cli.convert_file("a.y4m", "each/$x^{page}$.tif")
    assert "time" not in mact("stats", "stack.tif", "--json", "--plot", "a.png").json["rows"][0]
    assert mact("compare", "each", "each", "--plot", "b.png").status == 0
    assert drawn[0].axes[-1].get_xlabel() == "page"
    assert len(drawn[1].axes[-1].get_xticklabels()) == 8
    assert "no use" in mact("compare", "a.y4m", "--plot", "c.png").refusal()


def test_references_and_masks(mact):
    means = LAB.mean((1, 2))
    rows = mact_cli.stats("a.y4m", against="b.mkv", metric=76)
    wanted = np.linalg.norm(means - means[::-1], axis=1)
    assert [row.delta_e for row in rows] == pytest.approx(wanted, abs=0.002)
    first = mact_cli.read("a.y4m", page=0)
    rows = mact_cli.stats("b.mkv", against=first, metric=76, range="limited")
    assert rows[-1].delta_e < 0.002 < rows[0].delta_e
    mask = np.zeros((8, 48, 64), "u1")
    mask[np.arange(8), np.arange(8)] = 1
    found = [row.mean for row in mact_cli.stats("b.mkv", mask=mask)]
    assert np.abs(found - LAB[::-1][np.arange(8), np.arange(8)].mean(1)).max() < 0.002
    with pytest.raises(MactError, match="it has 8 pages and the mask has 5"):
        mact_cli.stats("b.mkv", mask=mask[:5])
    with pytest.raises(MactError, match=r"c.y4m has 5 pages and b.mkv has 8"):
        mact_cli.stats("b.mkv", against=write_y4m("c.y4m", FRAMES[:5]))


def test_different_lengths_and_sizes_give_both(mact):
    write_y4m("short.y4m", FRAMES[:5])
    write_y4m("small.y4m", moving(8, 24, 32))
    for other in ("a.y4m", "b.mkv"):  # the length of the second shows only at its end
        line = mact("compare", "short.y4m", other).refusal()
        assert f"in 5 frames and {other} is 64×48 in 8 frames" in line and "--pages :5" in line
        assert "8 frames and short.y4m is" in mact("compare", other, "short.y4m").refusal()
        assert mact("compare", other, "short.y4m", "--pages", ":5").status == 0
        assert "is 64×48 and small.y4m is 32×24" in mact("compare", other, "small.y4m").refusal()


def test_a_damaged_clip_never_passes(mact):
    Path("cut.y4m").write_bytes(Path("a.y4m").read_bytes()[:-9])
    for command in (["compare", "cut.y4m", "cut.y4m"], ["stats", "cut.y4m", "--against", "a.y4m"]):
        assert (
            "cut.y4m: the file is cut short at frame 7"
            in mact(*command, "--fail-above", 99).refusal()
        )
    assert "frame 7" in mact("convert", "cut.y4m", "-o", "out/{page}.png", "--threads", 3).refusal()
    assert sorted(os.listdir("out")) == [f"{number}.png" for number in range(7)]


def test_a_clip_beside_its_own_conversion(mact):
    options = ["--matrix", "bt709", "--range", "full", "--pages", "2:5"]
    assert mact("convert", "a.y4m", "-o", "a.tif", *options).status == 0
    assert mact("compare", "a.y4m", "a.tif", "--fail-above", 0.002, *options).status == 0
    assert mact("compare", "a.y4m", "a.tif", "--fail-above", 0.002, *options[2:]).status == 1
    assert "it is no video; leave out --matrix" in mact("stats", "a.tif", *options).refusal()
    with pytest.raises(MactError, match="not for an array"):
        mact_cli.stats(RGB, matrix="bt709")


@pytest.mark.parametrize(
    "command",
    [
        "compare b.mkv a.y4m --per-page",
        "stats b.mkv --against a.y4m",
        "convert b.mkv -o {page}.tif",
    ],
)
def test_a_command_passes_through_once(mact, monkeypatch, command):
    passes, real = [], FFmpegClip.frames
    monkeypatch.setattr(FFmpegClip, "frames", lambda *given: passes.append(1) or real(*given))
    monkeypatch.setattr(FFmpegClip, "count", None)
    assert mact(*command.split()).status == 0 and len(passes) == 1


@pytest.mark.parametrize(
    "command",
    ["compare {0} {0}", "stats {0} --region 0,0,8,8 --json", "convert {0} -o {{page}}.jpg"],
)
@pytest.mark.slow
def test_memory_does_not_grow_with_the_frames(mact, command):
    planes, peaks = moving(1, 240, 320)[0], []
    for count in (2, 15, 75):
        write_y4m("long.y4m", [planes] * count)
        tracemalloc.start()
        try:
            assert mact(*command.format("long.y4m").split(), "--threads", 1).status == 0
            peaks.append(tracemalloc.get_traced_memory()[1])
        finally:
            tracemalloc.stop()
    assert peaks[2] - peaks[1] < 6 * sum(plane.nbytes for plane in planes)


def test_stdin(mact, piped):
    from_file = mact("stats", "a.y4m", "--json", "--pages", "2:").json["rows"]
    rows = piped("a.y4m", "stats", "-", "--json", "--pages", "2:").json["rows"]
    assert rows == [row | {"input": "-"} for row in from_file]
    assert piped("a.y4m", "compare", "a.y4m", "-", "--fail-above", 0, "--pages", "3:5").status == 0
    assert piped("a.y4m", "stats", "a.y4m", "--against", "-", "--fail-above", 0).status == 0
    methods = piped(
        "a.y4m", "compare", "-", "--space", "lab", "--space", "luv", "--exact", "--json"
    )
    assert [row["pixels"] for row in methods.json["rows"]] == [8 * 48 * 64] * 2
    assert piped("a.y4m", "convert", "-", "--pages", "3:", "-o", "a.tif").status == 0
    assert piped("a.y4m", "convert", "-", "-o", "{page}.tif").status == 0
    assert np.abs(tifffile.imread("a.tif") - LAB[3:]).max() < 0.001
    assert np.abs(tifffile.imread("7.tif") - LAB[7]).max() < 0.001
    assert "no name to give" in piped("a.y4m", "convert", "-").refusal()
    assert "only one of the two" in piped("a.y4m", "compare", "-", "-").refusal()
    assert "only once" in piped("a.y4m", "stats", "-", "--against", "-").refusal()
    assert "pipe in y4m" in piped("b.mkv", "stats", "-").refusal()


@pytest.mark.slow
def test_a_pipe_that_stays_open_does_not_hold_up_an_error():
    command = [
        sys.executable,
        "-m",
        "mact_cli",
        "stats",
        "-",
        "--region",
        "99,0,9,9",
        "--threads",
        "2",
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdin.write(Path(write_y4m("one.y4m", FRAMES[:1])).read_bytes())
        child.stdin.flush()
        assert child.wait(60) == 2 and len(child.stderr.readlines()) == 1


def test_a_file_for_each_page(mact):
    command = "convert a.y4m --pages 5:9 --to-rgb bt1886 --depth 16 -o {x}/{page:04}.png --json"
    outcome = mact(*command.split())
    (report,) = outcome.json["files"]
    assert (report["pages"], report["output"]) == (3, "{x}/{page:04}.png")
    assert "it ends at page 7" in outcome.err
    for number in (5, 6, 7):
        found = imagecodecs.imread(f"{{x}}/000{number}.png") / 65535
        assert np.abs(found - RGB[number]).max() <= report["error_bound"] < 1e-5
    os.remove("{x}/0006.png")
    assert mact(*command.split(), "--skip-existing").json["files"][0]["pages"] == 1
    assert mact(*command.split(), "--skip-existing").json["files"][0]["skipped"]
    Path("{x}/0007.png").write_text("somebody's work")
    assert "--force" in mact(*command.split()).refusal()
    assert Path("{x}/0007.png").read_text() == "somebody's work"


def test_a_file_for_each_page_of_a_stack_or_an_array(mact):
    mact_cli.write("stack.tif", np.float32(LAB * (1, 3, 3)), "lab")
    whole = mact_cli.convert_file("stack.tif", "whole.tif", "rgb")
    parts = mact_cli.convert_file("stack.tif", "p{page}/a.tif", "rgb")
    assert (parts.clipped, parts.pages, parts.notices) == (whole.clipped, 8, whole.notices)
    assert whole.clipped and parts.clipped_by == whole.clipped_by
    assert np.array_equal(tifffile.imread("p3/a.tif"), tifffile.imread("whole.tif")[3])
    mact_cli.write("lab{page:02}.tif", np.float32(LAB), "lab")
    assert np.array_equal(mact_cli.read("lab04.tif").pixels, np.float32(LAB[4]))
    shutil.copy("stack.tif", "2.tif")
    assert "it is an input" in mact("convert", "2.tif", "-o", "{page}.tif", "--force").refusal()
    assert "{page:04}" in mact("convert", "a.y4m", "-o", "{page:x}.tif").refusal()
    assert "needs an ending" in mact("convert", "a.y4m", "-o", "out/{page}").refusal()
    assert "one input" in mact("convert", "a.y4m", "b.mkv", "-o", "{page}.tif").refusal()
    assert "put {page} in the name" in mact("convert", "a.y4m", "-o", "a.png").refusal()


def test_a_folders_videos_are_read_only_when_asked(mact):
    for folder, clip in (("x", "a.y4m"), ("y", "b.mkv")):
        os.mkdir(folder)
        shutil.copy(clip, f"{folder}/clip{clip[1:]}")
    for command in (["convert", "x"], ["stats", "x"], ["compare", "x", "y"]):
        assert "add --videos" in mact(*command).refusal()
    for folder in "xy":
        tifffile.imwrite(f"{folder}/still.tif", np.zeros((4, 4, 3), "u1"))
        Path(folder, "code.ts").write_text("Go = 1")
    for command, key, count in (
        (["compare", "x", "y"], "rows", 2),
        (["stats", "x"], "rows", 9),
        (["convert", "x", "-o", "out"], "files", 2),
    ):
        plain = mact(*command, "--json")
        assert (len(plain.json[key]), plain.json["unread"]) == (1, 0) and "--videos" in plain.err
        asked = mact(*command, "--json", "--videos", "--matrix", "bt709")
        assert (asked.status, len(asked.json[key]), asked.err) == (0, count, "")
    assert len(mact_cli.stats("x/*.y4m")) == 8
    assert "no effect but on a folder" in mact("stats", "a.y4m", "--videos").err


def test_reading_in_python():
    pictures = list(mact_cli.pages("b.mkv", space="lab", pages="1:"))
    assert np.abs([each.pixels for each in pictures] - LAB[-2::-1]).max() < 0.001
    assert [each.time for each in pictures] == pytest.approx(np.arange(1, 8) / 25)
    assert np.abs(mact_cli.read("b.mkv").pixels - RGB[::-1]).max() < 1e-6
    unfinished = mact_cli.pages("b.mkv", threads=2)
    next(unfinished)
    assert "mact video" in [thread.name for thread in threading.enumerate()]
    unfinished.close()
    with pytest.raises(MactError, match=r"no page 8; give 0…7"):
        mact_cli.read("b.mkv", page=8)
    with pytest.raises(MactError, match=r"8 frames together .* use mact.pages"):
        mact_cli.read("b.mkv", max_pixels=10_000)


def test_progress_counts_all_frames(mact, monkeypatch):
    states = []

    def spy(title, state, **options):
        states.append(state)
        return progress.progress_bar(title, state, **options)

    for command in (compare_pairs, stats_run):
        monkeypatch.setattr(command, "progress_bar", spy)
    mact("compare", "b.mkv", "a.y4m", "--pages", "2:")
    mact("stats", "b.mkv", "--pages", "2:")
    assert [state() for state in states] == [(6 * 48 * 64,) * 2] * 2


@pytest.mark.parametrize(
    "command", ["compare c.y4m c.y4m", "stats c.y4m", "convert c.y4m -o {page}.tif"]
)
def test_a_notice_takes_all_frames_into_account(mact, command):
    for middle, is_told in ((4000, True), (60000, False)):
        frames = [[np.full((4, 4), code, "<u2")] for code in (9, middle, 9, 9, 9)]
        write_y4m("c.y4m", frames, "Cmono16 XCOLORRANGE=FULL")
        assert ("12-bit data" in mact(*command.split()).err) == is_told
