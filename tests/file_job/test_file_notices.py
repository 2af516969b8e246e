"""A notice's remedy works, and `read_as` is in words."""

import imagecodecs
import numpy as np
import pytest
import tifffile

from mact_cli import convert_file
from mact_cli.images import ColorTags
from mact_cli.sources.stated_space import space_from_tags

pytestmark = pytest.mark.usefixtures("empty_folder")
GREEN = np.full((16, 16, 3), (0, 255, 0), "u1")


@pytest.mark.parametrize("output", ["web.jpg", "web.png"])
def test_a_wide_gamut_photograph_is_told_to_keep_its_space(output):
    with open("photo.png", "wb") as file:
        file.write(imagecodecs.png_encode(GREEN))
    (notice,) = convert_file("photo.png", output, "rgb", rgb="display-p3").notices
    assert notice.endswith('; to_rgb="display-p3" keeps them')
    assert not convert_file(
        "photo.png", output, "rgb", rgb="display-p3", to_rgb="display-p3"
    ).clipped


@pytest.mark.parametrize(
    "keywords", [{"rgb": "bt2100-pq"}, {"rgb": "display-p3", "input_max": 200}]
)
def test_light_above_white_needs_floats(keywords):
    tifffile.imwrite("photo.tif", GREEN, photometric="rgb")
    notices = convert_file("photo.tif", "web.jpg", "rgb", **keywords).notices
    assert notices[-1].endswith('a .tif with depth="float" keeps them')


def test_cicp_codes_with_no_name_are_spelled_out():
    def reason(*codes):
        return space_from_tags(ColorTags(cicp=(*codes, 0, 1), stated_by="CICP"), "rgb").reason

    assert reason(12, 16) == "CICP: Display P3's primaries with the PQ curve"
    assert reason(9, 16) == reason(22, 5) == "CICP"
