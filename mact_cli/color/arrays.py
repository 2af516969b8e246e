"""Helpers for arrays of shape (..., 3)."""

from typing import Any

import numpy as np

Colors = np.ndarray[Any, np.dtype[Any]]  # as NDArray[Any], without the import of numpy.typing


def split(colors: Colors) -> tuple[Colors, Colors, Colors]:
    return colors[..., 0], colors[..., 1], colors[..., 2]


def join(*channels: Colors) -> Colors:
    return np.stack(channels, axis=-1)
