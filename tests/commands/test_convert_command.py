import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import oracle
import pytest
import tifffile
from PIL import Image

from mact_cli.color.difference import METRICS
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.options import kinds

pytestmark = pytest.mark.usefixtures("folder")
FILE_KEYS = (
    "input output width height pages space rgb white method error_bound clipped seconds error"
)


def test_the_main_job(mact):
    outcome = mact("convert", "spheres.tif", "--space", "lab", "--degree", "4,4")
    assert (outcome.status, outcome.err) == (0, "")
    for told in ("spheres.lab.tif", "srgb (assumed", "degree:4,4", "at most 0.01", " s for "):
        assert told in outcome.out
    wanted = oracle.lab(tifffile.imread("spheres.tif"))
    assert 0.005 < oracle.errors("lab", tifffile.imread("spheres.lab.tif"), wanted).max() < 0.013


@pytest.mark.parametrize("typed", ["4,4", "4, 4", "4x4", "4/4", "(4,4)"])
def test_json(mact, typed):
    report = mact("convert", "hues.png", "--degree", typed, "--space", "LAB", "--json").json
    assert report.keys() >= {"isa", "threads", "files"}
    (file,) = report["files"]
    assert file.keys() >= set(FILE_KEYS.split())
    assert (file["method"], file["width"], file["white"], file["error"]) == (
        "degree:4,4",
        384,
        "d65",
        None,
    )


def test_a_coarse_method_draws_a_warning(mact):
    assert "try --degree 4,4" in mact("convert", "chart.tif", "--degree", "4").err
    assert mact("convert", "chart.tif", "--quiet").out == ""


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["missing.tif"], "missing.tif"),
        (["empty.tif"], "empty.tif"),
        (["cut.png"], "cut.png"),
        (["text.tif"], "text.tif"),
        (["nothing"], "no images"),
        (["*.webp"], "no images"),
        (["chart.tif", "-o", "no/such/out.tif"], "no/such/out.tif"),
        (["chart.tif", "-o", "out.gif"], ".tif, .png, .jpg, .webp, .exr, .npy"),
        (["chart.tif", "-o", "out.png", "--depth", "float"], "write a .tif"),
        (["chart.tif", "--degree", "0,9"], "each 1…6"),
        (["chart.tif", "--degree", "four"], "4,4"),
        (["chart.tif", "--space", "hsi", "--degree", "4,4"], "one number"),
        (["chart.tif", "--space", "labb"], "use lab, hsi"),
        (["chart.tif", "--space", "sRGB"], "use --space rgb --to-rgb srgb"),
        (["chart.tif", "--from", "linear"], "use --rgb linear"),
        (["chart.tif", "--max-error", "1e-9"], "best bound"),
        (["chart.tif", "--max-error", "nan"], "give a number above 0"),
        (["chart.tif", "--max-pixels", "100"], "--max-pixels"),
        (["chart.tif", "--for", "photoshop", "--depth", "8"], "--depth"),
        (["chart.tif", "--coefficients", "text.tif"], "text.tif"),
        (["chart.tif", "--preview", "hues.png"], "not a picture that mact drew"),
        (["chart.tif", "proof.tif", "--preview", "p.png"], "one image"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(mact, arguments, told):
    Path("empty.tif").touch()
    Path("text.tif").write_text("hello")
    Path("cut.png").write_bytes(Path("hues.png").read_bytes()[:-300])
    os.mkdir("nothing")
    before = sorted(os.listdir())
    assert told in mact("convert", *arguments).refusal()
    assert sorted(os.listdir()) == before


@pytest.mark.parametrize(
    "name", ["a b.tif", "[red]a.tif", "-a.tif", "=a.tif", "\x1b[2J\n.tif", "色.tif", "\udcff.tif"]
)
def test_any_name_works_and_stays_text(mact, name):
    if os.name == "nt" and not name.isprintable():
        pytest.skip("Windows cannot give a file this name")
    shutil.copy("chart.tif", name)
    outcome = mact("convert", "--", name)
    assert outcome.status == 0 and os.path.exists(name[:-4] + ".lab.tif")
    assert "\x1b" not in outcome.out and (name in outcome.out or not name.isprintable())
    assert mact("convert", "--json", "--", name).json["files"][0]["input"] == name


@pytest.mark.parametrize("space", [name for name in SPACES if name != "cmyk"])
def test_preview(mact, space):
    for _ in range(2):
        assert mact("convert", "spheres.tif", "--space", space, "--preview", "p.png").status == 0
    picture = np.asarray(Image.open("p.png"))
    panels = [panel[60:250, 30:-30] for panel in np.array_split(picture, 4, axis=1)]
    assert all(panel.std() > 5 for panel in panels)


def test_missing_data_is_chequered_in_the_preview(mact):
    assert mact("convert", "farmland.tif", "--input-max", 3000, "--preview", "p.png").status == 0
    for panel in np.array_split(np.asarray(Image.open("p.png"))[:, 8:-8], 4, axis=1):
        missing, seen = panel[40:80, 12:50], panel[150:250, 150:300]
        assert set(np.unique(missing)) == {204, 255} and len(np.unique(seen)) > 20


def without_the_core(*arguments, **variables):
    """In a new process, in which the C core cannot be imported."""
    script = "import sys; sys.modules['mact_cli.engine._core'] = None; import mact_cli.cli as c; "
    environment = {name: text for name, text in os.environ.items() if name != "MACT_ISA"}
    return subprocess.run(
        [sys.executable, "-c", script + "c.main()", "convert", *arguments],
        env=environment | variables,
        capture_output=True,
        text=True,
        check=True,
    )


def test_a_missing_core_gets_one_notice_and_leaves_json_clean():
    done = without_the_core("apples", "-o", "out", "--threads", "3", "--json")
    (line,) = done.stderr.splitlines()
    assert all(words in line for words in ("C core is not installed", "C compiler", "wheel"))
    report = json.loads(done.stdout)
    assert report["isa"] == "numpy" and [file["error"] for file in report["files"]] == [None] * 4


def test_numpy_gets_no_notice_if_it_was_asked_for():
    done = without_the_core("chart.tif", MACT_ISA="numpy")
    assert "on numpy" in done.stdout and not done.stderr


def test_messages_name_the_flag_that_was_typed(mact):
    for flag in ("--rgb", "--profile"):
        assert f"mact: {flag} absent.icc: " in mact("convert", "chart.tif", flag, "absent.icc").err
        assert f"linear ({flag})" in mact("convert", "chart.tif", f"{flag}=linear").out
    assert (
        "mact: --to-profile "
        in mact("convert", "chart.tif", "--to-profile", "srgb", "--space", "lab").refusal()
    )
    assert "a --rgb b" in mact("convert", "a --rgb b", "--profile", "srgb").refusal()


def test_the_report_names_the_space_written_and_why_there_is_no_bound(mact):
    out = mact("convert", "chart.tif", "--space", "rgb", "--to-rgb", "bt2020", "-o", "a.jpg").out
    assert "written  rgb (bt2020)" in out and "the compression is lossy" in out
    clipped = mact("convert", "chart.tif", "--rgb", "bt2020", "--space", "rgb")
    assert re.search(r"\(proved\); [\d,]+ pixels clipped, by up to \d+ % of the range", clipped.out)
    assert "were clipped" in clipped.err


def test_refusals_and_notices_give_the_true_cause(mact):
    assert mact("convert", "chart.tif", "-o", "a.npy").status == 0
    assert (
        ".npy cannot say that mact wrote" in mact("convert", "chart.tif", "-o", "a.npy").refusal()
    )
    assert "only stats" in mact("convert", "chart.tif", "--profile", "apples").refusal()
    highlights = mact("convert", "sunset/master/0001.png", "--tone-map", "clip", "-o", "a.png")
    assert "brighter than its white" in highlights.err


def test_many_files_with_clipped_pixels_share_a_notice(mact):
    os.mkdir("vivid")
    for width in range(1, 7):
        Image.new("RGB", (width, 1), "red").save(f"vivid/{width}.png")
    run = ("convert", "vivid", "--rgb", "display-p3", "--space", "rgb", "-o", "out")
    first, others = mact(*run).err.splitlines()
    assert "1.png: 1 of 1 pixels" in first and "5 more files" in others
    assert [file["clipped"] for file in mact(*run, "--json").json["files"]] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("command", ["", "convert", "fit", "compare", "stats", "bench"])
def test_help_ends_with_examples_and_loads_no_numpy(command):
    script = f"import sys; from mact_cli.cli import run; run('{command} --help'.split()); "
    script += "assert not {'numpy', 'rich'} & set(sys.modules)"
    text = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert text.splitlines()[-1].strip().startswith("mact ") and "Examples:" in text


def test_the_names_in_the_help_are_the_engines():
    assert tuple(SPACES) == kinds.SPACE_NAMES
    assert tuple(NAMED_SPACES) == kinds.RGB_NAMES
    assert tuple(METRICS) == kinds.METRIC_NAMES


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("mact co", "convert"),
        ("mact convert --sp", "--space"),
        ("mact convert --space ok", "oklab"),
        ("mact bench --rgb ad", "adobe-rgb"),
    ],
)
def test_shell_completion(words, offered):
    asking = {
        "_MACT_COMPLETE": "bash_complete",
        "COMP_WORDS": words,
        "COMP_CWORD": str(words.count(" ")),
    }
    text = subprocess.check_output(
        [sys.executable, "-m", "mact_cli"], env=os.environ | asking, text=True
    )
    assert f"plain,{offered}" in text.splitlines()
