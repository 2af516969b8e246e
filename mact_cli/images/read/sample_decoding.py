"""The steps that take stored samples to what `Page.read` returns. `interpret` chooses them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged
from mact_cli.images.formats.scaling import CodeScale


def float_type(dtype: np.dtype[Any]) -> str:
    """The shortest float type that holds every value exactly, so that the error bound holds."""
    return "float32" if np.can_cast(dtype, np.float32) else "float64"


def as_type(dtype: str, pixels: Pixels) -> Pixels:
    with np.errstate(all="ignore"):
        return pixels.astype(dtype, copy=False)


def unscale(scales: Sequence[CodeScale], pixels: Pixels) -> Pixels:
    """True values from codes."""
    result = np.empty(pixels.shape, np.float64)
    for channel, scale in enumerate(scales):
        codes = pixels[..., channel]
        if codes.dtype.kind != "f":
            # The scale decides the sign, not the file's type: libvips declares its unsigned L as
            # signed.
            codes = codes.view(f"{'i' if scale.signed else 'u'}{codes.itemsize}")
        with np.errstate(all="ignore"):
            result[..., channel] = (codes - np.float64(scale.zero)) * scale.step
    return result


def unwrap_unit_lab(pixels: Pixels) -> Pixels:
    """True Lab from ImageMagick's floats.

    Those are the 16-bit codes divided by 65535, so a negative a or b lies between 0.5 and 1.
    """
    result = as_type("float64", pixels).copy()
    result[..., 0] *= 100
    opponents = result[..., 1:3]
    opponents -= opponents >= 0.5
    opponents *= 255
    return result


def add_neutral_opponents(pixels: Pixels) -> Pixels:
    """Adds a = b = 0 to Lab that stores only L."""
    return np.insert(pixels, [1, 1], 0, axis=2)


def repeat_grey(pixels: Pixels) -> Pixels:
    result = np.empty((*pixels.shape[:2], pixels.shape[2] + 2), pixels.dtype)
    result[..., 0] = result[..., 1] = pixels[..., 0]
    result[..., 2:] = pixels
    return result


def invert_grey(full_scale: float, pixels: Pixels) -> Pixels:
    result = pixels.copy()
    result[..., 0] = pixels.dtype.type(full_scale) - pixels[..., 0]
    return result


def palette_from_colormap(colormap: Pixels) -> Pixels:
    """A TIFF's 16-bit ColorMap as (entries, 3).

    The result has 8 bits if the entries are 8-bit values times 257, 256 or 1, as writers store
    them.
    """
    table = colormap.reshape(3, -1).T
    for widening in (257, 256, 1):
        if not (table % widening).any() and table.max() <= 255 * widening:
            return np.ascontiguousarray(table // widening, np.uint8)
    return np.ascontiguousarray(table, np.uint16)


class DotRange(NamedTuple):
    empty: Sequence[int]  # each ink's code for a dot of 0 %
    full: Sequence[int]
    full_scale: int

    def to_inks(self, pixels: Pixels) -> Pixels:
        """Stretches each ink's range to 0…maximum, and clips what lies outside it."""
        result = pixels.astype(np.float64)
        inks = result[..., : len(self.empty)]
        inks[...] = ((inks - self.empty) / np.subtract(self.full, self.empty)).clip(0, 1)
        inks *= self.full_scale
        return result


def expand_palette(palette: Pixels, bits: int, pixels: Pixels) -> Pixels:
    if len(palette) < 2**bits and pixels[..., 0].max() >= len(palette):
        raise damaged("a pixel lies outside its palette")
    colors = palette.take(pixels[..., 0], axis=0)
    if pixels.shape[2] == 1:
        return colors
    extras = np.rint(pixels[..., 1:] * (np.iinfo(palette.dtype).max / (2**bits - 1)))
    return np.concatenate([colors, extras.astype(palette.dtype)], axis=2)


class YCbCr(NamedTuple):
    luma: Sequence[float]  # the weights of red, green and blue
    reference: Sequence[float]  # the codes of black and white, for Y, Cb and Cr
    full_scale: int

    @classmethod
    def full_range(cls, bits: int) -> "YCbCr":
        """JFIF's definition, which is also TIFF's default."""
        if bits < 2:
            raise damaged("its YCbCr has one bit a sample")
        full_scale, middle = 2**bits - 1, 2 ** (bits - 1)
        return cls(
            (0.299, 0.587, 0.114),
            (0, full_scale, middle, full_scale, middle, full_scale),
            full_scale,
        )

    def to_rgb(self, pixels: Pixels) -> Pixels:
        """The formulas of TIFF 6.0, section 21."""
        half = self.full_scale // 2
        y, cb, cr = (
            (as_type("float32", pixels[..., channel]) - black) * (span / (white_code - black))
            for channel, (span, black, white_code) in enumerate(
                zip(
                    (self.full_scale, half, half),
                    self.reference[::2],
                    self.reference[1::2],
                    strict=True,
                )
            )
        )
        red = y + cr * (2 - 2 * self.luma[0])
        blue = y + cb * (2 - 2 * self.luma[2])
        green = (y - self.luma[0] * red - self.luma[2] * blue) / self.luma[1]
        result = pixels.copy()
        for channel, values in enumerate((red, green, blue)):
            result[..., channel] = np.rint(values).clip(0, self.full_scale)
        return result


def expand_chroma(units: Pixels, across: int, down: int) -> Pixels:
    """Pixels from subsampled YCbCr.

    `units` is (rows, columns, samples). Each unit holds `across` × `down` values of Y, then one Cb
    and one Cr that they share.
    """
    rows, columns = units.shape[:2]
    result = np.empty((rows, down, columns, across, 3), units.dtype)
    result[..., 0] = units[..., :-2].reshape(rows, columns, down, across).swapaxes(1, 2)
    result[..., 1:] = units[:, None, :, None, -2:]
    return result.reshape(rows * down, columns * across, 3)


def unassociate(colors: int, alpha: int, full_scale: float, clip: bool, pixels: Pixels) -> Pixels:
    """Divides premultiplied ("associated") colours by their alpha."""
    result = as_type("float64", pixels).copy()
    opacity = result[..., alpha : alpha + 1]
    with np.errstate(all="ignore"):
        straight = np.where(opacity > 0, result[..., :colors] * (full_scale / opacity), 0)
    result[..., :colors] = np.minimum(straight, full_scale) if clip else straight
    return result
