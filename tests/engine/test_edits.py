"""--exposure, and the background, as stages of a route."""

import colorsys
from pathlib import Path

import numpy as np
import oracle
import pytest
import tifffile

import mact_cli as mact
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.samples import Decoding
from mact_cli.engine.conversion import Background, ColorSpec, Conversion
from mact_cli.engine.plan import make_plan

PRESS = Path(__file__).parents[2] / "sample_images" / "press.icc"
RGB = oracle.samples("uint8", 3000)


@pytest.mark.parametrize("stops", [-2.5, 1])
@pytest.mark.parametrize("space", ["lab", "xyz", "hsv", "rgb"])
def test_exposure_multiplies_the_light(isa, space, stops):
    converter = mact.Converter(space, exposure=stops)
    brighter = oracle.encoded(oracle.linear(RGB) * 2**stops)
    wanted = brighter if space == "rgb" else oracle.expected(space, brighter)
    measure = oracle.distances if space == "rgb" else oracle.errors
    assert measure(space, converter(RGB), wanted).max() <= converter.error_bound
    assert converter.error_bound <= oracle.PROMISES[space]


@pytest.mark.parametrize(
    ("space", "meaning"),
    [
        *((name, {}) for name in ("lab", "oklch", "hsi")),
        *(("rgb", {"rgb": name}) for name in ("bt2100-pq", "bt2100-hlg", "prophoto")),
        ("cmyk", {"rgb": PRESS}),
        ("cmyk", {"rgb": "srgb"}),
    ],
)
def test_exposure_doubles_xyz_from_any_space(space, meaning):
    given = np.random.default_rng(0).random((500, 4 if space == "cmyk" else 3), "f4")
    given = given if meaning else mact.convert(given, space)
    plain, doubled = (
        mact.convert(given, "xyz", source=space, exposure=n, **meaning) for n in (0, 1)
    )
    np.testing.assert_allclose(doubled, 2 * plain, atol=2e-5 * plain.max())


def test_exposure_leaves_a_table_and_comes_back():
    inks = np.random.default_rng(0).random((500, 4), "f4") / 2
    ends = {"source": "cmyk", "rgb": PRESS}
    darker = mact.convert(inks, to_rgb=PRESS, exposure=-1, **ends)
    by_hand = mact.convert(mact.convert(inks, "xyz", **ends) / 2, source="xyz", to_rgb=PRESS)
    np.testing.assert_allclose(darker, by_hand, atol=1e-4)


def test_exposure_keeps_hsv_in_its_space():
    grey = np.array(colorsys.rgb_to_hsv(0.5, 0.5, 0.5), "f4")
    value = mact.convert(grey, "hsv", source="hsv", exposure=1)[2]
    assert value == pytest.approx(1.055 * (2 * 0.21404114) ** (1 / 2.4) - 0.055, abs=1e-5)


def test_compare_does_not_expose_a_result_twice(mact, folder):
    assert mact("convert", "chart.tif", "--exposure", "-1").status == 0
    (row,) = mact("compare", "chart.tif", "chart.lab.tif", "--exposure", "-1", "--json").json[
        "rows"
    ]
    assert row["max"] < 1e-3
    half = oracle.lab(oracle.linear(tifffile.imread("chart.tif")) / 2, "linear")
    np.testing.assert_allclose(tifffile.imread("chart.lab.tif"), half, atol=1e-3)


@pytest.mark.parametrize("is_light", [False, True])
@pytest.mark.parametrize("others", [0, 1])
def test_a_background_is_inside_the_bound(isa, is_light, others):
    """`others` counts the extra channels before alpha."""
    random, behind = np.random.default_rng(1), np.array([0.2, 1.0, 0.0])
    pixels = random.random((4000, 4 + others), "f4")
    pixels[:100, -1], pixels[100:200, -1] = 0, 1
    light, alpha = pixels[:, :3].astype(float), pixels[:, -1:].astype(float)
    conversion = Conversion(
        ColorSpec("rgb", device=NAMED_SPACES["linear"]),
        ColorSpec("rgb"),
        dtype="float32",
        full_scale=1.0,
        out_dtype="uint16",
        decoding=Decoding(premultiplied=is_light),
        alpha=others,
        background=Background(tuple(behind), is_light),
    )
    plan = make_plan(conversion)
    if is_light:
        wanted = oracle.encoded(light + behind * (1 - alpha)).clip(0, 1)
    else:
        wanted = oracle.encoded(light) * alpha + behind * (1 - alpha)
    found = plan.apply(pixels) / 65535
    assert np.abs(found[:, :3] - wanted).max() <= plan.bound < 2e-5
    np.testing.assert_allclose(found[:, 3:], pixels[:, 3:], atol=1e-5)
