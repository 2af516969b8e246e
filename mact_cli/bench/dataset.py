"""The images that a benchmark runs on, as RGB in memory."""

import os
from dataclasses import replace

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import all_colors
from mact_cli.compare.subjects import ALL_COLORS_SIDE
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.plan import make_plan
from mact_cli.errors import MactError
from mact_cli.files.discovery import Search, find_images
from mact_cli.images import Region, open_image
from mact_cli.request.options import InputOptions
from mact_cli.sources.pages import SourcePage

DTYPES = {"8": "uint8", "16": "uint16", "float": "float32"}
MOST_PIXELS = 1 << 25  # of a larger image, the top is enough to time


def all_colors_image() -> Colors:
    return all_colors().reshape(ALL_COLORS_SIDE, ALL_COLORS_SIDE, 3)


def find_dataset(folder: str) -> Search:
    """The folder's images, without those that mact converted from others among them."""
    if not os.path.exists(folder):
        raise MactError(f"{folder}: no such folder or image; give --dataset one that exists")
    return find_images([folder])


def load_rgb(path: str, options: InputOptions) -> Colors:
    """The first page's colours at its own depth. RGB stays as it is, and the rest becomes sRGB."""
    with open_image(path, options.reading) as image:
        page = SourcePage(path, image, image.pages[0], options)
        info, source = page.info, page.meaning.spec
        width = min(info.width, MOST_PIXELS)
        height = min(info.height, MOST_PIXELS // width)
        target = source if source.space == "rgb" else ColorSpec("rgb")
        plan = make_plan(replace(page.conversion(target), out_dtype=DTYPES[info.depth]))
        rgb = np.empty((height * width, 3 + len(info.extras)), plan.conversion.out_dtype)
        plan.run(page.read(Region(0, 0, height, width)), rgb)
    return np.ascontiguousarray(rgb[:, :3]).reshape(height, width, 3)
