"""The two tone maps, against a browser's greys and against float64 formulas."""

import hdr_oracle as hdr
import numpy as np
import oracle
import pytest
from climbing import climb
from hypothesis import given, settings
from hypothesis import strategies as st

import mact_cli as mact
from mact_cli.engine.edits import ToneMap
from mact_cli.engine.route import Route

NAMES = pytest.mark.parametrize("name", hdr.CURVES)
LUMINANCES = [26, 100, 203, 400, 1000]


@pytest.mark.parametrize(
    ("name", "peak", "codes"),
    [
        ("reference-white", 1000, [72, 136, 187, 223, 255]),  # measured in Chromium 156
        ("reference-white", 4000, [72, 136, 187, 207, 226]),
        ("bt2408", 1000, [100, 186, 229, 250, 255]),
    ],
)
def test_greys_are_within_a_level_of_a_browsers(isa, name, peak, codes):
    greys = np.outer(65535 * hdr.pq(LUMINANCES), np.ones(3)).round().astype("u2")
    found = mact.convert(greys, rgb="bt2100-pq", tone_map=name, peak=peak, dtype="uint8")
    assert np.abs(found - np.array(codes)[:, None]).max() <= 1


@pytest.mark.slow
@NAMES
@pytest.mark.parametrize(
    ("rgb", "peak", "white"),
    [("bt2100-pq", 1000, 203), ("bt2100-pq", 10000, 20), ("bt2100-hlg", 210, 203)],
)
def test_colours_are_within_the_bound(isa, name, rgb, peak, white):
    convert = mact.Converter(
        rgb=rgb, tone_map=name, peak=peak, reference_white=white, input_dtype="uint16"
    )

    def errors_of(colors):
        codes = (65535 * colors).round().astype("u2")
        light = hdr.LUMINANCES[rgb](codes / 65535) / white
        wanted = hdr.srgb(hdr.tone_mapped(light, name, peak, white))
        return np.abs(convert(codes) - wanted).max(axis=-1)

    assert convert.bound_kind == "proved"
    assert climb(errors_of) <= convert.error_bound < 0.25 / 255


@NAMES
def test_the_light_of_a_render_is_within_the_bound(empty_folder, name):
    light = np.exp2(np.random.default_rng(0).uniform(-12, 9, (40, 50, 3))).astype("f4")
    mact.write("render.tif", light, rgb="linear")
    report = mact.convert_file("render.tif", "lab.tif", "lab", tone_map=name, peak=4000)
    mapped = hdr.tone_mapped(hdr.in_primaries(light, "srgb", "bt2020"), name, 4000)
    wanted = oracle.lab(hdr.in_primaries(mapped, "bt2020", "srgb"), "linear")
    assert np.linalg.norm(mact.read("lab.tif").pixels - wanted, axis=-1).max() <= report.error_bound
    assert report.error_bound < 0.02


@NAMES
@settings(max_examples=150, deadline=None, derandomize=True)
@given(white=st.floats(1, 9000), ratio=st.floats(1.0001, 500))
def test_any_curve_rises_to_white_and_brightens_nothing(name, white, ratio):
    x = np.geomspace(1e-6, 2 * ratio, 400)
    y = Route(ToneMap(name, white * ratio, white).stages()).apply(np.outer(x, [1, 0.5, 0.2]))[:, 0]
    assert (np.diff(y) > -1e-9).all() and (y <= x * (1 + 1e-9)).all()
    assert y[-1] == pytest.approx(1, abs=1e-9)


def test_an_array_changes_only_when_asked():
    light = np.array([[3.0, 2.0, 0.5]], "f4")
    ends = {"space": "rgb", "rgb": "linear", "to_rgb": "linear"}
    for options in ({}, {"tone_map": "auto"}, {"tone_map": "bt2408", "peak": 203}):
        assert (mact.convert(light, **ends, **options) == light).all()
    with pytest.raises(mact.MactError, match="peak= is for tone mapping"):
        mact.convert(light, **ends, peak=400)


def test_exposure_comes_first():
    light, ends = np.array([[3.0, 2.0, 0.5]], "f4"), {"rgb": "linear", "tone_map": "bt2408"}
    darker = mact.convert(light, exposure=-1, **ends)
    np.testing.assert_allclose(darker, mact.convert(light / 2, **ends), atol=1e-5)
