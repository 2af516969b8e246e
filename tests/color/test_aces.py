"""ACES2065-1 and ACEScct, against OpenColorIO and colour-science."""

import numpy as np
import OpenEXR
import oracle
import pytest
from climbing import climb
from images.image_helpers import noise
from images.modern_files import planes, write_exr

import mact_cli as mact
from mact_cli.color.icc import little_cms
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

pytestmark = pytest.mark.filterwarnings("ignore:.*(Matplotlib|related API)")
AP0 = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767)
THEIR_NAMES = {"aces2065-1": "ACES2065-1", "acescct": "ACEScct"}


@pytest.fixture
def colour():
    return pytest.importorskip("colour")


def their_space(colour, rgb):
    space = colour.RGB_COLOURSPACES[THEIR_NAMES[rgb]].copy()
    space.use_derived_transformation_matrices(True)
    return space


def xyz(colour, values, rgb):
    white = colour.XYZ_to_xy(oracle.D65)
    return colour.RGB_to_XYZ(values, their_space(colour, rgb), white, "Bradford", True)


def from_xyz(colour, values, rgb):
    white = colour.XYZ_to_xy(oracle.D65)
    with np.errstate(invalid="ignore"):  # it takes the logarithm in the toe too
        return colour.XYZ_to_RGB(values, their_space(colour, rgb), white, "Bradford", True)


def test_black_middle_grey_and_the_largest_half_float():
    """Above the last, the curve is flat."""
    light = np.outer([0.0, 0.18, 65504], np.ones(3))
    found = mact.convert(light, "rgb", rgb="aces2065-1", to_rgb="acescct")
    np.testing.assert_allclose(found[:, 1], [0.0729055, 0.4135884, 1.4679964], atol=3e-7)
    top = mact.convert(np.full(3, 3.0), "rgb", rgb="acescct", to_rgb="acescg")
    np.testing.assert_allclose(top, 65504, rtol=2e-6)


@pytest.mark.parametrize("rgb", THEIR_NAMES)
def test_opencolorio_agrees(isa, rgb):
    ocio = pytest.importorskip("PyOpenColorIO")
    config = ocio.Config.CreateFromFile("ocio://default")
    names, values = (THEIR_NAMES[rgb], "Linear Rec.709 (sRGB)"), noise((500, 3), "float32") - 0.2
    for theirs, ours in ((names, (rgb, "linear")), (names[::-1], ("linear", rgb))):
        wanted = values.copy()
        config.getProcessor(*theirs).getDefaultCPUProcessor().applyRGB(wanted)
        found = mact.convert(values, "rgb", rgb=ours[0], to_rgb=ours[1])
        sizes = 1 + np.abs(wanted).max(axis=1, keepdims=True)
        np.testing.assert_allclose(found / sizes, wanted / sizes, atol=5e-5)


@pytest.mark.parametrize("rgb", THEIR_NAMES)
def test_the_bounds_hold_over_the_whole_cube(isa, colour, rgb):
    for space in ("xyz", "lab"):
        convert = mact.Converter(space, rgb=rgb, input_dtype="float32")

        def errors_of(colors, space=space, convert=convert):
            given = colors.astype("f4")
            wanted = oracle.FORMULAS[space](xyz(colour, given.astype(float), rgb), "xyz")
            return oracle.distances(space, convert(given), wanted)

        assert climb(errors_of) <= convert.error_bound <= 0.01, space
    back = mact.Converter("rgb", source="xyz", to_rgb=rgb)

    def errors_back(colors):
        given = xyz(colour, colors, rgb).astype("f4")
        return np.abs(back(given) - from_xyz(colour, given.astype(float), rgb)).max(axis=-1)

    assert climb(errors_back) <= back.error_bound <= 0.01


def test_nan_stays_nan(isa):
    for ends in ({"rgb": "acescct", "to_rgb": "acescg"}, {"rgb": "acescg", "to_rgb": "acescct"}):
        assert np.isnan(mact.convert(np.full((40, 3), np.nan, "f4"), "rgb", **ends)).all()


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.jpg"])
@pytest.mark.parametrize("rgb", THEIR_NAMES)
def test_a_file_is_read_back_in_its_space(empty_folder, rgb, name):
    mact.write("in.png", noise())
    mact.convert_file("in.png", name, to_rgb=rgb)
    report = mact.convert_file(name, "back.png", space="rgb", depth=8)
    assert (report.read_as, report.profile_error) == (f"{rgb} (ICC profile)", 0)
    if name != "a.jpg":
        np.testing.assert_array_equal(mact.read("back.png").pixels, mact.read("in.png").pixels)


def test_other_programs_show_acescct_rightly_up_to_white():
    profile = profile_of(NAMED_SPACES["acescct"])
    values = 0.1 + 0.45 * noise((500, 3), "float32").astype(float)
    found = little_cms.lab_from_device(profile, values)
    assert mact.delta_e(found, mact.convert(values, rgb="acescct", white="d50"), 76).max() < 0.1


def test_clipping_just_below_acescct_draws_a_notice(empty_folder):
    mact.write("in.tif", np.full((2, 2, 3), -0.01), rgb="acescg")
    report = mact.convert_file("in.tif", "a.png", to_rgb="acescct")
    assert report.clipped == 4 and any("clipped" in notice for notice in report.notices)


@pytest.mark.parametrize(
    ("attributes", "rgb"),
    [
        ({"acesImageContainerFlag": 1}, "aces2065-1"),
        ({"chromaticities": AP0}, "aces2065-1"),
        ({"colorInteropID": "lin_ap0_scene"}, "aces2065-1"),
        ({"colorInteropID": "ocio:acescct_ap1_scene"}, "acescct"),
    ],
)
def test_an_exr_is_read_by_the_spaces_name(empty_folder, attributes, rgb):
    write_exr("in.exr", planes(noise(dtype="float32")), **attributes)
    report = mact.convert_file("in.exr", "a.exr", to_rgb="aces2065-1")
    assert report.read_as == f"{rgb} (its {next(iter(attributes))})"
    found = OpenEXR.File("a.exr").header()
    np.testing.assert_array_equal(found["chromaticities"], np.float32(AP0))
    assert found["colorInteropID"] == "lin_ap0_scene"
