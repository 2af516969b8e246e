"""channel_axis, order, dtype, encoding, and Converter."""

import pickle
import shutil

import cv2
import dask.array as da
import numpy as np
import oracle
import pytest

import mact_cli as mact
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.engine import plan

RGB = oracle.samples("uint8")[: 8 * 32 * 32].reshape(8, 32, 32, 3)
BATCH = np.ascontiguousarray(RGB.transpose(0, 3, 1, 2))


def test_channels_that_come_first_draw_a_warning_and_keep_their_result():
    with pytest.warns(mact.MactWarning, match="channel_axis=1") as caught:
        found = mact.convert(BATCH)
    assert caught[0].filename == __file__
    assert np.array_equal(found, mact.convert(BATCH, channel_axis=-1))
    assert np.array_equal(found[..., :3], mact.convert(BATCH[..., :3]))
    for call in (
        mact.Converter(),
        lambda x: mact.delta_e(x / 3, x / 4),
        lambda x: mact.convert(x[0]),
    ):
        with pytest.warns(mact.MactWarning) as caught:
            call(BATCH)
        assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", [(3, 3, 3), (3, 9, 4), (40, 40, 8), (5,), (8, 30, 30, 5)])
def test_ordinary_shapes_draw_none(shape):
    assert mact.convert(np.zeros(shape)).shape == shape


@pytest.mark.parametrize(
    ("pixels", "options", "cause"),
    [
        (np.zeros((8, 3, 224, 224)), {}, "give channel_axis=1"),
        (np.zeros((3, 224, 224)), {}, "give channel_axis=0"),
        (np.zeros((224, 224)), {}, "channel_axis"),
        (RGB, {"channel_axis": 4}, "channel_axis=4 is no axis"),
        (RGB, {"channel_axis": "first"}, "is no axis"),
        (RGB[:2], {"channel_axis": 0}, "has 2 along channel_axis=0"),
        (RGB, {"order": "gbr"}, "use rgb, bgr"),
        (RGB / 3, {"source": "lab", "order": "bgr"}, "neither side"),
        (RGB, {"dtype": "uint8"}, 'encoding="opencv"'),
        (RGB, {"dtype": "float64"}, "float32 or float16"),
        (RGB, {"dtype": "colour"}, "not a NumPy type"),
        (RGB, {"dtype": "float16", "out": np.empty(RGB.shape, "f4")}, "type float16"),
        (RGB, {"encoding": "pillow"}, "use opencv"),
        (RGB, {"encoding": "opencv", "space": "hsv"}, "neither side"),
        (RGB, {"encoding": "opencv", "dtype": "float32"}, "use uint8"),
        (RGB, {"source": "lab", "space": "rgb"}, 'encoding="opencv"'),
        (RGB / 3, {"source": "lab", "space": "rgb", "encoding": "opencv"}, "reads Lab as uint8"),
    ],
)
def test_refusals_name_the_keyword(pixels, options, cause):
    with pytest.raises(mact.MactError, match=cause):
        mact.convert(pixels, **options)


def test_opencvs_codes_are_opencvs(isa):
    image = RGB.reshape(64, -1, 3)
    codes = mact.convert(image, encoding="opencv", order="bgr")
    assert codes.dtype == np.uint8
    assert np.abs(codes - cv2.cvtColor(image, cv2.COLOR_BGR2Lab).astype(int)).max() <= 3
    lab = (codes - [0, 128, 128]) * [100 / 255, 1, 1]
    wanted = oracle.convert(lab, "lab", "rgb").clip(0, 1) * 255
    back = mact.convert(codes, "rgb", source="lab", encoding="opencv", dtype="uint8")
    assert np.abs(back - wanted).max() <= 0.51
    greys = mact.convert(np.repeat(np.arange(256, dtype="u1")[:, None], 3, 1), encoding="opencv")
    assert (greys[:, 1:] == 128).all() and greys[[0, -1], 0].tolist() == [0, 255]
    assert 0.73 < mact.Converter(encoding="opencv").error_bound < 0.74


@pytest.mark.parametrize("rgb", oracle.RGB_SPACES)
def test_opencvs_codes_have_a_bound_even_where_they_clip(rgb):
    pixels, converter = oracle.samples("uint8"), mact.Converter(rgb=rgb, encoding="opencv")
    wanted = oracle.lab(pixels, rgb).clip((0, -128, -128), (100, 127, 127))
    found = converter(pixels) * (100 / 255, 1, 1) - (0, 128, 128)
    assert oracle.errors("lab", found, wanted).max() <= converter.error_bound < 0.75


def test_differences_along_any_axis(isa):
    lab = mact.convert(RGB)
    first, wanted = lab.transpose(0, 3, 1, 2).copy(), mact.delta_e(lab, lab[::-1])
    assert np.array_equal(mact.delta_e(first, first[::-1], channel_axis=1), wanted)
    assert np.array_equal(mact.delta_e(first, first[0], channel_axis=1), mact.delta_e(lab, lab[0]))
    grey = [50.0, 0, 0]
    assert np.array_equal(mact.delta_e(first, grey, channel_axis=-3), mact.delta_e(lab, grey))


def test_dask_arrays_take_the_same_keywords():
    lazy = mact.convert(da.from_array(BATCH, (3, 1, 16, 32)), channel_axis=1, dtype="float16")
    assert lazy.dtype == np.float16
    assert np.array_equal(lazy.compute(), mact.convert(BATCH, channel_axis=1, dtype="float16"))
    assert mact.delta_e(lazy, lazy, channel_axis=1).compute().shape == (8, 32, 32)


def test_a_converter_plans_nothing_and_outlives_its_profile(tmp_path, monkeypatch):
    (tmp_path / "own").mkdir()
    path = tmp_path / "own" / "p3.icc"
    path.write_bytes(profile_of(NAMED_SPACES["display-p3"]))
    to_lab = mact.Converter("lab", input_dtype="uint8", rgb=path, channel_axis=1)
    shutil.rmtree(path.parent)
    copy = pickle.loads(pickle.dumps(to_lab))
    wanted = mact.convert(BATCH, rgb="display-p3", channel_axis=1)
    monkeypatch.setattr(plan, "_plan", None)
    out = np.empty_like(wanted)
    assert np.array_equal(to_lab(BATCH), wanted) and copy(BATCH, out=out) is out
    assert np.array_equal(out, wanted)
    assert (copy.error_bound, copy.bound_kind) == (to_lab.error_bound, "proved")
    with pytest.raises(mact.MactError, match=r"are float64.*input_dtype"):
        to_lab(BATCH / 255)


def test_a_changed_file_is_read_again(tmp_path):
    path = tmp_path / "profile.icc"
    for name in ("display-p3", "adobe-rgb"):
        path.write_bytes(profile_of(NAMED_SPACES[name]))
        assert np.array_equal(mact.convert(RGB, rgb=str(path)), mact.convert(RGB, rgb=name))
