"""--keep-black, against what it promises and against Little CMS."""

import struct
from itertools import permutations

import numpy as np
import oracle
import pytest
import table_profiles
import tifffile

import mact_cli as mact
from mact_cli import MactError, MactWarning
from mact_cli.bench import little_cms_peer
from mact_cli.bench.little_cms_peer import LittleCms
from mact_cli.bench.model_profiles import model_press
from mact_cli.engine.route import reference_route

PRESS = model_press()
TINTS = np.outer(np.linspace(0, 1, 256), [0, 0, 0, 1])
needs_little_cms = pytest.mark.skipif(not little_cms_peer.library(), reason="no Little CMS")


def with_more_gain(profile):
    """The same press, on which each tint prints darker and solid black lighter."""
    entries = struct.iter_unpack(">4sII", profile[132 : 132 + 12 * profile[131]])
    tags = {name.decode(): bytearray(profile[at : at + size]) for name, at, size in entries}
    x = np.linspace(0, 1, 256)
    for name in ("A2B0", "A2B1", "A2B2"):
        curve = 0.93 * (x + 0.6 * x * (1 - x))
        tags[name][52 : 52 + 2048] = np.tile(65535 * curve, 4).round().astype(">u2").tobytes()
    return table_profiles.profile({name: bytes(tag) for name, tag in tags.items()}, 4, version=2)


OTHER = with_more_gain(PRESS)


def between(first, second, **options):
    return {"source": "cmyk", "rgb": first, "to_rgb": second, "keep_black": True} | options


def lightness(inks, profile, **options):
    return mact.convert(inks, source="cmyk", rgb=profile, white="d50", exact=True, **options)[:, 0]


def mixed_inks(dtype):
    """Black alone, any inks, and black with the least trace of one other ink."""
    top = np.iinfo(dtype).max if "int" in dtype else 1
    traces = np.tile(top * TINTS[::4], (3, 1))
    traces[:, :3] = np.eye(3).repeat(64, 0) * (1 if top > 1 else np.finfo(dtype).smallest_subnormal)
    anything = top * np.random.default_rng(0).random((500, 4))
    return np.concatenate([top * TINTS, anything, traces]).astype(dtype)


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32", "float64"])
def test_black_alone_stays_so_and_the_rest_is_as_ever(isa, dtype):
    inks, options = mixed_inks(dtype), between(OTHER, PRESS, input_dtype=dtype)
    convert, plain = mact.Converter(**options), mact.Converter(**options | {"keep_black": False})
    found, usual = convert(inks), plain(inks)
    assert not found[:256, :3].any() and usual[:256, :3].max() > 0.1
    assert np.abs(lightness(found[:256], PRESS) - lightness(inks[:256], OTHER)).max() < 0.002
    assert np.abs(found - usual)[256:].max() <= convert.error_bound + plain.error_bound
    conversion = convert._job.conversion
    exact = reference_route(conversion.from_spec, conversion.target, conversion.connection)
    assert np.abs(found - exact.apply(oracle.unit(inks))).max() <= convert.error_bound < 1e-4


def test_a_black_that_the_press_cannot_reach_is_solid_and_paper_stays_blank():
    found = mact.convert(TINTS, dtype="uint8", **between(PRESS, OTHER))
    assert found[0].tolist() == [0, 0, 0, 0] and found[-1].tolist() == [0, 0, 0, 255]
    assert (np.diff(found[:, 3].astype(int)) >= 0).all()


@pytest.mark.parametrize("options", [{"intent": "absolute"}, {"exposure": -0.5}])
def test_the_lightness_is_that_of_the_intent_and_the_exposure(options):
    found = mact.convert(TINTS[50:150], **between(OTHER, PRESS, **options))
    printed = lightness(found, PRESS, intent=options.get("intent"))
    assert np.abs(printed - lightness(TINTS[50:150], OTHER, **options)).max() < 0.002


def test_between_matrices_and_parametric_curves(isa):
    first, second = (table_profiles.made("all five", 4, is_lab)[0] for is_lab in (False, True))
    inks, convert = mixed_inks("uint8"), mact.Converter(**between(first, second))
    found = convert(np.hstack([inks, inks[:, :1]]))
    usual = mact.convert(inks, **between(first, second, keep_black=False))
    assert not found[:256, :3].any() and np.allclose(found[256:, :4], usual[256:], atol=1e-4)
    assert np.allclose(found[:, 4], inks[:, 0] / 255) and convert.error_bound < 0.001


def worst_from_little_cms(first, second, intent, bpc):
    """It samples the whole conversion at 17 steps of each ink, and interpolates between them. So
    it is asked at those nodes."""
    nodes = np.random.default_rng(0).integers(0, 17, (500, 4)) / 16
    inks = np.concatenate([np.outer(np.arange(17) / 16, [0, 0, 0, 1]), nodes]).astype("f4")
    theirs = LittleCms(first, second, "float32", intent, bpc, keep_black=True)(inks)
    ours = mact.convert(inks, **between(first, second, intent=intent, bpc=bpc, exact=True))
    # With compensation its other colours have a tinted black point, in versions 2.18 and 2.19.
    return np.abs(ours - theirs)[: 17 if bpc else None].max()


@needs_little_cms
@pytest.mark.filterwarnings("ignore::mact_cli.MactWarning")
@pytest.mark.parametrize(
    ("intent", "bpc"), [("perceptual", False), ("relative", True), ("saturation", False)]
)
def test_it_agrees_with_little_cms(intent, bpc):
    for ends in permutations((PRESS, OTHER)):
        assert worst_from_little_cms(*ends, intent, bpc) < 0.002


@pytest.mark.slow
@needs_little_cms
def test_real_presses_agree_with_little_cms(corpus):
    names = ("ISOcoated_v2_300_bas.icc", "argyll_cmyk.icm", "made_cmyk_v4_mab.icc")
    for ends in permutations([(corpus / "profiles" / name).read_bytes() for name in names], 2):
        assert worst_from_little_cms(*ends, "relative", False) < 0.002
        assert mact.Converter(**between(*ends)).error_bound < 0.001


@pytest.mark.parametrize("kind", ["plain", "dot range", "premultiplied"])
def test_a_file_of_black_text(mact, empty_folder, kind):
    inks = np.concatenate([mixed_inks("uint8"), np.full((948, 1), 255, "u1")], axis=1)[None]
    tags = [(336, "B", 2, (0, 240))] * (kind == "dot range")
    extra = ["assocalpha" if kind == "premultiplied" else "unassalpha"]
    tifffile.imwrite(
        "in.tif",
        inks,
        photometric="separated",
        planarconfig="contig",
        extrasamples=extra,
        extratags=tags,
    )
    for name, profile in (("a.icc", OTHER), ("b.icc", PRESS)):
        with open(name, "wb") as file:
            file.write(profile)
    line = "convert in.tif --profile a.icc --to-profile b.icc --keep-black -o out.tif --json"
    (report,) = mact(*line.split()).json["files"]
    assert report["error_bound"] < 0.0021 and not report["notices"]
    found = tifffile.imread("out.tif")[0]
    assert not found[:256, :3].any() and found[255, 3] > 200 and found[256:, :3].any()


def test_where_it_has_no_use():
    with pytest.raises(MactError, match="keep_black=True has no use without a press's to_profile"):
        mact.convert(TINTS, "lab", source="cmyk", rgb=PRESS, keep_black=True)
    with pytest.raises(MactError, match="how dark its black ink is; give its press's profile"):
        mact.convert(TINTS, **between("srgb", PRESS))
    with pytest.raises(MactError, match="no use with look"):
        mact.convert(TINTS, look=table_profiles.link("lut8", 4, 4)[0], **between(PRESS, OTHER))
    with pytest.warns(MactWarning, match="has no effect on rgb input"):
        mact.convert(TINTS[:, :3], to_rgb=PRESS, keep_black=True)
    assert np.allclose(mact.convert(TINTS, **between(PRESS, PRESS)), TINTS)
