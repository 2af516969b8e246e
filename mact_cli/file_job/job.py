"""Converts one source to a file. The writer asks for each region, which is converted on demand."""

import math
import os
import threading
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from mact_cli.color.cicp import cicp_of
from mact_cli.color.icc.little_cms import lab_profile
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.plan import Plan
from mact_cli.engine.threads import ordered_map
from mact_cli.engine.watch import RangeWatch
from mact_cli.errors import MactError
from mact_cli.file_job.averaging import averaging_of
from mact_cli.file_job.background import Background
from mact_cli.file_job.notices import clipping_reason, coarseness
from mact_cli.file_job.origin import file_length, origin_of
from mact_cli.file_job.output_max import OutputMaxRounder
from mact_cli.file_job.report import Report
from mact_cli.file_job.storing import DEPTH_ORDER, format_notices, stored_depth
from mact_cli.images import (
    DEVICE_SPACES,
    ChannelRange,
    Depth,
    Destination,
    Output,
    Produced,
    Record,
    Region,
    annotation_notices,
    check_output,
    is_lossy,
    output_format,
    quantisation_steps,
    with_nan,
    write_image,
)
from mact_cli.images.description import Origin
from mact_cli.images.write.limits import holds_alpha, limits_of
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.request.summary import request_summary
from mact_cli.sources.notices import missing_notice, unused_option_notices
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source
from mact_cli.sources.views import ONE_THREAD_PIXELS, mark_missing

_WEBP_BYTES_A_PIXEL = 12


class FileJob:
    """Making one checks the request against the source and plans it. `run` writes the file."""

    def __init__(
        self,
        source: Source,
        claimed: Destination,
        request: Request,
        target: ColorSpec | None = None,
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
        # The kernels round to integers only for RGB or inks whose white is the largest code.
        is_integer = self.space.name in DEVICE_SPACES and output.depth != "float"
        dtype = f"uint{output.depth}" if is_integer and not output.full_scale else "float32"
        steps = quantisation_steps(claimed, output)
        self.views = source.to(self.target, request.method, out_dtype=dtype, code_steps=steps)
        self.plans: list[Plan] = [view.plan for view in self.views if view.plan]
        # Pages of one kind share a plan. Its watch notes the range of the values, for the bound.
        self.watches = {plan: RangeWatch(plan.conversion) for plan in self.plans}
        self._rounders = {
            plan: OutputMaxRounder(plan.conversion, output.depth, output.full_scale)
            for plan in self.watches
            if output.full_scale
        }
        self.summary, self.origin, self.source_name = request_summary(request), Origin(), None
        if source.path:
            self.summary["source_length"] = file_length(source.path)
            self.origin = origin_of(source.path, self.destination, request.metadata == "all")
            self.source_name = os.path.basename(source.path) if request.metadata == "all" else None
        # A render's alpha is coverage, so it mixes light. A browser mixes stored values.
        self._is_render = source.format == "exr"
        self._background = request.background or ("#000000" if self._is_render else "#ffffff")
        self._backgrounds = list(map(self._background_of, self.pages))
        self._shows_background, self._keeps_nan = False, output.depth == "float"
        self._pixels_left = [page.info.height * page.info.width for page in self.pages]
        self._clipped_in_conversion = self._missing = self.clipped = 0
        self._counting = threading.Lock()

    @property
    def held_bytes(self) -> int:
        """About how much memory reading and writing hold. Only a WebP is made in one piece."""
        is_webp = self.format == "webp"
        return self.source.held_bytes + is_webp * _WEBP_BYTES_A_PIXEL * self.source.pixel_count

    def _background_of(self, page: SourcePage) -> Background | None:
        if "alpha" not in page.info.extras or holds_alpha(self.format, self.output.compression):
            return None
        spec = page.meaning.spec if self._is_render else self.target
        alpha = page.info.extras.index("alpha") - len(page.info.extras)
        return Background.of(self._background, spec, alpha, page.rendering)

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
            tuple(page.info for page in self.pages),
            request.compress,
            request.program,
            lab_profile() if request.program == "photoshop" else profile,
            full_scale=request.output_max,
            quality=request.quality,
            tile=request.tile,
            pyramid=request.pyramid,
            averaging=averaging_of(self.space) if request.pyramid else None,
            cicp=cicp_of(self.target.device) if is_device else None,
            annotations=self.source.annotations(request.metadata),
        )

    def run(self, threads: int, advance: Callable[[int], None] = lambda pixels: None) -> Report:
        """`advance` is called with each region's count of pixels. It may raise to stop the job."""
        first, plan = self.pages[0], self.plans[0]
        # Some formats are decoded whole on the first read. Ctrl-C during that leaves no partial
        # file, if it comes before the output is opened.
        first.read(Region(0, 0, 1, 1))
        is_large = self.source.pixel_count > ONE_THREAD_PIXELS
        in_order = partial(ordered_map, threads=threads if is_large else 1)
        write_image(
            self.claimed, self.output, partial(self._produce, advance), self._record, in_order
        )
        bound, bound_kind = self._bound()
        return Report(
            input=self.source.path,
            output=self.destination,
            width=first.info.width,
            height=first.info.height,
            pages=len(self.pages),
            space=self.space.name,
            rgb=first.meaning.rgb,
            white=self.output.white,
            read_as=str(first.meaning),
            method=plan.method.name,
            coefficients=plan.method.coefficients,
            table_bytes=plan.table_bytes,
            error_bound=bound,
            bound_kind=bound_kind,
            clipped=self.clipped,
            seconds=time.perf_counter() - self.started,
            notices=tuple(dict.fromkeys([*self.source.notices(), *self._notices()])),
        )

    def _produce(self, advance: Callable[[int], None], index: int, region: Region) -> Produced:
        """Reads and converts a region of page `index`. Several threads call this at once."""
        page, plan, background = self.pages[index], self.plans[index], self._backgrounds[index]
        samples, missing = page.read(region)
        if background and self._is_render:
            samples = samples.copy()
            self._shows_background |= background.put_behind(samples, page.info.full_scale)
        _, _, values, clipped = self.views[index].convert(samples, slot=0)
        if self._rounders:
            values, outside = self._rounders[plan](values)
            clipped += outside
        self.watches[plan].see(samples, values)
        if missing is not None:
            mark_missing(values, missing, page.info, math.nan if self._keeps_nan else 0)
        if background and not self._is_render:
            self._shows_background |= background.put_behind(values, self.output.full_scale or 255)
        with self._counting:
            self._missing += 0 if missing is None else int(np.count_nonzero(missing))
            self._clipped_in_conversion += clipped
            self._pixels_left[index] -= len(samples)
            if not self._pixels_left[index]:
                page.release()
        advance(len(samples))
        if self.output.pyramid and page.info.stored_float and not self._keeps_nan:
            # A NaN has become 0, which must not be averaged into the smaller levels.
            missing = with_nan(missing, samples[:, : page.info.colors])
        size = region.height, region.width
        return Produced(
            values.reshape(*size, -1), None if missing is None else missing.reshape(size)
        )

    def _bound(self) -> tuple[float | None, str | None]:
        """With its kind."""
        if self.clipped or self._is_lossy:
            return None, None
        bounds = [watch.bound(plan) for plan, watch in self.watches.items()]
        if None in bounds:
            return None, None
        is_measured = "measured" in {plan.bound_kind for plan in self.watches}
        return max(filter(None, bounds)), "measured" if is_measured else "proved"

    def _zeroed(self) -> int:
        """The missing pixels that became 0 in an integer file. They count as clipped."""
        return 0 if self._keeps_nan else self._missing

    def _record(self, clipped_by_codes: int) -> Record:
        """The note that mact keeps in the file. The writer gives the pixels that it clipped."""
        clipped = self._clipped_in_conversion + clipped_by_codes + self._zeroed()
        self.clipped = min(clipped, self.source.pixel_count)
        # HSI, HSV and SCT have a meaning only with their RGB space, so the record must keep it.
        keeps_rgb = self.space.name not in DEVICE_SPACES and not self.space.colorimetric
        device, (bound, bound_kind) = self.target.device, self._bound()
        return Record(
            self.space.name,
            self.output.white,
            self.source_name,
            self.source_depth,
            device.name if keeps_rgb else self.pages[0].meaning.rgb,
            self.plans[0].method.name,
            bound,
            profile_of(device) if keeps_rgb and device.name not in NAMED_SPACES else None,
            self.summary,
            bound_kind,
            self.origin,
        )

    def _notices(self) -> list[str]:
        request, output, pixels = self.request, self.output, self.source.pixel_count
        notices = unused_option_notices(request, [plan.conversion for plan in self.watches])
        if self._shows_background and not request.background:
            notices.append(
                f"{limits_of(self.format, output.compression).title} holds no alpha, so the "
                f"picture was laid over {self._background}; {opt.BACKGROUND} chooses another colour"
            )
        if self._missing:
            stand_in = "the background" if self._shows_background else "0"
            notices.append(
                missing_notice(self._missing, pixels, "NaN" if self._keeps_nan else stand_in)
            )
        if clipped := self.clipped - self._zeroed():
            why = clipping_reason(
                self.plans[0], output, self.format, self._clipped_in_conversion > 0
            )
            notices.append(f"{clipped:,} of {pixels:,} pixels {why}")
        if any(rounder.passes_white for rounder in self._rounders.values()):
            notices.append(
                f"some codes pass {opt.OUTPUT_MAX(output.full_scale)}, as light brighter than white"
            )
        for plan, watch in () if self._is_lossy else self.watches.items():
            if not plan.route.bounded:
                notices.append(
                    "Little CMS applied the profile's table of floats, so no bound holds"
                )
            elif not self.clipped:
                notices += watch.notices(plan)
        notices += format_notices(self.destination, request, output, self.target, self.source_depth)
        notices += annotation_notices(self.destination, output)
        return [*notices, *filter(None, map(coarseness, self.watches))]
