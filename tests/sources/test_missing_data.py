"""Missing data, from each way that a TIFF marks it to each kind of result."""

import tracemalloc

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import handmade_tiff, noise

from mact_cli import convert, convert_file, read
from mact_cli.images import Region, open_image

RGB = noise((32, 48, 3)) // 2 + 20
GAP = np.zeros(RGB.shape[:2], bool)
GAP[:16, 16:32] = True
COUNT = int(GAP.sum())


def no_data(text):
    return [(42113, "s", 0, text)]


def by_value(value, dtype, text=None, **options):
    def write(path):
        scale = 1 / 255 if "float" in dtype else np.iinfo(dtype).max // 255
        pixels = (RGB * np.float64(scale)).astype(dtype)
        pixels[GAP] = value
        tags = no_data(text or str(value))
        tifffile.imwrite(path, pixels, photometric="rgb", extratags=tags, **options)

    return write


def by_mask_page(path, pixels=RGB, **options):
    """In GDAL's order: the page, its mask, an overview, and the overview's mask."""
    with tifffile.TiffWriter(path) as tiff:
        for step, reduced in ((1, 0), (2, 1)):
            part = np.s_[::step, ::step]
            tiff.write(
                pixels[part], photometric="rgb", subfiletype=reduced, metadata=None, **options
            )
            mask = {"photometric": "mask", "subfiletype": 4 + reduced, "tile": (16, 16)}
            tiff.write(~GAP[part], metadata=None, **mask)


def by_absent_tile(path, **options):
    tiles = (
        None if GAP[top, left] else RGB[top : top + 16, left : left + 16]
        for top in (0, 16)
        for left in (0, 16, 32)
    )
    tifffile.imwrite(path, tiles, shape=RGB.shape, dtype="u1", tile=(16, 16), **options)


def by_empty_tile(path):
    """As Aperio writes it: an offset, and no bytes."""
    tifffile.imwrite(path, RGB, tile=(16, 16), compression="png")
    with tifffile.TiffFile(path, mode="r+") as tiff:
        lengths = tiff.pages[0].tags[325]
        lengths.overwrite([length * (index != 1) for index, length in enumerate(lengths.value)])


def by_lerc_mask(pixels, sample_format):
    tags = {256: [48], 257: [32], 258: [8 * pixels.itemsize] * 3, 259: [34887], 262: [2], 277: [3]}
    stream = imagecodecs.lerc_encode(pixels, masks=~GAP)
    return lambda path: handmade_tiff(path, tags | {339: [sample_format] * 3}, stream)


LOWEST = float(np.finfo(np.float32).min)
WRITERS = {
    "0 in uint8": by_value(0, "uint8"),
    "65535 in uint16": by_value(65535, "uint16", tile=(16, 16), compression="zstd"),
    "-9999 in float32": by_value(-9999, "float32"),
    "a fraction in float32": by_value(-0.1, "float32"),
    "the lowest float, rounded": by_value(LOWEST, "float32", "-3.40282e+38"),
    "NaN in float64": by_value(np.nan, "float64"),
    "mask page": by_mask_page,
    "absent tile": by_absent_tile,
    "absent compressed tile": lambda path: by_absent_tile(path, compression="lerc"),
    "empty tile": by_empty_tile,
    "LERC's mask on integers": by_lerc_mask(RGB, 1),
    "LERC's mask on floats": by_lerc_mask(RGB / np.float32(255), 3),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.tif"


@pytest.fixture(params=WRITERS)
def gapped(request, path):
    WRITERS[request.param](path)
    return path


def gaps_in(path, **options):
    return np.isnan(read(path, **options).pixels[..., :3]).all(axis=-1)


def test_read_gives_nan(gapped):
    expected = np.where(GAP[..., None], np.nan, RGB / 255)
    np.testing.assert_allclose(read(gapped).pixels, expected, atol=1e-7)


def test_float_output_holds_nan_and_declares_it(gapped, output):
    report = convert_file(gapped, output)
    with tifffile.TiffFile(output) as tiff:
        assert tiff.pages[0].tags[42113].value == "nan"
        expected = np.where(GAP[..., None], np.nan, convert(RGB, exact=True))
        np.testing.assert_allclose(tiff.asarray(), expected, atol=0.001)
    assert (report.clipped, report.bound_kind) == (0, "proved")
    assert report.error_bound < 0.001
    assert report.notices == (f"{COUNT} of 1,536 pixels are missing data, and became NaN",)


@pytest.mark.parametrize(
    ("space", "name"), [("lab", "a.tif"), ("rgb", "a.tif"), ("oklab", "a.png")]
)
@pytest.mark.parametrize("writer", ["-9999 in float32", "65535 in uint16", "mask page"])
def test_integer_output_marks_it_and_clips_nothing(path, tmp_path, writer, space, name):
    WRITERS[writer](path)
    output, is_png = tmp_path / f"out.{name}", name.endswith("png")
    report = convert_file(path, output, space, depth=16)
    assert report.clipped == 0
    assert report.notices[0].endswith("became transparent" if is_png else "became 0 under a mask")
    assert not any("clipped" in notice for notice in report.notices)
    pixels = read(output).pixels
    np.testing.assert_array_equal(pixels[..., 3] == 0 if is_png else gaps_in(output), GAP)
    assert convert_file(output, tmp_path / "again.tif", "rgb").clipped == 0


@pytest.mark.parametrize("depth", ["8", "float"])
def test_alpha_becomes_transparent(path, output, depth):
    by_mask_page(path, np.dstack([RGB, np.full(GAP.shape, 255, np.uint8)]))
    convert_file(path, output, depth=depth)
    for each in (path, output):
        np.testing.assert_array_equal(read(each).pixels[..., 3], ~GAP)


def test_the_gaps_survive_a_round_trip(path, output, tmp_path):
    WRITERS["0 in uint8"](path)
    convert_file(path, output, "hsi")
    convert_file(output, tmp_path / "lab.npy")
    np.testing.assert_array_equal(np.isnan(np.load(tmp_path / "lab.npy")).all(axis=2), GAP)
    assert convert_file(output, tmp_path / "back.tif", "rgb").clipped == 0
    np.testing.assert_array_equal(gaps_in(tmp_path / "back.tif"), GAP)
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "back.tif"), tifffile.imread(path))


def test_compare_skips_and_counts_it(mact, path, output):
    WRITERS["-9999 in float32"](path)
    tifffile.imwrite(output, RGB)
    for pair in ((path, output), (output, path), (path, path)):
        outcome = mact("compare", *pair, "--fail-above", 0.01, "--json")
        assert outcome.status == 0
        assert "missing data" in outcome.err
        (row,) = outcome.json["rows"]
        assert (row["pixels"], row["missing_pixels"]) == (GAP.size - COUNT, COUNT)
    row = mact("compare", path, "--space", "lab", "--json").json["rows"][0]
    assert (row["pixels"], row["missing_pixels"]) == (GAP.size - COUNT, COUNT)


def test_compare_takes_no_missing_pixel_for_a_change_in_alpha(mact, path, output):
    by_mask_page(path, np.dstack([RGB, np.full(GAP.shape, 255, np.uint8)]))
    tifffile.imwrite(output, RGB)
    outcome = mact("compare", path, output, "--alpha", "--fail-above", 0.01, "--json")
    assert (outcome.status, outcome.json["rows"][0]["alpha_max"]) == (0, 0)


def test_all_three_bands_must_hold_the_value(path):
    pixels = np.uint8([[[0, 0, 0, 9], [0, 0, 1, 0], [1, 0, 0, 0]]])
    tifffile.imwrite(path, pixels, photometric="rgb", extrasamples=[0], extratags=no_data("0"))
    assert gaps_in(path).tolist() == [[True, False, False]]


@pytest.mark.parametrize("photometric", ["minisblack", "miniswhite", "palette"])
def test_the_value_is_a_stored_sample(path, photometric):
    colormap = noise((3, 256), "uint16") if photometric == "palette" else None
    options = {"photometric": photometric, "colormap": colormap, "extratags": no_data("7")}
    tifffile.imwrite(path, np.uint8([[7, 248, 0]]), **options)
    assert gaps_in(path).tolist() == [[True, False, False]]


@pytest.mark.parametrize("text", ["-1", "256", "0.5", "nan", "1e999", "none"])
def test_a_value_that_no_sample_can_hold_marks_nothing(path, text):
    tifffile.imwrite(path, np.uint8([[0, 255]]), extratags=no_data(text))
    assert not gaps_in(path).any()


def test_a_plane_that_is_absent_alone_is_zero(path):
    tile = np.full((16, 16), 255, np.uint8)
    options = {"shape": (3, 16, 32), "dtype": "u1", "tile": (16, 16), "planarconfig": "separate"}
    tifffile.imwrite(path, iter([tile, *[None] * 5]), photometric="rgb", **options)
    np.testing.assert_array_equal(read(path).pixels[0, ::16], [[1, 0, 0], [np.nan] * 3])


def test_the_gaps_turn_with_the_pixels(path):
    by_mask_page(path, extratags=[(274, "H", 1, 6)])
    np.testing.assert_array_equal(gaps_in(path), np.rot90(GAP, -1))


def test_a_mask_belongs_to_the_page_before_it(path):
    tifffile.imwrite(path, RGB, metadata=None)
    for mask in (~GAP, GAP):
        tifffile.imwrite(path, RGB, metadata=None, append=True)
        tifffile.imwrite(path, mask, photometric="mask", subfiletype=4, metadata=None, append=True)
    np.testing.assert_array_equal(gaps_in(path), [np.zeros_like(GAP), GAP, ~GAP])


def test_a_mask_of_another_size_is_named(path, output):
    tifffile.imwrite(path, RGB, metadata=None)
    tifffile.imwrite(path, GAP[::2], photometric="mask", subfiletype=4, metadata=None, append=True)
    assert "mask differs in size" in convert_file(path, output).notices[0]


def test_integers_stay_integers_and_a_plain_file_declares_nothing(path, output):
    WRITERS["0 in uint8"](path)
    with open_image(path) as image:
        pixels, missing = image.pages[0].read_with_missing(Region(16, 0, 16, 48))
        assert (image.pages[0].info.dtype, pixels.dtype, missing) == ("uint8", np.uint8, None)
    tifffile.imwrite(path, RGB)
    assert convert_file(path, output).notices == ()
    with tifffile.TiffFile(output) as tiff:
        assert 42113 not in tiff.pages[0].tags


def test_memory_stays_flat_over_a_sparse_image(path, output):
    tiles = iter([noise((256, 256, 3)), *[None] * 255])
    tifffile.imwrite(path, tiles, shape=(4096, 4096, 3), dtype="u1", tile=(256, 256))
    tracemalloc.start()
    try:
        report = convert_file(path, output, "rgb", compress="zstd", threads=1)
        assert tracemalloc.get_traced_memory()[1] < 4096 * 4096
    finally:
        tracemalloc.stop()
    assert report.notices[0].startswith(f"{255 * 256 * 256:,} of")
