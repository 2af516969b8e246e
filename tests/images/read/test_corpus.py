import json

import numpy as np
import pytest
from images.image_helpers import Loaded, refusal

STORED_FROM_UPRIGHT = {
    1: lambda image: image,
    3: lambda image: np.rot90(image, 2),
    5: lambda image: image.swapaxes(0, 1),
    6: np.rot90,
    7: lambda image: np.rot90(image, 2).swapaxes(0, 1),
    8: lambda image: np.rot90(image, -1),
}


def check(path, expected):
    image = Loaded(path)
    values = STORED_FROM_UPRIGHT[expected["orientation"]](image.unit)
    assert values.shape[:2] == (expected["height"], expected["width"])
    # The corpus counts only flagged directories as reduced, and a camera flags none.
    thumbnails = sum("camera's thumbnail" in notice for notice in image.notices)
    assert thumbnails == (path.name == "dscf0013.tif")
    assert len(image.pages) == expected["pages"] - expected.get("reduced_pages", 0) - thumbnails
    assert ("alpha" in image.info.extras) == (expected["alpha"] != "none")
    probes = np.array(expected.get("probes") or expected["native_probes"])
    colors = probes.shape[1] - 2
    probed = values[probes[:, 0].astype(int), probes[:, 1].astype(int)]
    close = {"atol": expected["tolerance"], "rtol": 0}
    np.testing.assert_allclose(probed[:, :colors], probes[:, 2:], **close)
    mean = expected.get("mean_rgb") or expected["native_mean"]
    np.testing.assert_allclose(values[..., :colors].mean(axis=(0, 1)), mean, **close)
    if "probe_alpha" in expected:
        alpha = probed[:, colors + image.info.extras.index("alpha")]
        np.testing.assert_allclose(alpha, expected["probe_alpha"], **close)
    tags = image.info.tags
    found = {"icc": tags.icc, "srgb-chunk": tags.srgb, "chrm": tags.chromaticities}
    found |= {"gama": tags.gamma, "none": True}
    assert next(filter(found.get, found)) == expected["tagging"].partition(":")[0]


@pytest.mark.parametrize("folder", ["jpeg", "photos", "png", "tiff"])
def test_every_undisputed_file_matches(corpus, folder, subtests, capfd):
    records = json.loads((corpus / "expected.json").read_text())
    names = [n for n in records if n.startswith(folder) and "disputed" not in records[n]]
    assert names
    for name in names:
        with subtests.test(name):
            check(corpus / name, records[name])
    assert capfd.readouterr().err == ""


def test_signed_samples_need_a_white(corpus):
    path = corpus / "tiff/int16_zstd.tif"
    assert "--input-max" in refusal(path)
    assert Loaded(path, input_max=1000).info.full_scale == 1000
