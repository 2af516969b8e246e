"""`--plot` of `mact compare` and `mact stats`: how figures change over time, pages or files."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.spaces.registry import SPACES
from mact_cli.images.failures import PathLike, no_warnings
from mact_cli.plots.canvas import new_figure, save_figure
from mact_cli.region_stats.rows import Rows

Row = dict[str, Any]
MOST_LINES = 10  # as many as there are colours
_MOST_MARKED, _MOST_NAMED = 60, 24  # points on a line, and files on the axis
_WIDTH_INCHES, _PANEL_INCHES = 8.0, 1.7


class _Point(NamedTuple):
    file: str
    region: str
    page: int
    time: float | None
    values: Sequence[float | None]  # one for each panel


def save_differences(
    path: PathLike, rows: Sequence[Row], metric: str, limit: tuple[str, float] | None
) -> list[str]:
    """`limit` is the figure that --fail-above tests, and its value. It returns any notices."""
    names = ["max", limit[0] if limit and limit[0] == "p95" else "p99", "mean"]
    points = [
        _Point(row["b"], "", row["page"], row.get("time"), [row[name] for name in names])
        for row in rows
    ]
    limits = {names.index(limit[0]): limit[1]} if limit else {}
    return _save(path, metric, names, points, limits, from_zero=range(3))


def save_means(path: PathLike, rows: Rows, metric: str | None, limit: float | None) -> list[str]:
    """With a `metric`, a last panel has each row's ΔE."""
    first = next(iter(rows))
    names = [channel.name for channel in SPACES[first.space].channels]
    points = [
        _Point(row.input or "", row.region, row.page, row.time, [*row.mean, row.delta_e])
        for row in rows
    ]
    title, last = f"means in {first.space} {first.white or ''}".strip(), len(names)
    limits = {} if limit is None else {last: limit}
    return _save(path, title, [*names, *filter(None, [metric])], points, limits, from_zero=[last])


def _save(
    path: PathLike,
    title: str,
    panels: list[str],
    points: list[_Point],
    limits: dict[int, float],
    from_zero: Sequence[int],
) -> list[str]:
    files = {file: index for index, file in enumerate(dict.fromkeys(each.file for each in points))}
    is_by_file = len({(each.file, each.page) for each in points}) == len(files) > 1
    is_timed = not is_by_file and all(each.time is not None for each in points)

    def place(point: _Point) -> Any:
        return files[point.file] if is_by_file else point.time if is_timed else point.page

    lines = _lines(points, names_file=len(files) > 1 and not is_by_file)
    figure = new_figure((_WIDTH_INCHES, 0.9 + _PANEL_INCHES * len(panels)))
    all_axes = figure.subplots(len(panels), sharex=True)
    for index, (axes, name) in enumerate(zip(all_axes, panels, strict=True)):
        for line in list(lines.values())[:MOST_LINES]:
            values = np.array([each.values[index] for each in line], float)
            marker = "." if len(line) <= _MOST_MARKED else ""
            axes.plot(list(map(place, line)), values, marker=marker, linewidth=1.2)
        if index in limits:
            axes.axhline(limits[index], color="#d62728", linestyle="--", linewidth=1)
        if index in from_zero:
            axes.set_ylim(0, 1.08 * axes.dataLim.y1 if axes.dataLim.y1 > 0 else 1)
        axes.set_ylabel(name)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.grid(alpha=0.25)
    _name_axis(all_axes[-1], list(files) if is_by_file else [], is_timed)
    subject = f"{next(iter(files))}: " if len(files) == 1 else ""
    figure.suptitle(_plain(subject) + title)
    if len(lines) > 1:
        labels = list(map(_plain, list(lines)[:MOST_LINES]))
        figure.legend(
            all_axes[0].lines[: len(labels)], labels, loc="outside right upper", fontsize=8
        )
    with no_warnings():  # of letters that the font lacks
        save_figure(figure, path)
    if len(lines) > MOST_LINES:
        return [f"the plot shows the first {MOST_LINES} of {len(lines):,} lines"]
    return []


def _lines(points: list[_Point], names_file: bool) -> dict[str, list[_Point]]:
    """The points of each line, by its label."""
    names_region = any(each.region != points[0].region for each in points)
    lines: dict[str, list[_Point]] = {}
    for each in points:
        label = ", ".join([each.file] * names_file + [each.region] * names_region)
        lines.setdefault(label, []).append(each)
    return lines


def _name_axis(axes: Any, files: list[str], is_timed: bool) -> None:
    if files and len(files) <= _MOST_NAMED:
        names = [_plain(os.path.basename(file)) for file in files]
        axes.set_xticks(range(len(files)), names, rotation=45, ha="right", fontsize=8)
        return
    axes.set_xlabel("seconds" if is_timed else "file, counted from 0" if files else "page")
    if not is_timed:
        axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)


def _plain(text: str) -> str:
    """Users' text, in which a dollar sign starts no formula."""
    return "".join(c if c.isprintable() else "?" for c in text).replace("$", r"\$")
