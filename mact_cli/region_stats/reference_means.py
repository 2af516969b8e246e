"""The mean colours that --against gives to each page's regions."""

from collections.abc import Callable, Iterator
from itertools import repeat
from typing import NamedTuple

from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError, about
from mact_cli.images import Pixels
from mact_cli.region_stats.companions import Companions
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.region_stats.references import KnownColors, converted
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source, open_source

Scanner = Callable[[Source, SourcePage, int], PageScan]  # for a source's page and its index


class _Means(NamedTuple):
    title: str
    pages: list[Pixels]  # one serves for all of the input's


class ReferenceMeans:
    """The means are in `spec`. It adds to the list of `notices`."""

    def __init__(self, spec: ColorSpec, notices: list[str]) -> None:
        self._spec, self._notices = spec, notices
        # A folder is often compared with one image, whose means are then measured only once.
        self._last: tuple[object, _Means] | None = None

    def beside(
        self, source: Source, companions: Companions, scan: Scanner, count: int
    ) -> Iterator[tuple[SourcePage, Pixels | None]]:
        """Each of the source's pages with its means. `count` is how many there must be, or 0."""
        against, white = companions.against, companions.reference_request.reference_white
        if against is None:
            return zip(source.in_order(), repeat(None))
        if isinstance(against, KnownColors):
            colors = converted(against.colors, against.spec, self._spec, white)
            return zip(source.in_order(), repeat(colors))
        means = self._of_image(source, companions, scan, count)
        if len(means.pages) == 1:
            return zip(source.in_order(), repeat(means.pages[0]))
        return _paired(source, means)

    def _of_image(
        self, source: Source, companions: Companions, scan: Scanner, count: int
    ) -> _Means:
        _, mask, against, request = companions
        path, mask_path = (each if isinstance(each, str) else None for each in (against, mask))
        # The path decides the profile, which may be slow to compare.
        key = path, request.reading, request.from_white, request.rgb is None, mask_path, count
        if self._last and self._last[0] == key:
            return self._last[1]
        means = _Means(path or "the reference", [])
        with open_source(against, request) as reference:
            if count and len(reference.pages) not in (1, count):
                raise _mismatch(means.title, len(reference.pages), source, count)
            is_repeated = count and len(reference.pages) == 1
            pages = repeat(reference.pages[0], count) if is_repeated else reference.in_order()
            for index, page in enumerate(pages):
                with about(means.title):
                    means.pages.append(scan(reference, page, index).means(self._spec))
                page.release()
        self._notices += reference.titled_notices()
        self._last = key, means
        return means


def _paired(source: Source, means: _Means) -> Iterator[tuple[SourcePage, Pixels]]:
    wanted = len(means.pages)
    if (count := source.known_count) in (None, wanted):
        count = 0
        for count, page in enumerate(source.in_order(), 1):
            if count <= wanted:
                yield page, means.pages[count - 1]
    if count != wanted:
        raise _mismatch(means.title, wanted, source, count or 0)


def _mismatch(title: str, pages: int, source: Source, count: int) -> MactError:
    return MactError(
        f"{title} has {pages} pages and {source.title} has {count}; "
        "give a reference of one page, or with one for each"
    )
