"""What an output gets that was not asked for: its space, its depth, background and credits."""

import numpy as np
import oracle
import pytest
import tifffile
from images.modern_files import write_exr
from PIL import Image

from mact_cli import Converter, MactError, convert, convert_file, read

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("options", "space"),
    [
        ("", "lab"),
        ("-o out.png", "lab"),
        ("-o out.JPG", "rgb"),
        ("--format webp", "rgb"),
        ("--compress jpeg", "rgb"),
        ("--to-rgb prophoto", "rgb"),
        ("--output-max 200", "rgb"),
        ("--to-profile press.icc", "cmyk"),
        ("--to-profile press.icc --format jpg", "cmyk"),
    ],
)
def test_the_space_follows_the_other_options(mact, options, space):
    (report,) = mact("convert", "chart.tif", *options.split(), "--json").json["files"]
    assert report["space"] == read(report["output"]).space == space
    assert any("add --space rgb" in each for each in report["notices"]) == ("png" in options)


def test_so_it_does_in_python():
    assert convert_file("chart.tif", "out.jpg").space == "rgb"
    red = np.uint8([255, 0, 0])
    wide = convert(red, "rgb", to_rgb="display-p3")
    assert (convert(red, to_rgb="display-p3") == wide).all()
    assert (Converter(to_rgb="display-p3")(red) == wide).all()
    assert convert(red, to_profile="press.icc").shape == (4,)
    with pytest.raises(MactError, match='space="rgb"'):
        convert(red, "lab", to_rgb="display-p3")


@pytest.mark.parametrize("ending", ["tif", "png"])
@pytest.mark.parametrize("linear", ["linear", "linear-bt2020", "acescg"])
def test_linear_light_gets_16_bits_and_keeps_every_shadow(linear, ending):
    greys = np.arange(256, dtype="u1").reshape(16, 16, 1).repeat(3, axis=2)
    tifffile.imwrite("greys.tif", greys)
    convert_file("greys.tif", f"linear.{ending}", "rgb", to_rgb=linear)
    convert_file(f"linear.{ending}", "back.tif", "rgb", depth=8)
    assert (tifffile.imread("back.tif") == greys).all()


def test_unless_8_are_asked_for():
    convert_file("chart.tif", "out.tif", "rgb", to_rgb="linear", depth=8)
    assert tifffile.imread("out.tif").dtype == np.uint8


def veiled(path="veiled.png"):
    """Red at four opacities, each in a square that JPEG keeps flat."""
    alphas = np.uint8([0, 64, 128, 255]).repeat(16)
    pixels = np.zeros((16, 64, 4), "u1")
    pixels[..., 0], pixels[..., 3] = 255, alphas
    Image.fromarray(pixels).save(path)
    return Image.fromarray(pixels)


@pytest.mark.parametrize("output", [["out.jpg"], ["out.tif", "--compress", "jpeg"]])
@pytest.mark.parametrize("color", [None, "#204060", "black", "0F0"])
def test_a_jpeg_shows_the_background_as_pillow_does(mact, output, color):
    asked = ["--background", color] if color else []
    behind = Image.new("RGBA", (64, 16), {None: "white", "0F0": "lime"}.get(color, color))
    wanted = np.asarray(Image.alpha_composite(behind, veiled()))[8, 8::16, :3]
    outcome = mact(
        "convert", "veiled.png", "--space", "rgb", "--quality", 100, *asked, "-o", *output
    )
    assert ("laid over #ffffff" in outcome.err) == (color is None)
    np.testing.assert_allclose(read(output[0]).pixels[8, 8::16] * 255, wanted, atol=2)


@pytest.mark.parametrize("target", ["display-p3", "prophoto", "bt2100-pq", "press.icc"])
def test_the_background_is_the_same_colour_in_any_space(target):
    veiled()
    convert_file("veiled.png", "out.jpg", to_profile=target, background="#c87850", quality=100)
    lab = read("out.jpg", space="lab").pixels[8, 8]
    assert np.linalg.norm(lab - oracle.lab(np.uint8([200, 120, 80]))) < 2


def test_white_is_no_ink():
    veiled()
    convert_file("veiled.png", "out.jpg", "cmyk", to_profile="press.icc")
    assert read("out.jpg").pixels[8, 8].max() < 0.01


@pytest.mark.parametrize(("color", "light"), [(None, 0.25), ("#ffffff", 0.75)])
def test_a_render_is_laid_over_black_in_linear_light(color, light):
    channels = {name: np.full((8, 8), 0.5 if name == "A" else 0.25, "f4") for name in "RGBA"}
    write_exr("render.exr", channels)
    convert_file("render.exr", "out.jpg", "rgb", background=color)
    np.testing.assert_allclose(oracle.linear(np.asarray(Image.open("out.jpg"))), light, atol=0.006)


def test_an_opaque_picture_gets_no_notice_and_a_wrong_background_one_line(mact):
    Image.new("RGBA", (8, 8), "red").save("opaque.png")
    assert not mact("convert", "opaque.png", "-o", "out.jpg").err
    for options, told in (("-o out.png", "keeps alpha"), ("-o out.jpg", "sRGB colour")):
        color = "#fff" if "png" in options else "mauve"
        command = ("convert", "opaque.png", "--space", "rgb", *options.split())
        assert told in mact(*command, "--background", color).refusal()


@pytest.mark.parametrize("ending", ["jpg", "png", "webp", "tif"])
@pytest.mark.parametrize("metadata", [None, "all", "none"])
def test_the_copyright_stays_and_the_place_does_not(mact, ending, metadata):
    exif = Image.Exif()
    exif.update({315: "A. Author", 33432: "(c) 2026 Studio", 274: 6})
    exif.get_ifd(0x8825).update({1: "N", 2: (51.0, 30.0, 0.0)})
    Image.new("RGB", (32, 16), "red").save("photo.jpg", exif=exif)
    options = ["--metadata", metadata] if metadata else []
    assert not mact("convert", "photo.jpg", "-o", "lab.tif", *options).err
    assert not mact("convert", "lab.tif", "--space", "rgb", "-o", f"out.{ending}", *options).err
    with Image.open(f"out.{ending}") as image:
        kept = image.getexif()
        assert image.size == (16, 32) and kept.get(274, 1) == 1
        rights = (None, None) if metadata == "none" else ("A. Author", "(c) 2026 Studio")
        assert (kept.get(315), kept.get(33432)) == rights
        assert bool(kept.get_ifd(0x8825)) == (metadata == "all")
