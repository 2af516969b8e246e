"""AVIF, HEIC, JPEG XL and OpenEXR through the commands: colour, folders and frames."""

import csv
import json
import shutil
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from images.image_helpers import noise
from images.modern_files import (
    QUADRANTS,
    box,
    chart,
    heif,
    icc,
    nclx,
    planes,
    write_exr,
    write_sample,
)
from PIL import Image

import mact_cli
from mact_cli import read
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

KINDS = ["avif", "heic", "jxl", "exr"]
P3_PROFILE = profile_of(NAMED_SPACES["display-p3"])
pytestmark = pytest.mark.usefixtures("empty_folder")


def fill(folder, *names):
    Path(folder).mkdir(exist_ok=True)
    return [write_sample(Path(folder, name)) for name in names]


def cut(path):
    path.write_bytes(path.read_bytes()[:-9])


def outputs(outcome):
    return {Path(row["input"]).name: Path(row["output"]).name for row in outcome.json["files"]}


def test_the_corpus_is_within_its_tolerances(corpus):
    expected = json.loads((corpus / "modern" / "expected.json").read_text())
    assert expected
    for name, facts in expected.items():
        mact_cli.convert_file(corpus / "modern" / name, "lab.npy", white="d50", force=True)
        lab = np.load("lab.npy")
        assert list(lab.shape[:2]) == facts["shape"], name
        for row, column, *color in facts["probes"]:
            assert np.linalg.norm(lab[row, column, :3] - color) <= facts["tolerance"], name


@pytest.mark.parametrize("kind", KINDS)
def test_each_format_gives_the_chart(mact, kind):
    (path,) = fill(".", f"a.{kind}")
    assert (
        mact(
            "convert", path, "--space", "rgb", "--to-rgb", "srgb", "--depth", 8, "-o", "b.png"
        ).status
        == 0
    )
    np.testing.assert_allclose(np.asarray(Image.open("b.png"))[16::32, 16::32], QUADRANTS, atol=3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_truncated_file_gets_one_line(mact, kind):
    (path,) = fill(".", f"a.{kind}")
    data = path.read_bytes()
    for length in (14, 30, len(data) // 2, len(data) - 9):
        path.write_bytes(data[:length])
        assert f"a.{kind}: the file is truncated" in mact("convert", path).refusal(), length
    assert list(Path().iterdir()) == [path]


@pytest.mark.parametrize(("kind", "module"), [("heic", "av"), ("exr", "OpenEXR")])
def test_a_missing_decoder_gives_the_command(mact, monkeypatch, kind, module):
    paths = fill("in", "z.png", *(f"{name}.{kind}" for name in "abcd"))
    monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[formats]"' in mact("convert", paths[1]).refusal()
    outcome = mact("convert", "in", "--json")
    assert (outcome.status, outcome.json["unread"]) == (2, 0)
    assert outcome.err.count("[formats]") == 4


@pytest.mark.parametrize("kind", ["avif", "heic"])
@pytest.mark.parametrize(
    ("tags", "read_as"),
    [
        ([], "srgb (assumed"),
        ([nclx(12, 13)], "display-p3 (CICP)"),
        ([nclx(1, 13), icc(P3_PROFILE)], "display-p3 (ICC profile)"),
        ([icc(P3_PROFILE), nclx(9, 16)], "bt2100-pq (CICP)"),
        ([nclx(9, 18), icc(P3_PROFILE)], "bt2100-hlg (CICP)"),
    ],
)
def test_a_profile_wins_over_cicp_unless_that_is_hdr(mact, kind, tags, read_as):
    Path("a").write_bytes(heif(kind, *tags))
    assert mact("convert", "a", "--json").json["files"][0]["read_as"].startswith(read_as)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ({}, "linear"),
        ({"colorInteropID": "lin_ap1_scene"}, "acescg"),
        (
            {"chromaticities": (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)},
            "linear-bt2020",
        ),
    ],
)
def test_exr_is_linear_light_however_bright(mact, header, name):
    write_exr("a.exr", planes(np.full((4, 4, 3), 27, "f2")), **header)
    assert mact("convert", "a.exr", "--json").json["files"][0]["rgb"] == name
    np.testing.assert_allclose(mact_cli.read("a.lab.tif").pixels[0, 0], (332, 0, 0), atol=0.01)


def test_phone_photographs_become_upright_srgb_jpegs(mact):
    colour = pytest.importorskip("colour")
    Path("phone").mkdir()
    Path("phone/1.HEIC").write_bytes(
        heif("heic", icc(P3_PROFILE), box(b"irot", b"\3"), grid=(1, 2))
    )
    Path("phone/2.avif").write_bytes(heif("avif", nclx(1, 13), box(b"irot", b"\1")))
    Path("phone/1.MOV").write_bytes(box(b"ftyp", b"qt  ", bytes(4), b"qt  "))
    outcome = mact(
        "convert", "phone", "--space", "rgb", "--to-rgb", "srgb", "--format", "jpg", "-o", "out"
    )
    assert outcome.status == 0
    wide = (
        colour.RGB_to_RGB(QUADRANTS / 255, "Display P3", "sRGB", None, True, True).clip(0, 1) * 255
    )
    expected = {"1": np.rot90(np.tile(wide, (1, 2, 1)), 3), "2": np.rot90(QUADRANTS)}
    for name, colors in expected.items():
        picture = Image.open(f"out/{name}.rgb.jpg")
        assert picture.getexif().get(0x0112, 1) == 1
        np.testing.assert_allclose(np.asarray(picture)[16::32, 16::32], colors, atol=6)


def test_every_format_is_named_by_one_rule(mact):
    fill("in", "a.jpg", "a.heic", "b.avif", "b.jxl", "c.exr", "d.heic", "d.png", "d.heic.png")
    names = ("a.jpg", "a.heic", "b.avif", "b.jxl", "d.heic", "d.png", "d.heic.png")
    expected = {name: f"{name}.lab.tif" for name in names} | {"c.exr": "c.lab.tif"}
    assert outputs(mact("convert", "in", "--json")) == expected
    assert outputs(mact("convert", "in/*", "--json")) == expected
    fill("in", "c.png")
    assert outputs(mact("convert", "in/c.png", "--json")) == {"c.png": "c.png.lab.tif"}


@pytest.mark.parametrize("kind", KINDS)
def test_only_a_format_that_is_not_read_is_no_failure(mact, kind):
    fill("in", "a.png")
    Image.fromarray(chart()).save("in/a.gif")
    outcome = mact("convert", "in", "-o", "out")
    assert outcome.status == 0 and "1 converted, 1 not read" in outcome.out
    cut(*fill("in", f"b.{kind}"))
    outcome = mact("convert", "in", "--json", "-o", "out")
    assert (outcome.status, outcome.json["unread"]) == (2, 1)
    assert f"mact: in/b.{kind}: " in outcome.err and "not read: in/a.gif: " in outcome.err
    timed = mact("bench", "--dataset", "in", "--space", "hsv", "--repeat", 1, "--json")
    assert (timed.json["images"], timed.json["unread"]) == (1, 1)


def test_an_output_that_fails_is_an_error_for_any_kind(mact):
    fill("in", "a.heic", "b.png")
    Path("in/a.lab.tif").mkdir()
    outcome = mact("convert", "in", "--json")
    assert (outcome.status, outcome.json["unread"]) == (2, 0)


def test_every_format_is_paired_by_one_rule(mact):
    fill("one", "a.jpg", "a.heic", "b.avif", "c.png", "c.jxl")
    assert mact("convert", "one", "-o", "two").status == 0
    shutil.copy("one/c.jxl", "two")
    Path("two/c.jxl.lab.tif").unlink()
    Image.fromarray(chart()).save("two/a.gif")
    outcome = mact("compare", "one", "two", "--json")
    assert (outcome.status, outcome.json["unread"], outcome.json["unpaired"]) == (0, 1, [])
    assert {Path(row["a"]).name: Path(row["b"]).name for row in outcome.json["rows"]} == {
        "a.jpg": "a.jpg.lab.tif",
        "a.heic": "a.heic.lab.tif",
        "b.avif": "b.lab.tif",
        "c.png": "c.png.lab.tif",
        "c.jxl": "c.jxl",
    }


@pytest.mark.parametrize("kind", KINDS)
def test_a_pair_that_cannot_be_read_fails_the_limit(mact, kind):
    fill("one", f"a.{kind}", "b.png")
    cut(fill("two", f"a.{kind}", "b.png")[0])
    outcome = mact("compare", "one", "two", "--fail-above", 1, "--json")
    assert (outcome.status, outcome.json["unread"], len(outcome.json["errors"])) == (2, 0, 1)


def test_per_page_has_a_row_for_each_frame(mact):
    frames = noise((3, 16, 16, 3))
    Path("a.avif").write_bytes(imagecodecs.avif_encode(frames, 100, speed=10))
    frames[1, 0, 0] ^= 128
    Path("b.jxl").write_bytes(imagecodecs.jpegxl_encode(frames, lossless=True, effort=1))
    command = ("compare", "a.avif", "b.jxl", "--per-page")
    rows = mact(*command, "--json", "--csv", "rows.csv").json["rows"]
    assert [(row["page"], row["max"] > 0) for row in rows] == [(0, False), (1, True), (2, False)]
    assert [row["page"] for row in csv.DictReader(Path("rows.csv").read_text().splitlines())] == [
        "0",
        "1",
        "2",
    ]
    assert [line.split()[0] for line in mact(*command).out.splitlines()[-3:]] == ["0", "1", "2"]


@pytest.mark.parametrize("kind", ["avif", "heic"])
def test_compare_names_the_worst_pixel_by_its_rgb(mact, kind):
    path = write_sample(Path(f"a.{kind}"))
    worst = mact("compare", path, "--json").json["rows"][0]["worst"]
    rgb = read(path).pixels[worst["row"], worst["column"]]
    np.testing.assert_allclose(worst["input"], rgb * 255, atol=0.001)
