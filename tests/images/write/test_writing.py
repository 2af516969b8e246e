import json
from fractions import Fraction

import numpy as np
import pytest
import tifffile
from images.image_helpers import CHANNELS, Loaded, colors_in, noise, save, threaded
from PIL import Image as Pillow

from mact_cli.errors import MactError
from mact_cli.images import (
    Output,
    is_untouched,
    output_format,
    read_record,
    stored_codes,
    tiling,
)
from mact_cli.images.formats.tiff.metadata import rational
from mact_cli.images.write import tiff


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 400)
    monkeypatch.setattr(tiling, "_TILE_SIDE", 16)
    monkeypatch.setattr(tiling, "_TILE_ROW_BYTES", 100)


@pytest.mark.parametrize("extras", [0, 1])
@pytest.mark.parametrize("depth", ["float", "16", "8"])
@pytest.mark.parametrize("space", ["lab", "hsi", "oklab"])
@pytest.mark.parametrize("name", ["a.tif", "a.png"])
def test_true_values_come_back_within_half_a_code(tmp_path, name, space, depth, extras):
    path, values = tmp_path / name, colors_in(space, extras=extras)
    save(path, values, space, depth)
    image = Loaded(path)
    _, scales = stored_codes(path, Output(space, CHANNELS[space], "d65", depth, ()))
    steps = tuple(scale.step for scale in scales) or (0,) * len(CHANNELS[space])
    error = np.abs(image.pixels - values).max(axis=(0, 1))
    steps += (1 / (255 if depth == "8" else 65535),) * extras
    float32_rounding = 2 * np.spacing(np.abs(values).max(axis=(0, 1)))
    assert (error <= np.array(steps) / 2 + float32_rounding).all()
    assert (image.info.model, image.info.white) == (space, "d65")
    assert image.info.extras == ("alpha",) * extras
    assert image.notices == []
    assert read_record(path) == image.record
    assert image.record.error_bound == 0.001
    assert is_untouched(path)


@pytest.mark.parametrize("block", [(1, 1), (32, 32)])
@pytest.mark.parametrize("compression", ["none", "zstd", "deflate", "lzw"])
@pytest.mark.parametrize("depth", ["float", "16", "8"])
def test_threads_change_no_byte_and_tifffile_agrees(tmp_path, depth, compression, block):
    dtype = {"float": "float32", "16": "uint16", "8": "uint8"}[depth]
    pages = [noise((37, 53, 5), dtype), noise((40, 70, 3), dtype)]
    options = {"compression": compression, "page": {"block": block}}
    save(tmp_path / "one.tif", pages, "rgb", depth, **options)
    save(tmp_path / "many.tif", pages, "rgb", depth, run=threaded, **options)
    assert (tmp_path / "one.tif").read_bytes() == (tmp_path / "many.tif").read_bytes()
    assert is_untouched(tmp_path / "many.tif")
    with tifffile.TiffFile(tmp_path / "many.tif") as tiff:
        assert not tiff.is_bigtiff
        assert tiff.pages[0].is_tiled == (block != (1, 1))
        assert tiff.pages[0].extrasamples == (2, 0)
        ours = Loaded(tmp_path / "many.tif").pages
        for theirs, mine, expected in zip(tiff.pages, ours, pages, strict=True):
            np.testing.assert_array_equal(theirs.asarray(), expected)
            np.testing.assert_array_equal(mine, expected)


@pytest.mark.parametrize("compression", ["none", "lzw"])
def test_a_large_file_becomes_bigtiff(tmp_path, monkeypatch, compression):
    pyvips = pytest.importorskip("pyvips")

    monkeypatch.setattr(tiff, "CLASSIC_LIMIT", 10_000)
    path, values = tmp_path / "a.tif", colors_in("lab")
    save(path, values, compression=compression)
    assert path.read_bytes()[:4] == b"II+\0"
    np.testing.assert_array_equal(tifffile.imread(path), values)
    np.testing.assert_array_equal(pyvips.Image.new_from_file(str(path)).numpy(), values)
    assert is_untouched(path)


@pytest.mark.parametrize(("depth", "codes"), [("8", [75, 68, 144]), ("16", [19376, 17481, 36856])])
def test_integer_lab_is_cielab(tmp_path, depth, codes):
    blue_and_grey = np.float32([[[29.5659, 68.2862, -112.0329], [53.585, 0, 0]]])
    save(tmp_path / "a.tif", blue_and_grey, depth=depth, white="d50")
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        page = tiff.pages[0]
        assert (page.photometric, page.sampleformat) == (8, 1)
        assert page.asarray().tolist() == [[codes, [137 if depth == "8" else 35117, 0, 0]]]
        x, x_scale, y, y_scale = page.tags[318].value
    assert (x / x_scale, y / y_scale) == pytest.approx((0.3457, 0.3585), abs=1e-4)


@pytest.mark.parametrize("depth", ["8", "16"])
def test_zero_and_both_ends_have_codes(tmp_path, depth):
    values = np.float32([[[1, 0, 0], [0, -0.4, -0.5], [1, 0.4, 0.3]]])
    save(tmp_path / "a.png", values, "oklab", depth)
    assert Loaded(tmp_path / "a.png").pixels[0, 0].tolist() == [1, 0, 0]


def test_other_spaces_are_not_labelled_rgb(tmp_path):
    save(tmp_path / "a.tif", colors_in("hsi", extras=1), "hsi")
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        assert (tiff.pages[0].photometric, tiff.pages[0].extrasamples) == (1, (0, 0, 2))
        assert json.loads(tiff.pages[0].description)["mact"] == 1


@pytest.mark.parametrize("name", ["a.tif", "a.png"])
def test_rgb_embeds_its_profile(tmp_path, name):
    pixels, profile = noise((37, 53, 4)), bytes(range(256)) * 2
    save(tmp_path / name, pixels, "rgb", "8", profile=profile, run=threaded)
    with Pillow.open(tmp_path / name) as picture:
        assert picture.info["icc_profile"] == profile
        np.testing.assert_array_equal(np.asarray(picture), pixels)
    image = Loaded(tmp_path / name)
    assert (image.info.tags.icc, image.record.space) == (profile, "rgb")


@pytest.mark.parametrize("compression", ["none", "deflate"])
@pytest.mark.parametrize("extras", [0, 1])
def test_imagej_gets_a_stack_of_named_channels(tmp_path, extras, compression):
    path = tmp_path / "a.tif"
    pages = [colors_in("lab", extras=extras) / (index + 1) for index in range(6)]
    axes = {"slices": 2, "frames": 3, "spacing": 0.5, "unit": "micron"}
    save(path, pages, program="imagej", compression=compression, page={"metadata": {"stack": axes}})
    with tifffile.TiffFile(path) as tiff:
        assert tiff.series[0].axes == "TZCYX"
        assert tiff.imagej_metadata["Labels"][:3] == ["L", "a", "b"]
        assert tiff.imagej_metadata["spacing"] == 0.5
        stack = tiff.asarray().reshape(6, 3 + extras, 37, 53)
    np.testing.assert_array_equal(np.moveaxis(stack, 1, -1), pages)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, pages)
    assert (image.info.model, image.info.extras) == ("lab", ("alpha",) * extras)
    assert image.info.metadata["stack"] == axes
    assert is_untouched(path)


@pytest.mark.parametrize("block", [(1, 1), (16, 16)])
@pytest.mark.parametrize("count", [1, 3])
def test_npy_holds_true_units(tmp_path, count, block):
    pages = [colors_in("lab") + index for index in range(count)]
    save(tmp_path / "a.npy", pages, depth="8", run=threaded, page={"block": block})
    np.testing.assert_array_equal(np.load(tmp_path / "a.npy"), np.squeeze(pages), strict=True)
    np.testing.assert_array_equal(Loaded(tmp_path / "a.npy", from_space="lab").pages, pages)


@pytest.mark.parametrize(
    ("name", "shapes", "options", "words"),
    [
        ("a.gif", [(2, 2, 3)], {}, ".tif, .png, .jpg, .webp, .exr, .npy"),
        ("a.png", [(2, 2, 3)] * 2, {}, "2 pages"),
        ("a.npy", [(2, 2, 3), (3, 3, 3)], {}, "different sizes"),
        ("a.png", [(2, 2, 3)], {"program": "photoshop"}, "writes a TIFF"),
        ("a.tif", [(2, 2, 3)], {"program": "imagej", "compression": "zstd"}, "cannot read zstd"),
        ("a.tif", [(2, 2, 3), (3, 3, 3)], {"program": "imagej"}, "one size"),
        ("missing/a.tif", [(2, 2, 3)], {}, "folder exists"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, name, shapes, options, words):
    with pytest.raises(MactError, match=words) as caught:
        save(tmp_path / name, [noise(shape, "float32") for shape in shapes], **options)
    assert str(caught.value).startswith(str(tmp_path / name))
    assert list(tmp_path.iterdir()) == []


def test_the_suffix_picks_the_format_in_any_case():
    assert [output_format(name) for name in ("a.TIFF", "a.b.Png", ".npy")] == ["tiff", "png", "npy"]


@pytest.mark.parametrize("value", [1, 300, 0.3127, 0.345703, 1e4 / 0.2527, 5000.000001, 1e-9, 4e9])
def test_a_rational_fits_32_bits_and_is_near(value):
    numerator, denominator = rational(value)
    assert 0 < numerator < 2**32 and 0 < denominator < 2**32
    assert float(Fraction(numerator, denominator)) == pytest.approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("extras", "kept"), [(("other",), [0, 1, 2]), (("other", "alpha"), [0, 1, 2, 4])]
)
def test_a_png_keeps_only_alpha_of_the_extra_channels(tmp_path, extras, kept):
    pixels = noise((5, 7, 3 + len(extras)))
    save(tmp_path / "a.png", pixels, "rgb", "8", page={"extras": extras})
    np.testing.assert_array_equal(Pillow.open(tmp_path / "a.png"), pixels[..., kept])


def test_a_list_of_colours_is_saved_as_one_row_for_each(tmp_path):
    colors = colors_in("lab", 1, 5)
    save(tmp_path / "a.npy", colors, page={"metadata": {"is_list": True}})
    np.testing.assert_array_equal(np.load(tmp_path / "a.npy"), colors[0], strict=True)
