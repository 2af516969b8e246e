"""Values, edges and memory layouts, on every code path."""

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import mact_cli as mact
from mact_cli.color.spaces.registry import SPACES

METHODS = [{}, {"degree": (4, 4)}, {"exact": True}]
GREYS = [
    np.arange(256, dtype=np.uint8),
    np.arange(65536, dtype=np.uint16),
    np.linspace(0, 3, 5001, dtype=np.float32),
]


def bytes_(*codes):
    return np.array(codes, np.uint8)


def test_published_values(isa):
    close = np.testing.assert_allclose
    close(mact.convert(bytes_(255, 0, 0)), [53.2371, 80.0901, 67.2033], atol=3e-4)
    close(mact.convert(bytes_(0, 0, 255)), [32.3009, 79.1953, -107.8555], atol=3e-4)
    close(mact.convert(bytes_(255, 0, 0), white="d50"), [54.2896, 80.8144, 69.8897], atol=3e-4)
    # As Little CMS finds it with Adobe's own profile.
    adobe = mact.convert(bytes_(200, 50, 50), rgb="adobe-rgb", white="D50")
    close(adobe, [52.004, 69.304, 48.302], atol=0.005)
    close(mact.convert([0.001] * 3), [0.0699, 0, 0], atol=5e-5)
    close(mact.convert(np.array([1000, 2000, 3000], "u2")), [1.9854, -0.4654, -1.8604], atol=1e-4)
    close(mact.convert([0.5] * 3)[0], 53.389, atol=5e-4)
    close(mact.convert([0.5] * 3, rgb="linear")[0], 76.069, atol=5e-4)
    close(mact.convert([255.0, 1, 255], input_max=255), [60.3421, 98.1800, -60.7979], atol=3e-4)
    hue, *rest = mact.convert(bytes_(183, 199, 255), "hsi")
    close(np.degrees(hue), 227.784, atol=1e-3)
    close(rest, [0.13815, 0.83268], atol=5e-6)
    out_of_gamut = mact.convert([50.0, 100, 0], "rgb", source="lab", to_rgb="linear")
    close(out_of_gamut, [1.0175, -0.0650, 0.1985], atol=5e-5)


@pytest.mark.parametrize("greys", GREYS, ids=lambda greys: greys.dtype.name)
@pytest.mark.parametrize("space", ["lab", "lch", "luv", "oklab", "oklch"])
def test_greys_are_exactly_neutral(isa, space, greys):
    for rgb in ("srgb", "prophoto", "linear"):
        white = {} if "ok" in space else {"white": "d50" if rgb == "srgb" else "d65"}
        found = mact.convert(np.repeat(greys[:, None], 3, 1), space, rgb=rgb, **white)
        assert not found[:, 1:].any()
        assert found[0, 0] == 0
        top = 1 if "ok" in space else 100
        assert greys.dtype.kind == "f" or abs(found[-1, 0] - top) <= 1e-6 * top


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize("space", ["lab", "luv", "oklab"])
def test_floats_outside_0_to_1(isa, space, method):
    random = np.random.default_rng(2)
    pixels = random.uniform(-0.3, 1, (6000, 3)) * np.geomspace(1e-3, 300, 6000)[:, None]
    pixels = (np.abs(pixels) if space != "lab" else pixels).astype(np.float32)
    wanted = oracle.FORMULAS[space](pixels)
    brightness = np.maximum(1, np.cbrt(np.abs(oracle.linear(pixels)).max(axis=1)))
    size = np.maximum(brightness, np.abs(wanted).max(axis=1) / 30)
    # A matrix row that cancels leaves the rounding of its largest term, on the toe's slope.
    cancelled = 2e-3 * brightness**3 * (np.abs(oracle.xyz(pixels)).min(axis=1) < brightness**3 / 20)
    allowed = (0.026 if "degree" in method else 0.002) * size / (200 if space == "oklab" else 1)
    errors = oracle.errors(space, mact.convert(pixels, space, input_max=1, **method), wanted)
    assert (errors <= allowed + (cancelled if space == "lab" else 0)).all()


@pytest.mark.parametrize("method", [{}, {"degree": (4, 4)}], ids=str)
def test_oklab_takes_roots_of_negative_and_tiny_numbers(isa, method):
    greys = np.concatenate([np.geomspace(1e-30, 1e6, 500), -np.geomspace(1e-30, 1e6, 500)])
    found = mact.convert(np.outer(greys, np.ones(3)), "oklab", rgb="linear", **method)
    np.testing.assert_allclose(found[:, 0], np.cbrt(greys), rtol=1e-4 if method else 1e-6)


@pytest.mark.parametrize("space", [*oracle.FORMULAS, "rgb"])
def test_nan_stays_nan_and_touches_no_neighbour(isa, space):
    pixels = oracle.samples("float32")[:99].copy()
    methods = [{}, {"exact": True}]
    methods += [{"lut": "tetrahedral:5"}, {"lut": "prism:5:cached"}] * (space != "rgb")
    methods += [{"degree": 4}] * bool(SPACES[space].degrees)
    for method in methods:
        for channel in range(3):
            spoilt = pixels.copy()
            spoilt[40, channel], spoilt[70], spoilt[80] = np.nan, np.nan, (np.inf, 5, -np.inf)
            found, clean = (
                mact.convert(each, space, input_max=1, **method) for each in (spoilt, pixels)
            )
            assert np.isnan(found[40]).any() and np.isnan(found[70]).all(), method
            assert np.array_equal(*(np.delete(each, [40, 70, 80], 0) for each in (found, clean)))
    back = mact.convert(np.full((5, 3), np.nan), "rgb", source=space)
    assert np.isnan(back).all()


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize(
    "options",
    [*METHODS, {"space": "hsi"}, {"space": "sct"}, {"space": "oklab"}, {"lut": "trilinear:9"}],
    ids=str,
)
def test_every_width_gives_the_same_values(isa, dtype, options):
    pixels = np.random.default_rng(3).permutation(oracle.samples(dtype))[:2000]
    whole = mact.convert(pixels, **options)
    for width in range(1, 101):
        assert np.array_equal(mact.convert(pixels[-width:].copy(), **options), whole[-width:])


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_codes_are_the_rounded_clipped_floats_at_every_width(isa, dtype):
    lab = np.random.default_rng(4).uniform([0, -25, -25], [100, 25, 25], (3000, 3)).astype("f4")
    lab[:1500, 0] = lab[:1500, 0] / 5 + 50  # a stretch with nothing to clip
    top = np.iinfo(dtype).max
    wanted = mact.convert(lab, "rgb", source="lab").astype(float).clip(0, 1) * top
    for width in (*range(1, 101), len(lab)):
        out = np.empty((width, 3), dtype)
        mact.convert(lab[:width], "rgb", source="lab", out=out)
        assert np.abs(out - wanted[:width]).max() <= 0.5 + top * 2**-24


@pytest.mark.parametrize("method", [{}, {"degree": 2}, {"degree": 5}, {"exact": True}], ids=str)
def test_angles_stay_in_range_on_every_border(isa, method):
    levels = np.array([0, 1e-30, 1e-7, 0.5 - 2**-25, 0.5, 0.5 + 2**-24, 1 - 2**-24, 1], "f4")
    floats = np.stack(np.meshgrid(levels, levels, levels), -1).reshape(-1, 3)
    for pixels in (floats, (floats * 255).astype("u1"), (floats * 65535).astype("u2")):
        hsi, sct, lch = (
            mact.convert(pixels, s, **method).astype(float) for s in ("hsi", "sct", "lch")
        )
        assert (hsi >= 0).all() and (hsi[:, 0] < 2 * np.pi).all() and (hsi[:, 1:] <= 1).all()
        assert (sct >= 0).all() and (sct[:, 1:] <= np.pi / 2).all()
        assert (lch[:, 2] >= 0).all() and (lch[:, 2] < 360).all()
        assert not hsi[np.ptp(pixels, axis=1) == 0, :2].any()
        assert not sct[~pixels[:, :2].any(axis=1), 2].any()
        assert not sct[~pixels.any(axis=1)].any()


@given(
    arrays(np.uint8, st.tuples(st.integers(1, 200), st.just(3))),
    st.sampled_from(list(oracle.FORMULAS)),
)
def test_no_value_depends_on_the_inputs_depth(pixels, space):
    wanted = oracle.flat(space, mact.convert(pixels, space))
    for deeper in (pixels * np.uint16(257), pixels / 255):
        assert oracle.errors(space, mact.convert(deeper, space), wanted).max() <= (
            0.002 if space in ("lab", "lch", "luv", "sct") else 2e-5
        )
