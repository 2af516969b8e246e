"""What a report says where video, looks, tone mapping and export meet."""

from pathlib import Path

import numpy as np
import pytest
import tifffile

import mact_cli

pytestmark = pytest.mark.usefixtures("empty_folder")
SAMPLES = Path(__file__).parents[2] / "sample_images"
LOOK, PRESS, SUNSET = SAMPLES / "film.cube", SAMPLES / "press.icc", SAMPLES / "sunset/master.mov"


def test_a_videos_meaning_tells_of_its_look_and_its_tone_map(mact):
    pytest.importorskip("av")
    report = mact_cli.convert_file(SUNSET, "a.tif", look=LOOK, pages="0")
    assert report.read_as.endswith("centred chroma; then through the look)")
    done = mact("compare", SUNSET, SUNSET, "--pages", "0", "--tone-map", "bt2408", "--json")
    assert "tone mapped by bt2408, from 3000 cd/m²" in done.json["rows"][0]["read_as"]["a"]


def test_stats_tells_how_it_read_each_input(mact):
    Path("a.y4m").write_bytes(b"YUV4MPEG2 W2 H2 F25:1 C444\nFRAME\n" + bytes([128] * 12))
    tifffile.imwrite("b.tif", np.zeros((2, 2, 3), "u1"))
    shown = mact("stats", "a.y4m").out
    assert "read as bt1886 (assumed" in shown and "BT.601 matrix" in shown
    read_as = mact("stats", "a.y4m", "b.tif", "--json").json["read_as"]
    assert read_as["b.tif"] == "srgb (assumed: the file does not say)" != read_as["a.y4m"]


def test_a_picture_is_tone_mapped_from_its_files_peak():
    light = np.linspace(0, 12, 48, dtype="f4").reshape(4, 4, 3)
    tifffile.imwrite("light.tif", light, photometric="rgb")
    for peak in (2500, 4000):
        mact_cli.convert_file("light.tif", "pq.png", rgb="linear", to_rgb="bt2100-pq", peak=peak)
        picture = mact_cli.read("pq.png")
        wanted = mact_cli.convert(picture.pixels, rgb="bt2100-pq", tone_map="bt2408", peak=peak)
        np.testing.assert_array_equal(mact_cli.convert(picture, tone_map="bt2408"), wanted)


def test_the_remedy_for_clipping_is_one_that_works(mact):
    tifffile.imwrite("light.tif", np.full((2, 2, 3), 5, "f4"), photometric="rgb")
    convert = ("convert", "light.tif", "--rgb", "linear")
    assert "its white, or were NaN, and" in mact(*convert, "-o", "a.jpg").err
    assert "leaving out --for keeps them" in mact(*convert, "--for", "photoshop").err


@pytest.mark.parametrize("name", ["a.cube", "a.h"])
@pytest.mark.parametrize("option", ["--profile", "--to-profile"])
def test_export_refuses_inks_at_once(mact, option, name):
    assert "cmyk has four; use mact convert" in mact("export", option, PRESS, "-o", name).refusal()


@pytest.mark.parametrize(
    ("options", "is_told"),
    [("--exposure 1", True), ("--tone-map auto", True), ("--tone-map clip", False)],
)
def test_export_tells_when_hdr_is_not_tone_mapped(mact, options, is_told):
    done = mact("export", "--rgb", "bt2100-pq", "--size", "2", "-o", "a.cube", *options.split())
    assert done.status == 0 and ("not brought down" in done.err) == is_told
