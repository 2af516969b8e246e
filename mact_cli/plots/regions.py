"""The regions of `mact stats` and their names, drawn on the image."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from mact_cli.engine.plan import make_plan
from mact_cli.images import Pixels, Region
from mact_cli.images.failures import PathLike
from mact_cli.plots.panels import THINNEST, Panel, save_panels
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.sources.views import View, sampled

SHORTEST, LONGEST = 768, 1400  # of the picture's longer side
MOST_NAMES = 1000  # more could not be read
SQUARE_SIDE = 8  # of the chequers that show skipped pixels


def save_regions(path: PathLike, title: str, scan: PageScan) -> None:
    info, names = scan.page.info, scan.layout.names
    side = max(info.height, info.width)
    zoom = min(max(side, SHORTEST), LONGEST) / side
    height, width = (max(THINNEST, round(zoom * each)) for each in (info.height, info.width))
    outlines = scan.layout.outlines()
    codes, labels = _sampled(scan, height, width, with_labels=outlines is None)
    if outlines is None:
        _draw_edges(codes, labels)
    picture = Image.fromarray(codes)
    draw = ImageDraw.Draw(picture)
    if outlines is None:
        places = _places(labels)
    else:
        outlines = outlines * [width / info.width, height / info.height]
        outlines = outlines.clip(0, [width - 1, height - 1])
        for color, thickness in (("black", 3), ("white", 1)):
            for corners in outlines.tolist():
                draw.line([*map(tuple, corners), tuple(corners[0])], color, thickness)
        places = dict(enumerate(outlines.mean(axis=1).tolist()))
    font = ImageFont.load_default(15 if len(places) <= 200 else 10)
    for region, (x, y) in places.items() if len(places) <= MOST_NAMES else ():
        half = font.getlength(names[region]) / 2 + 2
        place = min(max(x, half), width - half), min(max(y, 9), height - 9)
        draw.text(place, names[region], "white", font, "mm", stroke_width=2, stroke_fill="black")
    save_panels(path, [Panel(title[-80:], picture)])


def _sampled(scan: PageScan, height: int, width: int, with_labels: bool) -> tuple[Pixels, Pixels]:
    """The page at this size: each pixel's sRGB codes, and its region or else −1."""
    info = scan.page.info
    rows = ((np.arange(height) + 0.5) * (info.height / height)).astype(int)
    columns = ((np.arange(width) + 0.5) * (info.width / width)).astype(int)
    labels = np.full((height, width), -1)

    def label(region: Region, place: tuple[slice, slice], chosen: Pixels) -> None:
        if with_labels and len(runs := scan.layout.runs(region)):
            at = runs[:, 0].searchsorted(chosen, "right") - 1
            labels[place] = np.where((at >= 0) & (chosen < runs[at, 1]), runs[at, 2], -1)

    (rgb,), hidden = sampled(
        [View(scan.page, make_plan(scan.page.preview()))],
        rows,
        columns,
        scan.layout.read_beside,
        label,
        scan.skipped,
    )
    hidden |= np.isnan(rgb[..., :3]).any(axis=2)
    codes = (255 * np.nan_to_num(rgb[..., :3]).clip(0, 1)).round().astype(np.uint8)
    # Any plain colour could be taken for the picture's own.
    squares = (np.indices(hidden.shape) // SQUARE_SIDE).sum(axis=0) % 2
    codes[hidden] = np.uint8([160, 200])[squares[hidden], None]
    return codes, labels


def _draw_edges(codes: Pixels, labels: Pixels) -> None:
    """White just inside each region, and black just outside."""
    padded = np.pad(labels, 1, constant_values=-1)
    neighbours = padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]
    codes[np.any([each > labels for each in neighbours], axis=0)] = 0
    codes[np.any([each < labels for each in neighbours], axis=0)] = 255


def _places(labels: Pixels) -> dict[int, list[float]]:
    """Where each region's name goes: on the pixel of it that is nearest to its centre.

    The centre itself can lie outside the region, as it does for a ring.
    """
    y, x = np.nonzero(labels >= 0)
    shown, owners = np.unique(labels[y, x], return_inverse=True)
    sizes = np.bincount(owners)
    dx, dy = (axis - (np.bincount(owners, axis) / sizes)[owners] for axis in (x, y))
    nearest = np.lexsort((dx * dx + dy * dy, owners))[sizes.cumsum() - sizes]
    return dict(zip(shown.tolist(), np.stack([x, y], axis=1)[nearest].tolist(), strict=True))
