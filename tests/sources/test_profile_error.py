"""`profile_error`, and the report's word on where a bound starts."""

import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

from mact_cli import convert_file
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

pytestmark = pytest.mark.usefixtures("folder")
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
STEPS = np.linspace(0, 255, 6).astype("u1")
COLORS = np.stack(np.meshgrid(STEPS, STEPS, STEPS), axis=-1).reshape(6, 36, 3)


def with_red_moved(profile, codes):
    """Adds to the Z of the red primary, in 1/65536."""
    (place,) = struct.unpack_from(">I", profile, profile.index(b"rXYZ") + 4)
    (z,) = struct.unpack_from(">i", profile, place + 16)
    return profile[: place + 16] + struct.pack(">i", z + codes) + profile[place + 20 :]


@pytest.mark.parametrize(("codes", "is_named"), [(0, True), (50, False)])
def test_it_is_the_distance_from_little_cms_which_tidies_nothing(mact, codes, is_named):
    profile = with_red_moved(SRGB, codes)
    tifffile.imwrite("a.tif", COLORS, iccprofile=profile)
    report = convert_file("a.tif", "lab.tif", white="d50")
    literal = imagecodecs.cms_transform(
        COLORS / 255,
        profile,
        imagecodecs.cms_profile("lab4"),
        colorspace="rgb",
        outcolorspace="lab",
        intent=1,
    )
    worst = np.linalg.norm(tifffile.imread("lab.tif") - literal, axis=2).max()
    assert (report.rgb == "srgb") == is_named
    assert report.profile_error == pytest.approx(worst, abs=0.003) and worst > 0.006
    assert "tidying the profile adds" in mact("convert", "a.tif").out
    toward = convert_file("chart.tif", "rgb.tif", to_rgb=profile)
    assert toward.profile_error == report.profile_error


@pytest.mark.parametrize(
    "profile", [None, "press.icc", profile_of(NAMED_SPACES["display-p3"])], ids=type
)
def test_it_is_0_where_nothing_was_tidied(profile):
    assert convert_file("chart.tif", to_profile=profile).profile_error == 0


@pytest.mark.parametrize(
    ("name", "options", "from_decoder"),
    [
        ("a.jpg", {}, True),
        ("a.webp", {}, True),
        ("a.webp", {"lossless": True}, False),
        ("a.png", {}, False),
        ("a.tif", {"compression": "jpeg"}, True),
        ("a.tif", {"compression": "tiff_lzw"}, False),
    ],
)
def test_the_report_says_if_the_bound_starts_from_a_decoders_rgb(mact, name, options, from_decoder):
    Image.fromarray(COLORS).save(name, **options)
    assert mact("convert", name, "--json").json["files"][0]["from_decoder"] == from_decoder
    assert ("from the decoder's RGB" in mact("convert", name).out) == from_decoder
