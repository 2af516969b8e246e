"""Draws the images in sample_images/, and writes its profiles: python scripts/make_samples.py"""

from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
import tifffile
from numpy.typing import NDArray

import mact_cli as mact
from mact_cli.measure.model_profiles import model_press, model_scanner
from mact_cli.region_stats.colorchecker import PATCHES

Array = NDArray[Any]
FOLDER = Path(__file__).parent.parent / "sample_images"
HEIGHT, WIDTH = 256, 384


def codes(lch: Array, dtype: str) -> Array:
    rgb: Array = mact.convert(lch, "rgb", source="lch", exact=True, out=np.empty(lch.shape, dtype))
    return rgb


def chart() -> Array:
    """Patches on a dark ground: three rows of hues, the corners of the cube, and greys."""
    hues = np.arange(8) * 45.0 + 25
    rows = [
        [(light, chroma, hue) for hue in hues] for light, chroma in ((82, 24), (60, 33), (36, 22))
    ]
    corners = np.array(
        [[(n >> bit & 1) * 255 for bit in range(3)] for n in (1, 3, 2, 6, 4, 5, 7, 0)]
    )
    greys = [(light, 0, 0) for light in np.linspace(8, 92, 8)]
    patches = [*codes(np.array(rows), "uint8"), corners, codes(np.array(greys), "uint8")]
    image = np.full((HEIGHT, WIDTH, 3), 36, np.uint8)
    for row, colors in enumerate(patches):
        for column, color in enumerate(colors):
            top, left = 7 + 50 * row, 7 + 47 * column
            image[top : top + 42, left : left + 41] = color
    return image


def proof(original: Array) -> Array:
    """The chart as a press might give it back: a little flat, warm, and with one bad spot."""
    lab = mact.convert(original, "lab", exact=True) * [0.99, 0.975, 0.975] + [0.6, 0.2, 0.7]
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    lab[..., 0] -= 7 * np.exp(-((x - 262) ** 2 + (y - 78) ** 2) / 60)
    return codes(mact.convert(lab, "lch", source="lab", exact=True), "uint8")


def spheres() -> Array:
    """Lit spheres: every hue, from highlight to deep shadow."""
    y, x = (np.mgrid[: 2 * HEIGHT, : 2 * WIDTH] + 0.5) / (2 * HEIGHT)
    light = (0.03 + 0.25 * y**2)[..., None] * np.array([0.8, 0.9, 1.1])
    colors = [(0.9, 0.04, 0.03), (0.95, 0.6, 0.02), (0.04, 0.6, 0.08)]
    colors += [(0.02, 0.55, 0.7), (0.04, 0.08, 0.9), (0.7, 0.04, 0.6)]
    for k, color in enumerate(colors):
        u, v = (x - 0.28 - 0.47 * (k % 3)) / 0.2, (y - 0.27 - 0.46 * (k // 3)) / 0.2
        light *= 1 - 0.7 * np.exp(-(((u - 0.3) ** 2 + (v - 0.4) ** 2) ** 3))[..., None]
        w = np.sqrt((1 - u * u - v * v).clip(0))
        diffuse = 0.02 + (-0.45 * u - 0.55 * v + 0.7 * w).clip(0) ** 1.5
        gloss = 0.7 * (-0.24 * u - 0.3 * v + 0.92 * w).clip(0) ** 60
        shaded = diffuse[..., None] * color + gloss[..., None]
        light = np.where((w > 0)[..., None], shaded, light)
    light = light.clip(0, 1).reshape(HEIGHT, 2, WIDTH, 2, 3).mean(axis=(1, 3))
    rgb: Array = mact.convert(
        light, "rgb", rgb="linear", exact=True, out=np.empty(light.shape, "u1")
    )
    return rgb


def sphere_labels() -> Array:
    """A mask for the spheres, numbered in reading order."""
    y, x = (np.mgrid[:HEIGHT, :WIDTH] + 0.5) / HEIGHT
    labels = np.zeros((HEIGHT, WIDTH), np.uint8)
    for k in range(6):
        labels[np.hypot(x - 0.28 - 0.47 * (k % 3), y - 0.27 - 0.46 * (k // 3)) < 0.19] = k + 1
    return labels


def photographed_chart() -> Array:
    """A ColorChecker, askew, as a camera with muted colours might see it in warm light."""
    lab = np.array(list(PATCHES.values()))
    light = mact.convert(lab, "xyz", source="lab", from_white="d50", white="d50", exact=True)
    camera = np.array([[2.0, -0.85, -0.25], [-0.5, 1.3, 0.06], [0.02, -0.05, 0.82]])
    corners = np.array([(52, 40), (340, 28), (352, 226), (38, 214)])
    # The perspective that takes those corners to a grid of 6 by 4.
    equations, cells = [], np.array([(0, 0), (6, 0), (6, 4), (0, 4)])
    for (x, y), (u, v) in zip(corners, cells, strict=True):
        equations += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
    mapping = np.append(np.linalg.solve(np.array(equations), cells.ravel()), 1).reshape(3, 3)
    y, x = (np.mgrid[: 2 * HEIGHT, : 2 * WIDTH] + 0.5) / 2
    points = np.stack([x, y, np.ones(x.shape)], axis=-1) @ mapping.T
    places = points[..., :2] / points[..., 2:]
    from_middle = np.abs(places - (3, 2)) - (3, 2)
    scene = np.where((from_middle < 0.2).all(-1)[..., None], 0.012, (0.3, 0.24, 0.17))
    on_patch = (from_middle < 0).all(-1) & (np.abs(places % 1 - 0.5) < 0.42).all(-1)
    scene[on_patch] = (light @ camera.T)[places[on_patch].astype(int) @ (1, 6)]
    scene = scene.reshape(HEIGHT, 2, WIDTH, 2, 3).mean(axis=(1, 3))
    rgb: Array = mact.convert(scene, "rgb", rgb="linear", exact=True, dtype="uint8")
    return rgb


def hue_ramp() -> Array:
    """Every hue at full saturation, from white through the pure colour to black."""
    y, x = np.mgrid[0 : 1 : HEIGHT * 1j, 0 : 6 : WIDTH * 1j]
    pure = (np.abs((x[..., None] + [0, 4, 2]) % 6 - 3) - 1).clip(0, 1)
    tint, shade = (1 - 2 * y[..., None]).clip(0), (2 - 2 * y[..., None]).clip(0, 1)
    rgb: Array = (65535 * shade * (tint + (1 - tint) * pure)).round().astype(np.uint16)
    return rgb


def shadow_ramp() -> Array:
    """The darkest quarter of grey, red, green and blue, where 8 bits would band."""
    bands = np.repeat([(1, 1, 1), (1, 0.1, 0.1), (0.1, 1, 0.1), (0.1, 0.1, 1)], HEIGHT // 4, axis=0)
    ramp = np.linspace(0, 16384, WIDTH)
    rgb: Array = (bands[:, None] * ramp[:, None]).round().astype(np.uint16)
    return rgb


def main() -> None:
    for name, image in (("chart", chart()), ("proof", proof(chart())), ("spheres", spheres())):
        tifffile.imwrite(FOLDER / f"{name}.tif", image, photometric="rgb", metadata=None)
    for name, image in (("hues", hue_ramp()), ("shadows", shadow_ramp())):
        (FOLDER / f"{name}.png").write_bytes(imagecodecs.png_encode(image, level=9))
    for name, image in (("checker", photographed_chart()), ("spheres-mask", sphere_labels())):
        (FOLDER / f"{name}.png").write_bytes(imagecodecs.png_encode(image, level=9))
    (FOLDER / "press.icc").write_bytes(model_press())
    (FOLDER / "scanner.icc").write_bytes(model_scanner())


if __name__ == "__main__":
    main()
