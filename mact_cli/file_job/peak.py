"""The peak that a PQ or HLG file states, which tells a viewer how far to bring its light down."""

import math
from collections.abc import Sequence

import numpy as np

from mact_cli.color.hdr import HLG_PEAK, SYSTEM_GAMMA
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.watch import RangeWatch
from mact_cli.sources.pages import SourcePage

NEARLY_WHITE = 1.001  # an SDR picture that has been through Lab comes back this bright


def output_peak(
    target: ColorSpec, pages: Sequence[SourcePage], watches: Sequence[RangeWatch]
) -> float | None:
    """In cd/m². The input's own, where that is known, so that both files look alike. Otherwise it
    is the brightest channel that was written, which is what MaxCLL means."""
    curve = target.hdr(watches[0].conversion.connection) if target.space == "rgb" else None
    if curve is None:
        return None
    known = [page.brightness.result_peak() for page in pages]
    if None not in known:
        return max(filter(None, known))
    signal = min(max(watch.result_extremes[1].max() for watch in watches), 1.0)
    light, white = float(curve(np.array(signal))), curve.reference_white
    peak = HLG_PEAK * light**SYSTEM_GAMMA if curve.is_hlg else light * white
    return white if peak <= NEARLY_WHITE * white else float(math.ceil(peak / (1 + 1e-5)))
