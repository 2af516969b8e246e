"""OpenEXR output, as the OpenEXR library reads it, against textbook formulas."""

import json
import os
import sys
import tracemalloc

import numpy as np
import OpenEXR
import oracle
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from images.image_helpers import noise, tool
from images.modern_files import planes, write_exr
from PIL import Image
from PIL.PngImagePlugin import PngInfo

import mact_cli
from mact_cli import MactError, convert_file
from mact_cli.color.curves import PowerCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import P3_PRIMARIES, space_from_primaries
from mact_cli.images import is_untouched, read_record, tiling
from mact_cli.images.description import Origin
from mact_cli.images.read import segment_cache

pytestmark = pytest.mark.usefixtures("empty_folder")
D65 = (0.3127, 0.329)


def parts_of(path):
    return OpenEXR.File(str(path), separate_channels=True).parts


def stored(path, names="RGB", part=0):
    channels = parts_of(path)[part].channels
    assert sorted(channels) == sorted(names)
    return np.dstack([channels[name].pixels for name in names])


def header(path, part=0):
    return parts_of(path)[part].header


def tiff(pixels, name="in.tif", **options):
    tifffile.imwrite(name, pixels, photometric="rgb", **options)
    return name


def largest_error(found, wanted):
    return np.abs(found.astype(float) - wanted).max()


@pytest.mark.parametrize(("depth", "dtype"), [(None, "f2"), (16, "f2"), ("float", "f4")])
def test_light_is_within_the_bound(isa, depth, dtype):
    codes = noise((40, 50, 3), "uint16")
    report = convert_file(tiff(codes), "a.exr", depth=depth)
    found = stored("a.exr")
    error = largest_error(found, oracle.linear(codes))
    assert (found.dtype, report.space, report.bound_kind) == (dtype, "rgb", "proved")
    assert error <= report.error_bound <= (5e-4 if dtype == "f2" else 1e-5)
    assert report.notices == ()


@pytest.mark.parametrize(
    ("rgb", "name"),
    [
        ("srgb", "lin_rec709_scene"),
        ("display-p3", "lin_p3d65_scene"),
        ("adobe-rgb", "lin_adobergb_scene"),
        ("bt2020", "lin_rec2020_scene"),
        ("prophoto", None),
    ],
)
def test_the_primaries_are_the_sources(rgb, name):
    codes = noise((9, 11, 3))
    report = convert_file(tiff(codes), "a.exr", rgb=rgb, depth="float")
    _, _, primaries, white = oracle.RGB_SPACES[rgb]
    attributes = header("a.exr")
    points = [*primaries, *white[:2] / white.sum()]
    np.testing.assert_allclose(attributes["chromaticities"], points, atol=1e-7)
    assert attributes.get("colorInteropID") == name
    assert largest_error(stored("a.exr"), oracle.linear(codes, rgb)) <= report.error_bound
    back = mact_cli.read("a.exr", space="lab").pixels
    np.testing.assert_allclose(back, oracle.lab(codes, rgb), atol=2e-3)


def test_a_profile_gives_its_primaries():
    codes, odd = noise((9, 11, 3)), (0.66, 0.32, 0.25, 0.65, 0.14, 0.07)
    for primaries in (odd, P3_PRIMARIES):
        profile = profile_of(space_from_primaries("own", PowerCurve(2.0), primaries))
        convert_file(tiff(codes, iccprofile=profile), "a.exr", depth="float")
        np.testing.assert_allclose(stored("a.exr"), (codes / 255) ** 2, atol=2e-4)
        before, after = (mact_cli.read(name, space="lab").pixels for name in ("in.tif", "a.exr"))
        np.testing.assert_allclose(after, before, atol=2e-3)
        is_named = header("a.exr").get("colorInteropID") == "lin_p3d65_scene"
        assert is_named == (primaries == P3_PRIMARIES)


def test_lab_keeps_what_lies_outside_the_gamut():
    lab = oracle.lab(noise((9, 11, 3)), "display-p3").astype("f4")
    mact_cli.write("lab.tif", lab, space="lab")
    report = convert_file("lab.tif", "a.exr", to_rgb="linear")
    wanted = oracle.TEXTBOOK["lab"].inverse(lab) @ np.linalg.inv(oracle.matrix("srgb")).T
    assert wanted.min() < -0.05 and not report.clipped
    assert largest_error(stored("a.exr"), wanted) <= report.error_bound < 2e-3


def test_pq_keeps_its_highlights():
    report = convert_file(tiff(np.full((2, 2, 3), 65535, "u2")), "a.exr", rgb="bt2100-pq")
    assert largest_error(stored("a.exr"), 10000 / 203) <= report.error_bound < 0.02
    assert header("a.exr")["colorInteropID"] == "lin_rec2020_scene"


def test_to_rgb_gives_its_primaries_and_says_that_the_curve_is_left_out():
    codes = noise((9, 11, 3))
    report = convert_file(tiff(codes), "a.exr", to_rgb="display-p3")
    wanted = oracle.xyz(codes) @ np.linalg.inv(oracle.matrix("display-p3")).T
    assert largest_error(stored("a.exr"), wanted) <= report.error_bound
    assert "primaries of display-p3, and not the curve" in report.notices[0]
    assert convert_file("in.tif", "a.exr", to_rgb="acescg").notices == ()


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32", "float64"])
def test_straight_alpha_is_multiplied_in(isa, dtype):
    pixels = noise((30, 40, 4), dtype)
    pixels[:3, :, 3] = 0
    if dtype == "float32":
        pixels[0, :, :3] = np.nan
    report = convert_file(tiff(pixels, extrasamples=["unassalpha"]), "a.exr", depth="float")
    alpha, found = oracle.unit(pixels[..., 3:]), stored("a.exr", "RGBA")
    wanted = np.where(alpha > 0, oracle.linear(pixels[..., :3]) * alpha, 0)
    assert largest_error(found[..., :3], wanted) <= report.error_bound < 1e-5
    np.testing.assert_allclose(found[..., 3:], alpha, rtol=2e-7)


def test_premultiplied_codes_are_divided_before_their_curve(isa):
    pixels = noise((30, 40, 4))
    pixels[..., :3] = pixels[..., :3] * (pixels[..., 3:] / 255)
    pixels[0, :2] = (200, 100, 0, 0), (0, 0, 0, 0)
    report = convert_file(tiff(pixels, extrasamples=["assocalpha"]), "a.exr")
    alpha = np.where(pixels[..., 3:] > 0, pixels[..., 3:], 255) / 255
    wanted = oracle.linear(pixels[..., :3] / 255 / alpha) * alpha
    assert largest_error(stored("a.exr", "RGBA")[..., :3], wanted) <= report.error_bound < 5e-4


def render():
    """With a flame where alpha is 0, a faint edge, and an alpha above 1."""
    light = (noise((20, 30, 4), "float32") * [9, 9, 9, 1]).astype("f2")
    light[0, :, 3], light[1, :, 3], light[2, 0, 3] = 0, 1e-7, 1.5
    return light


def test_a_render_is_copied_bit_for_bit(isa):
    write_exr("in.exr", planes(render()))
    report = convert_file("in.exr", "a.exr")
    np.testing.assert_array_equal(stored("a.exr", "RGBA"), render())
    assert (report.notices, report.clipped) == ((), 0)


def test_a_render_stays_premultiplied_in_other_primaries(isa):
    write_exr("in.exr", planes(render()))
    report = convert_file("in.exr", "a.exr", to_rgb="linear-bt2020", exposure=1, depth="float")
    matrix = np.linalg.solve(oracle.matrix("bt2020"), oracle.matrix("srgb"))
    found, wanted = stored("a.exr", "RGBA"), 2 * render()[..., :3].astype(float) @ matrix.T
    assert largest_error(found[..., :3], wanted) <= report.error_bound < 1e-4
    np.testing.assert_array_equal(found[..., 3], render()[..., 3])


def test_empty_pixels_of_a_log_render_give_no_light():
    write_exr("in.exr", planes(np.zeros((2, 2, 4), "f2")))
    convert_file("in.exr", "a.exr", rgb="acescct")
    assert not stored("a.exr", "RGBA").any()


def test_a_picture_keeps_its_flame_and_an_array_hides_what_alpha_does():
    light = render()[:1].astype("f4")
    picture = mact_cli.read(write_exr("in.exr", planes(light)))
    mact_cli.write("a.exr", picture)
    np.testing.assert_array_equal(stored("a.exr", "RGBA"), light)
    mact_cli.write("a.exr", light, rgb="linear")
    assert not stored("a.exr", "RGBA").any()


def test_what_half_cannot_hold_is_clipped_and_counted(isa):
    light = np.ones((4, 50, 3), "f4")
    light[0, :5, 0] = 65519, 65520, 196512, -70000, np.nan
    write_exr("in.exr", planes(light))
    report = convert_file("in.exr", "a.exr")
    found = stored("a.exr")
    np.testing.assert_array_equal(found[0, :5, 0], [65504, 65504, 65504, -65504, np.nan])
    assert (report.clipped, report.clipped_by) == (3, 1.0)
    assert 16 <= report.error_bound < 17 and "largest half float" in report.notices[0]
    assert not convert_file("in.exr", "a.exr", depth="float").clipped
    np.testing.assert_array_equal(stored("a.exr"), light)


def test_an_infinite_pixel_leaves_the_report_valid(mact):
    write_exr("in.exr", planes(np.float32([[[np.inf, 1, 1], [1, 1, 1]]])))
    outcome = mact("convert", "in.exr", "-o", "a.exr", "--json")
    (report,) = json.loads(outcome.out, parse_constant=pytest.fail)["files"]
    assert report["clipped"] == 1 and stored("a.exr")[0, 0, 0] == 65504


def test_extra_channels_are_kept_in_their_order():
    pixels = noise((9, 11, 11), "float32")
    pixels[0, :2, 10] = 1e9
    report = mact_cli.write("a.exr", pixels, rgb="linear")
    names = [*"RGB", *(f"band{number}" for number in range(4, 12))]
    wanted = pixels.clip(0, 65504).astype("f2")
    np.testing.assert_array_equal(stored("a.exr", names), wanted)
    assert report.clipped == 2 and "extra channel" in report.notices[0]
    np.testing.assert_array_equal(mact_cli.read("a.exr").pixels, wanted)


def test_a_bands_name_is_kept_unless_it_would_pass_for_a_colour():
    items = (
        f'<Item name="DESCRIPTION" sample="{band}" role="description">{name}</Item>'
        for band, name in enumerate(["infrarouge proche, de 780 à 900 nm", "Red", "Z", "Z"], 3)
    )
    tag = 42112, "s", 0, f"<GDALMetadata>{''.join(items)}</GDALMetadata>".encode(), True
    options = {"extrasamples": ["unspecified"] * 4, "planarconfig": "contig", "extratags": [tag]}
    convert_file(tiff(noise((5, 6, 7)), **options), "a.exr")
    convert_file("a.exr", "b.exr")
    names = [*"RGB", "infrarouge proche, de 780 à 900 nm", "band5", "Z", "band7"]
    np.testing.assert_allclose(
        stored("b.exr", names)[..., 3:], noise((5, 6, 7))[..., 3:] / 255, 1e-3
    )


def test_an_alpha_outside_its_range_is_stored_as_it_was_applied():
    pixels = np.float32([[[0.5, 0.5, 0.5, alpha] for alpha in (2, -1, 0.5)]])
    report = mact_cli.write("a.exr", pixels, rgb="linear")
    assert stored("a.exr", "RGBA")[0, :, 2:].tolist() == [[0.5, 1], [0, 0], [0.25, 0.5]]
    assert report.clipped == 2


def test_missing_data_is_nan():
    codes = np.full((2, 2, 3), 255, "u1")
    codes[0, 0] = 7
    report = convert_file(tiff(codes, extratags=[(42113, "s", 0, "7", True)]), "a.exr")
    np.testing.assert_array_equal(stored("a.exr")[0], [[np.nan] * 3, [1] * 3])
    assert "NaN" in report.notices[0] and not report.clipped


@settings(max_examples=25)
@given(
    shape=st.tuples(st.integers(1, 3), st.integers(1, 70), st.integers(1, 70)),
    compress=st.sampled_from(["none", "deflate"]),
    tile=st.sampled_from([None, 16, 48]),
    depth=st.sampled_from(["16", "float"]),
    is_flat=st.booleans(),
)
def test_every_layout_holds_the_same_values(shape, compress, tile, depth, is_flat):
    light = (noise((*shape, 3), "float32") * 9 - 1).astype("f2")
    light = light.round() if is_flat else light
    options = {"compress": compress, "tile": tile, "depth": depth, "threads": 2}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tiling, "REGION_PIXELS", 1024)
        mact_cli.write("a.exr", light, rgb="linear", **options)
    found = [stored("a.exr", part=page) for page in range(len(parts_of("a.exr")))]
    np.testing.assert_array_equal(found, light)
    np.testing.assert_array_equal(mact_cli.read("a.exr").pixels.reshape(light.shape), light)
    assert is_untouched("a.exr")


@pytest.mark.parametrize("tile", [None, 16])
def test_the_librarys_own_tools_copy_it(tile):
    light = noise((2, 40, 50, 3), "float32").astype("f2")
    mact_cli.write("a.exr", light, rgb="linear", compress="deflate", tile=tile)
    tool("exrstdattr", "-comments", "checked", "a.exr", "b.exr")
    np.testing.assert_array_equal([stored("b.exr", part=page) for page in (0, 1)], light)
    assert not is_untouched("b.exr") and read_record("b.exr").error_bound is None


def test_zip_makes_it_smaller():
    for compress in ("none", "deflate"):
        mact_cli.write(f"{compress}.exr", np.ones((64, 64, 3)), rgb="linear", compress=compress)
    assert header("deflate.exr")["compression"] == OpenEXR.ZIP_COMPRESSION
    assert os.path.getsize("deflate.exr") < os.path.getsize("none.exr") / 10


def test_pages_of_different_sizes_are_parts():
    with tifffile.TiffWriter("in.tif") as file:
        for shape in ((4, 9, 3), (7, 5, 3)):
            file.write(noise(shape), photometric="rgb")
    convert_file("in.tif", "a.exr")
    assert [part.name() for part in parts_of("a.exr")] == ["page0", "page1"]
    np.testing.assert_allclose(stored("a.exr", part=1), oracle.linear(noise((7, 5, 3))), atol=5e-4)


def test_a_render_keeps_its_frame_and_its_pixels_shape_and_a_region_does_not():
    light = noise((37, 53, 3), "float32").astype("f2")
    frame = {"dataWindow": ((-5, 7), (47, 43)), "displayWindow": ((0, 0), (99, 99))}
    write_exr("in.exr", planes(light), pixelAspectRatio=2.0, **frame)
    convert_file("in.exr", "a.exr", compress="deflate")
    for name, window in frame.items():
        np.testing.assert_array_equal(header("a.exr")[name], window)
    np.testing.assert_array_equal(stored("a.exr"), light)
    convert_file("in.exr", "a.exr", region=(3, 2, 10, 20))
    np.testing.assert_array_equal(stored("a.exr"), light[2:22, 3:13])
    np.testing.assert_array_equal(header("a.exr")["displayWindow"], ((0, 0), (9, 19)))
    assert header("a.exr")["pixelAspectRatio"] == 2


def test_a_stereo_pair_keeps_its_views():
    light = planes(noise((4, 5, 3), "float32"))
    parts = [OpenEXR.Part({"view": eye}, dict(light), f"rgb.{eye}") for eye in ("left", "right")]
    OpenEXR.File(parts).write("in.exr")
    convert_file("in.exr", "a.exr")
    found = [(part.name(), part.header["view"]) for part in parts_of("a.exr")]
    assert found == [("rgb.left", "left"), ("rgb.right", "right")]


def test_the_author_the_copyright_and_the_resolution_are_kept():
    texts, exif = PngInfo(), Image.Exif()
    texts.add_text("Author", "Zoë")
    texts.add_text("Copyright", "© Zoë")
    exif[0x0110] = "a camera"
    Image.new("RGB", (4, 4)).save("in.png", pnginfo=texts, exif=exif, dpi=(254, 254))
    assert convert_file("in.png", "a.exr").notices == ()
    attributes = header("a.exr")
    assert (attributes["Artist"], attributes["owner"]) == ("Zoë", "© Zoë")
    assert attributes["xDensity"] == pytest.approx(254)
    assert "holds only the author" in convert_file("in.png", "a.exr", metadata="all").notices[0]
    convert_file("in.png", "a.exr", metadata="none")
    assert not header("a.exr").keys() & {"Artist", "owner"}


def test_max_error_takes_a_closer_method():
    codes = noise((30, 40, 3), "uint16")
    report = convert_file(tiff(codes), "a.exr", to_rgb="acescg", depth="float", max_error=1e-7)
    back = mact_cli.convert(stored("a.exr"), "rgb", rgb="acescg", exact=True, dtype="uint16")
    np.testing.assert_array_equal(back, codes)
    assert report.error_bound <= 1e-7


def test_a_large_tiled_source_gets_tiles(monkeypatch):
    monkeypatch.setattr(tiling, "_TILE_ROW_BYTES", 0)
    codes = noise((70, 600, 3))
    convert_file(tiff(codes, tile=(32, 32), compression="zlib"), "a.exr")
    assert header("a.exr")["type"] == OpenEXR.tiledimage
    np.testing.assert_allclose(stored("a.exr"), oracle.linear(codes), atol=5e-4)


def test_the_record_serves_as_in_other_formats(mact, monkeypatch):
    os.mkdir("shots")
    tiff(noise(), "shots/a.tif")
    command = ("convert", "shots", "--format", "exr", "--json")
    (report,) = mact(*command).json["files"]
    path = report["output"]
    assert path == os.path.join("shots", "a.rgb.exr")
    assert json.loads(header(path)["mact"])["error_bound"] == report["error_bound"]
    monkeypatch.setitem(sys.modules, "OpenEXR", None)  # writing needs no extra
    again = mact(*command, "--skip-existing").json
    assert again["skipped"] == 1 and again["files"][0]["skipped"]
    assert not mact(*command, "--skip-existing", "--depth", "float").json["files"][0]["skipped"]
    assert "another region" in mact(*command, "--region", "0,0,2,2").json["files"][0]["error"]
    with open(path, "r+b") as file:
        file.seek(-1, os.SEEK_END)
        file.write(b"\xff")
    assert "not as mact left it" in mact(*command).json["files"][0]["error"]


def test_an_own_file_is_converted_again_only_if_it_would_change(mact):
    os.mkdir("shots")
    mact_cli.write("shots/a.exr", np.ones((2, 2, 3)), rgb="acescg")
    command = ("convert", "shots", "--format", "exr", "--json")
    assert mact(*command).json["skipped"] == 1
    assert mact(*command, "--depth", "float", "-o", "deep/").json["skipped"] == 0
    assert mact(*command, "--to-rgb", "linear", "-o", "narrow/").json["skipped"] == 0


@pytest.mark.parametrize("output", [("-o", "a.exr"), ("--format", "exr")], ids=" ".join)
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--space lab", "holds RGB"),
        ("--depth 8", "16 or 32 bits"),
        ("--output-max 4095", "--output-max has no use"),
        ("--for imagej", "--for has no use"),
        ("--pyramid", "--pyramid has no use"),
        ("--quality 80", "--quality has no use"),
        ("--background black", "--background has no use"),
        ("--compress zstd", "--compress deflate"),
        ("--compress jpeg", "--compress deflate"),
        ("--to-rgb acescct", "--to-rgb acescg"),
        ("--to-rgb bt2100-pq", "--to-rgb linear-bt2020"),
        ("--lut prism:9", "no table"),
        ("--max-error 1e-5", "--depth float"),
    ],
)
def test_options_that_make_no_sense_are_refused(mact, output, options, words):
    assert words in mact("convert", tiff(noise()), *output, *options.split()).refusal()
    assert os.listdir() == ["in.tif"]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [({}, "converts nothing"), ({"space": "lab"}, "holds RGB"), ({"pyramid": True}, "no use")],
)
def test_write_refuses_them_too(keywords, words):
    with pytest.raises(MactError, match=rf"^a\.exr: .*{words}"):
        mact_cli.write("a.exr", np.ones((2, 2, 3)), **keywords)


@pytest.mark.parametrize("options", [{}, {"compress": "deflate"}, {"tile": 64}], ids=str)
def test_memory_stays_flat(monkeypatch, options):
    monkeypatch.setattr(segment_cache, "SPARE_BYTES", 0)
    monkeypatch.setattr(tiling, "REGION_PIXELS", 1 << 13)
    monkeypatch.setattr("mact_cli.file_job.job.origin_of", lambda *_: Origin())  # it reads 4 MiB
    convert_file(tiff(noise()), "a.exr", **options)  # the imports and the proof come first
    tiff(np.ones((3000, 500, 3), "u1"))
    tracemalloc.start()
    try:
        convert_file("in.tif", "a.exr", threads=1, **options)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < stored("a.exr").nbytes / 8
