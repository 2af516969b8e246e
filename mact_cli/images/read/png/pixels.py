"""Decodes a PNG's pixels with libpng."""

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import decoding, silence_logger, unlike_header
from mact_cli.images.read.rasters import Shape


def decode_png(data: bytes | bytearray, shape: Shape) -> Pixels:
    """If `shape` has an alpha channel that the stream lacks, the picture is opaque."""
    import imagecodecs

    silence_logger("imagecodecs")
    with decoding():
        decoded = imagecodecs.png_decode(data)
    pixels = np.atleast_3d(decoded)
    if pixels.shape[2] == shape.samples - 1:  # as when libpng drops a malformed tRNS chunk
        pixels = np.insert(pixels, pixels.shape[2], np.iinfo(pixels.dtype).max, axis=2)
    if pixels.shape != shape[:3]:
        raise unlike_header()
    return pixels
