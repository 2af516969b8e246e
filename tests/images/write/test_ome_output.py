"""An output named .ome.tif, as tifffile and mact read it."""

import json
import os
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
import tifffile
from images.image_helpers import noise
from images.map_files import gdal

from mact_cli import MactError, convert_file, read
from mact_cli.images import is_untouched, read_record

RGB = noise((40, 56, 3))


@pytest.fixture
def path(tmp_path):
    tifffile.imwrite(
        tmp_path / "a.tif", RGB, resolution=(20000, 40000), resolutionunit="centimeter"
    )
    return tmp_path / "a.tif"


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.ome.tif"


def described(path):
    with tifffile.TiffFile(path) as tiff:
        assert tiff.is_ome and tiff.series[0].kind == "ome"
        return fromstring(tiff.ome_metadata)


def attributes(path):
    return described(path).find(".//{*}Pixels").attrib


def names(path):
    return [channel.get("Name") for channel in described(path).iterfind(".//{*}Channel")]


@pytest.mark.parametrize("name", ["b.ome.tif", "b.OME.TIFF"])
@pytest.mark.parametrize("depth", ["8", "16", "float"])
@pytest.mark.parametrize("compress", ["none", "deflate"])
def test_lab_has_named_channels_and_comes_back(path, tmp_path, name, depth, compress):
    report = convert_file(path, output := tmp_path / name, depth=depth, compress=compress)
    assert names(output) == ["L", "a", "b"]
    assert [float(attributes(output)[f"PhysicalSize{axis}"]) for axis in "XY"] == [0.5, 0.25]
    lab, back = read(path, space="lab", exact=True).pixels, read(output)
    assert back.space == "lab" and is_untouched(output)
    assert np.linalg.norm(back.pixels - lab, axis=2).max() <= report.error_bound
    channels = json.loads(described(output).findtext(".//{*}Value"))["channels"]
    for plane, scale, values in zip(tifffile.imread(output), channels, lab.T, strict=True):
        decoded = (plane.astype(float) - scale["zero"]) * scale["step"]
        np.testing.assert_allclose(decoded, values.T, atol=report.error_bound)


@pytest.mark.parametrize(
    ("extras", "expected"),
    [((), ["RGB"]), ((2,), ["RGBA"]), ((0, 2), ["R", "G", "B", "band 4", "alpha"])],
)
def test_rgb_stays_a_picture(path, output, extras, expected):
    pixels = noise((40, 56, 3 + len(extras)))
    tifffile.imwrite(path, pixels, photometric="rgb", extrasamples=extras, planarconfig="contig")
    convert_file(path, output, "rgb")
    assert names(output) == expected and "PhysicalSizeX" not in attributes(output)
    stored = tifffile.imread(output)
    np.testing.assert_array_equal(np.moveaxis(stored, 0, 2) if extras[1:] else stored, pixels)
    np.testing.assert_array_equal(read(output).pixels, read(path).pixels)


@pytest.mark.parametrize("space", ["rgb", "lab"])
def test_a_stack_keeps_its_axes_and_its_levels(path, output, tmp_path, space):
    pixels = noise((2, 3, *RGB.shape))
    axes = {"axes": "TZYXS", "unit": "um", "spacing": 1.5, "finterval": 4.0}
    tifffile.imwrite(path, pixels, imagej=True, resolution=(4, 4), metadata=axes)
    convert_file(path, output, space, pyramid=True, tile=16)
    sizes = [attributes(output)[key] for key in ("PhysicalSizeX", "PhysicalSizeZ", "TimeIncrement")]
    assert sizes == ["0.25", "1.5", "4"]
    with tifffile.TiffFile(output) as tiff:
        (series,) = tiff.series
        assert series.axes == ("TZYXS" if space == "rgb" else "TZCYX") and len(series.levels) == 3
        assert len(tiff.pages[0].subifds) == 2
        for number, level in enumerate(series.levels):
            stored = level.asarray()
            stored = stored / 255 if space == "rgb" else np.moveaxis(stored, 2, 4)
            ours = read(output, level=number).pixels
            np.testing.assert_allclose(stored.reshape(ours.shape), ours, atol=1e-6)
    np.testing.assert_allclose(read(output).pixels, read(path, space=space).pixels, atol=0.002)
    convert_file(output, again := tmp_path / "again.ome.tif", level=1)
    assert [attributes(again)[f"PhysicalSize{axis}"] for axis in "XZ"] == ["0.5", "1.5"]


def test_pages_of_different_sizes_are_different_images(path, output):
    tifffile.imwrite(path, RGB[:9], append=True)
    convert_file(path, output)
    with tifffile.TiffFile(output) as tiff:
        assert [series.shape for series in tiff.series] == [(3, 40, 56), (3, 9, 56)]
    assert read(output, page=1).pixels.shape == (9, 56, 3)


def test_a_users_text_stays_text(path, output):
    name = "é&amp;]]" + ("" if os.name == "nt" else '><Image ID="x">&quot;\1') + ".tif"
    convert_file(path.rename(path.with_name(name)), output, metadata="all")
    root = described(output)
    assert len(root.findall(".//{*}Image")) == 1
    assert json.loads(root.findtext(".//{*}Value"))["source"] == name
    assert read_record(output).source_name == name


@pytest.mark.parametrize("profile", ["GDALGeoTIFF", "BASELINE"])
def test_an_extra_band_keeps_its_name(path, output, profile):
    name = 'Near "infrared" <é> [record] Namespace="mact/record"><Value>1<'
    options = {"height": 4, "width": 4, "count": 4, "dtype": "uint16", "photometric": "rgb"}
    with gdal(path, "w", profile=profile, **options) as dataset:
        dataset.set_band_description(4, name)
        dataset.write(noise((4, 4, 4), "uint16"))
    convert_file(path, output)
    assert names(output) == ["L", "a", "b", name] and is_untouched(output)
    convert_file(path, output, metadata="none")
    assert names(output)[3] == "band 4"


def test_an_ome_channel_keeps_its_name(path, output):
    metadata = {"axes": "CYX", "Channel": {"Name": ["DAPI", "GFP", "Cy3", "Cy5"]}}
    tifffile.imwrite(path, noise((4, 8, 9)), ome=True, photometric="minisblack", metadata=metadata)
    convert_file(path, output, bands=(4, 3, 2))
    assert names(output) == ["L", "a", "b", "DAPI"]


def test_the_record_is_found_in_rewritten_xml(path, output):
    convert_file(path, output)
    text = tifffile.tiffcomment(output)
    start, end = text.index("<Value>"), text.index("</Value>")
    tifffile.tiffcomment(output, text[:start] + text[start:end].replace('"', "&quot;") + text[end:])
    assert read_record(output).space == "lab" and not is_untouched(output)


def test_it_is_skipped_and_replaced_like_any_output(mact, path, output):
    runs = [mact("convert", path, "-o", output, "--skip-existing", "--json") for _ in range(2)]
    assert [run.json["files"][0]["skipped"] for run in runs] == [False, True]
    convert_file(path, output, "oklab")
    assert read(output).space == "oklab"


@pytest.mark.parametrize("program", ["imagej", "photoshop"])
def test_another_programs_layout_is_refused(path, output, program):
    with pytest.raises(MactError, match="layout of its own"):
        convert_file(path, output, for_=program)
