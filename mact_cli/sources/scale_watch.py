"""Watches a page's samples for signs that they are not on the scale that is assumed."""

from collections.abc import Iterator

import numpy as np

from mact_cli.images import ColorTags, PageInfo, Pixels, Record
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.float_scale import LARGEST_PLAUSIBLE, check_peak

# Integers often hold data of fewer bits. By the type's largest value: the limit that such data
# stays within, and the notice for a file that does.
FEWER_BITS: dict[float, tuple[int, str]] = {
    2**16 - 1: (
        4095,
        f"no 16-bit value passes 4095; if this is 12-bit data, add {opt.INPUT_MAX(4095)}",
    ),
    2**32 - 1: (
        2**24 - 1,
        f"its 32-bit values are all nearly black; if white is lower, give it with {opt.INPUT_MAX}",
    ),
}


class ScaleWatch:
    """`is_device` says that the samples are RGB or inks, which alone have a scale."""

    def __init__(
        self, title: str, info: PageInfo, is_device: bool, request: Request, record: Record | None
    ) -> None:
        self._title, self._info = title, info
        is_assumed = is_device and not (request.input_max or info.is_scaled) and record is None
        # A profile shows that large floats are meant as bright light. TIFF's and EXIF's colour tags
        # do not, since programs copy them from one file to the next.
        untagged = (info.tags == ColorTags() or bool(info.tags.hinted_by)) and not request.rgb
        # Nor does a CMYK profile, since there is no more ink than full ink.
        untagged = untagged or info.model == "cmyk"
        self.checks_floats = is_assumed and untagged and info.stored_float
        shows_rgb = is_device and info.decoding.ycbcr is None
        self.fewer_bits = FEWER_BITS.get(info.full_scale) if is_assumed and shows_rgb else None
        self._checks_input_max = shows_rgb and bool(request.input_max)
        self._checks_scaled = shows_rgb and info.is_scaled
        self._is_curve_assumed = info.is_scaled and untagged and info.model in ("rgb", "grey")
        self._limits_alpha = (
            is_device and request.input_max and "alpha" in info.extras and not info.opaque
        )
        self._scaled_peak = 0.0
        self._passes_white = self._made_alpha_opaque = False

    def checked(self, pixels: Pixels) -> Pixels:
        """The same rows, or a copy whose alpha is no more than opaque."""
        info = self._info
        colors = pixels[:, : pixels.shape[1] - len(info.extras)]
        if self.checks_floats or self._checks_input_max or self.fewer_bits:
            self._check_peak(float(np.fmax.reduce(colors, None)))
        if self._checks_scaled:
            self._note_scaled_peak(colors)
        if self._limits_alpha:  # 12-bit colour often comes with 16-bit alpha
            pixels = pixels.copy()
            alpha = pixels[:, colors.shape[1] + info.extras.index("alpha")]
            if alpha.dtype.kind == "u" and not self._made_alpha_opaque:
                partial = (alpha > info.full_scale) & (alpha < np.iinfo(alpha.dtype).max)
                self._made_alpha_opaque |= bool(partial.any())
            alpha[...] = np.minimum(alpha, info.full_scale)
        return pixels

    def _check_peak(self, peak: float) -> None:
        """`peak` is the largest value in a region."""
        if self.checks_floats:
            check_peak(peak, self._info.model, self._title)
        if (fewer_bits := self.fewer_bits) and peak > fewer_bits[0]:
            self.fewer_bits = None
        headroom = LARGEST_PLAUSIBLE if self._info.stored_float else 1
        if self._checks_input_max and peak > headroom * self._info.full_scale:
            self._checks_input_max, self._passes_white = False, True

    def _note_scaled_peak(self, colors: Pixels) -> None:
        """A scale may lead to kelvins or radiance, and not to a share of white."""
        for band, (step, zero, _) in zip(colors.T, self._info.decoding.scales, strict=True):
            brightest = float((np.fmax if step > 0 else np.fmin).reduce(band))
            if (peak := (brightest - zero) * step) > LARGEST_PLAUSIBLE:
                self._scaled_peak = max(self._scaled_peak, peak)

    def notices(self) -> Iterator[str]:
        depth, given = self._info.depth, opt.INPUT_MAX(self._info.full_scale)
        if self._is_curve_assumed:
            yield f"its scaled values are taken for sRGB; for reflectance, add {opt.RGB('linear')}"
        if self._scaled_peak:
            yield (
                f"its scale and offset give values up to {self._scaled_peak:.3g}, where white is "
                f"1; if that is wrong, give the code of white with {opt.INPUT_MAX}"
            )
        if self._made_alpha_opaque:
            yield f"alpha above {given} was made opaque"
        if self._passes_white:
            yield f"some values pass {given}, so they read as brighter than white"
        if depth != "float" and self._info.full_scale >= 2 ** int(depth):
            yield f"its {depth}-bit values cannot reach {given}, so it reads as dark"
