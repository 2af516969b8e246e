"""One file to one file: strips go from the reader through a plan to the writer."""

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mact_cli.color.cicp import cicp_of
from mact_cli.color.icc.little_cms import lab_profile
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import RELATIVE
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.threads import ordered_map
from mact_cli.engine.watch import RangeWatch
from mact_cli.errors import MactError
from mact_cli.images import (
    DEFAULT_QUALITY,
    ChannelRange,
    Depth,
    Image,
    Output,
    Produced,
    Record,
    Region,
    check_output,
    is_lossy,
    output_format,
    quantisation_steps,
    with_nan,
    write_image,
)
from mact_cli.jobs.averaging import averaging_of
from mact_cli.jobs.missing import mark_missing, missing_notice
from mact_cli.jobs.options import ConvertRequest
from mact_cli.jobs.origin import origin_of
from mact_cli.jobs.output_max import WhiteCodes
from mact_cli.jobs.sources import Scratch, source_notices, source_pages
from mact_cli.jobs.storing import DEPTH_ORDER, format_notices, stored_depth

_WEBP_BYTES_A_PIXEL = 12
_scratch = Scratch()


@dataclass(frozen=True, kw_only=True)
class Report:
    """What became of one file. The attributes are the keys of `mact convert --json`."""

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


def request_summary(path: str, request: ConvertRequest) -> dict[str, object]:
    """What an output's record must match for --skip-existing."""
    return request.summary() | {"source_length": os.path.getsize(path)}


@dataclass(eq=False, repr=False)
class _Tally:
    """What the threads add up."""

    pixels_left: list[int]
    clipped: int = 0
    missing: int = 0
    lock: threading.Lock = field(default_factory=threading.Lock)


class FileJob:
    def __init__(self, path: str, image: Image, destination: str, request: ConvertRequest) -> None:
        self.path, self.image, self.destination, self.request = path, image, destination, request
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
        self.watches = {plan: RangeWatch(plan.conversion) for plan in self.plans}
        depth, white = self.output.depth, self.output.maximum
        self.codes = {p: WhiteCodes(p.conversion, depth, white) for p in self.watches if white}
        self.summary = request_summary(path, request)
        self.origin = origin_of(path, destination)
        self.tally = _Tally([page.info.height * page.info.width for page in self.pages])
        self.pixels = sum(self.tally.pixels_left)
        self.clipped = 0
        self._keeps_nan = self.output.depth == "float"

    @property
    def held_bytes(self) -> int:
        """About how much memory writing holds. Only a WebP is made in one piece."""
        return _WEBP_BYTES_A_PIXEL * self.pixels if self.format == "webp" else 0

    def _source_depth(self) -> Depth:
        if self.pages[0].meaning.spec.space in ("rgb", "cmyk"):
            return max((page.info.depth for page in self.pages), key=DEPTH_ORDER.index)
        return self.image.record.source_depth if self.image.record else "8"

    def _describe_output(self) -> Output:
        options = self.request.output
        profile = None if self.space.transforms else profile_of(self.target.device)
        cicp = None if self.space.transforms else cicp_of(self.target.device)
        return Output(
            self.space.name,
            tuple(ChannelRange(*channel[:3]) for channel in self.space.channels),
            white_name(self.target.white) if self.space.colorimetric else None,
            stored_depth(self.destination, options, self.space.name, self.source_depth, bool(cicp)),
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
        )

    def _plans(self) -> list[Plan]:
        codes = not self.space.transforms and self.output.depth != "float"
        codes = codes and not self.output.maximum  # the engine's white is the largest code
        storing = {
            "out_dtype": f"uint{self.output.depth}" if codes else "float32",
            "code_steps": quantisation_steps(self.destination, self.output),
        }
        conversions = (
            page.conversion(self.target, self.request.target.method) for page in self.pages
        )
        return [make_plan(replace(conversion, **storing)) for conversion in conversions]  # type: ignore[arg-type]

    def run(self, threads: int, advance: Callable[[int], None] = lambda pixels: None) -> Report:
        """`advance` hears of each strip, and may raise to stop the job."""
        # A long first decode then happens before there is a partial file to clean up.
        self.pages[0].page.read(Region(0, 0, 1, 1))
        in_order = partial(ordered_map, threads=threads if self.pixels > 1 << 18 else 1)
        produce = partial(self._produce, advance)
        write_image(self.destination, self.output, produce, self._record, in_order)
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
        page, plan = self.pages[index], self.plans[index]
        source, missing = page.read_with_missing(region)
        shape = (len(source), len(self.space.channels) + len(page.info.extras))
        target = _scratch.array(shape, plan.conversion.out_dtype)
        clipped = plan.run(source, target)
        if self.codes:
            target, outside = self.codes[plan](target)
            clipped += outside
        self.watches[plan].see(source, target)
        if missing is not None:
            mark_missing(target, missing, page.info, math.nan if self._keeps_nan else 0)
        with self.tally.lock:
            self.tally.missing += 0 if missing is None else int(np.count_nonzero(missing))
            self.tally.clipped += clipped
            self.tally.pixels_left[index] -= len(source)
            if not self.tally.pixels_left[index]:
                page.page.release()
        advance(len(source))
        if self.output.pyramid and page.info.stored_float and not self._keeps_nan:
            missing = with_nan(missing, source[:, : page.info.colors])  # its code shows no sign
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
        """Missing pixels that the output has no mark for. They count as clipped, as NaN does."""
        return 0 if self._keeps_nan else self.tally.missing

    def _record(self, clipped_by_codes: int) -> Record:
        self.clipped = min(self.tally.clipped + clipped_by_codes + self._zeroed(), self.pixels)
        remembers = bool(self.space.transforms) and not self.space.colorimetric
        device = self.target.device
        return Record(
            self.space.name,
            self.output.white,
            os.path.basename(self.path),
            self.source_depth,
            device.name if remembers else self.pages[0].meaning.rgb,
            self.plans[0].method.name,
            self._bound(),
            profile_of(device) if remembers and device.name not in NAMED_SPACES else None,
            self.summary,
            self._bound_kind(),
            self.origin,
        )

    def _notices(self) -> list[str]:
        notices = self._idle_options()
        if self.tally.missing:
            notices.append(missing_notice(self.tally.missing, self.pixels, self._keeps_nan))
        if clipped := self.clipped - self._zeroed():
            notices.append(f"{clipped:,} of {self.pixels:,} pixels {self._clipping()}")
        if any(codes.passes_white for codes in self.codes.values()):
            white = self.output.maximum
            notices.append(f"some codes pass --output-max {white:g}, as light brighter than white")
        for plan, watch in () if self._is_lossy else self.watches.items():
            if not plan.route.bounded:
                notices.append(
                    "Little CMS applied the profile's table of floats, so no bound holds"
                )
            elif not self.clipped:
                notices += watch.notices(plan)
        options = self.request.output
        notices += format_notices(self.destination, options, self.output, self.source_depth)
        return list(dict.fromkeys([*notices, *filter(None, map(coarseness, self.watches))]))

    def _idle_options(self) -> list[str]:
        """Not errors, since they may be meant for other files of the batch."""
        given, source = self.request.input, self.pages[0].meaning.spec
        entry = SPACES[source.space]
        idle = []
        if given.rgb and entry.colorimetric:
            hint = "" if self.space.transforms else "; --to-rgb names the output's space"
            idle.append(f"--rgb has no effect on {source.space} input{hint}")
        elif given.rgb and given.rgb != source.device:
            idle.append("--rgb has no effect on CMYK with its own profile; give a CMYK one")
        if given.input_max and entry.transforms:
            idle.append(f"--input-max has no effect on {source.space} input")
        if given.from_white and not entry.takes_white:
            idle.append(f"--from-white has no effect on {source.space} input")
        if self.request.target.white and not self.space.colorimetric:
            idle.append(f"--white has no effect on {self.space.name} output")
        asked, connections = given.rendering, {plan.conversion.connection for plan in self.plans}
        if not any(each.scales or each.intent != RELATIVE.intent for each in connections):
            flags = ["--intent"] * (asked.intent != RELATIVE.intent) + ["--bpc"] * asked.bpc
            idle += [f"{flag} changed nothing between these two profiles" for flag in flags]
        ends = (self.target, *(page.meaning.spec for page in self.pages))
        if asked.reference_white and not any(end.is_absolute for end in ends):
            idle.append("--reference-white has no effect but on PQ, HLG and ictcp")
        return idle

    def _clipping(self) -> str:
        keep = "--depth float keeps them"
        if self.format != "tiff":
            keep = "a .tif with " + keep
        elif self._is_lossy:
            keep = "--compress zstd with " + keep
        if self.plans[0].method.lut:
            cause, remedy = "the table or the file's range", "leave out --lut"
        elif not self.space.transforms:
            cause, remedy = f"the {self.target.device.name} gamut", keep
        elif self.tally.clipped:
            cause, remedy = f"what {self.space.name} holds (negative RGB)", "--space lab keeps them"
        else:
            cause, remedy = "the range of the file's codes", keep
        if self.output.depth != "float" and any(page.info.stored_float for page in self.pages):
            cause += ", or were NaN,"
        return f"lay outside {cause} and were clipped, so no error bound holds; {remedy}"


def coarseness(plan: Plan) -> str | None:
    """A warning where the error would show: above 1 ΔE76, or its like in another measure."""
    space, method = SPACES[plan.conversion.target.space], plan.method
    if plan.bound is None or plan.bound <= 1000 * space.promise or not space.degrees:
        return None
    if method.lut:
        better = "a larger table, or none, is closer"
    elif method.degree:
        doubled = method.degree * 2
        degree = doubled if doubled in space.degrees.paper[4:] else space.degrees.paper[-1]
        better = f"try --degree {','.join(map(str, degree))}, or leave out --degree for the default"
    elif any(plan.conversion.code_steps):
        better = "--depth 16 or float is closer"
    else:
        better = "the profile's tone curve jumps, or is very steep"
    return f"the error can reach {plan.bound:.3g} {space.measure}, which shows; {better}"
