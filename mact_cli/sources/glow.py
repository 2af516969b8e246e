"""Light where alpha is 0. Premultiplied colour may hide nothing and still shine, like a flame."""

import numpy as np

from mact_cli.images import PageInfo, Pixels


def glowing(samples: Pixels, info: PageInfo) -> Pixels | None:
    """Flags the rows of samples that show even if their alpha is 0. None if no pixel can."""
    decoding = info.decoding
    is_zero_black = not (decoding.ycbcr or decoding.scales or info.inverted)
    if not (decoding.premultiplied and info.model in ("rgb", "grey") and is_zero_black):
        return None
    red, green, blue = (samples[:, channel] for channel in range(3))
    return np.asarray((red > 0) | (green > 0) | (blue > 0))
