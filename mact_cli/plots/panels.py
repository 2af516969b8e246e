"""Labelled panels with colour scales, drawn with Pillow so that they need no extra."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont, PngImagePlugin

from mact_cli.api import convert
from mact_cli.color.arrays import Colors
from mact_cli.images import atomic_file
from mact_cli.images.failures import PathLike
from mact_cli.images.read.signatures import DRAWN_BY

MARGIN, TITLE_HEIGHT, BAR_HEIGHT, SCALE_HEIGHT, LEAST_WIDTH = 16, 26, 12, 44, 300
THINNEST = 32  # pixels; a thinner picture is stretched, so that it can be seen
INK = (30, 30, 30)


@dataclass(frozen=True)
class ColorScale:
    colors: Colors  # (n, 3) uint8, from low to high
    low: float
    high: float

    def paint(self, values: Colors) -> Image.Image:
        shares = np.nan_to_num((values - self.low) / (self.high - self.low)).clip(0, 1)
        return Image.fromarray(self.colors[(shares * (len(self.colors) - 1)).round().astype(int)])


@dataclass(frozen=True)
class Panel:
    title: str
    picture: Image.Image
    scale: ColorScale | None = None


def srgb_codes(colors: Colors, space: str) -> Colors:
    codes: Colors = convert(colors, "rgb", source=space, out=np.empty(colors.shape, np.uint8))
    return codes


def _ticks(low: float, high: float) -> list[float]:
    """At most six round numbers, to label a scale."""
    rough = (high - low) / 5
    step = min(s for k in (1, 2, 5, 10) if (s := k * 10 ** np.floor(np.log10(rough))) >= rough)
    return [float(k * step) + 0.0 for k in np.arange(np.ceil(low / step), high / step + 1e-9)]


def save_panels(path: PathLike, panels: Sequence[Panel]) -> None:
    """Side by side, each with its title above and its scale below."""
    font = ImageFont.load_default(15)
    titles = max(font.getlength(panel.title) for panel in panels)
    width = max(LEAST_WIDTH, int(titles) + 1, *(panel.picture.width for panel in panels))
    height = max(panel.picture.height for panel in panels)
    below = SCALE_HEIGHT if any(panel.scale for panel in panels) else MARGIN // 2
    size = (MARGIN + len(panels) * (width + MARGIN), MARGIN + TITLE_HEIGHT + height + below)
    page = Image.new("RGB", size, "white")
    draw = ImageDraw.Draw(page)
    for k, panel in enumerate(panels):
        left, top = MARGIN + k * (width + MARGIN), MARGIN // 2
        draw.text((left, top), panel.title, INK, font)
        page.paste(panel.picture, (left, top + TITLE_HEIGHT))
        if scale := panel.scale:
            top += TITLE_HEIGHT + height + MARGIN // 2
            ramp = np.tile(np.linspace(scale.low, scale.high, width), (BAR_HEIGHT, 1))
            page.paste(scale.paint(ramp), (left, top))
            draw.rectangle((left, top, left + width - 1, top + BAR_HEIGHT - 1), outline=INK)
            for tick in _ticks(scale.low, scale.high):
                x = left + (tick - scale.low) / (scale.high - scale.low) * (width - 1)
                draw.line((x, top + BAR_HEIGHT, x, top + BAR_HEIGHT + 3), INK)
                label = f"{tick:.4g}"
                half = font.getlength(label) / 2
                x = min(max(x, left + half), left + width - half)
                draw.text((x, top + BAR_HEIGHT + 5), label, INK, font, anchor="ma")
    text = PngImagePlugin.PngInfo()
    text.add_text("Software", DRAWN_BY)
    with atomic_file(path) as file:
        page.save(file, "PNG", pnginfo=text)
