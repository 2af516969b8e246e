"""`mact compare --heatmap`: where two images differ, and by how much."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from mact_cli.color.arrays import Colors, join
from mact_cli.compare.comparing import ErrorMap
from mact_cli.images.failures import PathLike
from mact_cli.plots.panels import THINNEST, ColorScale, Panel, save_panels, srgb_codes

LEAST_SIDE = 512
RING_RADIUS, RING_COLOR = 11, (0, 220, 255)


def heat_colors() -> Colors:
    """Black through purple and orange to pale yellow, in even steps of OKLab's lightness."""
    t = np.linspace(0, 1, 256)
    chroma, hue = 0.02 + 0.06 * t + 0.125 * np.sin(np.pi * t), np.radians(275 + 190 * t**1.15)
    return srgb_codes(join(0.12 + 0.85 * t, chroma * np.cos(hue), chroma * np.sin(hue)), "oklab")


def save_heatmap(path: PathLike, error_map: ErrorMap, measure: str, row: dict[str, Any]) -> None:
    peak, worst = row["max"] if row["pixels"] else 0.0, row["worst"]
    scale = ColorScale(heat_colors(), 0, peak or 1)
    picture = scale.paint(error_map.values)
    zoom = max(1, LEAST_SIDE // max(picture.size))
    across, down = (max(zoom, -(-THINNEST // side)) for side in picture.size)
    size = (picture.width * across, picture.height * down)
    picture = picture.resize(size, Image.Resampling.NEAREST)
    title = measure.replace("ΔE", "Delta E ").replace("  ", " ")  # the built-in font has no Greek
    if peak:
        x = (worst["column"] // error_map.cell + 0.5) * across
        y = (worst["row"] // error_map.cell + 0.5) * down
        ImageDraw.Draw(picture).circle((x, y), RING_RADIUS + zoom / 2, outline=RING_COLOR, width=2)
        title += f"; the ring marks the maximum, {peak:.3g}"
    if row["nan_pixels"]:
        title += "; NaN on one side is drawn brightest"
    save_panels(path, [Panel(title, picture, scale)])
