"""Files from other writers, and ours in other readers."""

import cv2
import numpy as np
import pytest
import pyvips
import tifffile
from images.image_helpers import Loaded, colors_in, noise, save, tool
from PIL import Image as Pillow
from PIL import ImageCms

RGB = np.uint8([[[255, 0, 0], [0, 0, 255], [128, 128, 128]]])
LAB_D65 = np.float32([[[53.2371, 80.0901, 67.2033], [32.3009, 79.1953, -107.8555], [53.585, 0, 0]]])
LAB_D50 = np.float32([[[54.2896, 80.8144, 69.8897], [29.5659, 68.2862, -112.0329], [53.585, 0, 0]]])


@pytest.fixture
def copy(tmp_path):
    return tmp_path / "b.tif"


def vips_image(pixels):
    name = "rgb16" if pixels.dtype == np.uint16 else "srgb"
    return pyvips.Image.new_from_array(pixels, interpretation=name)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"compression": "lzw"},
        {"compression": "packbits", "bigtiff": True},
        {"compression": "deflate", "tile": True, "pyramid": True, "tile_width": 16},
        {"tile": True, "pyramid": True, "subifd": True, "tile_width": 16},
    ],
)
def test_libvips_tiff(path, dtype, options):
    pixels = noise((37, 53, 4), dtype)
    vips_image(pixels).tiffsave(str(path), **options)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, [pixels])
    assert image.info.extras == ("alpha",)


@pytest.mark.parametrize("quality", [75, 95])
@pytest.mark.parametrize("tile", [False, True])
def test_libvips_jpeg_in_tiff(path, tile, quality):
    vips_image(noise((150, 170, 3))).tiffsave(str(path), compression="jpeg", tile=tile, Q=quality)
    np.testing.assert_array_equal(Loaded(path).pixels, pyvips.Image.tiffload(str(path)).numpy())


@pytest.mark.parametrize("space", ["lab", "labs"])
def test_libvips_lab(path, space):
    pyvips.Image.new_from_array(LAB_D65, interpretation="lab").colourspace(space).tiffsave(
        str(path)
    )
    image = Loaded(path)
    assert image.info.white == "d65"
    np.testing.assert_allclose(image.pixels, LAB_D65, atol=1 / 256)


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize(
    ("name", "dtype"), [("a.tif", "u1"), ("a.tif", "u2"), ("a.tif", "f4"), ("a.png", "u2")]
)
def test_opencv(tmp_path, name, dtype, channels):
    pixels = noise((37, 53, channels), dtype)
    # Unless it is told otherwise, OpenCV 4.10 stores floats as LogLuv, which loses digits.
    options = [cv2.IMWRITE_TIFF_COMPRESSION, 1] if dtype == "f4" else []
    assert cv2.imwrite(str(tmp_path / name), pixels[..., [2, 1, 0, 3][:channels]], options)
    image = Loaded(tmp_path / name)
    np.testing.assert_array_equal(image.pixels, pixels)
    assert image.info.extras == ("alpha",) * (channels - 3)


@pytest.mark.parametrize("mode", ["1", "L", "P", "CMYK"])
@pytest.mark.parametrize("compression", [None, "tiff_lzw"])
def test_pillow(path, mode, compression):
    picture = Pillow.fromarray(noise()).convert(mode)
    picture.save(path, compression=compression)
    expected = np.asarray(picture.convert("CMYK" if mode == "CMYK" else "RGB")) / 255
    np.testing.assert_array_equal(Loaded(path).unit, expected)


@pytest.mark.parametrize("compression", ["group3", "group4", "tiff_ccitt"])
def test_fax(path, compression):
    ink = noise()[..., 0] > 127
    Pillow.fromarray(ink).save(path, compression=compression)
    np.testing.assert_array_equal(Loaded(path).unit[..., 0], ink)


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("uint8", "-p separate -c lzw:2 -r 5"),
        ("uint8", "-p separate -t -w 16 -l 32"),
        ("uint16", "-B -8 -c zip:2 -t -w 16 -l 16"),
        ("uint16", "-f lsb2msb -c lzw"),
        ("uint16", "-f lsb2msb -c none"),
        ("float32", "-c zip:3"),
        ("float32", "-c lzw:2"),
    ],
)
def test_tiffcp(path, copy, dtype, options):
    tifffile.imwrite(path, noise(dtype=dtype), photometric="rgb")
    tool("tiffcp", *options.split(), path, copy)
    np.testing.assert_array_equal(Loaded(copy).pixels, noise(dtype=dtype))


@pytest.mark.parametrize(
    "options",
    [
        "-depth 12 -compress lzw",
        "-depth 24",
        "-depth 32 -interlace plane",
        "-depth 16 -define quantum:format=floating-point -compress zip",
        "-type palette",
        "-colorspace YCbCr",
    ],
)
def test_imagemagick(path, copy, options):
    tifffile.imwrite(path, RGB, photometric="rgb")
    tool("convert", path, "-type", "truecolor", *options.split(), copy)
    np.testing.assert_array_equal(np.rint(Loaded(copy).unit * 255), RGB)


def test_imagemagick_float_lab_is_scaled_back(path, copy):
    tifffile.imwrite(path, RGB, photometric="rgb")
    floats = "-depth 32 -define quantum:format=floating-point -compress zip"
    tool("convert", path, "-colorspace", "Lab", *floats.split(), copy)
    # Its matrix differs from ours in the fourth decimal.
    np.testing.assert_allclose(Loaded(copy).pixels, LAB_D65, atol=0.02)


@pytest.mark.parametrize("compression", ["none", "lzw", "deflate"])
@pytest.mark.parametrize("depth", ["float", "16"])
def test_libvips_turns_our_lab_into_rgb_which_we_read_as_rgb(path, copy, depth, compression):
    save(path, LAB_D65, depth=depth, compression=compression)
    pyvips.Image.tiffload(str(path)).colourspace("srgb").tiffsave(str(copy))
    assert b'"mact": 1' in copy.read_bytes()
    image = Loaded(copy)
    np.testing.assert_array_equal(image.pixels, RGB)
    assert (image.info.model, image.record) == ("rgb", None)
    assert "ignored" in image.notices[0]


def test_imagemagick_turns_our_lab_into_rgb_which_we_read_as_rgb(path, copy):
    save(path, LAB_D65, depth="16")
    tool("convert", path, "-colorspace", "sRGB", copy)
    image = Loaded(copy)
    assert (image.info.model, image.record) == ("rgb", None)
    # It takes a code of a or b for 1/257 and not 1/256, which shows near black.
    np.testing.assert_allclose(image.unit, RGB / 255, atol=0.02)


def test_pillow_reads_our_d50_lab(path):
    save(path, LAB_D50, depth="8", white="d50")
    profiles = ImageCms.createProfile("LAB"), ImageCms.createProfile("sRGB")
    # Little CMS would otherwise interpolate in a coarse table, which dulls saturated colours.
    transform = ImageCms.buildTransform(*profiles, "LAB", "RGB", flags=ImageCms.Flags.NOOPTIMIZE)
    with Pillow.open(path) as picture:
        shown = np.asarray(ImageCms.applyTransform(picture, transform)) / 255
    # Eight bits of Lab cost up to 0.73 ΔE, which is 0.4 % of the light.
    np.testing.assert_allclose(shown**2.2, (RGB / 255) ** 2.2, atol=0.01)


@pytest.mark.parametrize(("name", "depth"), [("tif", "float"), ("tif", "16"), ("png", "16")])
def test_a_plain_copy_by_libvips_is_still_hsi(tmp_path, name, depth):
    ours, theirs = tmp_path / f"a.{name}", tmp_path / f"b.{name}"
    save(ours, colors_in("hsi"), "hsi", depth)
    pyvips.Image.new_from_file(str(ours)).write_to_file(str(theirs))
    image = Loaded(theirs)
    assert image.info.model == "hsi"
    np.testing.assert_array_equal(image.pixels, Loaded(ours).pixels)
