"""Levels, regions, pyramids and formats, from the command line and from Python."""

import os
import shutil

import numpy as np
import pytest
import tifffile
from images.image_helpers import noise
from PIL import Image as Pillow

from mact_cli import MactError, convert, convert_file, read
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.images import ColorTags

pytestmark = pytest.mark.usefixtures("folder")
SCAN = noise((96, 128, 3))
SMALL = SCAN[::4, ::4]
TILED = {"tile": (16, 16), "metadata": None}


@pytest.fixture
def slide(folder):
    with tifffile.TiffWriter("slide.svs") as tiff:
        text, profile = "Aperio Image Library|MPP = 0.2520", profile_of(NAMED_SPACES["adobe-rgb"])
        tiff.write(SCAN, description=text, iccprofile=profile, **TILED)
        tiff.write(SCAN[::3, ::3], description="Aperio Image Library", metadata=None)
        tiff.write(SMALL, description="Aperio Image Library", **TILED)
    return "slide.svs"


def test_a_slide_becomes_an_srgb_pyramid(mact, slide):
    openslide = pytest.importorskip("openslide")
    assert mact("convert", slide, "--space", "rgb", "--pyramid", "--tile", 32).status == 0
    with openslide.OpenSlide("slide.rgb.tif") as result:
        assert result.level_dimensions == ((128, 96), (64, 48), (32, 24))
        assert float(result.properties["openslide.mpp-x"]) == pytest.approx(0.252)
        full = np.asarray(result.read_region((0, 0), 0, (128, 96)))[..., :3]
    np.testing.assert_array_equal(full, convert(SCAN, "rgb", rgb="adobe-rgb", dtype="uint8"))
    assert read("slide.rgb.tif").pixels.shape == SCAN.shape


def test_a_region_of_a_level(mact, slide):
    (report,) = mact("convert", slide, "--level", 1, "--region", "3,5,20,10", "--json").json[
        "files"
    ]
    assert (report["width"], report["height"], report["bound_kind"]) == (20, 10, "proved")
    expected = convert(SMALL[5:15, 3:23], "lab", rgb="adobe-rgb")
    with tifffile.TiffFile(report["output"]) as tiff:
        np.testing.assert_array_equal(tiff.asarray(), expected)
        assert 1 / tiff.pages[0].get_resolution("micrometer")[0] == pytest.approx(4 * 0.252)
    picture = read(slide, space="Lab", level=1, region=(3, 5, 20, 10))
    np.testing.assert_array_equal(picture.pixels, expected)
    assert (picture.space, picture.white, picture.rgb) == ("lab", "d65", "adobe-rgb")


def test_read_names_the_space_of_its_values(slide):
    assert [read(slide, space=space).rgb for space in (None, "rgb", "hsv")] == [
        *("adobe-rgb", "srgb", "adobe-rgb")
    ]


def test_read_asks_only_its_page_for_the_region():
    with tifffile.TiffWriter("two.tif") as tiff:
        tiff.write(SMALL[:5, :9])
        tiff.write(SCAN)
    picture = read("two.tif", page=1, region=(100, 90, 28, 6))
    np.testing.assert_allclose(picture.pixels * 255, SCAN[90:, 100:], atol=1e-4)
    with pytest.raises(MactError, match=r"region=\(100, 90, 28, 6\) reaches outside .* 9 × 5"):
        read("two.tif", region=(100, 90, 28, 6))


def test_a_written_level_lies_where_its_page_does():
    tags = [(33550, "d", 3, (10, 10, 0)), (33922, "d", 6, (0, 0, 0, 1000, 9000, 0))]
    tifffile.imwrite("scene.tif", SCAN, extratags=tags, **TILED)
    output = convert_file("scene.tif", region=(7, 2, 61, 45), tile=16, pyramid=True).output
    convert_file(output, "level.tif", level=2)
    with tifffile.TiffFile(output) as pyramid, tifffile.TiffFile("level.tif") as level:
        for page, size in zip([*pyramid.pages, *level.pages], (10, 20, 40, 40), strict=True):
            assert page.tags[33550].value == (size, size, 0)
            assert page.tags[33922].value == (0, 0, 0, 1070, 8980, 0)


def second_level(quad, space, **options):
    tifffile.imwrite("quad.tif", np.tile(np.array(quad, "u1"), (16, 16, 1)))
    output = convert_file("quad.tif", space=space, tile=16, pyramid=True, **options).output
    return read(output, level=1).pixels[3, 3]


REDS = [[(200, 20, 50), (200, 40, 20)], [(200, 20, 50), (200, 40, 20)]]


@pytest.mark.parametrize("depth", ["float", "16"])
@pytest.mark.parametrize(("polar", "flat"), [("lch", "lab"), ("oklch", "oklab")])
def test_a_polar_space_has_the_levels_of_its_flat_one(polar, flat, depth):
    quad = [[(200, 20, 130), (200, 20, 100)], [(200, 20, 140), (90, 90, 90)]]
    hues = convert(np.array(quad, "u1"), polar)[..., 2]
    assert hues.max() > 340 and hues[0].min() < 10
    light, a, b = convert(np.array(quad, "u1"), flat).mean((0, 1))
    expected = light, np.hypot(a, b), np.degrees(np.arctan2(b, a)) % 360
    np.testing.assert_allclose(second_level(quad, polar, depth=depth), expected, 2e-4)


@pytest.mark.parametrize("space", ["hsv", "hsi", "sct"])
def test_hues_either_side_of_red_make_red(space):
    mean = convert(second_level(REDS, space), "rgb", source=space) * 255
    np.testing.assert_allclose(mean, (200, 30, 35), atol=0.01)


@pytest.mark.parametrize("space", ["hsv", "hsi", "sct"])
def test_black_has_no_say_in_the_hue(space):
    quad = [[(0, 0, 0), (100, 200, 160)]] * 2
    mean = convert(second_level(quad, space), "rgb", source=space) * 255
    np.testing.assert_allclose(mean, (50, 100, 80), atol=0.01)


@pytest.mark.parametrize(("space", "depth"), [("rgb", 8), ("lab", 16), ("lch", "float")])
@pytest.mark.parametrize("gap", [7, np.nan])
def test_missing_data_darkens_no_level(space, depth, gap):
    pixels = np.full((64, 64, 3), (0.8, 0.4, 0.2), "f4")
    pixels[:, :13] = gap
    tifffile.imwrite("gap.tif", pixels, photometric="rgb", extratags=[(42113, "s", 0, "7")])
    output = convert_file("gap.tif", space=space, depth=depth, tile=16, pyramid=True).output
    full, level = read(output).pixels, read(output, level=2).pixels
    np.testing.assert_array_equal(level[:, :3], full[:16, :3])
    np.testing.assert_allclose(level[:, 3:], full[:16, -13:], 1e-5)
    assert np.isnan(read("gap.tif", space=space).pixels[:, :13]).all()


@pytest.mark.parametrize(
    "changed",
    [
        *({"level": 1}, {"region": (0, 0, 9, 9)}, {"tile": 32}, {"pyramid": False}),
        *({"quality": 80}, {"compress": "zstd"}),
    ],
)
def test_skip_existing_heeds_each_option(slide, changed):
    usual = {"output": "out.tif", "space": "rgb", "compress": "jpeg", "tile": 256, "pyramid": True}
    convert_file(slide, **usual)
    assert convert_file(slide, **usual, level=0, quality=90, skip_existing=True).skipped
    assert not convert_file(slide, **usual | changed, skip_existing=True).skipped
    assert convert_file(slide, **usual | changed, skip_existing=True).skipped


@pytest.mark.parametrize("ending", ["tif", "png", "jpg", "webp", "npy"])
def test_a_folder_in_each_format_and_again(mact, ending):
    os.mkdir("in")
    shutil.copy("chart.tif", "in")
    command = ["convert", "in", "--space", "rgb", "--format", ending.upper(), "--json"]
    (report,) = mact(*command).json["files"]
    assert report["output"] == os.path.join("in", f"chart.rgb.{ending}")
    assert (report["error_bound"] is None) == (ending in ("jpg", "webp"))
    assert np.abs(read(report["output"]).pixels - read("chart.tif").pixels).mean() < 0.01
    again = mact(*command, *["--force"] * (ending == "npy"))
    assert again.status == 0 and again.json["skipped"] == 1
    assert mact(*command, "--skip-existing").json["files"][0]["skipped"] == (ending != "npy")


def test_an_output_can_be_put_in_another_format(mact):
    mact("convert", "chart.tif", "--space", "rgb", "-o", "out/")
    assert mact("convert", "out", "--space", "rgb", "--format", "jpg").status == 0
    assert sorted(os.listdir("out")) == ["chart.rgb.rgb.jpg", "chart.rgb.tif"]


@pytest.mark.parametrize("name", ["out.jpeg", "out.webp"])
def test_only_macts_own_photograph_is_replaced(mact, name):
    command = ["convert", "chart.tif", "--space", "rgb", "--to-rgb", "display-p3", "-o", name]
    assert mact(*command).status == 0
    size = os.path.getsize(name)
    assert mact(*command, "--quality", 20).status == 0 and os.path.getsize(name) < size
    assert read(name).rgb == "display-p3"
    Pillow.open(name).rotate(180).save(name)
    assert "--force" in mact(*command).refusal()


@pytest.mark.parametrize(
    ("options", "dropped"),
    [
        ({"format": "jpg"}, ["no alpha", "greater depth was dropped", "1 extra channel"]),
        ({"format": "jpg", "depth": 8}, ["no alpha", "1 extra channel"]),
        ({"format": "webp"}, ["greater depth was dropped", "1 extra channel"]),
        ({"compress": "jpeg"}, ["no alpha", "greater depth was dropped", "1 extra channel"]),
        ({"quality": 50}, ["quality= has no effect"]),
        ({}, []),
    ],
)
def test_what_is_dropped_is_told(options, dropped):
    tifffile.imwrite("deep.tif", noise((9, 9, 5), "u2"), photometric="rgb", extrasamples=(2, 0))
    notices = convert_file("deep.tif", space="rgb", **options).notices
    assert len(notices) == len(dropped) and all(map(str.__contains__, notices, dropped))


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("hues.png --format webp --space lab", "--format webp cannot hold lab; add --space rgb"),
        ("hues.png --format png --pyramid", "--pyramid writes a TIFF; leave out --format png"),
        ("-o out.jpg --space lab", "a JPEG cannot hold lab; add --space rgb"),
        ("--compress jpeg --space lab", "cannot hold lab; add --space rgb"),
        ("--space rgb --format webp --depth 16", "a WebP cannot hold --depth 16"),
        ("--space rgb --compress jpeg --output-max 4095", "cannot hold --output-max 4095"),
        ("--format png -o out.tif", "disagree"),
        ("--pyramid -o out.png", "--pyramid writes a TIFF"),
        ("--tile 100", "a multiple of 16"),
        ("--quality 0", "from 1 to 100"),
        ("--level -1", "counted from 0"),
        ("--level 1", "chart.tif: it is not a pyramid"),
        ("--region 1,2,3", "left, top, width and height"),
        ("--region 0,0,0,5", "left, top, width and height"),
        ("--region 380,0,5,5", "384 × 256"),
        ("--output-max 255 --space lab", "add --space rgb"),
        ("--space rgb --output-max 255 --depth float", "for integer RGB"),
        ("--space rgb --output-max 70000", "from 1 to 65535"),
        ("--space rgb --output-max 4095 --depth 8", "does not fit 8 bits"),
    ],
)
def test_options_that_cannot_be_met_get_one_line(mact, arguments, told):
    before = os.listdir()
    assert told in mact("convert", "chart.tif", *arguments.split()).refusal()
    assert os.listdir() == before


def test_python_checks_output_max_too():
    with pytest.raises(MactError, match='add space="rgb"'):
        convert_file("chart.tif", space="lab", output_max=255)


def test_tags_say_nothing_by_default():
    assert not any(ColorTags())
