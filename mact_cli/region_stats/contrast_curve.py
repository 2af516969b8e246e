"""The smooth, rising curves with which a chart's profile may undo a camera's contrast.

Such a curve acts on *tones*: the light that a photograph was read as, in sRGB's encoding, whose
steps look about even. It starts at 0, and the logarithm of its slope is a line through a few knots.
So it always rises, and if all those logarithms are equal, it changes nothing.
"""

import numpy as np

from mact_cli.color.curves import SRGB_CURVE, Curves, SampledCurve, apply_curves
from mact_cli.images import Pixels

KNOTS = 9
SAMPLES = 4 * 255 + 1  # in a profile; each 8-bit code has one of its own
_STEPS = 256  # in which the slope is summed
_FROM_KNOTS = np.array(
    [np.interp(np.linspace(0, KNOTS - 1, _STEPS), range(KNOTS), each) for each in np.eye(KNOTS)]
)


def tones_of(curves: Curves, stored: Pixels) -> Pixels:
    return SRGB_CURVE.inverse()(apply_curves(curves, stored))


def corrected_light(log_slopes: Pixels, tones: Pixels, top: float) -> Pixels:
    """The light of the tones, under each row of `log_slopes`.

    The knots reach to `top`, which stays as it is. Above that, the curve goes straight on.
    """
    rises = np.exp(log_slopes @ _FROM_KNOTS)
    rises *= top / rises.sum(axis=1, keepdims=True)
    places = tones * (_STEPS / top)
    steps = places.clip(0, _STEPS - 1).astype(int)
    return SRGB_CURVE(rises.cumsum(axis=1)[:, steps] + rises[:, steps] * (places - steps - 1))


def roughness(log_slopes: Pixels) -> Pixels:
    """For each row, numbers that are about 1 or less for a camera's curve."""
    return np.hstack([np.diff(log_slopes) * 1.5, np.diff(log_slopes, 2) * 3])


def sampled_curves(curves: Curves, log_slopes: Pixels, top: float) -> tuple[Curves, float]:
    """The corrected curves, which in a profile must end at 1, and the light that 1 stands for."""
    ramps = np.linspace((0, 0, 0), 1, SAMPLES)
    (light,) = corrected_light(log_slopes[None], tones_of(curves, ramps), top)
    red, green, blue = (SampledCurve(tuple(each)) for each in (light.T / light.max()).tolist())
    return (red, green, blue), light.max()
