"""All 8-bit colours as a source: a square image whose pixel number 0xRRGGBB has that colour."""

from collections.abc import Iterator, Sequence

from mact_cli.color.rgb import all_colors
from mact_cli.images import PageInfo, Pixels, Region
from mact_cli.request import Request
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source

SIDE = 4096
ROWS = 16  # in a region, so that its float64 arrays stay in the cache


class _AllColors:
    info = PageInfo(SIDE, SIDE, "rgb", "uint8", 255.0, "8")

    def read_with_missing(self, region: Region) -> tuple[Pixels, None]:
        return all_colors(region.top * SIDE, (region.top + region.height) * SIDE), None

    def release(self) -> None:
        """It holds nothing."""


class _InRows(SourcePage):
    def regions(self, beside: Sequence[PageInfo]) -> Iterator[Region]:
        return (Region(top, 0, ROWS, SIDE) for top in range(0, SIDE, ROWS))


def all_colors_source(request: Request) -> Source:
    return Source(None, [_InRows(None, 0, _AllColors(), request)])
