"""Floats do not say which value is white. Large ones are refused until the caller has said."""

from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.options import opt

# Untagged floats above this are more likely on 0…255 than brighter than white.
LARGEST_PLAUSIBLE = 4


def implausible_scale(peak: float, space: str) -> str:
    """The cause and the remedy, for floats that reach `peak`."""
    if space == "cmyk":
        return (
            f"its inks reach {peak:g}, where full ink is 1; "
            f"if they are per cent, give {opt.INPUT_MAX(100)}"
        )
    return (
        f"untagged floats reach {peak:g}, where white is 1; give white's value, as in "
        f"{opt.INPUT_MAX(255)}, or {opt.RGB('linear')} for light brighter than white, "
        f"or {opt.FROM} if they are not RGB"
    )


def check_peak(peak: float, space: str, title: str = "the array") -> None:
    if peak > LARGEST_PLAUSIBLE:
        raise MactError(f"{title}: {implausible_scale(peak, space)}")


def check_float_scale(colors: Any, axis: int, space: str) -> None:
    """`axis` holds the channels. Those after the colours, such as depth, may have any scale."""
    channels = np.moveaxis(colors, axis, 0)[: 4 if space == "cmyk" else 3]
    check_peak(float(np.fmax.reduce(channels, None, initial=0)), space)
