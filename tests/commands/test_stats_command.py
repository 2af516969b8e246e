import csv
import os
import shutil
from pathlib import Path

import imagecodecs
import numpy as np
import oracle
import pytest
import tifffile
from PIL import Image

from mact_cli import convert, delta_e, stats
from mact_cli.sources.color_lists.colorchecker import PATCHES

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore:.*related API")]
CORNERS = "52,40,340,28,352,226,38,214"
CHART = ("checker.png", "--grid", "6x4", "--corners", CORNERS, "--against", "colorchecker24")
CHECKER = np.array(list(PATCHES.values()))


def column(outcome, key):
    return [row[key] for row in outcome.json["rows"]]


def flat(path, *colors):
    pixels = np.array([colors], np.uint8).repeat(4, 0).repeat(4, 1)
    os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
    Image.fromarray(pixels).save(path)


def test_the_table_fits_and_names_the_edition(mact, monkeypatch):
    out = mact("stats", *CHART).out
    assert "November 2014" in out and "1 dark skin" in out and "\x1b" not in out
    assert max(map(len, out.splitlines())) <= 80
    flat("a.png", (200, 120, 80))
    for name, value in (("FORCE_COLOR", "1"), ("COLORTERM", "truecolor"), ("TERM", "xterm")):
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr("rich.console.WINDOWS", False)  # there rich asks the console itself
    assert "48;2;200;120;80m#c87850" in mact("stats", "a.png").out


def test_colours_and_limits(mact):
    flat("a.png", (200, 120, 80))
    lab = oracle.lab(np.uint8([200, 120, 80]))
    assert mact("stats", "a.png", "--against", "#C87850", "--fail-above", 0.002).status == 0
    far = ("stats", "a.png", "--against", "lab:56,28,36", "--metric", "76", "--json")
    outcome = mact(*far, "--fail-above", 1, "--space", "hsv", "--csv", "rows.csv")
    assert outcome.status == 1 and "a.png, region all" in outcome.err
    wanted = pytest.approx(np.linalg.norm(lab - (56, 28, 36)), abs=0.001)
    (row,) = csv.DictReader(Path("rows.csv").read_text().splitlines())
    assert column(outcome, "delta_e") == [wanted] and float(row["delta_e"]) == wanted


@pytest.mark.parametrize("metric", ["94", "cmc"])
def test_the_reference_comes_first(metric):
    (row,) = stats("spheres.tif", against=(60, 70, 10), metric=metric)
    assert row.delta_e == pytest.approx(delta_e([60.0, 70, 10], row.mean, metric, exact=True))


@pytest.mark.parametrize("luminance", [100, 203])
def test_itp_is_colour_sciences(mact, luminance):
    colour = pytest.importorskip("colour")
    flat("a.png", (200, 120, 80))
    xyz = luminance * oracle.xyz(np.uint8([(200, 120, 80), (0x33, 0x66, 0xCC)]))
    ictcp = colour.XYZ_to_ICtCp(xyz, method="ITU-R BT.2100-2 PQ")
    run = ("stats", "a.png", "--against", "#36c", "--metric", "itp", "--json")
    for more in (("--space", "ictcp"), ("--white", "d50")):
        outcome = mact(*run, "--reference-white", luminance, *more)
        wanted = colour.difference.delta_E_ITP(*ictcp)
        assert column(outcome, "delta_e") == pytest.approx([wanted], abs=0.02)
    (row,) = stats(np.uint8([200, 120, 80]), "ictcp", reference_white=luminance)
    assert row.mean == pytest.approx(ictcp[0], abs=2e-5)


def test_lists_are_adapted_from_d50(mact):
    colour = pytest.importorskip("colour")
    checker = colour.CCS_COLOURCHECKERS["ColorChecker24 - After November 2014"]
    xyz = colour.xyY_to_XYZ(list(checker.data.values()))
    np.testing.assert_allclose(colour.XYZ_to_Lab(xyz, checker.illuminant), CHECKER, 0, 1e-6)
    d65 = (0.3127, 0.3290)
    whites = colour.xy_to_XYZ([checker.illuminant, d65])
    lab = colour.XYZ_to_Lab(colour.chromatic_adaptation(xyz, *whites, transform="Bradford"), d65)
    np.save("lab.npy", lab.reshape(4, 6, 3).repeat(4, 0).repeat(4, 1))
    np.savetxt("d65.csv", lab, delimiter=",", header="Under D65\nL,a,b", comments="")
    run = ("stats", "lab.npy", "--from", "lab", "--grid", "6x4", "--json", "--against")
    assert max(column(mact(*run, "colorchecker24"), "delta_e")) < 0.02
    assert max(column(mact(*run, "d65.csv", "--against-white", "d65"), "delta_e")) < 0.001
    assert max(column(mact(*run, "d65.csv"), "delta_e")) < 0.001
    overruled = mact(*run, "d65.csv", "--against-white", "d50")
    assert max(column(overruled, "delta_e")) > 1 and "its light is D65" in overruled.err


def test_folders_pair_by_name(mact):
    for name, color in (("a", (200, 0, 0)), ("sub/b", (0, 0, 200))):
        flat(f"days/{name}.png", color, (9, 9, 9))
        flat(f"first/{name}.tif", color, (99, 99, 99))
    flat("days/masks/a.tif", 5, 2)
    flat("days/masks/sub/b.png", 0, 7)
    flat("days/c.png", (1, 2, 3))
    outcome = mact("stats", "days", "--mask", "days/masks", "--against", "first", "--json")
    assert "c.png: no image in days/masks has its name" in outcome.refusal()
    assert column(outcome, "region") == ["2", "5", "7"]
    apart = delta_e(*oracle.lab(np.uint8([[99] * 3, [9] * 3])))
    assert column(outcome, "delta_e") == pytest.approx([apart, 0, apart], abs=0.001)


def test_only_a_format_that_is_not_read_is_no_failure(mact):
    flat("days/a.png", (1, 2, 3))
    Image.new("P", (4, 4)).save("days/c.gif")
    outcome = mact("stats", "days", "--json")
    assert (outcome.status, outcome.json["unread"], column(outcome, "pixels")) == (0, 1, [16])
    Path("days/b.heic").write_bytes(b"cut short")
    outcome = mact("stats", "days", "--json")
    assert (outcome.status, outcome.json["unread"], len(outcome.json["errors"])) == (2, 1, 1)


def test_stacks_and_levels(mact):
    stack = np.uint8([0, 255])[:, None, None, None] * np.ones((4, 8, 3), np.uint8)
    tifffile.imwrite("stack.tif", stack, photometric="rgb")
    tifffile.imwrite("masks.tif", stack[..., 0] // 2 + 1, photometric="minisblack")
    flat("white.png", (255,) * 3, (255,) * 3)
    outcome = mact("stats", "stack.tif", "--mask", "masks.tif", "--against", "white.png", "--json")
    assert (column(outcome, "page"), column(outcome, "region")) == ([0, 1], ["1", "128"])
    assert column(outcome, "delta_e") == pytest.approx([100, 0], abs=0.001)
    mact("convert", "spheres.tif", "-o", "pyramid.tif", "--pyramid", "--tile", 64)
    Image.new("L", (192, 128), 1).save("half.png")
    outcome = mact("stats", "pyramid.tif", "--level", 1, "--mask", "half.png", "--json")
    assert column(outcome, "pixels") == [192 * 128]


@pytest.mark.parametrize("kind", ["bit", "palette", "rgb", "u2", "i4", "f4", "i8.npy"])
def test_a_mask_keeps_its_values(kind):
    labels = np.zeros((256, 384), np.uint8)
    labels[:3, :5] = 1
    path = "mask.tif" if kind in ("u2", "i4", "f4") else "mask.npy" if "npy" in kind else "mask.png"
    picture = Image.fromarray(labels > 0 if kind == "bit" else labels)
    if kind == "palette":
        picture.putpalette([9, 9, 200, 128, 0, 0])
    if path == "mask.png":
        (picture.convert("RGB") if kind == "rgb" else picture).save(path)
    else:
        (np.save if "npy" in kind else tifffile.imwrite)(path, labels.astype(kind[:2]))
    assert [(row.region, row.pixels) for row in stats("chart.tif", mask=path)] == [("1", 15)]


@pytest.mark.parametrize("rgb", ["srgb", "linear"])
def test_a_chart_through_a_known_matrix_comes_back(mact, rgb):
    xyz = convert(CHECKER, "xyz", source="lab", from_white="d50", white="d50", exact=True)
    camera = np.array([[1.1, -0.2, -0.1], [-0.3, 1.0, 0.1], [0.05, -0.1, 0.6]])
    codes = (65535 * oracle.encoded(xyz @ camera.T, rgb)).round().astype("u2").reshape(4, 6, 3)
    tifffile.imwrite("seen.tif", codes.repeat(4, 0).repeat(4, 1), photometric="rgb")
    run = ("stats", "seen.tif", "--grid", "6x4", "--against", "colorchecker24", "--json")
    profile = mact(*run, "--rgb", rgb, "--save-profile", "camera.icc").json["profile"]
    again = mact(*run, "--rgb", "camera.icc")
    assert profile["before"]["mean"] > 3
    assert profile["after"]["max"] == max(column(again, "delta_e")) < 0.1
    theirs = imagecodecs.cms_transform(
        (codes / 65535).astype("f4"),
        Path("camera.icc").read_bytes(),
        imagecodecs.cms_profile("lab4"),
        colorspace="rgb",
        outcolorspace="lab",
        outdtype="f4",
        intent=1,
    )
    assert delta_e(CHECKER, theirs.reshape(-1, 3)).max() < 0.1


def lit_charts(**lamps):
    """For each folder in days/, a.tif: the ColorChecker in linear light of that strength."""
    xyz = convert(CHECKER, "xyz", source="lab", from_white="d50", white="d50", exact=True)
    for name, lamp in lamps.items():
        os.makedirs(f"days/{name}")
        light = (xyz * lamp).astype("f4").reshape(4, 6, 3).repeat(4, 0).repeat(4, 1)
        tifffile.imwrite(f"days/{name}/a.tif", light, photometric="rgb")
    return "--grid", "6x4", "--rgb", "linear", "--against", "colorchecker24", "--save-profile"


def test_each_photograph_and_the_reference_get_their_own_profile(mact):
    fitting = lit_charts(first=(1, 1, 1), second=(0.5, 0.6, 0.9))
    assert len(mact("stats", "days", *fitting, "fits/", "--json").json["rows"]) == 48
    assert sorted(Path("fits").rglob("*.*")) == [
        Path(f"fits/{d}/a.icc") for d in ("first", "second")
    ]
    for reference in ("days/first", "days/first/a.tif"):
        run = ("stats", "days/second", "--grid", "6x4", "--against", reference, "--json")
        assert max(column(mact(*run, "--profile", "fits"), "delta_e")) < 0.05
        assert min(column(mact(*run, "--profile", "fits/first/a.icc"), "delta_e")) > 3


def test_python_takes_a_folder_of_profiles():
    lit_charts(first=(1, 1, 1), second=(0.5, 0.6, 0.9))
    chart = {"grid": (6, 4), "against": "colorchecker24"}
    stats("days", rgb="linear", save_profile="fits/", **chart)
    assert max(row.delta_e for row in stats("days", profile=Path("fits"), **chart)) < 0.05


def test_a_profile_is_never_taken_from_a_namesake(mact):
    fitting = lit_charts(first=(1, 1, 1), second=(0.5, 0.6, 0.9))
    assert mact("stats", "days/second", *fitting, "fits/").status == 0
    run = ("stats", "days/second", "--profile", "fits")
    assert mact(*run).status == 0
    assert "may be either one's" in mact(*run, "--against", "days/first").refusal()
    assert (
        "chart.tif: no profile in fits has its name"
        in mact(*run, "--against", "chart.tif").refusal()
    )


def test_saving_several_profiles_loses_nothing(mact):
    fitting = lit_charts(first=(1, 1, 1), second=(0.5, 0.6, 0.9))
    assert "give --save-profile a folder" in mact("stats", "days", *fitting, "one.icc").refusal()
    os.makedirs("fits/second")
    Path("fits/second/a.icc").write_text("notes")
    assert "is not a profile" in mact("stats", "days", *fitting, "fits").refusal()
    shutil.copy("checker.png", "days/first/a.png")
    assert "would write it" in mact("stats", "days/first", *fitting, "fits").refusal()
    assert (
        "cannot make the folder" in mact("stats", "days/second", *fitting, "chart.tif/").refusal()
    )
    assert os.listdir("fits") == ["second"] and not os.path.exists("one.icc")


def test_a_folder_does_not_hide_the_space_of_its_name(mact):
    os.mkdir("linear")
    flat("a.png", (51, 51, 51))
    (mean,) = column(mact("stats", "a.png", "--rgb", "linear", "--json"), "mean")
    assert mean == pytest.approx(oracle.lab(np.full(3, 0.2), "linear"), abs=0.001)
    assert (
        "a.png: no profile in linear/ has its name"
        in mact("stats", "a.png", "--rgb", "linear/").refusal()
    )


def test_no_nearby_matrix_fits_better():
    from scipy.optimize import minimize

    light = oracle.linear(np.random.default_rng(3).integers(30, 220, (1, 12, 3), "u1"))
    wanted = oracle.lab(light**0.8, "linear")[0]
    options = {"rgb": "linear", "grid": (12, 1), "against": wanted, "against_white": "d65"}
    rows = stats(light.repeat(4, 0).repeat(4, 1), save_profile="fit.icc", **options)

    def misfit(entries):
        lab = oracle.lab(light[0] @ entries.reshape(3, 3), "linear")
        return (delta_e(wanted, lab, exact=True) ** 2).sum()

    assert (
        sum(row.delta_e_after**2 for row in rows) < 1.01 * minimize(misfit, np.eye(3).ravel()).fun
    )


def test_an_upside_down_chart_is_noticed(mact):
    turned = ["352", "226", "38,214", "52,40", "340,28"]
    assert "reverse order" in mact("stats", *CHART[:4], *turned, *CHART[5:]).err
    assert not mact("stats", *CHART).err


@pytest.mark.parametrize("layout", [("--region", "96,64,96,64"), ("--mask", "mask.png")])
def test_the_preview_outlines_the_region(mact, layout):
    Image.new("RGB", (384, 256), (200, 0, 0)).save("red.png")
    Image.fromarray(np.pad(np.ones((64, 96), "u1"), ((64, 128), (96, 192)))).save("mask.png")
    assert mact("stats", "red.png", *layout, "--preview", "p.png").status == 0
    drawn = np.asarray(Image.open("p.png"))
    y, x = np.nonzero((drawn == (200, 0, 0)).all(axis=2))
    marked = (drawn[y.min() : y.max(), x.min() : x.max()] != (200, 0, 0)).any(axis=2)
    y, x = np.nonzero(marked)
    assert (x.min(), y.min(), x.max(), y.max()) == pytest.approx((192, 128, 384, 256), abs=2)
    assert marked[180:204, 270:306].any()  # its name


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--region 380,0,5,5", "chart.tif: the region 380,0,5,5 reaches outside"),
        ("--mask small.png", "it is 384×256 and the mask small.png is 4×4"),
        ("--mask hues.png", "hues.png: it is in colour"),
        ("--mask absent.png", "absent.png"),
        ("--grid 6", "such as 6x4"),
        ("--grid 999x999", "more cells"),
        ("--grid 9999x9999", "more than 3,000,000 regions"),
        ("--grid 2x2 --region 0,0,1,1", "leave out one"),
        ("--grid 2x2 --corners 0,0,9,0,0,9,9,9", "convex"),
        ("--grid 2x2 --corners 0,0,900,0,900,9,0,9", "region 2 reaches outside"),
        ("--grid 2x2 --corners 1,2,3", "eight numbers"),
        ("--fail-above 1", "no use without --against"),
        ("--against lab:1,2", "no such file or colour"),
        ("--against #fff --against-white d65", "white of a list"),
        ("--grid 5x4 --against colorchecker24", "24 colours, for 20 regions"),
        ("--against #fff --save-profile p.icc", "give --against a list"),
        ("--against aims.csv --save-profile p.icc", "too few or too alike"),
        ("--against aims.csv --save-profile proof.tif", "not a profile"),
        ("--against aims.csv --csv aims.csv", "it is an input"),
        ("--against aims.csv --save-profile p.icc --rgb scanner.icc", "no tone curves"),
        ("--against aims.csv --save-profile p.icc --rgb bt2100-pq", "no tone curves"),
        ("--preview hues.png", "not a picture that mact drew"),
    ],
)
def test_refusals_write_nothing(mact, arguments, cause):
    flat("small.png", 1)
    Path("aims.csv").write_text("L,a,b\n50,0,0\n")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    assert cause in mact("stats", "chart.tif", *arguments.split()).refusal()
    assert before == {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def test_a_limit_cannot_pass_on_nothing(mact):
    flat("clear.png", (1, 2, 3, 0))
    shutil.copy("clear.png", "other.png")
    outcome = mact("stats", "clear.png", "other.png", "--against", "#fff", "--fail-above", 1)
    assert outcome.status == 2 and "16 of 16 pixels" in outcome.err
