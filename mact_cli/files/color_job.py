"""Converts colours and lists, and writes them as a list that mact reads back."""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import ColorSpec
from mact_cli.errors import MactError
from mact_cli.file_job.notices import coarseness
from mact_cli.file_job.report import Report, with_conversion
from mact_cli.files.csv_file import header_of, write_csv
from mact_cli.files.replacing import check_place, claim, identity, named_inputs, refuse_input
from mact_cli.images import Destination, Pixels
from mact_cli.images.atomic import open_descriptor
from mact_cli.options import ROWS, opt
from mact_cli.request import Request
from mact_cli.sources.color_lists.as_source import IMAGE_OPTIONS, ON_COLORS, converted_colors
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.profile_error import profile_error
from mact_cli.sources.source import open_source, with_reference_measured
from mact_cli.sources.views import bound_of

_STORING = [row for row in ROWS if row.group == opt.STORAGE and row is not opt.OUTPUT]
_HALF_A_CODE = 0.5 / 255  # a colour that is less far outside the gamut has a code in it


@dataclass(frozen=True, kw_only=True)
class ColorReport(Report):
    """What became of a colour or a list."""

    colors: list[dict[str, Any]]  # each with its "name" and its "values"


class ConvertedList(NamedTuple):
    report: ColorReport
    values: Pixels
    spec: ColorSpec


def convert_colors(inputs: Sequence[str], request: Request) -> list[ConvertedList]:
    """With -o, one file gets them all. Nothing is written unless all can be converted."""
    for_batches = (opt.SKIP_EXISTING, opt.VIDEOS, opt.SCHEDULER)
    request.refuse([*IMAGE_OPTIONS, *_STORING, opt.PREVIEW, *for_batches], ON_COLORS)
    request = with_reference_measured(request)
    if request.output is None:
        request.refuse([opt.FORCE], f"on colours without {opt.OUTPUT}, since no file is written")
        return [_converted(text, request) for text in inputs]
    destination = _claimed(request.output, inputs, request)
    lists = [_converted(text, request) for text in inputs]
    write_csv(destination, [row for each in lists for row in _rows(each)])
    return [each._replace(report=replace(each.report, output=request.output)) for each in lists]


def _converted(text: str, request: Request) -> ConvertedList:
    started = time.perf_counter()
    with open_source(text, request) as source:
        page = source.pages[0]
        target = request.target(page.meaning.spec)
        values, view = converted_colors(source, target, request.method)
    assert view.plan and view.watch and source.names
    plan, (bound, bound_kind), tone_map = view.plan, bound_of([view]), page.brightness.tone_map()
    notices = [
        *source.notices(),
        *unused_option_notices(request, [plan.conversion]),
        *view.watch.notices(),
        *filter(None, [coarseness(plan), _gamut_notice(source.names, values, target)]),
    ]
    report = ColorReport(
        input=text,
        output=None,
        space=target.space,
        white=white_name(target.white) if SPACES[target.space].colorimetric else None,
        error_bound=bound,
        bound_kind=bound_kind,
        profile_error=profile_error(plan.conversion),
        seconds=time.perf_counter() - started,
        notices=tuple(dict.fromkeys(notices)),
        colors=[
            {"name": name, "values": row}
            for name, row in zip(source.names, values.tolist(), strict=True)
        ],
    )
    return ConvertedList(with_conversion(report, page, plan, tone_map), values, target)


def _gamut_notice(names: list[str], values: Pixels, target: ColorSpec) -> str | None:
    if target.space != "rgb":
        return None
    outside = np.flatnonzero((np.abs(values - 0.5) > 0.5 + _HALF_A_CODE).any(axis=1))
    if not len(outside):
        return None
    first = names[outside[0]] if names[1:] else "it"
    which = f"{first} and {len(outside) - 1:,} more lie" if len(outside) > 1 else f"{first} lies"
    return f"{which} outside the {target.device.name} gamut; values beyond 0 to 1 are not clipped"


def _header(space: Space) -> list[str]:
    meaning = "white" if space.colorimetric else "rgb"
    return ["name", *(channel.name for channel in space.channels), "space", meaning, "error_bound"]


def _rows(converted: ConvertedList) -> list[dict[str, Any]]:
    report, spec = converted.report, converted.spec
    header = _header(SPACES[spec.space])
    rest = spec.space, report.white or spec.device.name, report.error_bound
    return [
        dict(zip(header, (color["name"], *color["values"], *rest), strict=True))
        for color in report.colors
    ]


def _claimed(path: str, inputs: Sequence[str], request: Request) -> Destination:
    check_place(path)
    is_stream = open_descriptor(path) is not None or (
        os.path.exists(path) and not os.path.isfile(path)
    )
    if not (is_stream or path.lower().endswith(".csv")):
        raise MactError(f"{path}: colours are written as a list; end the name in .csv")
    refuse_input(path, set(map(identity, [*inputs, *named_inputs(request.given)])))

    def objection() -> str | None:
        is_own = header_of(path) in map(_header, SPACES.values())
        return None if is_own else "it exists, and is not a list that mact wrote"

    return claim(path, request.force, objection)
