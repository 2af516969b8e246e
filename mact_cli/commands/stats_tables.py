"""The tables of `mact stats`."""

import math
import os
from collections import Counter
from collections.abc import Sequence
from itertools import islice

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D65
from mact_cli.commands.color_tables import swatches
from mact_cli.commands.display import (
    MOST_ROWS,
    TABLE_WIDTH,
    print_line,
    print_more_rows,
    print_table,
)
from mact_cli.commands.figures import channel_figure, plural
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.images import Pixels
from mact_cli.options import opt
from mact_cli.region_stats.charts import FittedChart
from mact_cli.region_stats.rows import MeasuredPage, RegionStats, Rows
from mact_cli.region_stats.survey import Survey
from mact_cli.request import Request

SEPARATORS = os.sep + (os.altsep or "")  # Windows has two
MOST_MEANINGS = 3


Spread = dict[str, float] | None


def spreads_of(pages: Sequence[MeasuredPage]) -> tuple[Spread, Spread]:
    """The mean and the greatest ΔE, without and with the saved profile."""
    before, after = [page.delta_e for page in pages], [page.delta_e_after for page in pages]
    return _spread(before), _spread(after)


def _spread(differences: list[Pixels]) -> Spread:
    known = np.concatenate([[], *(each[np.isfinite(each)] for each in differences)])
    return (
        {"mean": math.fsum(known) / len(known), "max": float(known.max())} if len(known) else None
    )


def _swatches(pages: Sequence[MeasuredPage], spec: ColorSpec, request: Request) -> list[str]:
    every = (color for page in pages if page.lab is not None for color in page.lab)
    return swatches(np.array(list(islice(every, MOST_ROWS))), spec, request)


def print_stats(every_row: Rows, survey: Survey, against: str | None) -> None:
    request, pages = survey.request, every_row.pages
    if request.save_profile and len(pages) > 1:
        _print_fits(pages, survey, against)
        return
    rows = list(islice(every_row, MOST_ROWS))
    colors = _swatches(pages, survey.lab, request)
    space = f"{request.space} {rows[0].white or ''}".strip()
    if len(rows) == 1:
        _print_one(rows[0], colors[0], space)
    else:
        _print_many(rows, colors, space, request)
    print_more_rows(len(every_row), f"{opt.CSV} and {opt.JSON}")
    _print_meanings(list(survey.read_as.values()))
    before, after = spreads_of(pages)
    if before is None:
        return
    metric = METRIC_TITLES[request.metric]
    intent = ", by the absolute intent, as an instrument measures" * survey.took_absolute_intent
    is_d65 = survey.known and survey.known.is_list and survey.known.spec.white == D65
    print_line(f"against {against}{', under D65' * bool(is_d65)}{intent}")
    if len(rows) == 1:
        print_line(f"{metric}: {before['max']:.2f}")
    elif after:
        for word, spread in (("before", before), ("after", after)):
            print_line(f"{metric} {word}: mean {spread['mean']:.2f}, max {spread['max']:.2f}")
        _print_fit(survey.charts.fitted[0])
    else:
        print_line(f"{metric}: mean {before['mean']:.2f}, max {before['max']:.2f}")


def _print_meanings(meanings: list[str]) -> None:
    counts = Counter(meanings)
    for text, count in counts.most_common(MOST_MEANINGS):
        print_line(f"read as {text}" + f": {plural(count, 'file')}" * (len(counts) > 1))
    if others := len(counts) - min(len(counts), MOST_MEANINGS):
        print_line(f"and in {plural(others, 'other way')}; {opt.JSON} has each file's")


def _print_fit(chart: FittedChart) -> None:
    if chart.held_out is not None:
        print_line(
            f"ΔE2000 held out: mean {chart.held_out:.2f}, by fits that did not see the patch"
        )
    if path := chart.path:
        parts = "a curve and a matrix" if chart.curve else "a matrix"
        print_line(f"wrote {path}, {parts}; apply it with {opt.RGB.by_alias(path)}")


def _print_fits(pages: Sequence[MeasuredPage], survey: Survey, against: str | None) -> None:
    """A row for each photograph of a chart, since a row for each patch would be too many."""
    request, lines = survey.request, []
    charts = {chart.input: chart for chart in survey.charts.fitted}
    for page in pages:
        chart, (before, after) = charts[page.input], spreads_of([page])
        assert before and after
        numbers = map(channel_figure, (before["mean"], after["mean"], after["max"], chart.held_out))
        name = chart.path or f"none for {chart.input}"
        lines.append([name, "yes" if chart.curve else "no", *numbers])
    title = f"{METRIC_TITLES[request.metric]} of the patches, before and after each profile"
    title += "; held out is ΔE2000" * (request.metric != "2000")
    headings = ["profile", "curve", "mean before", "mean after", "max after", "held out"]
    print_table(title, headings, lines, 2)
    print_line(f"against {against}")
    if saved := survey.charts.saved:
        written = plural(len(saved), "profile")
        print_line(f"wrote {written}; apply them with {opt.RGB.by_alias(request.save_profile)}")


def _print_one(row: RegionStats, swatch: str, space: str) -> None:
    channels = SPACES[row.space].channels
    cells = (
        [name, swatch if name == "mean" else "", *map(channel_figure, getattr(row, name), channels)]
        for name in ("mean", "sd", "min", "median", "max")
    )
    title = f"{row.input}, region {row.region}: {plural(row.pixels, 'pixel')}, {space}"
    print_table(title, ["", "colour", *(channel.name for channel in channels)], cells, 2)
    if row.chroma is not None:
        print_line(
            f"chroma {channel_figure(row.chroma, channels[1])}, hue {channel_figure(row.hue)}"
        )


def _shared_folder(paths: list[str]) -> str:
    """The folder that all the paths start with, spelled as they spell it."""
    first = paths[0]
    folders = (first[: end + 1] for end in reversed(range(len(first))) if first[end] in SEPARATORS)
    return next((each[:-1] for each in folders if all(p.startswith(each) for p in paths)), "")


def _print_many(rows: list[RegionStats], swatches: list[str], space: str, request: Request) -> None:
    """What all rows share goes in the title, and not in a column.

    If the table is too wide, it drops the deviations, and then the counts of pixels.
    """
    paths = list(dict.fromkeys(row.input or "" for row in rows))
    folder = paths[0] if len(paths) == 1 else _shared_folder(paths)
    labels = {
        "input": [(row.input or "")[len(folder) :].lstrip(SEPARATORS) for row in rows],
        "page": [str(row.page) for row in rows],
        "time": ["" if row.time is None else f"{row.time:.3f}" for row in rows],
        "region": [f"{row.region} {row.name or ''}".strip() for row in rows],
    }
    columns = [(name, cells) for name, cells in labels.items() if len(set(cells)) > 1]
    columns.append(("colour", swatches))
    text_columns, channels = len(columns), SPACES[request.space].channels
    columns.append(("pixels", [f"{row.pixels:,}" for row in rows]))
    for index, channel in enumerate(channels):
        columns.append((channel.name, [channel_figure(row.mean[index], channel) for row in rows]))
        columns.append(("sd", [channel_figure(row.sd[index], channel) for row in rows]))
    if request.against is not None:
        columns.append(("ΔE", [channel_figure(row.delta_e) for row in rows]))
    if request.save_profile:
        columns.append(("after", [channel_figure(row.delta_e_after) for row in rows]))
    for dropped in ("sd", "pixels"):
        if sum(max(map(len, [name, *cells])) + 2 for name, cells in columns) - 2 > TABLE_WIDTH:
            columns = [column for column in columns if column[0] != dropped]
    shared = f", region {rows[0].region}" * (len(set(labels["region"])) == 1)
    title = f"{folder or plural(len(paths), 'file')}{shared}: means in {space}"
    body = zip(*(cells for _, cells in columns), strict=True)
    print_table(title, [name for name, _ in columns], body, text_columns)
