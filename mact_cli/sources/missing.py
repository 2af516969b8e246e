"""Marks the pixels that a file says it has no data for, such as those outside a map."""

import numpy as np

from mact_cli.images import PageInfo, Pixels, fill_pixels


def mark_missing(pixels: Pixels, missing: Pixels, page: PageInfo, value: float = np.nan) -> None:
    """Puts `value` in all channels of the missing pixels, but makes their alpha transparent."""
    marked = np.full(pixels.shape[-1], value, pixels.dtype)
    for channel, extra in enumerate(page.extras, len(marked) - len(page.extras)):
        if extra == "alpha":
            marked[channel] = 0
    fill_pixels(pixels, missing, marked)


def missing_notice(count: int, total: int, are_nan: bool, stand_in: str = "0") -> str:
    start = f"{count:,} of {total:,} pixels are missing data"
    if are_nan:
        return f"{start}, and became NaN"
    return (
        f"{start}, and became {stand_in}, so no error bound holds; "
        "a .tif with --depth float keeps them as NaN"
    )
