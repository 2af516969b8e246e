"""The lossy formats, and CMYK in every format that holds it."""

import io

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, colors_in, noise, save, threaded
from PIL import Image as Pillow

from mact_cli.errors import MactError
from mact_cli.images import is_untouched, read_record, tiling
from mact_cli.images.formats.resolution import Resolution

PROFILE = bytes(range(256)) * 601 + b"odd"  # more than two of JPEG's segments hold
ROWS, COLUMNS = np.mgrid[:171, :53]
SMOOTH = np.dstack([ROWS, 4 * COLUMNS, 250 - ROWS, 30 + ROWS + COLUMNS]).astype("u1")
RGB = SMOOTH[..., :3]
DEPTHS = {"8": "uint8", "16": "uint16", "float": "float32"}


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(tiling, "REGION_PIXELS", 400)


def by_vips(path, **options):
    return pytest.importorskip("pyvips").Image.new_from_file(str(path), **options)


@pytest.mark.parametrize(("quality", "subsampling"), [(90, "444"), (75, "420")])
@pytest.mark.parametrize("height", [1, 16, 17, 171])
def test_a_jpeg_in_bands_is_the_jpeg_of_the_whole(tmp_path, height, quality, subsampling):
    pixels, path = noise((height, 53, 3)), tmp_path / "a.jpg"
    save(path, pixels, "rgb", "8", quality=quality, run=threaded)
    whole = imagecodecs.jpeg_encode(pixels, quality, subsampling=subsampling)
    np.testing.assert_array_equal(Pillow.open(path), Pillow.open(io.BytesIO(whole)))
    assert Loaded(path).notices == []


@pytest.mark.parametrize("name", ["a.jpg", "a.webp"])
def test_the_profile_and_the_record_are_kept(tmp_path, name):
    path = tmp_path / name
    save(path, RGB, "rgb", "8", profile=PROFILE)
    image = Loaded(path)
    assert np.abs(image.pixels - RGB.astype(int)).mean() < 2
    assert image.info.tags.icc == Pillow.open(path).info["icc_profile"] == PROFILE
    assert by_vips(path).get("icc-profile-data") == PROFILE
    np.testing.assert_allclose(by_vips(path).numpy(), image.pixels, atol=1)
    assert read_record(path).source_name == "in.tif" and not image.notices and is_untouched(path)
    data = bytearray(path.read_bytes())
    data[1000] ^= 1
    path.write_bytes(data)
    assert not is_untouched(path)


@pytest.mark.parametrize("space", ["rgb", "cmyk"])
@pytest.mark.parametrize("size", [(300, 150, "inch"), (20040.08, 1e5, "cm")])
def test_a_jpeg_keeps_the_resolution(tmp_path, space, size):
    page = {"metadata": {"resolution": Resolution(*size)}}
    save(tmp_path / "a.jpg", RGB if space == "rgb" else SMOOTH, space, "8", page=page)
    assert Loaded(tmp_path / "a.jpg").info.metadata["resolution"] == pytest.approx(size)
    dots = size[0] * (2.54 if size[2] == "cm" else 1)
    assert float(Pillow.open(tmp_path / "a.jpg").info["dpi"][0]) == pytest.approx(dots)


@pytest.mark.parametrize("is_opaque", [False, True])
def test_a_webp_keeps_alpha_and_no_other_extra(tmp_path, is_opaque):
    alpha = np.full_like(ROWS, 255) if is_opaque else SMOOTH[..., 3]
    pixels = np.dstack([RGB, ROWS, alpha]).astype("u1")
    save(tmp_path / "a.webp", pixels, "rgb", "8", page={"extras": ("other", "alpha")})
    theirs = np.asarray(Pillow.open(tmp_path / "a.webp").convert("RGBA"))
    np.testing.assert_array_equal(theirs[..., 3], alpha)
    image = Loaded(tmp_path / "a.webp")
    assert image.record and not image.notices


@pytest.mark.parametrize("shape", [(171, 53), (5, 53), (2, 66000)])
def test_jpeg_compression_without_tiles(tmp_path, monkeypatch, shape):
    pixels = np.resize(RGB[:, :, 0], shape)[..., None].repeat(3, 2)
    save(tmp_path / "a.tif", pixels, "rgb", "8", compression="jpeg", quality=85)
    ours = Loaded(tmp_path / "a.tif")
    assert ours.record and np.abs(ours.pixels - pixels.astype(int)).mean() < 2
    np.testing.assert_allclose(by_vips(tmp_path / "a.tif").numpy(), ours.pixels, atol=1)
    np.testing.assert_allclose(tifffile.imread(tmp_path / "a.tif"), ours.pixels, atol=1)


@pytest.mark.parametrize("options", [{}, {"compression": "deflate", "tile": 16, "pyramid": True}])
@pytest.mark.parametrize("extras", [0, 2])
@pytest.mark.parametrize("depth", DEPTHS)
def test_inks_in_a_tiff(tmp_path, depth, extras, options):
    path, inks = tmp_path / "a.tif", noise((37, 53, 4 + extras), DEPTHS[depth])
    save(path, inks, "cmyk", depth, white=None, profile=PROFILE, **options)
    image = Loaded(path)
    assert (image.info.model, image.record.space, image.notices) == ("cmyk", "cmyk", [])
    assert image.info.extras == ("alpha", "other")[:extras] and image.info.tags.icc == PROFILE
    assert is_untouched(path) and by_vips(path).interpretation == "cmyk"
    for pixels in (image.pixels, tifffile.imread(path), by_vips(path).numpy()):
        np.testing.assert_array_equal(pixels, inks)
    if (depth, extras) == ("8", 0):
        assert Pillow.open(path).mode == "CMYK"
        np.testing.assert_array_equal(Pillow.open(path), inks)
    if options:
        level = Loaded(path, level=2)
        assert level.info.model == "cmyk" and level.pixels.shape == (10, 14, 4 + extras)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.jpg", {}),
        ("a.jpg", {"quality": 80}),
        ("a.tif", {"compression": "jpeg"}),
        ("a.tif", {"compression": "jpeg", "tile": 32, "pyramid": True}),
    ],
)
def test_inks_under_jpeg(tmp_path, name, options):
    path = tmp_path / name
    save(path, np.dstack([SMOOTH, RGB[..., 0]]), "cmyk", "8", profile=PROFILE, **options)
    image = Loaded(path)
    assert (image.info.model, image.record.space, image.notices) == ("cmyk", "cmyk", [])
    assert image.info.tags.icc == PROFILE and is_untouched(path)
    assert np.abs(image.pixels - SMOOTH.astype(int)).max() <= 4
    readings = [Pillow.open(path), by_vips(path).numpy()]
    for theirs in readings + ([tifffile.imread(path)] if name == "a.tif" else []):
        np.testing.assert_allclose(theirs, image.pixels, atol=1)


@pytest.mark.parametrize(("name", "options"), [("a.npy", {}), ("a.tif", {"program": "imagej"})])
def test_inks_as_plain_floats(tmp_path, name, options):
    inks = colors_in("cmyk", extras=1)
    save(tmp_path / name, inks, "cmyk", "float", **options)
    image = Loaded(tmp_path / name, from_space=None if options else "cmyk")
    assert image.info.model == "cmyk"
    np.testing.assert_array_equal(image.pixels, inks)


def test_a_record_of_inks_falls_with_its_profile(tmp_path):
    path = tmp_path / "a.tif"
    save(path, SMOOTH, "cmyk", "8", profile=b"one profile")
    path.write_bytes(path.read_bytes().replace(b"one profile", b"another one"))
    image = Loaded(path)
    assert image.record is None and "changed its profile" in image.notices[0]


@pytest.mark.parametrize(
    ("name", "space", "shapes", "options", "words"),
    [
        ("a.png", "cmyk", [(2, 2, 4)], {}, "a PNG cannot hold inks"),
        ("a.webp", "cmyk", [(2, 2, 4)], {}, "a WebP cannot hold inks"),
        ("a.webp", "lab", [(2, 2, 3)], {}, "cannot hold lab"),
        ("a.tif", "hsi", [(2, 2, 3)], {"compression": "jpeg"}, "cannot hold hsi"),
        ("a.jpg", "rgb", [(2, 2, 3)] * 2, {}, "cannot hold 2 pages"),
        ("a.jpg", "rgb", [(1, 65501, 3)], {}, "65,500"),
        ("a.webp", "rgb", [(16384, 1, 3)], {}, "16,383"),
        ("a.jpg", "rgb", [(2, 2, 3)], {"profile": bytes(17 << 20)}, "profile of 17.8 MB"),
        ("a.png", "rgb", [(2, 2, 3)], {"tile": 16}, "tile= writes a TIFF"),
        ("a.npy", "rgb", [(2, 2, 3)], {"compression": "jpeg"}, 'jpeg" writes a TIFF'),
        ("a.tif", "lab", [(2, 2, 3)], {"tile": 16, "program": "imagej"}, "reads no tiles"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, name, space, shapes, options, words):
    with pytest.raises(MactError, match=words):
        save(tmp_path / name, [noise(shape) for shape in shapes], space, "8", **options)
    assert list(tmp_path.iterdir()) == []
