"""Every layout gives the same bits, and nothing is written outside its arrays."""

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mact_cli as mact
from mact_cli.arrays import converting as arrays
from mact_cli.engine.backends import c_core
from mact_cli.engine.backends.extremes import DECODED, no_extremes
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.plan import _plan, make_plan

SHAPE = (2, 23, 71)
JOBS = [
    *(("rgb", dtype, {}) for dtype in ("uint8", "uint16", "float32", "float64")),
    ("rgb", "uint8", {"degree": (4, 4)}),
    ("rgb", "uint8", {"exact": True}),
    ("rgb", "uint8", {"lut": "tetrahedral:9"}),
    ("rgb", "uint8", {"encoding": "opencv"}),
    ("rgb", "uint8", {"space": "hsi"}),
    ("rgb", "uint8", {"space": "sct", "dtype": "float16"}),
    ("rgb", "uint8", {"space": "luv"}),
    ("rgb", "uint8", {"space": "rgb", "rgb": "adobe-rgb", "dtype": "uint8"}),
    ("rgb", "float32", {"space": "xyz", "dtype": "float16"}),
    ("lab", "float32", {"space": "rgb"}),
    ("lab", "float32", {"space": "rgb", "dtype": "uint8"}),
    ("lab", "float32", {"space": "rgb", "dtype": "uint16"}),
    ("lab", "uint8", {"space": "rgb", "dtype": "uint8", "encoding": "opencv"}),
]
each_job = pytest.mark.parametrize(("source", "dtype", "options"), JOBS, ids=str)


def pixels_of(source, dtype):
    count = np.prod(SHAPE)
    rgb = (
        np.random.default_rng(8).permutation(oracle.samples(dtype, 2000))[:count].reshape(*SHAPE, 3)
    )
    return (
        rgb
        if source == "rgb"
        else mact.convert(rgb, encoding="opencv" if dtype == "uint8" else None)
    )


@each_job
def test_every_layout_gives_the_same_bits(isa, source, dtype, options):
    def convert(pixels, **more):
        return mact.convert(pixels, source=source, **options, **more)

    def same(found, wanted):
        assert found.dtype == wanted.dtype and found.tobytes() == wanted.tobytes()

    pixels = pixels_of(source, dtype)
    wanted = convert(pixels)
    into_bgr, from_bgr = options.get("space") == "rgb", source == "rgb"
    for channels in (3, 4, 5):
        wide = np.concatenate([pixels, pixels[..., : channels - 3]], axis=-1)
        whole = convert(wide)
        same(whole[..., :3], wanted)
        same(convert(wide[..., :3]), wanted)
        swapped = [2, 1, 0, *range(3, channels)]
        bgr = np.ascontiguousarray(wide[..., swapped]) if from_bgr else wide
        same(convert(bgr, order="bgr"), whole[..., swapped] if into_bgr else whole)
        same(convert(wide[..., ::-1].copy()[..., ::-1]), whole)
        for axis in (0, 1, 2):
            planes = np.ascontiguousarray(np.moveaxis(wide, -1, axis))
            same(convert(planes, channel_axis=axis), np.moveaxis(whole, -1, axis))
            same(convert(np.moveaxis(planes, axis, -1)), whole)
        planes = np.ascontiguousarray(np.moveaxis(bgr, -1, 1))
        same(
            np.moveaxis(convert(planes, channel_axis=-3, order="bgr"), 1, -1),
            convert(bgr, order="bgr"),
        )
        out = np.empty_like(whole)[..., ::-1]
        same(convert(wide, out=out), whole)
    same(convert(pixels[::-1, 3:, ::2]), wanted[::-1, 3:, ::2])


@given(data=st.data())
def test_a_window_is_written_and_nothing_around_it(data):
    source, dtype, options = data.draw(st.sampled_from(JOBS))
    pixels = pixels_of(source, dtype).reshape(2, -1, 3)
    wanted = mact.convert(pixels, source=source, **options)
    start = data.draw(st.integers(0, 70))
    window = np.s_[:, start : start + data.draw(st.integers(0, 1560))]
    canvas = np.full(wanted.shape, 7, wanted.dtype)
    if data.draw(st.booleans()):
        canvas = np.moveaxis(np.moveaxis(canvas, -1, 0).copy(), 0, -1)
    mact.convert(pixels[window], source=source, out=canvas[window], **options)
    assert np.array_equal(canvas[window], wanted[window])
    canvas[window] = 7
    assert (canvas == 7).all()


@each_job
def test_a_chain_gives_the_bits_of_its_steps(isa, source, dtype, options, monkeypatch):
    pixels = pixels_of(source, dtype)
    wanted = mact.convert(pixels, source=source, **options)
    monkeypatch.setattr(c_core, "chain_name", lambda steps: None)
    monkeypatch.setattr(arrays, "_jobs", {})
    _plan.cache_clear()
    try:
        assert np.array_equal(mact.convert(pixels, source=source, **options), wanted)
    finally:
        _plan.cache_clear()


@pytest.mark.parametrize("options", [{}, {"exact": True}], ids=str)
def test_float16_is_rounded_to_nearest(isa, options):
    halves = np.arange(0x7C00, dtype=np.uint16).view(np.float16).astype(np.float32)
    values = np.concatenate(
        [halves, (halves[1:] + halves[:-1]) / 2, halves * 1.0003, [7e4, np.inf]]
    )
    values = np.stack([values, -values, values], axis=-1).astype(np.float32)
    found = mact.convert(values, "xyz", source="xyz", dtype="float16", **options)
    with np.errstate(over="ignore"):
        assert found.tobytes() == values.astype(np.float16).tobytes()


@pytest.mark.slow
@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_float16_keeps_its_bound_and_its_ranges(isa, space):
    convert, pixels = (
        mact.Converter(space, input_dtype="uint16", dtype="float16"),
        oracle.samples("uint16"),
    )
    found = convert(pixels).astype(float)
    worst = oracle.errors(space, found, oracle.expected(space, pixels)).max()
    assert worst <= convert.error_bound <= 5 * worst
    hue = {"hsi": found[:, 0] / (2 * np.pi), "hsv": found[:, 0] / 360, "lch": found[:, 2] / 360}
    assert (hue.get(space, 0) < np.ones(1)).all()
    assert space != "sct" or found[:, 1:].max() <= np.pi / 2


def test_avx512_gives_the_same_bits_with_vbmi_and_without(monkeypatch):
    core = pytest.importorskip("mact_cli.engine._core", reason="no C core")
    if "avx512" not in core.cores():
        pytest.skip("no VBMI")
    monkeypatch.setenv("MACT_ISA", "avx512")
    pixels = pixels_of("rgb", "uint8")
    convert = mact.Converter("lab")
    _, *program = convert._job.plan.run.program
    found = np.empty(pixels.shape, np.float32)
    core.run("avx512-without-vbmi", *program, 3, pixels, found)
    assert np.array_equal(found, convert(pixels))
    monkeypatch.setenv("MACT_ISA", "avx2")
    assert np.array_equal(found, mact.convert(pixels))


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32", "float64"])
@pytest.mark.parametrize("bgr", [False, True])
def test_the_extremes_of_each_colour_are_seen_in_every_layout(isa, dtype, bgr):
    random = np.random.default_rng(5)
    run = make_plan(
        Conversion(ColorSpec("rgb"), ColorSpec("lab"), dtype=dtype, full_scale=200, bgr=bgr)
    ).run
    for count in (1, 17, 768, 2001):
        wide = (random.random((count, 5)) * (60, 120, 200, 255, 255)).astype(dtype)
        if dtype.startswith("float"):
            wide -= (5, 30, 0, 99, 99)
            wide[random.integers(count), random.integers(3)] = np.nan
        four = wide[:, :4].copy()
        layouts = [wide, four, four[:, :3], four[:, :3].copy(), four[:, 2::-1], wide[::-2]]
        for pixels in (*layouts, np.asfortranarray(wide)):
            extremes = no_extremes()
            run(pixels, np.empty(pixels.shape, np.float32), extremes)
            colors = pixels[:, 2::-1] if bgr else pixels[:, :3]
            wanted = [pick(colors, axis=0, initial=0) for pick in (np.nanmin, np.nanmax)]
            assert np.array_equal(extremes[DECODED, :, :3], wanted) and not extremes[..., 3].any()
