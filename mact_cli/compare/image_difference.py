"""Measures how two images differ, region by region, whatever spaces they are stored in."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.difference import space_of_metric
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, White, white_name
from mact_cli.compare.comparing import ErrorMap, difference_bound, place_of, summarise
from mact_cli.compare.statistics import Statistics
from mact_cli.compare.transparency import alpha_notice, alpha_of, compare_alphas, light_of
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec, Conversion
from mact_cli.engine.differences import PROVED_METRICS, fill_differences
from mact_cli.errors import MactError, about
from mact_cli.images import STDIN, Region
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.color_lists.recognising import is_list, names_colors
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.shared_options import request_of_each
from mact_cli.sources.source import Source, open_source
from mact_cli.sources.views import ONE_THREAD_PIXELS, Reader, View, Watches, scan_pages


@dataclass
class Difference:
    paths: tuple[str, str]
    read_as: dict[str, str]  # of "a" and "b"
    white: str
    white_reason: str
    statistics: Statistics
    error_map: ErrorMap | None
    notices: list[str]
    page_figures: list[dict[str, Any]]  # for --per-page and --plot
    error_bound: float | None  # of each pixel's difference
    lost_pages: list[int]  # those with nothing to compare, although one of the images has colours

    def rows(self, request: Request) -> list[dict[str, Any]]:
        """A row for each page under --per-page, and otherwise the one for the whole."""
        return self.page_rows(request) if request.per_page else [self.row(request)]

    def page_rows(self, request: Request) -> list[dict[str, Any]]:
        whole = self.row(request)
        return [whole | figures for figures in self.page_figures]

    def row(self, request: Request) -> dict[str, Any]:
        return {
            "a": self.paths[0],
            "b": self.paths[1],
            "read_as": self.read_as,
            "space": space_of_metric(request.metric),
            "white": self.white,
            "method": "exact" if request.exact else "default",
            "metric": request.metric,
            "error_bound": self.error_bound,
            "bound_kind": self.error_bound and "proved",
            **_figures(self.statistics),
        }


def _figures(statistics: Statistics) -> dict[str, Any]:
    edges, counts = statistics.histogram()
    pixels = statistics.pixels or math.nan
    return {
        **statistics.row(),
        "alpha_max": statistics.alpha_max,
        "above": {str(n): k / pixels for n, k in statistics.above.items()},
        "histogram": {"edges": edges, "counts": counts},
    }


def compare_images(
    paths: tuple[str, str],
    request: Request,
    advance: Callable[[int, int], None] = lambda pixels, total: None,
) -> Difference:
    if paths == (STDIN, STDIN):
        raise MactError(
            f"{STDIN}: stdin can stand for only one of the two; name a file for the other"
        )
    space = space_of_metric(request.metric)
    request.check_white(space)
    with _opened(paths, request) as (first, second):
        _check_counts((first, second), (first.known_count, second.known_count))
        for pages in zip(first.sized_pages, second.sized_pages, strict=False):
            _check_sizes(pages)
        white, reason = _common_white([first.pages[0], second.pages[0]], request.white)
        if space != "lab":
            white, reason = D65, "by definition"
        method, dtype = (EXACT, "float64") if request.exact else (DEFAULT, "float32")
        sides, conversions = (Watches(), Watches()), dict[Conversion, None]()

        def view_of(page: SourcePage, watches: Watches) -> View:
            with about(page.path):
                view = View.of(page, ColorSpec(space, white), method, out_dtype=dtype)
            assert view.plan
            conversions[view.plan.conversion] = None
            return watches.on(view) if request.metric in PROVED_METRICS else view

        error_map = ErrorMap.covering(first.sized_pages) if request.heatmap else None
        total, of_page, pixels, page_figures, lost_pages = Statistics(), Statistics(), 0, [], []
        likely = first.likely_pixels or second.likely_pixels
        for part, done in scan_pages(
            (list(map(view_of, pages, sides)) for pages in _paired(first, second)),
            partial(_measure_region, request, error_map),
            1 if 0 < likely <= ONE_THREAD_PIXELS else request.thread_count,
            lambda count: advance(count, likely),
        ):
            of_page.add(part)
            if not done:
                continue
            pages = done[0].page, done[1].page
            total.add(of_page)
            pixels += pages[0].info.height * pages[0].info.width
            if of_page.missing_in_one and not (of_page.pixels or of_page.nan_pixels):
                lost_pages.append(pages[0].number)
            if request.per_page or request.plot:
                page_figures.append(place_of(pages) | _figures(of_page))
            of_page = Statistics()
            for page in pages:
                page.release()
    notices = [
        *unused_option_notices(request, list(conversions)),
        *first.titled_notices(),
        *second.titled_notices(),
    ]
    notices += [f"{paths[1]}: {each}" for each in _uncompared_notices(total, pixels, request.alpha)]
    read_as = {"a": str(first.pages[0].meaning), "b": str(second.pages[0].meaning)}
    return Difference(
        paths,
        read_as,
        white_name(white),
        reason,
        total,
        error_map,
        notices,
        page_figures,
        difference_bound(request.metric, [side.bound()[0] for side in sides], total.max),
        lost_pages,
    )


@contextmanager
def _opened(paths: tuple[str, str], request: Request) -> Iterator[tuple[Source, Source]]:
    """A typed colour becomes an image of the other's size, with as many pages."""
    for path, other in (paths, paths[::-1]):
        if is_list(path) and (other == STDIN or os.path.exists(other)):
            raise MactError(
                f"{path}: a list has no pixels to set against an image's; measure its patches with "
                f"mact stats {other} {opt.GRID('6x4')} {opt.AGAINST(path)}"
            )
    requests = request_of_each(paths, request)
    with ExitStack() as stack:
        images = {
            side: stack.enter_context(open_source(path, requests[side]))
            for side, path in enumerate(paths)
            if not names_colors(path)
        }
        first, second = (
            images.get(side) or _filled(path, requests[side], images[1 - side])
            for side, path in enumerate(paths)
        )
        yield first, second


def _filled(text: str, request: Request, image: Source) -> Source:
    from mact_cli.sources.color_lists.as_source import color_source
    from mact_cli.sources.color_lists.reading import read_colors

    spec = image.pages[0].meaning.spec
    own_white = spec.white if SPACES[spec.space].takes_white else None
    color = read_colors(text).under(request.white or own_white)
    source = color_source(color, request)
    pages: list[SourcePage] = []
    for page in image.pages:
        pages += color_source(color, request, page.info[:2]).pages
        pages[-1].number = page.number
    return source._replace(pages=pages)


def _uncompared_notices(total: Statistics, pixels: int, alpha: bool) -> Iterator[str]:
    """What the figures leave out."""
    if total.missing_pixels:
        yield (
            f"{total.missing_pixels:,} of {pixels:,} pixels are missing data "
            "in one image or both, and were skipped"
        )
    if not total.pixels and not total.nan_pixels:
        yield "no pixel was compared; each is missing, or transparent or NaN in both"
    if notice := alpha_notice(total, alpha):
        yield notice


def _paired(first: Source, second: Source) -> Iterator[tuple[SourcePage, ...]]:
    pairs = zip_longest(first.in_order(), second.in_order())
    for done, (one, other) in enumerate(pairs):
        if one is None or other is None:
            longer = done + 1 + sum(1 for _ in pairs)
            _check_counts((first, second), (done, longer) if one is None else (longer, done))
        _check_sizes((one, other))
        yield one, other


def _size(page: SourcePage) -> str:
    return f"{page.info.width}×{page.info.height}"


def _check_counts(sources: tuple[Source, Source], counts: tuple[int | None, int | None]) -> None:
    if None in counts or counts[0] == counts[1]:
        return
    first, second = (
        f"{each.title} is {_size(each.pages[0])} in {count} "
        f"{'frame' if each.is_video else 'page'}{'s' * (count != 1)}"
        for each, count in zip(sources, counts, strict=True)
    )
    remedy = "crop or resize one to match the other"
    if _size(sources[0].pages[0]) == _size(sources[1].pages[0]):
        start = sources[0].pages[0].number
        shared = f"{start or ''}:{start + min(filter(None, counts))}"
        remedy = f"to compare only those that both have, add {opt.PAGES(shared)}"
    raise MactError(f"{first} and {second}; {remedy}")


def _check_sizes(pages: Sequence[SourcePage]) -> None:
    first, second = pages
    if first.info[:2] != second.info[:2]:
        raise MactError(
            f"{first.title} is {_size(first)} and {second.title} is {_size(second)}; "
            "crop or resize one to match the other"
        )


def _common_white(pages: list[SourcePage], asked: White | None) -> tuple[White, str]:
    """The white point under which both images become Lab, and why it is that one."""
    if asked:
        return asked, f"{opt.WHITE}"
    first, second = (page.meaning.spec for page in pages)
    has_white = all(SPACES[each.space].takes_white for each in (first, second))
    if has_white and first.white == second.white:
        return first.white, "both files have it"
    return D65, "the default"


def _has_colors(
    lab: Colors, alpha: Colors | None, light: Colors | None, missing: Colors | None
) -> bool:
    shown = np.isfinite(lab).all(axis=1)
    shown &= True if alpha is None else alpha > 0 if light is None else (alpha > 0) | light
    return bool(shown.any() if missing is None else (shown & ~missing).any())


def _measure_region(
    request: Request,
    error_map: ErrorMap | None,
    views: Sequence[View],
    region: Region,
    read: Reader,
) -> Statistics:
    pieces, pages = read(region), [view.page for view in views]
    labs, gaps = [piece.values[:, :3] for piece in pieces], [piece.missing for piece in pieces]
    alphas = [alpha_of(piece.samples, page.info) for piece, page in zip(pieces, pages, strict=True)]
    lights = [light_of(piece.samples, page.info) for piece, page in zip(pieces, pages, strict=True)]
    errors = np.empty(len(labs[0]), labs[0].dtype)
    fill_differences(request.metric, labs[0], labs[1], errors)
    flagged = [gap for gap in gaps if gap is not None]
    missing = np.logical_or.reduce(flagged) if flagged else None
    transparency = compare_alphas(alphas, lights, missing)
    skipped = transparency.in_both if transparency else None
    if transparency and request.alpha:
        errors[transparency.in_one] = np.nan
    colors = {"reference": labs[0], "other": labs[1]}
    statistics = summarise(errors, colors, (pages[0].number, region), error_map, skipped, missing)
    if missing is not None and not statistics.pixels:
        statistics.missing_in_one = any(map(_has_colors, labs, alphas, lights, gaps))
    if transparency:
        statistics.transparent_in_one = int(np.count_nonzero(transparency.in_one))
        statistics.alpha_max = transparency.alpha_max
    return statistics
