"""CuPy's arrays: with CuPy itself where there is a GPU, and otherwise with stand-ins."""

import sys

import numpy as np
import oracle
import pytest
from host_gpu import cupy_stand_in, has_real_driver

import mact_cli as mact

RGB = np.random.default_rng(5).random((7, 45, 5)).astype("f4")
CODES = (RGB * 255).astype("u1")
LAB = oracle.lab(RGB[..., :3]).astype("f4")


@pytest.fixture
def cupy(request, monkeypatch):
    if has_real_driver():
        return pytest.importorskip("cupy")
    module = cupy_stand_in.module(request.getfixturevalue("host_gpu").stream)
    monkeypatch.setitem(sys.modules, "cupy", module)
    return module


@pytest.mark.parametrize(
    ("pixels", "options", "limit"),
    [
        (RGB[..., :3], {}, 1e-3),
        (CODES, {"space": "oklab", "order": "bgr", "channel_axis": -1}, 1e-5),
        (CODES.transpose(2, 0, 1), {"channel_axis": 0, "bands": (4, 1, 2)}, 1e-3),
        (CODES[..., :3].astype("i4"), {"input_max": 255, "white": "d50"}, 1e-3),
        (RGB[..., :4].astype("f2"), {"space": "xyz", "dtype": "float16"}, 1e-3),
        (CODES[..., :3], {"rgb": "prophoto", "intent": "perceptual", "bpc": True}, 1e-3),
        (RGB[..., :3], {"exact": True}, 1e-5),
        (RGB[..., :3], {"max_error": 5e-5}, 5e-5),
        (CODES[..., :3], {"encoding": "opencv"}, 1),
        (CODES[..., :4], {"space": "rgb", "source": "lab", "encoding": "opencv", "dtype": "u2"}, 9),
    ],
    ids=lambda each: str(each) if isinstance(each, dict) else "",
)
def test_the_same_values_as_from_numpy(cupy, pixels, options, limit):
    found, wanted = mact.convert(cupy.asarray(pixels), **options), mact.convert(pixels, **options)
    assert isinstance(found, cupy.ndarray) and found.dtype == wanted.dtype
    apart = np.abs(found.get().astype("f8") - wanted)
    assert apart.max() <= limit
    assert wanted.dtype.kind == "f" or np.mean(apart > 0) < 0.02


def test_in_place_and_into_a_reversed_view(cupy):
    wanted = mact.convert(cupy.asarray(RGB[..., :3])).get()
    pixels = cupy.asarray(RGB[..., :3])
    assert mact.convert(pixels, out=pixels) is pixels
    np.testing.assert_array_equal(pixels.get(), wanted)
    frame = cupy.asarray(np.full((9, 47, 3), -1, "f4"))
    mact.convert(cupy.asarray(RGB[..., :3])[:, ::-1], out=frame[1:-1, 1:-1][::-1, :, ::-1])
    np.testing.assert_array_equal(frame.get()[1:-1, 1:-1], wanted[::-1, ::-1, ::-1])
    assert np.count_nonzero(frame.get() == -1) == frame.size - wanted.size


def test_a_converters_bound_holds(cupy):
    convert, colors = mact.Converter("luv"), oracle.samples("uint8")
    errors = oracle.distances("luv", convert(cupy.asarray(colors)).get(), oracle.luv(colors))
    assert errors.max() <= convert.error_bound


@pytest.mark.parametrize("exact", [False, True])
def test_differences(cupy, exact):
    planes = LAB.transpose(2, 0, 1)
    for other in (cupy.asarray(planes[:, :1]), [50, 10, -30]):
        found = mact.delta_e(cupy.asarray(planes), other, exact=exact, channel_axis=0)
        on_host = other.get() if isinstance(other, cupy.ndarray) else other
        wanted = mact.delta_e(planes, on_host, exact=exact, channel_axis=0)
        assert isinstance(found, cupy.ndarray) and found.dtype == wanted.dtype
        np.testing.assert_allclose(found.get(), wanted, atol=1e-10 if exact else 1e-3)


def test_work_goes_to_the_arrays_device_and_its_current_stream(cupy, host_gpu):
    with cupy.cuda.Device(1):
        pixels = cupy.asarray(RGB[..., :4])
    lab = mact.convert(pixels)
    assert lab.device.id == mact.delta_e(lab, lab, "76").device.id == 1
    assert mact.convert(pixels[:0]).shape == (0, 45, 4)
    assert [launch[:2] for launch in host_gpu.launches] == [(1, host_gpu.stream(1))] * 2
    with pytest.raises(mact.MactError, match="on GPUs 1 and 0"):
        mact.delta_e(lab, cupy.asarray(LAB))


def test_a_failed_launch_is_reported(cupy, host_gpu):
    host_gpu.failures["cuLaunchKernel"] = 701
    with pytest.raises(mact.MactError, match="launch a kernel: CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES"):
        mact.convert(cupy.asarray(RGB[..., :3]))
    assert not host_gpu.contexts


def test_refusals(cupy):
    pixels = cupy.asarray(RGB[..., :3])
    with pytest.raises(mact.MactError, match="leave out degree"):
        mact.convert(pixels, degree=(4, 4))
    with pytest.raises(mact.MactError, match="cmyk has 4 channels"):
        mact.convert(cupy.asarray(RGB[..., :4]), source="cmyk", rgb="srgb")
    with pytest.raises(mact.MactError, match="out must be a CuPy array"):
        mact.convert(pixels, out=np.empty(pixels.shape, "f4"))
    with pytest.raises(mact.MactError, match="do not match"):
        mact.delta_e(pixels, pixels[:2])
