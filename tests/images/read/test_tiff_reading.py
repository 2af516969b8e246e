import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, handmade_tiff, noise, refusal, save, window
from PIL import Image as Pillow
from PIL import ImageOps

from mact_cli.images import Region, open_image

LAYOUTS = {
    "one strip": {},
    "small strips": {"rowsperstrip": 2, "byteorder": ">"},
    "planar": {"planarconfig": "separate", "rowsperstrip": 5},
    "tiles": {"tile": (16, 32), "bigtiff": True},
    "planar tiles": {"planarconfig": "separate", "tile": (16, 16), "compression": "zstd"},
    "predicted": {"compression": "lzw", "predictor": True, "rowsperstrip": 7, "byteorder": ">"},
    "predicted tiles": {"compression": "zlib", "predictor": True, "tile": (16, 16)},
    "packbits": {"compression": "packbits"},
    "lzma": {"compression": "lzma"},
}
PART = Region(5, 11, 23, 19)


def write(path, pixels, **options):
    if options.get("planarconfig") == "separate":
        pixels = np.moveaxis(pixels, -1, 0)
    tifffile.imwrite(path, pixels, **{"photometric": "rgb", **options})


def read_part(path, region=PART):
    with open_image(path) as image:
        return image.pages[0].read(region)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "uint32", "float16", "float32", "float64"])
def test_any_region_of_any_layout(path, dtype, layout):
    pixels = noise(dtype=dtype)
    write(path, pixels, **LAYOUTS[layout])
    expected = pixels.astype({"uint32": "float64", "float16": "float32"}.get(dtype, dtype))
    image = Loaded(path)
    np.testing.assert_array_equal(image.pixels, expected, strict=True)
    assert image.info.full_scale == (1 if "float" in dtype else np.iinfo(dtype).max)
    assert image.info.stored_float == ("float" in dtype)
    np.testing.assert_array_equal(read_part(path), expected[window(PART)])


@pytest.mark.parametrize("compression", ["png", "jpeg2000", "lerc", "jpegxl", "webp"])
def test_image_codecs(path, compression):
    lossless = {"lossless": True} if compression in ("jpegxl", "webp") else None
    write(path, noise(), compression=compression, compressionargs=lossless, tile=(32, 32))
    np.testing.assert_array_equal(Loaded(path).pixels, noise())


@pytest.mark.parametrize("bits", range(1, 33))
def test_every_depth(path, bits):
    codes = np.random.default_rng(bits).integers(2**bits, size=(37, 53, 3))
    stream = (codes[..., None] >> np.arange(bits)[::-1] & 1).reshape(37, -1).astype(np.uint8)
    tags = {256: [53], 257: [37], 258: [bits] * 3, 262: [2], 277: [3]}
    handmade_tiff(path, tags, np.packbits(stream, axis=1).tobytes(), ">")
    image = Loaded(path)
    expected = codes.astype(image.info.dtype)
    assert image.info.full_scale == 2**bits - 1
    np.testing.assert_array_equal(image.pixels, expected)
    np.testing.assert_array_equal(read_part(path), expected[window(PART)])


@pytest.mark.parametrize("layout", ["one strip", "predicted", "tiles"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_pages_are_upright(path, orientation, layout):
    tag = [(274, "H", 1, orientation)]
    write(path, noise(), extratags=tag, resolution=(300, 150), **LAYOUTS[layout])
    picture = Pillow.fromarray(noise())
    picture.getexif()[274] = orientation
    expected = np.asarray(ImageOps.exif_transpose(picture))
    image = Loaded(path)
    np.testing.assert_array_equal(image.pixels, expected)
    np.testing.assert_array_equal(read_part(path), expected[window(PART)])
    assert image.info.metadata["resolution"][:2] == ((150, 300) if orientation > 4 else (300, 150))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_each_pixel_keeps_its_place_on_the_map(path, orientation):
    pixels = np.zeros((6, 9, 3), np.uint8)
    pixels[1, 2] = 255
    keys = (1, 1, 0, 1, 3072, 0, 1, 32633)
    tags = [(274, "H", 1, orientation), (33550, "d", 3, (10, 20, 0)), (34735, "H", 8, keys)]
    tags += [(33922, "d", 6, (0, 0, 0, 5000, 7000, 0)), (34737, "s", 0, "UTM 33|")]
    write(path, pixels, extratags=tags, resolution=(72.5, 72.5), resolutionunit="centimeter")
    image = Loaded(path)
    save(path, image.pixels, "rgb", "8", page={"metadata": image.info.metadata})
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages[0]
        assert (page.tags[34735].value, page.tags[34737].value) == (keys, "UTM 33|")
        assert (page.resolution, page.resolutionunit) == ((72.5, 72.5), 3)
        if orientation == 1:
            assert page.tags[33922].value == (0, 0, 0, 5000, 7000, 0)
            assert page.tags[33550].value == (10, 20, 0)
            return
        ((row, column),) = np.argwhere(page.asarray()[..., 0])
        place = np.reshape(page.tags[34264].value, (4, 4)) @ (column + 0.5, row + 0.5, 0, 1)
    assert place[:2].tolist() == [5025, 6970]


def test_associated_alpha_is_divided_out(path):
    pixels = np.uint8([[[50, 100, 0, 100, 7], [9, 9, 9, 0, 7], [200, 0, 0, 100, 7]]])
    write(path, pixels, planarconfig="contig", extrasamples=["assocalpha", "unspecified"])
    image = Loaded(path)
    assert image.info.extras == ("alpha", "other")
    expected = [[[127.5, 255, 0, 100, 7], [9, 9, 9, 0, 7], [510, 0, 0, 100, 7]]]
    np.testing.assert_allclose(image.pixels, expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("bits", "photometric", "codes"),
    [
        (8, 8, [75, 68, 144]),
        (16, 8, [19376, 17481, 36856]),
        (8, 9, [75, 196, 16]),
        (16, 9, [19301, 50249, 4088]),
    ],
)
def test_lab_encodings(path, bits, photometric, codes):
    tags = {256: [1], 257: [1], 258: [bits] * 3, 262: [photometric], 277: [3]}
    handmade_tiff(path, tags, np.array(codes, f"<u{bits // 8}").tobytes())
    half_a_code = 0.5 / 2 ** (bits - 8)
    blue = [[[29.5659, 68.2862, -112.0329]]]
    np.testing.assert_allclose(Loaded(path).pixels, blue, atol=half_a_code, rtol=0)


D65_TAG = (318, "2I", 2, (3127, 10000, 3290, 10000))


@pytest.mark.parametrize(
    ("dtype", "options", "white"),
    [
        ("uint8", {"software": "Adobe Photoshop 25", "extratags": [D65_TAG]}, "d50"),
        ("uint8", {"extratags": [D65_TAG, (34377, "B", 8, b"8BIM\0\0\0\0")]}, "d50"),
        ("float32", {"iccprofile": bytes(16) + b"Lab Lab ", "extratags": [D65_TAG]}, "d50"),
        ("uint8", {"extratags": [D65_TAG]}, "d65"),
        ("uint8", {"extratags": [(318, "2I", 2, (1, 4, 1, 2))]}, (0.25, 0.5)),
        ("float32", {}, "d65"),
        ("int16", {}, "d65"),
        ("uint16", {}, "d50"),
    ],
)
def test_the_white_of_foreign_lab(path, dtype, options, white):
    write(path, noise(dtype=dtype), photometric="cielab", **options)
    info = Loaded(path).info
    assert (info.model, info.white) == ("lab", white)
    assert info.white_reason


def test_subsampled_ycbcr_with_studio_levels(path):
    tags = {256: [3], 257: [1], 258: [8] * 3, 262: [6], 277: [3], 530: [2, 1]}
    tags[532] = [16, 235, 128, 240, 128, 240]
    handmade_tiff(path, tags, bytes([16, 235, 128, 128, 81, 0, 90, 240]))
    expected = [[[0, 0, 0], [255, 255, 255], [255, 0, 0]]]
    np.testing.assert_allclose(np.rint(Loaded(path).pixels), expected, atol=1.01)


def test_min_is_white_follows_input_max(path):
    write(path, np.uint16([[0, 4095]]), photometric="miniswhite")
    assert Loaded(path, input_max=4095).unit.tolist() == [[[1, 1, 1], [0, 0, 0]]]


def test_missing_tiles_of_a_sparse_file_are_blank(path):
    tiles = iter([np.full((16, 16, 3), 9, np.uint8), None])
    tifffile.imwrite(path, tiles, shape=(16, 32, 3), dtype="u1", tile=(16, 16), photometric="rgb")
    assert Loaded(path).pixels[0, :, 0].tolist() == [9] * 16 + [0] * 16


def test_signed_samples_need_a_white(path):
    write(path, np.int16([[[-100, 0, 1000]]]))
    assert "signed 16-bit" in refusal(path)
    assert Loaded(path, input_max=1000).unit.tolist() == [[[-0.1, 0, 1]]]


@pytest.mark.parametrize("channels", [3, 5])
def test_channels_with_no_colour_model_need_from(path, channels):
    pixels = noise((8, 9, channels))
    write(path, pixels, photometric="minisblack", planarconfig="contig")
    assert f"{channels} channels with no colour model" in refusal(path)
    image = Loaded(path, from_space="rgb")
    np.testing.assert_array_equal(image.pixels, pixels)
    assert image.info.extras == ("other",) * (channels - 3)
    assert "no agreed scale" in refusal(path, from_space="lab")


def test_from_names_untagged_floats_but_never_contradicts_a_file(path):
    write(path, noise(dtype="float32"))
    assert Loaded(path, from_space="oklab").info.model == "oklab"
    write(path, noise(dtype="float32"), photometric="cielab")
    assert Loaded(path, from_space="lab").info.model == "lab"
    assert "holds lab, not rgb" in refusal(path, from_space="rgb")


@pytest.mark.parametrize("flag", [0, 1])
def test_pyramid_levels_are_not_pages(path, flag):
    with tifffile.TiffWriter(path) as tiff:
        for level, step in enumerate((1, 2, 4)):
            tiff.write(noise()[::step, ::step], tile=(16, 16), subfiletype=level and flag)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, [noise()])
    assert bool(image.notices) == (not flag)


@pytest.mark.parametrize(
    ("axes", "options"),
    [
        ("ZCYX", {"imagej": True}),
        ("ZCYX", {"imagej": True, "truncate": True}),
        ("ZCYX", {"ome": True}),
        ("CZYX", {"ome": True, "compression": "zlib"}),
    ],
)
def test_three_separate_channels_make_one_page(path, axes, options):
    pages = noise((4, 8, 9, 3), "uint16")
    stored = np.moveaxis(pages, -1, axes.index("C"))
    tifffile.imwrite(path, stored, photometric="minisblack", metadata={"axes": axes}, **options)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, pages)
    assert (image.info.model, image.info.metadata["stack"]["slices"]) == ("rgb", 4)


def test_ome_pixel_size_becomes_resolution(path):
    sizes = {"axes": "YXS", "PhysicalSizeX": 0.5, "PhysicalSizeY": 0.25}
    write(path, noise(), ome=True, metadata=sizes)
    assert Loaded(path).info.metadata["resolution"] == (20_000, 40_000, "cm")


def test_other_counts_of_separate_channels(path):
    tifffile.imwrite(path, noise((5, 8, 9)), imagej=True, metadata={"axes": "CYX"})
    assert "5 channels with no colour model" in refusal(path)
    assert Loaded(path, from_space="rgb").pixels.shape == (8, 9, 5)
    tifffile.imwrite(path, noise((2, 8, 9)), imagej=True, metadata={"axes": "CYX"})
    assert len(Loaded(path).pages) == 2


@pytest.mark.parametrize("options", [{}, {"volumetric": True}, {"truncate": True}])
def test_three_grey_pages_stay_three_pages(path, options):
    pixels = noise((3, 16, 16))
    write(path, pixels, photometric="minisblack", **options)
    np.testing.assert_array_equal(np.array(Loaded(path).pages)[..., 1], pixels)
