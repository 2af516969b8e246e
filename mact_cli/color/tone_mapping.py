"""Two ways to bring HDR light down to white, which is 1.

Each takes the largest channel, in linear BT.2020, along a curve, and scales all three alike. So a
colour keeps its hue and its saturation.
"""

import math
from collections.abc import Callable

import numpy as np

from mact_cli.color.hdr import PQ, PQ_BLACK, PQ_PEAK, light_from_pq, pq_from_light
from mact_cli.color.spaces.space import Triple
from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Formula, Value

USUAL_PEAK = 1000.0  # cd/m², of content that states none
MOST_STOPS, HIGHLIGHT_BEND = 6, 0.65  # of SMPTE ST 2094-50
# BT.2408's fits hold down to about 2.4 cd/m², as octaves below PQ's peak and as a signal below 1.
FITTED_OCTAVES, FITTED_DROP = 12.0, 0.8


def reference_white_tones(
    r: Value,
    g: Value,
    b: Value,
    *,
    top: Value,
    white: Value,
    x_slope: Value,
    x_bend: Value,
    y_slope: Value,
    y_bend: Value,
) -> Triple:
    """SMPTE ST 2094-50: a straight line to (1, white), then a quadratic Bézier to (top, 1)."""
    x = f.maximum(f.maximum(r, g), f.maximum(b, 1))
    above = f.minimum(x, top) - 1
    t = above / (x_slope + f.sqrt(x_bend * above + x_slope * x_slope))
    factor = ((y_bend * t + 2 * y_slope) * t + white) / x
    return r * factor, g * factor, b * factor


def reference_white_data(peak: float, reference_white: float) -> dict[str, float]:
    stops = min(math.log2(peak / reference_white), MOST_STOPS)
    usual_stops, top = math.log2(USUAL_PEAK / reference_white), 2**stops
    # With a reference white above 500 cd/m², the standard's line could pass below the curve's end.
    white = max(1 - 0.5 * stops / max(usual_stops, stops), 1 / top)
    y_slope = HIGHLIGHT_BEND * (1 - white)  # from the first control point to the second
    x_slope = y_slope / white
    return {
        "top": top,
        "white": white,
        "x_slope": x_slope,
        "x_bend": top - 1 - 2 * x_slope,
        "y_slope": y_slope,
        "y_bend": 1 - white - 2 * y_slope,
    }


def _signal_at(octaves: Value) -> Value:
    """PQ's signal, for light that is so far below PQ's peak."""
    return pq_from_light(f.exp2(-octaves), peak=1.0)


def _octaves_at(drop: Value) -> Value:
    """The inverse, for a signal that is so far below 1."""
    return -f.log2(light_from_pq(1 - drop, full_scale=1.0, peak=1.0))


def bt2408_tones(
    r: Value,
    g: Value,
    b: Value,
    *,
    knee: Value,
    top: Value,
    pq_stops: Value,
    top_signal: Value,
    per_signal: Value,
    white_drop: Value,
    shoulder: Value,
) -> Triple:
    """ITU-R BT.2408, Annex 5: unchanged up to a knee, then a cubic in PQ that ends level at white.

    The standard places the knee so that its Hermite cubic is a plain cube.
    """
    x = f.maximum(f.maximum(r, g), f.maximum(b, knee))
    octaves = pq_stops - f.log2(f.minimum(x, top))
    signal = f.fittable("tone_signal", _signal_at, octaves, FITTED_OCTAVES)
    rest = (top_signal - signal) * per_signal
    drop = (shoulder * rest) * (rest * rest) + white_drop
    factor = f.exp2(pq_stops - f.fittable("tone_octaves", _octaves_at, drop, FITTED_DROP)) / x
    return r * factor, g * factor, b * factor


def bt2408_data(peak: float, reference_white: float) -> dict[str, float]:
    peak = min(peak, PQ_PEAK)
    top, white = PQ.inverse()(np.array([peak, reference_white]) / PQ.reference_white).tolist()
    # For a very dim white, the standard's knee would lie below black.
    knee = max(1.5 * white - 0.5 * top, PQ_BLACK + white / 100)
    return {
        "knee": float(PQ(np.array(knee))) * PQ.reference_white / reference_white,
        "top": peak / reference_white,
        "pq_stops": math.log2(PQ_PEAK / reference_white),
        "top_signal": top,
        "per_signal": 1 / (top - knee),
        "white_drop": 1 - white,
        "shoulder": white - knee,
    }


# By their names in --tone-map: each formula, and what gives its keywords.
TONE_MAPS: dict[str, tuple[Formula, Callable[[float, float], dict[str, float]]]] = {
    "reference-white": (reference_white_tones, reference_white_data),
    "bt2408": (bt2408_tones, bt2408_data),
}
