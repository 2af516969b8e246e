"""Converts one source to a file. The writer asks for each region, which is converted on demand."""

import math
import os
import threading
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from mact_cli.color.chroma import Samples, as_rows
from mact_cli.color.cicp import cicp_of
from mact_cli.color.icc.little_cms import lab_profile
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.linear_spaces import chromaticities_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import Background, ColorSpec
from mact_cli.engine.threads import ordered_map
from mact_cli.errors import MactError, about
from mact_cli.file_job.averaging import averaging_of
from mact_cli.file_job.background import background_in
from mact_cli.file_job.exr_light import clip_extras, exr_notices, exr_storage
from mact_cli.file_job.gaps import gaps_notice, has_gaps, marking_of, read_with_gaps, with_alpha
from mact_cli.file_job.map_notices import map_notices
from mact_cli.file_job.notices import clipping_reason, coarseness
from mact_cli.file_job.origin import origin_of, source_summary
from mact_cli.file_job.peak import output_peak
from mact_cli.file_job.report import Report, with_conversion
from mact_cli.file_job.storing import DEPTH_ORDER, format_notices, stored_depth
from mact_cli.images import (
    DEVICE_SPACES,
    ChannelRange,
    Depth,
    Destination,
    Output,
    PageInfo,
    Produced,
    Record,
    Region,
    annotation_notices,
    check_output,
    is_lossy,
    output_format,
    stored_codes,
    with_nan,
    write_image,
)
from mact_cli.images.description import Origin
from mact_cli.images.write.limits import holds_alpha, kept_extras, limits_of
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.request.summary import request_summary
from mact_cli.sources.glow import glowing
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.profile_error import profile_error
from mact_cli.sources.source import Source
from mact_cli.sources.tone_mapping import is_for_sdr_screen
from mact_cli.sources.views import (
    ONE_THREAD_PIXELS,
    View,
    bound_of,
    closer_views,
    mark_missing,
    watched,
    watches_of,
)

_WEBP_BYTES_A_PIXEL = 12


class _NeedsCloserMethod(Exception):
    """Raised in the writer, which then leaves no file."""

    def __init__(self, views: list[View]) -> None:
        self.views = views


def _described(info: PageInfo, request: Request) -> PageInfo:
    """The names of channels and parts are people's text, which --metadata none leaves out."""
    if request.metadata != "none":
        return info
    names = ("extra_names", "part_names")
    return info._replace(metadata={k: v for k, v in info.metadata.items() if k not in names})


class FileJob:
    """Making one checks the request against the source and plans it. `run` writes the file."""

    def __init__(
        self,
        source: Source,
        claimed: Destination,
        request: Request,
        target: ColorSpec | None = None,
        origin: Origin | None = None,  # the source's, if it is known already
    ) -> None:
        self.source, self.claimed, self.request, self.pages = source, claimed, request, source.pages
        self.started, self.destination = time.perf_counter(), claimed.path
        self.target = target or request.target(self.pages[0].meaning.spec)
        self.space, self.format = SPACES[self.target.space], output_format(claimed)
        self.source_depth: Depth = self._source_depth()
        self.output = output = self._describe_output()
        check_output(claimed, output)
        self._is_lossy = is_lossy(self.format, output.compression)
        if self._is_lossy and request.max_error is not None:
            raise MactError(
                f"{self.destination}: its compression is lossy, so no error bound holds; "
                f"leave out {opt.MAX_ERROR}, or write a lossless file"
            )
        # A render's alpha is coverage, so it mixes light. A browser mixes stored values.
        self._is_render = source.format == "exr"
        self._hides_light = False
        self._background = request.background or ("#000000" if self._is_render else "#ffffff")
        self._is_for_sdr_screen = is_for_sdr_screen(request, self.target, self.source_depth)
        dtype, codes = stored_codes(claimed, output)
        with about(source.path):
            views = [
                View.of(
                    page,
                    self.target,
                    request.method,
                    out_dtype=dtype,
                    codes=codes,
                    background=self._background_of(page),
                    is_unproved=self._is_lossy,
                    edits=page.edits(self._is_for_sdr_screen),
                    **(exr_storage(page, self.target, dtype) if self.format == "exr" else {}),
                )
                for page in self.pages
            ]
        self._start(watched(views))
        self.summary, self.origin, self.source_name = request_summary(request), Origin(), None
        if source.path:
            self.summary |= source_summary(source.path, request.level)
            keeps_names = request.metadata == "all"
            self.origin = origin or origin_of(source.path, self.destination, keeps_names)
            self.source_name = os.path.basename(source.path) if keeps_names else None
        self._marking, self._counting = marking_of(self.format, output), threading.Lock()
        self._adds_alpha = False

    def _start(self, views: list[View]) -> None:
        self.views, self.watches = views, watches_of(views)
        self._pixels_left = [page.info.height * page.info.width for page in self.pages]
        self._missing, self._shows_background, self._passes_white = 0, False, False
        self._extras_clipped = 0

    @property
    def held_bytes(self) -> int:
        """About how much memory reading and writing hold. Only a WebP is made in one piece."""
        is_webp = self.format == "webp"
        return self.source.held_bytes + is_webp * _WEBP_BYTES_A_PIXEL * self.source.pixel_count

    def _background_of(self, page: SourcePage) -> Background | None:
        if "alpha" not in page.info.extras or holds_alpha(self.format, self.output.compression):
            return None
        spec = page.meaning.spec if self._is_render else self.target
        return background_in(spec, self._background, page.rendering, self._is_render)

    def _source_depth(self) -> Depth:
        """The depth of the RGB or CMYK original, which a file in Lab keeps in its record."""
        if self.pages[0].meaning.spec.space in DEVICE_SPACES:
            return max((page.info.depth for page in self.pages), key=DEPTH_ORDER.index)
        return self.source.record.source_depth if self.source.record else "8"

    def _describe_output(self) -> Output:
        request, is_device = self.request, self.space.name in DEVICE_SPACES
        profile = profile_of(self.target.device) if is_device else None
        return Output(
            self.space.name,
            tuple(ChannelRange(*channel[:3]) for channel in self.space.channels),
            white_name(self.target.white) if self.space.colorimetric else None,
            stored_depth(self.destination, request, self.target, self.source_depth),
            tuple(_described(page.info, request) for page in self.pages),
            request.compress,
            request.program,
            lab_profile() if request.program == "photoshop" else profile,
            full_scale=request.output_max,
            quality=request.quality,
            tile=request.tile,
            pyramid=request.pyramid,
            averaging=averaging_of(self.space) if request.pyramid else None,
            cicp=cicp_of(self.target.device) if is_device else None,
            chromaticities=chromaticities_of(self.target.device) if self.format == "exr" else (),
            annotations=self.source.annotations(request.metadata),
        )

    def run(self, threads: int, advance: Callable[[int], None] = lambda pixels: None) -> Report:
        """`advance` is called with each region's count of pixels. It may raise to stop the job."""
        first = self.pages[0]
        # Some formats are decoded whole on the first read. Ctrl-C during that leaves no partial
        # file, if it comes before the output is opened.
        if first.info.block[0] >= first.info.height:
            first.read(Region(0, 0, 1, 1))
        if self._marking == "alpha" and "alpha" not in first.info.extras and has_gaps(first):
            info = self.output.pages[0]._replace(extras=(*first.info.extras, "alpha"))
            self.output, self._adds_alpha = self.output._replace(pages=(info,)), True
        is_large = self.source.pixel_count > ONE_THREAD_PIXELS
        in_order = partial(ordered_map, threads=threads if is_large else 1)
        while True:
            try:
                produce = partial(self._produce, advance)
                write_image(self.claimed, self.output, produce, self._record, in_order)
                break
            except _NeedsCloserMethod as need:
                advance(-self.source.pixel_count)
                self._start(need.views)
        plan, (bound, bound_kind) = self.watches[-1].plan, self._bound()
        report = Report(
            input=self.source.path,
            output=self.destination,
            width=first.info.width,
            height=first.info.height,
            pages=len(self.pages),
            space=self.space.name,
            white=self.output.white,
            error_bound=bound,
            bound_kind=bound_kind,
            from_decoder=any(page.info.from_decoder for page in self.pages),
            clipped=min(
                self._clipped + self._zeroed + self._extras_clipped, self.source.pixel_count
            ),
            clipped_by=self._clipped_by,
            profile_error=max(profile_error(page.conversion(self.target)) for page in self.pages),
            seconds=time.perf_counter() - self.started,
            notices=tuple(dict.fromkeys([*self.source.notices(), *self._notices()])),
        )
        tone_map = first.brightness.tone_map(self._is_for_sdr_screen)
        return with_conversion(report, first, plan, tone_map)

    def _produce(self, advance: Callable[[int], None], index: int, region: Region) -> Produced:
        """Reads and converts a region of page `index`. Several threads call this at once."""
        page, view, size = self.pages[index], self.views[index], (region.height, region.width)
        keeps_nan = self._marking == "nan"
        samples, missing = page.read(region) if keeps_nan else read_with_gaps(page, region)
        values = view.convert(self._without_dropped(page.info, samples), slot=0).values
        assert view.plan
        conversion = view.plan.conversion
        extras_clipped = 0
        if self.format == "exr":
            extras_clipped = clip_extras(values, page.info, conversion.stored_light)
        elif page.info.decoding.premultiplied and not (conversion.background or self._hides_light):
            rows = as_rows(samples)
            if (lit := glowing(rows, page.info)) is not None:
                self._hides_light |= bool(lit[rows[:, 3 + conversion.alpha] == 0].any())
        if conversion.background and not self._shows_background:
            alpha = as_rows(samples)[:, page.info.colors + conversion.alpha]
            self._shows_background |= not alpha.min() >= page.info.extras_scale
        if missing is not None and not conversion.background:  # else it shows there already
            mark_missing(values, missing, page.info, [code.zero for code in conversion.codes])
            if self.request.background:
                color = background_in(self.target, self._background, page.rendering, False).values
                codes = [round(a / b.step) for a, b in zip(color, conversion.codes, strict=True)]
                values[missing, : len(codes)] = codes
        if self.output.full_scale and not self._passes_white:
            self._passes_white |= values[:, :3].max() > math.ceil(self.output.full_scale)
        with self._counting:
            self._extras_clipped += extras_clipped
            self._missing += 0 if missing is None else int(np.count_nonzero(missing))
            self._pixels_left[index] -= len(values)
            if not self._pixels_left[index]:
                page.release()
            is_last = not self._pixels_left[index] and not any(self._pixels_left)
        advance(len(values))
        if is_last and not self._is_lossy:
            with about(self.source.path):
                if closer := closer_views(self.views):
                    raise _NeedsCloserMethod(closer)
        if self._marking == "mask" and page.info.stored_float and not page.info.marks_missing:
            # A NaN has become 0, which must not be averaged into the smaller levels. A pixel of
            # nothing but NaN, as a .npy file marks a gap, must not pass for black either.
            colors = as_rows(samples)[:, : page.info.colors]
            missing = with_nan(missing, colors)
            if missing is not None and not self.output.pyramid:
                missing = np.logical_and.reduce(np.isnan(colors), axis=-1)
        if self._adds_alpha:
            values = with_alpha(values, missing, self.output)
        return Produced(
            values.reshape(*size, -1), None if missing is None else missing.reshape(size)
        )

    def _without_dropped(self, info: PageInfo, samples: Samples) -> Samples:
        """With 0 in the channels that the format drops, which must not count as clipped."""
        kept = kept_extras(self.format, self.output.compression, info)
        dropped = [k for k, extra in enumerate(info.extras) if k not in kept and extra != "alpha"]
        if dropped:
            samples = as_rows(samples).copy()
            samples[:, np.add(dropped, info.colors)] = 0
        return samples

    def _bound(self) -> tuple[float | None, str | None]:
        """With its kind."""
        return (None, None) if self._is_lossy else bound_of(self.views)

    @property
    def _clipped(self) -> int:
        return min(sum(watch.clipped for watch in self.watches), self.source.pixel_count)

    @property
    def _clipped_by(self) -> float:
        return max(watch.clipped_by for watch in self.watches)

    @property
    def _zeroed(self) -> int:
        """The missing pixels that the file cannot mark. They count as clipped."""
        return self._missing if self._marking == "none" else 0

    def _record(self) -> Record:
        """The note that mact keeps in the file."""
        # HSI, HSV and SCT have a meaning only with their RGB space, so the record must keep it.
        keeps_rgb = self.space.name not in DEVICE_SPACES and not self.space.colorimetric
        device = self.target.device
        bound, bound_kind = (None, None) if any(self._pixels_left) else self._bound()
        return Record(
            self.space.name,
            self.output.white,
            self.source_name,
            self.source_depth,
            device.name if keeps_rgb else self.pages[0].meaning.rgb,
            self.watches[-1].plan.method.name,
            bound,
            profile_of(device) if keeps_rgb and device.name not in NAMED_SPACES else None,
            self.summary,
            bound_kind,
            self.origin,
            output_peak(self.target, self.pages, self.watches),
            matched.as_json() if (matched := self.pages[0].matched) else None,
            self.pages[0].rendering.reference_white if self.target.is_absolute else None,
        )

    def _notices(self) -> list[str]:
        request, output, pixels = self.request, self.output, self.source.pixel_count
        notices = unused_option_notices(request, [each.conversion for each in self.watches])
        if self._hides_light:
            notices.append(
                "it has light where alpha is 0, which is kept, but which viewers will hide; "
                "a JPEG or an EXR shows it"
            )
        if self._shows_background and not request.background:
            notices.append(
                f"{limits_of(self.format, output.compression).title} holds no alpha, so the "
                f"picture was laid over {self._background}; {opt.BACKGROUND} chooses another colour"
            )
        if self._missing:
            fill = "the background" if self._shows_background or request.background else "0"
            notices.append(gaps_notice(self._missing, pixels, self._marking, output, fill))
        if self._clipped and (why := clipping_reason(self.watches, output, self.format)):
            notices.append(f"{self._clipped:,} of {pixels:,} pixels {why}")
        if self._passes_white:
            notices.append(
                f"some codes pass {opt.OUTPUT_MAX(output.full_scale)}, as light brighter than white"
            )
        for watch in () if self._is_lossy else self.watches:
            if watch.plan.route.bounded:
                notices += [*watch.notices(), *filter(None, [coarseness(watch.plan)])]
            else:
                notices.append(
                    "Little CMS applied the profile's table of floats, so no bound holds"
                )
        notices += format_notices(self.destination, request, output, self.target, self.source_depth)
        if self.format == "exr":
            notices += exr_notices(request, self._extras_clipped, pixels)
        notices += map_notices(self.destination, output)
        return notices + annotation_notices(self.destination, output)
