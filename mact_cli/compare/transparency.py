"""How the alpha of two images differs. An image with no alpha is opaque."""

from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.chroma import Samples, as_rows
from mact_cli.compare.statistics import Statistics
from mact_cli.images import PageInfo
from mact_cli.options import opt
from mact_cli.sources.glow import glowing

ROUNDING = 0.51 / 255  # writing alpha in 8 bits changes it by less than this


class Transparency(NamedTuple):
    """Flags for the pixels whose alpha is 0 in both images, and in only one.

    A pixel that gives light in either image is not among the first.
    """

    in_both: Colors
    in_one: Colors
    alpha_max: float  # the largest difference, on 0…1


def alpha_of(pixels: Samples, info: PageInfo) -> Colors | None:
    """On 0…1, and in float64, so that the same alpha at two depths is the same number."""
    if "alpha" not in info.extras:
        return None
    stored = as_rows(pixels)[:, info.extras.index("alpha") - len(info.extras)]
    alpha: Colors = np.divide(stored, info.extras_scale, dtype=np.float64)
    return alpha.clip(0, 1, out=alpha)


def light_of(pixels: Samples, info: PageInfo) -> Colors | None:
    """Flags for the pixels that show whatever their alpha, if there can be any."""
    return glowing(as_rows(pixels), info) if info.decoding.premultiplied else None


def compare_alphas(
    alphas: list[Colors | None], lights: list[Colors | None], missing: Colors | None
) -> Transparency | None:
    if all(alpha is None for alpha in alphas):
        return None
    first, second = (np.ones(1) if alpha is None else alpha for alpha in alphas)
    if missing is not None:
        first, second = np.where(missing, 0, first), np.where(missing, 0, second)
    clear = first == 0, second == 0
    largest = np.fmax.reduce(np.abs(first - second), initial=0)
    in_both = clear[0] & clear[1]
    for light in lights:
        if light is not None:
            in_both &= ~light if missing is None else ~light | missing
    return Transparency(in_both, clear[0] ^ clear[1], float(largest))


def alpha_notice(statistics: Statistics, counted_as_nan: bool) -> str | None:
    if count := statistics.transparent_in_one:
        pixels = f"{count:,} pixel{' is' if count == 1 else 's are'} transparent in only one file"
        if counted_as_nan:
            return f"{pixels}; under {opt.ALPHA}, that fails any {opt.FAIL_ABOVE}"
        return (
            f"{pixels}, and only colour was compared; with {opt.ALPHA}, that fails {opt.FAIL_ABOVE}"
        )
    if statistics.alpha_max > ROUNDING:
        return f"alpha differs by up to {statistics.alpha_max:.3g}, and only colour was compared"
    return None
