"""Converts one file. The writer asks for each region, which is read and converted on demand."""

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mact_cli.color.cicp import cicp_of
from mact_cli.color.icc.little_cms import lab_profile
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.threads import ordered_map
from mact_cli.engine.watch import RangeWatch
from mact_cli.errors import MactError
from mact_cli.file_job.averaging import averaging_of
from mact_cli.file_job.background import BLACK, WHITE, Background
from mact_cli.file_job.notices import clipping_reason, coarseness, unused_option_notices
from mact_cli.file_job.output_max import OutputMaxRounder
from mact_cli.file_job.storing import DEPTH_ORDER, format_notices, stored_depth
from mact_cli.files.origin import origin_of
from mact_cli.images import (
    DEFAULT_QUALITY,
    DEVICE_SPACES,
    ChannelRange,
    Depth,
    Destination,
    Image,
    Output,
    Produced,
    Record,
    Region,
    annotation_notices,
    check_output,
    is_lossy,
    output_format,
    quantisation_steps,
    read_annotations,
    with_nan,
    write_image,
)
from mact_cli.images.write.limits import holds_alpha, limits_of
from mact_cli.request.options import ConvertRequest
from mact_cli.request.summary import request_summary
from mact_cli.sources.missing import mark_missing, missing_notice
from mact_cli.sources.pages import SourcePage, source_notices, source_pages
from mact_cli.sources.scratch import Scratch

_WEBP_BYTES_A_PIXEL = 12
_ONE_THREAD_PIXELS = 1 << 18  # a file this small is done before more threads could start
_scratch = Scratch()


@dataclass(frozen=True, kw_only=True)
class Report:
    """What became of one file. The attributes are the keys of `mact convert --json`.

    docs/convert.md says what each one means.
    """

    input: str
    output: str | None
    width: int | None = None
    height: int | None = None
    pages: int | None = None
    space: str
    rgb: str | None = None
    white: str | None = None
    read_as: str | None = None  # the input's meaning and what said so, in words
    method: str | None = None
    coefficients: str | None = None
    table_bytes: int | None = None
    error_bound: float | None = None
    bound_kind: str | None = None  # "proved" or "measured", if there is a bound
    clipped: int = 0
    seconds: float = 0.0
    skipped: bool = False
    notices: tuple[str, ...] = ()
    error: str | None = None


class _Tally:
    """The counts of pixels that the threads add up."""

    def __init__(self, pixels_left: list[int]) -> None:
        self.pixels_left = pixels_left  # of each page
        self.clipped = self.missing = 0
        self.lock = threading.Lock()


class FileJob:
    """Making one checks the request against the image and plans it. `run` writes the file."""

    def __init__(
        self, path: str, image: Image, claimed: Destination, request: ConvertRequest
    ) -> None:
        self.path, self.image, self.claimed, self.request = path, image, claimed, request
        self.destination = destination = claimed.path
        self.started = time.perf_counter()
        self.pages = source_pages(path, image, request.input)
        self.space = SPACES[request.target.space]
        self.target = request.target.spec(self.pages[0].meaning.spec)
        self.source_depth: Depth = self._source_depth()
        self.output = self._describe_output()
        check_output(destination, self.output)
        self.format = output_format(destination)
        self._is_lossy = is_lossy(self.format, self.output.compression)
        if self._is_lossy and request.target.method.max_error is not None:
            raise MactError(
                f"{destination}: its compression is lossy, so no error bound holds; "
                "leave out --max-error, or write a lossless file"
            )
        try:
            self.plans = self._plans()
        except MactError as error:
            raise MactError(f"{path}: {error}") from None
        # Pages of one kind share a plan. Its watch notes the range of the values, for the bound.
        self.watches = {plan: RangeWatch(plan.conversion) for plan in self.plans}
        depth, white = self.output.depth, self.output.maximum
        self._rounders = {
            plan: OutputMaxRounder(plan.conversion, depth, white) for plan in self.watches if white
        }
        self._names_source = request.output.metadata == "all"
        self.summary = request_summary(path, request)
        self.origin = origin_of(path, destination, self._names_source)
        self._backgrounds = list(map(self._background_of, self.pages))
        self._shows_background = False
        self.tally = _Tally([page.info.height * page.info.width for page in self.pages])
        self.pixels = sum(self.tally.pixels_left)
        self.clipped = 0
        self._keeps_nan = self.output.depth == "float"

    @property
    def held_bytes(self) -> int:
        """About how much memory writing holds. Only a WebP is made in one piece."""
        return _WEBP_BYTES_A_PIXEL * self.pixels if self.format == "webp" else 0

    @property
    def _is_render(self) -> bool:
        """A render's alpha is coverage, so it mixes light. A browser mixes stored values."""
        return self.image.format == "exr"

    def _background_color(self) -> tuple[int, int, int]:
        return self.request.output.background or (BLACK if self._is_render else WHITE)

    def _background_of(self, page: SourcePage) -> Background | None:
        if "alpha" not in page.info.extras or holds_alpha(self.format, self.output.compression):
            return None
        spec = page.meaning.spec if self._is_render else self.target
        alpha = page.info.extras.index("alpha") - len(page.info.extras)
        return Background.of(self._background_color(), spec, alpha, page.rendering)

    def _source_depth(self) -> Depth:
        """The depth of the RGB or CMYK original, which a file in Lab keeps in its record."""
        if self.pages[0].meaning.spec.space in DEVICE_SPACES:
            return max((page.info.depth for page in self.pages), key=DEPTH_ORDER.index)
        return self.image.record.source_depth if self.image.record else "8"

    def _describe_output(self) -> Output:
        options, is_device = self.request.output, self.space.name in DEVICE_SPACES
        profile = profile_of(self.target.device) if is_device else None
        cicp = cicp_of(self.target.device) if is_device else None
        return Output(
            self.space.name,
            tuple(ChannelRange(*channel[:3]) for channel in self.space.channels),
            white_name(self.target.white) if self.space.colorimetric else None,
            stored_depth(self.destination, options, self.target, self.source_depth),
            tuple(page.info for page in self.pages),
            options.compression,
            options.reader,
            lab_profile() if options.reader == "photoshop" else profile,
            maximum=options.maximum,
            quality=options.quality or DEFAULT_QUALITY,
            tile=options.tile,
            pyramid=options.pyramid,
            averaging=averaging_of(self.space) if options.pyramid else None,
            cicp=cicp,
            annotations=read_annotations(self.path, options.metadata, self.request.input.reading),
        )

    def _plans(self) -> list[Plan]:
        """One for each page."""
        # The kernels round to integers only for RGB or inks whose white is the largest code.
        is_integer = self.space.name in DEVICE_SPACES and self.output.depth != "float"
        out_dtype = (
            f"uint{self.output.depth}" if is_integer and not self.output.maximum else "float32"
        )
        steps = quantisation_steps(self.destination, self.output)
        conversions = (
            page.conversion(self.target, self.request.target.method) for page in self.pages
        )
        return [
            make_plan(replace(each, out_dtype=out_dtype, code_steps=steps)) for each in conversions
        ]

    def run(self, threads: int, advance: Callable[[int], None] = lambda pixels: None) -> Report:
        """`advance` is called with each region's count of pixels. It may raise to stop the job."""
        # Some formats are decoded whole on the first read. Ctrl-C during that leaves no partial
        # file, if it comes before the output is opened.
        self.pages[0].page.read(Region(0, 0, 1, 1))
        in_order = partial(ordered_map, threads=threads if self.pixels > _ONE_THREAD_PIXELS else 1)
        produce = partial(self._produce, advance)
        write_image(self.claimed, self.output, produce, self._record, in_order)
        first, plan = self.pages[0], self.plans[0]
        return Report(
            input=self.path,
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
            error_bound=self._bound(),
            bound_kind=self._bound_kind(),
            clipped=self.clipped,
            seconds=time.perf_counter() - self.started,
            notices=(*source_notices(self.image, self.pages), *self._notices()),
        )

    def _produce(self, advance: Callable[[int], None], index: int, region: Region) -> Produced:
        """Reads and converts a region of page `index`. Several threads call this at once."""
        page, plan = self.pages[index], self.plans[index]
        source, missing = page.read_with_missing(region)
        background = self._backgrounds[index]
        if background and self._is_render:
            source = source.copy()
            self._shows_background |= background.put_behind(source, page.info.maximum)
        shape = (len(source), len(self.space.channels) + len(page.info.extras))
        target = _scratch.array(shape, plan.conversion.out_dtype)
        clipped = plan.run(source, target)
        if self._rounders:
            target, outside = self._rounders[plan](target)
            clipped += outside
        self.watches[plan].see(source, target)
        if missing is not None:
            mark_missing(target, missing, page.info, math.nan if self._keeps_nan else 0)
        if background and not self._is_render:
            self._shows_background |= background.put_behind(target, self.output.maximum or 255)
        with self.tally.lock:
            self.tally.missing += 0 if missing is None else int(np.count_nonzero(missing))
            self.tally.clipped += clipped
            self.tally.pixels_left[index] -= len(source)
            if not self.tally.pixels_left[index]:
                page.page.release()
        advance(len(source))
        if self.output.pyramid and page.info.stored_float and not self._keeps_nan:
            # A NaN has become 0, which must not be averaged into the smaller levels.
            missing = with_nan(missing, source[:, : page.info.colors])
        size = region.height, region.width
        return Produced(
            target.reshape(*size, -1), None if missing is None else missing.reshape(size)
        )

    def _bound(self) -> float | None:
        if self.clipped or self._is_lossy:
            return None
        bounds = [watch.bound(plan) for plan, watch in self.watches.items()]
        return None if None in bounds else max(filter(None, bounds))

    def _bound_kind(self) -> str | None:
        if self._bound() is None:
            return None
        return "measured" if "measured" in {plan.bound_kind for plan in self.watches} else "proved"

    def _zeroed(self) -> int:
        """The missing pixels that became 0 in an integer file. They count as clipped."""
        return 0 if self._keeps_nan else self.tally.missing

    def _record(self, clipped_by_codes: int) -> Record:
        """The note that mact keeps in the file. The writer gives the pixels that it clipped."""
        self.clipped = min(self.tally.clipped + clipped_by_codes + self._zeroed(), self.pixels)
        # HSI, HSV and SCT have a meaning only with their RGB space, so the record must keep it.
        keeps_rgb = self.space.name not in DEVICE_SPACES and not self.space.colorimetric
        device = self.target.device
        return Record(
            self.space.name,
            self.output.white,
            os.path.basename(self.path) if self._names_source else None,
            self.source_depth,
            device.name if keeps_rgb else self.pages[0].meaning.rgb,
            self.plans[0].method.name,
            self._bound(),
            profile_of(device) if keeps_rgb and device.name not in NAMED_SPACES else None,
            self.summary,
            self._bound_kind(),
            self.origin,
        )

    def _notices(self) -> list[str]:
        notices = unused_option_notices(self.request.input, self.request.target, self.plans)
        if self._shows_background and not self.request.output.background:
            title = limits_of(self.format, self.output.compression).title
            notices.append(
                f"{title} holds no alpha, so the picture was laid over "
                f"#{bytes(self._background_color()).hex()}; --background chooses another colour"
            )
        if self.tally.missing:
            stand_in = "the background" if self._shows_background else "0"
            notices.append(
                missing_notice(self.tally.missing, self.pixels, self._keeps_nan, stand_in)
            )
        if clipped := self.clipped - self._zeroed():
            why = clipping_reason(self.plans[0], self.output, self.format, self.tally.clipped > 0)
            notices.append(f"{clipped:,} of {self.pixels:,} pixels {why}")
        if any(rounder.passes_white for rounder in self._rounders.values()):
            white = self.output.maximum
            notices.append(f"some codes pass --output-max {white:g}, as light brighter than white")
        for plan, watch in () if self._is_lossy else self.watches.items():
            if not plan.route.bounded:
                notices.append(
                    "Little CMS applied the profile's table of floats, so no bound holds"
                )
            elif not self.clipped:
                notices += watch.notices(plan)
        notices += format_notices(
            self.destination, self.request, self.output, self.target, self.source_depth
        )
        notices += annotation_notices(self.destination, self.output)
        return list(dict.fromkeys([*notices, *filter(None, map(coarseness, self.watches))]))
