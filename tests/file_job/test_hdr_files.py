"""PQ and HLG in PNG and TIFF: how they are marked, and how others read the marks."""

import shutil
import subprocess
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, png_chunk, tool
from images.modern_files import chart, write_sample
from PIL import Image

import mact_cli
from mact_cli.images import ColorTags
from mact_cli.sources.stated_space import space_from_tags

CURVES = pytest.mark.parametrize(("name", "transfer"), [("bt2100-pq", 16), ("bt2100-hlg", 18)])


@pytest.fixture(autouse=True)
def chart_png(empty_folder):
    write_sample(Path("chart.png"))


def write_hdr(mact, name, output):
    assert (
        mact("convert", "chart.png", "--space", "rgb", "--to-rgb", name, "-o", output).status == 0
    )


def marked_png(pixels, *codes):
    data = bytes(imagecodecs.png_encode(pixels))
    Path("marked.png").write_bytes(data[:33] + png_chunk(b"cICP", bytes(codes)) + data[33:])
    return "marked.png"


@CURVES
@pytest.mark.parametrize("output", ["hdr.png", "hdr.tif"])
def test_output_has_16_bits_and_reads_back_as_what_it_is(mact, name, transfer, output):
    write_hdr(mact, name, output)
    written = Loaded(output)
    assert (written.info.depth, written.notices, written.record.space) == ("16", [], "rgb")
    if output.endswith("png"):
        assert png_chunk(b"cICP", bytes([9, transfer, 0, 1])) in Path(output).read_bytes()
    else:
        profile = tifffile.TiffFile(output).pages[0].iccprofile
        assert b"cicp" + bytes([0, 0, 0, 0, 9, transfer, 0, 1]) in profile
    back = mact(
        "convert",
        output,
        "--space",
        "rgb",
        "--to-rgb",
        "srgb",
        "--depth",
        8,
        "-o",
        "back.png",
        "--json",
    )
    assert back.json["files"][0]["rgb"] == name
    np.testing.assert_array_equal(Loaded("back.png").pixels, chart())


@CURVES
def test_a_copy_by_libvips_is_still_hdr(mact, name, transfer):
    pyvips = pytest.importorskip("pyvips")
    write_hdr(mact, name, f"{name}.tif")  # libvips remembers files by name
    pyvips.Image.new_from_file(f"{name}.tif").write_to_file("copy.png")
    assert mact_cli.read("copy.png").rgb == name


def test_a_lossy_jxl_under_a_pq_profile_keeps_its_luminance(mact):
    write_hdr(mact, "bt2100-pq", "hdr.png")
    tool("cjxl", "-d", 0.1, "-e", 3, "--intensity_target=203", "hdr.png", "hdr.jxl")
    assert mact_cli.read("hdr.jxl").rgb == "bt2100-pq"
    found, expected = (Loaded(path).unit[16::32, 16::32] for path in ("hdr.jxl", "hdr.png"))
    np.testing.assert_allclose(found, expected, atol=0.005)


def test_pillow_and_imagemagick_open_the_png(mact):
    write_hdr(mact, "bt2100-pq", "hdr.png")
    codes = Loaded("hdr.png").pixels
    np.testing.assert_array_equal(np.asarray(Image.open("hdr.png")), codes >> 8)
    if shutil.which("convert"):
        raw = subprocess.run(
            ["convert", "hdr.png", "-endian", "LSB", "rgb:-"], capture_output=True, check=True
        )
        assert raw.stdout == codes.astype("<u2").tobytes()


def test_a_png_of_limited_range():
    codes = np.array([[[16 << 8] * 3, [235 << 8] * 3, [(16 << 8) + 42048] * 3]], np.uint16)
    path = marked_png(codes, 9, 18, 0, 0)
    np.testing.assert_allclose(Loaded(path).unit[0, :, 0], [0, 1, 0.75])
    np.testing.assert_allclose(mact_cli.read(path, space="lab").pixels[0, 2], [100, 0, 0], atol=0.1)


def test_pq_with_primaries_that_have_no_code():
    points = (0.3127, 0.3290, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
    tags = ColorTags(cicp=(9, 16, 0, 1), chromaticities=points, stated_by="its colour encoding")
    device = space_from_tags(tags, "rgb").device
    assert device.hdr
    np.testing.assert_allclose(device.matrix[1], [0.2973, 0.6274, 0.0753], atol=2e-4)
