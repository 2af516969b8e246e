"""Colours and lists, where an image would stand."""

import csv
import os
import re
import subprocess
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import oracle
import pytest

import mact_cli
from mact_cli.color.spaces import SPACE_NAMES

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore:.*related API")]
CLAY = np.array([200, 120, 80], np.uint8)
PRESS = ("--profile", "press.icc")


def save(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def lab_list(name, rows, names=None):
    lines = [
        f"{label},{','.join(map(str, row))}"
        for label, row in zip(names or [""] * len(rows), rows, strict=True)
    ]
    return save(name, "\n".join(["name,L,a,b", *lines]))


def values(outcome):
    assert outcome.status == 0, outcome.err
    return np.array([color["values"] for color in outcome.json["colors"]])


def differences(outcome):
    return {row["name"]: row["delta_e"] for row in outcome.json["rows"]}


def test_sharmas_pairs_through_two_lists(mact, corpus):
    rows = list(csv.DictReader((corpus / "ciede2000.csv").read_text("utf-8").splitlines()))
    wanted = {row["pair"]: float(row["dE00"]) for row in rows}
    for side, order in (("1", rows), ("2", rows[::-1])):
        labs = [[row[c + side] for c in "Lab"] for row in order]
        lab_list(f"{side}.csv", labs, [row["pair"] for row in order])
    assert len(wanted) == 34
    for pair in (("1.csv", "2.csv"), ("2.csv", "1.csv")):
        found = differences(mact("compare", *pair, "--json"))
        assert found == pytest.approx(wanted, abs=5e-5)  # they are published to four decimals


def test_one_published_pair_as_typed(mact):
    pair = ("lab:50,2.6772,-79.7751", "LAB: 50 0 -82.7485")
    for white in ("d50", "d65"):
        (found,) = differences(mact("compare", *pair, "--white", white, "--json")).values()
        assert found == pytest.approx(2.0425, abs=5e-5)
    assert [mact("compare", *pair, "--fail-above", e).status for e in (2, 2.1)] == [1, 0]


@pytest.mark.parametrize("typed", ["#c87850", " #C87850", "rgb:200,120,80", "srgb:200, 120, 80"])
def test_a_colour_is_within_its_bound_of_the_textbook(mact, typed):
    for method in ([], ["--degree", "4,4"], ["--max-error", "0.001"]):
        outcome = mact("convert", typed, *method, "--json")
        error = np.linalg.norm(values(outcome) - oracle.lab(CLAY))
        assert error <= outcome.json["error_bound"] < (0.02 if method else 1e-5)
    assert list(outcome.json["colors"][0]) == ["name", "values"]


def test_css_gives_the_same_oklch(mact):
    """CSS Color 4's example: sRGB's blue is oklch(0.452 0.313 264.1)."""
    found = values(mact("convert", "#00f", "--space", "oklch", "--json"))
    np.testing.assert_allclose(found[0], [0.452, 0.313, 264.1], rtol=1e-3)


@pytest.mark.parametrize("space", [name for name in SPACE_NAMES if name != "cmyk"])
def test_each_space_can_be_typed_and_written_and_read_back(mact, space):
    white = ["--white", "d50"] * (space in ("lab", "lch", "luv", "xyz"))
    save("in.csv", "name,hex\n007,#c87850\n=1+1,#3355aa\n#1,#808080\nGrün,#10a020")
    assert mact("convert", "in.csv", "--space", space, *white, "-o", "out.csv").status == 0
    back = mact("compare", "in.csv", "out.csv", "--metric", "76", "--json")
    assert differences(back) == pytest.approx(
        dict.fromkeys(["007", "=1+1", "#1", "Grün"], 0), abs=1e-6
    )
    assert (back.json["paired_by"], back.err) == ("name", "")
    assert "\n'=1+1," in Path("out.csv").read_text("utf-8")
    (numbers,) = values(mact("convert", "#c87850", "--space", space, "--json"))
    typed = f"{space}:{','.join(map(str, numbers))}"
    np.testing.assert_allclose(
        values(mact("convert", typed, "--json"))[0], oracle.lab(CLAY), atol=1e-6
    )


def test_a_list_keeps_its_rgb_space_and_its_bright_light(mact):
    mact("convert", "lab:260,90,-20", "--to-rgb", "linear-bt2020", "-o", "light.csv")
    found = values(mact("convert", "light.csv", "--json"))
    np.testing.assert_allclose(found, [[260, 90, -20]], atol=1e-6)


def test_inks_agree_with_little_cms(mact):
    wanted = imagecodecs.cms_transform(
        np.array([[[10, 50, 90, 5]]], "f4"),
        Path("press.icc").read_bytes(),
        imagecodecs.cms_profile("srgb"),
        colorspace="cmyk",
        outcolorspace="rgb",
        outdtype="f4",
        intent=1,
    )
    save("inks.csv", "C %,M %,Y %,K %\n10,50,90,5")
    for given in ("cmyk:10,50,90,5", "cmyk:0.1,0.5,0.9,0.05", "inks.csv"):
        found = values(mact("convert", given, *PRESS, "--space", "rgb", "--json"))
        np.testing.assert_allclose(found, wanted[0], atol=0.002)
    assert re.search(
        r"Paper +#e\w{5}( +0\.\d{4}){4}",
        mact("convert", "aims.txt", "--to-profile", "press.icc", "--intent", "absolute").out,
    )


def test_inks_meet_a_measured_list_by_the_absolute_intent(mact):
    mact(
        "convert",
        "cmyk:0,0,0,0",
        *PRESS,
        "--intent",
        "absolute",
        "--white",
        "d50",
        "-o",
        "paper.csv",
    )
    run = ("compare", "paper.csv", "cmyk:0,0,0,0", *PRESS, "--json")
    assert mact(*run).json["delta_e"]["max"] < 1e-6
    assert mact(*run, "--intent", "relative").json["delta_e"]["max"] > 2


def test_edits_apply(mact):
    found = values(mact("convert", "xyz:0.2,0.3,0.1", "--exposure", 1, "--space", "xyz", "--json"))
    np.testing.assert_allclose(found, [[0.4, 0.6, 0.2]])
    wanted = mact_cli.convert(CLAY, look="film.cube")
    found = values(mact("convert", "#c87850", "--look", "film.cube", "--json"))
    np.testing.assert_allclose(found[0], wanted, atol=1e-5)
    lab_list("two.csv", [[40, -2, 8], [60, 2, 12]])
    run = ("measured.csv", "--match", "two.csv", "--white", "d50", "--space", "lab", "--json")
    found = values(mact("convert", *run))
    np.testing.assert_allclose([found.mean(0), found.std(0)], [[50, 0, 10], [10, 2, 2]], atol=0.01)


def test_a_lists_white_wins_and_can_be_overruled(mact):
    for light, wanted in (("(D65)", [50, 20, 30]), ("", None), ("(D50)", None)):
        save("a.csv", f"L{light},a{light},b{light}\n50,20,30")
        wanted = wanted or mact_cli.convert([50.0, 20, 30], "lab", source="lab", from_white="d50")
        np.testing.assert_allclose(values(mact("convert", "a.csv", "--json"))[0], wanted, atol=1e-3)
    save("a.csv", "Illuminant: F2\nL,a,b\n50,20,30")
    for run in (["convert"], ["stats"], ["compare", "#fff"]):
        assert re.search("light is F2.*--from-white", mact(*run, "a.csv").refusal())
    assert values(mact("convert", "a.csv", "--from-white", "d65", "--json")).tolist() == [
        [50, 20, 30]
    ]


def test_pairing(mact):
    greys = [[10, 0, 0], [20, 0, 0], [40, 0, 0]]
    lab_list("a.csv", greys, ["x", "y", "x"])

    def against(rows, names, *more):
        return mact("compare", "a.csv", lab_list("b.csv", rows, names), "--metric", "76", *more)

    shuffled = against([greys[1], greys[0], greys[2]], "YXX", "--json").json
    assert (shuffled["paired_by"], shuffled["delta_e"]["max"]) == ("name", 0)
    renamed = against(greys[::-1], "xyz", "--json")
    assert [row["delta_e"] for row in renamed.json["rows"]] == [30, 0, 30]
    assert "a.csv has no 'z'), so they were paired by order" in renamed.err
    assert against(greys, None).err == ""
    assert "has 3 colours and b.csv has 1 (b.csv has no 'y')" in against(greys[:1], "x").refusal()
    for pair in (("lab:10,0,0", "a.csv"), ("a.csv", "lab:10,0,0"), ("b.csv", "a.csv")):
        rows = mact("compare", *pair, "--metric", "76", "--json").json["rows"]
        assert [(row["name"], row["delta_e"]) for row in rows] == [("x", 0), ("y", 10), ("x", 30)]


def test_limits_and_the_table_of_differences(mact):
    run = ("compare", "aims.txt", "measured.csv", "--fail-above", 3)
    failed = mact(*run, "--csv", "rows.csv")
    assert failed.status == 1 and re.findall(r", (\w+): ΔE", failed.err) == ["Slate", "Orange"]
    assert mact(*run, "--statistic", "mean", "--csv", "rows.csv").status == 0
    assert "the p95 is 4.778" in mact(*run, "--statistic", "p95").err
    rows = list(csv.DictReader(Path("rows.csv").read_text("utf-8").splitlines()))
    assert {row["name"]: float(row["delta_e"]) for row in rows} == differences(mact(*run, "--json"))
    assert "it is an input" in mact(*run, "--csv", "measured.csv", "--force").refusal()


def test_a_colour_meets_every_pixel_of_an_image(mact):
    wanted = np.linalg.norm(oracle.lab(imagecodecs.imread("hues.png")) - oracle.lab(CLAY), axis=-1)
    for pair in (("#c87850", "hues.png"), ("hues.png", "#c87850")):
        (row,) = mact("compare", *pair, "--metric", "76", "--json").json["rows"]
        assert (row["pixels"], row["mean"]) == (wanted.size, pytest.approx(wanted.mean(), abs=1e-3))
    run = ("compare", "#c87850", "hues.png", "--rgb", "linear", "--region", "0,0,4,4", "--json")
    read_as = mact(*run).json["rows"][0]["read_as"]
    assert read_as == {"a": "srgb (hexadecimal)", "b": "linear (--rgb)"}
    assert mact("compare", "cmyk:0,50,90,0", "hues.png", *PRESS).status == 0


def test_stats_measures_a_list_and_takes_any_colour_as_its_reference(mact):
    lab_list("a.csv", [[40, -2, 8], [60, 2, 12]])
    (row,) = mact_cli.stats("a.csv", white="d50", against="lch:50,10,90", metric="76")
    np.testing.assert_allclose([row.mean, row.sd], [[50, 0, 10], [10, 2, 2]], atol=1e-3)
    assert row.pixels == 2 and row.delta_e < 1e-3
    (row,) = mact_cli.stats(CLAY[None, None], against=save("one.csv", "hex\nc87850"))
    assert row.delta_e < 1e-3


def test_python():
    picture = mact_cli.read("aims.txt")
    assert (picture.space, picture.white, picture.names[:2]) == (
        "lab",
        "d50",
        ["Paper", "Terracotta"],
    )
    assert picture.pixels.shape == (1, 6, 3) and picture.pixels[0, 1].tolist() == [56, 28, 36]
    assert mact_cli.write("aims.tif", picture).notices == ()
    lab = mact_cli.read("#c87850", space="lab").pixels
    np.testing.assert_allclose(lab[0, 0], oracle.lab(CLAY), atol=1e-3)
    before = set(os.listdir())
    report = mact_cli.convert_file(Path("aims.txt"), space="lch", white="d50")
    assert report.colors[0] == {"name": "Paper", "values": pytest.approx([95, 2, 270])}
    assert report.output is None and set(os.listdir()) == before
    assert mact_cli.convert_file("#fff", "white.csv").output == "white.csv"
    with pytest.raises(mact_cli.MactError, match="depth= has no use on colours"):
        mact_cli.convert_file("#fff", depth=8)


def test_only_a_list_of_macts_is_replaced(mact):
    for color in ("#fff", "#000"):
        assert mact("convert", color, "-o", "own.csv").status == 0
    assert "#000,0" in Path("own.csv").read_text("utf-8")
    before = Path("measured.csv").read_bytes()
    assert "not a list that mact wrote" in mact("convert", "#fff", "-o", "measured.csv").refusal()
    assert "an input" in mact("convert", "measured.csv", "-o", "measured.csv", "--force").refusal()
    assert mact("convert", "#fff", "#12", "-o", "measured.csv", "--force").status == 2
    assert Path("measured.csv").read_bytes() == before
    assert mact("convert", "#fff", "-o", "measured.csv", "--force").status == 0


def test_a_file_wins_and_a_folders_lists_are_not_inputs(mact):
    os.rename("hues.png", "#c87850")
    assert mact("stats", "#c87850", "--json").json["rows"][0]["pixels"] > 1
    assert mact("stats", "#c87850", "--against", "#c87850", "--json").json["delta_e"]["max"] == 0
    os.rename("aims.txt", "holiday/aims.txt")
    assert len(mact("stats", "holiday", "--json").json["rows"]) == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convert #c8785", "3 or 6 hexadecimal digits"),
        ("convert lab:56,5,28,36", "lab:L,a,b"),
        ("convert lab:nan,0,0", "lab:L,a,b"),
        ("convert rgb:300,0,0", "--input-max"),
        ("convert hsv:20,60,78", "per cent"),
        ("convert cmyk:0,0,0,100", "depends on the press"),
        ("convert #fff --input-max 100", "scale of its own"),
        ("convert aims.txt --from cmyk", "holds lab, and no cmyk"),
        ("convert #fff -o a.tif", "end the name in .csv"),
        ("convert aims.txt hues.png -q", "only beside other colours"),
        *(
            (f"convert #fff {option}", f"{option.split()[0]} has no use on colours")
            for option in (
                *("--depth 8", "--format png", "--pages 0", "--level 0", "--region 0,0,1,1"),
                *("--pyramid", "--bands 3,2,1", "--preview a.png", "--skip-existing", "--force"),
                *("--metadata all", "--range full", "--headroom 1", "--videos"),
            )
        ),
        *(
            (f"compare aims.txt #fff {option}", f"{option.split()[0]} has no use")
            for option in ("--heatmap a.png", "--plot a.png", "--per-page", "--alpha", "--degree 4")
        ),
        ("compare aims.txt hues.png", "mact stats hues.png --grid"),
        ("compare aims.txt lost.csv --level 1", "lost.csv: cannot be read"),
        ("compare lost.csv aims.txt", "lost.csv: cannot be read"),
        ("compare holiday #fff", "is a folder and #fff is not"),
        ("stats aims.txt --grid 6x1", "--grid has no use on colours"),
        ("stats aims.txt --preview a.png", "--preview has no use on colours"),
        ("stats aims.txt --against measured.csv", "use mact compare"),
        ("stats hues.png --against cmyk:0,0,0,0", "depends on the press"),
    ],
)
def test_refusals(mact, line, cause):
    assert cause in mact(*line.split()).refusal()


def test_a_terminal_gets_swatches_and_a_names_codes_are_spelled_out(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    save("a.csv", "name,hex\n\x1b[2J[red],#c87850")
    terminal = {"FORCE_COLOR": "1", "COLORTERM": "truecolor", "TERM": "xterm"}
    run = [sys.executable, "-m", "mact_cli", "convert", "a.csv"]
    shown = subprocess.run(run, env=os.environ | terminal, capture_output=True, check=True).stdout
    assert b"48;2;200;120;80m#c87850" in shown and rb"\x1b[2J[red]" in shown


def test_a_narrow_terminal_breaks_no_number(mact, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "40")
    compared = mact("compare", "aims.txt", "measured.csv").out
    assert re.search(r"Terracotta .*#be7249.* 1\.15\n", compared) and "ΔL" not in compared
    assert (
        "0.5164  0.0950  0.6001  0.1839"
        in mact("convert", "aims.txt", "--to-profile", "press.icc", "--intent", "absolute").out
    )


def test_the_help_of_convert_starts_with_a_few_common_options(mact):
    first = re.search(r"(?ms)^Common options:\n(.*?)\n\n", mact("convert", "--help").out)
    flags = re.findall(r"(?m)^  (-[\w-]+)", first[1])
    assert {"--space", "-o"} <= set(flags) and len(flags) < 8
    assert not re.search(r"(?m)^  --", first.string[: first.start()])
