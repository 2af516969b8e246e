"""A ColorChecker as cameras of known matrix and curve would store it."""

import re
from pathlib import Path

import imagecodecs
import numpy as np
import oracle
import pytest
import tifffile
from PIL import Image

from mact_cli import Converter, convert, delta_e
from mact_cli.sources.color_lists.colorchecker import PATCHES

pytestmark = pytest.mark.usefixtures("folder")
CHECKER = np.array(list(PATCHES.values()))
# Colours that are not on the chart: halfway between two of its patches.
OTHERS = CHECKER[np.random.default_rng(0).integers(24, size=(200, 2))].mean(axis=1)
CAMERA = np.array([[1.7, -0.6, -0.15], [-0.4, 1.25, 0.08], [0.03, -0.06, 1.1]])
SAVING = ("--against", "colorchecker24", "--save-profile", "camera.icc", "--json")


def logistic(light):
    low, values, high = (1 / (1 + np.exp(3 - 6 * x)) for x in (0, oracle.encoded(light), 1))
    return (values - low) / (high - low)


CURVES = {
    "none": oracle.encoded,
    "logistic": logistic,
    "smoothstep": lambda light: np.polyval([-2, 3, 0, 0], oracle.encoded(light)),
    "shoulder": lambda light: oracle.encoded(3 * light / (1 + 2 * light)),
    "flare": lambda light: logistic(0.97 * light + 0.03),
}


def stored(lab, curve, exposure=1):
    xyz = convert(lab, "xyz", source="lab", from_white="d50", white="d50", exact=True)
    return CURVES[curve]((exposure * xyz @ CAMERA.T).clip(0, 1))


def photograph(curve, exposure=1, noise=0):
    patches = stored(CHECKER, curve, exposure).reshape(4, 6, 3).repeat(16, 0).repeat(16, 1)
    codes = np.random.default_rng(1).normal(255 * patches, noise)
    return codes.round().clip(0, 255).astype(np.uint8)


def fit(mact, pixels, *options, name="chart.png"):
    Image.fromarray(pixels).save(name, quality=90)
    return mact("stats", name, *(options or ("--grid", "6x4")), *SAVING)


def by_little_cms(rgb):
    profiles = Path("camera.icc").read_bytes(), imagecodecs.cms_profile("lab4")
    spaces = {"colorspace": "rgb", "outcolorspace": "lab", "outdtype": "f4", "intent": 1}
    return imagecodecs.cms_transform(rgb[None].astype("f4"), *profiles, **spaces)[0]


@pytest.mark.parametrize(
    ("curve", "exposure", "noise", "name"),
    [
        ("logistic", 1, 0, "chart.png"),
        ("logistic", 0.4, 2, "chart.png"),
        ("smoothstep", 1, 3, "chart.jpg"),
        ("shoulder", 0.8, 0, "chart.png"),
        ("flare", 0.9, 2, "chart.jpg"),
    ],
)
def test_a_contrast_curve_is_undone(mact, curve, exposure, noise, name):
    profile = fit(mact, photograph(curve, exposure, noise), name=name).json["profile"]
    assert profile["charts"][0]["curve"]
    assert profile["after"]["mean"] < 1 and profile["held_out"] < 2
    others = stored(OTHERS, curve, exposure)
    theirs = by_little_cms(others)
    assert delta_e(OTHERS, theirs).mean() < 1
    ours = convert(others, "lab", profile="camera.icc", white="d50")
    assert np.linalg.norm(ours - theirs, axis=1).max() < 0.1
    greys = by_little_cms(np.linspace((0, 0, 0), 1, 256))[:, 0]
    assert (np.diff(greys) >= 0).all() and (np.diff(greys[8:]) > 0).all()


def test_a_profile_with_a_curve_keeps_a_proved_bound(mact):
    fit(mact, photograph("logistic"))
    converter = Converter("lab", profile="camera.icc")
    pixels = np.random.default_rng(2).integers(0, 256, (50_000, 3), np.uint8)
    exact = convert(pixels / 255, "lab", profile="camera.icc", exact=True)
    assert converter.bound_kind == "proved"
    assert np.linalg.norm(converter(pixels) - exact, axis=1).max() <= converter.error_bound < 0.002


@pytest.mark.parametrize(("exposure", "noise"), [(1, 0), (0.5, 5)])
def test_a_chart_without_one_keeps_its_plain_matrix(mact, exposure, noise):
    profile = fit(mact, photograph("none", exposure, noise)).json["profile"]
    assert not profile["charts"][0]["curve"] and profile["held_out"] < 2
    assert Path("camera.icc").read_bytes().count(b"para") == 3


def test_held_out_is_what_fits_to_the_other_patches_give(mact):
    """With so few patches, no curve is tried."""
    chosen = [0, 6, 12, 13, 14, 15, 20]
    lab, rgb = CHECKER[chosen], stored(CHECKER[chosen], "logistic")

    def held_out(kept):
        np.savetxt("aims.csv", lab[kept], delimiter=",", header="L,a,b", comments="")
        tifffile.imwrite("row.tif", rgb[None, kept].repeat(4, 0).repeat(4, 1), photometric="rgb")
        run = ("stats", "row.tif", "--grid", f"{len(kept)}x1", "--against", "aims.csv")
        return mact(*run, *SAVING[2:], "--white", "d50", "--force").json["profile"]["held_out"]

    errors = []
    for index in range(7):
        held_out(np.delete(range(7), index))
        errors.append(delta_e(lab[index], by_little_cms(rgb)[index]))
    assert held_out(range(7)) == pytest.approx(np.mean(errors), abs=0.05)
    assert held_out([2, 3, 4]) is None


def test_clipped_patches_are_left_out(mact):
    outcome = fit(mact, photograph("logistic", 1.7, 1))
    (chart,) = outcome.json["profile"]["charts"]
    wanted = np.flatnonzero((stored(CHECKER, "logistic", 1.7) > 0.99).any(axis=1)) + 1
    assert chart["clipped"] == list(map(str, wanted)) and chart["held_out"] < 1
    assert "left out of the fit" in outcome.err and "19 white 9.5" in outcome.err
    assert "is overexposed" in fit(mact, photograph("logistic", 5)).json["errors"][0]


@pytest.mark.parametrize(
    ("turns", "step", "grid"),
    [(0, 1, "4x6"), (1, 1, "6x4"), (2, 1, "6x4"), (3, 1, "4x6"), (0, -1, "6x4"), (1, -1, "6x4")],
)
def test_the_error_gives_the_corners_that_fit(mact, turns, step, grid):
    pixels = np.rot90(photograph("logistic")[:, ::step], turns).copy()
    refusal = fit(mact, pixels, "--grid", grid).refusal()
    assert not Path("camera.icc").exists()
    mended = fit(mact, pixels, "--grid", grid, *re.findall(r"--[gc]\w+|\d+[x,][\d,]+", refusal))
    assert mended.json["profile"]["after"]["mean"] < 1
    assert ("mirrored" in refusal) == ("mirrored" in mended.err) == (step < 0)


def test_floats_above_white_get_no_curve_but_a_hint(mact):
    rgb = 1.3 * stored(CHECKER, "none").reshape(4, 6, 3).repeat(4, 0).repeat(4, 1)
    tifffile.imwrite("floats.tif", rgb.astype("f4"), photometric="rgb")
    outcome = mact("stats", "floats.tif", "--grid", "6x4", "--rgb", "linear", *SAVING)
    assert "add --rgb srgb" in outcome.json["errors"][0]
