"""Files end to end: what they mean, what is written, what other programs make of it."""

import json
import subprocess
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import oracle
import pytest
import pyvips
import tifffile
from PIL import Image, ImageCms

import mact_cli as mact
from mact_cli.color.icc import little_cms
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES, lattice
from mact_cli.color.spaces.registry import SPACES
from mact_cli.images import open_image, tiling

CORNERS = (lattice(np.arange(2)) * 255).astype("u1")[None]
pytestmark = pytest.mark.usefixtures("folder")


def tiff(name, pixels, **options):
    tifffile.imwrite(name, pixels, **{"photometric": "rgb"} | options)
    return name


@pytest.mark.parametrize("space", oracle.FORMULAS)
@pytest.mark.parametrize("name", ["a.tif", "b.tif", "c.png", "d.npy"])
def test_every_output_holds_its_bound_and_comes_back(space, name):
    pixels = tifffile.imread("spheres.tif")[::4, ::4]
    depth = 16 if name == "b.tif" else None
    report = mact.convert_file(tiff("in.tif", pixels), name, space, depth=depth)
    source = space if name.endswith("npy") else None
    found = mact.read(name, source=source)
    assert found.space == space
    assert (
        oracle.errors(space, found.pixels, oracle.expected(space, pixels)).max()
        <= report.error_bound
    )
    back = mact.convert_file(name, "back.png", "rgb", source=source)
    assert back.clipped == 0
    assert np.array_equal(np.asarray(Image.open("back.png")), pixels)


@pytest.mark.exhaustive
def test_every_color_survives_16_bit_lab():
    colors = np.concatenate(list(oracle.all_colors())).reshape(4096, 4096, 3)
    mact.convert_file(tiff("all.tif", colors), depth=16)
    assert mact.convert_file("all.lab.tif", "back.tif", "rgb").clipped == 0
    assert np.array_equal(tifffile.imread("back.tif"), colors)


def test_outside_readers_find_the_saturated_colors():
    tiff("in.tif", CORNERS)
    for depth in ("float", 16):
        mact.convert_file("in.tif", f"{depth}.tif", depth=depth)
        seen = pyvips.Image.new_from_file(f"{depth}.tif").colourspace("srgb").numpy()
        assert np.abs(seen.astype(int) - CORNERS).max() <= 1
    mact.convert_file("in.tif", "8.tif", depth=8, white="d50")
    profiles = (ImageCms.createProfile(name) for name in ("LAB", "sRGB"))
    with Image.open("8.tif") as lab:
        seen = np.asarray(
            ImageCms.profileToProfile(
                lab, *profiles, outputMode="RGB", flags=ImageCms.Flags.NOOPTIMIZE
            )
        )
    assert mact.delta_e(mact.convert(seen), mact.convert(CORNERS), 76).max() < 1.5
    mact.convert_file(tiff("grey.tif", np.full((1, 1, 3), 128, "u1")), depth=8)
    assert tifffile.imread("grey.lab.tif").ravel().tolist() == [137, 0, 0]


def test_for_photoshop_and_imagej():
    report = mact.convert_file(tiff("in.tif", CORNERS), "ps.tif", for_="Photoshop")
    with tifffile.TiffFile("ps.tif") as file:
        page = file.pages.first
        assert (report.white, page.photometric, page.iccprofile[16:20]) == ("d50", 8, b"Lab ")
        assert np.abs(page.asarray()[0, 1].astype(int) - [19376, 17481, 36856]).max() <= 1
    mact.convert_file("in.tif", "ij.tif", "hsi", for_="imagej")
    with tifffile.TiffFile("ij.tif") as file:
        assert file.imagej_metadata["channels"] == 3
        assert np.array_equal(file.asarray().reshape(3, -1).T, mact.convert(CORNERS, "hsi")[0])


def test_an_embedded_profile_counts_unless_rgb_is_given():
    pixel = np.array([[[200, 50, 50]]], "u1")
    tiff("in.tif", pixel, iccprofile=imagecodecs.cms_profile("adobergb"))
    assert mact.convert_file("in.tif", white="d50").rgb == "adobe-rgb"
    np.testing.assert_allclose(
        mact.read("in.lab.tif").pixels[0, 0], [52.004, 69.304, 48.302], atol=0.005
    )
    mact.convert_file("in.tif", rgb="srgb")
    assert np.array_equal(mact.read("in.lab.tif").pixels, mact.convert(pixel))


@pytest.mark.parametrize("space", ["hsi", "sct"])
def test_hsi_and_sct_return_to_their_rgb_space(space):
    profile = imagecodecs.cms_profile("rgb", whitepoint=(0.32, 0.34, 1), gamma=1.9, primaries=(
        0.66, 0.32, 1, 0.25, 0.68, 1, 0.14, 0.07, 1))  # fmt: skip
    pixels = tifffile.imread("chart.tif")
    mact.convert_file(tiff("in.tif", pixels, iccprofile=profile), "middle.tif", space)
    found = mact.read("middle.tif").pixels
    assert oracle.errors(space, found, oracle.expected(space, pixels)).max() < SPACES[space].promise
    mact.convert_file("middle.tif", "back.tif", "rgb")
    with tifffile.TiffFile("back.tif") as file:
        assert file.pages.first.iccprofile == profile
        assert np.array_equal(file.asarray(), pixels)
    direct, roundabout = (mact.read(mact.convert_file(n).output) for n in ("in.tif", "middle.tif"))
    assert mact.delta_e(direct.pixels, roundabout.pixels, 76).max() < 0.002


def test_to_rgb_embeds_its_profile():
    mact.convert_file("chart.tif", "wide.png", "rgb", to_rgb="prophoto", depth=16)
    assert Image.open("wide.png").info["icc_profile"] == profile_of(NAMED_SPACES["prophoto"])
    assert mact.read("wide.png").rgb == "prophoto"
    mact.convert_file("wide.png", "back.tif", "rgb", depth=8)
    assert np.array_equal(tifffile.imread("back.tif"), tifffile.imread("chart.tif"))


def test_pixels_that_codes_cannot_hold_are_counted_once_each(isa):
    press = Path(__file__).parents[2] / "sample_images" / "press.icc"
    values = [
        [100.1, 0, -128.4],
        [101, 300, 0],
        [np.nan, np.nan, 5],
        [50, -np.inf, 0],
        [-0.1, 0, 0],
    ]
    assert mact.write("a.tif", np.float32([values]), "lab", depth=8).clipped == 3
    assert mact.read("a.tif").pixels[0, :3].tolist() == [[100, 0, -128], [100, 127, 0], [0, 0, 5]]
    inks = np.float32([[[0, 0.5, 1, 0.25, 1, 1], [0, 0, 0, 1.5, 2, 2], [0, 0, 0, 0, 0, -1]]])
    report = mact.write("b.tif", inks, "cmyk", profile=press, depth=8)
    assert (report.clipped, report.clipped_by) == (2, 0.5)
    assert tifffile.imread("b.tif")[0, :2, :4].tolist() == [[0, 128, 255, 64], [0, 0, 0, 255]]


def test_clipping_is_counted_and_keeps_the_bound(isa):
    np.save("lab.npy", np.array([[[50, 100, 0], [50, 0, 0], [50, -100, 0]]], "f4"))
    report = mact.convert_file("lab.npy", "rgb.tif", "rgb", source="lab")
    assert report.clipped == 2 and report.error_bound < 0.003 and "gamut" in report.notices[0]
    report = mact.convert_file("lab.npy", "rgb.tif", "rgb", source="lab", depth="float")
    assert report.clipped == 0 and report.error_bound and mact.read("rgb.tif").pixels.min() < 0
    assert mact.convert_file("rgb.tif", space="hsi").clipped == 2
    assert mact.convert_file(tiff("g.tif", CORNERS), rgb="prophoto", depth=16).clipped > 0


def test_doubtful_input_is_named_not_guessed():
    tiff("f.tif", np.array([[[255, 1, 255]]], "f4"))
    with pytest.raises(mact.MactError, match=r"f\.tif: untagged floats reach 255.*input_max=255"):
        mact.convert_file("f.tif")
    mact.convert_file("f.tif", input_max=255)
    np.testing.assert_allclose(
        mact.read("f.lab.tif").pixels[0, 0], [60.3421, 98.18, -60.7979], atol=3e-4
    )
    assert mact.convert_file("f.tif", rgb="linear").error_bound
    tiff("12.tif", np.array([[[4095, 4095, 4095, 65535]]], "u2"), extrasamples=["unassalpha"])
    assert "input_max=4095" in mact.convert_file("12.tif").notices[0]
    assert not mact.convert_file("12.tif", input_max=4095).notices
    np.testing.assert_allclose(mact.read("12.lab.tif").pixels[0, 0], [100, 0, 0, 1], atol=1e-3)
    tiff("broken.tif", CORNERS, iccprofile=b"not a profile" * 20)
    with pytest.raises(mact.MactError, match=r"broken\.tif: the ICC profile is broken.*rgb="):
        mact.convert_file("broken.tif")
    assert mact.convert_file("broken.tif", rgb="srgb").rgb == "srgb"


def test_cmyk_with_no_profile_goes_by_the_plain_formula():
    inks = np.array([[[0, 255, 255, 0, 51], [0, 0, 0, 127, 255]]], "u1")
    report = mact.convert_file(
        tiff("ink.tif", inks, photometric="separated", planarconfig="contig", extrasamples=[2])
    )
    assert "plain formula" in report.notices[0]
    wanted = mact.convert(np.array([[[255, 0, 0, 51], [128, 128, 128, 255]]], "u1"))
    np.testing.assert_allclose(mact.read("ink.lab.tif").pixels, wanted, atol=1e-3)


@pytest.mark.parametrize("layout", [{"rowsperstrip": 5}, {"tile": (32, 48), "compression": "zstd"}])
def test_threads_and_strip_sizes_change_no_pixel(monkeypatch, layout):
    stack = np.stack([tifffile.imread(name) for name in ("spheres.tif", "chart.tif", "proof.tif")])
    tiff("stack.tif", stack, **layout)
    for pixels, threads, compress in ((1 << 18, 1, None), (999, 3, None), (5000, 2, "deflate")):
        monkeypatch.setattr(tiling, "REGION_PIXELS", pixels)
        mact.convert_file("stack.tif", threads=threads, compress=compress)
        assert np.array_equal(tifffile.imread("stack.lab.tif"), mact.convert(stack))
    assert np.array_equal(mact.read("stack.lab.tif", page=2).pixels, mact.convert(stack[2]))


def test_the_library_prints_nothing_and_a_small_tiff_loads_little():
    script = "import sys, mact_cli; mact_cli.convert_file('chart.tif', 'x.png'); "
    script += "assert not {'rich', 'mpmath', 'click', 'matplotlib', 'dask'} & set(sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def corpus_files(corpus):
    records = json.loads((corpus / "expected.json").read_text())
    for name, record in records.items():
        if "disputed" not in record:
            signed = record.get("sample_format") == "signed"
            yield corpus / name, {"input_max": 2 ** (record["bits"] - 1) - 1} if signed else {}


def test_every_corpus_file_converts_and_tagged_ones_agree_with_little_cms(corpus):
    tagged = 0
    for path, options in corpus_files(corpus):
        report = mact.convert_file(path, "out.tif", white="d50", **options)
        found = mact.read("out.tif", page=0).pixels[::3, ::3]
        assert np.isfinite(found).all(), path
        with open_image(path) if not options else open_image("chart.tif") as image:
            info = image.pages[0].info
        if info.tags.icc and info.model != "lab":
            colors = {b"GRAY": 1, b"RGB ": 3, b"CMYK": 4}[info.tags.icc[16:20]]
            values = mact.read(path, page=0).pixels[::3, ::3, :colors]
            wanted = little_cms.lab_from_device(info.tags.icc, values)
            allowed = 0.05
            if report.rgb.startswith("icc:") and colors == 3 and report.error_bound:
                # Where primaries do not add up to white, mact keeps white and Little CMS does not.
                allowed += np.hypot(*little_cms.lab_from_device(info.tags.icc, np.ones(3))[1:])
            assert mact.delta_e(found, wanted, 76).max() < allowed, path
            assert (report.error_bound is None) == any("Little CMS" in n for n in report.notices)
            tagged += 1
    assert tagged >= 10


def notices(name, **options):
    return " | ".join(mact.convert_file(name, "out.tif", **options).notices)


def test_a_white_that_does_not_suit_the_values_draws_a_notice():
    twelve = CORNERS.astype("u2") * 16
    assert not notices(tiff("a.tif", twelve), input_max=4095)
    assert "pass input_max=4095" in notices(tiff("a.tif", twelve * 2), input_max=4095)
    assert "cannot reach input_max=4095" in notices(tiff("a.tif", CORNERS), input_max=4095)
    assert not notices("a.tif", input_max=255)
    assert "input_max=" in notices(tiff("a.tif", twelve.astype("u4")))
    assert not notices(tiff("a.tif", twelve.astype("u4") << 20))


def test_options_without_effect_are_named():
    lab = mact.convert_file(tiff("a.tif", CORNERS)).output
    assert "to_rgb=" in notices(lab, space="rgb", rgb="adobe-rgb")
    assert "input_max= has no effect" in notices(lab, input_max=255)
    assert "from_white= has no effect" in notices("a.tif", from_white="d50")
    assert "white= has no effect" in notices("a.tif", space="hsi", white="d50")
    assert not notices("a.tif", rgb="adobe-rgb", white="d50")
    assert not notices(lab, from_white="d50")


@pytest.mark.parametrize(("value", "cause"), [(-1, "negative RGB"), (3, "codes"), (np.nan, "NaN")])
def test_clipping_names_its_cause(value, cause):
    name = tiff("a.tif", np.full((1, 1, 3), value, "f4"))
    assert cause in notices(name, space="hsi", depth=16)


def test_namesakes_converted_one_at_a_time_both_survive():
    Image.fromarray(CORNERS).save("a.png")
    tiff("a.tif", CORNERS)
    for _ in range(2):
        assert mact.convert_file("a.tif").output == "a.lab.tif"
        assert mact.convert_file("a.png").output == "a.png.lab.tif"


def test_a_grey_stack_without_a_channel_axis_is_told_its_shape():
    np.save("a.npy", np.zeros((5, 20, 30), "u2"))
    with pytest.raises(mact.MactError, match=r"\(pages, height, width, 1\)"):
        mact.convert_file("a.npy")


def test_partial_alpha_that_input_max_makes_opaque_draws_a_notice():
    for alpha, expected in ((65535, False), (2000, False), (30000, True)):
        name = tiff("a.tif", np.array([[[9, 9, 9, alpha]]], "u2"), extrasamples=[2])
        assert ("opaque" in notices(name, input_max=4095)) == expected


def test_read_does_not_give_pages_in_two_spaces_one_name():
    with tifffile.TiffWriter("a.tif") as writer:
        for photometric in ("rgb", "cielab"):
            writer.write(CORNERS, photometric=photometric, metadata=None)
    with pytest.raises(mact.MactError, match="differ in space"):
        mact.read("a.tif")
    with pytest.raises(mact.MactError, match="give a whole number"):
        mact.read("a.tif", page=1.0)
    assert mact.read("a.tif", page=1).space == "lab"


def test_alternating_channels_do_not_keep_the_spacing_of_slices():
    metadata = {"axes": "ZCYX", "spacing": 2.0, "unit": "um"}
    tifffile.imwrite("a.tif", np.zeros((4, 2, 5, 6), "u1"), imagej=True, metadata=metadata)
    with tifffile.TiffFile(mact.convert_file("a.tif", for_="imagej").output) as file:
        assert "spacing" not in file.imagej_metadata
        assert file.imagej_metadata["unit"] == "um"


@pytest.mark.parametrize("mode", ["LAB", "HSV", "YCbCr", "I", "F"])
def test_a_pillow_image_whose_numbers_have_no_scale_is_refused(mode):
    with pytest.raises(mact.MactError, match=f"mode {mode} "):
        mact.convert(Image.new(mode, (3, 3)))
    assert mact.convert(Image.new("RGB", (3, 3))).shape == (3, 3, 3)


@pytest.mark.slow
@pytest.mark.parametrize("space", oracle.FORMULAS)
def test_a_16_bit_files_rounding_gets_no_notice_of_clipping(isa, space):
    mact.convert_file(tiff("in.tif", CORNERS * np.uint16(257)), "there.tif", space, depth=16)
    report = mact.convert_file("there.tif", "back.tif", "rgb")
    assert report.clipped_by < 0.002 and not report.notices and report.error_bound


def test_an_extra_channel_that_codes_cannot_hold_counts_as_clipped(isa):
    tiff("in.tif", np.array([[[0.5, 0.5, 0.5, 7], [0.5, 0.5, 0.5, 1]]], "f4"), extrasamples=[0])
    for exact in (False, True):
        assert mact.convert_file("in.tif", space="rgb", depth=16, exact=exact).clipped == 1


def test_a_grey_profile_is_no_target(folder):
    (folder / "grey.icc").write_bytes(imagecodecs.cms_profile("gray", gamma=2.2))
    with pytest.raises(mact.MactError, match="grey profile"):
        mact.convert_file("chart.tif", space="rgb", to_rgb="grey.icc")
