"""Odd but whole JPEG files are read in silence, and damaged ones are named."""

import io
import logging
import struct
import sys

import imagecodecs
import numpy as np
import pytest
from images.image_helpers import Loaded, noise, refusal, threaded, tool
from PIL import Image as Pillow

import mact_cli as mact
from mact_cli.images import Region, open_image
from mact_cli.images.read.jpeg import libtiff_calls

END = b"\xff\xd9"
PICTURE = Pillow.fromarray(noise((12, 16, 3))).resize((128, 96), Pillow.Resampling.BICUBIC)
KINDS = {
    "baseline": ("RGB", {}),
    "progressive": ("RGB", {"progressive": True}),
    "restarts": ("RGB", {"restart_marker_rows": 1}),
    "unconverted": ("RGB", {"keep_rgb": True, "optimize": True}),
    "progressive restarts": ("RGB", {"progressive": True, "restart_marker_blocks": 5}),
    "grey": ("L", {}),
    "cmyk": ("CMYK", {}),
}
BY_CJPEG = {"odd-subsampling": ("-sample", "3x1,1x1,1x1"), "arithmetic": ("-arithmetic",)}


def encoded(kind="baseline", **options):
    mode, usual = KINDS[kind]
    buffer = io.BytesIO()
    PICTURE.convert(mode).save(buffer, "jpeg", quality=90, **usual, **options)
    return buffer.getvalue()


def by_cjpeg(folder, *options):
    PICTURE.save(folder / "a.ppm")
    tool("cjpeg", *options, "-outfile", folder / "made.jpg", folder / "a.ppm")
    return (folder / "made.jpg").read_bytes()


def segment(marker, body):
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def inserted(content, place, more):
    return content[:place] + more + content[place:]


def without_a_quarter(content):
    # A last byte of 0xFF would make a false marker, which libjpeg itself refuses.
    return content[: len(content) * 3 // 8].rstrip(b"\xff") + content[len(content) * 5 // 8 :]


@pytest.fixture(autouse=True, params=["by libtiff's own functions", "by imagecodecs's"])
def either_way(request, monkeypatch):
    if request.param == "by imagecodecs's":
        monkeypatch.setattr(libtiff_calls, "library", lambda: None)
    elif sys.platform == "linux":
        assert libtiff_calls.library(), "JPEGs would take twice the time and memory"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.jpg"


@pytest.fixture(params=[*KINDS, "odd-subsampling"])
def content(request, tmp_path):
    kind = request.param
    return encoded(kind) if kind in KINDS else by_cjpeg(tmp_path, *BY_CJPEG[kind])


def assert_reads_as(path, odd, plain):
    path.write_bytes(odd)
    image = Loaded(path)
    with Pillow.open(io.BytesIO(plain)) as picture:
        expected = picture if picture.mode == "CMYK" else picture.convert("RGB")
        np.testing.assert_array_equal(image.pixels, np.asarray(expected))
    assert image.notices == []
    return image


ENDINGS = {
    "usual": END,
    "none": b"",
    "half a marker": b"\xff",
    "trailer": b"\0\0\1\n\x0e\0\0\0Image_UTC_Data1500000000000SEFH" + bytes(20) + b"SEFT",
    "random trailer": noise((5000,)).tobytes(),
    "false restarts": b"".join(b"some more bytes \xff" + bytes([0xD0 + n]) for n in range(8)),
    "false marker": b"a trailer of some length \xff\x01 and so on",
    "second image": encoded("grey", icc_profile=b"of the preview"),
    "marker, then a second image": END + encoded("grey", icc_profile=b"of the preview"),
    "spare bytes": b"\x12\x34" * 6 + END,
    "padding": bytes(700) + END,
    "padding alone": bytes(700),
    "fill bytes": b"\xff" * 50 + END,
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_any_ending_after_the_last_pixel(path, content, ending):
    assert assert_reads_as(path, content[:-2] + ENDINGS[ending], content).info.tags.icc is None


def test_a_cut_before_the_last_pixel_is_refused(path, content):
    scans = [at for at in range(len(content)) if content[at : at + 2] == b"\xff\xda"]
    for length in (*scans, len(content) // 2, len(content) - 9):
        path.write_bytes(content[:length])
        assert "truncated" in refusal(path)


def test_an_unfinished_copy_that_ends_in_zeros_is_refused(path):
    content = encoded()
    path.write_bytes(content[: len(content) // 2].ljust(3 * len(content), b"\0"))
    assert "truncated" in refusal(path)


def with_harmless_oddities(content):
    """Each draws a warning from libjpeg."""
    scan = content.index(b"\xff\xda")
    odd = content[: scan + 11] + bytes(3) + content[scan + 14 :]
    odd = inserted(odd, scan, b"stray bytes").replace(b"JFIF\0\1", b"JFIF\0\2")
    return inserted(odd, 2, segment(0xEE, b"Adobe\0d\0\0\0\0\7"))


def test_harmless_oddities_draw_no_notice_and_hide_no_damage(path):
    odd = with_harmless_oddities(encoded())
    assert_reads_as(path, odd, encoded())
    path.write_bytes(without_a_quarter(odd))
    assert "is lost" in refusal(path)


def test_a_quarter_cut_from_the_middle_is_refused(path, content, capfd):
    path.write_bytes(without_a_quarter(content))
    with pytest.raises(mact.MactError, match="part of its JPEG data is lost"):
        mact.convert_file(path, path.with_suffix(".tif"), rgb="srgb")
    assert not path.with_suffix(".tif").exists()
    assert capfd.readouterr() == ("", "")


def test_damage_is_found_in_a_program_that_logs_nothing(path):
    path.write_bytes(without_a_quarter(encoded()))
    logging.disable()
    try:
        assert "is lost" in refusal(path)
    finally:
        logging.disable(logging.NOTSET)


def test_each_thread_hears_only_of_its_own_damage(tmp_path):
    (tmp_path / "whole.jpg").write_bytes(encoded())
    (tmp_path / "cut.jpg").write_bytes(without_a_quarter(encoded()))

    def said(name):
        return refusal(tmp_path / name) if name == "cut.jpg" else Loaded(tmp_path / name).notices

    found = list(threaded(said, ["whole.jpg", "cut.jpg"] * 100))
    assert found[::2] == [[]] * 100
    assert all("is lost" in line for line in found[1::2])


def test_other_callers_of_imagecodecs_keep_its_log(path, caplog):
    assert_reads_as(path, encoded(), encoded())
    logging.getLogger("imagecodecs").warning("%d words", 2)
    assert caplog.messages == ["2 words"]


@pytest.mark.parametrize("kind", ["baseline", "progressive", "restarts"])
def test_no_large_cut_passes_in_silence(path, kind):
    content = encoded(kind)
    for start in np.random.default_rng(0).integers(700, len(content) * 3 // 4 - 2, 40):
        path.write_bytes(content[:start] + content[start + len(content) // 4 :])
        try:
            said = Loaded(path).notices[0]
        except mact.MactError as error:
            said = str(error)
        assert "damaged" in said


def test_missing_scans_draw_a_notice(path):
    content = encoded("progressive")
    path.write_bytes(content[: content.rindex(b"\xff\xda")] + END)
    assert "scans are missing" in Loaded(path).notices[0]


def test_spare_bytes_are_noticed_once(path):
    path.write_bytes(encoded()[:-2] + bytes(range(200)) + END)
    with open_image(path) as image:
        for _ in range(2):
            image.pages[0].read(Region(0, 0, 1, 1))
            image.pages[0].release()
    (notice,) = image.notices
    assert "may be damaged" in notice


def test_a_false_marker_among_the_pixels_is_damage(path):
    content = encoded("restarts")
    path.write_bytes(inserted(content, len(content) // 2, b"\xff\x37"))
    assert "is lost" in refusal(path)


def test_a_sound_file_is_decoded_once(path, monkeypatch):
    monkeypatch.setattr(imagecodecs, "jpeg_decode", None)
    for kind in KINDS:
        assert_reads_as(path, encoded(kind), encoded(kind))


@pytest.mark.parametrize("place", ["before the scans", "between scans", "last", "scattered"])
def test_a_profile_counts_wherever_it_stands(path, place):
    content = encoded("progressive")
    first, second = (
        segment(0xE2, b"ICC_PROFILE\0" + bytes([number, 2]) + text)
        for number, text in ((1, b"one \xff\xd9 "), (2, b"two"))
    )
    places = {
        "before the scans": content.index(b"\xff\xda"),
        "between scans": content.rindex(b"\xff\xda"),
        "last": len(content) - 2,
    }
    if place == "scattered":
        odd = inserted(inserted(content, places["last"], first), 2, second + second)
    else:
        odd = inserted(content, places[place], first + second)
    assert assert_reads_as(path, odd, content).info.tags.icc == b"one \xff\xd9 two"


def test_a_height_that_follows_the_scan(path):
    content = encoded()
    odd = content.replace(struct.pack(">BHH", 8, 96, 128), struct.pack(">BHH", 8, 0, 128))
    assert_reads_as(path, inserted(odd, len(odd) - 2, segment(0xDC, b"\0\x60")), content)


def test_arithmetic_coding(path):
    content = by_cjpeg(path.parent, *BY_CJPEG["arithmetic"])
    assert_reads_as(path, content, by_cjpeg(path.parent))
    path.write_bytes(content[:-200])
    assert "truncated" in refusal(path)


@pytest.mark.parametrize("sampling", ["1x1", "2x1", "1x2", "4x1", "4x2", "2x2,1x2,1x2"])
@pytest.mark.parametrize("model", [(), ("-grayscale",), ("-rgb",)])
def test_any_subsampling_is_read_and_checked(path, sampling, model):
    content = by_cjpeg(path.parent, "-sample", sampling, *model)
    assert_reads_as(path, content, content)
    path.write_bytes(content[:-300].rstrip(b"\xff") + END)
    assert "is lost" in refusal(path)


@pytest.mark.parametrize("subsampling", ["444", "420"])
def test_inks_that_are_stored_as_ycck(path, subsampling):
    options = {"colorspace": "cmyk", "outcolorspace": "ycck", "subsampling": subsampling}
    content = imagecodecs.jpeg_encode(np.asarray(PICTURE.convert("CMYK")), 90, **options)
    assert_reads_as(path, content, content)
    path.write_bytes(content[:-300].rstrip(b"\xff") + END)
    assert "is lost" in refusal(path)


def test_lossless_coding(path):
    grey = noise((20, 24))
    path.write_bytes(imagecodecs.jpeg_encode(grey, lossless=True))
    image = Loaded(path)
    np.testing.assert_array_equal(image.pixels[..., 0], grey)
    assert image.notices == []


def test_resolution_from_exif(path):
    exif = Pillow.Exif()
    exif.update({282: 120, 283: 60, 296: 3})
    path.write_bytes(encoded(exif=exif))
    assert Loaded(path).info.metadata["resolution"] == (120, 60, "cm")


@pytest.mark.parametrize(
    ("frame", "name"),
    [
        (b"\xc1\0\x11\x0c", "12-bit"),
        (b"\xc5\0\x11\x08", "hierarchical"),
        (b"\xf7\0\x11\x08", "-LS"),
    ],
)
def test_what_is_not_read_is_named(path, frame, name):
    path.write_bytes(encoded().replace(b"\xff\xc0\0\x11\x08", b"\xff" + frame))
    assert name in refusal(path) and "damaged" not in refusal(path)
