"""From the planes of an AVIF or a HEIC to colours, by each of ITU-T H.273's tables."""

import io
import sys

import av
import numpy as np
import oracle
import pillow_heif
import pytest
from images.image_helpers import Loaded, refusal
from images.modern_files import box, content_of, heif_of, nclx
from images.video_files import avifenc, hevc_movie, still
from scipy.ndimage import map_coordinates

import mact_cli as mact
from mact_cli.images.read.heif.hevc import hevc_header

colour = pytest.importorskip("colour")
both = pytest.mark.parametrize("kind", ["avif", "heic"])
H273 = colour.models.rgb.itut_h_273
BT2020 = colour.RGB_COLOURSPACES["ITU-R BT.2020"]
SHAPE = (32, 48)


def signals(low=0.03, high=0.97):
    return np.random.default_rng(1).uniform(low, high, (*SHAPE, 3))


def scale_of(bits, is_full):
    """H.273's steps and zeros, of luma and of the two chromas."""
    if is_full:
        return np.full(3, 2**bits - 1), np.array([0, 1, 1]) << bits - 1
    return np.array([219, 224, 224]) << bits - 8, np.array([16, 128, 128]) << bits - 8


def quantised(values, bits, is_full):
    """The planes, and the values that they stand for."""
    steps, zeros = scale_of(bits, is_full)
    codes = np.rint(values * steps + zeros)
    return list(np.moveaxis(codes, 2, 0)), (codes - zeros) / steps


def to_rgb(values, weights):
    shape = {"in_legal": False, "in_int": False, "in_range": (0, 1, -0.5, 0.5)}
    return colour.YCbCr_to_RGB(values, np.array(weights), **shape)


def to_ycbcr(rgb, weights):
    return colour.RGB_to_YCbCr(rgb, np.array(weights), out_range=(0, 1, -0.5, 0.5))


def light_of(path):
    """As linear BT.2020, with 1 as white."""
    return (
        mact.read(path, space="xyz", exact=True).pixels @ np.linalg.inv(oracle.matrix("bt2020")).T
    )


@both
@pytest.mark.parametrize("matrix", [1, 4, 5, 6, 7, 9])
@pytest.mark.parametrize(("bits", "is_full"), [(8, 0), (8, 1), (10, 0), (12, 1)])
def test_each_matrix_of_weights_keeps_the_bound(stored, kind, matrix, bits, is_full):
    weights = H273.MATRIX_COEFFICIENTS_ITUTH273[matrix]
    planes, values = quantised(to_ycbcr(signals(), weights), bits, is_full)
    path = stored(still(kind, planes, nclx(1, 13, matrix, is_full), bits=bits))
    report = mact.convert_file(path, path.with_name("lab.npy"))
    errors = np.load(path.with_name("lab.npy")) - oracle.lab(to_rgb(values, weights))
    assert np.linalg.norm(errors, axis=2).max() <= report.error_bound < 0.002
    assert report.bound_kind == "proved" and not report.from_decoder


@both
def test_weights_that_come_from_the_primaries(stored, kind):
    weights = colour.RGB_COLOURSPACES["Display P3"].matrix_RGB_to_XYZ[1, ::2]
    planes, values = quantised(to_ycbcr(signals(), weights), 10, 0)
    found = Loaded(stored(still(kind, planes, nclx(12, 13, 12, 0), bits=10)))
    np.testing.assert_allclose(found.unit, to_rgb(values, weights), atol=1e-9)


@both
@pytest.mark.parametrize("is_full", [0, 1])
@pytest.mark.parametrize("matrix", [0, 8])
def test_matrices_that_scale_red_green_and_blue_alike(stored, kind, matrix, is_full):
    steps, zeros = scale_of(10, is_full)
    red, green, blue = np.moveaxis(4 * np.rint((signals() * steps[0] + zeros[0]) / 4), 2, 0)
    planes = [green, blue, red]
    if matrix:
        mean = (red + blue) / 2
        planes = [(green + mean) / 2, (green - mean) / 2 + 512, (red - blue) / 2 + 512]
    found = Loaded(stored(still(kind, planes, nclx(1, 13, matrix, is_full), bits=10)))
    expected = (np.dstack([red, green, blue]) - zeros[0]) / steps[0]
    np.testing.assert_allclose(found.unit, expected, atol=1e-9)


@both
@pytest.mark.parametrize(("matrix", "bits", "spare"), [(16, 10, 2), (16, 12, 2), (17, 10, 1)])
def test_reversible_ycgco_loses_nothing(stored, kind, matrix, bits, spare):
    top = 2 ** (bits - spare) - 1
    codes = np.rint(signals(-0.2, 1.2).clip(0, 1) * top).astype(int)
    red, green, blue = np.moveaxis(codes, 2, 0)
    mean = blue + (red - blue >> 1)
    middle = 1 << bits - 1
    planes = [mean + (green - mean >> 1), green - mean + middle, red - blue + middle]
    found = Loaded(stored(still(kind, planes, nclx(1, 13, matrix), bits=bits)))
    np.testing.assert_array_equal(found.pixels, codes)
    assert found.info.full_scale == top


@both
@pytest.mark.parametrize("matrix", [10, 13])
def test_constant_luminance(stored, kind, matrix):
    light = signals() ** 2
    planes, _ = quantised(colour.RGB_to_YcCbcCrc(light, out_legal=False), 12, 0)
    path = stored(still(kind, planes, nclx(9, 14, matrix, 0), bits=12))
    # Read as the usual kind, these colours are off by 0.2.
    np.testing.assert_allclose(light_of(path), light, atol=0.002)
    assert mact.convert_file(path, path.with_name("lab.npy")).from_decoder


@both
def test_ictcp_with_pq(stored, kind):
    planes, values = quantised(colour.RGB_to_ICtCp(1000 * signals() ** 3), 12, 0)
    path = stored(still(kind, planes, nclx(9, 16, 14, 0), bits=12))
    light = colour.ICtCp_to_RGB(values).clip(0)
    np.testing.assert_allclose(light_of(path), light / 203, atol=1e-5)
    # Its RGB is the picture's, as HSV needs it, and not the cones' signals.
    wanted = colour.models.eotf_inverse_ST2084(light)
    np.testing.assert_allclose(mact.read(path).pixels, wanted, atol=1e-6)


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:colour")
def test_ictcp_with_hlg_is_the_picture_that_rgb_gives(stored):
    scene, method = signals() ** 3, "ITU-R BT.2100-2 HLG"
    planes, values = quantised(colour.RGB_to_ICtCp(scene, method), 12, 0)
    path = stored(still("heic", planes, nclx(9, 18, 14, 0), bits=12))
    shown = colour.models.ootf_BT2100_HLG(colour.ICtCp_to_RGB(values, method).clip(0, 1))
    # colour-science rounds the weights of luminance to four places.
    np.testing.assert_allclose(light_of(path), shown / 203, rtol=5e-5, atol=1e-5)


def test_ipt_c2(stored):
    light = 1000 * signals() ** 3
    cones = light @ np.array([[1747, 2169, 180], [673, 3029, 394], [50, 207, 3839]]).T / 4096
    rows = np.array([[1638, 1638, 820], [18248, -19870, 1622], [3300, 1463, -4763]]) / 4096
    planes, _ = quantised(colour.models.eotf_inverse_ST2084(cones) @ rows.T, 12, 1)
    path = stored(still("heic", planes, nclx(9, 16, 15, 1), bits=12))
    np.testing.assert_allclose(light_of(path), light / 203, atol=0.015)


def test_xyz_as_smpte_st_2085_stores_it(stored):
    x, y, z = np.moveaxis(wanted := signals(0.3, 0.7), 2, 0)
    values = np.dstack([y, (0.986566 * z - y) / 2, (x - 0.991902 * y) / 2])
    path = stored(still("heic", quantised(values, 12, 0)[0], nclx(10, 16, 11, 0), bits=12))
    np.testing.assert_allclose(Loaded(path).unit, wanted, atol=5e-4)


@pytest.mark.parametrize("transfer", [1, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 17])
def test_each_curve(stored, transfer):
    codes = np.linspace(1, 4095, np.prod(SHAPE)).round().reshape(SHAPE)
    path = stored(still("avif", [codes] * 3, nclx(9, transfer, 0), bits=12))
    # For xvYCC, colour-science has sRGB's curve where H.273 has BT.709's.
    encode = H273.TRANSFER_CHARACTERISTICS_ITUTH273[1 if transfer == 11 else transfer]
    np.testing.assert_allclose(encode(light_of(path)[..., 1]), codes / 4095, atol=3e-4)


@pytest.mark.parametrize("primaries", [1, 4, 5, 6, 7, 8, 9, 10, 11, 12, 22])
def test_each_set_of_primaries(stored, primaries):
    codes = np.rint(signals() * 255)
    path = stored(still("avif", list(codes.transpose(2, 0, 1)[[1, 2, 0]]), nclx(primaries, 8, 0)))
    white = H273.CCS_WHITEPOINTS_ITUTH273[primaries]
    matrix = colour.normalised_primary_matrix(H273.COLOUR_PRIMARIES_ITUTH273[primaries], white)
    whites = map(colour.xy_to_XYZ, (white, white if primaries == 10 else BT2020.whitepoint))
    wanted = colour.chromatic_adaptation(codes / 255 @ matrix.T, *whites, transform="Bradford")
    np.testing.assert_allclose(mact.read(path, space="xyz", exact=True).pixels, wanted, atol=1e-6)


@pytest.mark.parametrize(
    ("tags", "cause"),
    [
        ([nclx(1, 13, 3)], "matrix 3"),
        ([nclx(2, 13, 12)], "matrix 12"),
        ([nclx(9, 2, 14)], "matrix 14 with the curve 2"),
    ],
)
def test_codes_without_a_meaning_are_named(stored, tags, cause):
    line = refusal(stored(still("heic", [np.zeros(SHAPE)] * 3, *tags)))
    assert cause in line and "damaged" not in line


def interpolated(plane, shares, siting):
    rows, columns = np.indices(SHAPE)
    places = [(rows - siting[0]) / shares[0], (columns - siting[1]) / shares[1]]
    return map_coordinates(plane.astype(float), places, order=1, mode="nearest")


@pytest.mark.parametrize(
    ("kind", "options", "shares", "siting"),
    [
        ("heic", {}, (2, 2), (0.5, 0)),
        ("heic", {"x265": "chromaloc=1"}, (2, 2), (0.5, 0.5)),
        ("heic", {"x265": "chromaloc=2"}, (2, 2), (0, 0)),
        ("heic", {"x265": "chromaloc=5"}, (2, 2), (1, 0.5)),
        ("heic", {}, (1, 2), (0, 0)),
        ("avif", {}, (2, 2), (0.5, 0.5)),
        ("avif", {"siting": "mpeg2"}, (2, 2), (0.5, 0)),
        ("avif", {"siting": "paldv"}, (2, 2), (0, 0)),
    ],
)
def test_chroma_lies_where_the_stream_says(stored, kind, options, shares, siting):
    (luma, *chroma), _ = quantised(signals(-0.15, 0.15) + np.array([0.5, 0, 0]), 8, 0)
    chroma = [plane[:: shares[0], :: shares[1]] for plane in chroma]
    path = stored(still(kind, [luma, *chroma], nclx(1, 13, 1, 0), **options))
    steps, zeros = scale_of(8, 0)
    codes = np.dstack([luma, *(interpolated(plane, shares, siting) for plane in chroma)])
    wanted = oracle.lab(to_rgb((codes - zeros) / steps, (0.2126, 0.0722)))
    np.testing.assert_allclose(mact.read(path, space="lab").pixels, wanted, atol=1e-3)
    part = mact.read(path, space="lab", region=(5, 3, 20, 11)).pixels
    np.testing.assert_allclose(part, wanted[3:14, 5:25], atol=1e-3)


def test_colour_that_only_the_hevc_stream_states(stored):
    planes, values = quantised(to_ycbcr(signals(), (0.2627, 0.0593)), 10, 1)
    x265 = "colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc:range=full"
    for tags in ([], [nclx(2, 2, 2)]):
        found = Loaded(stored(still("heic", planes, *tags, bits=10, x265=x265)))
        assert found.info.tags.cicp == (9, 16, 0, 1)
        np.testing.assert_allclose(found.unit, to_rgb(values, (0.2627, 0.0593)), atol=1e-9)
    found = Loaded(stored(still("heic", planes, nclx(12, 13, 9), bits=10, x265=x265)))
    assert found.info.tags.cicp == (12, 13, 0, 1)


@pytest.mark.parametrize(
    "x265",
    [
        "colorprim=bt709",
        "range=full:transfer=arib-std-b67:colormatrix=ictcp:sar=7\\:5:overscan=show",
        "colormatrix=smpte240m:scaling-list=default:temporal-layers=3:bframes=3:b-pyramid=1",
    ],
)
def test_the_hevc_parameters_are_those_that_ffmpeg_finds(x265):
    movie = hevc_movie([[np.zeros((34, 50)), *np.zeros((2, 17, 25))]] * 2, 10, x265)
    found = hevc_header(content_of(movie, b"hvcC"), b"")
    with av.open(io.BytesIO(movie)) as container:
        frame = next(container.decode())
    assert found[:4] == (frame.height, frame.width, 10, (2, 2))
    codes = (frame.color_primaries, frame.color_trc, frame.colorspace, frame.color_range == 2)
    assert found.cicp == codes != (2, 2, 2, 0)


@pytest.mark.parametrize("is_full", [0, 1])
def test_libheif_finds_the_same_colours(stored, is_full):
    planes, _ = quantised(to_ycbcr(signals(), (0.2126, 0.0722)), 8, is_full)
    path = stored(still("heic", planes, nclx(1, 13, 1, is_full)))
    wanted = np.asarray(pillow_heif.open_heif(path))
    # libheif scales limited range by 256 / 219, not 255 / 219.
    np.testing.assert_allclose(Loaded(path).unit * 255, wanted, atol=0.6 if is_full else 1.5)


@pytest.mark.parametrize("matrix", [0, 1, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16])
@pytest.mark.parametrize(("bits", "is_full"), [(8, 0), (8, 1), (10, 0), (10, 1)])
def test_without_the_extra_an_avif_is_right_or_names_it(stored, monkeypatch, matrix, bits, is_full):
    planes, _ = quantised(to_ycbcr(signals(), (0.25, 0.1)), bits, is_full)
    path = stored(still("avif", planes, nclx(1, 13, matrix, is_full), bits=bits))
    wanted = Loaded(path).unit
    monkeypatch.setitem(sys.modules, "av", None)
    is_clamped = (bits, is_full) == (8, 0) and matrix in (1, 9, 12)
    if is_clamped or matrix in (10, 11, 14, 16) or (matrix, is_full) == (8, 0):
        assert 'pip install ".[formats]"' in refusal(path)
    else:
        found = Loaded(path)
        assert found.info.from_decoder
        # At 8 bits, libyuv's weights have six binary places.
        codes_off = np.abs(found.unit - wanted.clip(0, 1)).max() * (2**bits - 1)
        assert codes_off <= (2 if bits == 8 else 0.51)


def test_the_stream_of_an_avif_may_state_the_range(stored):
    data = avifenc([np.full(SHAPE, 235)], 8, is_full=False)
    settings = box(b"av1C", content_of(data, b"av1C"))
    size = box(b"ispe", content_of(data, b"ispe"))
    path = stored(heif_of("avif", [(b"av01", content_of(data, b"mdat"), 0, [settings, size])]))
    np.testing.assert_allclose(Loaded(path).unit, 1)
