"""The transforms as textbooks write them, in float64. Shares no code with mact.

The tests take every space in TEXTBOOK through every route.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np


def _white(x, y):
    return np.array([x / y, 1, (1 - x - y) / y])


D65 = _white(0.3127, 0.3290)
BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
# CSS Color 4
LMS_FROM_XYZ = np.array(
    [
        [0.8190224379967030, 0.3619062600528904, -0.1288737815209879],
        [0.0329836539323885, 0.9292868615863434, 0.0361446663506424],
        [0.0481771893596242, 0.2642395317527308, 0.6335478284694309],
    ]
)
OKLAB_FROM_LMS = np.array(
    [
        [0.2104542683093140, 0.7936177747023054, -0.0040720430116193],
        [1.9779985324311684, -2.4285922420485799, 0.4505937096174110],
        [0.0259040424655478, 0.7827717124575296, -0.8086757549230774],
    ]
)


def unit(pixels):
    return pixels / np.iinfo(pixels.dtype).max if pixels.dtype.kind == "u" else pixels.astype(float)


def _srgb(v):
    return np.where(v < 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)


def _to_srgb(v):
    return np.where(v < 0.0031308, v * 12.92, 1.055 * v ** (1 / 2.4) - 0.055)


def _bt709(v):
    return np.where(v < 0.081, v / 4.5, ((v + 0.099) / 1.099) ** (1 / 0.45))


def _to_bt709(v):
    return np.where(v < 0.018, v * 4.5, 1.099 * v**0.45 - 0.099)


def _romm(v):
    return np.where(v < 1 / 32, v / 16, v**1.8)


def _to_romm(v):
    return np.where(v < 1 / 512, v * 16, v ** (1 / 1.8))


_REC709 = [0.64, 0.33, 0.30, 0.60, 0.15, 0.06]
# Decoding, encoding, the primaries' x and y, and the white.
RGB_SPACES = {
    "srgb": (_srgb, _to_srgb, _REC709, D65),
    "bt709": (_bt709, _to_bt709, _REC709, D65),
    "linear": (np.asarray, np.asarray, _REC709, D65),
    "adobe-rgb": (
        lambda v: v ** (563 / 256),
        lambda v: v ** (256 / 563),
        [0.64, 0.33, 0.21, 0.71, 0.15, 0.06],
        D65,
    ),
    "display-p3": (_srgb, _to_srgb, [0.68, 0.32, 0.265, 0.69, 0.15, 0.06], D65),
    "prophoto": (
        _romm,
        _to_romm,
        [0.7347, 0.2653, 0.1596, 0.8404, 0.0366, 0.0001],
        _white(0.3457, 0.3585),
    ),
    "bt2020": (_bt709, _to_bt709, [0.708, 0.292, 0.170, 0.797, 0.131, 0.046], D65),
}
KNEES = [0.04045, 0.081, 1 / 32]


@cache
def matrix(rgb):
    """From linear values to XYZ under D65."""
    _, _, xy, white = RGB_SPACES[rgb]
    x, y = np.array(xy[::2]), np.array(xy[1::2])
    columns = np.array([x, y, 1 - x - y])
    own = columns * np.linalg.solve(columns, white)
    gains = np.diag(BRADFORD @ D65 / (BRADFORD @ white))
    return own if white is D65 else np.linalg.inv(BRADFORD) @ gains @ BRADFORD @ own


def linear(pixels, rgb="srgb"):
    if pixels.dtype == np.uint8:
        return linear(np.arange(256) / 255, rgb)[pixels]
    return np.copysign(RGB_SPACES[rgb][0](np.abs(unit(pixels))), pixels)


def encoded(light, rgb="srgb"):
    return np.copysign(RGB_SPACES[rgb][1](np.abs(light)), light)


def xyz(pixels, rgb="srgb"):
    return pixels if rgb == "xyz" else linear(pixels, rgb) @ matrix(rgb).T


def _f(t):
    return np.where(t > 216 / 24389, np.cbrt(t), 841 / 108 * t + 16 / 116)


def lab(pixels, rgb="srgb"):
    x, y, z = np.moveaxis(_f(xyz(pixels, rgb) / D65), -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], -1)


def _polar(values):
    light, a, b = np.moveaxis(values, -1, 0)
    return np.stack([light, np.hypot(a, b), np.degrees(np.arctan2(b, a)) % 360], -1)


def lch(pixels, rgb="srgb"):
    return _polar(lab(pixels, rgb))


def oklch(pixels, rgb="srgb"):
    return _polar(oklab(pixels, rgb))


def hsv(pixels, rgb=None):
    r, g, b = np.moveaxis(unit(pixels), -1, 0)
    value = np.maximum(r, np.maximum(g, b))
    chroma = value - np.minimum(r, np.minimum(g, b))
    divisor = np.where(chroma == 0, 1, chroma)
    sixths = np.select(
        [value == r, value == g],
        [(g - b) / divisor % 6, (b - r) / divisor + 2],
        (r - g) / divisor + 4,
    )
    return np.stack([60 * sixths, chroma / np.where(value == 0, 1, value), value], -1)


def luv(pixels, rgb="srgb"):
    def chromaticity(values):
        total = values @ [1, 15, 3]
        return values[..., :2] * [4, 9] / np.where(total == 0, 1, total)[..., None]

    values = xyz(pixels, rgb)
    y = values[..., 1:2]
    light = np.where(y > 216 / 24389, 116 * np.cbrt(y) - 16, 24389 / 27 * y)
    return np.concatenate([light, 13 * light * (chromaticity(values) - chromaticity(D65))], -1)


def oklab(pixels, rgb="srgb"):
    return np.cbrt(xyz(pixels, rgb) @ LMS_FROM_XYZ.T) @ OKLAB_FROM_LMS.T


def hsi(pixels, rgb=None):
    """By the arccosine, which mact does not use."""
    r, g, b = np.moveaxis(unit(pixels), -1, 0)
    # Scaled by a power of two, which is exact, so that the squares cannot underflow.
    exponent = np.frexp(r + g + b)[1]
    r, g, b = (np.ldexp(channel, -exponent) for channel in (r, g, b))
    root, intensity = np.sqrt((r - g) ** 2 + (r - b) * (g - b)), (r + g + b) / 3
    hue = np.arccos((((r - g) + (r - b)) / np.where(root == 0, 1, 2 * root)).clip(-1, 1))
    hue = np.where(root == 0, 0, np.where(b > g, 2 * np.pi - hue, hue))
    least = np.minimum(r, np.minimum(g, b))
    saturation = np.where(intensity == 0, 0, 1 - least / np.where(intensity == 0, 1, intensity))
    return np.stack([hue, saturation, np.ldexp(intensity, exponent)], -1)


def sct(pixels, rgb=None):
    r, g, b = np.moveaxis(unit(pixels), -1, 0)
    radius = np.sqrt(r * r + g * g + b * b)
    return np.stack([radius, np.arctan2(np.hypot(r, g), b), np.arctan2(g, r)], -1)


def _channels(values):
    return np.moveaxis(unit(values), -1, 0)


def _rgb_from_hsi(values):
    """By its three sectors."""
    hue, saturation, intensity = _channels(values)
    sector, hue = np.divmod(hue, 2 * np.pi / 3)
    least = intensity * (1 - saturation)
    own = intensity * (1 + saturation * np.cos(hue) / np.cos(np.pi / 3 - hue))
    colors = np.stack([own, 3 * intensity - own - least, least], -1)
    return np.take_along_axis(colors, (np.arange(3) - sector.astype(int)[..., None]) % 3, -1)


def _rgb_from_hsv(values):
    hue, saturation, value = _channels(values)[..., None]
    k = (np.array([5, 3, 1]) + hue / 60) % 6
    return value * (1 - saturation * np.minimum(k, 4 - k).clip(0, 1))


def _rgb_from_sct(values):
    radius, polar, azimuth = _channels(values)
    across = radius * np.sin(polar)
    return np.stack(
        [across * np.cos(azimuth), across * np.sin(azimuth), radius * np.cos(polar)], -1
    )


def _inverse_f(f):
    """`f` is the CIE's, less 16/116."""
    return np.where(f > 8 / 116, (f + 16 / 116) ** 3, f * 108 / 841)


def _xyz_from_lab(values):
    light, a, b = _channels(values)
    return _inverse_f(light[..., None] / 116 + np.stack([a / 500, 0 * light, -b / 200], -1)) * D65


def _xyz_from_luv(values):
    light, u, v = _channels(values)
    divisor, y = 13 * np.where(light == 0, 1, light), _inverse_f(light / 116)
    white_u, white_v = D65[:2] * [4, 9] / (D65 @ [1, 15, 3])
    u, v = u / divisor + white_u, v / divisor + white_v
    return np.stack([y * 9 * u / (4 * v), y, y * (12 - 3 * u - 20 * v) / (4 * v)], -1)


def _xyz_from_oklab(values):
    return (unit(values) @ np.linalg.inv(OKLAB_FROM_LMS).T) ** 3 @ np.linalg.inv(LMS_FROM_XYZ).T


def _unrolled_lch(values):
    light, chroma, hue = _channels(values)
    hue = np.radians(hue)
    return np.stack([light, chroma * np.cos(hue), chroma * np.sin(hue)], -1)


def _unrolled_hsi(values):
    hue, saturation, height = _channels(values)
    return np.stack([saturation * np.cos(hue), saturation * np.sin(hue), height], -1)


def _unrolled_hsv(values):
    return _unrolled_hsi(unit(values) * [np.pi / 180, 1, 1])


class Textbook(NamedTuple):
    forward: Callable  # of pixels, and the name of their RGB space
    inverse: Callable  # to XYZ under D65, or to stored RGB for the spaces in FROM_STORED_RGB
    promise: float  # as docs/accuracy.md gives it
    unrolled: Callable | None = None  # from a hue and its radius to two straight axes


TEXTBOOK = {
    "lab": Textbook(lab, _xyz_from_lab, 1e-3),
    "hsi": Textbook(hsi, _rgb_from_hsi, 1e-5, _unrolled_hsi),
    "sct": Textbook(sct, _rgb_from_sct, 1e-3),
    "lch": Textbook(lch, lambda v: _xyz_from_lab(_unrolled_lch(v)), 1e-3, _unrolled_lch),
    "luv": Textbook(luv, _xyz_from_luv, 1e-3),
    "oklab": Textbook(oklab, _xyz_from_oklab, 1e-5),
    "xyz": Textbook(xyz, unit, 1e-6),
    "hsv": Textbook(hsv, _rgb_from_hsv, 1e-5, _unrolled_hsv),
    "oklch": Textbook(oklch, lambda v: _xyz_from_oklab(_unrolled_lch(v)), 1e-5, _unrolled_lch),
}
FROM_STORED_RGB = ("hsi", "hsv", "sct", "rgb")
FORMULAS = {name: each.forward for name, each in TEXTBOOK.items()}
PROMISES = {name: each.promise for name, each in TEXTBOOK.items()} | {"rgb": 0.01}


def convert(values, source, target, rgb="srgb", to_rgb="srgb"):
    """Between any two spaces. `rgb` and `to_rgb` lie behind the ends that start from stored RGB."""
    if (source, rgb) == (target, to_rgb) and source != "rgb":
        return values.astype(float)
    back = unit(values) if source == "rgb" else TEXTBOOK[source].inverse(values)
    stored = back if source in FROM_STORED_RGB else None
    colors = back if stored is None else xyz(stored, rgb)
    if target not in FROM_STORED_RGB:
        return FORMULAS[target](colors, "xyz")
    if stored is None or rgb != to_rgb:
        stored = encoded(colors @ np.linalg.inv(matrix(to_rgb)).T, to_rgb)
    return stored if target == "rgb" else FORMULAS[target](stored.clip(0))


def distances(space, first, second, rgb="srgb"):
    if space == "rgb":
        return np.abs(unit(first) - unit(second)).max(axis=-1)
    return errors(space, first, flat(space, second, rgb), rgb)


def flat(space, values, rgb="srgb"):
    """Coordinates in which the space's own measure is the Euclidean distance."""
    if space == "sct":
        return lab(_rgb_from_sct(values), rgb)
    unrolled = TEXTBOOK[space].unrolled if space in TEXTBOOK else None
    return unrolled(values) if unrolled else values


def expected(space, pixels, rgb="srgb"):
    if space in ("sct", "lch"):
        return lab(pixels, rgb)
    return flat(space, FORMULAS[space](pixels, rgb), rgb)


def errors(space, found, wanted, rgb="srgb"):
    apart = flat(space, found, rgb) - wanted
    return np.sqrt(np.einsum("...i,...i", apart, apart))


def all_colors(piece=1 << 14):
    for start in range(0, 1 << 24, piece):
        numbers = np.arange(start, start + piece, dtype="<u4")
        yield np.ascontiguousarray(numbers.view(np.uint8).reshape(-1, 4)[:, :3])


@cache
def samples(dtype, count=40_000):
    """Seeded colours that crowd the shadows, the highlights, the cube's faces and the greys."""
    random = np.random.default_rng(1)
    even = random.random((5, count, 3))
    near_grey = even[4, :, :1] * (1 - even[4] * random.random((count, 1)) ** 6)
    faces = even[3].round() * (random.random((count, 3)) < 0.5) + even[3] / 2
    faces = np.where(random.random((count, 3)) < 0.3, 0, faces.clip(0, 1))
    colors = np.concatenate([even[0], even[1] ** 5, 1 - even[2] ** 3, faces, near_grey])
    if dtype.startswith("uint"):
        colors = (colors * np.iinfo(dtype).max).round()
    colors = colors.astype(dtype)
    colors.flags.writeable = False
    return colors
