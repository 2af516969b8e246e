"""Helpers for arrays of shape (..., 3)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Colors = NDArray[Any]


def split(colors: Colors) -> tuple[Colors, Colors, Colors]:
    return colors[..., 0], colors[..., 1], colors[..., 2]


def join(*channels: Colors) -> Colors:
    return np.stack(channels, axis=-1)
