"""The least and the greatest value of each colour, at three places along a conversion."""

from collections.abc import Sequence

import numpy as np

from mact_cli.color import backgrounds, links, stored_light
from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.conversion import Conversion
from mact_cli.engine.lowering.scheme import Step
from mact_cli.engine.route import Route

# As in kernels/program.h: once decoded, before a stage clips them, and before they become codes.
DECODED, UNCLIPPED, RESULT = range(3)
NEVER, IN_SOURCE = -1, -2
_CLIPPING = (
    links.clip_negatives,
    backgrounds.over,
    backgrounds.inks_over,
    stored_light.within_half,
)


def no_extremes() -> Colors:
    """For each place, the lows and the highs of up to four colours. They always include 0."""
    return np.zeros((3, 2, 4))


def widen(extremes: Colors, planes: Sequence[Colors]) -> None:
    """For one place. NaN is skipped: it needs no bound."""
    for channel, values in enumerate(planes):
        for side, pick in zip(extremes, (np.fmin, np.fmax), strict=True):
            side[channel] = pick(side[channel], pick.reduce(values, None, initial=0))


def watched_places(conversion: Conversion, route: Route, steps: Sequence[Step]) -> list[int]:
    """After how many steps each place lies. One whose range is known beforehand is left out, and
    the result is watched anyway wherever it is clipped."""
    decoding, dtype = conversion.decoding, conversion.dtype
    if route.decoding:
        is_known = (decoding.ycbcr or decoding.clips) and not decoding.premultiplied
        decoded = NEVER if is_known else route.decoding
    else:
        is_known = dtype.startswith("uint") and np.iinfo(dtype).max <= conversion.full_scale
        decoded = NEVER if is_known and not route.before else IN_SOURCE
    clipping = (k for k, step in enumerate(steps) if step.stage.formula in _CLIPPING)
    # Toward RGB, the result shows whether a colour lies outside the gamut.
    shows_gamut = conversion.target.space == "rgb" and SPACES[conversion.from_spec.space].transforms
    # An HDR file states its peak.
    is_watched = shows_gamut or (conversion.target.space == "rgb" and conversion.target.hdr())
    return [decoded, next(clipping, NEVER), len(steps) if is_watched else NEVER]
