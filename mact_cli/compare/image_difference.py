"""Measures how two images differ, region by region, whatever spaces they are stored in."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.difference import space_of_metric
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, White, white_name
from mact_cli.compare.comparing import ErrorMap, summarise
from mact_cli.compare.statistics import Statistics
from mact_cli.compare.transparency import alpha_notice, alpha_of, compare_alphas, light_of
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec
from mact_cli.engine.differences import PROVED_METRICS, fill_differences
from mact_cli.errors import MactError
from mact_cli.images import Region
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.shared_options import request_of_each
from mact_cli.sources.source import open_source
from mact_cli.sources.views import Reader, View, bound_of, scan, watched


@dataclass
class Difference:
    paths: tuple[str, str]
    read_as: dict[str, str]  # of "a" and "b"
    white: str
    white_reason: str
    statistics: Statistics
    error_map: ErrorMap | None
    notices: list[str]
    page_figures: list[dict[str, Any]]  # for --per-page
    error_bound: float | None  # of each pixel's difference
    lost_pages: list[int]  # those with nothing to compare, although one of the images has colours

    def rows(self, request: Request) -> list[dict[str, Any]]:
        """A row for each page under --per-page, and otherwise the one for the whole."""
        whole = self.row(request)
        return [whole | figures for figures in self.page_figures] or [whole]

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
    requests, space = request_of_each(paths, request), space_of_metric(request.metric)
    request.check_white(space)
    with open_source(paths[0], requests[0]) as first, open_source(paths[1], requests[1]) as second:
        _check_sizes(paths, [first.pages, second.pages])
        white, reason = _common_white([first.pages[0], second.pages[0]], request.white)
        if space != "lab":
            white, reason = D65, "by definition"
        method, dtype = (EXACT, "float64") if request.exact else (DEFAULT, "float32")
        sides = [
            each.to(ColorSpec(space, white), method, out_dtype=dtype) for each in (first, second)
        ]
        if request.metric in PROVED_METRICS:
            sides = list(map(watched, sides))
        error_map = ErrorMap.covering(first.pages) if request.heatmap else None
        total, pixels, page_figures, lost_pages = Statistics(), first.pixel_count, [], []
        for views in zip(*sides, strict=True):
            pages, of_page = [view.page for view in views], Statistics()
            measure = partial(_measure_region, pages, request, error_map)
            for part in scan(views, measure, request.thread_count, lambda n: advance(n, pixels)):
                of_page.add(part)
            total.add(of_page)
            if of_page.missing_in_one and not (of_page.pixels or of_page.nan_pixels):
                lost_pages.append(pages[0].number)
            if request.per_page:
                page_figures.append({"page": pages[0].number} | _figures(of_page))
            for page in pages:
                page.release()
    conversions = [view.plan.conversion for side in sides for view in side if view.plan]
    notices = [
        *unused_option_notices(request, conversions),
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
        _error_bound(request.metric, sides, total.max),
        lost_pages,
    )


def _error_bound(metric: str, sides: list[list[View]], largest: float) -> float | None:
    first, second = (bound_of(side)[0] for side in sides)
    if not (first and second):
        return None
    from mact_cli.engine.bounds.difference_proof import distance_bound

    return distance_bound(metric, (first, second), largest)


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


def _check_sizes(paths: tuple[str, str], sides: list[list[SourcePage]]) -> None:
    sizes = [[f"{page.info.width}×{page.info.height}" for page in side] for side in sides]
    if len(sizes[0]) != len(sizes[1]):
        sizes = [[f"{side[0]} in {len(side)} page{'s' * (len(side) > 1)}"] for side in sizes]
    for first, second in zip(*sizes, strict=True):
        if first != second:
            raise MactError(
                f"{paths[0]} is {first} and {paths[1]} is {second}; "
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
    pages: list[SourcePage],
    request: Request,
    error_map: ErrorMap | None,
    region: Region,
    read: Reader,
) -> Statistics:
    pieces = read(region)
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
