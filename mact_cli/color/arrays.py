"""Helpers for arrays of shape (..., 3)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Colors = NDArray[Any]
Function = Callable[..., Colors]


def split(colors: Colors) -> tuple[Colors, Colors, Colors]:
    return colors[..., 0], colors[..., 1], colors[..., 2]


def join(*channels: Colors) -> Colors:
    return np.stack(channels, axis=-1)


def quotient(dividend: Colors, divisor: Colors) -> Colors:
    """0 where the divisor is 0: an undefined angle or chromaticity is 0, never NaN."""
    undefined = divisor == 0
    return np.where(undefined, 0.0, dividend / np.where(undefined, 1.0, divisor))


def wrapped(angle: Colors, turn: float) -> Colors:
    """The same angle in [0, turn), even once it is rounded to float32."""
    angle = np.where(angle < 0, angle + turn, np.where(angle >= turn, angle - turn, angle))
    return np.where(angle.astype(np.float32) >= np.float32(turn), 0.0, angle + 0.0)


def mixed(colors: Colors, matrix: Colors) -> Colors:
    """Apply a matrix whose rows sum to 1, in a form that leaves greys exactly as they are."""
    first, second, third = split(colors)
    weights = mix_weights(matrix)
    across, along = first - second, third - second
    return join(*(colors[..., c] + (p * across + q * along) for c, (p, q) in enumerate(weights)))


def mix_weights(matrix: Colors) -> Colors:
    """What each channel gains from first − second and from third − second."""
    weights: Colors = (matrix - np.eye(3))[:, ::2]
    return weights
