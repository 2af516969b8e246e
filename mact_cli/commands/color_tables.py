"""The tables of colours that `mact convert` and `mact compare` print."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.commands.display import (
    MOST_ROWS,
    Swatch,
    least_width,
    print_line,
    print_more_rows,
    print_table,
    table_room,
)
from mact_cli.commands.figures import channel_figure, plural
from mact_cli.engine.conversion import ColorSpec
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.images import Pixels
from mact_cli.options import opt
from mact_cli.region_stats.references import converted
from mact_cli.request import Request

if TYPE_CHECKING:
    from mact_cli.compare.list_difference import ListDifference
    from mact_cli.files.color_job import ConvertedList


def swatches(colors: Pixels, spec: ColorSpec, request: Request) -> list[str]:
    """The sRGB colour nearest to each. Under the absolute intent, inks show their paper's tint."""
    intent = "absolute" if spec.is_a_press and request.intent == "absolute" else "relative"
    rgb = converted(colors, spec, ColorSpec("rgb"), request.reference_white, intent)
    codes = (255 * np.nan_to_num(rgb).clip(0, 1)).round().astype(np.uint8)
    return [
        "-" if is_missing else Swatch(f"#{code.tobytes().hex()}")
        for code, is_missing in zip(codes, np.isnan(colors[:, 0]), strict=True)
    ]


def print_colors(lists: Sequence["ConvertedList"], request: Request) -> None:
    channels, rows = SPACES[lists[0].spec.space].channels, []
    for report, values, spec in lists:
        shown = swatches(values[:MOST_ROWS], spec, request)
        rows += [
            [color["name"], swatch, *map(channel_figure, color["values"], channels)]
            for color, swatch in zip(report.colors, shown, strict=False)
        ]
    print_table("", ["name", "colour", *(each.name for each in channels)], rows[:MOST_ROWS], 2)
    print_more_rows(sum(len(each.values) for each in lists), f"{opt.OUTPUT} and {opt.JSON}")


def print_list_difference(difference: "ListDifference", request: Request) -> None:
    for letter, title, read_as in zip("AB", difference.titles, difference.read_as, strict=True):
        print_line(f"{letter}  {title}: {read_as}")
    print_line()
    metric, spec, count = METRIC_TITLES[difference.metric], difference.spec, len(difference.names)
    channels = SPACES[spec.space].channels
    first, second = (each[:MOST_ROWS] for each in difference.colors)
    rows = zip(
        difference.names,
        *(swatches(each, spec, request) for each in (first, second)),
        (second - first).tolist(),
        difference.delta_e.tolist(),
        strict=False,
    )
    paired = f", paired by {difference.paired_by}" if difference.paired_by else ""
    table = [
        ["name", "A", "B", *(f"Δ{channel.name}" for channel in channels), "ΔE"],
        *(
            [name, one, other, *map(channel_figure, steps, channels), channel_figure(distance)]
            for name, one, other, steps, distance in rows
        ),
    ]
    if least_width(table) > table_room():  # the channels' differences matter least
        table = [[*row[:3], row[-1]] for row in table]
    title = f"{metric} of {plural(count, 'colour')}{paired}, under {difference.white}"
    print_table(title, table[0], table[1:], text_columns=3)
    print_more_rows(count, f"{opt.CSV} and {opt.JSON}")
    if count > 1:
        spread = difference.spread()
        figures = (f"{name} {spread[name]:.2f}" for name in ("mean", "p95", "max"))
        print_line(f"{metric}: {', '.join(figures)}")
