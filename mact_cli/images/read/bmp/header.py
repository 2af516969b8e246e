"""Every version of a BMP's header, from OS/2's to Windows's fifth."""

import struct
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, unsupported
from mact_cli.images.read.input_file import InputFile

HEADER_START = 14
_CORE_SIZE, _FULL_SIZE = 12, 124
_WINDOWS_SIZES = (40, 52, 56, 108, 124)
_UNREAD = {
    4: "a JPEG inside a BMP",
    5: "a PNG inside a BMP",
    **dict.fromkeys((11, 12, 13), "CMYK in a BMP"),
}


class BmpCoding(IntEnum):
    PLAIN = 0
    RUNS_8 = 1
    RUNS_4 = 2
    FIELDS = 3
    RUNS_24 = 4  # OS/2's meaning, at 24 bits a pixel; otherwise 4 means JPEG
    ALPHA_FIELDS = 6


RUN_BITS = {BmpCoding.RUNS_4: 4, BmpCoding.RUNS_8: 8, BmpCoding.RUNS_24: 24}
_DEPTHS = {
    BmpCoding.PLAIN: (1, 2, 4, 8, 16, 24, 32),
    BmpCoding.FIELDS: (16, 24, 32),
    BmpCoding.ALPHA_FIELDS: (16, 24, 32),
    **{coding: (bits,) for coding, bits in RUN_BITS.items()},
}


class BmpHeader(NamedTuple):
    height: int
    width: int
    top_down: bool
    bits: int
    coding: BmpCoding
    start: int  # of the pixels
    masks: tuple[int, ...]  # red, green, blue and any alpha; empty with a palette
    palette: Pixels | None  # (256, 3)
    per_metre: tuple[int, int]
    color_fields: bytes  # from the colour space on, in versions 4 and 5

    @property
    def row_bytes(self) -> int:
        return (self.width * self.bits + 31) // 32 * 4


def read_header(input_file: InputFile) -> BmpHeader:
    start, size = struct.unpack("<II", input_file.read(10, 8))
    # OS/2's header may stop after any field, and the remaining ones are then 0.
    data = input_file.read(HEADER_START, size).ljust(_FULL_SIZE, b"\0")
    if size == _CORE_SIZE:
        width, height, bits = struct.unpack_from("<HH2xH", data, 4)
        code = across = down = colors = 0
    else:
        width, height, bits, code, across, down, colors = struct.unpack_from(
            "<ii2xHI4xiiI", data, 4
        )
    coding = _coding(code, bits, size)
    end = HEADER_START + size
    masks: tuple[int, ...] = ()
    if coding in (BmpCoding.FIELDS, BmpCoding.ALPHA_FIELDS):
        count = 4 if coding == BmpCoding.ALPHA_FIELDS or size in (56, 108, 124) else 3
        place = HEADER_START + 40 if size in _WINDOWS_SIZES else end
        masks = struct.unpack(f"<{count}I", input_file.read(place, 4 * count))
        end = max(end, place + 4 * count)
    palette = None
    if bits <= 8:
        entry = 3 if size == _CORE_SIZE else 4
        colors = colors or 1 << bits
        if start > end:  # a palette is often shorter than the header says
            colors = min(colors, (start - end) // entry)
        palette = _palette(input_file, end, min(colors, 1 << bits), entry)
        end += colors * entry
    return BmpHeader(
        abs(height),
        width,
        height < 0,
        bits,
        coding,
        max(start, end),  # some writers leave the offset 0, or forget to count the palette
        _checked_masks(masks, bits) if bits > 8 else (),
        palette,
        (across, down),
        data[56:size] if size >= 108 else b"",
    )


def _coding(code: int, bits: int, size: int) -> BmpCoding:
    is_os2_runs = code == BmpCoding.RUNS_24 and bits == 24 and size <= 64
    if code in _UNREAD and not is_os2_runs:
        content = _UNREAD[code]
    elif code == 3 and bits == 1:
        content = "OS/2's Huffman coding"
    elif bits == 64:
        content = "64 bits a pixel"
    elif code not in _DEPTHS:
        name = code.to_bytes(4, "little")  # video codecs go by four letters
        content = f"BMP compression {name.decode() if name.isalnum() else code}"
    elif bits not in _DEPTHS[BmpCoding(code)]:
        raise damaged(f"it claims {bits} bits a pixel under compression {code}")
    else:
        return BmpCoding(code)
    raise unsupported(content, "save it as PNG")


def _palette(input_file: InputFile, start: int, colors: int, entry: int) -> Pixels:
    """An index past the palette's end is black, as on Windows."""
    if not colors:
        raise damaged("its palette is missing")
    stored = np.frombuffer(input_file.read(start, colors * entry), np.uint8)
    palette = np.zeros((256, 3), np.uint8)
    palette[:colors] = stored.reshape(colors, entry)[:, 2::-1]
    return palette


def _checked_masks(masks: tuple[int, ...], bits: int) -> tuple[int, ...]:
    """The masks of red, green, blue and any alpha, with the defaults where none are given."""
    if not any(masks[:3]):
        masks = (*((0x7C00, 0x3E0, 0x1F) if bits == 16 else (0xFF0000, 0xFF00, 0xFF)), *masks[3:])
    # Some writers give an alpha mask that lies outside the pixel's bits.
    if len(masks) == 4 and not 0 < masks[3] < 1 << bits:
        masks = masks[:3]
    for mask in masks:
        has_gap = (mask + (mask & -mask)) & mask
        if has_gap or mask >> bits:
            raise damaged("its bit fields are malformed")
    return masks
