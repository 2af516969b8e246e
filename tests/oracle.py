"""The transforms as textbooks write them, in float64. Shares no code with mact."""

from functools import cache

import numpy as np

D65 = np.array([0.3127 / 0.3290, 1, (1 - 0.3127 - 0.3290) / 0.3290])
_PRIMARIES = np.array([[0.64, 0.30, 0.15], [0.33, 0.60, 0.06], [0.03, 0.10, 0.79]])
XYZ_FROM_RGB = _PRIMARIES * np.linalg.solve(_PRIMARIES, D65)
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


def linear(pixels, rgb="srgb"):
    if pixels.dtype == np.uint8:
        return linear(np.arange(256) / 255, rgb)[pixels]
    v = np.abs(unit(pixels))
    if rgb == "srgb":
        v = np.where(v < 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)
    elif rgb == "bt709":
        v = np.where(v < 0.081, v / 4.5, ((v + 0.099) / 1.099) ** (1 / 0.45))
    return np.copysign(v, pixels)


def xyz(pixels, rgb="srgb"):
    return linear(pixels, rgb) @ XYZ_FROM_RGB.T


def _f(t):
    return np.where(t > 216 / 24389, np.cbrt(t), 841 / 108 * t + 16 / 116)


def lab(pixels, rgb="srgb"):
    x, y, z = np.moveaxis(_f(xyz(pixels, rgb) / D65), -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], -1)


def lch(pixels, rgb="srgb"):
    light, a, b = np.moveaxis(lab(pixels, rgb), -1, 0)
    return np.stack([light, np.hypot(a, b), np.degrees(np.arctan2(b, a)) % 360], -1)


def luv(pixels, rgb="srgb"):
    def chromaticity(values):
        total = values @ [1, 15, 3]
        return values[..., :2] * [4, 9] / np.where(total == 0, 1, total)[..., None]

    values = xyz(pixels, rgb)
    light = 116 * _f(values[..., 1:2]) - 16
    return np.concatenate([light, 13 * light * (chromaticity(values) - chromaticity(D65))], -1)


def oklab(pixels, rgb="srgb"):
    return np.cbrt(xyz(pixels, rgb) @ LMS_FROM_XYZ.T) @ OKLAB_FROM_LMS.T


def hsi(pixels, rgb=None):
    """By the arccosine, which mact does not use."""
    r, g, b = np.moveaxis(unit(pixels), -1, 0)
    root, intensity = np.sqrt((r - g) ** 2 + (r - b) * (g - b)), (r + g + b) / 3
    hue = np.arccos((((r - g) + (r - b)) / np.where(root == 0, 1, 2 * root)).clip(-1, 1))
    hue = np.where(root == 0, 0, np.where(b > g, 2 * np.pi - hue, hue))
    least = np.minimum(r, np.minimum(g, b))
    saturation = np.where(intensity == 0, 0, 1 - least / np.where(intensity == 0, 1, intensity))
    return np.stack([hue, saturation, intensity], -1)


def sct(pixels, rgb=None):
    r, g, b = np.moveaxis(unit(pixels), -1, 0)
    radius = np.sqrt(r * r + g * g + b * b)
    return np.stack([radius, np.arctan2(np.hypot(r, g), b), np.arctan2(g, r)], -1)


FORMULAS = {f.__name__: f for f in (lab, hsi, sct, lch, luv, oklab, xyz)}


def flat(space, values, rgb="srgb"):
    """Coordinates in which the space's own measure is the Euclidean distance."""
    first, second, third = np.moveaxis(values.astype(float), -1, 0)
    if space == "hsi":
        return np.stack([second * np.cos(first), second * np.sin(first), third], -1)
    if space == "lch":
        hue = np.radians(third)
        return np.stack([first, second * np.cos(hue), second * np.sin(hue)], -1)
    if space == "sct":
        across = first * np.sin(second)
        colors = [across * np.cos(third), across * np.sin(third), first * np.cos(second)]
        return lab(np.stack(colors, -1), rgb)
    return values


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
