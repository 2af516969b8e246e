"""Carries a masked array's mask through a conversion."""

from collections.abc import Callable
from typing import Any

import numpy as np


def with_mask(convert: Callable[[Any], Any], colors: Any, axis: int, count: int) -> Any:
    """A pixel is masked in every channel if one of its `count` colours was.

    What lies under the mask is not converted, since it may be a fill value such as 1e20.
    """
    result = convert(colors.filled(0))
    hidden = np.moveaxis(np.ma.getmaskarray(colors), axis, -1)
    mask = np.empty(result.shape, bool)
    channels = np.moveaxis(mask, axis, -1)
    channels[...] = hidden[..., :count].any(axis=-1, keepdims=True)
    if extras := hidden.shape[-1] - count:
        channels[..., -extras:] |= hidden[..., count:]
    if isinstance(result, np.ma.MaskedArray):  # it was given as `out`
        result.mask = mask
        return result
    return np.ma.MaskedArray(result, mask)
