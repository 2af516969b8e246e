"""A seeded search for the input on which mact is farthest from the oracle."""

import numpy as np
import oracle
from oracle import PROMISES

import mact_cli as mact

DTYPES = ("uint8", "uint16", "float32", "float64")
FLOATS = DTYPES[2:]
PEAKS = {"bt2100-pq": 10000 / 203, "bt2100-hlg": 1000 / 203}


def promise(space, rgb, dtype):
    """With the exceptions that docs/accuracy.md lists."""
    peaks = PEAKS | {"acescct": 2**7.8}
    if rgb in peaks:
        return 1e-5 * peaks[rgb] if space == "xyz" else 10 * PROMISES[space]
    if rgb in ("prophoto", "aces2065-1") and space in ("oklab", "oklch"):
        return 1e-4
    if rgb in ("bt709", "bt2020") and space == "sct" and dtype in FLOATS:
        return 0.25
    return PROMISES[space]


def starting_colors(random, count):
    """Random colours, corners, knees, the cube's faces and tiny values."""
    even = random.random((7, count, 3))
    marks = np.array([0, 1, *oracle.KNEES])[random.integers(5, size=(count, 3))]
    near_marks = marks * (
        1 + random.normal(size=(count, 3)) * 10 ** random.uniform(-9, -3, (count, 1))
    )
    tiny = 10 ** random.uniform(-44, 0, (count, 1))
    is_marked = random.random((count, 3)) < 0.5
    kinds = [even[0], even[1] ** 4, 1 - even[2] ** 3, marks, np.where(is_marked, marks, even[3])]
    kinds += [np.where(is_marked, near_marks, even[4]), even[5] * tiny, even[6] * tiny * is_marked]
    return np.concatenate(kinds).clip(0, 1)


def climb(errors_of, seed=0, count=150, steps=24):
    """The worst error found. `errors_of` takes RGB values on 0…1."""
    random = np.random.default_rng(seed)
    colors = starting_colors(random, count)
    errors = errors_of(colors)
    for reach in np.geomspace(0.3, 1e-7, steps):
        best = np.argsort(errors)[-count // 2 :]
        colors, errors = colors[best], errors[best]
        moved = np.repeat(colors, 4, axis=0)
        moved *= 1 + reach * random.normal(size=moved.shape) * (random.random(moved.shape) < 0.7)
        colors = np.concatenate([colors, moved.clip(0, 1)])
        errors = np.concatenate([errors, errors_of(moved.clip(0, 1))])
    return errors.max()


def worst_and_bound(source, target, dtype, rgb="srgb", to_rgb=None, gamut=None, steps=24, **method):
    """From a colorimetric space, the colours are those of `gamut`."""
    stored = source in oracle.FROM_STORED_RGB
    to_rgb = to_rgb or (rgb if stored and (source, target) != ("rgb", "rgb") else "srgb")
    options = {"rgb": rgb} if stored else {}
    options |= {"to_rgb": to_rgb} if target == "rgb" else {}
    convert = mact.Converter(target, source=source, input_dtype=dtype, **options, **method)

    def errors_of(colors):
        if source != "rgb":
            given = oracle.FORMULAS[source](colors, gamut or rgb).astype(dtype)
        elif dtype.startswith("uint"):
            given = (colors * np.iinfo(dtype).max).round().astype(dtype)
        else:
            given = colors.astype(dtype)
        wanted = oracle.convert(given, source, target, rgb, to_rgb)
        errors = oracle.distances(target, convert(given), wanted, to_rgb)
        assert not np.isnan(errors).any()
        if not stored and target in ("hsi", "hsv"):
            errors[oracle.convert(given, source, "rgb").max(axis=-1) < 1 / 255] = 0
        return errors

    return climb(errors_of, steps=steps), convert.error_bound
