"""Colour differences between arrays of Lab."""

import sys
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mact_cli.arrays.pieces import Piece, over_pieces
from mact_cli.engine.differences import fill_differences
from mact_cli.errors import MactError
from mact_cli.options import opt
from mact_cli.sources.array_checks import (
    as_array,
    axis_number,
    check_numbers,
    find_channels,
    is_lazy,
    is_masked,
    is_on_gpu,
    readable,
    refuse_codes,
)


def array_differences(
    first: ArrayLike,
    second: ArrayLike,
    metric: str | int,
    exact: bool,
    threads: int | None,
    channel_axis: int | None,
) -> Any:
    """Does the work of `mact.delta_e`."""
    name = opt.METRIC.check(metric)
    given, pair = [as_array(first), as_array(second)], []
    if threads is not None:
        threads = opt.THREADS.check(threads)
    if channel_axis is not None:  # count it from the end, since shapes broadcast from there
        longest = max((lab.shape for lab in given), key=len)
        channel_axis = axis_number(channel_axis, longest) - len(longest)
    for lab in given:
        check_numbers(lab.dtype)
        refuse_codes(lab.dtype, "lab")
        is_one_color = channel_axis is not None and lab.ndim == 1
        axis = find_channels(lab, -1 if is_one_color else channel_axis)
        pair.append((lab if axis == lab.ndim - 1 else np.moveaxis(lab, axis, -1))[..., :3])
    masks = [np.ma.getmaskarray(lab).any(axis=-1) for lab in pair if is_masked(lab)]
    pair = [lab.filled(0) if is_masked(lab) else lab for lab in pair]
    on_gpu = any(map(is_on_gpu, pair))
    try:
        if on_gpu:
            np.broadcast_shapes(pair[0].shape, pair[1].shape)
        elif pair[0].shape != pair[1].shape:
            pair = list(np.broadcast_arrays(*pair))
    except ValueError:
        raise MactError(
            f"shapes {given[0].shape} and {given[1].shape} do not match; give colours in pairs"
        ) from None
    if masks and (on_gpu or any(map(is_lazy, pair))):
        raise MactError("a masked array pairs only with a NumPy array; give its .filled(np.nan)")
    if on_gpu:
        from mact_cli.arrays.cupy_arrays import differences_on_gpu

        return differences_on_gpu(name, pair[0], pair[1], bool(exact))
    dtype = np.float64 if exact else np.float32
    if any(map(is_lazy, pair)):
        options: dict[str, Any] = {"exact": exact, "threads": threads or 1, "channel_axis": -1}
        block = partial(array_differences, metric=name, **options)
        return sys.modules["dask.array"].apply_gufunc(
            block, "(c),(c)->()", *pair, output_dtypes=dtype, allow_rechunk=True
        )
    distances = np.empty(pair[0].shape[:-1], dtype)
    types = ["f4" if np.can_cast(lab.dtype, "f4") else "f8" for lab in pair]

    def fill(piece: Piece) -> int:
        one, other = (readable(lab[piece], each) for lab, each in zip(pair, types, strict=True))
        fill_differences(name, one, other, distances[(*piece, ...)])
        return 0  # no pixel is clipped

    over_pieces(fill, distances.shape, threads)
    if masks:
        hidden = np.broadcast_to(masks[0] | masks[-1], distances.shape)
        return np.ma.MaskedArray(distances, hidden.copy())[()]
    return distances[()]  # a scalar, for one pair of colours
