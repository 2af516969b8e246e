"""What an OpenEXR file's attributes and names say: its colour, its views and its layers."""

import numpy as np
import OpenEXR
import pytest
from images.image_helpers import Loaded, noise, refusal
from images.modern_files import planes, write_exr

import mact_cli
from mact_cli.errors import MactError

LIGHT = noise((5, 7, 3), "float32") * 0.9 + 0.05
BT709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)
BT2020 = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
CORNERS = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1 / 3, 1 / 3)
D65 = np.array([0.3127, 0.329, 0.3583]) / 0.329
SCENE_IDS = "lin_ap1 lin_ap0 lin_rec709 lin_p3d65 lin_rec2020 lin_adobergb lin_ciexyzd65 "
SCENE_IDS += "srgb_rec709 g24_rec709 g22_rec709 g18_rec709 srgb_ap1 g22_ap1 srgb_p3d65 g22_adobergb"
DISPLAY_IDS = "srgb_rec709 g22_rec709 g24_rec709 srgb_p3d65 srgbe_p3d65 g26_p3d65 pq_rec2020 "
DISPLAY_IDS += "pq_p3d65 hlg_rec2020"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.exr"


def write_parts(path, *parts):
    """Each part is its name, its header and its channels."""
    OpenEXR.File([OpenEXR.Part(dict(head), data, name) for name, head, data in parts]).write(
        str(path)
    )
    return path


def layer(prefix, value):
    return {f"{prefix}.{name}".lstrip("."): np.full((4, 4), value, "f4") for name in "RGB"}


def values(path, **options):
    return [page[0, 0, 0] for page in Loaded(path, **options).pages]


def xyz_of(path, **options):
    """With white at Y = 1."""
    found = mact_cli.read(path, space="xyz", white="d65", exact=True, **options).pixels
    return found / mact_cli.convert(np.ones(3), "xyz")[1]


@pytest.mark.parametrize(
    "name",
    [f"{each}_scene" for each in SCENE_IDS.split()]
    + [f"{each}_display" for each in DISPLAY_IDS.split()],
)
def test_an_id_means_what_it_does_in_opencolorio(path, name):
    ocio = pytest.importorskip("PyOpenColorIO")
    config = ocio.Config.CreateFromFile("ocio://studio-config-latest")
    if config.getColorSpace(name) is None:
        pytest.skip("this OpenColorIO lacks the space")
    target = "lin_ciexyzd65_scene" if name.endswith("scene") else "CIE XYZ-D65 - Display-referred"
    expected = LIGHT.copy()
    exact = ocio.OPTIMIZATION_NONE
    config.getProcessor(name, target).getOptimizedCPUProcessor(exact).applyRGB(expected)
    if name.startswith(("pq", "hlg")):
        expected *= 100 / 203  # its unit is 100 cd/m²
    found = xyz_of(write_exr(path, planes(LIGHT), colorInteropID=name))
    np.testing.assert_allclose(found, expected, rtol=2e-3, atol=2e-5)


@pytest.mark.filterwarnings("ignore")
def test_the_ids_of_cinemas_xyz(path):
    models = pytest.importorskip("colour.models")
    found = xyz_of(write_exr(path, planes(LIGHT), colorInteropID="g26_xyzd65_display"))
    np.testing.assert_allclose(found, models.eotf_DCDM(LIGHT) / 48, rtol=1e-5)
    found = xyz_of(write_exr(path, planes(LIGHT), colorInteropID="pq_xyzd65_display"))
    np.testing.assert_allclose(found, models.eotf_ST2084(LIGHT) / 203, rtol=1e-5)


@pytest.mark.parametrize(
    ("header", "like", "reason"),
    [
        (
            {"acesImageContainerFlag": 1, "colorInteropID": "lin_ap1_scene"},
            "lin_ap0_scene",
            "acesImageContainerFlag",
        ),
        ({"acesImageContainerFlag": 0}, "lin_rec2020_scene", "chromaticities"),
        ({"colorInteropID": "lin_ap1_scene"}, "lin_ap1_scene", "colorInteropID"),
        ({"colorInteropID": "lin_p3d65_display"}, "lin_p3d65_scene", "colorInteropID"),
        ({"colorInteropID": "unknown"}, "lin_rec2020_scene", "chromaticities"),
    ],
)
def test_the_order_of_the_tags(path, tmp_path, header, like, reason):
    expected = xyz_of(write_exr(path, planes(LIGHT), colorInteropID=like))
    write_exr(path, planes(LIGHT), chromaticities=BT2020, **header)
    np.testing.assert_allclose(xyz_of(path), expected, rtol=1e-6)
    assert reason in mact_cli.convert_file(path, tmp_path / "a.tif").read_as


@pytest.mark.parametrize(
    ("name", "rgb"),
    [
        ("lin_ap1_scene", "acescg"),
        ("srgb_rec709_scene", "srgb"),
        ("g22_adobergb_display", "adobe-rgb"),
        ("g24_rec709_display", "bt1886"),
        ("pq_rec2020_display", "bt2100-pq"),
    ],
)
def test_an_id_of_a_named_space_gives_that_name(path, name, rgb):
    assert mact_cli.read(write_exr(path, planes(LIGHT), colorInteropID=name)).rgb == rgb


@pytest.mark.parametrize("name", ["data", "ocio:arrilogc4_awg4_scene", "studio:lin_ap1_scene", "a"])
def test_an_id_that_is_no_known_colour_needs_rgb(path, name):
    write_exr(path, planes(LIGHT), colorInteropID=name, chromaticities=BT709)
    with pytest.raises(MactError, match=f"colorInteropID.*{name}.*rgb="):
        mact_cli.read(path)
    np.testing.assert_array_equal(mact_cli.read(path, rgb="linear").pixels, LIGHT)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({"colorInteropID": "lin_ap1_scene"}, {}, "acescg"),
        ({"colorInteropID": "lin_ap1_scene"}, {"chromaticities": BT709}, "acescg"),
        ({"colorInteropID": "lin_ap1_scene"}, {"colorInteropID": "lin_rec709_scene"}, "linear"),
        ({"chromaticities": BT2020}, {}, "linear-bt2020"),
    ],
)
def test_a_later_part_takes_the_first_ones_tag(path, first, second, expected):
    write_parts(path, ("a", {}, planes(LIGHT)))
    # The library refuses to write parts that disagree, so they are named otherwise at first.
    hidden = {key[:-1] + "_": value for key, value in second.items()}
    if "chromaticities" in second:
        first, hidden = first | second, second
    write_parts(path, ("a", first, planes(LIGHT)), ("b", hidden, planes(LIGHT)))
    path.write_bytes(path.read_bytes().replace(b"colorInteropI_", b"colorInteropID"))
    assert mact_cli.read(path, page=1).rgb == expected


def test_a_part_of_data_is_not_a_page(path):
    write_parts(
        path,
        ("beauty", {"colorInteropID": "lin_ap1_scene"}, layer("", 1)),
        ("normals", {"colorInteropID": "data"}, layer("", 2)),
        ("diffuse", {}, layer("", 3)),
    )
    assert values(path) == [1, 3] and values(path, layer="normals") == [2]
    assert "--layer" in Loaded(path).notices[0]


@pytest.mark.parametrize("names", ["RGB", "XYZ"])
@pytest.mark.parametrize("white", [1 / 3, 0.3333])
def test_xyz_is_not_adapted(path, names, white):
    write_exr(path, planes(LIGHT, names), chromaticities=(*CORNERS[:6], white, white))
    np.testing.assert_allclose(xyz_of(path), LIGHT, rtol=1e-6)


@pytest.mark.filterwarnings("ignore::mact_cli.MactWarning")
def test_white_in_xyz_stays_white(path, tmp_path):
    write_exr(path, planes(np.full((4, 4, 3), D65, "f4")), chromaticities=CORNERS)
    lab = mact_cli.read(path, space="lab").pixels
    np.testing.assert_allclose(lab[0, 0], (100, 0, 0), atol=1e-3)
    png = mact_cli.convert_file(path, tmp_path / "a.png", space="rgb").output
    np.testing.assert_allclose(mact_cli.read(png, space="lab").pixels, lab, atol=0.01)
    mact_cli.write(tmp_path / "a.tif", mact_cli.read(path))
    np.testing.assert_allclose(
        mact_cli.read(tmp_path / "a.tif", space="lab").pixels, lab, atol=0.02
    )


def test_luminance_alone_is_grey_under_the_tag_of_xyz(path):
    write_exr(path, planes(LIGHT[..., :1], "Y"), chromaticities=CORNERS)
    np.testing.assert_allclose(xyz_of(path), LIGHT[..., :1] * D65, rtol=1e-5)


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (None, 4),
        ("left", 3),
        ("right", 4),
        ("AO", 2),
        ("ao.left", 1),
        ("Scene.Combined", 4),
        ("Scene.Combined.left", 3),
        ("Scene", 4),
        ("Sky", 5),
    ],
)
def test_blenders_passes_and_views(path, asked, expected):
    names = [f"Scene.{each}.{view}" for each in ("AO", "Combined") for view in ("left", "right")]
    channels = {}
    for value, name in enumerate([*names, "Sky.Emit.right"], 1):
        channels |= layer(name, value)
    write_exr(path, channels, multiView=["right", "left"])
    assert values(path, layer=asked) == [expected]


@pytest.mark.parametrize("other", ["diffuse.right", "right.diffuse"])
def test_nukes_default_view_has_no_name(path, other):
    channels = layer("", 1) | layer("right", 2) | layer("diffuse", 3) | layer(other, 4)
    write_exr(path, channels, multiView=["left", "right"])
    expected = {None: 1, "left": 1, "rgba": 1, "right": 2, "rgba.right": 2, "diffuse": 3}
    expected |= {"diffuse.left": 3, "diffuse.right": 4, other: 4}
    assert {name: values(path, layer=name)[0] for name in expected} == expected
    assert "diffuse.right" in refusal(path, layer="specular")


def test_views_in_parts(path):
    names = ["rgba.left", "rgba.right", "diffuse.left", "diffuse.right"]
    parts = [(name, {"view": name.split(".")[1]}, layer("", k)) for k, name in enumerate(names)]
    write_parts(path, *parts)
    expected = {None: [0, 1, 2, 3], "right": [1, 3], "diffuse": [2], "diffuse.right": [3]}
    assert {name: values(path, layer=name) for name in expected} == expected


def test_a_part_is_found_by_its_own_name(path):
    write_parts(path, ("a", {}, layer("", 1)), ("lights", {}, layer("key", 2) | layer("rgba", 3)))
    assert values(path, layer="lights") == [3] and values(path, layer="key") == [2]


def test_a_name_that_fits_several_layers_is_refused(path):
    write_exr(
        path, layer("A.Combined", 1) | layer("B.Combined", 2) | layer("Composite.Combined", 3)
    )
    assert values(path) == [3] and values(path, layer="b") == [2]
    assert "several layers" in refusal(path, layer="combined")
