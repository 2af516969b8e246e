"""Reads a source's pages, and checks that their values fit what they are taken to mean."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from mact_cli.color.chroma import Planes, Samples
from mact_cli.color.hdr import PQ_PEAK, REFERENCE_WHITE
from mact_cli.color.rgb import DeviceSpace
from mact_cli.color.samples import AS_STORED
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Conversion, Edit, Method
from mact_cli.engine.edits import ToneMap
from mact_cli.engine.rendering import Rendering
from mact_cli.errors import MactError, about
from mact_cli.images import (
    DEVICE_SPACES,
    ColorTags,
    Page,
    PageInfo,
    Pixels,
    Record,
    Region,
    fill_pixels,
    regions,
    unreadable,
)
from mact_cli.images.description import Peak
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.float_scale import LARGEST_PLAUSIBLE, check_peak
from mact_cli.sources.glow import glowing
from mact_cli.sources.headroom import wanted_headroom
from mact_cli.sources.meaning import meaning_of
from mact_cli.sources.tone_mapping import (
    ASSUMED_PEAK,
    BY_GAIN_MAP,
    SDR,
    Brightness,
    given_peak,
    recorded_peak,
)

if TYPE_CHECKING:
    from mact_cli.sources.gain_maps import GainedPage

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


def _recorded_white(record: Record | None) -> float | None:
    """An HDR file that mact wrote remembers its --reference-white."""
    white = record.request.get("reference_white") if record else None
    return float(white) if isinstance(white, int | float) and 1 <= white <= PQ_PEAK else None


class PageReader(Protocol):
    """A page of a file, or of an array."""

    info: PageInfo

    def read_with_missing(self, region: Region) -> tuple[Samples, Pixels | None]: ...
    def release(self) -> None: ...


class SourcePage:
    """A page and what its values mean. Reading it watches for signs of a wrong scale."""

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
        self._exposure = request.exposure or 0.0
        self.title = title = path or "the array"
        if info.model not in (*SPACES, "grey"):
            raise MactError(f"{title}: this mact has no space {info.model[:40]!r}; upgrade mact")
        try:
            self.meaning = meaning_of(info, record, request)
        except MactError as error:
            raise unreadable(
                title, f"{error.message}; say what its values mean with {opt.RGB}"
            ) from None
        recorded_white = _recorded_white(record) if self.meaning.spec.is_absolute else None
        if recorded_white and not request.reference_white:
            self.rendering = self.rendering._replace(reference_white=recorded_white)
            self._add_reason(f"white is {recorded_white:g} cd/m², by mact's record")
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
            self._add_reason("its bands' scale and offset")
        self._scaled_peak = 0.0
        self._passes_white = self._made_alpha_opaque = False
        self._limits_alpha = (
            is_device and request.input_max and "alpha" in info.extras and not info.opaque
        )
        self.brightness = self._brightness(request, recorded_peak(record, recorded_white))
        self._gained: GainedPage | None = None
        self.has_gain_map = isinstance(reader, Page) and reader.open_gain_map is not None
        self._gain_map_notice = None
        if self.has_gain_map and info.model in ("rgb", "grey"):
            self._heed_gain_map(request)
        elif request.headroom and path:
            self._gain_map_notice = (
                f"{opt.HEADROOM} has no effect, since it has no gain map to apply"
            )
        self._first_edits, self._tone_map = request.edits, request.tone_map
        if (tone_map := self.tone_map()) and request.written_format is None:
            self._add_reason(f"tone mapped by {tone_map.name}, from {tone_map.peak:.4g} cd/m²")

    def _add_reason(self, reason: str) -> None:
        self.meaning = self.meaning._replace(reason=f"{self.meaning.reason}; {reason}")

    def _brightness(self, request: Request, recorded: Peak | None) -> Brightness:
        info, white = self.info, self.rendering.reference_white or REFERENCE_WHITE
        peak, is_hdr = given_peak(request.peak), self.meaning.spec.hdr() is not None
        is_sdr_file = (
            self.path
            and self.meaning.spec.space in DEVICE_SPACES
            and not (is_hdr or info.stored_float or info.is_scaled)
        )
        if is_sdr_file and self._exposure <= 0:
            peak = peak or Peak(white, SDR)
        elif is_hdr:
            peak = peak or (
                recorded if recorded and recorded.reason != SDR else info.peak or recorded
            )
        return Brightness(white, peak or ASSUMED_PEAK, is_hdr and self.path is not None)

    def _heed_gain_map(self, request: Request) -> None:
        """If the map changes the picture, this page becomes the linear light that it gives."""
        base, headroom = self._reader, wanted_headroom(request)
        assert isinstance(base, Page) and base.open_gain_map
        if request.headroom is None:
            self._gain_map_notice = (
                f"its gain map was not applied; {opt.HEADROOM('full')} applies it"
            )
            if headroom == 0:
                self._gain_map_notice = (
                    f"its gain map was left out; {opt.TO_RGB('bt2100-pq')} keeps the HDR picture"
                )
        if headroom is None:
            return
        try:
            gain_map = base.open_gain_map()
        except MactError:
            if headroom:
                raise
            self._gain_map_notice = "its gain map is faulty, so only its base picture was read"
            return
        if not gain_map.parameters.weight(headroom):
            self._gain_map_notice = None if headroom else self._gain_map_notice
            return
        from mact_cli.sources.gain_maps import GainedPage, light_of

        self._gain_map_notice, stops = None, gain_map.parameters.reached(headroom)
        with about(self.path):
            light = light_of(gain_map, self.meaning.spec)
        plain = Rendering(reference_white=self.rendering.reference_white)
        to_light = self._conversion(light, DEFAULT, (), plain)
        gained = GainedPage(
            base, copy.copy(self).read, to_light, gain_map, headroom, request.reading.region
        )
        self._reader = self._gained = gained
        self.info, self.release, self.fewer_bits = gained.info, gained.release, None
        self.meaning = self.meaning._replace(spec=light)
        self._add_reason(f"its gain map, to {stops:.3g} stops above white")
        peak = Peak(self.brightness.reference_white * 2**stops, BY_GAIN_MAP)
        self.brightness = self.brightness._replace(peak=given_peak(request.peak) or peak)

    def tone_map(self, is_for_sdr_screen: bool = False) -> ToneMap | None:
        return self.brightness.tone_map(self._tone_map, is_for_sdr_screen)

    def result_peak(self) -> float | None:
        """In cd/m², after the edits. None if only its pixels can tell."""
        white, peak, _ = self.brightness
        if self.tone_map():
            return white
        if peak == ASSUMED_PEAK or peak.reason == BY_GAIN_MAP:
            return None
        return min(max(peak.luminance * 2**self._exposure, white), PQ_PEAK)

    def edits(self, is_for_sdr_screen: bool = False) -> tuple[Edit, ...]:
        tone_map = self.tone_map(is_for_sdr_screen)
        return (*self._first_edits, tone_map) if tone_map else self._first_edits

    def conversion(self, target: ColorSpec, method: Method = DEFAULT) -> Conversion:
        return self._conversion(target, method, self.edits(), self.rendering)

    def _conversion(
        self, target: ColorSpec, method: Method, edits: tuple[Edit, ...], rendering: Rendering
    ) -> Conversion:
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
            edits=edits,
            connection=rendering.between(from_spec, target),
            earlier_error=self._gained.error if self._gained else 0.0,
        )

    def preview(self) -> Conversion:
        """To sRGB, for a picture to look at, which needs no proof."""
        is_hdr = self.brightness.is_hdr_file or self._gained is not None
        shown = copy.copy(self)
        shown.brightness = self.brightness._replace(is_hdr_file=is_hdr)
        conversion = shown.conversion(ColorSpec("rgb"))
        return replace(conversion, edits=shown.edits(is_for_sdr_screen=True), is_lossy=True)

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
        if self._gain_map_notice:
            yield self._gain_map_notice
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
