"""Measures how colours differ: two of them, one from each of a list, or two lists in pairs."""

import math
from collections import defaultdict, deque
from dataclasses import dataclass
from typing import Any

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.difference import space_of_metric
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65, white_name
from mact_cli.compare.comparing import difference_bound
from mact_cli.engine.conversion import EXACT, ColorSpec
from mact_cli.engine.differences import fill_differences
from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.color_lists.as_source import (
    IMAGE_OPTIONS,
    ON_COLORS,
    color_source,
    converted_colors,
)
from mact_cli.sources.color_lists.reading import ColorList, read_colors
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.source import Source
from mact_cli.sources.views import bound_of


@dataclass
class ListDifference:
    titles: tuple[str, str]
    read_as: list[str]
    metric: str
    spec: ColorSpec  # in which they are compared
    paired_by: str | None  # "name" or "order", for two lists
    names: list[str]
    colors: tuple[Colors, Colors]
    delta_e: Colors
    error_bound: float | None  # of each difference
    notices: list[str]

    @property
    def white(self) -> str:
        return white_name(self.spec.white)

    def rows(self) -> list[dict[str, Any]]:
        shared = {
            **dict(zip("ab", self.titles, strict=True)),
            "space": self.spec.space,
            "white": self.white,
            "metric": self.metric,
            "error_bound": self.error_bound,
            "bound_kind": self.error_bound and "proved",
        }
        columns = (each.tolist() for each in (self.delta_e, *self.colors))
        return [
            {"name": name, "delta_e": distance, "reference": reference, "other": other} | shared
            for name, distance, reference, other in zip(self.names, *columns, strict=True)
        ]

    def spread(self) -> dict[str, float]:
        """A percentile is the difference of that rank, as for images."""
        ranked = np.sort(self.delta_e).tolist()
        return {
            "mean": math.fsum(ranked) / len(ranked),
            **{f"p{p}": ranked[math.ceil(len(ranked) * p / 100) - 1] for p in (95, 99)},
            "max": ranked[-1],
        }


def compare_lists(texts: tuple[str, str], request: Request) -> ListDifference:
    """The first is the reference."""
    request.refuse([*IMAGE_OPTIONS, opt.HEATMAP, opt.PLOT, opt.ALPHA, opt.PER_PAGE], ON_COLORS)
    space = space_of_metric(request.metric)
    request.check_white(space)
    first, second = (read_colors(text, request.from_white, request.from_space) for text in texts)
    whites = {each.white for each in (first, second) if each.white}
    white = request.white or (whites.pop() if len(whites) == 1 else D65)
    spec = ColorSpec(space, white if space == "lab" else D65)
    first, second = first.under(white), second.under(white)
    sources = [_source(first, second, request), _source(second, first, request)]
    paired_by, ours, theirs, notices = _pairs(first, second)
    values, views = zip(*(converted_colors(each, spec, EXACT) for each in sources), strict=True)
    colors, delta_e = (values[0][ours], values[1][theirs]), np.empty(len(ours))
    fill_differences(request.metric, *colors, delta_e)
    is_second_named = first.is_typed or (
        not second.is_typed and (len(first.values) == 1 or not first.names)
    )
    names, order = (second.labels, theirs) if is_second_named else (first.labels, ours)
    if not np.isfinite(delta_e).all():
        name = names[order[np.isfinite(delta_e).argmin()]]
        raise MactError(f"{name}: its values give no ΔE; check them")
    return ListDifference(
        texts,
        [str(source.pages[0].meaning) for source in sources],
        request.metric,
        spec,
        paired_by,
        [names[index] for index in order],
        colors,
        delta_e,
        difference_bound(request.metric, [bound_of([view])[0] for view in views], delta_e.max()),
        [
            *unused_option_notices(request, [view.plan.conversion for view in views]),
            *(notice for source in sources for notice in source.titled_notices()),
            *notices,
        ],
    )


def _source(own: ColorList, other: ColorList, request: Request) -> Source:
    """An option that suits only the other side is left to that."""

    def suited(colors: ColorList) -> dict[str, bool]:
        is_device = colors.space in DEVICE_SPACES
        return {
            "from_space": colors.space == request.from_space,
            "input_max": is_device and not colors.is_hex,
            "rgb": (colors.space == "cmyk") == is_cmyk_profile(request.rgb)
            and not (SPACES[colors.space].colorimetric or colors.is_hex),
            "look": bool(request.look) and request.look.takes == colors.space,
        }

    ours, theirs = suited(own), suited(other)
    request = request.but(**{name: None for name in ours if theirs[name] and not ours[name]})
    source = color_source(own, request)
    if SPACES[other.space].colorimetric and not other.is_typed:
        source.pages[0].measure_as_an_instrument()
    return source


def _pairs(
    first: ColorList, second: ColorList
) -> tuple[str | None, list[int], list[int], list[str]]:
    """What paired them, each pair's row in the first and in the second, and any notice.

    A second list of one row is not set against each colour, since it may have been cut short.
    """
    ours, theirs = (list(range(len(each.values))) for each in (first, second))
    if len(ours) == 1 or second.is_typed:
        count = max(len(ours), len(theirs))
        return None, ours * (count // len(ours)), theirs * (count // len(theirs)), []
    keys = [[name.casefold() for name in each.names or ()] for each in (first, second)]
    if keys[0] and sorted(keys[0]) == sorted(keys[1]):
        places: dict[str, deque[int]] = defaultdict(deque)  # a repeated name is paired in order
        for index, key in enumerate(keys[1]):
            places[key].append(index)
        return "name", ours, [places[key].popleft() for key in keys[0]], []
    lacking = _lacking(first, second) or _lacking(second, first) if all(keys) else ""
    if len(ours) != len(theirs):
        raise MactError(
            f"{first.title} has {len(ours):,} colours and {second.title} has {len(theirs):,}"
            f"{lacking and f' ({lacking})'}; give both the same colours"
        )
    notice = f"the lists' names differ{lacking and f' ({lacking})'}, so they were paired by order"
    return "order", ours, theirs, [notice] * all(keys)


def _lacking(one: ColorList, other: ColorList) -> str:
    """Words for the first name that only `one` has."""
    known = {name.casefold() for name in other.labels}
    name = next((name for name in one.labels if name.casefold() not in known), None)
    return f"{other.title} has no {name[:40]!r}" if name else ""
