"""The images that a benchmark runs on, as RGB in memory."""

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import all_colors
from mact_cli.engine.conversion import ColorSpec
from mact_cli.request import Request
from mact_cli.sources.source import open_source
from mact_cli.sources.views import View, read_into

DTYPES = {"8": "uint8", "16": "uint16", "float": "float32"}
MOST_PIXELS = 1 << 25  # of a larger image, the top is enough to time


def load_rgb(path: str | None, request: Request) -> Colors:
    """The first page's colours at its own depth. RGB stays as it is, and the rest becomes sRGB.

    With no path, it is all 8-bit colours.
    """
    if path is None:
        return all_colors().reshape(4096, 4096, 3)
    with open_source(path, request) as source:
        page = source.pages[0]
        spec, dtype = page.meaning.spec, DTYPES[page.info.depth]
        view = View.of(page, spec if spec.space == "rgb" else ColorSpec("rgb"), out_dtype=dtype)
        width = min(page.info.width, MOST_PIXELS)
        rgb = np.empty((min(page.info.height, MOST_PIXELS // width), width, view.channels), dtype)
        read_into(rgb, view)
    return np.ascontiguousarray(rgb[..., :3])
