"""Holds a file to the options that say how much is read: pages, level, region and pixels."""

from collections.abc import Sequence

from mact_cli.images.description import Item, ReadOptions, Region
from mact_cli.images.failures import Refusal, damaged
from mact_cli.options import opt

MAX_STREAMED_PIXELS = 2**36
MAX_DECODED_PIXELS = 2**30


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


def check_size(height: int, width: int, options: ReadOptions, whole: bool) -> None:
    """Applies --max-pixels. Its default is lower for what is decoded `whole`, in one piece."""
    if height < 1 or width < 1:
        raise damaged(f"its size is {width} × {height}")
    default = MAX_DECODED_PIXELS if whole else MAX_STREAMED_PIXELS
    limit = default if options.max_pixels is None else options.max_pixels
    if height * width > limit:
        raise Refusal(
            f"it claims {width} × {height} pixels{' in one piece' if whole else ''}, over the "
            f"limit of {limit}; if that is right, raise {opt.MAX_PIXELS}"
        )


def check_frames(count: int, height: int, width: int, options: ReadOptions) -> None:
    """Applies --max-pixels to all frames together, as a frame can cost a file almost nothing."""
    check_size(height, width, options, whole=True)
    limit = MAX_DECODED_PIXELS if options.max_pixels is None else options.max_pixels
    if count * height * width > limit:
        raise Refusal(
            f"it claims {count} frames of {width} × {height} pixels, together over the limit of "
            f"{limit}; if that is right, raise {opt.MAX_PIXELS}"
        )


def check_channels(count: int, height: int, width: int, options: ReadOptions) -> None:
    """Limits what is decoded in one piece, where a file may claim thousands of channels.

    Four channels count as one pixel, and a low --max-pixels does not apply.
    """
    ample = options._replace(max_pixels=max(options.max_pixels or 0, MAX_DECODED_PIXELS))
    check_size(height * -(-count // 4), width, ample, whole=True)
