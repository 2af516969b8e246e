"""Missing data in integer outputs, as GDAL and mact read it."""

import numpy as np
import pytest
import tifffile
from images.map_files import GAP, RGB, gdal, gdal_gaps
from PIL import Image as Pillow

import mact_cli
from mact_cli import convert_file, read
from mact_cli.images import is_untouched
from mact_cli.images.write import tiff

pytestmark = pytest.mark.filterwarnings("ignore::mact_cli.MactWarning")
COUNT = int(GAP.sum())
PYRAMID = {"pyramid": True, "tile": 16}


def gapped(path, gaps=(GAP,), pixels=RGB):
    with tifffile.TiffWriter(path) as writer:
        for gap in gaps:
            page = np.where(gap[..., None], 0, pixels)
            writer.write(page, metadata=None, extratags=[(42113, "s", 0, "0")])
    return path


@pytest.fixture
def path(tmp_path):
    return gapped(tmp_path / "a.tif")


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.tif"


def gaps_in(path, **options):
    return np.isnan(read(path, **options).pixels[..., 0])


def halved(gap):
    even = np.pad(gap, [(0, side % 2) for side in gap.shape], "edge")
    return even[::2, ::2] & even[1::2, ::2] & even[::2, 1::2] & even[1::2, 1::2]


@pytest.mark.parametrize("name", ["out.tif", "out.ome.tif"])
@pytest.mark.parametrize("layout", [{}, {"tile": 32}, PYRAMID], ids=str)
@pytest.mark.parametrize(
    "options",
    [
        {"space": "rgb"},
        {"space": "rgb", "compress": "jpeg"},
        {"space": "lab", "depth": 16, "compress": "zstd"},
        {"space": "hsv", "depth": 8, "compress": "lzw"},
    ],
    ids=str,
)
def test_gdal_and_mact_heed_the_mask(path, tmp_path, name, layout, options):
    report = convert_file(path, output := tmp_path / name, **options, **layout)
    assert report.clipped == 0 and is_untouched(output)
    expected = GAP
    for level in range(4 if "pyramid" in layout else 1):
        np.testing.assert_array_equal(gaps_in(output, level=level), expected)
        chosen = {"overview_level": level - 1} if level else {}
        np.testing.assert_array_equal(gdal_gaps(output, **chosen), expected)
        expected = halved(expected)


@pytest.mark.parametrize("layout", [{}, {"compress": "deflate"}, {"pyramid": True}], ids=str)
def test_many_segments_on_threads_in_a_bigtiff(tmp_path, output, monkeypatch, layout):
    monkeypatch.setattr(tiff, "CLASSIC_LIMIT", 1000)
    gap = np.zeros((1330, 1170), bool)
    gap[500:900, 3:700] = True
    gapped(tmp_path / "a.tif", [gap], np.tile(RGB, (19, 13, 1)))
    convert_file(tmp_path / "a.tif", output, "rgb", threads=2, **layout)
    assert is_untouched(output)
    np.testing.assert_array_equal(gdal_gaps(output), gap)
    if "pyramid" in layout:
        np.testing.assert_array_equal(gdal_gaps(output, overview_level=1), halved(halved(gap)))


@pytest.mark.parametrize(
    ("name", "options"),
    [("b.tif", {}), ("b.tif", PYRAMID), ("b.ome.tif", PYRAMID)],
)
def test_each_page_of_a_stack_has_its_own(tmp_path, name, options):
    gaps = [GAP, np.zeros_like(GAP), GAP[::-1]]
    output = tmp_path / name
    convert_file(gapped(tmp_path / "a.tif", gaps), output, "lab", depth=16, **options)
    np.testing.assert_array_equal(gaps_in(output), gaps)
    np.testing.assert_array_equal(gdal_gaps(output), GAP)
    assert tifffile.imread(output).size == 3 * RGB.size
    if options is PYRAMID:
        np.testing.assert_array_equal(gaps_in(output, level=1), list(map(halved, gaps)))
    if name == "b.tif":
        np.testing.assert_array_equal(gdal_gaps(f"GTIFF_DIR:3:{output}"), gaps[2])


def test_a_whole_page_gets_no_mask_and_no_alpha(tmp_path, output):
    path = gapped(tmp_path / "a.tif", [np.zeros_like(GAP)])
    assert convert_file(path, output, "rgb").notices == ()
    with tifffile.TiffFile(output) as written:
        assert len(written.pages) == 1 and is_untouched(output)
    convert_file(path, tmp_path / "out.png", "rgb")
    assert Pillow.open(tmp_path / "out.png").mode == "RGB"


def test_true_black_stays_valid(tmp_path, output):
    tifffile.imwrite(path := tmp_path / "a.tif", np.zeros_like(RGB), metadata=None)
    tifffile.imwrite(path, ~GAP, photometric="mask", subfiletype=4, metadata=None, append=True)
    convert_file(path, output, "rgb")
    np.testing.assert_array_equal(gdal_gaps(output), GAP)


@pytest.mark.parametrize("name", ["b.tif", "b.ome.tif", "b.png", "b.webp", "b.npy"])
def test_it_survives_two_conversions(mact, path, tmp_path, output, name):
    convert_file(path, tmp_path / name, "rgb")
    convert_file(tmp_path / name, output, "lab", depth=16)
    np.testing.assert_array_equal(gdal_gaps(output), GAP)
    assert mact("stats", output, "--json").json["rows"][0]["pixels"] == GAP.size - COUNT
    assert mact("compare", output, output, "--json").json["rows"][0]["pixels"] == GAP.size - COUNT


@pytest.mark.parametrize("name", ["b.tif", "b.png"])
def test_a_picture_keeps_it(path, tmp_path, name):
    assert mact_cli.write(tmp_path / name, read(path), depth=8).clipped == 0
    np.testing.assert_array_equal(gdal_gaps(tmp_path / name), GAP)


@pytest.mark.parametrize(("background", "fill"), [(None, 0), ("#ffffff", 255)])
def test_a_jpeg_cannot_mark_it_and_says_so(path, tmp_path, background, fill):
    report = convert_file(path, tmp_path / "b.jpg", "rgb", background=background)
    assert report.clipped == COUNT
    assert "a .tif, .png or .webp marks them" in report.notices[0]
    with gdal(tmp_path / "b.jpg") as result:
        np.testing.assert_allclose(result.read()[:, 4, 32], fill, atol=3)


def test_photoshop_is_said_not_to_heed_it(path, output):
    assert "Photoshop does not" in convert_file(path, output, for_="photoshop").notices[0]
    np.testing.assert_array_equal(gaps_in(output), GAP)


def test_openslide_takes_no_mask_for_a_level(path, output):
    openslide = pytest.importorskip("openslide")
    convert_file(path, output, "rgb", compress="deflate", **PYRAMID)
    with openslide.OpenSlide(output) as slide:
        assert slide.level_dimensions == ((90, 70), (45, 35), (23, 18), (12, 9))
        assert slide.read_region((0, 0), 1, (45, 35)).getpixel((0, 30))[:3] != (0, 0, 0)
