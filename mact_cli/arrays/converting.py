"""Converts arrays. A small one takes microseconds, so each call does as little as it can."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mact_cli.arrays import pieces
from mact_cli.arrays.layouts import DType, array_conversion
from mact_cli.arrays.masked_arrays import with_mask
from mact_cli.arrays.pieces import Array
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.engine.backends.extremes import DECODED, NEVER, no_extremes
from mact_cli.engine.backends.isa import current_isa, setting_reader
from mact_cli.engine.conversion import DEFAULT, Conversion
from mact_cli.engine.plan import Plan, in_doubles, make_plan
from mact_cli.engine.watch import RangeWatch
from mact_cli.errors import MactError, about, warn
from mact_cli.options import aliases_in, opt
from mact_cli.request import Request
from mact_cli.sources.array_checks import (
    as_array,
    find_channels,
    is_masked,
    is_on_gpu,
    is_picture,
    is_pillow_image,
)
from mact_cli.sources.array_source import in_band_order, page_like
from mact_cli.sources.float_scale import check_float_scale, check_peak
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.source import with_reference_measured

MOST_JOBS_KEPT = 128
MOST_GAIN_IN_FLOATS = 10  # a match magnifies Lab's errors by its gain


def _plan_for(conversion: Conversion, request: Request) -> Plan:
    """A match is another conversion for each array, and its proof would take far longer than its
    pixels. So it has one only if a method is asked for."""
    match = request.matched.edit if request.matched else None
    if not match or request.method != DEFAULT:
        return make_plan(conversion)
    if max(match.gains) > MOST_GAIN_IN_FLOATS:
        return in_doubles(conversion, current_isa())
    return make_plan(replace(conversion, is_unproved=True))


class ArrayJob:
    """A conversion that is ready to run."""

    def __init__(self, request: Request, dtype: DType, of_out: DType | None = None) -> None:
        self.request, self.given_dtype, self._of_out = request, dtype, of_out
        page = page_like(dtype, request)
        self.conversion = conversion = array_conversion(page, request, of_out)
        self.plan, self._has_no_scale = _plan_for(conversion, request), page.scale.checks_floats
        # The core finds the peak on its way, unless NumPy has changed the samples by then.
        self.checks_scale = self._has_no_scale and not self.plan.route.before
        self.bands, self.notices = request.bands, unused_option_notices(request, [conversion])
        self.dtype, self.out_dtype = np.dtype(conversion.dtype), np.dtype(conversion.out_dtype)
        # The C core's own function, if it can run the whole plan with no help from NumPy.
        self.in_core = self.plan.run.in_core if self.plan.run.is_direct else None
        # Only codes that fill their type cannot leave the usual range.
        self._keeps_limit = bool(self.plan.limit) and (
            self.plan.run.places[DECODED] != NEVER or conversion.opencv
        )
        coding = self.plan.run.coding
        self.source_colors = coding.source_colors
        self.added_channels = coding.target_colors - coding.source_colors  # 1 to CMYK, -1 from it

    def matching(self, colors: Any, axis: int, threads: int | None) -> "ArrayJob":
        """The job for this very array, whose statistics decide the match."""
        from mact_cli.sources.matching import with_match

        if is_on_gpu(colors):
            raise MactError(f"{opt.MATCH} runs on the CPU; give a NumPy array")
        if not colors.size:
            return self
        threads = threads and opt.THREADS.check(threads)
        request = with_match(self.request.but(channel_axis=axis, threads=threads), colors)
        assert request.matched
        warn((f"the array: {each}" for each in request.matched.notices), depth=3)
        return ArrayJob(request, self.given_dtype, self._of_out)

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the request is pickled, since another machine needs a plan of its own."""
        return ArrayJob, (self.request, self.given_dtype, self._of_out)

    def convert(self, colors: Any, axis: int, threads: int | None, out: Any = None) -> Any:
        if threads is not None and not (type(threads) is int and threads > 0):
            threads = opt.THREADS.check(threads)
        shape = colors.shape
        if shape[axis] < self.source_colors:
            raise MactError(f"an array of shape {shape} is not inks; give it four channels")
        if self.added_channels:
            shape = (*shape[:axis], shape[axis] + self.added_channels, *shape[axis + 1 :])
        if type(colors) is not np.ndarray:
            if is_on_gpu(colors):
                return self.on_gpu(colors, axis, out)
            if is_masked(colors):
                convert = partial(self.convert, axis=axis, threads=threads, out=out)
                return with_mask(convert, colors, axis, self.source_colors)
            return self._lazily(colors, axis, threads, out)
        checks_first = not self.checks_scale
        if out is None:
            # NumPy asks for huge pages for a large array, which are far quicker to fill first.
            out = np.empty(shape, self.out_dtype)
        elif not (isinstance(out, np.ndarray) and out.shape == shape and self._suits(out)):
            raise MactError(
                f"out must be a writable array of shape {shape} and type {self.out_dtype}"
            )
        elif np.may_share_memory(colors, out):
            colors, checks_first = colors.copy(), True  # or a refusal would find it overwritten
        if checks_first and self._has_no_scale:
            check_float_scale(colors, axis, self.conversion.from_spec.space)
        if self._keeps_limit:
            return self._within_limit(colors, out, threads, axis)
        if self.in_core and colors.dtype is self.dtype and colors.size <= 3 * pieces.PIECE_PIXELS:
            try:
                if not self.checks_scale:
                    self.in_core(axis, colors, out)
                    return out
                self.in_core(axis, colors, out, extremes := no_extremes())
                self._check_scale(extremes)
                return out
            except ValueError:  # an array is unaligned, or in the other byte order
                pass
        check = self._check_scale if self.checks_scale else None
        pieces.run_plan(self.plan, colors, out, threads, axis, check)
        return out

    def _within_limit(self, colors: Array, out: Array, threads: int | None, axis: int) -> Array:
        """Converts again with a closer method, if the array's values need one."""
        plan: Plan | None = self.plan
        while plan:
            watch = RangeWatch(plan)
            pieces.run_plan(plan, colors, out, threads, axis, watch=watch)
            if self.checks_scale:
                self._check_scale(watch.extremes)
            with about("the array"):
                plan = watch.closer_plan()
        return out

    def _check_scale(self, extremes: Array) -> None:
        check_peak(max(extremes[DECODED, 1].tolist()), self.conversion.from_spec.space)

    def on_gpu(self, colors: Any, axis: int, out: Any, limit: float | None = None) -> Any:
        from mact_cli.arrays.cupy_arrays import convert_on_gpu

        return convert_on_gpu(self.conversion, colors, axis, out, limit)

    def _suits(self, out: Array) -> bool:
        return out.dtype.char == self.out_dtype.char and out.flags.writeable

    def _lazily(self, colors: Any, axis: int, threads: int | None, out: Any) -> Any:
        if out is not None:
            raise MactError("a Dask array gives a lazy result, so out= cannot be used")
        block = partial(self.convert, axis=axis, threads=threads or 1)
        meta = np.empty((0,) * colors.ndim, self.out_dtype)
        chunks = list((colors := colors.rechunk({axis: -1})).chunks)
        chunks[axis] = (colors.shape[axis] + self.added_channels,)
        return colors.map_blocks(block, meta=meta, chunks=tuple(chunks))


_isa_setting = setting_reader()
_jobs: dict[tuple[Any, ...], ArrayJob] = {}


def convert_array(
    pixels: Any,
    keywords: Sequence[str],
    values: tuple[Any, ...],
    channel_axis: int | None,
    threads: int | None,
    out: Any,
) -> Any:
    """Does the work of `mact.convert`. `values` are those of the `keywords`, not yet checked."""
    picture = None
    if type(pixels) is np.ndarray:
        colors = pixels
    elif is_picture(pixels):
        from mact_cli.sources.picture import as_picture

        given = dict(zip(keywords, values, strict=True))
        picture = as_picture(pixels, given["rgb"] is not None or given["profile"] is not None)
        colors, channel_axis = picture.pixels, -1
    else:
        colors = as_array(pixels)
    axis = find_channels(colors, channel_axis)
    has_type = out is not None and (isinstance(out, np.ndarray) or is_on_gpu(out))
    out_dtype = out.dtype if has_type else None
    # A plan takes far longer to make than a small array to convert, so plans are kept.
    meaning = picture and (picture._spec, picture._reference_white, picture._peak)
    key = (values, meaning, colors.dtype, out_dtype is None or out_dtype.char, _isa_setting())
    try:
        job, can_be_kept = _jobs.get(key), True
    except TypeError:  # a list or an array among the options cannot be hashed
        job, can_be_kept = None, False
    if job is None:
        request = Request("mact.convert", dict(zip(keywords, values, strict=True)))
        request = with_reference_measured(request.but(channel_axis=channel_axis))
        job = ArrayJob(
            picture._applied_to(request) if picture else request, colors.dtype, out_dtype
        )
        if can_be_kept and _stays_the_same(request):
            if len(_jobs) >= MOST_JOBS_KEPT:
                _jobs.clear()
            _jobs[key] = job
    if job.notices:
        warn(job.notices, aliases_in(dict(zip(keywords, values, strict=True))), depth=2)
    if job.request.match is not None:
        job = job.matching(colors, axis, threads)
    if job.bands:
        colors = in_band_order(colors, axis, job.bands)
    return job.convert(colors, axis, threads, out)


def _stays_the_same(request: Request) -> bool:
    """A profile's file may change between calls, and a look-up table is too large to keep."""
    profiles = (request.given.get(name) for name in ("rgb", "to_rgb", "look_rgb"))
    names_a_file = any(isinstance(each, str) and each not in NAMED_SPACES for each in profiles)
    names_a_file |= isinstance(request.given.get("look"), str) or "match" in request.given
    return not (names_a_file or request.method.saved or request.method.lut)


def convert_with(job: ArrayJob, pixels: Any, out: Any) -> Any:
    """Does the work of a `mact.Converter`."""
    request, dtype = job.request, job.given_dtype
    channel_axis = request.channel_axis
    if type(pixels) is not np.ndarray and is_picture(pixels):
        pixels, channel_axis = _as_assumed(pixels, job), -1
    colors = as_array(pixels)
    if colors.dtype != dtype and colors.dtype.name != dtype.name:
        raise MactError(
            f"this Converter is for {dtype.name}, and the pixels are {colors.dtype.name}; "
            f"convert them, or make one with another {opt.INPUT_DTYPE}"
        )
    axis = find_channels(colors, channel_axis)
    if request.match is not None:
        job = job.matching(colors, axis, request.threads)
    colors = in_band_order(colors, axis, job.bands) if job.bands else colors
    if is_on_gpu(colors):  # the GPU has other fits, which must keep the converter's bound
        return job.on_gpu(colors, axis, out, job.plan.bound)
    return job.convert(colors, axis, request.threads, out)


def _as_assumed(given: Any, job: ArrayJob) -> Any:
    """A Pillow image's pixels, unless it says that they mean something else than was assumed."""
    from mact_cli.sources.picture import as_picture

    assumed, is_overruled = job.conversion.from_spec, job.request.rgb is not None
    picture = as_picture(given, is_overruled)
    is_alike = picture.space == assumed.space and (is_overruled or picture._spec == assumed)
    if is_pillow_image(given) and is_alike:
        return picture.pixels
    remedy = (
        f"the image's profile as {opt.RGB}" if is_pillow_image(given) else "the picture's .pixels"
    )
    raise MactError(
        f"a Converter ignores a picture's own profile; give it {remedy}, or give the picture to "
        "convert"
    )
