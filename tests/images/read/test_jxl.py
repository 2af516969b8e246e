"""JPEG XL."""

import sys

import imagecodecs
import numpy as np
import pytest
from images.image_helpers import Loaded, noise, refusal, tool
from images.modern_files import box, chart
from PIL import Image, ImageOps

from mact_cli.images.read.jxl import libjxl

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="no wheel for Windows has libjxl")


def encoded(path, pixels, **options):
    path.write_bytes(imagecodecs.jpegxl_encode(pixels, lossless=True, effort=1, **options))
    return path


@pytest.mark.parametrize("samples", [1, 2, 3, 4])
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_every_bit_is_kept(tmp_path, samples, dtype):
    pixels = noise((20, 30, samples), dtype)
    found = Loaded(encoded(tmp_path / "a.jxl", pixels, planar=False))
    expected = pixels if samples > 2 else pixels[..., [0, 0, 0, 1][: samples + 2]]
    np.testing.assert_array_equal(found.pixels, expected)
    assert found.info.dtype == dtype


def test_ten_bits_keep_their_codes(tmp_path):
    codes = noise(dtype="uint16") >> 6
    found = Loaded(encoded(tmp_path / "a.jxl", codes, bitspersample=10))
    np.testing.assert_array_equal(found.pixels, codes)
    assert (found.info.full_scale, found.info.depth) == (1023, "16")


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_recompressed_jpeg_comes_upright(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(chart()[:48]).save(tmp_path / "a.jpg", exif=exif, subsampling=0)
    (tmp_path / "a.jxl").write_bytes(
        imagecodecs.jpegxl_encode_jpeg((tmp_path / "a.jpg").read_bytes())
    )
    expected = np.asarray(ImageOps.exif_transpose(Image.open(tmp_path / "a.jpg")))
    np.testing.assert_allclose(Loaded(tmp_path / "a.jxl").pixels, expected, atol=3)


@pytest.mark.parametrize(
    ("description", "codes"),
    [
        ("RGB_D65_DCI_Rel_SRG", (12, 13)),
        ("RGB_D65_202_Rel_PeQ", (9, 16)),
        ("RGB_D65_202_Rel_HLG", (9, 18)),
    ],
)
@pytest.mark.parametrize("distance", [0, 0.3])
def test_its_own_fields_state_the_colour(tmp_path, description, codes, distance):
    (tmp_path / "a.ppm").write_bytes(b"P6 64 64 255\n" + chart().tobytes())
    options = ("-d", distance, "-e", 3, "-x", f"color_space={description}")
    tool("cjxl", *options, tmp_path / "a.ppm", tmp_path / "a.jxl")
    found = Loaded(tmp_path / "a.jxl")
    assert found.info.tags.cicp == (*codes, 0, 1)
    np.testing.assert_allclose(found.pixels[16::32, 16::32], chart()[16::32, 16::32], atol=5)


def test_frames_are_pages_in_any_order(tmp_path):
    frames = noise((4, 20, 30, 3))
    path = encoded(tmp_path / "a.jxl", frames)
    np.testing.assert_array_equal(Loaded(path).pages, frames)
    np.testing.assert_array_equal(Loaded(path, pages=(2, 3)).pages, frames[2:3])


def test_a_gain_map_draws_a_notice(tmp_path):
    path = encoded(tmp_path / "a.jxl", noise(), usecontainer=True)
    assert Loaded(path).notices == []
    path.write_bytes(path.read_bytes() + box(b"jhgm", bytes(16)))
    assert "gain map is not applied" in Loaded(path).notices[0]


def test_the_limit_on_pixels_needs_only_the_header(tmp_path):
    path = encoded(tmp_path / "a.jxl", noise(), usecontainer=False)
    path.write_bytes(path.read_bytes()[:100])
    assert "53 × 37" in refusal(path, max_pixels=1000)


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    """As on Windows, where imagecodecs's module loads but has none of libjxl's symbols."""
    monkeypatch.setattr(
        libjxl, "_library_paths", lambda: [np.random.mtrand.__file__, "no-such-library"]
    )
    monkeypatch.setattr(libjxl, "_library", libjxl._library.__wrapped__)
    assert "needs the library libjxl" in refusal(encoded(tmp_path / "a.jxl", noise()))


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_extra_channels_are_kept(tmp_path, dtype):
    planes = noise((5, 20, 30), dtype)
    options = {"lossless": True, "planar": True, "photometric": "gray"}
    (tmp_path / "a.jxl").write_bytes(imagecodecs.jpegxl_encode(planes, **options))
    image = Loaded(tmp_path / "a.jxl")
    np.testing.assert_array_equal(image.pixels, np.dstack(planes[[0, 0, 0, 1, 2, 3, 4]]))
    assert image.info.extras == ("other",) * 4 and image.notices == []
