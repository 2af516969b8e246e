"""A page of a source: its samples, what they mean, and the conversions that follow from that."""

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from mact_cli.color.chroma import Planes, Samples, as_rows
from mact_cli.color.conditions import ColorCondition
from mact_cli.color.hdr import REFERENCE_WHITE
from mact_cli.color.rgb import DeviceSpace
from mact_cli.color.samples import AS_STORED
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import DEFAULT, ColorSpec, Conversion, Edit, Method
from mact_cli.engine.looks import after_look
from mact_cli.engine.plan import make_plan
from mact_cli.engine.rendering import Rendering
from mact_cli.engine.route import is_table
from mact_cli.errors import MactError, about
from mact_cli.images import (
    DEVICE_SPACES,
    Page,
    PageInfo,
    Pixels,
    Record,
    Region,
    fill_pixels,
    regions,
    unreadable,
)
from mact_cli.images.read.pages import GainMap
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.request.looks import check_input
from mact_cli.sources.glow import glowing
from mact_cli.sources.headroom import GainMapUse, gain_map_use
from mact_cli.sources.meaning import meaning_of
from mact_cli.sources.scale_watch import ScaleWatch
from mact_cli.sources.tone_mapping import Brightness, file_peak, recorded_white

if TYPE_CHECKING:
    from mact_cli.sources.gain_maps import GainedPage

Flagger = Callable[[Samples, Pixels | None], Pixels | None]  # from samples and the missing ones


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
        self.request, self._first_edits, self.matched = request, request.edits, request.matched
        self.title = title = path or "the array"
        if info.model not in (*SPACES, "grey"):
            raise MactError(f"{title}: this mact has no space {info.model[:40]!r}; upgrade mact")
        try:
            self.meaning = meaning_of(info, record, request)
        except MactError as error:
            raise unreadable(
                title, f"{error.message}; say what its values mean with {opt.RGB}"
            ) from None
        if (
            self.meaning.spec.is_absolute
            and not request.reference_white
            and (white := recorded_white(record))
        ):
            self.rendering = self.rendering._replace(reference_white=white)
            self._add_reason(f"white is {white:g} cd/m², by mact's record")
        if request.look:
            with about(title):
                check_input(request.look, self.meaning.spec)
        if info.model != "cmyk" and is_cmyk_profile(request.rgb):
            raise MactError(
                f"{title}: it holds {info.model}, and the profile given is a CMYK one; "
                f"give an RGB one, or leave out {opt.RGB}"
            )
        is_device = self.meaning.spec.space in DEVICE_SPACES
        self.scale = ScaleWatch(title, info, is_device, request, record)
        if info.is_scaled:
            self._add_reason("its bands' scale and offset")
        white, looked = self.rendering.reference_white or REFERENCE_WHITE, self.after_look
        peak = file_peak(info, looked, record, request, white) if path else None
        self.brightness = Brightness(request, white, peak, bool(path and looked.hdr()))
        self._gained: GainedPage | None = None
        use = gain_map_use(reader, request) if isinstance(reader, Page) else GainMapUse()
        self._gain_map_notice = use.notice
        if use.gain_map and isinstance(reader, Page):
            self._become_light(reader, use.gain_map, use.headroom, request.reading.region)
        if (tone_map := self.brightness.tone_map()) and request.written_format is None:
            self._add_reason(f"tone mapped by {tone_map.name}, from {tone_map.peak:.4g} cd/m²")

    def _add_reason(self, reason: str) -> None:
        self.meaning = self.meaning._replace(reason=f"{self.meaning.reason}; {reason}")

    def _become_light(
        self, base: Page, gain_map: GainMap, headroom: float, part: Region | None
    ) -> None:
        """From now on, its samples are the linear light that the gain map gives."""
        from mact_cli.sources.gain_maps import GainedPage, light_of

        with about(self.path):
            light = light_of(gain_map, self.meaning.spec)
        plain = Rendering(reference_white=self.rendering.reference_white)
        to_light = self._conversion(light, DEFAULT, (), plain)
        gained = GainedPage(base, copy.copy(self).read, to_light, gain_map, headroom, part)
        self._reader = self._gained = gained
        self.info, self.release = gained.info, gained.release
        self.scale = ScaleWatch(self.title, gained.info, False, self.request, None)
        self.meaning, stops = (
            self.meaning._replace(spec=light),
            gain_map.parameters.reached(headroom),
        )
        self._add_reason(f"its gain map, to {stops:.3g} stops above white")
        self.brightness = self.brightness.with_gain_map(stops)

    def edits(self, is_for_sdr_screen: bool = False) -> tuple[Edit, ...]:
        tone_map = self.brightness.tone_map(is_for_sdr_screen)
        later: tuple[Edit | None, ...] = (tone_map, self.matched.edit if self.matched else None)
        return (*self._first_edits, *(edit for edit in later if edit))

    @property
    def after_look(self) -> ColorSpec:
        """What its values mean once any look is applied."""
        return after_look(self.meaning.spec, self._first_edits)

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
            connection=rendering.between(after_look(from_spec, edits), target),
            earlier_error=self._gained.error if self._gained else 0.0,
        )

    def preview(self) -> Conversion:
        """To sRGB, for a picture to look at, which needs no proof."""
        is_hdr = self.brightness.is_hdr_file or self._gained is not None
        shown = copy.copy(self)
        shown.matched = None
        shown.brightness = self.brightness._replace(is_hdr_file=is_hdr)
        conversion = shown.conversion(ColorSpec("rgb"))
        return replace(conversion, edits=shown.edits(is_for_sdr_screen=True), is_unproved=True)

    def measure_as_an_instrument(self) -> bool:
        """An instrument does not take a print's paper for white. Returns whether that matters."""
        matters = is_table(self.after_look) and not {"intent", "bpc"} & self.request.given.keys()
        if matters:
            self.rendering = self.rendering._replace(intent="absolute")
            self._add_reason("by the absolute intent, as an instrument measures")
        return matters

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
        return self.scale.checked(pixels), None if missing is None else missing.ravel()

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

    def left_out(self, to_lab: Conversion, conditions: Sequence[ColorCondition] | None) -> Flagger:
        """Like `hidden`, but it also flags the pixels that fail a condition in that CIELAB."""
        if not conditions:
            return self.hidden
        from mact_cli.engine.choosing import Chooser

        chooser = Chooser(to_lab, conditions, make_plan)

        def flags(samples: Samples, missing: Pixels | None) -> Pixels:
            failing, hidden = ~chooser(as_rows(samples)), self.hidden(samples, missing)
            return failing if hidden is None else failing | hidden

        return flags

    def notices(self) -> Iterator[str]:
        if self.meaning.notice:
            yield self.meaning.notice
        if self._gain_map_notice:
            yield self._gain_map_notice
        yield from self.scale.notices()
        yield from self.matched.notices if self.matched else ()
