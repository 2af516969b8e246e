"""Decodes LERC streams. Each may have a mask, which stands for NaN, alpha or missing data."""

import struct
import zlib
from typing import Any

import imagecodecs
import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, decoding, unlike_header
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout

_MAGIC = b"Lerc2 "
_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"


def decode_lerc(layout: Layout, data: bytes, index: int) -> Pixels:
    slot = Slot.of(layout, index)
    pixels, valid = _decode(layout, _inflated(layout, data, slot), slot)
    if _mask_is_alpha(layout, pixels.shape[2]):
        alpha = np.full((*pixels.shape[:2], 1), 255, np.uint8)
        pixels = np.concatenate([pixels, alpha if valid is None else alpha * valid], axis=2)
    elif valid is not None:
        pixels = np.where(valid, pixels, np.nan if pixels.dtype.kind == "f" else 0)
    return slot.fitted("LERC", pixels)


def valid_in_lerc(layout: Layout, data: bytes, index: int) -> Pixels | None:
    """(rows, columns, 1), false where the mask excludes a pixel; None if it excludes none."""
    slot = Slot.of(layout, index)
    blob = _inflated(layout, data, slot)
    height, width, depth, valid_pixels = _read_header(blob)
    if valid_pixels == height * width or _mask_is_alpha(layout, depth):
        return None
    valid = _decode(layout, blob, slot)[1]
    if valid is None:
        return None
    return np.asarray(valid[: slot.rows, : slot.columns, :3].any(axis=2, keepdims=True))


def _mask_is_alpha(layout: Layout, channels: int) -> bool:
    """Whether the mask is an alpha channel, which libtiff stores so if it is only 0 and 255."""
    is_short = channels == layout.segment_samples - 1
    return is_short and layout.codec_tags.ends_in_alpha and layout.packing.dtype == np.uint8


def _inflated(layout: Layout, data: bytes, slot: Slot) -> bytes:
    """Undoes the Deflate or Zstandard compression that may be applied on top of LERC."""
    if data.startswith(_MAGIC):
        return data
    most = 2 * len(slot.buffer(layout.packing.dtype.itemsize)) + 4096
    with decoding(zlib.error):
        if data.startswith(_ZSTD_MAGIC):
            return bytes(imagecodecs.zstd_decode(data, out=most))
        return zlib.decompressobj().decompress(data, most)


def _read_header(blob: bytes) -> tuple[int, int, int, int]:
    """The height, the width, the values in a pixel, and the count of valid pixels."""
    if not blob.startswith(_MAGIC) or len(blob) < 30:
        raise damaged("a LERC stream has no header")
    (version,) = struct.unpack_from("<i", blob, len(_MAGIC))
    height, width, third, fourth = struct.unpack_from("<4i", blob, 14 if version >= 3 else 10)
    return (height, width, third, fourth) if version >= 4 else (height, width, 1, third)


def _decode(layout: Layout, blob: bytes, slot: Slot) -> tuple[Pixels, Pixels | None]:
    """The pixels and their mask, each with its channels last."""
    height, width, depth, _ = _read_header(blob)
    slot.check("LERC", height, width, max(depth, slot.samples))
    buffer: Any = slot.buffer(layout.packing.dtype.itemsize)
    # The TypeError is for a stream that claims more than the buffer holds.
    with decoding(TypeError):
        pixels, valid = imagecodecs.lerc_decode(blob, masks=True, out=buffer)
    if depth < 1 or pixels.size % (height * width * depth) or pixels.dtype != layout.packing.dtype:
        raise unlike_header()

    def channels_last(values: Pixels, depth: int) -> Pixels:
        # Channels with different masks are stored one after another.
        bands = values.reshape(-1, height, width, depth)
        return np.moveaxis(bands, 0, 2).reshape(height, width, -1)

    pixels = channels_last(pixels, depth)
    if layout.packing.byte_order == ">" or layout.codec_tags.predictor != 1:
        # The writer gave LERC its samples after the predictor and the byte swap, so undo those.
        packing = layout.packing._replace(reversed_bits=False)
        shape = (height, width, pixels.shape[2])
        pixels = packing.unpredict(
            pixels.ravel().view(np.uint8), shape, layout.codec_tags.predictor
        )
    return pixels, None if valid is None else channels_last(valid, 1)
