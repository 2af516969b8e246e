"""Converts and compares arrays, in pieces that threads share."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mact_cli.color.rgb import SRGB, TableSpace
from mact_cli.color.whites import D65
from mact_cli.engine.differences import fill_differences, metric_named
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.request import Conversion, Encoding
from mact_cli.engine.spaces import SPACES
from mact_cli.engine.threads import ordered_map, thread_count
from mact_cli.errors import MactError
from mact_cli.jobs.options import InputOptions, TargetOptions

Array = NDArray[Any]
PIECE_PIXELS = 1 << 18
# A longer last axis is probably a width, not channels.
MOST_CHANNELS = 32


def convert_array(
    pixels: ArrayLike,
    given: InputOptions,
    target: TargetOptions,
    threads: int | None,
    out: Array | None,
) -> Any:
    """The work of `mact.convert`."""
    colors = _as_colors(pixels)
    if out is not None:
        _check_out(out, colors, target.space)
    conversion = _conversion(
        colors.dtype, given, target, "float32" if out is None else out.dtype.name
    )
    plan = make_plan(conversion)
    if _is_lazy(colors):
        block = partial(_convert_block, conversion, thread_count(threads or 1))
        return colors.rechunk({-1: -1}).map_blocks(block, meta=np.empty((0,) * colors.ndim, "f4"))
    if out is None:
        out = np.empty(colors.shape, np.float32)
    elif np.may_share_memory(colors, out):
        colors = colors.copy()
    run_plan(plan, colors, out, thread_count(threads))
    return out


def array_differences(
    first: ArrayLike, second: ArrayLike, metric: str | int, exact: bool, threads: int | None
) -> Any:
    """The work of `mact.delta_e`."""
    name = metric_named(metric)
    pair = [_as_colors(lab)[..., :3] for lab in (first, second)]
    for lab in pair:
        _refuse_codes(lab.dtype, "lab")
    try:
        pair = list(np.broadcast_arrays(*pair)) if pair[0].shape != pair[1].shape else pair
    except ValueError:
        raise MactError(
            f"shapes {pair[0].shape} and {pair[1].shape} do not match; give colours in pairs"
        ) from None
    dtype = np.float64 if exact else np.float32
    if any(map(_is_lazy, pair)):
        dask = sys.modules["dask.array"]
        block = partial(array_differences, metric=name, exact=exact, threads=threads or 1)
        return dask.apply_gufunc(
            block, "(c),(c)->()", *pair, output_dtypes=dtype, allow_rechunk=True
        )
    distances = np.empty(pair[0].shape[:-1], dtype)
    working = np.result_type(*pair, np.float32).char.replace("g", "d")

    def fill(piece: tuple[Any, ...]) -> int:
        one, other = (_rows(lab[piece], working) for lab in pair)
        fill_differences(name, one, other, distances[(*piece, ...)].reshape(-1))
        return 0

    _over_pieces(fill, distances.shape, thread_count(threads))
    return distances[()]


def run_plan(plan: Plan, pixels: Array, out: Array, threads: int) -> int:
    """Convert arrays of any strides. Returns the number of pixels that were clipped."""
    run = plan.run

    def convert_piece(piece: tuple[Any, ...]) -> int:
        source, target = _rows(pixels[piece], plan.conversion.dtype), out[piece]
        if target.flags.carray and target.dtype.isnative:
            return run(source, target.reshape(-1, out.shape[-1]))
        rows = np.empty((len(source), out.shape[-1]), plan.conversion.out_dtype)
        clipped = run(source, rows)
        target[...] = rows.reshape(target.shape)
        return clipped

    return _over_pieces(convert_piece, pixels.shape[:-1], threads)


def _over_pieces(
    work: Callable[[tuple[Any, ...]], int], shape: tuple[int, ...], threads: int
) -> int:
    few = math.prod(shape) <= PIECE_PIXELS
    return sum(ordered_map(work, _pieces(shape), 1 if few else threads))


def _pieces(shape: tuple[int, ...]) -> Iterator[tuple[Any, ...]]:
    """Indices that cover `shape` in pieces that fit a cache, each contiguous if the whole is."""
    inner = math.prod(shape[1:])
    if math.prod(shape) <= PIECE_PIXELS:
        yield ()
    elif inner <= PIECE_PIXELS:
        step = PIECE_PIXELS // inner
        yield from ((slice(at, at + step),) for at in range(0, shape[0], step))
    else:
        yield from ((at, *rest) for at in range(shape[0]) for rest in _pieces(shape[1:]))


def _rows(colors: Array, dtype: str) -> Array:
    if not (colors.dtype == dtype and colors.flags.c_contiguous and colors.flags.aligned):
        with np.errstate(over="ignore", invalid="ignore"):
            colors = np.array(colors, dtype, order="C")
    return colors.reshape(-1, colors.shape[-1])


def _is_lazy(colors: object) -> bool:
    return "dask.array" in sys.modules and isinstance(colors, sys.modules["dask.array"].Array)


def _as_colors(given: Any) -> Any:
    pillow = sys.modules.get("PIL.Image")
    if pillow and isinstance(given, pillow.Image) and given.mode not in ("RGB", "RGBA", "RGBX"):
        raise MactError(
            f"a Pillow image in mode {given.mode} is not RGB; give its file to convert_file"
        )
    wrapped = None if isinstance(given, np.ndarray) else getattr(given, "data", None)
    try:
        colors = given if _is_lazy(given) else wrapped if _is_lazy(wrapped) else np.asarray(given)
    except (ValueError, TypeError):
        raise MactError("the colours do not form an array; give one of shape (..., 3)") from None
    assert colors is not None
    if colors.dtype.kind not in "uifb":
        raise MactError(f"colours cannot be {colors.dtype.name}; give uint8, uint16 or floats")
    if not colors.ndim or not 3 <= colors.shape[-1] <= MOST_CHANNELS:
        raise MactError(
            f"an array of shape {colors.shape} is not colours; put 3 to {MOST_CHANNELS} channels "
            "on the last axis"
        )
    return colors


def _check_out(out: Any, colors: Any, space: str) -> None:
    if _is_lazy(colors):
        raise MactError("a Dask array gives a lazy result; leave out out=")
    types = ("float32",) if SPACES[space].transforms else ("float32", "uint8", "uint16")
    suits = isinstance(out, np.ndarray) and out.shape == colors.shape and out.flags.writeable
    if not suits or out.dtype.name not in types:
        raise MactError(
            f"out must be a writable array of shape {colors.shape} and type {' or '.join(types)}"
        )


def _refuse_codes(dtype: np.dtype[Any], space: str) -> None:
    if dtype.kind in "ub":
        raise MactError(
            f"{space} as {dtype.name} is some program's own encoding; give floats in true units"
        )


def _conversion(
    dtype: np.dtype[Any], given: InputOptions, target: TargetOptions, out_dtype: str
) -> Conversion:
    entry, device = SPACES[given.source or "rgb"], given.rgb or SRGB
    if isinstance(device, TableSpace) and device.channels != 3:
        raise MactError("rgb= is a CMYK profile; give an RGB one, or use convert_file")
    white = (given.from_white if entry.takes_white else None) or D65
    source = Encoding(entry.name, white, device)
    is_codes = dtype.name in ("uint8", "uint16")
    if entry.transforms:
        _refuse_codes(dtype, entry.name)
        if given.input_max:
            raise MactError(f"{entry.name} comes in true units; leave out input_max")
    elif dtype.kind != "f" and not is_codes and not given.input_max:
        raise MactError(
            f"{dtype.name} does not say which value is white; use uint8 or uint16, "
            "or give input_max (255 for 8-bit values)"
        )
    maximum = given.input_max or (float(np.iinfo(dtype).max) if is_codes else 1.0)
    deep = not is_codes and not np.can_cast(dtype, np.float32)
    working = dtype.name if is_codes else "float64" if deep and target.method.exact else "float32"
    return Conversion(
        source,
        target.encoding(source),
        target.method,
        working,
        maximum,
        out_dtype,
        narrowed=deep and working == "float32",
    )


def _convert_block(conversion: Conversion, threads: int, block: Array) -> Array:
    out = np.empty(block.shape, np.float32)
    run_plan(make_plan(conversion), block, out, threads)
    return out
