"""Measures how two images differ, region by region, whatever spaces they are stored in."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.difference import space_of_metric
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, White, white_name
from mact_cli.compare.comparing import ErrorMap, summarise
from mact_cli.compare.statistics import Statistics
from mact_cli.compare.transparency import alpha_notice, alpha_of, compare_alphas
from mact_cli.engine.conversion import DEFAULT, EXACT, ColorSpec
from mact_cli.engine.differences import fill_differences
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.threads import ordered_map
from mact_cli.errors import MactError
from mact_cli.images import Region, open_image, regions
from mact_cli.request.options import InputOptions
from mact_cli.sources.pages import SourcePage, source_notices, source_pages
from mact_cli.sources.scratch import Scratch
from mact_cli.sources.shared_options import options_of_each

_scratch = (Scratch(), Scratch())  # one for each image


@dataclass(frozen=True)
class DifferenceOptions:
    input: InputOptions
    metric: str
    exact: bool
    white: White | None
    threads: int
    mapped: bool  # a heat map is wanted
    alpha: bool = False  # a pixel that is transparent in only one image counts as NaN there
    per_page: bool = False


@dataclass
class Difference:
    paths: tuple[str, str]
    read_as: tuple[str, str]
    white: str
    white_reason: str
    statistics: Statistics
    error_map: ErrorMap | None
    notices: list[str]
    page_figures: list[dict[str, Any]]  # for --per-page
    lost_pages: list[int]  # those with nothing to compare, although one of the images has colours

    def rows(self, options: DifferenceOptions) -> list[dict[str, Any]]:
        """A row for each page under --per-page, and otherwise the one for the whole."""
        whole = self.row(options)
        return [whole | figures for figures in self.page_figures] or [whole]

    def row(self, options: DifferenceOptions) -> dict[str, Any]:
        return {
            "a": self.paths[0],
            "b": self.paths[1],
            "space": space_of_metric(options.metric),
            "white": self.white,
            "method": "exact" if options.exact else "default",
            "metric": options.metric,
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
    options: DifferenceOptions,
    advance: Callable[[int, int], None] = lambda pixels, total: None,
) -> Difference:
    inputs = options_of_each(paths, options.input)
    with (
        open_image(paths[0], inputs[0].reading) as first,
        open_image(paths[1], inputs[1].reading) as second,
    ):
        images = (first, second)
        sides = [source_pages(*each) for each in zip(paths, images, inputs, strict=True)]
        _check_sizes(paths, sides)
        white, reason = _common_white([side[0] for side in sides], options.white)
        if (space := space_of_metric(options.metric)) != "lab":
            white, reason = D65, "by definition"
        sizes = [(page.info.height, page.info.width) for page in sides[0]]
        error_map = ErrorMap(*map(max, zip(*sizes, strict=True))) if options.mapped else None
        total, pixels = Statistics(), sum(height * width for height, width in sizes)
        notices = _unused_option_notices(options.input, [side[0] for side in sides])
        page_figures, lost_pages = [], []
        for number, pages in enumerate(zip(*sides, strict=True)):
            plans = [_plan_for(page, ColorSpec(space, white), options.exact) for page in pages]
            measure = partial(_measure_region, pages, plans, options, number, error_map)
            page_regions = regions([page.info for page in pages])
            of_page = Statistics()
            for count, part in ordered_map(measure, page_regions, options.threads):
                of_page.add(part)
                advance(count, pixels)
            total.add(of_page)
            if of_page.missing_in_one and not (of_page.pixels or of_page.nan_pixels):
                lost_pages.append(number)
            if options.per_page:
                page_figures.append({"page": number} | _figures(of_page))
            for page in pages:
                page.page.release()
        for path, image, side in zip(paths, images, sides, strict=True):
            notices += [f"{path}: {notice}" for notice in source_notices(image, side)]
    notices += [f"{paths[1]}: {each}" for each in _uncompared_notices(total, pixels, options.alpha)]
    read_as = (str(sides[0][0].meaning), str(sides[1][0].meaning))
    return Difference(
        paths,
        read_as,
        white_name(white),
        reason,
        total,
        error_map,
        notices,
        page_figures,
        lost_pages,
    )


def _unused_option_notices(given: InputOptions, pages: list[SourcePage]) -> list[str]:
    spaces = [SPACES[page.meaning.spec.space] for page in pages]
    is_unused = {
        "--rgb": given.rgb and all(space.colorimetric for space in spaces),
        "--input-max": given.input_max and all(space.transforms for space in spaces),
        "--from-white": given.from_white and not any(space.takes_white for space in spaces),
    }
    return [f"{option} has no effect on either image" for option in is_unused if is_unused[option]]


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
        return asked, "--white"
    first, second = (page.meaning.spec for page in pages)
    has_white = all(SPACES[each.space].takes_white for each in (first, second))
    if has_white and first.white == second.white:
        return first.white, "both files have it"
    return D65, "the default"


def _plan_for(page: SourcePage, spec: ColorSpec, exact: bool) -> Plan:
    conversion = page.conversion(spec, EXACT if exact else DEFAULT)
    return make_plan(replace(conversion, out_dtype="float64" if exact else "float32"))


def _has_colors(lab: Colors, alpha: Colors | None, missing: Colors | None) -> bool:
    shown = np.isfinite(lab).all(axis=1)
    shown &= True if alpha is None else alpha > 0
    return bool(shown.any() if missing is None else (shown & ~missing).any())


def _measure_region(
    pages: tuple[SourcePage, ...],
    plans: list[Plan],
    options: DifferenceOptions,
    number: int,
    error_map: ErrorMap | None,
    region: Region,
) -> tuple[int, Statistics]:
    """The region's count of pixels, and their statistics. `number` is the page's."""
    labs: list[Colors] = []
    alphas: list[Colors | None] = []
    gaps: list[Colors | None] = []
    for page, plan, scratch in zip(pages, plans, _scratch, strict=True):
        (pixels, gap), extras = page.read_with_missing(region), page.info.extras
        gaps.append(gap)
        alphas.append(alpha_of(pixels, page.info))
        lab = scratch.array((len(pixels), 3 + len(extras)), plan.conversion.out_dtype)
        plan.run(pixels, lab)
        labs.append(lab[:, :3])
    errors = np.empty(len(labs[0]), labs[0].dtype)
    fill_differences(options.metric, labs[0], labs[1], errors)
    flagged = [gap for gap in gaps if gap is not None]
    missing = np.logical_or.reduce(flagged) if flagged else None
    transparency = compare_alphas(alphas, missing)
    skipped = transparency.in_both if transparency else None
    if transparency and options.alpha:
        errors[transparency.in_one] = np.nan
    colors = {"reference": labs[0], "other": labs[1]}
    statistics = summarise(errors, colors, (number, region), error_map, skipped, missing)
    if missing is not None and not statistics.pixels:
        statistics.missing_in_one = any(map(_has_colors, labs, alphas, gaps))
    if transparency:
        statistics.transparent_in_one = int(np.count_nonzero(transparency.in_one))
        statistics.alpha_max = transparency.alpha_max
    return len(errors), statistics
