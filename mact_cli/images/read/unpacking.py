"""Steps that unpack stored samples, and change no value. `interpret` chooses them."""

from typing import Any

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged


def float_type(dtype: np.dtype[Any]) -> str:
    """The shortest float type that holds every value exactly, so that the error bound holds."""
    return "float32" if np.can_cast(dtype, np.float32) else "float64"


def as_type(dtype: str, pixels: Pixels) -> Pixels:
    with np.errstate(all="ignore"):
        return pixels.astype(dtype, copy=False)


def as_unsigned(pixels: Pixels) -> Pixels:
    return pixels.view(f"u{pixels.itemsize}")


def add_neutral_opponents(pixels: Pixels) -> Pixels:
    """Adds a = b = 0 to Lab that stores only L."""
    return np.insert(pixels, [1, 1], 0, axis=2)


def repeat_grey(pixels: Pixels) -> Pixels:
    result = np.empty((*pixels.shape[:2], pixels.shape[2] + 2), pixels.dtype)
    result[..., 0] = result[..., 1] = pixels[..., 0]
    result[..., 2:] = pixels
    return result


def invert_grey(full_scale: int, pixels: Pixels) -> Pixels:
    result = pixels.copy()
    result[..., 0] = pixels.dtype.type(full_scale) - pixels[..., 0]
    return result


def expand_palette(palette: Pixels, bits: int, pixels: Pixels) -> Pixels:
    if len(palette) < 2**bits and pixels[..., 0].max() >= len(palette):
        raise damaged("a pixel lies outside its palette")
    colors = palette.take(pixels[..., 0], axis=0)
    if pixels.shape[2] == 1:
        return colors
    extras = np.rint(pixels[..., 1:] * (np.iinfo(palette.dtype).max / (2**bits - 1)))
    return np.concatenate([colors, extras.astype(palette.dtype)], axis=2)
