"""--match and --where, against Reinhard's transfer in float64."""

import json
import pickle
import warnings
from pathlib import Path

import dask.array
import numpy as np
import oracle
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import mact_cli
from mact_cli import MactError, MactWarning
from mact_cli.images import read_record
from mact_cli.sources import matching

pytestmark = pytest.mark.usefixtures("empty_folder")
TISSUE = ("L<85", "C>5")
PRESS = Path(__file__).parents[2] / "sample_images" / "press.icc"


def slide(seed, stain, side=96):
    """Tissue around that colour, on glass."""
    random = np.random.default_rng(seed)
    pixels = random.normal(stain, 14, (side, side + 16, 3)) + random.normal(0, 12, (side, 1, 1))
    pixels[:, side // 2 :] = random.normal(243, 2, pixels[:, side // 2 :].shape)
    return pixels.clip(0, 255).astype("u1")


PALE, DARK = slide(1, (200, 150, 190)), slide(2, (150, 80, 150))


def tissue(lab):
    return (lab[..., 0] < 85) & (np.hypot(lab[..., 1], lab[..., 2]) > 5)


def reinhard(pixels, reference, chosen=lambda lab: np.ones(lab.shape[:-1], bool)):
    lab, theirs = oracle.lab(pixels), oracle.lab(reference)
    mine, theirs = lab[chosen(lab)], theirs[chosen(theirs)]
    moved = (lab - mine.mean(0)) * (theirs.std(0) / mine.std(0)) + theirs.mean(0)
    return np.where(chosen(lab)[..., None], moved, lab)


def worst(lab, wanted):
    return np.linalg.norm(lab - wanted, axis=-1).max()


@pytest.fixture
def files():
    tifffile.imwrite("pale.tif", PALE)
    tifffile.imwrite("dark.tif", DARK)


def test_arrays(isa):
    assert worst(mact_cli.convert(PALE, "lab", match=DARK), reinhard(PALE, DARK)) < 0.002
    rgb = mact_cli.convert(PALE, match=DARK, where=TISSUE)
    assert worst(oracle.lab(rgb), reinhard(PALE, DARK, tissue)) < 0.002


def test_the_other_pixels_keep_their_codes():
    found = mact_cli.convert(PALE, match=DARK, where=TISSUE, dtype="uint8")
    glass = ~tissue(oracle.lab(PALE))
    assert np.array_equal(found[glass], PALE[glass]) and (found != PALE)[~glass].any(axis=1).all()


def test_every_kind_of_reference_and_of_array(files):
    wanted = mact_cli.convert(PALE, match=DARK)
    (row,) = rows = mact_cli.stats("dark.tif")
    for reference in (
        Path("dark.tif"),
        mact_cli.read("dark.tif"),
        Image.fromarray(DARK),
        row,
        rows,
        tuple(rows),
        {"mean": np.array(row.mean), "sd": np.array(row.sd)},
    ):
        np.testing.assert_allclose(mact_cli.convert(PALE, match=reference), wanted, atol=1e-5)
    found = [
        mact_cli.convert(PALE[..., ::-1], match=DARK[..., ::-1], order="bgr")[..., ::-1],
        mact_cli.convert(PALE[..., ::-1], match="dark.tif", order="bgr")[..., ::-1],
        mact_cli.convert(PALE.T, match=DARK.T, channel_axis=0).T,
        mact_cli.convert(dask.array.from_array(PALE, 40), match=DARK).compute(),
        mact_cli.convert(mact_cli.read("pale.tif"), match=DARK),
        pickle.loads(pickle.dumps(mact_cli.Converter(match="dark.tif")))(PALE),
        mact_cli.read("pale.tif", match=DARK).pixels,
    ]
    for each in found:
        np.testing.assert_allclose(each, wanted, atol=1e-5)


def test_hidden_pixels_do_not_count():
    alpha = np.where(tissue(oracle.lab(PALE)), 255, 0).astype("u1")
    wanted = mact_cli.convert(PALE[alpha > 0], match=DARK)
    masked = np.ma.masked_array(PALE, np.dstack([alpha == 0] * 3))
    with_nan = np.where(alpha[..., None] > 0, PALE / 255, np.nan)
    for pixels in (np.dstack([PALE, alpha]), masked, with_nan):
        found = mact_cli.convert(pixels, match=mact_cli.stats(DARK))
        np.testing.assert_allclose(found[alpha > 0][:, :3], wanted, atol=1e-5)


@pytest.mark.parametrize("where", [(), TISSUE])
def test_a_file_keeps_its_bound_and_tells_both_statistics(mact, files, where):
    flags = [f"--where={each}" for each in where]
    done = mact("convert", "pale.tif", "--match", "dark.tif", *flags, "--space", "lab", "--json")
    (report,), found = done.json["files"], tifffile.imread("pale.lab.tif")
    assert worst(found, reinhard(PALE, DARK, *[tissue] * bool(where))) < 0.002
    mine, theirs = (
        {key: np.array(value) for key, value in report["match"][side].items()}
        for side in ("input", "reference")
    )
    lab = oracle.lab(PALE)
    moved = (lab - mine["mean"]) * (theirs["sd"] / mine["sd"]) + theirs["mean"]
    wanted = np.where(tissue(lab)[..., None], moved, lab) if where else moved
    assert worst(found, wanted) <= report["error_bound"] <= 0.001
    assert read_record("pale.lab.tif").match == report["match"]
    assert b"dark" not in Path("pale.lab.tif").read_bytes()


def test_a_part_is_matched_as_in_the_whole(files):
    tifffile.imwrite("stack.tif", np.array([PALE, PALE // 2]), photometric="rgb")
    whole = mact_cli.read("stack.tif", match="dark.tif").pixels
    part = mact_cli.read("stack.tif", match="dark.tif", page=1, region=(8, 4, 20, 30)).pixels
    np.testing.assert_array_equal(part, whole[1, 4:34, 8:28])


def test_a_large_pyramid_is_measured_at_a_smaller_level(files, monkeypatch):
    mact_cli.convert_file("pale.tif", "pyramid.tif", "rgb", pyramid=True, tile=16)
    monkeypatch.setattr(matching, "ENOUGH_PIXELS", PALE.size // 6)
    own = mact_cli.convert_file("pyramid.tif", "a.jpg", match="dark.tif").match["input"]
    assert own["level"] == 1
    np.testing.assert_allclose(own["sd"], mact_cli.stats("pyramid.tif", level=1)[0].sd, atol=1e-4)


def test_a_row_of_stats_and_resuming(mact, files):
    Path("row.json").write_text(mact("stats", "dark.tif", "--json").out, "utf-16")
    asked = ["convert", "pale.tif", "-o", "a.png", "--skip-existing", "--json", "--match"]
    runs = [mact(*asked, each).json["files"][0] for each in ("row.json", "row.json", "pale.tif")]
    assert [each["skipped"] for each in runs] == [False, True, False]
    assert runs[0]["match"] == runs[1]["match"]
    assert np.array_equal(Image.open("a.png"), PALE)
    assert not mact(*asked, "pale.tif", "--where", "L<85").json["files"][0]["skipped"]


def test_a_flat_channel_gets_the_mean():
    grey = PALE[..., :1].repeat(3, axis=2)
    with pytest.warns(MactWarning, match="flat in a, b"):
        lab = mact_cli.convert(grey, "lab", match=DARK)
    theirs = oracle.lab(DARK).reshape(-1, 3)
    assert np.abs(lab[..., 1:] - theirs.mean(0)[1:]).max() < 0.001
    assert lab[..., 0].std() == pytest.approx(theirs[:, 0].std(), abs=0.001)


def test_a_flat_reference_gets_a_notice(mact, files):
    mact("stats", "dark.tif", "--csv", "means.csv")
    for reference in ("#c87850", "means.csv"):
        assert (
            "the reference is one colour" in mact("convert", "pale.tif", "--match", reference).err
        )
    with pytest.warns(MactWarning, match="the reference is flat in a, b"):
        lab = mact_cli.convert(PALE, "lab", match=DARK[..., :1].repeat(3, axis=2))
    assert np.abs(lab[..., 1:]).max() < 0.001


def test_an_option_that_does_not_suit_the_reference_passes_over_it(files):
    def mean_of(name, match, **options):
        return mact_cli.convert_file(name, "a.tif", match=match, **options).match["reference"][
            "mean"
        ]

    wanted = oracle.lab(DARK).mean(axis=(0, 1))
    mact_cli.convert_file("pale.tif", "inks.tif", to_profile=PRESS)
    assert mean_of("inks.tif", "dark.tif", profile=PRESS) == pytest.approx(wanted, abs=0.001)
    np.save("lab.npy", oracle.lab(PALE).astype("f4"))
    mact_cli.convert_file("dark.tif", "dark.lab.tif")
    found = mean_of("lab.npy", "dark.lab.tif", source="lab", from_white="d50")
    assert found == pytest.approx(wanted, abs=0.001)
    assert mean_of("pale.tif", "#808080", rgb="linear")[0] == pytest.approx(53.585, abs=0.001)
    lab = mact_cli.convert(PALE.astype("u2") * 16, "lab", input_max=4080, match=DARK)
    assert worst(lab, reinhard(PALE, DARK)) < 0.002


def test_doubts_about_the_reference_are_told(mact, files):
    tifffile.imwrite("twelve.tif", DARK.astype("u2") * 16)
    done = mact("convert", "pale.tif", "--match", "twelve.tif")
    assert "the reference twelve.tif: no 16-bit value passes 4095" in done.err
    done = mact("convert", "pale.tif", "--match", "dark.tif", "--rgb", "linear")
    assert "the reference dark.tif: --rgb holds for it too" in done.err
    with pytest.raises(MactError, match=r"^the reference: an array of shape"):
        mact_cli.convert(PALE, match=DARK[..., 0])


def test_a_nearly_flat_channel_stays_accurate():
    faint = (0.5 + (PALE / 255 - 0.7) / 200).astype("f4")
    assert worst(mact_cli.convert(faint, "lab", match=DARK), reinhard(faint, DARK)) < 0.02


def test_an_input_of_glass_alone_is_left_as_it_is(mact, files):
    tifffile.imwrite("glass.tif", glass := PALE[:, 60:])
    done = mact("convert", "glass.tif", "--match", "dark.tif", "--where", "L<85")
    assert done.status == 0 and "none of its pixels meets --where" in done.err
    assert np.array_equal(tifffile.imread("glass.rgb.tif"), glass)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--match dark.tif --where L<1", "dark.tif: none of its pixels meets --where"),
        ("--where L<85", "no use without --match"),
        ("--match dark.tif --where L<=85", "then < or >"),
        ("--match dark.tif --where L<nan", "one number"),
        ("--match absent.tif", "absent.tif"),
        ("--match two.json", "it has 2 rows"),
        ("--match hsv.json", "measured in 'hsv'"),
        ("--match dark.tif -o dark.tif --force", "input"),
        ("--match dark.tif --where L<85 --space lab --lut prism:9", "--lut has no use"),
    ],
)
def test_refusals(mact, files, arguments, words):
    Path("two.json").write_text(mact("stats", "dark.tif", "pale.tif", "--json").out)
    Path("hsv.json").write_text(mact("stats", "dark.tif", "--space", "hsv", "--json").out)
    assert words in mact("convert", "pale.tif", *arguments.split()).refusal()
    assert np.array_equal(tifffile.imread("dark.tif"), DARK)


def test_an_hdr_input_is_matched_after_its_tone_map(files):
    tifffile.imwrite("light.tif", (oracle.linear(PALE) * 3).astype("f4"), photometric="rgb")
    mact_cli.convert_file("light.tif", "pq.png", rgb="linear", to_rgb="bt2100-pq")
    report = mact_cli.convert_file("pq.png", "a.png", match="dark.tif", where="L<200")
    own, (wanted,) = report.match["input"], mact_cli.stats("pq.png", tone_map=report.tone_map)
    assert report.tone_map == "reference-white"
    np.testing.assert_allclose([own["mean"], own["sd"]], [wanted.mean, wanted.sd], atol=0.002)


@given(
    st.lists(
        st.tuples(st.sampled_from("LabCh"), st.sampled_from("<>"), st.integers(0, 999)),
        min_size=1,
        max_size=3,
    )
)
def test_where_chooses_as_the_formula_does_even_at_a_pixels_own_value(conditions):
    colors = oracle.samples("uint8", 200)
    colors = colors[colors.min(axis=1) < colors.max(axis=1)]  # a grey has no hue
    lab, lch = oracle.lab(colors), oracle.lch(colors)
    values, chosen, texts = dict(zip("LabCh", [*lab.T, *lch.T[1:]], strict=True)), True, []
    for name, sign, at in conditions:
        limit = float(values[name][at % len(colors)]) + 1e-7
        chosen &= (values[name] < limit) == (sign == "<")
        texts.append(f"{name} {sign} {limit!r}")
    with warnings.catch_warnings(action="ignore", category=MactWarning):
        (row,) = mact_cli.stats(colors[None], where=texts)
    assert (row.pixels, row.skipped) == (chosen.sum(), (~chosen).sum())
    if row.pixels:
        np.testing.assert_allclose(row.mean, lab[chosen].mean(axis=0), atol=1e-3)


def test_where_in_another_space_with_a_reference_and_a_preview(mact, files):
    asked = ["stats", "pale.tif", "--where", "L<85", "--where", "C>5", "--against", "dark.tif"]
    done = mact(*asked, "--space", "rgb", "--metric", "76", "--preview", "a.png", "--json")
    (row,), labs = json.loads(done.out)["rows"], [oracle.lab(each) for each in (PALE, DARK)]
    mine, theirs = (lab[tissue(lab)].mean(axis=0) for lab in labs)
    np.testing.assert_allclose(row["mean"], PALE[tissue(labs[0])].mean(axis=0) / 255, atol=1e-5)
    assert row["delta_e"] == pytest.approx(np.linalg.norm(mine - theirs), abs=0.002)
    shown = np.asarray(Image.open("a.png").convert("RGB"))
    assert set(shown[300:400, 550:650].ravel()) == {160, 200} and not done.err


def test_a_converter_has_no_one_bound():
    converter = mact_cli.Converter(match=DARK)
    assert converter.error_bound is converter.bound_kind is None
    with pytest.raises(MactError, match="no use without match"):
        mact_cli.Converter(where="L<85")
