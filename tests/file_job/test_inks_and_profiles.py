"""Inks, intents and profiles, through files, pictures and arrays."""

import pickle
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

import mact_cli as library

pytestmark = pytest.mark.usefixtures("folder")


def report(outcome):
    assert outcome.status == 0, outcome
    return outcome.json["files"][0]


@pytest.mark.parametrize("name", ["inks.tif", "inks.jpg"])
def test_a_proof_is_two_commands(mact, name):
    separate = ("--space", "cmyk", "--to-profile", "press.icc", "--bpc", "--quality", 100)
    written = report(mact("convert", "chart.tif", *separate, "-o", name, "--json"))
    assert (written["bound_kind"] == "proved") == name.endswith("tif")
    shown = ("--space", "rgb", "--intent", "absolute", "--depth", "float")
    assert (
        "Model press" in report(mact("convert", name, *shown, "-o", "p.tif", "--json"))["read_as"]
    )

    with Image.open(name) as inks, Image.open("chart.tif") as chart:
        assert inks.mode == "CMYK" and inks.info["icc_profile"] == Path("press.icc").read_bytes()
        srgb, flags = ImageCms.createProfile("sRGB"), ImageCms.Flags
        wanted = ImageCms.profileToProfile(
            chart,
            srgb,
            "press.icc",
            1,
            "CMYK",
            flags=flags.BLACKPOINTCOMPENSATION | flags.NOOPTIMIZE,
        )
        assert np.abs(np.int16(inks) - wanted).max() <= (1 if name.endswith("tif") else 3)
        wanted = ImageCms.profileToProfile(
            inks, "press.icc", srgb, 3, "RGB", flags=flags.NOOPTIMIZE
        )
    assert np.abs(tifffile.imread("p.tif").clip(0, 1) * 255 - wanted).max() < 1


@pytest.mark.parametrize("depth", ["8", "16", "float"])
def test_a_files_bound_covers_its_rounding(depth):
    options = {"space": "cmyk", "to_profile": "press.icc"}
    found = library.convert_file("hues.png", "inks.tif", depth=depth, **options)
    exact = library.convert(library.read("hues.png"), exact=True, **options)
    worst = np.abs(library.read("inks.tif").pixels - exact).max()
    assert worst <= found.error_bound <= {"8": 0.0021, "16": 1.1e-4, "float": 1e-4}[depth]


def test_alpha_stays_with_the_inks():
    rgba = np.dstack([tifffile.imread("chart.tif"), tifffile.imread("spheres.tif")[..., 0]])
    Image.fromarray(rgba).save("alpha.png")
    library.convert_file("alpha.png", "inks.tif", "cmyk", to_rgb="press.icc")
    library.convert_file("inks.tif", "back.png", "rgb")
    assert (np.asarray(Image.open("back.png"))[..., 3] == rgba[..., 3]).all()


def test_the_same_press_changes_no_ink():
    library.convert_file("chart.tif", "inks.tif", "cmyk", to_rgb="press.icc")
    library.convert_file("inks.tif", "again.tif", "cmyk", to_rgb="press.icc")
    assert (tifffile.imread("again.tif") == tifffile.imread("inks.tif")).all()


def test_the_intent_is_part_of_the_request(mact):
    command = ("convert", "chart.tif", "--space", "cmyk", "--to-rgb", "press.icc", "--json")
    report(mact(*command))
    assert report(mact(*command, "--skip-existing"))["skipped"]
    assert not report(mact(*command, "--skip-existing", "--intent", "Absolute"))["skipped"]
    assert "--bpc changed nothing" in mact("convert", "chart.tif", "--bpc").err
    (notice,) = mact("convert", "chart.tif", "--reference-white", 100).err.splitlines()
    assert "--reference-white has no effect" in notice


def test_compare_takes_the_intent(mact):
    library.convert_file("chart.tif", "inks.tif", "cmyk", to_rgb="press.icc")
    means = [
        mact("compare", "chart.tif", "inks.tif", "--json", "--intent", intent).json["rows"][0][
            "mean"
        ]
        for intent in ("relative", "absolute")
    ]
    assert means[0] + 0.3 < means[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--space cmyk", "give one with --to-profile"),
        ("--space cmyk --to-profile scanner.icc", "this one is for RGB"),
        ("--space rgb --to-profile press.icc", "add --space cmyk"),
        ("--to-profile press.icc --space lab", "add --space cmyk"),
        ("--space rgb --to-profile scanner.icc", "no table from colours to its RGB"),
        ("--profile press.icc", "is a CMYK one"),
        ("--space cmyk --to-profile press.icc -o out.png", "out.png"),
        ("--intent vivid", "perceptual"),
    ],
)
def test_a_wrong_request_gets_one_line(mact, options, words):
    assert words in mact("convert", "chart.tif", *options.split()).refusal()


def test_values_past_a_table_draw_a_notice():
    tifffile.imwrite("bright.tif", np.full((2, 2, 3), 1.5, "f4"), photometric="rgb")
    found = library.convert_file("bright.tif", rgb="scanner.icc")
    assert "table clips them" in found.notices[0] and found.error_bound <= 0.001


@pytest.mark.parametrize(
    "options",
    [
        {"space": "rgb", "to_rgb": "display-p3"},
        {"space": "cmyk", "to_rgb": "press.icc"},
        {"space": "lch", "white": "d50"},
        {"space": "hsi", "rgb": "scanner.icc"},
    ],
    ids=lambda options: options["space"],
)
def test_a_picture_brings_its_meaning(options):
    library.convert_file("spheres.tif", "first.tif", **options)
    library.convert_file("first.tif", "second.tif", "oklab")
    picture = library.read("first.tif")
    found = library.convert(pickle.loads(pickle.dumps(picture)), "oklab")
    np.testing.assert_allclose(found, library.read("second.tif").pixels, atol=2e-5)
    assert (picture.profile is None) == (picture.space == "lch")
    if picture.profile:
        again = library.convert(picture.pixels, "oklab", source=picture.space, rgb=picture.profile)
        assert (again == found).all()


def test_a_picture_with_no_profile_and_one_read_as_inks():
    picture = library.read("chart.tif")
    assert (picture.profile, picture.rgb) == (None, "srgb")
    assert (
        library.convert(picture, rgb="linear") == library.convert(picture.pixels, rgb="linear")
    ).all()
    inks = library.read("chart.tif", space="cmyk", to_profile="press.icc", bpc=True)
    wanted = library.convert(picture, "cmyk", to_profile=inks.profile, bpc=True)
    np.testing.assert_allclose(inks.pixels, wanted, atol=1e-4)
    with pytest.raises(library.MactError, match="the picture is cmyk"):
        library.convert(inks, source="lab")


def test_arrays_of_inks():
    rgb = tifffile.imread("chart.tif")
    separate = library.Converter("cmyk", to_profile=Path("press.icc").read_bytes(), dtype="uint8")
    inks = pickle.loads(pickle.dumps(separate))(rgb)
    assert (
        inks.shape == (256, 384, 4) and (separate(da.from_array(rgb, 99)).compute() == inks).all()
    )
    assert library.convert(da.from_array(inks), source="cmyk", rgb="press.icc").shape == rgb.shape
    plain = library.convert([1.0, 0, 0, 0.5], "rgb", source="cmyk", rgb="srgb")
    assert plain.tolist() == [0, 0.5, 0.5]
    for pixels, options, words in [
        (inks, {"source": "cmyk"}, "give its profile"),
        (rgb, {"source": "cmyk", "rgb": "press.icc"}, "four channels"),
        (inks, {"rgb": "press.icc"}, 'source="cmyk"'),
        (rgb, {"rgb": b"no\0profile"}, "the bytes of rgb"),
        (rgb, {"rgb": "srgb", "profile": "srgb"}, "one keyword"),
    ]:
        with pytest.raises(library.MactError, match=words):
            library.convert(pixels, **options)


@pytest.mark.parametrize(
    ("options", "ways"),
    [
        ("--space cmyk", ["cmyk", "rgb"]),
        ("--profile press.icc", ["cmyk", "rgb"]),
        ("--profile scanner.icc", ["rgb"]),
        ("--profile scanner.icc --to-profile display-p3", ["rgb"]),
    ],
)
def test_bench_shows_both_speeds_and_both_errors(mact, options, ways):
    rows = mact(
        "bench", "--dataset", "spheres.tif", "--peers", "--repeat", 1, "--json", *options.split()
    )
    ours, theirs = (
        [r for r in rows.json["rows"] if r["method"] == m] for m in ("default", "little-cms")
    )
    assert [row["space"] for row in ours] == [row["space"] for row in theirs] == ways
    assert all(
        a["max_error"] < 0.0021 < b["max_error"] < 0.2 for a, b in zip(ours, theirs, strict=True)
    )


def test_inks_in_per_cent_are_not_taken_for_solid(mact):
    np.save("inks.npy", np.full((2, 2, 4), 50, "f4"))
    command = ("convert", "inks.npy", "--from", "cmyk", "--profile", "press.icc")
    assert "--input-max 100" in mact(*command).refusal()
    assert mact(*command, "--input-max", 100).status == 0


def test_stats_gives_the_press_to_the_inks_alone(mact):
    library.convert_file("chart.tif", "inks.npy", "cmyk", to_rgb="press.icc")
    given = ("--from", "cmyk", "--profile", "press.icc")
    (row,) = mact("stats", "inks.npy", *given, "--against", "chart.tif", "--json").json["rows"]
    assert 0 < row["delta_e"] < 3


def test_a_lossy_file_cannot_keep_a_limit(mact):
    refusal = mact(
        "convert", "chart.tif", "--space", "rgb", "-o", "a.jpg", "--max-error", 0.01
    ).refusal()
    assert "lossy" in refusal and not Path("a.jpg").exists()
