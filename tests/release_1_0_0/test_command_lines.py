"""A script written against 1.0.0's flags and JSON keys. Later releases may add, never remove."""

import csv
import re
import shutil
from pathlib import Path

import pytest

FILES = Path(__file__).with_name("files")

METHOD = "--space --degree --coefficients --max-error --exact --lut"
INPUT = "--rgb --from --from-white --input-max --max-pixels"
FLAGS = {
    "convert": f"{METHOD} {INPUT} -o --output --to-rgb --white --depth --for --compress --preview "
    "--force --skip-existing --threads --scheduler -q --quiet",
    "compare": f"{METHOD} {INPUT} --metric --heatmap --fail-above --statistic --white --paper "
    "--threads --csv",
    "bench": f"{METHOD} --dataset --metric --depth --rgb --input-max --megapixels --peers --paper "
    "--threads --repeat --plot --csv",
    "fit": "--poly --rational --degree --max-error --interval --relative --weight --odd --even "
    "--pin --type --emit --name --save --plot",
}


def under(parent, names):
    return {f"{parent}.{name}" for name in names.split()}


CONVERT = {"isa", "threads", "skipped"} | under(
    "files",
    "input output width height pages space rgb white read_as method coefficients table_bytes "
    "error_bound clipped seconds skipped notices error",
)
COMPARE = (
    {"isa"}
    | under("rows", "space method metric pixels mean max rms p50 p95 p99 nan_pixels")
    | under("rows.worst", "page row column reference other")
)
TWO_IMAGES = COMPARE | under(
    "rows", "a b white above.1 above.2 above.5 histogram.edges histogram.counts"
)
TWO_FOLDERS = TWO_IMAGES | {"unpaired", "errors"}
METHODS = (
    COMPARE
    | under("rows", "error_bound coefficients table_bytes worst.input")
    | under("branches", "space branch share")
)
PAPER = (
    METHODS
    | under("rows", "published_mean published_max reproduced reason")
    | under("branches", "published_share reproduced")
    | under(
        "approximations", "function degree interval published_max max minimax reproduced reason"
    )
)
BENCH = (
    {"isa", "images"}
    | under("rows", "space method depth threads megapixels_per_second max_error")
    | under("rows.gain", "min max mean stdev median")
)
BENCH_METHODS = BENCH | under("rows", "coefficients table_bytes")
FIT = {
    *("mact", "function", "interval", "degree", "weight", "type", "center", "scale"),
    *("numerator", "denominator", "max_error", "lower_bound", "converged", "evaluated_error"),
}

EVERY_METHOD = (
    "--degree 3,3 --degree 4,4 --coefficients paper --max-error 0.01 --exact "
    "--lut trilinear:5 --lut prism:5 --lut pyramidal:5 --lut tetrahedral:5:cached"
)
TIMED = "bench --dataset source.tif --repeat 1"
LINES = {
    "convert source.tif": CONVERT,
    "convert source.tif --output new.png --space hsi --degree 5 --depth 16 --threads 1": CONVERT,
    "convert source.tif --space sct --degree 5,5,5 --coefficients paper -q": CONVERT,
    "convert source.tif --coefficients rational.json --compress zstd --quiet": CONVERT,
    "convert source.tif --max-error 0.01 --white d50 --compress none --depth float": CONVERT,
    "convert source.tif --exact --rgb adobe-rgb --input-max 255 --max-pixels 12": CONVERT,
    "convert source.tif --lut tetrahedral:9 --preview new.png --compress lzw": CONVERT,
    "convert source.tif --for photoshop --compress deflate --skip-existing": CONVERT,
    "convert source.tif --for imagej -o lab.npy.tif --force": CONVERT,
    "convert lab.npy --from lab --from-white d65 --space rgb --to-rgb bt2020 --depth 8": CONVERT,
    "convert a -o new/ --rgb prophoto": CONVERT,
    "convert sou*.tif -o new/ --rgb display-p3": CONVERT,
    "compare source.tif lab-float.tif --heatmap new.png --fail-above 1 --threads 1": TWO_IMAGES,
    "compare source.tif lab-float.tif --metric 76 --fail-above 1 --statistic mean": TWO_IMAGES,
    "compare source.tif lab-float.tif --metric 94 --fail-above 1 --statistic p95": TWO_IMAGES,
    "compare source.tif lab-float.tif --metric cmc --fail-above 1 --statistic p99": TWO_IMAGES,
    "compare source.tif lab-float.tif --metric 2000 --fail-above 1 --statistic max": TWO_IMAGES,
    "compare source.tif lab.npy --from lab --from-white d65 --white d50 --exact": TWO_IMAGES,
    "compare a b --rgb srgb --input-max 255 --max-pixels 12": TWO_FOLDERS,
    "compare source.tif --space hsi --space sct": METHODS,
    f"compare source.tif {EVERY_METHOD}": METHODS,
    f"{TIMED} --space lab {EVERY_METHOD}": BENCH_METHODS,
    f"{TIMED} --space rgb --depth 8 --depth 16 --depth float --threads 1": BENCH_METHODS,
    f"{TIMED} --space hsi --rgb bt709 --input-max 255 --megapixels 0.001": BENCH_METHODS,
    f"{TIMED} --space lab --peers --plot new.png": BENCH_METHODS,
    f"{TIMED} --metric 2000": BENCH | {"rows.metric"},
    f"{TIMED} --paper": BENCH_METHODS | under("rows", "seconds published_seconds"),
    "fit cbrt --rational 2 2 --save new.json --plot new.svg": FIT,
    "fit sin --interval -pi/4 pi/4 --poly 3 --odd --relative --emit c": FIT | {"code"},
    "fit cos --degree 2 --even --pin 0 --emit python --name near_cos": FIT | {"code"},
    "fit exp --degree 1,1 --weight 1+x --type float64 --emit rust": FIT | {"code"},
    "fit exp --max-error 0.1 --type float32 --emit glsl": FIT | {"code"},
    "fit exp --poly 1 --emit wgsl": FIT | {"code"},
}


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    for name in ("source.tif", "lab-float.tif", "lab.npy", "rational.json"):
        shutil.copyfile(FILES / name, tmp_path / name)
    for folder in "ab":
        (tmp_path / folder).mkdir()
        shutil.copyfile(FILES / "source.tif", tmp_path / folder / "source.tif")
    monkeypatch.chdir(tmp_path)


def keys(value):
    """The dotted path to every key. In a list, a key counts if any item has it."""
    if isinstance(value, list):
        return set().union(*map(keys, value))
    if isinstance(value, dict):
        return {*value, *(f"{key}.{inner}" for key in value for inner in keys(value[key]))}
    return set()


def assert_runs(mact, line, wanted):
    outcome = mact(*line.split(), "--json")
    assert outcome.status == 0, outcome.err
    assert not wanted - keys(outcome.json)
    for name in re.findall(r"\bnew\S+", line):
        assert Path(name).exists()


@pytest.mark.parametrize("command", FLAGS)
def test_the_help_names_every_flag(mact, command):
    for flag in ("-h", "--help"):
        outcome = mact(command, flag)
        listed = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", outcome.out))
        assert outcome.status == 0 and {*FLAGS[command].split(), "--json"} <= listed


@pytest.mark.parametrize("flag", ["--version", "-h", "--help"])
def test_the_flags_before_a_command(mact, flag):
    outcome = mact(flag)
    assert outcome.status == 0 and outcome.out


@pytest.mark.parametrize("line", LINES)
def test_a_line_runs_and_prints_its_keys(mact, line):
    assert_runs(mact, line, LINES[line])


@pytest.mark.slow
def test_the_papers_tables(mact):
    assert_runs(mact, "compare --paper", PAPER)


@pytest.mark.slow
def test_a_local_cluster(mact):
    assert_runs(mact, "convert a -o new/ --scheduler local", CONVERT)


@pytest.mark.parametrize(
    ("line", "columns"),
    [
        ("compare source.tif lab-float.tif", "a b metric mean max p99 worst_row above_1"),
        (f"{TIMED} --space lab", "space method megapixels_per_second max_error gain_median"),
    ],
)
def test_csv(mact, line, columns):
    assert mact(*line.split(), "--csv", "new.csv").status == 0
    header, *rows = csv.reader(Path("new.csv").read_text("utf-8-sig").splitlines())
    assert rows and set(columns.split()) <= set(header)


def test_exit_statuses(mact):
    assert mact("compare", "source.tif", "--degree", "2,2", "--fail-above", 1e-6).status == 1
    assert mact("convert", "source.tif", "--no-such-flag").status == 2
    outcome = mact("convert", "missing.tif", "source.tif", "--json")
    assert outcome.status == 2
    assert sorted(bool(report["error"]) for report in outcome.json["files"]) == [False, True]
