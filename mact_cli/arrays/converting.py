"""Converts arrays. A small one takes microseconds, so each call does as little as it can."""

from functools import partial
from typing import Any

import numpy as np

from mact_cli.arrays import pieces
from mact_cli.arrays.array_options import ArrayOptions
from mact_cli.arrays.masked_arrays import with_mask
from mact_cli.arrays.pieces import Array
from mact_cli.engine.backends.isa import setting_reader
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.plan import make_plan
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.sources.array_checks import (
    as_array,
    find_channels,
    is_masked,
    is_on_gpu,
    is_picture,
    is_pillow_image,
)
from mact_cli.sources.band_choice import in_band_order
from mact_cli.sources.float_scale import check_float_scale

MOST_JOBS_KEPT = 128
_PICTURE_REFUSAL = (
    "a Converter ignores a picture's own profile; give it {pixels}, or give the picture to convert"
)


class ArrayJob:
    """A conversion that is ready to run."""

    def __init__(self, conversion: Conversion, checks_scale: bool = False) -> None:
        self.checks_scale = checks_scale
        self.conversion, self.plan = conversion, make_plan(conversion)
        self.dtype, self.out_dtype = np.dtype(conversion.dtype), np.dtype(conversion.out_dtype)
        # The C core's own function, if it can run the whole plan with no help from NumPy.
        self.in_core = self.plan.run.in_core if self.plan.run.is_direct else None
        coding = self.plan.run.coding
        self.source_colors = coding.source_colors
        self.added_channels = coding.target_colors - coding.source_colors  # 1 to CMYK, -1 from it

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the conversion is pickled, since another machine needs a plan of its own."""
        return ArrayJob, (self.plan.conversion, self.checks_scale)

    def convert(self, colors: Any, axis: int, threads: int | None, out: Any = None) -> Any:
        if threads is not None and not (type(threads) is int and threads > 0):
            thread_count(threads)  # raises for a bad value, even if no thread is needed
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
        if out is None:
            # NumPy asks for huge pages for a large array, which are far quicker to fill first.
            out = np.empty(shape, self.out_dtype)
        elif not (isinstance(out, np.ndarray) and out.shape == shape and self._suits(out)):
            raise MactError(
                f"out must be a writable array of shape {shape} and type {self.out_dtype}"
            )
        elif np.may_share_memory(colors, out):
            colors = colors.copy()
            self._check_scale(colors, axis)  # later, a refusal would find the input overwritten
        if self.in_core and colors.dtype is self.dtype and colors.size <= 3 * pieces.PIECE_PIXELS:
            if self.checks_scale:
                self._check_scale(colors, axis)
            try:
                self.in_core(axis, colors, out)
                return out
            except ValueError:  # an array is unaligned, or in the other byte order
                pass
        pieces.run_plan(self.plan, colors, out, threads, axis, self._check_scale)
        return out

    def _check_scale(self, colors: Array, axis: int = -1) -> None:
        if self.checks_scale:
            check_float_scale(colors, axis, self.conversion.source.space)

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
    options: tuple[Any, ...],
    channel_axis: int | None,
    threads: int | None,
    out: Any,
    bands: tuple[int, ...] | None = None,
) -> Any:
    """Does the work of `mact.convert`. `options` are the fields of `ArrayOptions`, in order."""
    if type(pixels) is np.ndarray:
        colors = pixels
    elif is_picture(pixels):
        colors, options = ArrayOptions(*options).with_picture(pixels)
        channel_axis = -1
    else:
        colors = as_array(pixels)
    axis = find_channels(colors, channel_axis)
    if bands:
        colors = in_band_order(colors, axis, bands)
    has_type = out is not None and (isinstance(out, np.ndarray) or is_on_gpu(out))
    out_dtype = out.dtype if has_type else None
    # A plan takes far longer to make than a small array to convert, so plans are kept.
    key = (options, colors.dtype, out_dtype is None or out_dtype.char, _isa_setting())
    try:
        job, can_be_kept = _jobs.get(key), True
    except TypeError:  # a list or an array among the options cannot be hashed
        job, can_be_kept = None, False
    if job is None:
        given = ArrayOptions(*options)
        job = ArrayJob(
            given.conversion(colors.dtype, out_dtype), given.leaves_scale_open(colors.dtype)
        )
        # A profile's file may change between calls, and a look-up table is too large to keep.
        if can_be_kept and not given.names_a_file() and given.lut is None:
            if len(_jobs) >= MOST_JOBS_KEPT:
                _jobs.clear()
            _jobs[key] = job
    return job.convert(colors, axis, threads, out)


def _as_assumed(image: Any, source: ColorSpec, has_profile: bool) -> Any:
    """A Pillow image's pixels, unless it says that they mean something else than was assumed."""
    from mact_cli.sources.pillow_images import pillow_pixels, pillow_spec

    pixels, spec = pillow_pixels(image), pillow_spec(image, has_profile)
    if spec.space != source.space or not (has_profile or spec.device == source.device):
        raise MactError(_PICTURE_REFUSAL.format(pixels="the image's profile as rgb="))
    return pixels


def convert_with(
    job: ArrayJob,
    has_profile: bool,
    dtype: Any,
    pixels: Any,
    channel_axis: int | None,
    threads: int | None,
    out: Any,
    bands: tuple[int, ...] | None = None,
) -> Any:
    """Does the work of a `mact.Converter` whose `input_dtype` is `dtype`.

    `has_profile` says that its `rgb` was given, and so overrules a Pillow image's own.
    """
    if is_pillow_image(pixels):
        pixels, channel_axis = _as_assumed(pixels, job.conversion.source, has_profile), -1
    elif is_picture(pixels):
        raise MactError(_PICTURE_REFUSAL.format(pixels="the picture's .pixels"))
    colors = as_array(pixels)
    if colors.dtype != dtype and colors.dtype.name != dtype.name:
        raise MactError(
            f"this Converter is for {dtype.name}, and the pixels are {colors.dtype.name}; "
            "convert them, or make one with another input_dtype"
        )
    axis = find_channels(colors, channel_axis)
    colors = in_band_order(colors, axis, bands) if bands else colors
    if is_on_gpu(colors):  # the GPU has other fits, which must keep the converter's bound
        return job.on_gpu(colors, axis, out, job.plan.bound)
    return job.convert(colors, axis, threads, out)
