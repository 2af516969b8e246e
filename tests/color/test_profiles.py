"""ICC profiles and PNG's colour chunks, against Little CMS."""

import struct

import imagecodecs
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mact_cli as mact
from mact_cli.color.cicp import space_from_cicp
from mact_cli.color.curves import PowerCurve, SampledCurve
from mact_cli.color.icc import little_cms
from mact_cli.color.icc.reader import space_from_profile
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES, SRGB, MatrixSpace, lattice, space_from_matrix
from mact_cli.color.tagging import space_from_gamma
from mact_cli.color.whites import D50, adaptation
from mact_cli.options import opt
from mact_cli.request.profiles import space_from_option

COLORS = lattice(np.linspace(0, 1, 9))
WAVY = SampledCurve(
    tuple(np.linspace(0, 1, 300) ** 1.7 * (1 + 0.1 * np.sin(np.linspace(0, np.pi, 300))))
)
UNUSUAL = {
    "gammas": (PowerCurve(1.8), PowerCurve(2.2), PowerCurve(2.6)),
    "offsets": (PowerCurve(2.2, 0.9, 0.08, lift=0.0435, knee=0.1, toe_slope=0.1, toe_lift=0.0538),)
    * 3,
    "sampled": (WAVY, PowerCurve(2.0), WAVY),
}


@pytest.mark.parametrize(
    "name", [name for name, space in NAMED_SPACES.items() if not (space.hdr or space.is_log)]
)
def test_our_profiles_mean_to_little_cms_what_they_mean_to_us(name):
    profile = profile_of(NAMED_SPACES[name])
    assert space_from_profile(profile).name == name
    found = mact.convert(COLORS, rgb=name, white="d50")
    assert mact.delta_e(found, little_cms.lab_from_device(profile, COLORS), 76).max() < 0.05


def test_another_makers_srgb_is_srgb():
    assert space_from_profile(imagecodecs.cms_profile("srgb")) is SRGB


@pytest.mark.parametrize("kind", UNUSUAL)
def test_any_matrix_profile_runs_in_the_kernel(isa, tmp_path, kind):
    matrix = np.array([[0.5, 0.3, 0.16], [0.25, 0.68, 0.07], [0.01, 0.05, 0.77]])
    path = tmp_path / "odd.icc"
    path.write_bytes(profile_of(space_from_matrix(kind, UNUSUAL[kind], matrix)))
    for pixels in (COLORS, (COLORS * 65535).round().astype("u2")):
        wanted = little_cms.lab_from_device(path.read_bytes(), oracle.unit(pixels))
        found = mact.convert(pixels, rgb=path, white="d50")
        assert mact.delta_e(found, wanted, 76).max() < 0.05
        assert (
            mact.delta_e(found, mact.convert(pixels, rgb=path, white="d50", exact=True), 76).max()
            < 1e-3
        )
    back = mact.convert(found, "rgb", source="lab", from_white="d50", to_rgb=path)
    np.testing.assert_allclose(
        back[(COLORS > 0).all(axis=1)], COLORS[(COLORS > 0).all(axis=1)], atol=2e-4
    )


@pytest.mark.parametrize("gains", [(0.7, 0.68, 0.62), (1.02, 1, 0.97), (1.2, 1.2, 1.2)], ids=str)
def test_a_scanners_profile_keeps_its_own_white(isa, tmp_path, gains):
    path = tmp_path / "scanner.icc"
    matrix = np.diag(gains) @ adaptation(SRGB.white, D50) @ SRGB.matrix
    path.write_bytes(
        profile_of(MatrixSpace("scanner", UNUSUAL["gammas"], tuple(map(tuple, matrix)), D50))
    )
    wanted = little_cms.lab_from_device(path.read_bytes(), COLORS)
    to_lab = mact.Converter(input_dtype="f8", rgb=path, white="d50")
    assert mact.delta_e(wanted[-1], [100.0, 0, 0], 76) > 2
    assert mact.delta_e(to_lab(COLORS), wanted, 76).max() < 0.01
    exact = mact.convert(COLORS, rgb=path, white="d50", exact=True)
    assert mact.delta_e(to_lab(COLORS), exact, 76).max() <= to_lab.error_bound <= 0.001
    back = mact.convert(exact, "rgb", source="lab", from_white="d50", to_rgb=path)
    np.testing.assert_allclose(back[COLORS > 0], COLORS[COLORS > 0], atol=2e-4)


@pytest.mark.parametrize("dtype", ["uint16", "float32", "float64"])
@pytest.mark.parametrize(
    "curve",
    [PowerCurve(2.2, 1.1, -0.1), SampledCurve(tuple(np.linspace(0, 1, 256) ** 2.4))],
    ids=["offset", "sampled"],
)
def test_a_curve_with_a_flat_start_keeps_the_promises(tmp_path, curve, dtype):
    path = tmp_path / "flat.icc"
    path.write_bytes(profile_of(space_from_matrix("flat", (curve,) * 3, SRGB.matrix)))
    pixels, device = oracle.samples(dtype, 4000), space_from_profile(path.read_bytes())
    xyz = (
        device.curves[0](oracle.unit(pixels))
        @ (adaptation(device.white, oracle.D65) @ device.matrix).T
    )
    for space in ("lab", "luv"):
        convert = mact.Converter(space, input_dtype=dtype, rgb=path)
        worst = oracle.errors(space, convert(pixels), oracle.FORMULAS[space](xyz, "xyz")).max()
        assert worst <= convert.error_bound <= 0.001


def test_a_white_that_is_only_rounded_gives_neutral_greys(tmp_path):
    path = tmp_path / "rounded.icc"
    matrix = np.diag([1.0003, 1, 0.9997]) @ adaptation(SRGB.white, D50) @ SRGB.matrix
    path.write_bytes(
        profile_of(MatrixSpace("rounded", (PowerCurve(2.0),) * 3, tuple(map(tuple, matrix)), D50))
    )
    np.testing.assert_allclose(mact.convert([1.0, 1, 1], rgb=path), [100, 0, 0], rtol=1e-6)


@given(st.data())
def test_a_damaged_profile_gives_a_space_or_a_clear_error(data):
    profile = bytearray(profile_of(NAMED_SPACES["display-p3"]))
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(profile) // 4 - 1)) * 4
        struct.pack_into(
            ">I", profile, at, data.draw(st.sampled_from([0, 1, 2**16, 2**31, 2**32 - 1]))
        )
    try:
        space = space_from_profile(
            bytes(profile[: data.draw(st.sampled_from([None, None, 140, 400]))])
        )
    except mact.MactError as error:
        assert "ICC profile" in str(error)
    else:
        assert np.isfinite(space.matrix).all()


def test_png_chunks():
    standard = (0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
    assert space_from_gamma(0.45455, None) is space_from_gamma(0.452, standard) is SRGB
    assert space_from_gamma(1.0, None).name == "linear"
    assert space_from_gamma(0.5, standard).curves[0] == PowerCurve(2.0)
    adobe = space_from_gamma(0.45455, (0.3127, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06))
    assert adobe.rows == NAMED_SPACES["adobe-rgb"].rows and adobe.curves[0].power == 1 / 0.45455
    assert [space_from_cicp(*codes, 0, 1).name for codes in ((1, 13), (12, 13), (9, 14))] == [
        "srgb",
        "display-p3",
        "bt2020",
    ]
    with pytest.raises(mact.MactError, match="9/19/0/1"):
        space_from_cicp(9, 19, 0, 1)
    with pytest.raises(mact.MactError, match="make no RGB space"):
        space_from_gamma(0.5, (0,) * 8)


@pytest.mark.parametrize("typed", ["Adobe-RGB", "adobe_rgb", "AdobeRGB", " adobe rgb "])
def test_names_as_people_type_them(typed):
    assert space_from_option(typed, opt.RGB).name == "adobe-rgb"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("nosuch.icc", "no such file, so check the path"),
        ("profiles/press", "no such file, so check the path"),
        (".", "it is a folder"),
        ("adobe", "not a known RGB space"),
    ],
)
def test_a_mistyped_profile_is_told_from_a_mistyped_name(typed, cause):
    with pytest.raises(mact.MactError, match=cause):
        space_from_option(typed, opt.RGB)
