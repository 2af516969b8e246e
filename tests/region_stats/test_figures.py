"""The figures, against NumPy on the oracle's float64 colours."""

import numpy as np
import oracle
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import mact_cli as mact
from mact_cli.color.spaces.registry import SPACES
from mact_cli.images import tiling
from mact_cli.region_stats import medians


def noise(shape, dtype="u1", seed=1):
    return np.random.default_rng(seed).integers(0, np.iinfo(dtype).max + 1, shape, dtype)


def assert_matches(row, colors):
    colors = colors.reshape(-1, 3).astype(float)
    assert row.pixels == len(colors)
    for name, figure in (("mean", np.mean), ("sd", np.std), ("min", np.min), ("max", np.max)):
        np.testing.assert_allclose(getattr(row, name), figure(colors, axis=0), 1e-9, 0.001)
    np.testing.assert_allclose(row.median, np.median(colors, axis=0), 0, 0.005)


@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_a_whole_image(isa, dtype):
    pixels = noise((400, 700, 3), dtype)
    (row,) = mact.stats(pixels)
    assert_matches(row, oracle.lab(pixels))
    assert (row.input, row.page, row.region, row.space, row.white) == (None, 0, "all", "lab", "d65")
    assert row.chroma == pytest.approx(np.hypot(*row.mean[1:]))
    assert row.hue == pytest.approx(np.degrees(np.arctan2(row.mean[2], row.mean[1])) % 360)


def test_labels_in_many_pieces_and_passes(isa, monkeypatch):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 1000)
    monkeypatch.setattr(medians, "BIN_BYTES", 1)
    pixels, mask = noise((90, 70, 3)), noise((90, 70), seed=2).astype(int) % 12 * 10**9 - 10**9
    rows = mact.stats(pixels, mask=mask, threads=2)
    assert [row.region for row in rows] == [str(k * 10**9) for k in range(-1, 11) if k]
    for row in rows:
        assert_matches(row, oracle.lab(pixels)[mask == int(row.region)])
    assert rows == mact.stats(pixels, mask=mask, threads=1)


@settings(max_examples=40)
@given(
    arrays("f4", (4, 6, 3), elements=st.floats(-500, 500, width=32) | st.sampled_from([0, 2**-10])),
    arrays("u1", (4, 6), elements=st.integers(0, 3)),
)
def test_any_values_and_labels(lab, mask):
    rows = mact.stats(lab, source="lab", mask=mask)
    assert [int(row.region) for row in rows] == sorted(set(mask[mask > 0]))
    for row in rows:
        assert_matches(row, lab[mask == int(row.region)])


def test_the_median_of_black_and_white_is_between_them():
    pixels = np.zeros((2, 70_000, 3), np.uint8)
    pixels[1] = 255
    assert mact.stats(pixels)[0].median == pytest.approx([50, 0, 0], abs=1e-4)


def test_a_flat_colour_has_no_deviation(isa):
    (row,) = mact.stats(np.full((50, 50, 3), (200, 120, 80), np.uint8))
    assert row.sd == [0, 0, 0] and row.mean == row.median == row.min == row.max


@pytest.mark.parametrize("space", [name for name in SPACES if name != "cmyk"])
def test_every_space_is_that_of_convert(space):
    pixels = (noise((9, 11, 3)) / 255).astype("f4")
    colors = mact.convert(pixels, space).reshape(-1, 3)[1:].astype(float)
    pixels[0, 0, 1] = np.nan
    (row,) = mact.stats(pixels, space)
    assert (row.pixels, row.skipped) == (98, 1)
    for k, channel in enumerate(SPACES[space].channels):
        found = [row.mean[k], row.sd[k], row.median[k]]
        if channel.kind == "hue":
            per_radian = channel.high / (2 * np.pi)
            mean = np.exp(1j * colors[:, k] / per_radian).mean()
            wanted = np.angle(mean) % (2 * np.pi), np.sqrt(-2 * np.log(abs(mean)))
            assert found[:2] == pytest.approx(np.multiply(wanted, per_radian))
            assert row.min[k] is row.median[k] is row.max[k] is None
        else:
            wanted = [figure(colors[:, k]) for figure in (np.mean, np.std, np.median)]
            assert found == pytest.approx(wanted, abs=2e-5 * (channel.high - channel.low))


def test_hues_go_round_and_greys_have_none():
    lch = np.array([[(50, 20, 350), (50, 60, 10), (50, 0, 0), (70, 0, 90)]], "f4")
    both, greys = mact.stats(lch, "lch", source="lch", region=[(0, 0, 4, 1), (2, 0, 2, 1)])
    assert both.mean == pytest.approx([55, 20, 0], abs=1e-4)
    assert both.sd[2] == pytest.approx(np.degrees(np.sqrt(-2 * np.log(np.cos(np.radians(10))))))
    assert greys.mean == [60, 0, None] and greys.sd[2] is None


def test_what_is_skipped_is_counted(isa):
    pixels = np.ma.array((noise((4, 4, 4)) / 255).astype("f4"))
    pixels[..., 3] = 0.5
    pixels[0, :, 3], pixels[1, 0, 2], pixels[1, 1] = 0, np.nan, np.ma.masked
    whole, empty = mact.stats(pixels, region=[(0, 0, 4, 4), (0, 0, 4, 1)], against="#fff")
    assert_matches(whole, oracle.lab(pixels.data.reshape(-1, 4)[6:, :3]))
    assert (whole.skipped, empty.skipped, empty.pixels) == (6, 4, 0)
    assert {*empty.mean, *empty.sd, *empty.median, *empty.max, empty.hue, empty.delta_e} == {None}


def test_no_data_in_a_tiled_file(tmp_path):
    pixels = noise((64, 80, 3)) | 1
    pixels[:10] = 0
    no_data = [(42113, "s", 0, "0")]
    tifffile.imwrite(tmp_path / "a.tif", pixels, tile=(16, 16), extratags=no_data)
    (row,) = mact.stats(tmp_path / "a.tif", region=(5, 3, 40, 50))
    assert row.skipped == 7 * 40 and row.region == "5,3,40,50"
    assert_matches(row, oracle.lab(pixels[10:53, 5:45]))


def test_a_grid_takes_the_middle_half_of_each_cell():
    pixels = noise((32, 72, 3))
    rows = mact.stats(pixels, grid=(6, 4))
    assert [row.region for row in rows] == [str(n) for n in range(1, 25)]
    for k, row in enumerate(rows):
        assert_matches(row, oracle.lab(pixels[k // 6 * 8 + 2 :, k % 6 * 12 + 3 :][:4, :6]))
    turned = mact.stats(np.rot90(pixels), grid="6x4", corners=[0, 72, 0, 0, 32, 0, 32, 72])
    np.testing.assert_allclose([row.mean for row in turned], [row.mean for row in rows])


def test_corners_give_opencvs_perspective():
    cv2 = pytest.importorskip("cv2")
    pixels, corners = noise((90, 120, 3)), np.float32([(31, 9), (97, 4), (116, 83), (3, 71)])
    matrix = cv2.getPerspectiveTransform(corners, np.float32([(0, 0), (3, 0), (3, 2), (0, 2)]))
    places = cv2.perspectiveTransform(np.dstack(np.mgrid[:90, :120][::-1] + 0.5), matrix)
    for k, row in enumerate(mact.stats(pixels, grid=(3, 2), corners=corners)):
        inside = (abs(places - (k % 3 + 0.5, k // 3 + 0.5)) < 0.25).all(axis=2)
        assert_matches(row, oracle.lab(pixels[inside]))


def test_layouts_of_arrays(folder):
    pixels = tifffile.imread("spheres.tif")
    wanted = pytest.approx(mact.stats("spheres.tif", rgb="display-p3")[0].mean, abs=0.001)
    for array, keywords in (
        (pixels[..., ::-1], {"order": "bgr"}),
        (pixels[..., [1, 1, 0, 2]], {"bands": (3, 1, 4)}),
        (pixels.transpose(2, 0, 1), {"channel_axis": 0}),
        (pixels.reshape(-1, 3).astype("i4") * 2, {"input_max": 510}),
    ):
        assert mact.stats(array, rgb="display-p3", **keywords)[0].mean == wanted
    assert mact.stats(mact.read("spheres.tif", rgb="display-p3"))[0].mean == wanted
    assert [row.page for row in mact.stats(np.stack([pixels] * 2))] == [0, 1]


def test_inks_are_the_files_own(folder, isa):
    inks = noise((8, 9, 4))
    tifffile.imwrite("inks.tif", inks, photometric="separated")
    (row,) = mact.stats("inks.tif", "cmyk", rgb="press.icc", against="#000")
    assert row.mean == pytest.approx(inks.mean(axis=(0, 1)) / 255)
    assert row.median == pytest.approx(np.median(inks, axis=(0, 1)) / 255)
    lab = mact.convert(inks, source="cmyk", rgb="press.icc").mean(axis=(0, 1))
    assert row.delta_e == pytest.approx(mact.delta_e([0.0, 0, 0], lab), abs=0.001)


@pytest.mark.parametrize(
    ("keywords", "wanted"),
    [
        ({"mask": np.ones((3, 4))}, "it is 3×4 and the mask is 4×3"),
        ({"mask": np.full((4, 3), 0.5)}, "whole numbers"),
        ({"region": (0, 0, 4, 1)}, "reaches outside"),
        ({"region": 5}, "region=5: give"),
        ({"grid": (0, 2)}, "grid=(0, 2): give"),
        ({"corners": range(8)}, "corners= has no use without grid="),
        ({"against": [1, 2]}, "against= takes"),
        ({"against": np.ones((2, 3))}, "has 2 colours, for 1 region"),
        ({"space": "cmyk"}, 'space="cmyk" measures'),
        ({"level": 1}, "level= has no use on an array"),
    ],
)
def test_errors_name_keywords(keywords, wanted):
    with pytest.raises(mact.MactError) as caught:
        mact.stats(noise((4, 3, 3)), **keywords)
    assert wanted in str(caught.value) and "--" not in str(caught.value)
