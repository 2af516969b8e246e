"""Table profiles in the kernels: against their own stages, and against Little CMS."""

import ctypes.util
import struct
from itertools import product
from pathlib import Path

import imagecodecs
import numpy as np
import oracle
import pytest
import table_profiles
from hypothesis import given, settings
from hypothesis import strategies as st
from table_profiles import EVERY_KIND, made

import mact_cli as mact
from mact_cli.bench import little_cms_peer
from mact_cli.bench.little_cms_peer import LittleCms
from mact_cli.bench.model_profiles import model_press, model_scanner
from mact_cli.color.icc import INTENTS
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.graph import grid
from mact_cli.graph.intervals import Interval

SAMPLES = Path(__file__).parents[2] / "sample_images"
PRESS, SCANNER = ((SAMPLES / name).read_bytes() for name in ("press.icc", "scanner.icc"))
LAB, SRGB = bytes(imagecodecs.cms_profile("lab2")), profile_of(NAMED_SPACES["srgb"])
D50 = np.array([0.9642, 1, 0.8249])
# Little CMS 2.18 and 2.19 tint the black point by mistake, so another copy is the judge.
COPIES = little_cms_peer.library(), little_cms_peer.load(ctypes.util.find_library("lcms2") or "")
JUDGE = next((c for c in COPIES if c and not 2180 <= c.cmsGetEncodedCMMversion() < 2200), None)
needs_little_cms = pytest.mark.skipif(not JUDGE, reason="no Little CMS with a neutral black point")


def device_values(channels, dtype="float32", count=3000):
    """Even, dark, and on the corners, faces and nodes of the grids."""
    values = np.random.default_rng(0).random((4, count // 4, channels))
    values = np.concatenate(
        [values[0], values[1] ** 4, values[2].round(), (values[3] * 4).round() / 4]
    )
    return (
        (values * np.iinfo(dtype).max).round().astype(dtype)
        if "int" in dtype
        else values.astype(dtype)
    )


def model_of(profile):
    return {b"RGB ": "rgb", b"CMYK": "cmyk", b"Lab ": "lab"}[profile[16:20]]


def ours(values, source, target, **options):
    options |= {"from_white": "d50"} if source is LAB else {"rgb": source}
    options |= {"white": "d50"} if target is LAB else {"to_rgb": target}
    return mact.convert(values, model_of(target), source=model_of(source), **options)


def lab_of_xyz(xyz):
    f = np.where(xyz / D50 > 216 / 24389, np.cbrt(xyz / D50), xyz / D50 * 841 / 108 + 16 / 116)
    return (f - 16 / 116) @ np.array([[0, 500, 0], [116, -500, 200], [0, 0, -200]])


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "channels", "is_lab"), EVERY_KIND)
def test_every_kind_of_table_keeps_its_bound(isa, kind, channels, is_lab):
    profile, from_device, to_device = made(kind, channels, is_lab)
    dtype = ("uint8", "uint16", "float32", "float64")[(len(kind) + len(isa) + channels) % 4]
    values, model = device_values(channels, dtype), model_of(profile)
    convert = mact.Converter(source=model, rgb=profile, white="d50", input_dtype=dtype)
    wanted = from_device(oracle.unit(values))
    worst = np.linalg.norm(convert(values) - (wanted if is_lab else lab_of_xyz(wanted)), axis=1)
    assert worst.max() <= convert.error_bound <= 0.001 and convert.bound_kind == "proved"

    space = "lab" if is_lab else "xyz"
    colors = mact.convert(device_values(3), space, rgb="bt2020", white="d50")
    convert = mact.Converter(model, source=space, from_white="d50", to_rgb=profile)
    worst = np.abs(convert(colors) - to_device(colors.astype(float))).max()
    assert worst <= convert.error_bound <= (1e-4 if channels == 4 else 0.01)


def differences(found, wanted, target, darkest):
    if model_of(target) == "cmyk":
        return np.abs(found - wanted).max(axis=-1) / 0.002
    if target is not LAB:
        found, wanted = (ours(x.clip(0, 1), target, LAB, exact=True) for x in (found, wanted))
    # Little CMS's Lab profile clips.
    counts = (np.abs(wanted[:, 1:]).max(axis=1) < 127.99) & (wanted[:, 0] < 100.39)
    counts &= (wanted[:, 0] > 0) | (target is not LAB)
    roots = (wanted[:, :1] + 16) / 116 + wanted * [0, 1 / 500, -1 / 200]
    counts &= roots.min(axis=1) ** 3 >= darkest
    return np.linalg.norm(found - wanted, axis=-1) * counts / 0.05


def shares_of_tolerance(profile, others=(LAB, SRGB), both_ways=True, darkest=-np.inf):
    """Over 0.05 ΔE76 from Little CMS's floats, or over 0.002 of an ink."""
    rgb = device_values(3, count=1000)
    inputs = {LAB: ours(rgb, SRGB, LAB), profile: device_values(len(model_of(profile)), count=1000)}
    for other, intent, bpc in product(others, INTENTS, (False, True)):
        for source, target in [(profile, other), (other, profile)][: 1 + both_ways]:
            values = inputs.get(source, device_values(len(model_of(source)), count=1000))
            found = ours(values, source, target, intent=intent, bpc=bpc, exact=True)
            wanted = LittleCms(source, target, "float32", intent, bpc, JUDGE)(values)
            yield differences(found, wanted, target, darkest)


@pytest.mark.slow
@needs_little_cms
@pytest.mark.parametrize(("kind", "channels", "is_lab"), EVERY_KIND)
def test_every_kind_and_intent_agrees_with_little_cms(kind, channels, is_lab):
    # Little CMS rounds to 16 bits. These blacks are light, so compensating for them takes that
    # rounding to where X, Y or Z is nearly 0, and it alone is worth over 0.05 ΔE76. A step of
    # 16-bit XYZ is worth that much below 0.07.
    profile = made(kind, channels, is_lab, 1)[0]
    assert np.max(list(shares_of_tolerance(profile, darkest=0.015 if is_lab else 0.07))) < 1


@pytest.mark.parametrize("intent", ["relative", "perceptual"])
def test_compensating_for_a_tinted_black_keeps_greys_neutral(intent):
    """ISO 18619 takes only the lightness of the darkest colour."""
    adobe = profile_of(NAMED_SPACES["adobe-rgb"])
    entries = struct.iter_unpack(">4sII", adobe[132 : 132 + 12 * adobe[131]])
    tags = {name.decode(): adobe[at : at + size] for name, at, size in entries}
    for name, black in (("rTRC", 3000), ("gTRC", 1000), ("bTRC", 200)):
        tags[name] = struct.pack(">4s4xI2H", b"curv", 2, black, 65535)
    reddish = table_profiles.profile(tags, 3, False)
    greys = np.outer([5.0, 20, 50], [1, 0, 0])
    stored = ours(greys, LAB, reddish, intent=intent, bpc=True, exact=True)
    lab = ours(stored[1:], reddish, LAB, exact=True)
    assert np.abs(lab[:, 1:]).max() < 0.01 and (lab[:, 0] > greys[1:, 0] + 1).all()


@needs_little_cms
def test_profile_to_profile():
    other = made("all five", 4, True)[0]
    assert np.max(list(shares_of_tolerance(PRESS, (other, SRGB, LAB)))) < 1
    assert np.max(list(shares_of_tolerance(SCANNER, (PRESS, SRGB), both_ways=False))) < 1


@needs_little_cms
def test_a_device_whose_darkest_values_are_light():
    tag = bytearray(table_profiles.table("lut8", 3, True, False, 0)[0])
    tag[48 : 48 + 768] = tag[48 : 48 + 768][::-1]
    profile = table_profiles.profile({"A2B0": bytes(tag), "A2B1": bytes(tag)})
    # As above, compensating magnifies Little CMS's rounding where X, Y or Z is nearly 0.
    assert np.max(list(shares_of_tolerance(profile, both_ways=False, darkest=0.015))) < 1


@needs_little_cms
def test_the_corpus(corpus):
    # Little CMS rounds to 16 bits on each side of a grid. These two have linear light there, in
    # which one such step is worth up to 0.12 ΔE76 near black, and more through a steep curve.
    rounded_in_linear_light = {"SMPTE431_P3_D65_HLG1000_cLUT.icm", "sRGB_v4_ICC_preference.icc"}
    for path in sorted((corpus / "profiles").glob("*.ic?")):
        shares = list(shares_of_tolerance(path.read_bytes(), both_ways="micro" not in path.name))
        if path.read_bytes()[16:20] == b"RGB ":
            to_it = mact.Converter("rgb", to_rgb=path, intent="perceptual")
            assert to_it.error_bound <= 0.01, path.name
        if path.name in rounded_in_linear_light:
            assert np.median(shares) < 0.3 and np.max(shares) < 6, path.name
        else:
            assert np.max(shares) < 1, path.name


@pytest.mark.slow
@pytest.mark.parametrize("space", ["lab", "lch", "luv", "oklab", "xyz", "hsi", "hsv", "sct", "rgb"])
def test_a_press_and_every_space(space):
    inks = device_values(4, "uint16")
    convert = mact.Converter(space, source="cmyk", rgb=PRESS, input_dtype="uint16")
    wanted = mact.convert(inks, space, source="cmyk", rgb=PRESS, exact=True)
    promise = {"xyz": 1e-6, "rgb": 0.01}.get(space, 1e-5 if space[0] in "oh" else 1e-3)
    assert oracle.distances(space, convert(inks), wanted).max() <= convert.error_bound <= promise
    colors = mact.convert(device_values(3), space)
    convert = mact.Converter("cmyk", source=space, to_rgb=PRESS, input_dtype="float32")
    wanted = mact.convert(colors, "cmyk", source=space, to_rgb=PRESS, exact=True)
    assert np.abs(convert(colors) - wanted).max() <= convert.error_bound <= 1e-4


def test_the_bound_fails_without_the_grids_own_roundings(isa, monkeypatch):
    profile, from_device, _ = made("lut16", 3, True, seed=2)
    monkeypatch.setattr(grid, "SECOND_ORDER", 0)
    monkeypatch.setattr(grid.Polyline, "slope", lambda self, x: Interval(0 * x.low))
    values = device_values(3)
    convert = mact.Converter(rgb=profile, white="d50", input_dtype="float32")
    worst = np.linalg.norm(convert(values) - from_device(values.astype(float)), axis=1).max()
    assert worst > convert.error_bound or isa == "numpy"


@given(st.integers(0, 10**6), st.sampled_from(["linear", *grid.ROUNDINGS]))
def test_a_grids_enclosure_holds_its_values_and_slopes(seed, method):
    random, axes = (
        np.random.default_rng(seed),
        {"linear": 1, "tetrahedral_linear": 4}.get(method, 3),
    )
    sizes = random.integers(2, 12, axes)
    nodes = grid.Grid(random.normal(size=(*sizes, 1 if axes == 1 else 3)), method)
    low = random.uniform(-1, sizes, (50, axes)).T
    high = low + random.random(low.shape) * 10 ** random.uniform(-3, 1, 50)
    here, there = random.uniform(low, high), random.uniform(low, high)
    enclosed = nodes.enclose([Interval(*ends) for ends in zip(low, high, strict=True)])
    for (span, slopes, _), first, second in zip(enclosed, nodes(here), nodes(there), strict=True):
        assert ((span.low <= first) & (first <= span.high)).all()
        reach = sum(
            slope.size * abs(step) for slope, step in zip(slopes, there - here, strict=True)
        )
        assert (abs(second - first) <= reach + 1e-12).all()


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_every_layout_of_inks_gives_the_same_bits(isa, dtype):
    inks, extras = device_values(4, dtype, 1000), device_values(2, dtype, 1000)[::-1]
    back = {"space": "rgb", "source": "cmyk", "rgb": PRESS, "dtype": dtype}
    there = {"space": "cmyk", "to_rgb": PRESS, "dtype": dtype}
    for pixels, options in ((inks, back), (inks[:, :3].copy(), there)):
        wanted = mact.convert(pixels, **options)
        planes = mact.convert(pixels.T.copy(), channel_axis=0, **options)
        assert (wanted == planes.T).all()
        assert (mact.convert(pixels[:, ::-1].copy()[::-3, ::-1], **options) == wanted[::-3]).all()
        for count in (1, 2):
            found = mact.convert(np.hstack([pixels, extras[:, :count]]), channel_axis=1, **options)
            assert (found == np.hstack([wanted, extras[:, :count]])).all()
    assert (mact.convert(inks, order="bgr", **back) == mact.convert(inks, **back)[:, ::-1]).all()
    assert (mact.convert(inks[:, 2::-1], order="bgr", **there) == wanted).all()


def test_nan_stays_nan_and_tables_clip(isa):
    for profile, target in ((PRESS, LAB), (SCANNER, LAB), (LAB, PRESS)):
        count = len(model_of(profile))
        assert np.isnan(ours(np.where(np.eye(count), np.nan, 0.3), profile, target)).all()
    wild = np.float32([[np.inf, -np.inf, 1e30, -2], [1, 0, 1, 0]])
    found = ours(wild, PRESS, LAB, input_max=1)
    assert (found[0] == found[1]).all()
    inks = ours(np.float32([[100, 0, 0], [1e9, -1e9, np.inf], [-5, 300, 0]]), LAB, PRESS)
    assert ((inks >= 0) & (inks <= 1)).all()


def test_a_missing_direction_or_intent_is_named():
    with pytest.raises(
        mact.MactError, match="'Model scanner' has no table from colours to its RGB"
    ):
        mact.convert([0.5, 0.5, 0.5], "rgb", to_rgb=SCANNER)
    only_relative = table_profiles.profile({"A2B1": table_profiles.table("lut16", 3, 1, 0, 0)[0]})
    with pytest.raises(mact.MactError, match='use intent="relative"'):
        mact.convert([0.5, 0.5, 0.5], rgb=only_relative, intent="perceptual")


def test_a_matrix_serves_the_direction_that_has_no_table():
    adobe = profile_of(NAMED_SPACES["adobe-rgb"])
    entries = struct.iter_unpack(">4sII", adobe[132 : 132 + 12 * adobe[131]])
    tags = {name.decode(): adobe[at : at + size] for name, at, size in entries}
    tags["A2B0"], from_device = table_profiles.table("lut16", 3, True, False, 0)
    profile, rgb = table_profiles.profile(tags), device_values(3)
    np.testing.assert_allclose(ours(rgb, profile, LAB), from_device(rgb.astype(float)), atol=1e-3)
    lab = mact.convert(0.1 + 0.8 * rgb, rgb="adobe-rgb", white="d50")
    np.testing.assert_allclose(ours(lab, LAB, profile), 0.1 + 0.8 * rgb, atol=1e-3)


def test_the_sample_profiles_are_the_models():
    for sample, model in ((PRESS, model_press()), (SCANNER, model_scanner())):
        first, second = (np.frombuffer(each, ">u2").astype(int) for each in (sample, model))
        assert np.abs(first - second).max() <= 1


def float_table(matrix, offset):
    element = struct.pack(">4s4xHH", b"matf", *matrix.shape[::-1])
    element += np.append(matrix, offset).astype(">f4").tobytes()
    return struct.pack(">4s4xHHIII", b"mpet", *matrix.shape[::-1], 1, 24, len(element)) + element


def test_a_table_of_floats_is_left_to_little_cms_with_no_bound(isa):
    matrix = np.array([[-20.0, -25, -5, -45], [-30, 60, -5, 0], [-40, -5, 70, 0]])
    back = np.linalg.pinv(matrix)
    tags = {"D2B1": float_table(matrix, [100, 0, 0]), "B2D1": float_table(back, -back[:, 0] * 100)}
    profile, inks = table_profiles.profile(tags, 4), device_values(4) / 2
    lab = inks @ matrix.T + [100, 0, 0]
    np.testing.assert_allclose(ours(inks, profile, LAB), lab, atol=0.02)
    np.testing.assert_allclose(ours(lab, LAB, profile), (lab - [100, 0, 0]) @ back.T, atol=1e-3)
    assert mact.Converter(source="cmyk", rgb=profile).error_bound is None


def patched(profile, tag, at, new):
    entries = struct.iter_unpack(">4sII", profile[132 : 132 + 12 * profile[131]])
    start = at + next(offset for name, offset, _ in entries if name == tag)
    return profile[:start] + new + profile[start + len(new) :]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda p: p[: len(p) - 9], "cut short"),
        (lambda p: p[:150], "cut short"),
        (lambda p: p[:128] + b"\xff" * 4 + p[132:], "4,294,967,295 tags"),
        (lambda p: p + bytes(1 << 26), "larger than 64 MB"),
        (lambda p: patched(p, b"A2B1", 10, b"\xff"), "255 × 255 × 255 × 255"),
        (lambda p: patched(p, b"A2B1", 10, b"\x0a"), "less than it claims"),
        (lambda p: patched(p, b"A2B1", 10, b"\x01"), "2 nodes a side"),
        (lambda p: patched(p, b"A2B1", 8, b"\x0f"), "from 15 channels"),
        (lambda p: patched(p, b"A2B1", 48, b"\xff\xff"), "less than it claims"),
        (lambda p: patched(p, b"A2B1", 0, b"mBA "), "not a table"),
        (lambda p: p[:12] + b"link" + p[16:], "device link"),
    ],
)
def test_a_profile_that_lies_is_refused(damage, cause):
    with pytest.raises(mact.MactError, match=cause):
        mact.convert([0.0, 0, 0, 0], source="cmyk", rgb=damage(PRESS))


@settings(max_examples=150)
@given(st.data(), st.sampled_from(EVERY_KIND), st.booleans())
def test_fuzzing_gives_colours_or_a_clear_error(data, kind, to_device):
    """scripts/check_kernels.py also runs this under AddressSanitizer."""
    tag = bytearray(table_profiles.table(*kind, to_device, 0)[0])
    starts = [0, *struct.unpack_from(">5I", tag, 12)] if tag[:3] != b"mft" else [0]
    for _ in range(data.draw(st.integers(1, 3))):
        at = min(data.draw(st.sampled_from(starts)) + data.draw(st.integers(0, 55)), len(tag) - 1)
        tag[at] = data.draw(st.sampled_from([0, 1, 2, 3, 4, 0x20, 0x7F, 0x80, 0xFF]))
    name, cut = (
        "B2A0" if to_device else "A2B0",
        data.draw(st.sampled_from([None] * 5 + [9, 40, -3])),
    )
    profile = table_profiles.profile({name: bytes(tag[:cut])}, *kind[1:])
    ends = (SRGB, profile) if to_device else (profile, LAB)
    values = np.vstack([device_values(len(model_of(ends[0])), count=100)] * 2)
    values[100:] = values[100:] * 1e6 - 3
    try:
        found = ours(values, *ends, input_max=1, exact=data.draw(st.integers(0, 3)) > 0)
    except mact.MactError as error:
        assert "ICC profile" in str(error) and "\n" not in str(error)
    else:
        assert np.isfinite(found[:100]).all()
