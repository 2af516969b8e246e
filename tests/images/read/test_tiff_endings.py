"""A last pointer that leads nowhere, in whole files and in files that have lost pages."""

import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, handmade_tiff, noise, refusal
from PIL import Image as Pillow

from mact_cli.errors import MactError

PAGES = noise((3, 8, 10, 3))


def by_pillow(path, **options):
    first, *rest = map(Pillow.fromarray, PAGES)
    first.save(path, save_all=True, append_images=rest, **options)


WRITERS = {
    "tifffile": lambda path: tifffile.imwrite(path, PAGES, photometric="rgb"),
    "BigTIFF": lambda path: tifffile.imwrite(
        path, PAGES, photometric="rgb", bigtiff=True, byteorder=">", compression="zlib"
    ),
    "ImageJ": lambda path: tifffile.imwrite(path, PAGES, imagej=True),
    "Pillow": by_pillow,
    "libtiff": lambda path: by_pillow(path, compression="tiff_lzw"),
}


@pytest.mark.parametrize("lost", [1, 2, 4])
def test_a_file_may_end_before_its_last_pointer(path, lost):
    handmade_tiff(path, {256: [10], 257: [8], 258: [8] * 3, 277: [3]}, PAGES[0].tobytes())
    path.write_bytes(path.read_bytes()[:-lost])
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, PAGES[:1])
    assert "no valid end" in image.notices[0]


@pytest.mark.parametrize("beyond", [0, 1000, 2**31])
@pytest.mark.parametrize("writer", WRITERS)
def test_the_last_pointer_may_lie_past_the_end(path, writer, beyond):
    WRITERS[writer](path)
    assert Loaded(path).notices == []
    content = bytearray(path.read_bytes())
    with tifffile.TiffFile(path) as tiff:
        place, width = tiff.pages.next_page_offset, tiff.tiff.offsetsize
        order = "big" if tiff.byteorder == ">" else "little"
    content[place : place + width] = (len(content) + beyond).to_bytes(width, order)
    path.write_bytes(content)
    image = Loaded(path)
    np.testing.assert_array_equal(image.pages, PAGES)
    assert "no valid end" in image.notices[0]


@pytest.mark.parametrize("writer", WRITERS)
def test_no_cut_loses_a_page_in_silence(path, writer):
    WRITERS[writer](path)
    content = path.read_bytes()
    for length in range(8, len(content), 5):
        path.write_bytes(content[:length])
        try:
            image = Loaded(path)
        except MactError:
            continue
        np.testing.assert_array_equal(image.pages, PAGES[: len(image.pages)])
        if len(image.pages) < len(PAGES):
            assert writer in ("Pillow", "libtiff")  # which do not say how many there are
            assert "no valid end" in image.notices[0]


def test_a_cut_within_the_next_pages_pixels_is_truncation(path):
    WRITERS["libtiff"](path)
    with tifffile.TiffFile(path) as tiff:
        length = tiff.pages[2].dataoffsets[0] + 100
    path.write_bytes(path.read_bytes()[:length])
    assert "truncated (page 3" in refusal(path)
