import logging
import struct
import subprocess
import sys
import tracemalloc
import zlib

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from images.image_helpers import (
    Loaded,
    colors_in,
    handmade_tiff,
    noise,
    png_chunk,
    refusal,
    save,
)
from PIL import Image as Pillow

from mact_cli.errors import MactError
from mact_cli.images import Region, is_untouched, open_image, read_record

RGB = noise((20, 24, 3))


def by_pillow(mode="RGB", **options):
    return lambda path: Pillow.fromarray(RGB).convert(mode).save(path, **options)


def by_tifffile(pixels=RGB, **options):
    return lambda path: tifffile.imwrite(path, pixels, photometric="rgb", **options)


WRITERS = {
    "plain.tif": by_tifffile(rowsperstrip=3),
    "stack.tif": by_tifffile(np.stack([RGB] * 3), bigtiff=True),
    "tiles.tif": by_tifffile(tile=(16, 16), compression="zstd", predictor=True),
    "float.tif": by_tifffile(RGB.astype("f4"), compression="zlib", predictor=True),
    "jpeg.tif": by_tifffile(compression="jpeg"),
    "lzw.tif": by_pillow("P", compression="tiff_lzw"),
    "fax.tif": by_pillow("1", compression="group4"),
    "imagej.tif": lambda path: tifffile.imwrite(
        path, noise((2, 3, 8, 9), "uint16"), imagej=True, truncate=True
    ),
    "ome.tif": lambda path: tifffile.imwrite(
        path, noise((3, 8, 9)), photometric="minisblack", metadata={"axes": "CYX"}, ome=True
    ),
    "ours.tif": lambda path: save(path, [colors_in("hsi", 8, 9)] * 2, "hsi", compression="lzw"),
    "ours.png": lambda path: save(path, colors_in("lab", 8, 9)),
    "palette.png": by_pillow("P", transparency=0),
    "baseline.jpg": by_pillow(),
    "progressive.jpg": by_pillow(progressive=True),
    "cmyk.jpg": by_pillow("CMYK"),
    "a.webp": by_pillow(),
    "a.bmp": by_pillow(),
    "a.npy": lambda path: np.save(path, RGB),
}


@pytest.fixture(scope="module", params=WRITERS)
def sample(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("bad") / request.param
    WRITERS[request.param](path)
    return path, path.read_bytes(), Loaded(path).pages


def outcome(path):
    """The pages, or None for a refusal in due form."""
    read_record(path)
    try:
        return Loaded(path, max_pixels=1 << 20).pages
    except MactError as error:
        (line,) = str(error).splitlines()
        assert line.startswith(f"{path}: ")
        return None


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@given(data=st.data())
def test_a_truncated_file_never_passes_as_whole(sample, data):
    path, content, pages = sample
    kept = data.draw(st.integers(0, len(content) - 1))
    for length in (kept, len(content) - 1 - kept):
        path.write_bytes(content[:length])
        assert not is_untouched(path)
        if (result := outcome(path)) is not None:
            np.testing.assert_array_equal(result, pages)
            if path.suffix == ".jpg" and length >= len(content) - 2:
                continue  # only the end marker is gone
            # A TIFF may end with bytes that nothing points to, or with its last pointer.
            assert path.name in ("stack.tif", "imagej.tif", "lzw.tif", "fax.tif")


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@given(seed=st.integers(0, 2**32))
def test_a_corrupt_file_gives_pixels_or_one_line_in_silence(sample, capfd, caplog, seed):
    path, content, _ = sample
    random = np.random.default_rng(seed)
    corrupt = bytearray(content)
    for _ in range(random.integers(1, 4)):
        # Headers lie at either end.
        place = random.choice([random.integers(250), -random.integers(250), random.integers(9999)])
        corrupt[place % len(content)] = random.choice([0, 255, random.integers(256)])
    path.write_bytes(corrupt)
    with caplog.at_level(logging.WARNING):
        result = outcome(path)
    assert result is None or all(page.ndim == 3 for page in result)
    assert capfd.readouterr() == ("", "")
    assert caplog.records == []


def png_claiming(width, height):
    header = png_chunk(b"IHDR", struct.pack(">IIBB3x", width, height, 8, 2))
    data = png_chunk(b"IDAT", zlib.compress(bytes(99)))
    return b"\x89PNG\r\n\x1a\n" + header + data + png_chunk(b"IEND", b"")


def write_huge(path):
    match path.name:
        case "a.png":
            path.write_bytes(png_claiming(40_000, 40_000))
        case "streamed.tif":
            handmade_tiff(path, {256: [300_000], 257: [300_000], 258: [8]}, bytes(9))
        case "one_strip.tif":
            handmade_tiff(path, {256: [40_000], 257: [40_000], 258: [8], 259: [5]}, bytes(9))
        case "a.npy":
            with path.open("wb") as file:
                header = {"descr": "u1", "fortran_order": False, "shape": (10**6, 10**6, 3)}
                np.lib.format.write_array_header_1_0(file, header)
        case "a.jpg":
            by_pillow()(path)
            size = struct.pack(">BHH", 8, 20, 24)
            path.write_bytes(path.read_bytes().replace(size, b"\x08\xf0\0\xf0\0"))
        case "a.bmp":
            by_pillow()(path)
            content = path.read_bytes()
            path.write_bytes(content[:18] + struct.pack("<ii", 50_000, 50_000) + content[26:])


@pytest.mark.parametrize(
    "name", ["a.png", "streamed.tif", "one_strip.tif", "a.npy", "a.jpg", "a.bmp"]
)
def test_a_huge_header_is_refused_without_allocating(tmp_path, name):
    write_huge(tmp_path / name)
    tracemalloc.start()
    try:
        assert "--max-pixels" in refusal(tmp_path / name)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_a_header_under_the_limit_must_still_have_its_data(tmp_path):
    (tmp_path / "a.png").write_bytes(png_claiming(30_000, 30_000))
    assert "too little data" in refusal(tmp_path / "a.png")
    write_huge(tmp_path / "a.jpg")
    assert "too little data" in refusal(tmp_path / "a.jpg", max_pixels=2**32)
    handmade_tiff(tmp_path / "a.tif", {256: [200_000], 257: [200_000], 258: [8]}, bytes(9))
    assert "truncated" in refusal(tmp_path / "a.tif")


@pytest.mark.parametrize("name", ["plain.tif", "palette.png", "baseline.jpg", "a.npy", "a.webp"])
def test_the_limit_can_be_set(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert Loaded(tmp_path / name, max_pixels=480).pixels.shape[:2] == (20, 24)
    assert "24 × 20" in refusal(tmp_path / name, max_pixels=479)


def test_a_file_cut_short_while_open_is_refused(tmp_path):
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, RGB)
    with open_image(path) as image:
        path.write_bytes(path.read_bytes()[:-10])
        with pytest.raises(MactError, match="truncated"):
            image.pages[0].read(Region(0, 0, 20, 24))


def test_what_is_no_image_is_named(tmp_path):
    (tmp_path / "empty.tif").touch()
    (tmp_path / "text.png").write_text("BMW owners' club")
    np.save(tmp_path / "objects.npy", np.array([[None]]))
    assert "empty" in refusal(tmp_path / "empty.tif")
    assert "not a TIFF, PNG" in refusal(tmp_path / "text.png")
    assert "object" in refusal(tmp_path / "objects.npy")
    assert "check the name" in refusal(tmp_path / "absent.tif")
    assert "not a regular file" in refusal(tmp_path)


def test_control_characters_in_a_name_stay_on_one_line(tmp_path):
    with pytest.raises(MactError, match=r"a\\nb\\x1b\.tif: cannot be read"):
        open_image(tmp_path / "a\nb\x1b.tif")


def test_a_plain_tiff_needs_no_image_library(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", RGB)
    script = """if True:
        import sys
        from mact_cli.images import *
        with open_image("a.tif") as image:
            page = image.pages[0]
            output = Output("rgb", (ChannelRange("R", 0, 1),) * 3, None, "8", (page.info,))
            record = Record("rgb", None, None, "8", None, "exact", None)
            write_image("b.tif", output, lambda _, part: Produced(page.read(part)), lambda: record)
        print(sorted({"tifffile", "imagecodecs", "PIL", "fractions"} & set(sys.modules)))
    """
    result = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert result.stdout.strip() == b"[]", result.stderr
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "b.tif"), RGB)
