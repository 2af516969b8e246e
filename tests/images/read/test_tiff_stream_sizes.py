"""A stream that claims more than its strip or tile is refused before it is decoded."""

import struct
import subprocess
import sys
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from images.image_helpers import Loaded, handmade_tiff, noise, png_chunk, refusal

SIDE, CLAIM = 16, 20_000
PIXELS = np.full((SIDE, SIDE, 3), 90, np.uint8)


def patched(stream, place, data):
    return stream[:place] + data + stream[place + len(data) :]


def jpeg(side=CLAIM):
    stream = imagecodecs.jpeg_encode(PIXELS)
    return patched(stream, stream.index(b"\xff\xc0") + 5, struct.pack(">HH", side, side))


def jpeg_2000(container="j2k", side=CLAIM, tile=CLAIM):
    stream = imagecodecs.jpeg2k_encode(PIXELS, codecformat=container)
    sizes = struct.pack(">6I", side, side, 0, 0, tile, tile)
    return patched(stream, stream.index(b"\xff\x4f\xff\x51") + 8, sizes)


def png():
    header = png_chunk(b"IHDR", struct.pack(">IIBB3x", CLAIM, CLAIM, 8, 2))
    return patched(imagecodecs.png_encode(PIXELS), 8, header)


def webp():
    stream = imagecodecs.webp_encode(PIXELS, lossless=True)
    return patched(stream, 21, struct.pack("<I", 16382 << 14 | 16382))


def jpeg_xl():
    # Its size is no field of fixed width, so a large one takes the place of the small one's bits.
    stream = imagecodecs.jpegxl_encode(PIXELS, lossless=True, usecontainer=False)
    rest = int.from_bytes(stream[2:], "little") >> 9
    size = 2 << 1 | (CLAIM - 1) << 3 | 1 << 21  # 18 bits of height, and a ratio of 1
    return stream[:2] + (rest << 24 | size).to_bytes(len(stream), "little")


def jpeg_xr():
    stream = imagecodecs.jpegxr_encode(PIXELS)
    sizes = struct.pack(">HH", CLAIM - 1, CLAIM - 1)
    return patched(stream, stream.index(b"WMPHOTO") + 12, sizes)


def lerc():
    return patched(imagecodecs.lerc_encode(PIXELS), 14, struct.pack("<ii", CLAIM, CLAIM))


def deflated_zeros(megabytes=300):
    deflater = zlib.compressobj()
    first, later = (
        deflater.compress(bytes(1 << 20)) + deflater.flush(zlib.Z_FULL_FLUSH) for _ in "ab"
    )
    return first + later * megabytes


def tiff(path, compression, stream, side=SIDE, more=None):
    tags = {256: [side], 257: [side], 258: [8] * 3, 259: [compression], 262: [2], 277: [3]}
    return handmade_tiff(path, tags | (more or {}), stream)


CLAIMS = {
    "JPEG": (7, jpeg),
    "JPEG 2000": (33005, jpeg_2000),
    "JPEG 2000 in boxes": (34712, lambda: jpeg_2000("jp2")),
    "PNG": (34933, png),
    "WebP": (50001, webp),
    "JPEG XL": (50002, jpeg_xl),
    "JPEG XR": (34934, jpeg_xr),
    "LERC": (34887, lerc),
    "LERC under Deflate": (34887, lambda: zlib.compress(lerc())),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_the_refusal_names_the_claim(tmp_path, name):
    compression, stream = CLAIMS[name]
    message = refusal(tiff(tmp_path / "a.tif", compression, stream()))
    assert "stream claims" in message
    assert "16 × 16" in message


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_no_claim_costs_memory(tmp_path):
    for name, (compression, stream) in CLAIMS.items():
        tiff(tmp_path / f"{name}.tif", compression, stream())
    tiff(tmp_path / "old JPEG.tif", 6, jpeg()[:-2], more={513: [8]})
    tiff(tmp_path / "strip that agrees.tif", 7, jpeg(), CLAIM)
    tiff(tmp_path / "old strip that agrees.tif", 6, jpeg()[:-2], CLAIM, {513: [8]})
    tiff(tmp_path / "tile that agrees.tif", 33005, jpeg_2000(), more={322: [CLAIM], 323: [CLAIM]})
    tiff(tmp_path / "many tiles.tif", 33005, jpeg_2000(side=255, tile=1), 255)
    tiff(tmp_path / "Deflate.tif", 8, deflated_zeros())
    tiff(tmp_path / "Deflate around LERC.tif", 34887, deflated_zeros())
    tiff(tmp_path / "Zstandard.tif", 50000, imagecodecs.zstd_encode(bytes(1 << 20)) * 300)
    tiff(tmp_path / "PackBits.tif", 32773, b"\x81\0" * (5 << 19))
    script = """if True:
        import pathlib, re, sys
        import mact_cli as mact
        for path in pathlib.Path(sys.argv[1]).iterdir():
            try:
                mact.read(path)
                sys.exit(f"{path} was read")
            except mact.MactError as error:
                assert re.search("damaged|smaller tiles", str(error)), error
        print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
    """
    result = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True)
    assert result.stderr == b""
    assert int(result.stdout) * 1024 < 200e6


def test_a_frame_among_the_shared_tables_does_not_count(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", PIXELS, compression="jpeg", jpegtables=jpeg())
    np.testing.assert_array_equal(Loaded(tmp_path / "a.tif").pixels, PIXELS)


@pytest.mark.parametrize("compression", [34933, 34887, 33005, 32773, 50000, 8])
def test_a_strip_may_be_padded_but_not_short(tmp_path, compression):
    encode = {
        34933: imagecodecs.png_encode,
        34887: imagecodecs.lerc_encode,
        33005: imagecodecs.jpeg2k_encode,
        32773: imagecodecs.packbits_encode,
        50000: imagecodecs.zstd_encode,
        8: imagecodecs.zlib_encode,
    }[compression]
    pixels = noise((64, SIDE, 3))
    path = tiff(tmp_path / "a.tif", compression, encode(pixels), more={278: [64]})
    np.testing.assert_array_equal(Loaded(path).pixels, pixels[:SIDE])
    assert "damaged" in refusal(tiff(path, compression, encode(pixels[: SIDE - 1])))
