"""PQ, HLG, ICtCp and the RGB spaces beside them, against colour-science in float64."""

import colour
import numpy as np
import oracle
import pytest
import tifffile
from climbing import DTYPES, PEAKS, climb, promise
from colour.models import rgb as models

import mact_cli as mact
from mact_cli.color.cicp import cicp_of, space_from_cicp
from mact_cli.color.hdr import HLG, PQ
from mact_cli.color.icc.reader import space_from_profile
from mact_cli.color.icc.writer import profile_of

pytestmark = pytest.mark.filterwarnings("ignore::colour.utilities.ColourWarning")
DECODERS = {
    "bt2100-pq": lambda v: models.eotf_ST2084(v) / 203,
    # Its own OETF has the standard's rounded c, which is 5e-10 from the formula for it.
    "bt2100-hlg": lambda v: models.ootf_BT2100_HLG(hlg_scene(v), L_B=0, L_W=1000, gamma=1.2) / 203,
    "bt1886": lambda v: models.eotf_BT1886(v),
    "linear-bt2020": np.asarray,
    "acescg": np.asarray,
    "srgb": oracle.linear,
}
NEW_SPACES = list(DECODERS)[:5]


def hlg_scene(v):
    a = 0.17883277
    bright = (np.exp((v - 0.5 + a * np.log(4 * a)) / a) + 1 - 4 * a) / 12
    return np.where(v <= 0.5, v * v / 3, bright)


def xyz(pixels, rgb):
    matrix = oracle.matrix("srgb" if rgb in ("bt1886", "srgb") else "bt2020")
    if rgb == "acescg":
        space = colour.RGB_COLOURSPACES["ACEScg"]
        white = colour.xy_to_XYZ(space.whitepoint)
        adapted = colour.adaptation.matrix_chromatic_adaptation_VonKries(
            white, oracle.D65, "Bradford"
        )
        matrix = adapted @ colour.normalised_primary_matrix(space.primaries, space.whitepoint)
    return DECODERS[rgb](oracle.unit(pixels)) @ matrix.T


def ictcp(pixels, rgb):
    return colour.RGB_to_ICtCp(203 * xyz(pixels, rgb) @ np.linalg.inv(oracle.matrix("bt2020")).T)


def itp(first, second):
    return colour.difference.delta_E_ITP(np.float64(first), np.float64(second))


def stored(colors, dtype):
    return (
        (colors * np.iinfo(dtype).max).round().astype(dtype)
        if "int" in dtype
        else colors.astype(dtype)
    )


@pytest.mark.parametrize("rgb", DECODERS)
def test_to_ictcp_over_the_whole_cube(isa, rgb):
    for dtype in DTYPES:
        convert = mact.Converter("ictcp", rgb=rgb, input_dtype=dtype)

        def errors_of(colors, dtype=dtype, convert=convert):
            return itp(convert(given := stored(colors, dtype)), ictcp(given, rgb))

        assert climb(errors_of) <= convert.error_bound <= 0.01, dtype


@pytest.mark.parametrize("rgb", NEW_SPACES)
def test_to_the_other_spaces(isa, rgb):
    for space, dtype in zip(("lab", "xyz", "oklab", "luv", "lch"), DTYPES[1:] * 2, strict=False):
        convert = mact.Converter(space, rgb=rgb, input_dtype=dtype)

        def errors_of(colors, space=space, dtype=dtype, convert=convert):
            wanted = oracle.FORMULAS[space](xyz(given := stored(colors, dtype), rgb), "xyz")
            return oracle.distances(space, convert(given), wanted)

        assert climb(errors_of) <= convert.error_bound <= promise(space, rgb, dtype), space


@pytest.mark.parametrize("source", ["lab", "ictcp", "xyz"])
def test_back_to_pq_and_hlg(isa, source):
    for rgb in PEAKS:
        convert = mact.Converter("rgb", source=source, to_rgb=rgb)

        def errors_of(colors, rgb=rgb, convert=convert):
            given = mact.convert(colors, source, rgb=rgb, exact=True)
            if source == "ictcp":
                light = colour.ICtCp_to_RGB(np.float64(given))
            else:
                light = (
                    203
                    * oracle.TEXTBOOK[source].inverse(given)
                    @ np.linalg.inv(oracle.matrix("bt2020")).T
                )
            if rgb == "bt2100-pq":
                wanted = models.eotf_inverse_ST2084(light.clip(0))
            else:
                luminance = (light @ [0.2627, 0.678, 0.0593]).clip(1e-18)[:, None] / 1000
                with np.errstate(invalid="ignore"):  # it takes both branches
                    wanted = models.oetf_BT2100_HLG((light / 1000 * luminance ** (-1 / 6)).clip(0))
            return np.where(light > 0, abs(convert(given) - wanted), 0).max(axis=-1)

        assert climb(errors_of) <= convert.error_bound <= 0.01, rgb


def test_reference_white():
    for rgb, signal in (("bt2100-pq", 0.580689), ("bt2100-hlg", 0.75)):
        np.testing.assert_allclose(mact.convert([signal] * 3, rgb=rgb), [100, 0, 0], atol=0.1)
    at_100 = [float(models.eotf_inverse_ST2084(100))] * 3
    options = {"rgb": "bt2100-pq", "reference_white": 100}
    np.testing.assert_allclose(mact.convert(at_100, **options), [100, 0, 0], atol=0.01)
    assert mact.convert([1.0, 1, 1], "ictcp", reference_white=100)[0] == pytest.approx(at_100[0])
    assert mact.Converter(**options).error_bound <= 0.01
    with pytest.raises(mact.MactError, match=r"reference_white=0\.5: give a luminance"):
        mact.convert(at_100, reference_white=0.5)


@pytest.mark.parametrize("bits", [10, 12])
@pytest.mark.parametrize("rgb", PEAKS)
def test_every_code_comes_back_from_linear_light(isa, rgb, bits):
    top, random = 2**bits - 1, np.random.default_rng(0)
    codes = np.arange(top + 1, dtype=np.uint16)
    pixels = np.vstack([np.outer(codes, way) for way in ([1, 1, 1], [0, 0, 1], [1, 0, 0])])
    pixels = np.vstack([pixels, np.transpose([random.permutation(codes) for _ in range(3)])])
    light = mact.convert(np.uint16(pixels), "rgb", rgb=rgb, to_rgb="linear-bt2020", input_max=top)
    back = mact.convert(light, "rgb", rgb="linear-bt2020", to_rgb=rgb)
    assert ((back * top).round() == pixels).all()


@pytest.mark.parametrize("curve", [PQ.inverse(), HLG.inverse()])
def test_a_step_counts_most_across_black(curve):
    random = np.random.default_rng(0)
    light, step = 10 ** random.uniform(-30, 2, (2, 100_000))
    light *= random.choice([-1, 1], len(light))
    assert (curve(light + step) - curve(light) <= curve.largest_change(step) + 1e-15).all()


def test_greys_nan_and_values_past_the_ends(isa):
    greys = np.linspace(0, 1, 99, dtype="f4")[:, None].repeat(3, axis=1)
    for rgb in PEAKS:
        assert not mact.convert(greys, "ictcp", rgb=rgb)[:, 1:].any()
        assert np.isnan(mact.convert([np.nan, 0.5, 0.5], "ictcp", rgb=rgb)).all()
        wild = np.float32([[-0.3, 0.6, 1.3], [0, 1.1, -0.01]])
        light = mact.convert(wild, "rgb", rgb=rgb, to_rgb="linear-bt2020")
        np.testing.assert_allclose(
            mact.convert(light, "rgb", rgb="linear-bt2020", to_rgb=rgb), wild, atol=1e-4
        )


def test_delta_e_itp(isa):
    first, second = (ictcp(x, "bt2100-pq") for x in np.random.default_rng(0).random((2, 999, 3)))
    np.testing.assert_allclose(mact.delta_e(first, second, "ITP"), itp(first, second), atol=1e-3)


def test_compare_by_itp(folder, request):
    row = request.getfixturevalue("mact")(
        "compare", "chart.tif", "proof.tif", "--metric", "itp", "--json"
    )
    wanted = itp(*(ictcp(tifffile.imread(name), "srgb") for name in ("chart.tif", "proof.tif")))
    assert row.json["rows"][0]["max"] == pytest.approx(wanted.max(), abs=0.01)


@pytest.mark.parametrize("codes", [(9, 16, 0, 1), (9, 18, 0, 1), (12, 16, 0, 1)])
def test_a_profile_carries_the_codes(codes):
    space = space_from_cicp(*codes)
    assert cicp_of(space) == codes and space_from_profile(profile_of(space)) == space


@pytest.mark.parametrize("options", [{"space": "ictcp"}, {"space": "rgb", "to_rgb": "bt2100-pq"}])
def test_files_and_pictures_remember_their_reference_white(folder, options):
    mact.convert_file("chart.tif", "hdr.tif", reference_white=100, depth="float", **options)
    assert "white is 100 cd/m²" in mact.convert_file("hdr.tif", "back.tif", "rgb", depth=8).read_as
    assert (tifffile.imread("back.tif") == tifffile.imread("chart.tif")).all()
    wanted = mact.convert(mact.read("chart.tif"))
    np.testing.assert_allclose(mact.convert(mact.read("hdr.tif")), wanted, atol=0.01)
    for given in ("hdr.tif", mact.read("hdr.tif")):
        assert mact.stats(given)[0].max[0] == pytest.approx(100, abs=0.01)
    darker = mact.convert(mact.read("hdr.tif", reference_white=203))
    assert darker[..., 0].max() == pytest.approx(116 * (100 / 203) ** (1 / 3) - 16, abs=0.01)
