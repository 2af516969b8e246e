import os
import tracemalloc
from collections import Counter

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from images.image_helpers import noise, threaded, window

from mact_cli.images import PageInfo, Region, open_image, regions, tiling
from mact_cli.images.read import segment_cache
from mact_cli.images.read.tiff.segments import Segments


def page(height, width, block, dtype="uint8"):
    return PageInfo(height, width, "rgb", dtype, 255, "8", block=block)


@given(st.data())
def test_regions_cover_each_pixel_once(data):
    height, width = data.draw(st.tuples(st.integers(1, 1500), st.integers(1, 1500)))
    blocks = st.tuples(st.integers(1, height), st.just(width) | st.integers(1, width))
    pages = [page(height, width, b) for b in data.draw(st.lists(blocks, min_size=1, max_size=2))]
    visits = np.zeros((height, width), np.uint8)
    for region in regions(pages):
        assert visits[window(region)].size == region.height * region.width <= 1 << 18
        visits[window(region)] += 1
    assert (visits == 1).all()


@pytest.mark.parametrize("dtype", ["uint8", "float32"])
@pytest.mark.parametrize("tile", [256, 512, 1024])
def test_gigapixel_tiles_beside_strips_hold_a_bounded_band(tile, dtype):
    side = 32768
    pieces = list(regions([page(side, side, (tile, tile)), page(side, side, (16, side), dtype)]))
    assert max(piece.height for piece in pieces) * side * 3 * np.dtype(dtype).itemsize < 64e6
    assert side * side / len(pieces) >= 128_000


@pytest.fixture
def decodes(monkeypatch):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 1024)
    counts, decode = Counter(), Segments._decode

    def counted(self, layout, index):
        counts[id(layout), index] += 1
        return decode(self, layout, index)

    monkeypatch.setattr(Segments, "_decode", counted)
    return counts


@pytest.mark.parametrize("run", [map, threaded])
@pytest.mark.parametrize("other", [{"tile": (32, 32)}, {"rowsperstrip": 3}, {"rowsperstrip": 999}])
def test_each_segment_is_decoded_once(tmp_path, monkeypatch, decodes, other, run):
    if run is map:
        monkeypatch.setattr(segment_cache, "SPARE_BYTES", 0)
    pixels = noise((190, 250, 3))
    tifffile.imwrite(tmp_path / "a.tif", pixels, tile=(64, 64), compression="zlib")
    tifffile.imwrite(tmp_path / "b.tif", pixels, compression="zlib", **other)
    with open_image(tmp_path / "a.tif") as a, open_image(tmp_path / "b.tif") as b:
        pages = [a.pages[0], b.pages[0]]
        assert not decodes

        def matches(region):
            return all((each.read(region) == pixels[window(region)]).all() for each in pages)

        assert all(run(matches, regions([each.info for each in pages])))
    assert set(decodes.values()) == {1}


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((2000, 2000, 3), {}),
        ((2000, 2000, 3), {"tile": (64, 64), "compression": "zstd"}),
        ((2000, 2000, 3), {"rowsperstrip": 8, "compression": "zstd"}),
        ((100, 200, 200, 3), {"compression": "zstd"}),
    ],
)
def test_memory_stays_flat(tmp_path, monkeypatch, shape, options):
    monkeypatch.setattr(segment_cache, "SPARE_BYTES", 0)
    monkeypatch.setattr(tiling, "REGION_PIXELS", 1 << 15)
    tifffile.imwrite(tmp_path / "a.tif", np.ones(shape, np.uint8), photometric="rgb", **options)
    with open_image(tmp_path / "a.tif") as image:
        tracemalloc.start()
        try:
            ones = sum(np.count_nonzero(p.read(r)) for p in image.pages for r in regions([p.info]))
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert image.held_bytes < ones / 8
    assert ones == np.prod(shape)
    assert peak < ones / 8


def test_release_drops_what_was_decoded(tmp_path, decodes):
    tifffile.imwrite(tmp_path / "a.tif", noise(), compression="zlib")
    with open_image(tmp_path / "a.tif") as image:
        assert image.held_bytes >= noise().nbytes
        for _ in range(2):
            image.pages[0].read(Region(0, 0, 1, 1))
            image.pages[0].read(Region(5, 5, 1, 1))
            image.pages[0].release()
    assert list(decodes.values()) == [2]


def test_threads_share_a_file_where_there_is_no_pread(tmp_path, monkeypatch):
    """As on Windows, where each read must seek first."""
    for name in ("pread", "preadv"):
        monkeypatch.delattr(os, name, raising=False)
    pixels = noise((400, 50, 3))
    tifffile.imwrite(tmp_path / "a.tif", pixels)
    columns = [Region(0, left, 400, 1) for left in range(50)]
    with open_image(tmp_path / "a.tif") as image:
        found = list(threaded(image.pages[0].read, columns))
    np.testing.assert_array_equal(np.hstack(found), pixels)
