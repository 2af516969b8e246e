"""Decodes AV1 to RGB by libavif, through imagecodecs. This serves where PyAV is not installed."""

import struct
from collections.abc import Iterator

import numpy as np

from mact_cli.images.description import Cicp, Pixels
from mact_cli.images.failures import Refusal, damaged, decoding
from mact_cli.images.read.heif.item import HeifItem
from mact_cli.images.read.heif.sequence_header import SequenceHeader

_KEPT_PROPERTIES = (b"av1C", b"ispe", b"pixi", b"a1op", b"lsel")
_MATRICES = (0, 1, 4, 5, 6, 7, 8, 9, 12)
_YCGCO = 8
# From 8 bits in limited range, libavif hands these to libyuv, which holds blue's gain to 2.
_CLAMPED_MATRICES = (1, 9, 12)


def check_kind(header: SequenceHeader, cicp: Cicp) -> None:
    """Refuses what libavif cannot take to RGB, or would get wrong."""
    _, _, matrix, is_full = cicp
    is_clamped = header.bits == 8 and not is_full and matrix in _CLAMPED_MATRICES
    is_lacking = matrix not in _MATRICES or (matrix == _YCGCO and not is_full)
    is_lacking |= matrix == 0 and header.shares != (1, 1)
    if header.shares and (is_clamped or is_lacking):
        kind = f"{header.bits} bits in {'full' if is_full else 'limited'} range"
        raise Refusal(
            f"an AVIF of {kind} with H.273's matrix {matrix} needs a decoder that is not "
            'installed; pip install ".[formats]" adds it'
        )


def rgb_of_still(item: HeifItem, cicp: Cicp, data: bytes) -> list[Pixels]:
    """libavif gets a file of just this item, so that nothing else in the real one has a say."""
    properties = [_box(*each) for each in item.properties if each[0] in _KEPT_PROPERTIES]
    properties.append(_box(b"colr", b"nclx", struct.pack(">3HB", *cicp[:3], cicp[3] << 7)))
    essential = (each[4:8] in (b"av1C", b"a1op", b"lsel") for each in properties)
    links = bytes(number | is_so << 7 for number, is_so in enumerate(essential, 1) if number < 128)
    start = _box(b"ftyp", b"avif", bytes(4), b"mif1avifmiaf")
    meta = _box(
        b"meta",
        bytes(4),
        _box(b"hdlr", bytes(8), b"pict", bytes(13)),
        _box(b"pitm", bytes(4), b"\0\1"),
        _box(b"iloc", struct.pack(">4xBx4H2I", 0x44, 1, 1, 0, 1, len(start) + 8, len(data))),
        _box(b"iinf", bytes(4), b"\0\1", _box(b"infe", b"\2\0\0\0\0\1\0\0av01\0")),
        _box(
            b"iprp",
            _box(b"ipco", *properties),
            _box(b"ipma", struct.pack(">4xIHB", 1, 1, len(links)), links),
        ),
    )
    return _planes(_decode(start + _box(b"mdat", data) + meta))


def rgb_of_frames(data: bytes, count: int) -> Iterator[list[Pixels]]:
    """Of a whole file, with alpha last. imagecodecs overruns its buffer if asked for one frame."""
    pixels = _decode(data)
    if count > 1 and len(pixels) != count:
        raise damaged(f"it does not hold its {count} frames")
    return map(_planes, pixels if count > 1 else [pixels])


def _decode(data: bytes) -> Pixels:
    import imagecodecs

    with decoding():
        return imagecodecs.avif_decode(data, numthreads=1)


def _planes(pixels: Pixels) -> list[Pixels]:
    return list(np.moveaxis(np.atleast_3d(pixels), 2, 0))


def _box(kind: bytes, *contents: bytes) -> bytes:
    return b"".join([(8 + sum(map(len, contents))).to_bytes(4), kind, *contents])
