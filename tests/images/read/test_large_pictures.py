"""Large PNGs and LZW TIFFs take quicker decoders, which must agree with the usual ones."""

import struct
import zlib
from concurrent.futures import ThreadPoolExecutor

import imagecodecs
import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from images.image_helpers import Loaded, noise, png_chunk, refusal, window

from mact_cli.errors import MactError
from mact_cli.images import Region, open_image, regions
from mact_cli.images.read.png import stripes
from mact_cli.images.read.tiff import segments

HEIGHT, WIDTH = 1100, 601


def filtered_rows(samples=3, bits=8):
    """Random bytes under every filter in turn, so that each row depends on the one above."""
    rows = noise((HEIGHT, 1 + WIDTH * samples * bits // 8)) // 16
    rows[:, 0] = np.arange(HEIGHT) % 7 % 5
    return rows


def write_png(path, stream, samples=3, bits=8, chunk_bytes=8192):
    header = struct.pack(">IIBB3x", WIDTH, HEIGHT, bits, {1: 0, 2: 4, 3: 2, 4: 6}[samples])
    starts = range(0, len(stream), chunk_bytes)
    data = [png_chunk(b"IDAT", stream[at : at + chunk_bytes]) for at in starts]
    chunks = [png_chunk(b"IHDR", header), png_chunk(b"IDAT", b""), *data, png_chunk(b"IEND", b"")]
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(chunks))
    return path


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    path = write_png(tmp_path_factory.mktemp("png") / "a.png", zlib.compress(filtered_rows(), 1))
    return path, imagecodecs.png_decode(path.read_bytes())


@pytest.mark.parametrize("chunk_bytes", [8192, 1 << 18, 1 << 30])
@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("samples", [1, 2, 3, 4])
def test_stripes_are_libpngs_pixels(tmp_path, samples, bits, chunk_bytes):
    stream = zlib.compress(filtered_rows(samples, bits), 1)
    path = write_png(tmp_path / "a.png", stream, samples, bits, chunk_bytes)
    wanted = np.atleast_3d(imagecodecs.png_decode(path.read_bytes()))
    np.testing.assert_array_equal(Loaded(path).pixels[..., -samples:], wanted)


@st.composite
def any_region(draw):
    top, left = draw(st.integers(0, HEIGHT - 1)), draw(st.sampled_from([0, 0, 7]))
    return Region(top, left, draw(st.integers(1, HEIGHT - top)), WIDTH - left)


@given(st.lists(any_region(), min_size=1, max_size=6))
def test_threads_may_read_in_any_order(picture, parts):
    with open_image(picture[0]) as image, ThreadPoolExecutor(4) as pool:
        for region, found in zip(parts, pool.map(image.pages[0].read, parts), strict=True):
            assert np.array_equal(found, picture[1][window(region)])


def test_a_stripe_is_decoded_once_and_dropped_or_else_twice_and_kept(picture, monkeypatch):
    calls, decode = [], stripes.decode_png
    monkeypatch.setattr(stripes, "decode_png", lambda *a: calls.append(1) or decode(*a))
    with open_image(picture[0]) as image:
        parts, counts = list(regions([image.pages[0].info])), []
        for order in (parts[::-1], parts, parts):
            list(map(image.pages[0].read, order))
            counts.append(len(calls))
    assert counts == [3, 6, 6]


def test_damage_in_a_large_png_is_refused(tmp_path):
    rows, path = filtered_rows(), tmp_path / "a.png"
    stream = zlib.compress(rows, 1)
    unknown_filter = rows.copy()
    unknown_filter[900, 0] = 9
    for bad in (
        stream[:-1] + bytes([stream[-1] ^ 1]),
        stream[:-4],
        stream[: len(stream) // 2],
        stream[:5000] + bytes(50) + stream[5050:],
        b"\0" + stream,
        zlib.compress(rows[:-1], 1),
        zlib.compress(unknown_filter, 1),
    ):
        assert "damaged" in refusal(write_png(path, bad))
    # The region at the top needs only the start of the one chunk, which its CRC must vouch for.
    data = bytearray(write_png(path, zlib.compress(rows, 0), chunk_bytes=1 << 30).read_bytes())
    data[200] ^= 1
    path.write_bytes(data)
    assert "fails its checksum" in refusal(path, region=Region(0, 0, 2, 2))


def test_threads_all_hear_of_damage(tmp_path):
    path = write_png(tmp_path / "a.png", zlib.compress(filtered_rows(), 1)[:9000])
    with open_image(path) as image, ThreadPoolExecutor(3) as pool:
        reads = [pool.submit(image.pages[0].read, each) for each in regions([image.pages[0].info])]
        assert all(isinstance(each.exception(60), MactError) for each in reads)


def test_spare_data_after_the_last_row_is_no_fault(picture, tmp_path):
    rows = filtered_rows().tobytes()
    for stream in (zlib.compress(rows + bytes(99), 1), zlib.compress(rows, 1) + b"spare"):
        assert np.array_equal(Loaded(write_png(tmp_path / "a.png", stream)).pixels, picture[1])


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("u1", {"rowsperstrip": 3}),
        ("u1", {"rowsperstrip": HEIGHT, "predictor": True}),
        ("u2", {"rowsperstrip": 7, "predictor": True, "byteorder": ">"}),
        ("u2", {"rowsperstrip": 7, "predictor": True}),
        ("u4", {"rowsperstrip": 7, "predictor": True}),
        ("u2", {"rowsperstrip": 9, "planarconfig": "separate"}),
        ("u1", {"tile": (128, 256), "predictor": True}),
        ("f4", {"rowsperstrip": 5, "predictor": True}),
    ],
)
def test_libtiff_decompresses_lzw(tmp_path, monkeypatch, dtype, options):
    pixels = noise((HEIGHT, 1000, 3), dtype)
    stored = np.moveaxis(pixels, 2, 0) if "planarconfig" in options else pixels
    tifffile.imwrite(tmp_path / "a.tif", stored, photometric="rgb", compression="lzw", **options)
    monkeypatch.delattr(segments, "_decompress")
    np.testing.assert_array_equal(Loaded(tmp_path / "a.tif").pixels, pixels)


def test_a_short_lzw_strip_is_refused(tmp_path):
    pixels, path = noise((HEIGHT, 1000, 3)), tmp_path / "a.tif"
    strips = [
        imagecodecs.lzw_encode(pixels[top : top + 4].tobytes()) for top in range(0, HEIGHT, 4)
    ]
    layout = {"shape": pixels.shape, "dtype": "u1", "rowsperstrip": 4, "compression": "lzw"}
    for short in (strips[101][:5000], imagecodecs.lzw_encode(bytes(100))):
        tifffile.imwrite(path, iter([*strips[:101], short, *strips[102:]]), **layout)
        assert "damaged" in refusal(path)
