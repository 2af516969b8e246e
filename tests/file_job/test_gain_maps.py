"""Gain maps, from a file to its result."""

import json
from pathlib import Path

import hdr_oracle as hdr
import numpy as np
import oracle
import pytest
from images import gain_map_files as made
from images.gain_map_files import Gains
from images.modern_files import nclx
from scipy import ndimage

import mact_cli
from mact_cli import MactError, MactWarning

pytestmark = pytest.mark.usefixtures("empty_folder")
RANDOM = np.random.default_rng(5)
BASE = RANDOM.integers(0, 256, (24, 40, 3), "u1")
BASE[0, :2] = [[0, 0, 0], [255, 255, 255]]
MAP = RANDOM.integers(0, 256, (7, 9, 3), "u1")
COLORED = Gains(0, 3, (-0.5, 0, 0.25), (2, 3, 2.5), (1, 2.2, 0.7), (0, 0.01, 0.02), 1 / 64)
HDR_BASE = Gains(2, 0, 0, 2, 1, 1 / 64, 1 / 32)


def written(name, data):
    Path(name).write_bytes(data)
    return name


def resampled(shares, shape):
    """Bilinearly, between the pixels' centres."""
    shares = np.atleast_3d(shares)
    zoom = (*np.divide(shape[:2], shares.shape[:2]), 1)
    return ndimage.zoom(shares, zoom, order=1, mode="nearest", grid_mode=True)


def light_of(name, headroom, **options):
    return mact_cli.read(name, space="rgb", to_rgb="linear", headroom=headroom, **options).pixels


@pytest.mark.parametrize(("headroom", "key"), [("full", "probes"), (0, "sdr_probes")])
def test_the_probes_of_real_files(corpus, headroom, key):
    expected = json.loads((corpus / "gain_maps" / "expected.json").read_text())
    assert len(expected) >= 3
    for name, facts in expected.items():
        xyz = mact_cli.read(corpus / "gain_maps" / name, space="xyz", headroom=headroom).pixels
        assert list(xyz.shape[:2]) == facts["shape"]
        for row, column, *wanted in facts[key]:
            assert np.abs(xyz[row, column] - wanted).max() <= facts["tolerance"] * wanted[1], name


def test_the_published_check_value():
    """A base of 0.5 under a map of 0.5, which lies halfway between its two samples."""
    base = np.full((1, 1, 3), 510, "u2")
    data = made.gain_map_heif(
        base, np.array([[0, 255]], "u1"), Gains(gamma=2), bits=10, cicp=(1, 8)
    )
    found = light_of(written("half.avif", data), 1, rgb="linear")
    assert found[0, 0] == pytest.approx(0.826147 + (510 / 1023 - 0.5) * 2**0.5**0.5, abs=1e-6)


@pytest.mark.parametrize(
    ("gain_map", "headroom"),
    [(MAP, 3), (MAP[..., 0], 1.25), (np.tile(MAP, (5, 7, 1)), 99), (BASE[::-1], 0.5)],
    ids=["colour", "grey", "larger", "same size"],
)
def test_a_result_is_within_its_bound(isa, gain_map, headroom):
    name = written("photo.avif", made.gain_map_heif(BASE, gain_map.copy(), COLORED))
    light = COLORED.applied(oracle.linear(BASE), resampled(gain_map / 255, BASE.shape), headroom)
    report = mact_cli.convert_file(name, "lab.tif", headroom=headroom)
    errors = np.linalg.norm(mact_cli.read("lab.tif").pixels - oracle.lab(light, "linear"), axis=-1)
    assert errors.max() <= report.error_bound < 0.01
    assert (report.bound_kind, report.notices) == ("proved", ())
    assert f"its gain map, to {min(headroom, 3)} stops" in report.read_as


def test_toward_pq_it_is_applied_in_full_and_the_peak_is_stated():
    name = written("photo.avif", made.gain_map_heif(BASE, MAP, gains := Gains(0, 2, 0.1)))
    light = gains.applied(oracle.linear(BASE), resampled(MAP / 255, BASE.shape), 2)
    luminance = 203 * hdr.in_primaries(light, "srgb", "bt2020")
    report = mact_cli.convert_file(name, "hdr.png", to_rgb="bt2100-pq")
    assert np.abs(mact_cli.read("hdr.png").pixels - hdr.pq(luminance)).max() <= report.error_bound
    assert report.error_bound < 1e-4
    assert mact_cli.convert_file("hdr.png", "sdr.jpg").peak == np.ceil(luminance.max())


@pytest.mark.parametrize("form", ["iso", "xmp"])
def test_a_turned_jpeg_and_a_region_of_it(form):
    name = written("photo.jpg", made.gain_map_jpeg(BASE, MAP, COLORED, form, orientation=6))
    base, shares = made.as_jpeg_holds(BASE), made.as_jpeg_holds(MAP) / 255
    wanted = np.rot90(COLORED.applied(oracle.linear(base), resampled(shares, base.shape), 2), -1)
    np.testing.assert_allclose(light_of(name, 2), wanted, atol=1e-5)
    part = light_of(name, 2, region=(3, 17, 11, 20))
    np.testing.assert_allclose(part, wanted[17:37, 3:14], atol=1e-5)


@pytest.mark.parametrize("headroom", [0.5, 3])
def test_apples_kind(isa, headroom):
    """By the formula of Skia's SkGainmapShader.cpp."""
    data = made.gain_map_jpeg(BASE, grey := MAP[..., 0].copy(), Gains(0, 3), "apple")
    shares = resampled(made.as_jpeg_holds(grey) / 255, BASE.shape)
    wanted = oracle.linear(made.as_jpeg_holds(BASE)) * (1 + 7 * shares**1.961) ** (headroom / 3)
    options = {"to_rgb": "linear", "depth": "float", "headroom": headroom}
    report = mact_cli.convert_file(written("photo.jpg", data), "light.tif", **options)
    assert np.abs(mact_cli.read("light.tif").pixels - wanted).max() <= report.error_bound < 1e-5


def test_it_is_applied_in_the_alternate_pictures_primaries():
    name = written("photo.avif", made.gain_map_heif(BASE, MAP, COLORED, alternate=nclx(9, 16)))
    wide = hdr.in_primaries(oracle.linear(BASE), "srgb", "bt2020")
    wanted = COLORED.applied(wide, resampled(MAP / 255, BASE.shape), 3)
    np.testing.assert_allclose(
        light_of(name, "full"), hdr.in_primaries(wanted, "bt2020", "srgb"), atol=2e-5
    )


def test_an_hdr_base_becomes_sdr_by_its_map_and_not_by_a_curve():
    base = (2.4 * BASE).astype("u2")
    name = written("photo.avif", made.gain_map_heif(base, MAP, HDR_BASE, bits=10, cicp=(1, 16)))
    light, shares = hdr.luminance_of_pq(base / 1023) / 203, resampled(MAP / 255, BASE.shape)
    report = mact_cli.convert_file(name, "sdr.png", "rgb")
    wanted = oracle.encoded(HDR_BASE.applied(light, shares, 0)).clip(0, 1)
    assert np.abs(mact_cli.read("sdr.png").pixels - wanted).max() <= report.error_bound < 1e-4
    assert report.tone_map is None
    between = mact_cli.convert_file(name, "between.jpg", headroom=1)
    assert (between.tone_map, between.peak) == ("reference-white", 406)
    np.testing.assert_allclose(light_of(name, "full"), light, rtol=1e-4, atol=1e-6)


def test_the_base_picture_is_the_default_for_sdr_and_for_measuring(mact):
    name = written("photo.avif", made.gain_map_heif(BASE, MAP))
    (notice,) = mact_cli.convert_file(name, "sdr.png", "rgb").notices
    assert "bt2100-pq" in notice
    assert ((255 * mact_cli.read("sdr.png").pixels).round() == BASE).all()
    with pytest.warns(MactWarning, match='headroom="full" applies it'):
        (row,) = mact_cli.stats(name)
    assert row.mean[0] == pytest.approx(oracle.lab(BASE)[..., 0].mean(), abs=1e-3)
    mact_cli.convert_file(name, "hdr.png", to_rgb="bt2100-pq")
    outcome = mact("compare", name, "hdr.png", "--headroom", "full", "--metric", "itp", "--json")
    assert outcome.json["rows"][0]["max"] < 0.1 and not outcome.err


def test_a_faulty_map_is_an_error_only_where_it_is_wanted(mact):
    name = written("photo.jpg", made.gain_map_jpeg(BASE, MAP, Gains(gamma=0)))
    line = mact("convert", name, "--to-rgb", "bt2100-pq", "-o", "hdr.png").refusal()
    assert "photo.jpg" in line and "gamma" in line and "--headroom 0" in line
    assert not Path("hdr.png").exists()
    for options in (["-o", "sdr.jpg"], ["--to-rgb", "bt2100-pq", "--headroom", "0"], []):
        assert mact("convert", name, *options).status == 0


def test_headroom_says_where_it_has_no_use():
    mact_cli.write("plain.png", BASE)
    (notice,) = mact_cli.convert_file("plain.png", headroom="full").notices
    assert "no gain map" in notice
    for options in ({"headroom": -1}, {"headroom": "half"}, {"headroom": 1, "bands": (3, 2, 1)}):
        with pytest.raises(MactError, match="headroom"):
            mact_cli.convert_file("plain.png", **options)
