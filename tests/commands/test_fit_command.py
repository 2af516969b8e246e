import io
import json
import os
import shlex
import sys
from pathlib import Path

import pytest
from PIL import Image

from mact_cli import MactError
from mact_cli.minimax.function import request
from mact_cli.minimax.saved import load_fit
from mact_cli.minimax.solve import bisection, remez
from mact_cli.options import opt
from mact_cli.plots import canvas

KEYS = """mact function interval degree weight type center scale numerator denominator max_error
lower_bound converged evaluated_error"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("text", ["4,3", "4, 3", "4x3", "4X3", "4/3", "(4,3)", " 4 3 "])
def test_a_degree_as_people_type_it(text):
    assert opt.DEGREE.check(text) == (4, 3)


@pytest.mark.parametrize("text", ["", "4,", "4.4", "-1", "(4,4", "1,2,3,4", "four", "²"])
def test_a_senseless_degree(text):
    with pytest.raises(MactError, match="not a degree"):
        opt.DEGREE.check(text)


def test_the_table_shows_every_digit_that_is_saved(mact):
    outcome = mact("fit", "cbrt", "--rational", 3, 3, "--save", "fit.json")
    saved = load_fit("fit.json")
    assert (outcome.status, outcome.err) == (0, "")
    assert {*map(repr, saved.numerator + saved.denominator)} <= set(outcome.out.split())
    assert "max error        1.5027e-04" in outcome.out
    assert "lower bound      1.5026e-04" in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert os.listdir() == ["fit.json"]


def test_the_sketch_falls_back_to_ascii(mact, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    assert mact("fit", "exp", "--poly", 2).status == 0
    assert b"***" in stream.buffer.getvalue()
    assert b"\\u" not in stream.buffer.getvalue()


def test_json_is_what_is_saved(mact, tmp_path):
    outcome = mact("fit", "EXP", "--rational", "1,1", "--json", "--save", "fit.json")
    assert list(outcome.json) == KEYS.split()
    assert outcome.json == json.loads((tmp_path / "fit.json").read_text())
    assert outcome.json["degree"] == [1, 1]


@pytest.mark.parametrize(
    "line",
    [
        "-tanh(x) --interval -pi/4 pi/4 --degree 3 --odd --relative --emit C --name f",
        "'2×x²+exp(x)' --interval -1 1 --max-error 0.1 --weight '2 + x' --pin -1 --emit python",
        "log --interval 1 3 --poly 1 --pieces 2 --per-octave --emit rust",
        "x^-0.5 --poly 2 --full-range --emit wgsl",
    ],
)
def test_the_heading_makes_the_same_code_again(mact, line):
    code = mact("fit", *shlex.split(line)).out
    _, program, *arguments = shlex.split(
        next(line for line in code.splitlines() if "mact fit" in line)
    )
    assert program == "mact"
    assert mact(*arguments).out == code


def test_wgsl_is_float32_unless_told_otherwise(mact):
    assert "fn approx(x: f32)" in mact("fit", "exp", "--poly", 1, "--emit", "wgsl").out


def test_not_converging_is_said(mact, monkeypatch):
    monkeypatch.setattr(remez, "_MAX_STEPS", 1)
    monkeypatch.setattr(remez, "_PATIENCE", 0)
    monkeypatch.setattr(bisection, "_MAX_STEPS", 0)
    outcome = mact("fit", "sqrt", "--poly", 6, "--emit", "c")
    assert "not converged" in outcome.err
    assert "Not converged" in outcome.out


def test_the_plot_shows_the_curve_and_its_peaks(mact):
    assert mact("fit", "sqrt", "--rational", 2, 2, "--plot", "error.PNG").status == 0
    with Image.open("error.PNG") as picture:
        colours = {colour for _, colour in picture.convert("RGB").getcolors(1 << 20)}
    assert {(0x1F, 0x5F, 0xA8), (0xD1, 0x49, 0x5B)} <= colours


def test_without_matplotlib_the_install_command_comes_before_any_work(mact, monkeypatch):
    monkeypatch.setattr(canvas, "find_spec", lambda name: None)
    outcome = mact("fit", "log", "--interval", 0, 1, "--poly", 2, "--plot", "error.png")
    assert 'pip install ".[plot]"' in outcome.refusal()


def test_pieces_are_saved_as_format_2_and_refused_by_convert(mact, folder):
    outcome = mact("fit", "cbrt", "--poly", 2, "--pieces", 3, "--json", "--save", "fit.json")
    record = outcome.json
    assert record == json.loads((folder / "fit.json").read_text())
    assert (record["mact"], record["interval"], record["degree"]) == (2, [0.008856, 1], [2, 0])
    assert [list(piece) for piece in record["pieces"]] == [KEYS.split()] * 3
    for key in ("max_error", "lower_bound", "evaluated_error"):
        assert record[key] == max(piece[key] for piece in record["pieces"])
    line = mact("convert", "chart.tif", "--coefficients", "fit.json").refusal()
    assert "fit.json" in line and "--pieces" in line


def test_proved_pieces_are_shown_and_drawn(mact):
    pytest.importorskip("flint")
    outcome = mact("fit", "exp", "--poly", 1, "--pieces", 2, "--prove", "--plot", "error.svg")
    assert "in 2 pieces" in outcome.out and "proved evaluated" in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert "proved error" in Path("error.svg").read_text()


def test_a_saved_whole_function_keeps_its_figures_and_its_range(mact):
    pytest.importorskip("flint")
    record = mact(
        "fit", "log2", "--poly", 2, "--full-range", "--prove", "--json", "--save", "f"
    ).json
    added = ["proved_error", "proved_evaluated_error", "full_range", "ulp_error"]
    assert (record["mact"], list(record)) == (1, KEYS.split() + added)
    assert [getattr(load_fit("f"), key) for key in added] == [record[key] for key in added]
    assert load_fit("f")(1024) == 10


def test_an_error_that_only_the_proof_finds_is_pointed_out(mact):
    pytest.importorskip("flint")
    options = "--interval", 1, 2, "--rational", 0, 1, "--prove"
    assert "spike" in mact("fit", "1/x+exp(-1e60*(x-4/3)^2)", *options).err
    assert mact("fit", "1/x", *options).err == ""


def test_without_flint_the_install_command_is_given(mact, monkeypatch):
    monkeypatch.setattr(request, "find_spec", lambda name: None)
    assert 'pip install ".[prove]"' in mact("fit", "exp", "--poly", 2, "--prove").refusal()


def test_a_failed_save_keeps_the_old_file(mact, tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "fit.json").write_text("old")
    monkeypatch.setattr(os, "replace", full_disk)
    assert (
        "No space left"
        in mact("fit", "exp", "--poly", 1, "--save", "fit.json", "--force").refusal()
    )
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("log --interval 0 1", "not finite at x = 0"),
        ("1/x --interval -1 1", "pole at x = 0"),
        ("1/(x-0.3)^2 --interval 0 1", "pole at x = 0.3"),
        ("tan --interval 0 2", "pole at x = 1.57079"),
        ("log(abs(x^2-2)) --interval 0 2", "x = 1.41421"),
        ("sqrt --interval -1 1", "not real"),
        ("sin(1/x) --interval 0 1", "at x = 0"),
        ("exp --interval 0 100 --type float32", "too large for float32"),
        ("exp --odd", "not odd"),
        ("sin --even", "not even"),
        ("sin --odd --even", "not both"),
        ("sin --interval 3 4 --relative", "is 0 at x = 3.14159"),
        ("sqrt --relative", "is 0 at x = 0"),
        ("exp --weight 1/x", "weight is not finite"),
        ("exp --weight 0", "weight is 0"),
        ("exp --interval 1 0", "reversed"),
        ("exp --interval 1 1", "empty"),
        ("exp --interval 1 1+1e-15", "too narrow"),
        ("exp --interval 0 inf", "finite"),
        ("exp --interval 0 x", "depends on x"),
        ("exp --pin 2", "outside"),
        ("exp --pin 0 --pin .1 --pin .2 --pin .3 --pin 1", "too few coefficients"),
        ("x+1", "--interval"),
        ("cbrtt", "did you mean cbrt?"),
        ("sine(x)", "did you mean sin"),
        ("2x", "as in 2*x"),
        ("'__import__(\"os\")'", "unknown name"),
        ("x.real", "unexpected '.'"),
        ("9^9^9^9", "too large"),
        ("x+9^9^9^9 --interval 0 1", "not finite"),
        ("x+" * 1000 + "x", "limit is 2000"),
        ("(" * 51 + "x" + ")" * 51, "50 levels"),
        ("exp --poly 25", "0 to 24"),
        ("exp --degree 13,1", "0 to 12"),
        ("exp --degree 1,2,3", "or two for a rational"),
        ("exp --rational 2 2", "not both"),
        ("exp --emit c --name 'f(){}//'", "not an identifier"),
        ("exp --emit c --name 'f\n'", "not an identifier"),
        ("exp --emit c --name expf", "reserved"),
        ("exp --emit wgsl --type float64", "no float64"),
        ("exp --pieces 0", "1 to 1024"),
        ("exp --per-octave", "no use without --pieces"),
        ("exp --pieces 2 --per-octave", "cannot start at 0"),
        ("log --interval 1e-9 1 --pieces 64 --per-octave", "limit is 1024"),
        ("log --interval 1 1.0001 --pieces 1000 --type float32", "too narrow"),
        ("sin --odd --pieces 2", "drop --odd or --pieces"),
        ("sin --full-range", "cannot reduce the range"),
        ("x^0 --full-range", "other than 0"),
        ("exp --full-range --interval 0 1", "drop --interval"),
        ("exp --full-range --pieces 2", "drop --pieces"),
        ("exp --full-range --degree 0", "no constant"),
        ("exp --name f", "no use without --emit"),
        ("exp --save nowhere/fit.json", "does not exist"),
        ("exp --save .", "is a folder"),
        ("exp --plot error.txt", ".png"),
    ],
    ids=lambda text: text[:40],
)
def test_refusals(mact, line, message):
    degree = [] if "--degree" in line else ["--poly", 3]
    outcome = mact("fit", *degree, *shlex.split(line))
    assert message in outcome.refusal()
    assert outcome.out == ""
    assert os.listdir() == []


def test_glsl_has_floats_unless_doubles_are_asked_for(mact):
    command = ("fit", "exp", "--poly", 2, "--emit", "glsl")
    outcome = mact(*command)
    assert "float approx(float x)" in outcome.out and not outcome.err
    assert "double approx(double x)" in mact(*command, "--type", "float64").out


def test_the_heading_says_where_an_odd_fit_holds(mact):
    command = ("fit", "sin", "--interval", 0, 1, "--poly", 3, "--emit", "c")
    assert "mirror" not in mact(*command).out
    heading = mact(*command, "--odd", "--weight", "1+x").out
    assert "its mirror image" in heading and "x has the weight of -x" in heading
