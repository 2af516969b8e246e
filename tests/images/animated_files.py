"""APNG and WebP animations that are put together frame by frame, without mact."""

import struct
import zlib
from typing import NamedTuple

import imagecodecs
import numpy as np
from images.image_helpers import png_chunk

KEEP, CLEAR, RESTORE = 0, 1, 2


class Frame(NamedTuple):
    pixels: np.ndarray
    top: int = 0
    left: int = 0
    disposal: int = KEEP
    blends: bool = False


def _deflated(pixels):
    rows = pixels.astype(pixels.dtype.newbyteorder(">"))
    return zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows))


def apng(frames, still=None, palette=b""):
    """`still` is a picture for programs that do not animate. `palette` holds PLTE and tRNS."""
    first = frames[0].pixels if still is None else still
    height, width, samples = first.shape
    color_type = 3 if palette else {1: 0, 2: 4, 3: 2, 4: 6}[samples]
    header = struct.pack(">IIBB3x", width, height, 8 * first.itemsize, color_type)
    chunks = [png_chunk(b"IHDR", header), png_chunk(b"acTL", struct.pack(">II", len(frames), 0))]
    chunks += [palette] if still is None else [palette, png_chunk(b"IDAT", _deflated(still))]
    numbers = (number.to_bytes(4) for number in range(99999))
    for index, (pixels, top, left, disposal, blends) in enumerate(frames):
        control = struct.pack(">4I2H2B", *pixels.shape[1::-1], left, top, 1, 10, disposal, blends)
        chunks.append(png_chunk(b"fcTL", next(numbers) + control))
        data = _deflated(pixels)
        for part in (data[:9], data[9:]):
            is_still = index == 0 and still is None
            chunks.append(
                png_chunk(*(b"IDAT", part) if is_still else (b"fdAT", next(numbers) + part))
            )
    return b"".join([b"\x89PNG\r\n\x1a\n", *chunks, png_chunk(b"IEND", b"")])


def _riff(kind, data):
    return kind + len(data).to_bytes(4, "little") + data + bytes(len(data) % 2)


def _triples(*numbers):
    return b"".join(number.to_bytes(3, "little") for number in numbers)


def animated_webp(frames, height, width):
    """Lossless. A frame must start at an even row and column, and cannot be restored."""
    has_alpha = any(frame.pixels.shape[2] == 4 for frame in frames)
    flags = bytes([2 | 16 * has_alpha, 0, 0, 0])
    chunks = [_riff(b"VP8X", flags + _triples(width - 1, height - 1)), _riff(b"ANIM", bytes(6))]
    for pixels, top, left, disposal, blends in frames:
        place = _triples(left // 2, top // 2, pixels.shape[1] - 1, pixels.shape[0] - 1, 100)
        stream = bytes(imagecodecs.webp_encode(pixels, lossless=True))[12:]
        chunks.append(_riff(b"ANMF", place + bytes([disposal | 2 * (not blends)]) + stream))
    return _riff(b"RIFF", b"WEBP" + b"".join(chunks))
