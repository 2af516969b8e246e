"""Tiles and reduced levels, as other programs read them."""

import tracemalloc
from itertools import pairwise

import imagecodecs
import numpy as np
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from images.image_helpers import CHANNELS, Loaded, colors_in, noise, save, threaded

from mact_cli.images import Output, PageInfo, Produced, Record, is_untouched, tiling, write_image
from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.write import tiff

PYRAMID = {"tile": 16, "pyramid": True}


@pytest.fixture(autouse=True)
def small_cells(monkeypatch):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 32 * 32)


def levels_in(path):
    with tifffile.TiffFile(path) as file:
        return [page.asarray() for page in file.pages]


def halved(values):
    """Pixel by pixel, in doubles."""
    rows, columns = (range(0, side, 2) for side in values.shape[:2])
    return np.array(
        [[values[y : y + 2, x : x + 2].mean((0, 1), "f8") for x in columns] for y in rows]
    )


@settings(max_examples=20)
@given(
    height=st.integers(1, 140),
    width=st.integers(1, 140),
    dtype=st.sampled_from(["uint8", "uint16", "float32"]),
    block=st.sampled_from([(1, 1), (24, 24), (500, 8)]),
    tile=st.sampled_from([16, 48]),
    compression=st.sampled_from(["none", "zstd"]),
)
def test_each_level_is_the_mean_of_the_last(path, height, width, dtype, block, tile, compression):
    pixels, depth = noise((height, width, 3), dtype), dtype.replace("uint", "").replace("32", "")
    options = {"page": {"block": block}, "tile": tile, "pyramid": True, "compression": compression}
    save(path, pixels, "rgb", depth, run=threaded, **options)
    levels = levels_in(path)
    np.testing.assert_array_equal(levels[0], pixels)
    assert [max(each.shape[:2]) <= tile for each in levels] == [False] * (len(levels) - 1) + [True]
    for last, level in pairwise(levels):
        np.testing.assert_allclose(level, halved(last), 0, 1e-6 if depth == "float" else 0.5)
    assert is_untouched(path)
    image = Loaded(path)
    assert len(image.pages) == 1 and not image.notices
    np.testing.assert_array_equal(Loaded(path, level=len(levels) - 1).pixels, levels[-1])


def test_rounding_does_not_drift(path):
    pixels = noise((256, 256, 3))
    save(path, pixels, "rgb", "8", **PYRAMID)
    assert abs(levels_in(path)[4].mean() - pixels.mean()) < 0.1


def test_threads_change_no_byte(tmp_path):
    options = {"compression": "jpeg", "page": {"block": (24, 24)}, **PYRAMID}
    for name, run in (("a.tif", map), ("b.tif", threaded)):
        save(tmp_path / name, noise((150, 170, 3)), "rgb", "8", run=run, **options)
    assert (tmp_path / "a.tif").read_bytes() == (tmp_path / "b.tif").read_bytes()


@pytest.mark.parametrize("extras", [0, 1])
@pytest.mark.parametrize("depth", ["8", "16"])
def test_labs_signed_codes_are_averaged_as_numbers(path, depth, extras):
    values = colors_in("lab", 32, 32, extras)
    if extras:
        values[..., 3] = np.linspace(0.5, 1, 16).repeat(2)
    save(path, values, "lab", depth, **PYRAMID)
    expected = halved(Loaded(path).pixels)
    assert np.abs(Loaded(path, level=1).pixels - expected).max() < (0.51 if depth == "8" else 0.002)


@pytest.mark.parametrize(("dtype", "depth", "top"), [("u1", "8", 255), ("f4", "float", 1)])
def test_transparent_pixels_lend_no_colour(path, dtype, depth, top):
    quad = [[(1, 0, 0, 0.6, 0.2), (0, 1, 0, 0, 0.2)], [(0, 0, 1, 0.2, 0.6), (0, 1, 0, 0, 0.6)]]
    pixels = np.tile(np.multiply(quad, top), (16, 16, 1)).astype(dtype)
    pixels[:2, :2, 3] = 0
    save(path, pixels, "rgb", depth, **PYRAMID)
    level = levels_in(path)[1] / top
    np.testing.assert_allclose(level[5, 5], (0.75, 0, 0.25, 0.2, 0.4), atol=0.002)
    np.testing.assert_allclose(level[0, 0], (0.25, 0.5, 0.25, 0, 0.4), atol=0.002)


@pytest.mark.parametrize("depth", ["float", "16"])
def test_nan_neither_spreads_nor_darkens(path, depth):
    values = np.full((130, 130, 3), 0.8, "f4")
    values[:64, :65] = values[101, 101, 1] = np.nan
    save(path, values, "rgb", depth, **PYRAMID)
    for level in range(1, 5):
        expected = np.full((-(-130 // 2**level),) * 2 + (3,), 0.8)
        expected[: 64 >> level, : 64 >> level] = np.nan if depth == "float" else 0
        np.testing.assert_allclose(Loaded(path, level=level).unit, expected, 1e-6)


@pytest.mark.parametrize("big", [False, True])
@pytest.mark.parametrize(
    "options", [{}, {"compression": "jpeg"}, {"compression": "jpeg", "quality": 80}]
)
def test_three_readers_find_every_level(path, monkeypatch, options, big):
    openslide, pyvips = pytest.importorskip("openslide"), pytest.importorskip("pyvips")
    monkeypatch.setattr(tiff, "CLASSIC_LIMIT", 0 if big else 2**32)
    rows, columns = np.mgrid[:101, :150]
    pixels = np.dstack([2 * rows, columns, 255 - rows - columns]).astype("u1")
    metadata = {"resolution": Resolution(1e4 / 0.499, 1e4 / 0.499, "cm")}
    save(path, pixels, "rgb", "8", page={"metadata": metadata}, tile=32, pyramid=True, **options)
    with tifffile.TiffFile(path) as file, openslide.OpenSlide(path) as slide:
        (series,) = file.series
        assert slide.level_dimensions == ((150, 101), (75, 51), (38, 26), (19, 13))
        assert float(slide.properties["openslide.mpp-y"]) == pytest.approx(0.499)
        assert len(series.levels) == 4
        for level, size in enumerate(slide.level_dimensions):
            assert 1 / file.pages[level].get_resolution("micrometer")[0] == pytest.approx(
                0.499 * 2**level
            )
            ours = Loaded(path, level=level).pixels
            plain = np.rint(pixels).astype("u1")
            if options:
                plain = imagecodecs.jpeg_decode(
                    imagecodecs.jpeg_encode(plain, options.get("quality", 90))
                )
            ours_off, plain_off = (
                np.abs(each - pixels.astype(float)).mean() for each in (ours, plain)
            )
            assert ours_off < plain_off + 0.4
            for theirs in (
                series.levels[level].asarray(),
                np.asarray(slide.read_region((0, 0), level, size))[..., :3],
                pyvips.Image.tiffload(str(path), page=level).numpy(),
            ):
                np.testing.assert_allclose(theirs, ours, atol=1 if options else 0)
            pixels = halved(pixels)


@pytest.mark.parametrize("big", [False, True])
def test_a_stack_keeps_its_levels_in_subifds(path, monkeypatch, big):
    pyvips = pytest.importorskip("pyvips")
    monkeypatch.setattr(tiff, "CLASSIC_LIMIT", 0 if big else 2**32)
    pages = [noise((40, 60, 3), seed=seed) for seed in range(2)]
    save(path, pages, "rgb", "8", **PYRAMID)
    np.testing.assert_array_equal(Loaded(path).pages, pages)
    ours = Loaded(path, level=1).pages
    np.testing.assert_allclose(ours, [halved(page) for page in pages], atol=0.5)
    np.testing.assert_array_equal(tifffile.imread(path, level=1), ours)
    theirs = pyvips.Image.tiffload(str(path), page=1, subifd=0).numpy()
    np.testing.assert_array_equal(theirs, ours[1])


def test_memory_does_not_grow_with_a_tiled_sources_width(path, monkeypatch):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 256 * 256)
    page = PageInfo(512, 16384, "rgb", "uint8", 255, "8", block=(240, 240))
    output = Output("rgb", CHANNELS["rgb"], None, "float", (page,), "zstd", tile=128, pyramid=True)
    record = Record("rgb", None, "in.tif", "8", "srgb", "default", None)
    tracemalloc.start()
    try:
        write_image(
            path, output, lambda _, r: Produced(np.zeros((*r[2:], 3), "f4")), lambda: record
        )
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 128 * 4096 * 12  # one row of level 2's tiles
