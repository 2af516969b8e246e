"""Checks that the page, level and region that were asked for exist in the file."""

from collections.abc import Sequence

from mact_cli.images.description import Item, Region
from mact_cli.images.failures import Refusal
from mact_cli.options import opt


def chosen_pages(pages: Sequence[Item], chosen: tuple[int, int | None] | None) -> Sequence[Item]:
    first, after = chosen or (0, None)
    if first >= len(pages):
        raise Refusal(f"it has no page {first}; give 0…{len(pages) - 1}")
    return pages[first:after]


def check_level(level: int, sizes: Sequence[tuple[int, int]]) -> None:
    """`sizes` holds each level's upright height and width."""
    if level < len(sizes):
        return
    if len(sizes) == 1:
        raise Refusal(f"it is not a pyramid, so it has no level {level}; leave out {opt.LEVEL}")
    listed = ", ".join(f"{index} ({size[1]} × {size[0]})" for index, size in enumerate(sizes))
    raise Refusal(f"it has no level {level}; give one of {listed}")


def check_region(region: Region, height: int, width: int, level: int) -> None:
    if region.top + region.height > height or region.left + region.width > width:
        whole = f"level {level}, which is" if level else "the image, which is"
        raise Refusal(
            f"{opt.REGION((region.left, region.top, region.width, region.height))} reaches outside "
            f"{whole} {width} × {height}; give its left, top, width and height within that"
        )
