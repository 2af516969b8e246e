"""A file that may be sound is never called damaged. Its error names the feature."""

import io
import struct
import sys

import imagecodecs
import numpy as np
import OpenEXR
import pytest
import tifffile
from images.image_helpers import Loaded, handmade_tiff, noise, refusal, tool
from images.modern_files import planes, tiles, write_exr
from PIL import Image as Pillow

RGB = noise((16, 24, 3))
LIGHT = noise((16, 24, 3), "float32")
PLAIN = {256: [24], 257: [16], 258: [8] * 3, 262: [2], 277: [3]}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a"


def assert_unsupported(path, feature):
    line = refusal(path)
    assert feature in line and "which is not supported; " in line and "damaged" not in line


@pytest.mark.parametrize(
    ("tags", "feature"),
    [
        ({259: [32809]}, "ThunderScan"),
        ({259: [32766]}, "NeXT"),
        ({259: [34661]}, "JBIG"),
        ({259: [48124]}, "Jetraw"),
        ({259: [12345], 279: None}, "compression 12345"),
        ({259: [6], 512: [14]}, "lossless old-style JPEG"),
        ({259: [8], 317: [7]}, "predictor 7"),
        ({259: [8], 317: [3]}, "predictor for floats"),
        ({262: [32803], 258: [12], 277: [1]}, "raw sensor data"),
        ({262: [3], 258: [8], 277: [1], 339: [2], 320: [0] * 768}, "signed or float indices"),
        ({262: [10]}, "ITU Lab"),
        ({258: [8, 8, 4]}, "depths (8, 8, 4)"),
        ({258: [16, 8, 8]}, "depths (16, 8, 8)"),
        ({258: [48] * 3}, "48-bit integers"),
        ({258: [128] * 3, 339: [3] * 3}, "128-bit floats"),
        ({339: [1, 2, 1]}, "mixed types"),
        ({339: [7] * 3}, "sample format 7"),
        ({277: [5000]}, "5000 channels"),
        ({262: [6], 530: [3, 1]}, "subsampled 3 × 1"),
        ({262: [6], 258: [16] * 3, 339: [3] * 3}, "YCbCr in floats"),
        ({262: [6], 258: [8] * 4, 277: [4], 338: [2]}, "extra channels"),
        ({259: [8], 322: [8192], 323: [8192]}, "tiles of 8192 × 8192"),
        ({322: [16], 323: [16], 32998: [4]}, "three-dimensional"),
        ({256: None, 257: None, 273: None, 279: None}, "no pixels"),
        ({256: [0], 257: [0]}, "0 × 0"),
    ],
)
def test_tiff_by_its_tags(path, tags, feature):
    assert_unsupported(handmade_tiff(path, PLAIN | tags, RGB.tobytes()), feature)


def test_tiff_by_other_writers(path, tmp_path):
    tifffile.imwrite(path, LIGHT[..., 0].astype("c8"))
    assert_unsupported(path, "complex samples")
    tifffile.imwrite(tmp_path / "plain.tif", RGB)
    tool("vips", "colourspace", tmp_path / "plain.tif", tmp_path / "xyz.tif", "xyz")
    assert_unsupported(tmp_path / "xyz.tif", "LogLuv")


def test_a_tiff_whose_strips_are_all_absent(path):
    line = refusal(handmade_tiff(path, PLAIN | {273: [0], 279: [0]}, b""))
    assert "sparse" in line and "damaged" not in line


@pytest.mark.parametrize("channels", [5, 8])
def test_jpeg_xl_strips_of_many_channels_are_read(path, channels):
    pixels = noise((16, 24, channels))
    tifffile.imwrite(path, pixels, photometric="rgb", planarconfig="contig", compression="jpegxl")
    np.testing.assert_array_equal(Loaded(path).pixels, pixels)


@pytest.mark.skipif(sys.platform != "linux", reason="needs sparse files")
def test_a_hamamatsu_slide_past_32_bits(path):
    with path.open("wb") as file:
        file.write(b"II*\0" + struct.pack("<Q", 2**32 + 100))
        file.truncate(2**32 + 1000)
    assert_unsupported(path, "over 4 GiB")


def test_a_jpeg_strip_past_the_limit_on_a_side(path):
    stream = imagecodecs.jpeg_encode(RGB)
    assert_unsupported(handmade_tiff(path, PLAIN | {256: [70_000], 259: [7]}, stream), "65,500")


def test_a_predictor_that_the_decoder_lacks(path):
    tags = PLAIN | {258: [24] * 3, 259: [8], 317: [3], 339: [3] * 3}
    stream = imagecodecs.zlib_encode(bytes(16 * 24 * 9))
    assert_unsupported(handmade_tiff(path, tags, stream), "float24")


@pytest.mark.parametrize("error", [NotImplementedError, ImportError])
def test_a_codec_that_imagecodecs_lacks(path, monkeypatch, error):
    def lacking(*_, **__):
        raise error("no lzma here")

    tifffile.imwrite(path, RGB, compression="lzma")
    monkeypatch.setattr(imagecodecs, "lzma_decode", lacking)
    assert_unsupported(path, "no lzma here")


def test_jpeg_kinds(path):
    path.write_bytes(imagecodecs.jpeg_encode(RGB.astype("u2") * 16, bitspersample=12))
    assert_unsupported(path, "12-bit JPEG")
    Pillow.fromarray(RGB).save(path, "jpeg", streamtype=1)
    assert_unsupported(path, "tables with no picture")
    Pillow.fromarray(RGB).save(path, "jpeg")
    sound = path.read_bytes()
    path.write_bytes(sound.replace(struct.pack(">BHH", 8, 16, 24), b"\x08\0\x10\xff\xff"))
    assert_unsupported(path, "65,500")
    path.write_bytes(
        sound.replace(b"\xff\xc0", b"\xff\xc1", 1).replace(b"\x11\0\x3f", b"\x11\0\x0f")
    )
    assert_unsupported(path, "blocks of 4 × 4")
    path.write_bytes(sound.replace(b"\xff\xda", b"\xff\xf8\0\3\x0d\xff\xda", 1))
    assert_unsupported(path, "colour transform")


def test_jpeg_subsampled_by_a_fraction(path):
    Pillow.fromarray(RGB).save(path, "jpeg")
    path.write_bytes(path.read_bytes().replace(b"\1\x22\0\2\x11", b"\1\x31\0\2\x21", 1))
    assert_unsupported(path, "by a fraction")


def test_a_flat_arithmetic_jpeg(path, tmp_path):
    Pillow.new("L", (4200, 4200), 128).save(tmp_path / "a.pgm")
    tool("cjpeg", "-arithmetic", "-outfile", path, tmp_path / "a.pgm")
    assert_unsupported(path, "arithmetic coding")


@pytest.mark.parametrize(
    ("bits", "code", "feature"),
    [
        (0, 4, "JPEG inside"),
        (0, 5, "PNG inside"),
        (1, 3, "Huffman"),
        (32, 11, "CMYK"),
        (64, 0, "64 bits"),
        (16, int.from_bytes(b"YUY2", "little"), "YUY2"),
    ],
)
def test_bmp_kinds(path, bits, code, feature):
    Pillow.fromarray(RGB).save(path, "bmp")
    data = path.read_bytes()
    path.write_bytes(data[:28] + struct.pack("<HI", bits, code) + data[34:])
    assert_unsupported(path, feature)


def npy_of(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "feature"),
    [
        (npy_of(np.array([[{}]])), "pickled"),
        (npy_of(np.zeros((2, 2), "u1,u1,u1")), "structured"),
        (npy_of(np.zeros(1, ",".join(["f4"] * 2000))), "structured"),
        (npy_of(np.zeros((2, 2), "c8")), "complex64"),
        (npy_of(np.array([["a"]])), "text"),
        (npy_of(np.zeros((2, 2), "f2")).replace(b"'<f2', ", b"'fp16',"), "fp16"),
        (npy_of(RGB).replace(b"NUMPY\1", b"NUMPY\4"), "version 4"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_npy_kinds(path, content, feature):
    path.write_bytes(content)
    assert_unsupported(path, feature)


@pytest.mark.parametrize("layout", [{}, tiles(16)], ids=["lines", "tiles"])
def test_exr_kinds(path, layout):
    sound = write_exr(path, planes(LIGHT), **layout).read_bytes()
    start = b"compression\0\1\0\0\0"
    path.write_bytes(sound.replace(start + b"\3", start + b"\x63"))
    assert_unsupported(path, "compression 99")
    path.write_bytes(sound[:4] + b"\3" + sound[5:])
    assert_unsupported(path, "version 3")
    path.write_bytes(sound[:6] + b"\1" + sound[7:])
    assert_unsupported(path, "flags 0x10")
    write_exr(path, planes(RGB.astype("u4")), **layout)
    assert_unsupported(path, "integer channels")


def test_deep_exr(path):
    deep = np.empty((4, 4), object)
    for place in np.ndindex(4, 4):
        deep[place] = np.ones(2, "f4")
    header = {"type": OpenEXR.deepscanline, "compression": OpenEXR.ZIPS_COMPRESSION}
    write_exr(path, dict.fromkeys("RGBZ", deep), **header)
    assert_unsupported(path, "deep pixels")


def test_an_exr_part_that_cannot_be_read_leaves_the_others(path):
    parts = [
        OpenEXR.Part({"compression": OpenEXR.RLE_COMPRESSION}, planes(LIGHT / 2), "a"),
        OpenEXR.Part({"compression": OpenEXR.ZIP_COMPRESSION}, planes(LIGHT), "b"),
    ]
    OpenEXR.File(parts).write(str(path))
    start = b"compression\0\1\0\0\0"
    path.write_bytes(path.read_bytes().replace(start + b"\1", start + b"\x63"))
    found = Loaded(path)
    np.testing.assert_array_equal(found.pages, [LIGHT])
    assert "compression 99" in found.notices[1]
