"""Makes a pyramid's next level: each pixel is the mean of the 2 × 2 that it covers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.samples import CodeScale
from mact_cli.images.description import Averaging, Extra, Pixels


class Patch(NamedTuple):
    """A rectangle of one level, as it is stored."""

    codes: Pixels
    missing: Pixels | None = None  # a flag for each pixel, since integers have no NaN


class Halver:
    """Halves patches of one page. It leaves out missing pixels, and weights colours by alpha."""

    def __init__(
        self,
        scales: Sequence[CodeScale],
        extras: Sequence[Extra],
        dtype: np.dtype[Any],
        averaging: Averaging | None,
    ) -> None:
        self._colors = len(scales)
        self._scales = [*scales, *[CodeScale()] * len(extras)]  # extras are averaged as codes
        self._alpha = self._colors + extras.index("alpha") if "alpha" in extras else None
        self._averaging = averaging
        self._has_codes = dtype.kind != "f"

    def __call__(self, patch: Patch, level: int) -> Patch:
        """Returns the patch at `level`. An odd last row or column is averaged with itself."""
        codes = _even(patch.codes)
        if patch.missing is None and not self._averaging and self._is_uniform(codes):
            if self._has_codes:
                return Patch(self._mean_codes(codes, level))
            with np.errstate(all="ignore"):
                mean = _sums(codes * np.float32(0.25), codes.dtype)
            if not np.isnan(mean).any():
                return Patch(mean)
        missing = None if patch.missing is None else _even(patch.missing)
        with np.errstate(all="ignore"):
            return self._weighted_mean(codes, missing)

    def _is_uniform(self, codes: Pixels) -> bool:
        """Whether all pixels have the same alpha, so that a plain mean is right."""
        if self._alpha is None:
            return True
        alpha = codes[..., self._alpha]
        return bool(alpha.min() == alpha.max())

    def _mean_codes(self, codes: Pixels, level: int) -> Pixels:
        """The plain mean, in integers. Flipping the sign bit makes signed codes unsigned."""
        sign_bits = [scale.signed << (8 * codes.itemsize - 1) for scale in self._scales]
        flips = np.array(sign_bits, codes.dtype)
        sums = _sums(codes ^ flips if any(sign_bits) else codes, f"u{2 * codes.itemsize}")
        # A mean that ends in .5 is rounded up at one level and down at the next. Otherwise each
        # level would be lighter than the last.
        sums += 1 + level % 2
        sums >>= 2
        mean = sums.astype(codes.dtype)
        return mean ^ flips if any(sign_bits) else mean

    def _weighted_mean(self, codes: Pixels, missing: Pixels | None) -> Patch:
        colors, values = self._colors, self._true_values(codes)
        if self._averaging:
            values[..., :colors] = self._averaging.flatten(values[..., :colors])
        planes = np.moveaxis(values, 2, 0)
        present = ~np.logical_or.reduce([np.isnan(plane) for plane in planes[:colors]])
        if missing is not None:
            present &= ~missing
        weights = present.astype(np.float32)
        is_gone = _sums(weights, "f4") == 0
        if self._alpha is not None:
            # Transparent pixels add no colour, unless all four are transparent.
            seen = weights * np.fmax(planes[self._alpha], 0)
            weights = np.where((_sums(seen, "f4") > 0).repeat(2, 0).repeat(2, 1), seen, weights)
        means = [_mean(plane, weights) for plane in planes[:colors]]
        for channel, plane in enumerate(planes[colors:], colors):
            counts = ~np.isnan(plane)
            if missing is not None and channel != self._alpha:  # missing data is transparent
                counts &= ~missing
            means.append(_mean(plane, counts.astype(np.float32)))
        mean = np.stack(means, axis=2)
        if self._averaging:
            mean[..., :colors] = self._averaging.restore(mean[..., :colors])
        if not self._has_codes:
            return Patch(mean)
        return Patch(self._rounded(mean, codes.dtype), is_gone if is_gone.any() else None)

    def _rounded(self, values: Pixels, dtype: np.dtype[Any]) -> Pixels:
        codes = np.empty(values.shape, dtype)
        for channel, (step, zero, signed) in enumerate(self._scales):
            plane = codes[..., channel].view(f"{'i' if signed else 'u'}{dtype.itemsize}")
            limits, unit = np.iinfo(plane.dtype), np.float32(1 / step)
            rounded = np.rint(np.nan_to_num(values[..., channel]) * unit) + zero
            plane[...] = rounded.clip(limits.min, limits.max)
        return codes

    def _true_values(self, codes: Pixels) -> Pixels:
        if not self._has_codes:
            return codes.copy()
        values = np.empty(codes.shape, np.float32)
        for channel, (step, zero, signed) in enumerate(self._scales):
            plane = codes[..., channel]
            plane = plane.view(f"i{codes.itemsize}") if signed else plane
            values[..., channel] = (plane.astype(np.float32) - zero) * step
        return values


def _even(values: Pixels) -> Pixels:
    """Repeats the last row or column where their count is odd."""
    padding = [(0, side % 2) for side in values.shape[:2]] + [(0, 0)] * (values.ndim - 2)
    return np.pad(values, padding, "edge") if any(after for _, after in padding) else values


def _sums(values: Pixels, dtype: Any) -> Pixels:
    """The sum of each 2 × 2. It goes channel by channel, as NumPy is slow on a short last axis."""
    rows = np.atleast_3d(np.add(values[0::2], values[1::2], dtype=dtype))
    sums = np.empty((len(rows), rows.shape[1] // 2, rows.shape[2]), dtype)
    for channel in range(rows.shape[2]):
        np.add(rows[:, 0::2, channel], rows[:, 1::2, channel], out=sums[..., channel])
    return sums if values.ndim == 3 else sums[..., 0]


def _mean(plane: Pixels, weights: Pixels) -> Pixels:
    """The weighted mean of each 2 × 2, or NaN where all four weights are 0."""
    weights = weights * np.float32(0.25)  # so that no sum overflows
    mean: Pixels = _sums(np.where(weights > 0, plane * weights, 0), "f4") / _sums(weights, "f4")
    return mean
