"""BMP files of every header, palette, bit field and run, written here from the format's rules."""

import struct

import numpy as np
import pytest
from images.image_helpers import Loaded, noise, refusal, tool
from PIL import Image as Pillow

import mact_cli as mact

HEIGHT, WIDTH = 5, 11


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.bmp"


def write_bmp(path, data, bits, *, size=40, coding=0, palette=(), masks=(), height=HEIGHT, **more):
    if size == 12:
        header = struct.pack("<IHHHH", size, WIDTH, height, 1, bits)
    else:
        fields = (size, WIDTH, height, 1, bits, coding, len(data), len(palette))
        header = struct.pack("<IiiHHII8xI4x", *fields) + struct.pack(f"<{len(masks)}I", *masks)
        if size != 40:
            header = (header.ljust(56, b"\0") + more.get("color", b"")).ljust(size, b"\0")[:size]
    table = b"".join(bytes(list(color)[::-1]) + b"\0" * (size != 12) for color in palette)
    start = 14 + len(header) + len(table)
    front = struct.pack("<2sI4xI", b"BM", start + len(data), more.get("start", start))
    path.write_bytes(front + header + table + data)
    return path


def packed(values, bits):
    """Padded rows, from the bottom up."""
    rows = []
    for row in values[::-1].tolist():
        if bits < 8:
            digits = "".join(f"{value:0{bits}b}" for value in row)
            data = np.packbits(list(map(int, digits))).tobytes()
        else:
            data = b"".join(value.to_bytes(bits // 8, "little") for value in row)
        rows.append(data + bytes(-len(data) % 4))
    return b"".join(rows)


PALETTES = {
    "black and white": [(0, 0, 0), (255, 255, 255)],
    "white and black": [(255, 255, 255), (0, 0, 0)],
    "first greys": [(level,) * 3 for level in range(4)],
    "colours": noise((256, 3)).tolist(),
}


@pytest.mark.parametrize("size", [12, 16, 24, 40, 52, 56, 64, 108, 124])
def test_any_palette_at_any_depth(path, size):
    for bits in (1, 2, 4, 8):
        for colors in PALETTES.values():
            palette = np.uint8(colors[: 1 << bits])
            indices = noise((HEIGHT, WIDTH)).astype(int) % len(palette)
            write_bmp(path, packed(indices, bits), bits, size=size, palette=palette)
            np.testing.assert_array_equal(Loaded(path).pixels, palette[indices])


@pytest.mark.parametrize(
    ("bits", "size", "coding", "masks"),
    [
        (16, 40, 0, (0x7C00, 0x3E0, 0x1F)),
        (24, 12, 0, (0xFF0000, 0xFF00, 0xFF)),
        (32, 64, 0, (0xFF0000, 0xFF00, 0xFF)),
        (16, 40, 3, (0xF800, 0x7E0, 0x1F)),
        (16, 52, 3, (0x30, 0xE, 0x1)),
        (16, 56, 3, (0xF00, 0xF0, 0xF, 0xF000)),
        (16, 124, 3, (0x7C00, 0x3E0, 0x1F, 0x8000)),
        (32, 40, 3, (0xFF000000, 0xFF0, 0xFF0000)),
        (32, 40, 3, (0xFFE00000, 0x1FFC00, 0x3FF)),
        (32, 40, 6, (0xFF, 0xFF00, 0xFF0000, 0xFF000000)),
        (32, 108, 3, (0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000)),
    ],
)
def test_any_bit_fields(path, bits, size, coding, masks):
    words = np.random.default_rng(0).integers(1 << bits, size=(HEIGHT, WIDTH))
    write_bmp(path, packed(words, bits), bits, size=size, coding=coding, masks=masks * bool(coding))
    image = Loaded(path)
    assert image.info.full_scale >= max(mask // (mask & -mask) for mask in masks)
    expected = np.dstack([(words & mask) / mask for mask in masks])
    np.testing.assert_allclose(image.unit, expected, atol=0.5 / image.info.full_scale, rtol=0)


def test_rows_from_the_top_with_no_offset_and_no_last_padding(path):
    palette, indices = noise((256, 3)), noise((HEIGHT, WIDTH))
    data = packed(indices[::-1], 8)[:-1]
    write_bmp(path, data, 8, palette=palette, height=-HEIGHT, start=0)
    np.testing.assert_array_equal(Loaded(path).pixels, palette[indices])


# Runs, literal pixels with their padding, moves and ends of rows; then the rows that they give.
RUNS = {
    8: (
        "03 04 05 06 00 03 45 56 67 00 00 00 02 78 00 02 05 01 02 78 00 00 09 1E 00 01",
        ["0404040606060606455667", "7878", "000000000000007878", "1E" * 9],
    ),
    4: (
        "03 04 05 06 00 03 45 50 00 00 04 78 00 02 03 01 06 78 00 00 00 05 12 34 50 00 00 01",
        ["0004000006000600040505", "07080708", "0000000000000007080708", "0102030405"],
    ),
}


@pytest.mark.parametrize("bits", RUNS)
def test_runs(path, bits):
    data, rows = RUNS[bits]
    palette = noise((1 << bits, 3))
    indices = [list(bytes.fromhex(row).ljust(WIDTH, b"\0")) for row in [*rows, ""]]
    write_bmp(path, bytes.fromhex(data), bits, coding=1 + (bits == 4), palette=palette)
    np.testing.assert_array_equal(Loaded(path).pixels, palette[indices[::-1]])
    path.write_bytes(path.read_bytes()[:-3])
    assert "truncated" in refusal(path)


def test_a_few_runs_cannot_claim_a_huge_image(path):
    write_bmp(path, b"\0\1", 8, coding=1, palette=noise((2, 3)), height=50_000_000)
    assert "too little data" in refusal(path)


def test_os2_runs_of_24_bits_with_no_end_marker(path):
    data = bytes.fromhex("08 010203 00 03 040506 070809 0A0B0C 00")
    write_bmp(path, data, 24, size=64, coding=4, height=1)
    assert Loaded(path).pixels.tolist() == [[[3, 2, 1]] * 8 + [[6, 5, 4], [9, 8, 7], [12, 11, 10]]]


@pytest.mark.parametrize(
    "options",
    [
        "BMP2:",
        "-colors 13 BMP2:",
        "-colors 200 -compress RLE BMP3:",
        "-colors 2 BMP3:",
        "-alpha set -channel A -evaluate set 40% BMP:",
    ],
)
def test_as_imagemagick_writes_and_reads(path, options):
    source, copy = path.with_name("in.png"), path.with_name("out.png")
    Pillow.fromarray(noise()).save(source)
    *flags, version = options.split()
    tool("convert", source, *flags, f"{version}{path}")
    tool("convert", path, f"PNG32:{copy}")
    pixels = Loaded(path).pixels
    with Pillow.open(copy) as picture:
        np.testing.assert_array_equal(pixels, np.asarray(picture)[..., : 3 + ("alpha" in options)])


ADOBE_XYZ = [0.57667, 0.29734, 0.02703, 0.18556, 0.62736, 0.07069, 0.18823, 0.07529, 0.99134]
ADOBE_CHROMATICITIES = [0.64, 0.33, 0.03, 0.21, 0.71, 0.08, 0.15, 0.06, 0.79]


@pytest.mark.parametrize("size", [108, 124])
@pytest.mark.parametrize(
    ("endpoints", "powers"),
    [
        (ADOBE_XYZ, [2.2] * 3),
        (ADOBE_CHROMATICITIES, [1 / 2.2] * 3),
        (ADOBE_CHROMATICITIES, [1.8, 2.0, 2.4]),
    ],
)
def test_a_calibrated_header(path, size, endpoints, powers):
    numbers = [round(value * 2**30) for value in endpoints] + [round(p * 65536) for p in powers]
    words = noise((HEIGHT, WIDTH), "u4") >> 8
    write_bmp(path, packed(words, 24), 24, size=size, color=struct.pack("<4x12I", *numbers))
    light = Loaded(path).unit ** np.maximum(powers, np.reciprocal(powers))
    mact.convert_file(path, path.with_suffix(".npy"), space="xyz")
    expected = light @ np.reshape(ADOBE_XYZ, (3, 3))
    np.testing.assert_allclose(np.load(path.with_suffix(".npy")), expected, atol=1e-4)


def test_the_other_colour_spaces_of_a_header(path):
    data = bytes(HEIGHT * 36)
    embedded = b"DEBM" + struct.pack("<52xII", 124 + len(data), 7)
    assert Loaded(
        write_bmp(path, data + b"profile", 24, size=124, color=embedded)
    ).info.tags.icc == (b"profile")
    assert Loaded(write_bmp(path, data, 24, size=108, color=b"BGRs")).info.tags.srgb
    assert "link" in Loaded(write_bmp(path, data, 24, size=124, color=b"KNIL")).info.tags.broken
    assert not Loaded(write_bmp(path, data, 24, size=124)).info.tags.hinted_by


@pytest.mark.parametrize(
    ("bits", "size", "coding", "name"),
    [
        (0, 124, 4, "JPEG"),
        (0, 40, 5, "PNG inside"),
        (1, 64, 3, "Huffman"),
        (32, 40, 11, "CMYK"),
        (64, 40, 0, "64 bits"),
    ],
)
def test_what_is_not_read_is_named(path, bits, size, coding, name):
    message = refusal(write_bmp(path, bytes(999), bits, size=size, coding=coding))
    assert name in message and "damaged" not in message
