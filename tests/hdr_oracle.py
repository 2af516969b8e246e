"""HDR's textbook formulas in float64. Like oracle.py, it shares no code with mact."""

import numpy as np
import oracle

M1, M2, C1, C2, C3 = 2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128


def pq(luminance):
    y = (np.asarray(luminance, float) / 10000) ** M1
    return ((C1 + C2 * y) / (1 + C3 * y)) ** M2


def luminance_of_pq(signal):
    root = np.asarray(signal, float) ** (1 / M2)
    return 10000 * (np.maximum(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1)


def luminance_of_hlg(signal):
    a = 0.17883277
    bright = (np.exp((signal - 0.5 + a * np.log(4 * a)) / a) + 1 - 4 * a) / 12
    scene = np.where(signal <= 0.5, signal * signal / 3, bright)
    return 1000 * scene * (scene @ [0.2627, 0.6780, 0.0593])[..., None] ** 0.2


LUMINANCES = {"bt2100-pq": luminance_of_pq, "bt2100-hlg": luminance_of_hlg}


def reference_white(x, peak, white=203):
    """The Bézier's parameter is found by bisection."""
    stops = min(np.log2(peak / white), 6)
    w, k = 1 - 0.5 * min(stops / np.log2(1000 / white), 1), 0.65

    def bezier(t, first, second, third):
        return (1 - t) ** 2 * first + 2 * t * (1 - t) * second + t * t * third

    t = np.full_like(x, 0.5)
    for step in 0.5 ** np.arange(2, 56):
        t += np.where(bezier(t, 1, 1 - k + k / w, 2**stops) < x, step, -step)
    return np.where(x <= 1, w * x, bezier(t, w, (1 - k) * w + k, 1))


def bt2408(x, peak, white=203):
    black, span = pq(0), pq(peak) - pq(0)
    given, top = ((pq(each) - black) / span for each in (np.minimum(x * white, peak), white))
    knee = 1.5 * top - 0.5
    t = ((given - knee) / (1 - knee)).clip(0, 1)
    hermite = (
        (2 * t**3 - 3 * t**2 + 1) * knee
        + (t**3 - 2 * t**2 + t) * (1 - knee)
        + (3 * t**2 - 2 * t**3) * top
    )
    return np.where(given < knee, x, luminance_of_pq(hermite * span + black) / white)


CURVES = {"reference-white": reference_white, "bt2408": bt2408}


def tone_mapped(light, name, peak, white=203):
    """From linear BT.2020, with white at 1, to the same."""
    x = light.max(axis=-1, keepdims=True).clip(1e-30)
    return light * (CURVES[name](x, peak, white) / x)


def in_primaries(light, given, wanted):
    return light @ np.linalg.solve(oracle.matrix(wanted), oracle.matrix(given)).T


def srgb(light):
    """From linear BT.2020."""
    return oracle.encoded(in_primaries(light, "bt2020", "srgb"))
