import struct
import zlib

import imagecodecs
import numpy as np
import pytest
from images.image_helpers import Loaded, noise, png_chunk, refusal, save
from PIL import Image as Pillow
from PIL import ImageOps

from mact_cli.images import ColorTags, looks_like_image

PROFILE = bytes(range(256)) * 300
SRGB_POINTS = (31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000)
COLOR_CHUNKS = [
    (png_chunk(b"cICP", bytes([12, 13, 0, 1])), ColorTags(cicp=(12, 13, 0, 1))),
    (png_chunk(b"iCCP", b"name\0\0" + zlib.compress(PROFILE)), ColorTags(icc=PROFILE)),
    (png_chunk(b"sRGB", b"\0"), ColorTags(srgb=True)),
    (
        png_chunk(b"gAMA", struct.pack(">I", 50_000))
        + png_chunk(b"cHRM", struct.pack(">8I", *SRGB_POINTS)),
        ColorTags(gamma=0.5, chromaticities=tuple(value / 1e5 for value in SRGB_POINTS)),
    ),
    (b"", ColorTags()),
]


def png_with(path, pixels, chunks):
    content = imagecodecs.png_encode(pixels)
    path.write_bytes(content[:33] + chunks + content[33:])
    return path


@pytest.mark.parametrize("first", range(len(COLOR_CHUNKS)))
def test_png_colour_chunks_count_in_order_and_change_no_sample(tmp_path, first, caplog):
    chunks = b"".join(chunk for chunk, _ in reversed(COLOR_CHUNKS[first:]))
    pixels = noise(dtype="uint16")
    image = Loaded(png_with(tmp_path / "a.png", pixels, chunks))
    assert image.info.tags == COLOR_CHUNKS[first][1]
    np.testing.assert_array_equal(image.pixels, pixels, strict=True)
    assert caplog.records == []


def test_a_profile_that_cannot_be_extracted_is_reported(tmp_path):
    path = png_with(tmp_path / "a.png", noise(), png_chunk(b"iCCP", b"name\0\0nonsense"))
    assert "iCCP" in Loaded(path).info.tags.broken
    path = tmp_path / "a.jpg"
    Pillow.fromarray(noise()).save(path, icc_profile=PROFILE)
    path.write_bytes(path.read_bytes().replace(b"ICC_PROFILE", b"ICC_PROFANE", 1))
    assert "missing" in Loaded(path).info.tags.broken


@pytest.mark.parametrize("orientation", [1, 2, 6, 7])
@pytest.mark.parametrize("file_format", ["png", "jpeg", "webp"])
def test_content_decides_and_exif_turns(tmp_path, file_format, orientation):
    path, exif = tmp_path / "misnamed.tif", Pillow.Exif()
    exif[274] = orientation
    Pillow.fromarray(noise()).save(path, file_format, exif=exif, icc_profile=PROFILE)
    image = Loaded(path)
    assert (image.format, image.info.tags.icc) == (file_format, PROFILE)
    with Pillow.open(path) as picture:
        np.testing.assert_array_equal(image.pixels, np.asarray(ImageOps.exif_transpose(picture)))


@pytest.mark.parametrize(
    ("name", "mode"),
    [
        *(("a.bmp", mode) for mode in ("1", "L", "P", "RGB")),
        *(("a.jpg", mode) for mode in ("L", "CMYK")),
        *(("a.png", mode) for mode in ("1", "P", "LA")),
        ("a.webp", "RGBA"),
    ],
)
def test_modes(tmp_path, name, mode):
    Pillow.fromarray(noise((9, 11, 3 + ("A" in mode)))).convert(mode).save(tmp_path / name)
    with Pillow.open(tmp_path / name) as picture:
        expected = picture.convert({"CMYK": "CMYK", "LA": "RGBA", "RGBA": "RGBA"}.get(mode, "RGB"))
    np.testing.assert_array_equal(Loaded(tmp_path / name).pixels, np.asarray(expected))


def test_a_camera_set_to_adobe_rgb(tmp_path):
    exif = Pillow.Exif()
    exif[0x8769] = {0xA001: 0xFFFF, 0xA005: {1: "R03"}}
    Pillow.fromarray(noise()).save(tmp_path / "a.jpg", exif=exif)
    tags = Loaded(tmp_path / "a.jpg").info.tags
    assert tags.chromaticities[4:6] == (0.21, 0.71)
    assert 1 / tags.gamma == pytest.approx(2.19921875)


@pytest.mark.parametrize("target", ["b.tif", "b.png"])
@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.bmp", "a.tif"])
def test_resolution_carries_over(tmp_path, name, target):
    Pillow.fromarray(noise()).save(tmp_path / name, dpi=(300, 150))
    image = Loaded(tmp_path / name)
    save(tmp_path / target, image.pixels, "rgb", "8", page={"metadata": image.info.metadata})
    with Pillow.open(tmp_path / target) as picture:
        # PNG counts whole pixels a metre.
        assert list(map(float, picture.info["dpi"])) == pytest.approx([300, 150], abs=0.0254)


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(("channels", "source"), [(3, None), (3, "lab"), (4, "cmyk")])
@pytest.mark.parametrize("count", [1, 3, 7])
def test_an_array_of_rows_is_a_list_of_colours(tmp_path, count, channels, source, order):
    colors = np.asarray(noise((count, channels), "float32"), order=order)
    np.save(tmp_path / "a.npy", colors)
    image = Loaded(tmp_path / "a.npy", from_space=source)
    np.testing.assert_array_equal(image.pages, [[colors]])
    assert (image.info.model, image.info.extras) == (source or "rgb", ())
    assert image.info.metadata["is_list"] is True


@pytest.mark.parametrize(("shape", "size"), [((7, 4), (7, 4)), ((1, 7, 3), (1, 7))])
def test_other_arrays_are_no_lists(tmp_path, shape, size):
    np.save(tmp_path / "a.npy", noise(shape))
    image = Loaded(tmp_path / "a.npy")
    assert image.pixels.shape == (*size, 3)
    assert "is_list" not in image.info.metadata


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("dtype", ["u1", ">u2", "<f8"])
@pytest.mark.parametrize("shape", [(7, 9), (7, 9, 3), (7, 9, 4), (2, 7, 9, 3)])
def test_npy(tmp_path, shape, dtype, order):
    array = np.asarray(noise(shape, dtype), order=order)
    np.save(tmp_path / "a.npy", array)
    image = Loaded(tmp_path / "a.npy")
    expected = np.dstack([array] * 3) if array.ndim == 2 else array
    np.testing.assert_array_equal(np.squeeze(image.pages), expected.astype(image.info.dtype))


@pytest.mark.parametrize(
    ("shape", "dtype", "words"),
    [
        ((7, 9, 5), "u1", "--from"),
        ((3, 70, 90), "u1", "shape"),
        ((7,), "u1", "shape"),
        ((7, 9, 3), "i8", "--input-max"),
    ],
)
def test_doubtful_arrays(tmp_path, shape, dtype, words):
    np.save(tmp_path / "a.npy", np.zeros(shape, dtype))
    assert words in refusal(tmp_path / "a.npy")


def test_what_a_folder_search_takes(tmp_path):
    png = imagecodecs.png_encode(noise())
    files = {"scan": png, "broken.JPG": b"", "._a.png": png, ".1.mact-partial": png}
    for name, content in {**files, "notes.txt": b"BMW owners' club"}.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "folder.tif").mkdir()
    found = {path.name for path in tmp_path.iterdir() if looks_like_image(path)}
    assert found == {"scan", "broken.JPG"}


def test_what_is_not_read_is_called_by_its_name(tmp_path):
    path, png = tmp_path / "a.png", imagecodecs.png_encode(noise())
    for name, content in {
        "CgBI": png[:8] + png_chunk(b"CgBI", b"\x50\0\x20\6") + png[8:],
        "GIF": imagecodecs.gif_encode(noise((9, 9))),
        "JPEG 2000": imagecodecs.jpeg2k_encode(noise()),
    }.items():
        path.write_bytes(content)
        assert name in refusal(path) and "damaged" not in refusal(path)
