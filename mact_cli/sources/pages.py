"""Reads a source's pages, and checks that their values fit what they are taken to mean."""

import copy
import math
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from mact_cli.color.chroma import Planes, Samples
from mact_cli.color.hdr import PQ_PEAK
from mact_cli.color.rgb import DeviceSpace
from mact_cli.color.samples import AS_STORED
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Conversion, Method
from mact_cli.errors import MactError
from mact_cli.images import (
    DEVICE_SPACES,
    ColorTags,
    PageInfo,
    Pixels,
    Record,
    Region,
    fill_pixels,
    regions,
    unreadable,
)
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.float_scale import LARGEST_PLAUSIBLE, check_peak
from mact_cli.sources.glow import glowing
from mact_cli.sources.meaning import meaning_of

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


class PageReader(Protocol):
    """A page of a file, or of an array."""

    info: PageInfo

    def read_with_missing(self, region: Region) -> tuple[Samples, Pixels | None]: ...
    def release(self) -> None: ...


class SourcePage:
    """A page and what its values mean. Reading it watches for signs of a wrong scale."""

    time: float | None = None  # of a video's frame, in seconds

    def __init__(
        self,
        path: str | None,
        number: int,
        reader: PageReader,
        request: Request,
        record: Record | None = None,
    ) -> None:
        self.path, self.number, self.info, self._reader = path, number, reader.info, reader
        self.rendering, self.release, info = request.rendering, reader.release, reader.info
        self.edits = request.edits
        self.title = title = path or "the array"
        if info.model not in (*SPACES, "grey"):
            raise MactError(f"{title}: this mact has no space {info.model[:40]!r}; upgrade mact")
        try:
            self.meaning = meaning_of(info, record, request)
        except MactError as error:
            raise unreadable(
                title, f"{error.message}; say what its values mean with {opt.RGB}"
            ) from None
        if self.meaning.spec.is_absolute and record and not request.reference_white:
            self._take_reference_white(record.request.get("reference_white"))
        if info.model != "cmyk" and is_cmyk_profile(request.rgb):
            raise MactError(
                f"{title}: it holds {info.model}, and the profile given is a CMYK one; "
                f"give an RGB one, or leave out {opt.RGB}"
            )
        is_device = self.meaning.spec.space in DEVICE_SPACES
        is_scale_assumed = (
            is_device and not (request.input_max or info.is_scaled) and record is None
        )
        # A profile shows that large floats are meant as bright light. TIFF's and EXIF's colour tags
        # do not, since programs copy them from one file to the next.
        untagged = (info.tags == ColorTags() or bool(info.tags.hinted_by)) and not request.rgb
        # Nor does a CMYK profile, since there is no more ink than full ink.
        untagged = untagged or info.model == "cmyk"
        self.checks_float_scale = is_scale_assumed and untagged and info.stored_float
        is_ycbcr = info.decoding.ycbcr is not None  # whose samples say little of its RGB
        self.fewer_bits = (
            FEWER_BITS.get(info.full_scale) if is_scale_assumed and not is_ycbcr else None
        )
        self._checks_input_max = is_device and bool(request.input_max) and not is_ycbcr
        self._checks_scaled = is_device and info.is_scaled and not is_ycbcr
        self._is_curve_assumed = info.is_scaled and untagged and info.model in ("rgb", "grey")
        if info.is_scaled:
            reason = f"{self.meaning.reason}; its bands' scale and offset"
            self.meaning = self.meaning._replace(reason=reason)
        self._scaled_peak = 0.0
        self._passes_white = self._made_alpha_opaque = False
        self._limits_alpha = (
            is_device and request.input_max and "alpha" in info.extras and not info.opaque
        )

    def _take_reference_white(self, recorded: object) -> None:
        """An HDR file that mact wrote remembers its --reference-white."""
        if isinstance(recorded, int | float) and 1 <= recorded <= PQ_PEAK:
            self.rendering = self.rendering._replace(reference_white=float(recorded))
            reason = f"{self.meaning.reason}; white is {recorded:g} cd/m², by mact's record"
            self.meaning = self.meaning._replace(reason=reason)

    def conversion(self, target: ColorSpec, method: Method = DEFAULT) -> Conversion:
        info, from_spec = self.info, self.meaning.spec
        return Conversion(
            from_spec,
            target,
            method,
            info.dtype,
            info.full_scale,
            decoding=info.decoding,
            opaque=info.opaque,
            alpha=info.extras.index("alpha") if "alpha" in info.extras else 0,
            edits=self.edits,
            connection=self.rendering.between(from_spec, target),
        )

    def read_as(self, device: DeviceSpace) -> "SourcePage":
        """The same RGB page, under another profile."""
        other = copy.copy(self)
        other.meaning = self.meaning._replace(spec=ColorSpec("rgb", device=device))
        return other

    def regions(self, beside: Sequence[PageInfo]) -> Iterator[Region]:
        """In an order that also suits the pages that are read beside it."""
        return regions([self.info, *beside])

    def read(self, region: Region) -> tuple[Samples, Pixels | None]:
        """Planes, or rows of shape (pixels, channels); and a flag for each pixel if any is missing.

        Missing pixels are `blanked`. The samples are valid until this thread reads again.
        """
        pixels, missing = self._reader.read_with_missing(region)
        if isinstance(pixels, Planes):
            return pixels, None
        pixels = np.require(pixels, requirements=["C", "A"])
        pixels = pixels.reshape(-1, pixels.shape[-1])
        if missing is not None and self.info.decoding != AS_STORED:
            pixels = self.blanked(pixels, missing.ravel())
        colors = pixels[:, : pixels.shape[1] - len(self.info.extras)]
        if self.checks_float_scale or self._checks_input_max or self.fewer_bits:
            self._check_peak(float(np.fmax.reduce(colors, None)))
        if self._checks_scaled:
            self._note_scaled_peak(colors)
        if self._limits_alpha:  # 12-bit colour often comes with 16-bit alpha
            pixels = pixels.copy()
            alpha = pixels[:, colors.shape[1] + self.info.extras.index("alpha")]
            if alpha.dtype.kind == "u" and not self._made_alpha_opaque:
                partial = (alpha > self.info.full_scale) & (alpha < np.iinfo(alpha.dtype).max)
                self._made_alpha_opaque |= bool(partial.any())
            alpha[...] = np.minimum(alpha, self.info.full_scale)
        return pixels, None if missing is None else missing.ravel()

    def blanked(self, pixels: Pixels, missing: Pixels) -> Pixels:
        """A copy in which the missing pixels stand for 0, so that they do not count as clipped."""
        decoding, blank = self.info.decoding, np.zeros(pixels.shape[1])
        zeros = decoding.ycbcr.zeros if decoding.ycbcr else ()
        # Where no code gives exactly 0, the one just above it is taken.
        zeros = zeros or tuple(
            zero if self.info.stored_float else math.ceil(zero) if step > 0 else math.floor(zero)
            for step, zero, _ in decoding.scales
        )
        blank[: len(zeros)] = zeros
        if pixels.dtype.kind == "u":
            blank = blank.clip(0, np.iinfo(pixels.dtype).max)
        result = pixels.copy()
        fill_pixels(result, missing, blank.astype(pixels.dtype))
        return result

    def hidden(self, samples: Samples, missing: Pixels | None) -> Pixels | None:
        """Which pixels are missing or transparent. None if the page can have no such pixels."""
        if isinstance(samples, Planes) or "alpha" not in self.info.extras:
            return missing
        clear: Pixels = ~(samples[:, self.info.colors + self.info.extras.index("alpha")] > 0)
        if (lit := glowing(samples, self.info)) is not None:
            clear &= ~lit
        return clear if missing is None else missing | clear

    def _check_peak(self, peak: float) -> None:
        """`peak` is the largest value in a region."""
        if self.checks_float_scale:
            check_peak(peak, self.info.model, self.title)
        if (fewer_bits := self.fewer_bits) and peak > fewer_bits[0]:
            self.fewer_bits = None
        headroom = LARGEST_PLAUSIBLE if self.info.stored_float else 1
        if self._checks_input_max and peak > headroom * self.info.full_scale:
            self._checks_input_max, self._passes_white = False, True

    def _note_scaled_peak(self, colors: Pixels) -> None:
        """A scale may lead to kelvins or radiance, and not to a share of white."""
        for band, (step, zero, _) in zip(colors.T, self.info.decoding.scales, strict=True):
            brightest = float((np.fmax if step > 0 else np.fmin).reduce(band))
            if (peak := (brightest - zero) * step) > LARGEST_PLAUSIBLE:
                self._scaled_peak = max(self._scaled_peak, peak)

    def notices(self) -> Iterator[str]:
        if self.meaning.notice:
            yield self.meaning.notice
        depth, given = self.info.depth, opt.INPUT_MAX(self.info.full_scale)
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
        if depth != "float" and self.info.full_scale >= 2 ** int(depth):
            yield f"its {depth}-bit values cannot reach {given}, so it reads as dark"
