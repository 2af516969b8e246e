"""The public function that measures the colour of regions: `stats`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from mact_cli.errors import warn
from mact_cli.options import PagesLike, PathLike, ProfileLike, worded_for
from mact_cli.request import Request

if TYPE_CHECKING:
    from mact_cli.region_stats.rows import RegionStats
    from mact_cli.sources.picture import Picture


def stats(
    pixels: "ArrayLike | Picture | PathLike | Sequence[PathLike]",
    space: str = "lab",
    *,
    white: str | None = None,
    region: Sequence[int] | Sequence[Sequence[int]] | None = None,
    mask: ArrayLike | PathLike | None = None,
    where: str | Sequence[str] | None = None,
    grid: tuple[int, int] | str | None = None,
    corners: ArrayLike | None = None,
    against: "ArrayLike | Picture | PathLike | None" = None,
    against_white: str | None = None,
    metric: str | int | None = None,
    save_profile: PathLike | None = None,
    force: bool = False,
    source: str | None = None,
    rgb: ProfileLike | None = None,
    profile: ProfileLike | None = None,
    intent: str | None = None,
    bpc: bool = False,
    reference_white: float | None = None,
    look: ProfileLike | None = None,
    look_rgb: ProfileLike | None = None,
    exposure: float | None = None,
    tone_map: str | None = None,
    peak: float | None = None,
    headroom: float | str | None = None,
    from_white: str | None = None,
    input_max: float | None = None,
    bands: Sequence[int] | None = None,
    matrix: str | None = None,
    range: str | None = None,
    videos: bool = False,
    pages: PagesLike | None = None,
    layer: str | None = None,
    level: int | None = None,
    max_pixels: int | None = None,
    threads: int | None = None,
    channel_axis: int | None = None,
    order: str = "rgb",
) -> "list[RegionStats]":
    """Measure the colour of images, or of regions in them, as `mact stats` does.

    Parameters
    ----------
    pixels : path, list of paths, picture or array
        Files, folders, a picture from `read`, or an array of shape (height, width, channels) or
        (pages, height, width, channels). A single channel after the colours is taken for alpha.
        A list of colours, in a file, is measured as one region.
    space : str
        The space to measure in. `convert` lists the spaces and their ranges.
    region : (x, y, width, height), or a list of those, optional
        Rectangles to measure. With no `region`, `mask` or `grid`, the whole image is measured.
    mask : array or path, optional
        A label or an RGB colour for each pixel. Each value but 0, or black, is a region. A last
        axis of 3 or 4 holds colours, unless the image is just so wide.
    where : str or list of str, optional
        Measure only pixels that meet all these conditions in CIELAB, such as "L<85" or "C>5".
    grid : (columns, rows), optional
        The patches of a chart. The middle half of each cell's width and height is measured.
    corners : eight numbers, optional
        The x and y of the grid's outer corners, clockwise from the top left.
    against : optional
        A reference for each row's `delta_e`: a colour such as "#c87850", Lab of shape (3,), a
        list of Lab, a CSV, CGATS or CxF3 file, "colorchecker24", an image, or a folder of images.
    against_white : "d50" or "d65", optional
        The white point of a list. The default is the one that its file states, or else "d50".
    metric : str or int, optional
        The kind of ΔE, as in `delta_e`. The default is "2000".
    save_profile : path, optional
        Write the ICC profile that brings the regions nearest to the list in `against`. A folder,
        ending in /, gets one for each image, and `profile` may then name that folder.
    force : bool
        Save a profile whose mean ΔE2000 is above 6, or replace a file that would be kept.
    videos : bool
        Read the videos in a folder too.

    `pages`, `layer`, `level`, `headroom`, `max_pixels`, `matrix` and `range` are as in `read`, and
    the rest as in `convert`.

    Returns
    -------
    list of RegionStats
        A row for each file, page and region, whose attributes are the keys of
        `mact stats --json`. `mean`, `sd`, `min`, `median` and `max` have a number for each
        channel. Pixels that are transparent, missing or NaN, or that fail `where`, are left out
        and counted in `skipped`.

    Warns
    -----
    MactWarning
        For each notice that the command would print.

    Examples
    --------
    >>> import numpy as np
    >>> pixels = np.array([[(255, 0, 0), (255, 255, 255)]], np.uint8)
    >>> [(row.region, round(row.mean[0], 2)) for row in stats(pixels, mask=[[7, 3]])]
    [('3', 100.0), ('7', 53.24)]
    """
    with worded_for(arguments := locals().copy()) as aliases:
        from mact_cli.region_stats.survey import library_stats

        rows, notices = library_stats(pixels, Request("mact.stats", arguments))
    warn(notices, aliases)
    return rows
