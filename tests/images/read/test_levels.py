"""A pyramid's levels and a page's regions: the pixels, their size and their place on earth."""

import tracemalloc

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from images.image_helpers import Loaded, noise, refusal
from images.read import test_dialects as dialects
from PIL import Image as Pillow

from mact_cli.images import Region
from mact_cli.images.formats.placement import placed_metadata
from mact_cli.images.read.segment_cache import SegmentCache
from mact_cli.images.read.tiff.segments import Segments

FULL = noise((101, 150, 3))
LEVELS = [FULL, noise((50, 75, 3), seed=1), noise((25, 37, 3), seed=2)]
TILED = {"tile": (16, 16), "metadata": None}
SIZE = {"resolution": (40_000, 20_000), "resolutionunit": "centimeter"}
SCALE, TIES, MATRIX, KEYS, RPC = 33550, 33922, 34264, 34735, 50844
ON_EARTH = [(SCALE, "d", 3, (10, 20, 0)), (TIES, "d", 6, (5, 1, 0, 1050, 8980, 0))]


def in_pages(path, flag=1, layout=TILED, **first):
    with tifffile.TiffWriter(path) as tiff:
        tiff.write(FULL, **SIZE, **layout, **first)
        for level in LEVELS[1:]:
            tiff.write(level, subfiletype=flag, compression="zlib", **layout)


def in_branches(path, ome=False):
    with tifffile.TiffWriter(path, ome=ome) as tiff:
        size = {"metadata": {"PhysicalSizeX": 0.25, "PhysicalSizeY": 0.5}} if ome else SIZE
        tiff.write(FULL, subifds=2, tile=(16, 16), **size)
        for level in LEVELS[1:]:
            tiff.write(level, subfiletype=1, tile=(16, 16))


def with_side_images(path):
    with tifffile.TiffWriter(path) as tiff:
        tiff.write(FULL, **SIZE, **TILED)
        tiff.write(FULL[::3, ::3], subfiletype=1, metadata=None)
        for level in reversed(LEVELS[1:]):
            tiff.write(level, subfiletype=1, **TILED)
        tiff.write(FULL[:40, :40], subfiletype=1, **TILED)


KINDS = {
    "flagged pages": in_pages,
    "plain pages": lambda path: in_pages(path, flag=0),
    "strips": lambda path: in_pages(path, layout={"metadata": None}),
    "SubIFDs": in_branches,
    "OME": lambda path: in_branches(path, ome=True),
    "a thumbnail and a label": with_side_images,
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_level_has_its_pixels_and_their_size(path, kind):
    KINDS[kind](path)
    for level, expected in enumerate(LEVELS):
        image = Loaded(path, level=level)
        np.testing.assert_array_equal(image.pages, [expected])
        size = (40_000 / 2**level, 20_000 / 2**level, "cm")
        assert image.info.metadata["resolution"] == pytest.approx(size)
    assert refusal(path, level=3).endswith("0 (150 × 101), 1 (75 × 50), 2 (37 × 25)")


@pytest.mark.parametrize(
    ("maker", "step"),
    [
        *(("aperio", 4), ("hamamatsu", 4), ("leica", 4), ("motic", 2)),
        *(("philips", 2), ("ventana", 2), ("perkin_elmer", 2)),
    ],
)
def test_a_slides_level_is_not_its_thumbnail_or_label(path, maker, step):
    with tifffile.TiffWriter(path) as tiff:
        getattr(dialects, f"write_{maker}")(tiff)
    image = Loaded(path, level=1)
    np.testing.assert_array_equal(image.pages, [dialects.SCAN[::step, ::step]])
    assert image.info.metadata["resolution"] == pytest.approx((40_000 / step,) * 2 + ("cm",))
    assert "no level 2" in refusal(path, level=2)


def test_a_padded_philips_level_has_its_stated_pixel_size(path):
    with tifffile.TiffWriter(path) as tiff:
        dialects.write_philips(tiff)
    text = tifffile.tiffcomment(path)
    with tifffile.TiffWriter(path) as tiff:
        tiff.write(FULL[:48, :80], description=text, software="Philips DP v1.0", **TILED)
        tiff.write(FULL[:32, :48], **TILED)
    assert Loaded(path, level=1).info.metadata["resolution"] == pytest.approx((2e4, 2e4, "cm"))


@pytest.mark.parametrize("subifd", [False, True])
def test_levels_that_libvips_wrote(path, subifd):
    pyvips = pytest.importorskip("pyvips")
    tiles = {"tile": True, "tile_width": 32, "tile_height": 32, "compression": "jpeg"}
    pyvips.Image.new_from_array(FULL).tiffsave(str(path), pyramid=True, subifd=subifd, **tiles)
    for level in (1, 2, 3):
        which = {"subifd": level - 1} if subifd else {"page": level}
        theirs = pyvips.Image.tiffload(str(path), **which).numpy()
        np.testing.assert_allclose(Loaded(path, level=level).pixels, theirs, atol=1)


def test_a_level_means_what_its_page_does(path):
    tags = [(274, "H", 1, 6), (42113, "s", 0, "7")]
    in_pages(path, iccprofile=b"the profile", extratags=tags)
    image = Loaded(path, level=1)
    assert image.info.tags.icc == b"the profile" and image.info.marks_missing
    np.testing.assert_array_equal(image.pixels, np.rot90(LEVELS[1], -1))
    assert image.info.metadata["resolution"] == pytest.approx((10_000, 20_000, "cm"))


def test_each_channel_and_slice_of_an_ome_pyramid_has_its_level(path):
    planes, small = noise((2, 3, 32, 48)), noise((2, 3, 16, 24), seed=1)
    with tifffile.TiffWriter(path, ome=True) as tiff:
        tiff.write(planes, subifds=1, photometric="minisblack", metadata={"axes": "ZCYX"})
        tiff.write(small, subfiletype=1, photometric="minisblack")
    np.testing.assert_array_equal(Loaded(path, level=1).pages, np.moveaxis(small, 1, -1))


@pytest.mark.parametrize("order", ["AaBb", "ABab"])
def test_levels_go_to_their_own_page_of_a_stack(path, order):
    pages = {"A": FULL, "B": FULL[::-1], "a": LEVELS[1], "b": LEVELS[1][::-1]}
    with tifffile.TiffWriter(path) as tiff:
        for name in order:
            tiff.write(pages[name], subfiletype=int(name.islower()), **TILED)
    np.testing.assert_array_equal(Loaded(path, level=1).pages, [pages["a"], pages["b"]])


def test_an_overview_has_its_own_mask_and_spans_the_scene(path):
    present = np.ones((50, 75), bool)
    present[:9] = False
    with tifffile.TiffWriter(path) as tiff:
        tiff.write(FULL, extratags=ON_EARTH, **TILED)
        tiff.write(np.ones((101, 150), bool), photometric="mask", subfiletype=4, **TILED)
        tiff.write(LEVELS[1], subfiletype=1, **TILED)
        tiff.write(present, photometric="mask", subfiletype=5, **TILED)
    image = Loaded(path, level=1, region=Region(top=4, left=3, height=20, width=30))
    np.testing.assert_array_equal(image.pixels, (LEVELS[1] * present[..., None])[4:24, 3:33])
    geo, down = image.info.metadata["geotiff"], 20 * 101 / 50  # as GDAL has it
    assert geo[SCALE] == pytest.approx([20, down, 0])
    assert geo[TIES] == pytest.approx([0, 0, 0, 1000 + 3 * 20, 9000 - 4 * down, 0])


def test_the_limit_of_size_is_for_the_level(path):
    in_pages(path)
    assert Loaded(path, level=2, max_pixels=1000).pixels.shape == (25, 37, 3)
    assert "over the limit" in refusal(path, level=1, max_pixels=1000)


@pytest.mark.parametrize("name", ["a.tif", "a.png"])
def test_a_flat_image_has_one_level(tmp_path, name):
    Pillow.fromarray(FULL).save(tmp_path / name)
    assert "not a pyramid" in refusal(tmp_path / name, level=1)
    assert "150 × 101" in refusal(tmp_path / name, region=Region(100, 0, 2, 2))
    part = Loaded(tmp_path / name, region=Region(99, 140, 2, 10))
    np.testing.assert_array_equal(part.pixels, FULL[99:, 140:])


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_region_is_of_the_upright_page(path, orientation):
    tifffile.imwrite(path, FULL, extratags=[(274, "H", 1, orientation), *ON_EARTH], **TILED)
    whole, part = Loaded(path), Loaded(path, region=Region(7, 20, 30, 41))
    np.testing.assert_array_equal(part.pixels, whole.pixels[7:37, 20:61])
    places = on_earth(part.info.metadata["geotiff"], 1, 2)
    assert places == pytest.approx(on_earth(whole.info.metadata["geotiff"], 21, 9))


def test_a_region_decodes_only_its_tiles(path, monkeypatch):
    tifffile.imwrite(path, FULL, compression="zlib", **TILED)
    decoded, decode = [], Segments._decode
    monkeypatch.setattr(Segments, "_decode", lambda *a: decoded.append(a[2]) or decode(*a))
    Loaded(path, region=Region(top=16, left=31, height=17, width=2))
    assert sorted(decoded) == [11, 12, 21, 22]


def test_a_narrow_region_of_wide_strips_holds_few_of_them(path):
    tifffile.imwrite(path, np.zeros((1024, 16384, 3), "u1"), compression="zstd", rowsperstrip=8)
    tracemalloc.start()
    try:
        Loaded(path, region=Region(0, 5, 1024, 10))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1024 * 16384  # a third of the page


@pytest.mark.parametrize("reads_ahead", [False, True])
def test_a_waiting_thread_strays_from_no_region(reads_ahead):
    class Busy:
        def locked(self):
            return True

        def __enter__(self):
            pass

        def __exit__(self, *_):
            pass

    decoded, cache = [], SegmentCache(reads_ahead)
    cache.make_room(2, 1)
    cache._entry(decoded.append, 0, 1).decoding = Busy()
    cache.get(decoded.append, 0, 1, following=1)
    assert decoded == ([1, 0] if reads_ahead else [0])


def on_earth(geo, x, y):
    """By the GeoTIFF standard, for a position counted from the first pixel's corner."""
    if geo.get(KEYS):
        x, y = x - 0.5, y - 0.5
    if MATRIX in geo:
        return (np.reshape(geo[MATRIX], (4, 4)) @ (x, y, 0, 1))[:2]
    if RPC in geo:  # it counts from the centre
        line, sample, lines, samples = (geo[RPC][index] for index in (2, 3, 7, 8))
        return (x - 0.5 - sample) / samples, (y - 0.5 - line) / lines
    ties = np.reshape(geo[TIES], (-1, 6))
    if SCALE in geo:
        return ties[0, 3:5] + ((x, y) - ties[0, :2]) * geo[SCALE][:2] * (1, -1)
    return (x, y, 1) @ np.linalg.solve(np.c_[ties[:, :2], np.ones(3)], ties[:, 3:5])


POINT = {KEYS: [1, 1, 0, 1, 1025, 0, 1, 2]}
MODELS = [
    {SCALE: [10, 20, 0], TIES: [5, 1, 0, 1050, 8980, 0]},
    {MATRIX: [3, 1, 0, 100, 2, -4, 0, 900, 0, 0, 0, 0, 0, 0, 0, 1]},
    {TIES: [0, 0, 0, 5, 9, 0, 90, 4, 0, 80, 2, 0, 3, 70, 0, 1, -60, 0]},
]
PAIRS = st.tuples(st.floats(1, 64), st.floats(1, 64))


@given(
    st.sampled_from([*MODELS, *(each | POINT for each in MODELS), {RPC: [*range(1, 93)]}]),
    *[PAIRS] * 3,
)
def test_every_point_keeps_its_place_on_earth(geo, corner, step, point):
    moved = placed_metadata({"geotiff": geo}, corner, step)["geotiff"]
    old = np.add(corner, np.multiply(step, point))
    np.testing.assert_allclose(on_earth(moved, *point), on_earth(geo, *old), atol=1e-6)
