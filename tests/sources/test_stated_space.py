"""Every place where a file states its colour, against the standards' own numbers."""

import re
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, noise, png_chunk, refusal, tool
from PIL import Image as Pillow

import mact_cli as mact
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import SRGB

PIXELS = noise((8, 8, 3))
D65, D50 = (0.3127, 0.329), (0.3457, 0.3585)
BT709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
ADOBE = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
P3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
EXIF, COLOR_SPACE, INTEROPERABILITY, GAMMA = 0x8769, 0xA001, 0xA005, 0xA500
R03 = {EXIF: {COLOR_SPACE: 0xFFFF, INTEROPERABILITY: {1: "R03"}}}


def srgb_light(values):
    return np.where(values > 0.04045, ((values + 0.055) / 1.055) ** 2.4, values / 12.92)


def xyz_of(light, primaries=BT709, white=D65):
    """Adapted to D65."""
    source, target = (np.array([x, y, 1 - x - y]) / y for x, y in (white, D65))
    x, y = np.reshape(primaries, (3, 2)).T
    columns = np.array([x, y, 1 - x - y])
    cones = np.diag(BRADFORD @ target / (BRADFORD @ source))
    matrix = np.linalg.inv(BRADFORD) @ cones @ BRADFORD @ columns
    return light * np.linalg.solve(columns, source) @ matrix.T


def converted(path, **options):
    return mact.convert_file(path, path.with_name("out.npy"), space="xyz", force=True, **options)


def assert_means(path, curve, primaries=BT709, white=D65):
    report, values = converted(path), Loaded(path).unit
    light = curve(values) if callable(curve) else values**curve
    found = np.load(path.with_name("out.npy"))
    np.testing.assert_allclose(found, xyz_of(light, primaries, white), atol=5e-5)
    return report


def with_exif(path, tags, **options):
    exif = Pillow.Exif()
    exif.update(tags)
    if path.suffix == ".tif" and not options:
        # Pillow misplaces a TIFF's inner directories. EXIF's own bytes are a TIFF, given pixels.
        exif.update({256: 8, 257: 8, 258: (8, 8, 8), 262: 2, 273: 0, 277: 3, 279: PIXELS.size})
        path.write_bytes(exif.tobytes().removeprefix(b"Exif\0\0") + PIXELS.tobytes())
        return path
    Pillow.fromarray(PIXELS).save(path, exif=exif.tobytes(), **options)
    return path


MARKS = {
    "index": (R03, 563 / 256, ADOBE),
    "colour space 2": ({EXIF: {COLOR_SPACE: 2}}, 563 / 256, ADOBE),
    "DCF's numbers": (
        {318: (0.313, 0.329), 319: ADOBE, EXIF: {COLOR_SPACE: 0xFFFF, GAMMA: 2.2}},
        563 / 256,
        ADOBE,
    ),
    "other numbers": ({318: D50, 319: P3, EXIF: {COLOR_SPACE: 0xFFFF, GAMMA: 1.8}}, 1.8, P3, D50),
    "gamma alone": ({EXIF: {GAMMA: 1.0}}, 1.0),
    "stamp and index": ({318: D65, 319: BT709, **R03}, 563 / 256, ADOBE),
    "uncalibrated": ({EXIF: {COLOR_SPACE: 0xFFFF, INTEROPERABILITY: {1: "R98"}}}, srgb_light),
    "edited": ({EXIF: {COLOR_SPACE: 1, GAMMA: 1.8, INTEROPERABILITY: {1: "R03"}}}, srgb_light),
    "zeros": ({318: (0.0,) * 2, 319: (0.0,) * 6}, srgb_light),
}


@pytest.mark.parametrize("suffix", ["jpg", "png", "webp", "tif"])
@pytest.mark.parametrize("mark", MARKS)
def test_exif_in_any_container(tmp_path, mark, suffix):
    tags, *meaning = MARKS[mark]
    assert assert_means(with_exif(tmp_path / f"a.{suffix}", tags), *meaning).notices == ()


@pytest.mark.parametrize("suffix", ["jpg", "png", "webp", "tif"])
def test_a_profile_outranks_exif(tmp_path, suffix):
    path = with_exif(tmp_path / f"a.{suffix}", R03, icc_profile=profile_of(SRGB))
    assert converted(path).read_as == "srgb (ICC profile)"


@pytest.mark.parametrize("suffix", ["png", "tif"])
def test_imagemagicks_stamp_says_nothing(tmp_path, suffix):
    copy = tmp_path / f"copy.{suffix}"
    tool("convert", with_exif(tmp_path / "plain.jpg", {}), copy)
    assert converted(copy).rgb == "srgb"


def test_exif_outranks_only_the_stamp_in_a_png(tmp_path):
    path = with_exif(tmp_path / "a.png", R03)
    content = path.read_bytes()
    for chunk, name in (
        (png_chunk(b"gAMA", struct.pack(">I", 45455)), "adobe-rgb"),
        (png_chunk(b"gAMA", struct.pack(">I", 100_000)), "linear"),
        (png_chunk(b"sRGB", b"\0"), "srgb"),
    ):
        path.write_bytes(content[:33] + chunk + content[33:])
        assert converted(path).rgb == name


def test_broken_exif_spoils_nothing(tmp_path):
    exif = Pillow.Exif()
    exif.update(MARKS["other numbers"][0] | R03)
    whole, random = exif.tobytes(), np.random.default_rng(0)
    for length in range(7, len(whole)):
        changed = bytearray(whole)
        changed[length] = random.integers(256)
        for broken in (whole[:length], bytes(changed)):
            Pillow.fromarray(PIXELS).save(tmp_path / "a.jpg", exif=broken)
            assert Loaded(tmp_path / "a.jpg").pixels.shape == PIXELS.shape


def tiff_with(path, pixels=PIXELS, white=(), primaries=(), tables=(), more=(), **options):
    tags = [
        (tag, 5, len(values), [n for value in values for n in (round(value * 1e5), 100_000)])
        for tag, values in ((318, white), (319, primaries))
        if values
    ]
    if len(tables):
        codes = np.rint(np.ravel(tables) * 65535).astype("u2")
        tags.append((301, 3, len(codes), codes))
    tifffile.imwrite(path, pixels, extratags=[*tags, *more], **options)
    return path


RAMP = np.linspace(0, 1, 256)
POWERS = np.array([1.5, 2.0, 2.6])
COLORIMETRY = {
    "all": ({"white": D50, "primaries": P3, "tables": RAMP ** POWERS[:, None]}, POWERS, P3, D50),
    "one table": ({"tables": RAMP**1.4}, 1.4),
    "deep table": ({"pixels": noise(dtype="u2"), "tables": np.linspace(0, 1, 65536) ** 3}, 3),
    "primaries": ({"primaries": P3}, 2.2, P3),
    "white": ({"white": D50}, srgb_light, BT709, D50),
    "white and primaries": ({"white": D50, "primaries": ADOBE, "bigtiff": True}, 2.2, ADOBE, D50),
    "grey": ({"pixels": PIXELS[..., 0], "white": D50, "tables": RAMP**1.4}, 1.4),
    "white is zero": (
        {"pixels": PIXELS[..., 0], "photometric": "miniswhite", "tables": RAMP[::-1] ** 1.4},
        1.4,
    ),
    "palette": (
        {"pixels": PIXELS[..., 0], "colormap": noise((3, 256)).astype("u2") * 257, "tables": RAMP},
        1,
    ),
    "range": (
        {"tables": 0.1 + 0.8 * ((np.arange(256) - 10) / 230), "more": [(342, 3, 6, (10, 240) * 3)]},
        1,
    ),
}


@pytest.mark.parametrize("kind", COLORIMETRY)
def test_tiff_colorimetry_together_or_alone(tmp_path, kind):
    tags, *meaning = COLORIMETRY[kind]
    report = assert_means(tiff_with(tmp_path / "a.tif", **tags), *meaning)
    assert "TIFF's" in report.read_as


def test_colorimetry_survives_a_trip_through_hsi(tmp_path):
    path = tiff_with(tmp_path / "a.tif", **COLORIMETRY["all"][0])
    mact.convert_file(path, tmp_path / "hsi.tif", space="hsi")
    mact.convert_file(tmp_path / "hsi.tif", tmp_path / "back.tif", space="rgb")
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "back.tif"), PIXELS)
    assert_means(tmp_path / "back.tif", *COLORIMETRY["all"][1:])


@pytest.mark.parametrize("tags", [{"primaries": (0.3,) * 6}, {"tables": RAMP[::-1]}])
def test_nonsense_in_the_tags_draws_a_notice(tmp_path, tags):
    (notice,) = assert_means(tiff_with(tmp_path / "a.tif", **tags), srgb_light).notices
    assert "read as sRGB" in notice


def test_colorimetry_does_not_vouch_for_the_scale_of_floats(tmp_path):
    path = tiff_with(tmp_path / "a.tif", PIXELS.astype("f4"), primaries=P3, photometric="rgb")
    with pytest.raises(mact.MactError, match="floats reach"):
        converted(path)


@pytest.mark.parametrize(
    ("dtype", "codes"),
    [
        ("u1", (32, 224)),
        ("u1", (255, 0)),
        ("u1", (0, 200, 10, 210, 20, 220, 30, 230, 0, 255)),
        ("u2", (1000, 60_000)),
    ],
)
def test_dot_range(tmp_path, dtype, codes):
    stored, path = noise((8, 8, 5), dtype), tmp_path / "a.tif"
    more = [(336, 3, len(codes), codes)]
    tiff_with(path, stored, more=more, photometric="separated", extrasamples=[2])
    empty, full = np.resize(codes, (4, 2)).T
    inks = ((stored[..., :4] - empty) / (full - empty)).clip(0, 1)
    alpha = stored[..., 4] / np.iinfo(dtype).max
    np.testing.assert_allclose(Loaded(path).unit, np.dstack([inks, alpha]), atol=1e-12)
    converted(path)
    expected = xyz_of(srgb_light((1 - inks[..., :3]) * (1 - inks[..., 3:])))
    np.testing.assert_allclose(np.load(tmp_path / "out.npy")[..., :3], expected, atol=5e-5)


def test_a_dot_range_with_no_width_is_refused(tmp_path):
    more = [(336, 3, 2, (9, 9))]
    path = tiff_with(tmp_path / "a.tif", noise((8, 8, 4)), more=more, photometric="separated")
    assert "DotRange" in refusal(path)


LATE = {
    b"gAMA": struct.pack(">I", 100_000),
    b"cHRM": struct.pack(">8I", *(round(value * 1e5) for value in D65 + P3)),
    b"cICP": bytes([12, 13, 0, 1]),
    b"iCCP": b"name\0\0" + zlib.compress(b"no profile"),
    b"tRNS": bytes(4),
}


@pytest.mark.parametrize("kind", LATE)
def test_a_png_chunk_that_stands_too_late_does_not_count(tmp_path, kind):
    path = tmp_path / "a.png"
    Pillow.fromarray(PIXELS).convert("P").save(path)
    content = path.read_bytes()
    for following in (b"IEND", b"IDAT")[: 1 if kind == b"tRNS" else 2]:
        place = content.index(following) - 4
        path.write_bytes(content[:place] + png_chunk(kind, LATE[kind]) + content[place:])
        (notice,) = assert_means(path, srgb_light).notices
        assert f"{kind.decode()} chunk stands too late" in notice


def stated_difference(report, name):
    pattern = rf"{name} \(.*, taken for {name}: they differ by up to (\S+) ΔE76\)"
    return float(re.fullmatch(pattern, report.read_as)[1])


def test_read_as_says_how_far_a_gamma_is_from_srgb(tmp_path):
    path, content = tmp_path / "a.png", imagecodecs.png_encode(PIXELS)
    path.write_bytes(content[:33] + png_chunk(b"gAMA", struct.pack(">I", 45455)) + content[33:])
    levels = np.linspace(0, 1, 52)
    colors = np.stack(np.meshgrid(levels, levels, levels), axis=-1).reshape(-1, 3)
    literal = mact.convert(colors**2.2, rgb="linear", white="d50")
    worst = mact.delta_e(literal, mact.convert(colors, white="d50"), 76).max()
    assert stated_difference(converted(path), "srgb") == pytest.approx(worst, rel=0.03)


def test_read_as_says_how_far_a_profile_or_a_table_is_from_its_named_space(tmp_path):
    profile = imagecodecs.cms_profile("srgb")
    path = with_exif(tmp_path / "a.png", {}, icc_profile=profile)
    embedded = stated_difference(converted(path), "srgb")
    assert 0 < embedded < 0.035
    (tmp_path / "given.icc").write_bytes(profile)
    assert stated_difference(converted(path, rgb=tmp_path / "given.icc"), "srgb") == embedded
    assert converted(path, rgb="srgb").read_as == "srgb (--rgb)"
    path = tiff_with(tmp_path / "a.tif", white=D65, primaries=ADOBE, tables=RAMP ** (563 / 256))
    assert 0 < stated_difference(converted(path), "adobe-rgb") < 0.035
