"""The pixels that `mact compare` tries methods on: an image's pages, or all 8-bit colours."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import SRGB, DeviceSpace, all_colors
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.errors import MactError
from mact_cli.images import Region, open_image, regions
from mact_cli.request.options import InputOptions
from mact_cli.sources.pages import SourcePage, source_notices, source_pages

ALL_COLORS_SIDE = 4096
ALL_COLORS_ROWS = 16  # in a region, so that its float64 arrays stay in the cache


@dataclass(frozen=True)
class Subject:
    """One page of pixels.

    `read` gives a region's colour channels, of shape (pixels, channels), and a flag for each pixel
    if any is missing data.
    """

    height: int
    width: int
    conversion: Conversion  # describes the pixels; its target and method are replaced
    regions: list[Region]
    read: Callable[[Region], tuple[Colors, Colors | None]]
    release: Callable[[], None] = lambda: None


def all_colors_subject(device: DeviceSpace | None = None) -> Subject:
    """A square image in which pixel number 0xRRGGBB has the colour 0xRRGGBB."""
    side, source = ALL_COLORS_SIDE, ColorSpec("rgb", device=device or SRGB)
    if source.device.channels != 3:
        raise MactError("--rgb names a CMYK profile; give an RGB one")
    return Subject(
        side,
        side,
        Conversion(source, source),
        [Region(top, 0, ALL_COLORS_ROWS, side) for top in range(0, side, ALL_COLORS_ROWS)],
        lambda region: (all_colors(region.top * side, (region.top + region.height) * side), None),
    )


def _page_subject(page: SourcePage) -> Subject:
    extras = len(page.info.extras)

    def read(region: Region) -> tuple[Colors, Colors | None]:
        pixels, missing = page.read_with_missing(region)
        return pixels[:, :-extras].copy() if extras else pixels, missing

    conversion = page.conversion(page.meaning.spec)
    page_regions = list(regions([page.info]))
    return Subject(
        page.info.height, page.info.width, conversion, page_regions, read, page.page.release
    )


@contextmanager
def opened_subjects(
    path: str | None, options: InputOptions, notices: list[str]
) -> Iterator[list[Subject]]:
    """The file's pages, or with no path all colours. Afterwards its notices are in `notices`."""
    if path is None:
        yield [all_colors_subject(options.rgb)]
        return
    with open_image(path, options.reading) as image:
        pages = source_pages(path, image, options)
        yield [_page_subject(page) for page in pages]
        notices += [f"{path}: {notice}" for notice in source_notices(image, pages)]
