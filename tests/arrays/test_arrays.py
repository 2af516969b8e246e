import dask.array as da
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mact_cli as mact
from mact_cli.arrays import pieces

CUBE = oracle.samples("uint16")[:1200].reshape(6, 10, 20, 3)
steps = st.sampled_from([1, 2, -1, -3])


@given(
    st.tuples(steps, steps, steps),
    st.permutations([0, 1, 2]),
    st.sampled_from(["<u2", ">u2", ">f4", "f8"]),
)
def test_any_strides_and_byte_order(strides, axes, dtype):
    pixels = (CUBE if "u" in dtype else CUBE / 65535).astype(dtype)
    view = pixels[tuple(slice(None, None, step) for step in strides)].transpose(*axes, 3)[..., ::-1]
    wanted = mact.convert(np.ascontiguousarray(view, view.dtype.newbyteorder("=")))
    out = np.empty(view.shape[::-1], ">f4").T
    assert mact.convert(view, out=out) is out
    assert np.array_equal(out, wanted)


def test_threads_and_pieces_change_nothing(monkeypatch):
    wanted = mact.convert(CUBE, threads=1), mact.delta_e(CUBE / 600, CUBE[::-1] / 600)
    for size in (7, 50, 400):
        monkeypatch.setattr(pieces, "PIECE_PIXELS", size)
        assert np.array_equal(mact.convert(CUBE, threads=3), wanted[0])
        assert np.array_equal(mact.delta_e(CUBE / 600, CUBE[::-1] / 600, threads=3), wanted[1])


def test_in_place_unaligned_and_empty():
    floats = (CUBE / 65535).astype("f4")
    wanted = mact.convert(floats)
    unaligned = np.frombuffer(b"\0" + floats.tobytes(), "f4", offset=1).reshape(floats.shape)
    assert np.array_equal(mact.convert(unaligned), wanted)
    assert np.array_equal(mact.convert(floats, out=floats), wanted)
    assert mact.convert(np.empty((0, 5, 3), "u1")).shape == (0, 5, 3)


def test_channels_past_the_third_pass_through(isa):
    pixels = np.concatenate([CUBE, CUBE[..., :2]], -1)
    lab = mact.convert(pixels)
    assert np.array_equal(lab[..., :3], mact.convert(CUBE))
    assert np.array_equal(lab[..., 3:], (CUBE[..., :2] / 65535).astype("f4"))
    back = mact.convert(lab, "rgb", source="lab", out=np.empty_like(pixels))
    assert np.array_equal(back[..., 3:], pixels[..., 3:])


def test_other_integers_need_input_max():
    with pytest.raises(mact.MactError, match="input_max"):
        mact.convert([255, 255, 255])
    assert mact.convert([255, 255, 255], input_max=255)[0] == pytest.approx(100, abs=1e-3)
    assert mact.convert(np.full(3, 4095, "u2"), input_max=4095)[0] == pytest.approx(100, abs=1e-3)


@pytest.mark.parametrize(
    ("pixels", "options", "cause"),
    [
        (np.zeros((5, 2)), {}, "shape"),
        (np.zeros((480, 640), "u1"), {}, "shape"),
        ("red", {}, "cannot be"),
        ([[1.0], [1.0, 2.0]], {}, "do not form"),
        (CUBE, {"space": "hsl"}, "use lab, hsi"),
        (CUBE, {"degree": (9, 9)}, "each 1…6"),
        (CUBE, {"degree": 4.5}, "each 1…6"),
        (CUBE, {"degree": (6, 6), "coefficients": "paper"}, "use one of 2,2"),
        (CUBE, {"degree": 4, "exact": True}, "give one of them"),
        (CUBE, {"space": "xyz", "degree": 4}, "approximates nothing"),
        (CUBE, {"space": "oklab", "white": "d50"}, "D65 alone"),
        (CUBE, {"space": "lab", "to_rgb": "srgb"}, 'space="rgb"'),
        (CUBE, {"rgb": "missing.icc"}, "display-p3"),
        (CUBE, {"source": "lab"}, "true units"),
        (CUBE, {"threads": 0}, "1 or more"),
        (CUBE, {"max_error": -1}, "above 0"),
        (CUBE, {"out": np.empty(CUBE.shape)}, "float32"),
        (CUBE, {"out": np.empty(CUBE.shape, "u1")}, "float32"),
    ],
)
def test_bad_arguments(pixels, options, cause):
    with pytest.raises(mact.MactError, match=cause):
        mact.convert(pixels, **options)


def test_dask_arrays_stay_lazy():
    touched = []

    def watch(block):
        touched.append(block.size)
        return block

    lazy = da.from_array(CUBE, (2, 3, 7, 1)).map_blocks(watch, meta=CUBE[:0, :0, :0, :0])
    lab = mact.convert(lazy, degree=(3, 3))
    distances = mact.delta_e(lab, [50.0, 0, 0])
    assert isinstance(lab, da.Array) and isinstance(distances, da.Array) and not touched
    wanted = mact.convert(CUBE, degree=(3, 3))
    assert np.array_equal(lab.compute(), wanted)
    assert np.array_equal(distances.compute(), mact.delta_e(wanted, [50.0, 0, 0]))
    assert np.array_equal(mact.delta_e(lab, wanted).compute(), np.zeros(CUBE.shape[:-1]))


def test_the_public_names():
    functions = ["convert", "convert_file", "delta_e", "fit", "pages", "read", "stats", "write"]
    assert mact.__all__ == ["Converter", "MactError", "MactWarning", *functions]
    assert all(callable(getattr(mact, name)) for name in mact.__all__)
