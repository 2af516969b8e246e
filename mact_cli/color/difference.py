"""Colour differences between Lab arrays. The first is the reference.

ΔE94 has the graphic-arts weights and CMC is 2:1. CIEDE2000 follows Sharma, Wu and Dalal (2005).

>>> delta_e_76(np.array([50.0, 3.0, 0.0]), np.array([50.0, 0.0, 4.0]))
np.float64(5.0)
"""

import numpy as np

from mact_cli.color.arrays import Colors, split


def _cos(degrees: Colors) -> Colors:
    cosine: Colors = np.cos(np.radians(degrees))
    return cosine


def _hue(a: Colors, b: Colors) -> Colors:
    hue = np.degrees(np.arctan2(b, a + 0.0))
    return np.where(hue < 0, hue + 360, hue)


def _length(x: Colors, y: Colors, z: Colors) -> Colors:
    length: Colors = np.sqrt(x * x + y * y + z * z)
    return length


def delta_e_76(first: Colors, second: Colors) -> Colors:
    return _length(*split(first - second))


def _weighted(first: Colors, second: Colors, sl: Colors | float, sc: Colors, sh: Colors) -> Colors:
    light, a, b = split(first - second)
    chroma = np.hypot(first[..., 1], first[..., 2]) - np.hypot(second[..., 1], second[..., 2])
    hue = np.sqrt(np.maximum(a * a + b * b - chroma * chroma, 0))
    return _length(light / sl, chroma / sc, hue / sh)


def delta_e_94(first: Colors, second: Colors) -> Colors:
    chroma = np.hypot(first[..., 1], first[..., 2])
    return _weighted(first, second, 1.0, 1 + 0.045 * chroma, 1 + 0.015 * chroma)


def delta_e_cmc(first: Colors, second: Colors) -> Colors:
    light, a, b = split(first)
    chroma, hue = np.hypot(a, b), _hue(a, b)
    t = np.where(
        (hue >= 164) & (hue <= 345),
        0.56 + np.abs(0.2 * _cos(hue + 168)),
        0.36 + np.abs(0.4 * _cos(hue + 35)),
    )
    f = np.sqrt(chroma**4 / (chroma**4 + 1900))
    sl = np.where(light < 16, 0.511, 0.040975 * light / (1 + 0.01765 * np.abs(light)))
    sc = 0.0638 * chroma / (1 + 0.0131 * chroma) + 0.638
    return _weighted(first, second, 2 * sl, sc, sc * (f * t + 1 - f))


def _saturating(chroma: Colors) -> Colors:
    share: Colors = np.sqrt(chroma**7 / (chroma**7 + 25.0**7))
    return share


def delta_e_2000(first: Colors, second: Colors) -> Colors:
    (l1, a1, b1), (l2, a2, b2) = split(first), split(second)
    stretch = 1.5 - _saturating((np.hypot(a1, b1) + np.hypot(a2, b2)) / 2) / 2
    c1, c2 = np.hypot(a1 * stretch, b1), np.hypot(a2 * stretch, b2)
    h1, h2 = _hue(a1 * stretch, b1), _hue(a2 * stretch, b2)
    turn, mean_hue = h2 - h1, (h1 + h2) / 2
    # Near 180 degrees the cross product knows the side, where two rounded angles may not.
    near_edge = np.abs(np.abs(turn) - 180) <= 1
    long_way = np.where(near_edge, turn * (a1 * b2 - b1 * a2) < 0, np.abs(turn) > 180)
    turn = np.where(long_way, turn - np.copysign(360, turn), turn)
    mean_hue = np.where(long_way, (mean_hue + 180) % 360, mean_hue)
    t = (
        1
        - 0.17 * _cos(mean_hue - 30)
        + 0.24 * _cos(2 * mean_hue)
        + 0.32 * _cos(3 * mean_hue + 6)
        - 0.20 * _cos(4 * mean_hue - 63)
    )
    mean_chroma, off_middle = (c1 + c2) / 2, ((l1 + l2) / 2 - 50) ** 2
    light = (l2 - l1) / (1 + 0.015 * off_middle / np.sqrt(20 + off_middle))
    chroma = (c2 - c1) / (1 + 0.045 * mean_chroma)
    hue = 2 * np.sqrt(c1 * c2) * np.sin(np.radians(turn / 2)) / (1 + 0.015 * mean_chroma * t)
    rotation = np.sin(np.radians(60 * np.exp(-(((mean_hue - 275) / 25) ** 2))))
    cross_term = 2 * _saturating(mean_chroma) * rotation * chroma * hue
    distance: Colors = np.sqrt(light * light + chroma * chroma + hue * hue - cross_term)
    return distance


# In the order of the C core's Metric.
METRICS = {"76": delta_e_76, "94": delta_e_94, "2000": delta_e_2000, "cmc": delta_e_cmc}
