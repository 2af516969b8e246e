"""Checks that the page, level and region that were asked for exist in the file."""

from collections.abc import Sequence

import numpy as np

from mact_cli.images.description import Item, Region
from mact_cli.images.failures import Refusal


def chosen_pages(pages: Sequence[Item], page: int | None) -> Sequence[Item]:
    if page is None:
        return pages
    if not (isinstance(page, int | np.integer) and 0 <= page < len(pages)):
        raise Refusal(f"it has no page {page!r}; give 0…{len(pages) - 1}")
    return [pages[page]]


def check_level(level: int, sizes: Sequence[tuple[int, int]]) -> None:
    """`sizes` holds each level's upright height and width."""
    if level < len(sizes):
        return
    if len(sizes) == 1:
        raise Refusal(f"it is not a pyramid, so it has no level {level}; leave out --level")
    listed = ", ".join(f"{index} ({size[1]} × {size[0]})" for index, size in enumerate(sizes))
    raise Refusal(f"it has no level {level}; give one of {listed}")


def check_region(region: Region, height: int, width: int, level: int) -> None:
    if region.top + region.height > height or region.left + region.width > width:
        whole = f"level {level}, which is" if level else "the image, which is"
        raise Refusal(
            f"--region {region.left},{region.top},{region.width},{region.height} reaches outside "
            f"{whole} {width} × {height}; give its left, top, width and height within that"
        )
