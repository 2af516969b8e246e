"""Subsampled YCbCr in separate planes."""

from itertools import product

import imagecodecs
import numpy as np
import pytest
from images.image_helpers import Loaded, handmade_tiff, noise, refusal, window
from images.planar_files import ENCODERS, repeated, write_planes, ycbcr_planes

import mact_cli as mact
from mact_cli.color.chroma import Planes
from mact_cli.images import Region, open_image

STEPS = [steps for steps in product((1, 2, 4), repeat=2) if steps != (1, 1)]
BLOCKS = [None, 8, (16, 32), (128, 128)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


def samples(path):
    with open_image(path) as image:
        page = image.pages[0]
        return page.read(Region(0, 0, *page.info[:2]))


@pytest.mark.parametrize("steps", STEPS, ids=str)
@pytest.mark.parametrize("block", BLOCKS, ids=str)
@pytest.mark.parametrize("compression", [1, 8])
def test_colours_are_libtiffs_for_the_same_samples_interleaved(path, steps, block, compression):
    planes = ycbcr_planes(steps)
    found = mact.read(write_planes(path, planes, steps, block, compression), space="rgb").pixels
    tags = {256: [53], 257: [37], 258: [8] * 3, 262: [6], 277: [3], 530: [1, 1]}
    handmade_tiff(path, tags, np.dstack(repeated(planes, steps)).tobytes())
    expected = imagecodecs.tiff_decode(path.read_bytes(), asrgb=True)[..., :3]
    np.testing.assert_allclose(found * 255, expected, atol=1)


@pytest.mark.parametrize("compression", ENCODERS)
@pytest.mark.parametrize("block", BLOCKS, ids=str)
@pytest.mark.parametrize("kind", ["shrunk blocks", "fewer blocks", "full size"])
def test_every_way_to_cut_and_compress_chroma(path, compression, block, kind):
    steps = (2, 2)
    planes = ycbcr_planes(steps)
    stored = repeated(planes, steps) if kind == "full size" else planes
    cut = steps if kind == "shrunk blocks" else (1, 1)
    if kind == "fewer blocks" and block == (128, 128):
        block = (32, 32)  # with one tile a plane, nothing tells this kind from the full size
    write_planes(path, stored, steps, block, compression, cut=cut)
    np.testing.assert_array_equal(samples(path), np.dstack(repeated(planes, steps)))


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
@pytest.mark.parametrize("block", BLOCKS, ids=str)
def test_a_predictor(path, dtype, block):
    planes = ycbcr_planes((4, 2), dtype=dtype)
    write_planes(path, planes, (4, 2), block, 5, more={317: [2]})
    np.testing.assert_array_equal(samples(path), np.dstack(repeated(planes, (4, 2))))


@pytest.mark.parametrize("size", [(1, 1), (1, 9), (9, 1), (2, 2), (3, 3)], ids=str)
@pytest.mark.parametrize("compression", [1, 8])
def test_tiny_pictures(path, size, compression):
    planes = ycbcr_planes((2, 2), size)
    write_planes(path, planes, (2, 2), compression=compression)
    np.testing.assert_array_equal(samples(path), np.dstack(repeated(planes, (2, 2))))


def test_any_region_is_handed_over_as_planes(path):
    planes = ycbcr_planes((4, 2))
    whole = np.dstack(repeated(planes, (4, 2)))
    with open_image(write_planes(path, planes, (4, 2), (16, 16), 8)) as image:
        for region in (Region(3, 7, 30, 41), Region(36, 52, 1, 1), Region(1, 1, 2, 2)):
            found, _ = image.pages[0].read_with_missing(region)
            assert isinstance(found, Planes) and not found.is_bilinear
            np.testing.assert_array_equal(found.rows(), whole[window(region)].reshape(-1, 3))


@pytest.mark.parametrize("orientation", [3, 6])
@pytest.mark.parametrize("compression", [1, 8])
def test_a_turned_page(path, orientation, compression):
    planes = ycbcr_planes((2, 1))
    upright = mact.read(write_planes(path, planes, (2, 1)), space="lab").pixels
    write_planes(path, planes, (2, 1), 8, compression, more={274: [orientation]})
    turned = np.rot90(upright, {3: 2, 6: -1}[orientation])
    np.testing.assert_allclose(mact.read(path, space="lab").pixels, turned, atol=1e-3)


def test_alpha_has_the_full_size(path):
    planes = ycbcr_planes((2, 2))
    colors, alpha = Loaded(write_planes(path, planes, (2, 2))).pixels, noise((37, 53), seed=9)
    found = Loaded(write_planes(path, [*planes, alpha], (2, 2), 8, 5, more={338: [2]}))
    np.testing.assert_allclose(found.pixels, np.dstack([colors, alpha]), atol=1e-9)


def test_strips_of_odd_height(path):
    planes = ycbcr_planes((2, 2))
    write_planes(path, repeated(planes, (2, 2)), (2, 2), 5, 8, cut=(1, 1))
    np.testing.assert_array_equal(samples(path), np.dstack(repeated(planes, (2, 2))))
    write_planes(path, planes, (2, 2), 5, 8, cut=(2, 4))
    assert "within a sample of chroma" in refusal(path)


@pytest.mark.parametrize("compression", [1, 8])
def test_short_chroma_is_damage(path, compression):
    luma, blue, red = ycbcr_planes((2, 2))
    assert "damaged" in refusal(
        write_planes(path, [luma, blue, red[:18]], (2, 2), None, compression)
    )
