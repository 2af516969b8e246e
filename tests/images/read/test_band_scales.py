"""GDAL's scale and offset, against the values that GDAL gives."""

import numpy as np
import pytest
import tifffile
from images.image_helpers import noise
from images.map_files import GAP, beside, gdal, gdal_gaps, write_auxiliary, write_map

from mact_cli import MactError, convert, convert_file, read

pytestmark = pytest.mark.filterwarnings("ignore::mact_cli.MactWarning")
CODES = noise((*GAP.shape, 4), "uint16") // 4 + 8000
SCALES, OFFSETS = (2.75e-5, 3e-5, 2e-5, 4e-5), (-0.2, -0.1, 0.05, -0.3)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.tif"


def scaled(path, codes=CODES, **options):
    count = codes.shape[2]
    options = {"photometric": "rgb"} | options if count > 2 else options
    return write_map(path, codes, scales=SCALES[:count], offsets=OFFSETS[:count], **options)


def gdal_values(path):
    with gdal(path) as dataset:
        return np.moveaxis(dataset.read(), 0, 2) * np.array(dataset.scales) + dataset.offsets


@pytest.mark.parametrize("profile", ["GDALGeoTIFF", "BASELINE"])
@pytest.mark.parametrize("dtype", ["uint16", "int16", "int32", "float32"])
@pytest.mark.parametrize("count", [1, 3, 4])
def test_the_bound_covers_them(path, tmp_path, profile, dtype, count):
    scaled(path, CODES[..., :count].astype(dtype), profile=profile)
    assert beside(path, ".aux.xml").exists() == (profile == "BASELINE")
    values = gdal_values(path)
    report = convert_file(path, tmp_path / "out.tif", rgb="linear")
    result = tifffile.imread(tmp_path / "out.tif")
    colors = values[..., :3].repeat(3 if count == 1 else 1, 2)
    expected = convert(colors, rgb="linear", exact=True)
    assert np.linalg.norm(result[..., :3] - expected, axis=2).max() <= report.error_bound < 0.001
    np.testing.assert_allclose(result[..., 3:], values[..., 3:], atol=1e-6)
    assert (report.bound_kind, report.notices) == ("proved", ())
    assert "scale and offset" in report.read_as


def test_they_go_with_their_bands(path):
    scaled(path)
    expected = gdal_values(path)[..., [3, 0, 1, 2]]
    np.testing.assert_allclose(read(path, bands=(4, 1, 2)).pixels, expected, atol=1e-6)


def test_input_max_takes_their_place(path):
    scaled(path)
    np.testing.assert_allclose(read(path, input_max=30000).pixels, CODES / 30000, atol=1e-6)


def test_alpha_is_not_scaled(path):
    scaled(path, alpha="yes")
    pixels = read(path).pixels
    np.testing.assert_allclose(pixels[..., :3], gdal_values(path)[..., :3], atol=1e-6)
    np.testing.assert_allclose(pixels[..., 3], CODES[..., 3] / 65535, atol=1e-6)


def test_no_data_is_a_stored_code_and_is_not_clipped(path, tmp_path):
    scaled(path, np.where(GAP[..., None], 0, CODES[..., :3]), nodata=0)
    report = convert_file(path, tmp_path / "out.tif", "rgb", rgb="linear")
    assert (report.clipped, report.clipped_by, len(report.notices)) == (0, 0, 1)
    np.testing.assert_array_equal(gdal_gaps(tmp_path / "out.tif"), GAP)


def test_the_side_file_replaces_both_numbers_of_a_band(path):
    scaled(path)
    write_auxiliary(path, bands=["<Scale>1e-5</Scale>", "", "<Scale>1</Scale><Offset>0</Offset>"])
    np.testing.assert_allclose(read(path).pixels, gdal_values(path), rtol=1e-6, atol=1e-6)


def test_they_give_integers_true_units(path):
    lab = np.int16([[[5000, -2000, 3000]]])
    write_map(path, lab, scales=[0.01] * 3, offsets=[0] * 3)
    np.testing.assert_allclose(read(path, source="lab").pixels, lab / 100, atol=1e-5)


def test_they_apply_beside_a_png_and_to_ycbcr(tmp_path):
    codes, numbers = np.full((16, 16, 3), (90, 60, 30), "u1"), {"scales": [0.01] * 3}
    jpeg = {"compress": "jpeg", "photometric": "ycbcr"}
    for name, options in (("a.png", {}), ("a.tif", jpeg)):
        path = write_map(tmp_path / name, codes, offsets=[0] * 3, **numbers, **options)
        np.testing.assert_allclose(read(path).pixels, gdal_values(path), atol=0.011)


def test_doubtful_readings_get_notices(path, tmp_path):
    write_map(path, CODES[..., :1], scales=[0.02], offsets=[0])
    curve, peak = convert_file(path, tmp_path / "out.tif").notices[:2]
    assert "for reflectance" in curve
    assert "give values up to 488" in peak


@pytest.mark.parametrize("scale", ["0", "nan", "1e300"])
def test_an_unusable_scale_is_refused_until_white_is_given(path, scale):
    scaled(path)
    write_auxiliary(path, bands=[f"<Scale>{scale}</Scale>"])
    with pytest.raises(MactError, match="band 1 has the scale"):
        read(path)
    np.testing.assert_allclose(read(path, input_max=65535).pixels, CODES / 65535, atol=1e-6)
