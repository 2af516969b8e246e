"""When files are tone mapped, from which peak, and which peak mact's own HDR files state."""

import struct
from pathlib import Path

import hdr_oracle as hdr
import imagecodecs
import numpy as np
import oracle
import pytest
import tifffile
from images.image_helpers import png_chunk
from PIL import Image

import mact_cli

pytestmark = pytest.mark.usefixtures("empty_folder")
SAMPLES, OLD = (
    Path(__file__).parents[2] / "sample_images",
    Path(__file__).parents[1] / "release_1_1_0" / "files",
)
CODES = (65535 * np.random.default_rng(1).uniform(0.1, 0.75, (16, 24, 3))).astype("u2")
LIGHT = hdr.luminance_of_pq(CODES / 65535) / 203


def pq_png(name="hdr.png", max_cll=None, codes=CODES):
    data, chunks = bytes(imagecodecs.png_encode(codes)), png_chunk(b"cICP", bytes([9, 16, 0, 1]))
    if max_cll is not None:
        chunks += png_chunk(b"cLLI", struct.pack(">2I", 10000 * max_cll, 0))
    Path(name).write_bytes(data[:33] + chunks + data[33:])
    return name


@pytest.mark.parametrize(
    ("max_cll", "options", "found"),
    [
        (None, {}, ("reference-white", 1000, "assumed")),
        (0, {"tone_map": "bt2408"}, ("bt2408", 1000, "assumed")),
        (600, {}, ("reference-white", 600, "MaxCLL")),
        (600, {"peak": 4000}, ("reference-white", 4000, "--peak")),
        (203, {}, (None, None, None)),
        (600, {"tone_map": "clip"}, (None, None, None)),
    ],
)
def test_the_curve_and_the_peak(max_cll, options, found):
    report = mact_cli.convert_file(pq_png(max_cll=max_cll), "sdr.png", "rgb", **options)
    assert (report.tone_map, report.peak, report.peak_from) == found
    wanted = hdr.srgb(hdr.tone_mapped(LIGHT, *found[:2]) if found[0] else LIGHT).clip(0, 1)
    assert np.abs(mact_cli.read("sdr.png").pixels - wanted).max() <= report.error_bound < 1e-3


@pytest.mark.parametrize(
    ("output", "options", "is_mapped"),
    [
        ("a.jpg", {}, True),
        ("a.webp", {}, True),
        ("a.tif", {"to_rgb": "adobe-rgb", "depth": 8}, True),
        ("a.tif", {"to_rgb": SAMPLES / "press.icc"}, True),
        ("a.tif", {"space": "rgb", "depth": "float"}, False),
        ("a.npy", {"space": "rgb"}, False),
        ("a.png", {"to_rgb": "bt2100-hlg"}, False),
        ("a.tif", {"depth": 16}, False),
        ("a.tif", {"space": "hsv"}, False),
    ],
)
def test_auto_maps_only_toward_sdr_integers_and_inks(output, options, is_mapped):
    assert bool(mact_cli.convert_file(pq_png(), output, **options).tone_map) == is_mapped


def test_reading_and_measuring_change_only_when_asked():
    linear = {"space": "rgb", "to_rgb": "linear-bt2020"}
    np.testing.assert_allclose(mact_cli.read(pq_png(), **linear).pixels, LIGHT, rtol=1e-4)
    plain, mapped = (
        mact_cli.stats("hdr.png", "xyz", tone_map=each)[0] for each in (None, "bt2408")
    )
    assert mapped.max[1] <= 1 < plain.max[1]


def test_the_report_says_which_and_why(mact):
    line = (
        "tone map reference-white (the default from HDR to SDR), from a peak of 600 cd/m² (MaxCLL)"
    )
    assert line in mact("convert", pq_png(max_cll=600), "-o", "sdr.jpg").out
    (file,) = mact("convert", "hdr.png", "--tone-map", "bt2408", "--json").json["files"]
    assert (file["space"], file["tone_map"], file["peak"]) == ("rgb", "bt2408", 600)


def test_an_sdr_file_among_hdr_ones_is_left_as_it_is():
    mact_cli.write("plain.png", codes := (CODES >> 8).astype("u1"))
    report = mact_cli.convert_file("plain.png", "same.png", tone_map="reference-white")
    assert report.tone_map is None and "changed nothing" in report.notices[0]
    assert (np.asarray(Image.open("same.png")) == codes).all()


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", hdr.LUMINANCES)
def test_every_srgb_colour_comes_back_exactly(name):
    colors = np.concatenate(list(oracle.all_colors())).reshape(4096, 4096, 3)
    tifffile.imwrite("all.tif", colors)
    mact_cli.convert_file("all.tif", "hdr.tif", to_rgb=name)
    assert mact_cli.convert_file("hdr.tif", "back.tif", "rgb", depth=8).tone_map is None
    assert np.array_equal(tifffile.imread("back.tif"), colors)


@pytest.mark.parametrize("name", ["pq.png", "hlg.tif"])
def test_sdr_that_release_1_1_0_wrote_as_hdr_comes_back_exactly(name):
    mact_cli.convert_file(OLD / name, "again.tif", to_rgb="bt2100-pq")
    for each in (OLD / name, "again.tif"):
        mact_cli.convert_file(each, "back.tif", "rgb", depth=8)
        assert np.array_equal(
            tifffile.imread("back.tif"), tifffile.imread(OLD / "day1" / "scan.tif")
        )


@pytest.mark.parametrize("output", ["again.png", "again.tif"])
@pytest.mark.parametrize(
    ("max_cll", "options", "peak"),
    [
        (600, {}, 600),
        (600, {"exposure": 1}, 1200),
        (600, {"peak": 2000}, 2000),
        (None, {}, np.ceil(203 * LIGHT.max())),
        (None, {"to_rgb": "bt2100-hlg", "exposure": 3}, 1000),
    ],
)
def test_hdr_output_states_its_peak(output, max_cll, options, peak):
    mact_cli.convert_file(pq_png(max_cll=max_cll), output, **{"to_rgb": "bt2100-pq"} | options)
    assert mact_cli.convert_file(output, "sdr.jpg").peak == peak
    if output.endswith("png"):
        assert b"cLLI" + struct.pack(">I", int(10000 * peak)) in Path(output).read_bytes()


def test_a_written_array_states_its_peak():
    mact_cli.write("mine.png", CODES, rgb="bt2100-pq")
    assert mact_cli.convert_file("mine.png", "sdr.jpg").peak == np.ceil(203 * LIGHT.max())


def test_compare_maps_only_the_hdr_side(mact):
    options = ["--tone-map", "bt2408", "--peak", "2000"]
    greys = pq_png(codes=CODES[..., [0, 0, 0]].copy())
    assert mact("convert", greys, "-o", "sdr.png", *options).status == 0
    outcome = mact("compare", greys, "sdr.png", *options, "--json")
    assert outcome.json["rows"][0]["max"] < 0.05 and not outcome.err


@pytest.mark.parametrize("command", ["convert", "stats"])
def test_a_preview_is_tone_mapped(mact, command):
    codes = np.full((64, 64, 3), round(65535 * float(hdr.pq(400))), "u2")
    assert mact(command, pq_png(codes=codes), "--preview", "preview.png").status == 0
    assert Image.open("preview.png").getpixel((100, 150)) == (223, 223, 223)
