"""Scenes: bands in any order, and a white that is not the largest code."""

import os

import numpy as np
import oracle
import pytest
import tifffile
from file_helpers import stored_record
from images.image_helpers import noise
from PIL import Image

import mact_cli
from mact_cli.errors import MactError

GEO_TAGS = {
    33550: ("d", (10.0, 10.0, 0.0)),
    33922: ("d", (0.0, 0.0, 0.0, 399960.0, 5300040.0, 0.0)),
    34735: ("H", (1, 1, 0, 1, 3072, 0, 1, 32633)),
}
pytestmark = pytest.mark.usefixtures("empty_folder")


def write_scene(top=10_000, **options):
    scene = np.random.default_rng(0).integers(top + 1, size=(120, 100, 4), dtype="u2")
    scene[0, :3] = [[0] * 4, [top] * 4, [0, top, 1, 5]]
    tags = [(tag, kind, len(value), value) for tag, (kind, value) in GEO_TAGS.items()]
    options = {"photometric": "minisblack", "planarconfig": "contig", **options}
    tifffile.imwrite("scene.tif", scene, extratags=tags, **options)
    return scene


@pytest.mark.parametrize("top", [10_000, 16_000])
def test_a_scene_goes_to_hsi_and_back_unchanged(mact, isa, top):
    scene = write_scene(top)[..., [2, 1, 0, 3]]
    there = mact("convert", "scene.tif", "--space=hsi", "--bands=3,2,1", "--input-max=10000")
    assert there.status == 0
    hsi = tifffile.imread("scene.hsi.tif")
    np.testing.assert_allclose(hsi[1:, :, :3], oracle.hsi(scene[1:, :, :3] / 1e4), atol=1e-4)
    back = mact("convert", "scene.hsi.tif", "--space=rgb", "--output-max=1e4", "-ob.tif", "--json")
    (report,) = back.json["files"]
    assert report["clipped"] == 0
    assert 0.5e-4 <= report["error_bound"] < 0.7e-4
    assert any("pass --output-max" in notice for notice in report["notices"]) == (top > 10_000)
    with tifffile.TiffFile("b.tif") as tiff:
        np.testing.assert_array_equal(tiff.asarray(), scene, strict=True)
        for tag, (_, value) in GEO_TAGS.items():
            assert tiff.pages[0].tags[tag].value == value
    assert [channel["step"] for channel in stored_record("b.tif")["channels"]] == [1e-4] * 3
    np.testing.assert_allclose(mact_cli.read("b.tif").pixels, scene / 1e4, rtol=2e-7)


@pytest.mark.parametrize("name", ["b.tif", "b.png"])
@pytest.mark.parametrize(("white", "bits"), [(100, 8), (255, 8), (4095, 16), (65535, 16)])
def test_white_sets_the_depth_and_reads_back(name, white, bits):
    pixels = noise((20, 30, 4))
    Image.fromarray(pixels).save("a.png")
    report = mact_cli.convert_file("a.png", name, "rgb", output_max=white)
    codes = np.rint(pixels * (white / 255))
    read = mact_cli.read(name).pixels
    np.testing.assert_allclose(read, codes / white, rtol=2e-7)
    assert np.abs(codes / white - pixels / 255).max() <= report.error_bound < 0.5 / white + 1e-5
    if name == "b.tif":
        np.testing.assert_array_equal(
            tifffile.imread(name), codes.astype(f"uint{bits}"), strict=True
        )
    np.testing.assert_allclose(mact_cli.read(name, input_max=2 * white).pixels, read / 2)


def test_what_the_codes_cannot_hold_is_clipped_and_counted():
    values = np.float32([[[0.5, 1, 2], [-0.1, 0, 0], [7, 0, 0], [np.nan, 1, 1]]])
    tifffile.imwrite("a.tif", values, photometric="rgb")
    report = mact_cli.convert_file("a.tif", "b.tif", "rgb", input_max=1, output_max=10_000)
    expected = [[5000, 10_000, 20_000], [0, 0, 0], [65535, 0, 0], [0, 10_000, 10_000]]
    assert tifffile.imread("b.tif")[0].tolist() == expected
    assert report.clipped == 3 and report.error_bound < 1e-4
    assert report.clipped_by == pytest.approx(7 / 6.5535 - 1)


def test_noise_at_black_gets_no_notice():
    pixels = noise((40, 40, 3)) * (noise((40, 40, 3), seed=1) > 100)
    Image.fromarray(pixels).save("a.png")
    mact_cli.convert_file("a.png", "lab.tif", rgb="adobe-rgb")
    report = mact_cli.convert_file("lab.tif", "b.tif", "rgb", to_rgb="adobe-rgb", output_max=1e4)
    assert report.clipped_by < 0.001 and not report.notices
    assert np.abs(tifffile.imread("b.tif") / 1e4 - pixels / 255).max() <= report.error_bound


def test_a_rewritten_file_says_where_its_white_comes_from():
    write_scene()
    mact_cli.convert_file("scene.tif", "b.tif", "rgb", source="rgb", output_max=4095)
    with open("b.tif", "ab") as file:
        file.write(b"\0")
    assert "white is 4095" in mact_cli.convert_file("b.tif", space="hsi").notices[0]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("--output-max 4095 --space lab", "add --space rgb"),
        ("--space rgb --output-max 0", "from 1 to 65535"),
        ("--space rgb --output-max 0.5", "1 to 65535"),
        ("--space rgb --output-max 70000", "1 to 65535"),
        ("--space rgb --output-max 4095 --depth 8", "8 bits"),
        ("--space rgb --output-max 4095 --depth float", "integer"),
        ("--space rgb --output-max 4095 --for imagej", "leave out --for"),
        ("--space rgb --output-max 4095 --from rgb -o b.npy", "floats"),
        ("--bands 1,2", "three different"),
        ("--bands 0,1,2", "counted from 1"),
        ("--bands 1,1,2", "three different"),
        ("--bands r,g,b", "such as 3,2,1"),
        ("--bands 5,2,1", "scene.tif: it has 4 bands"),
        ("--bands 3,2,1 --from lab", "leave out --from"),
    ],
)
def test_a_wrong_option_gets_one_line(mact, arguments, told):
    write_scene()
    assert told in mact("convert", "scene.tif", *arguments.split()).refusal()
    assert os.listdir() == ["scene.tif"]


@pytest.mark.parametrize(
    "write",
    [
        lambda bands: tifffile.imwrite(
            "a", bands, photometric="minisblack", planarconfig="separate"
        ),
        lambda bands: tifffile.imwrite("a", bands, photometric="minisblack", compression="zlib"),
        lambda bands: tifffile.imwrite("a", bands, imagej=True, metadata={"axes": "CYX"}),
        lambda bands: tifffile.imwrite("a", np.dstack(bands), extrasamples=["assocalpha"]),
        lambda bands: Image.fromarray(np.dstack(bands)).save("a", "png"),
        lambda bands: (np.save("a.npy", np.dstack(bands)), os.rename("a.npy", "a")),
    ],
)
def test_bands_of_any_container(write):
    bands = noise((4, 8, 9))
    write(bands)
    picture = mact_cli.read("a", bands=(4, 1, 2))
    np.testing.assert_array_equal(np.rint(picture.pixels * 255), np.dstack(bands[[3, 0, 1, 2]]))
    assert stored_record(mact_cli.convert_file("a", "b.tif", bands=[4, 1, 2]).output)["extras"] == [
        "other"
    ]


def test_bands_follow_the_axes_that_tifffile_names():
    stack = noise((3, 2, 8, 9))
    tifffile.imwrite("a.tif", stack, photometric="minisblack", metadata={"axes": "CZYX"})
    pixels = mact_cli.read("a.tif", bands=(3, 2, 1)).pixels
    np.testing.assert_array_equal(np.rint(pixels * 255), np.moveaxis(stack[::-1], 0, -1))
    tifffile.imwrite("a.tif", stack[:, 0], photometric="minisblack", metadata={"axes": "ZYX"})
    with pytest.raises(MactError, match="it has 1 band,"):
        mact_cli.read("a.tif", bands=(3, 2, 1))


@pytest.mark.parametrize(("mode", "name"), [("RGBA", "a.png"), ("P", "a.tif"), ("YCbCr", "a.tif")])
def test_bands_are_those_of_the_decoded_colours(mode, name):
    Image.fromarray(noise((8, 9, 4))).convert("RGB").convert(mode).save(name)
    plain, turned = mact_cli.read(name).pixels, mact_cli.read(name, bands=(3, 2, 1)).pixels
    np.testing.assert_array_equal(turned, plain[..., [2, 1, 0, 3][: plain.shape[2]]])


@pytest.mark.parametrize(("mode", "told"), [("CMYK", "holds cmyk"), ("L", "has 1 band")])
def test_bands_never_contradict_a_file(mode, told):
    Image.new(mode, (4, 4)).save("a.tif")
    with pytest.raises(MactError, match=told):
        mact_cli.read("a.tif", bands=(3, 2, 1))


def test_skip_existing_compares_both_options():
    write_scene()

    def is_skipped(**options):
        return mact_cli.convert_file(
            "scene.tif", space="rgb", skip_existing=True, **options
        ).skipped

    assert not is_skipped(bands=(3, 2, 1), output_max=4095)
    assert is_skipped(bands=np.array([3, 2, 1]), output_max=4095.0)
    assert not is_skipped(bands=(4, 2, 1), output_max=4095)
    assert not is_skipped(bands=(4, 2, 1), output_max=1023)


@pytest.mark.parametrize("space", ["hsi", "rgb"])
def test_compare_gives_bands_to_the_scene_and_not_to_its_output(mact, space):
    write_scene()
    given = ("--bands", "3,2,1", "--input-max", "10000")
    mact("convert", "scene.tif", "-o", "b.tif", "--space", space, *given)
    assert mact("compare", "scene.tif", "b.tif", "--fail-above", "0.01", *given).status == 0


def test_bands_of_an_array():
    scene = noise((5, 8, 9), "uint16")
    expected = np.concatenate(
        [oracle.lab(np.dstack(scene[[3, 2, 1]])), np.dstack(scene[[0, 4]]) / 65535], 2
    )
    options = {"bands": (4, 3, 2), "channel_axis": 0}
    converter = mact_cli.Converter(input_dtype="uint16", **options)
    for lab in (mact_cli.convert(scene, **options), converter(scene)):
        np.testing.assert_allclose(np.moveaxis(lab, 0, -1), expected, atol=1e-3)
    with pytest.raises(MactError, match="no band 6"):
        mact_cli.convert(scene, bands=(6, 1, 2), channel_axis=0)
    with pytest.raises(MactError, match="both give the order"):
        mact_cli.convert(scene, order="bgr", **options)
