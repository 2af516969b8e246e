"""`mact bench --plot`: speed against worst error, with a panel for each conversion."""

from typing import Any

from mact_cli.images.failures import PathLike
from mact_cli.plots.canvas import new_figure, save_figure

Row = dict[str, Any]
KINDS = {
    "default": ("mact, default", "#d62728", "*", 190),
    "degree": ("mact, by degree", "#ff8c1a", "o", 36),
    "lut": ("mact, tables", "#2a9d5c", "s", 26),
    "exact": ("mact, exact", "#7a4fb3", "D", 36),
}
PEER = ("other libraries", "#1f6fb4", "^", 55)
LABEL_HEIGHTS = (8, -14)  # in points from the marker, in order of choice


def save_speed_plot(path: PathLike, races: dict[str, tuple[str, list[Row]]]) -> None:
    """`races` maps each title to its measure and its rows."""
    columns = min(len(races), 3)
    rows = -(-len(races) // columns)
    figure = new_figure((7.2 if columns == 1 else 5.6 * columns, 4.2 * rows))
    for index, (title, (measure, entries)) in enumerate(races.items()):
        _draw(figure.add_subplot(rows, columns, index + 1), title, measure, entries)
    figure.draw_without_rendering()  # labels can be placed only once the layout is known
    for axes, (_, entries) in zip(figure.axes, races.values(), strict=True):
        _label(axes, entries)
    save_figure(figure, path)


def _draw(axes: Any, title: str, measure: str, rows: list[Row]) -> None:
    from matplotlib.ticker import LogLocator

    groups: dict[tuple[str, str, str, int], list[Row]] = {}
    for row in rows:
        if row["max_error"]:
            groups.setdefault(KINDS.get(row["method"].split(":")[0], PEER), []).append(row)
        else:  # a logarithmic axis has no place for no error, as of a plain copy
            speed = row["megapixels_per_second"]
            axes.axhline(speed, color="grey", linestyle=":", linewidth=1)
            where = axes.get_yaxis_transform()
            axes.text(0.01, speed, row["method"], transform=where, va="bottom", color="dimgrey")
    for (label, color, marker, size), group in groups.items():
        points = [(row["max_error"], row["megapixels_per_second"]) for row in group]
        axes.scatter(*zip(*points, strict=True), size, color, marker=marker, label=label, zorder=3)
    axes.set(title=title, xlabel=f"worst error ({measure})", ylabel="megapixels a second")
    axes.set(xscale="log", yscale="log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    axes.margins(0.12)
    axes.grid(alpha=0.25, which="both", axis="y")
    if groups:
        axes.legend(fontsize=8, loc="best")


def _label(axes: Any, rows: list[Row]) -> None:
    """Names each point if there is room, starting with the most accurate methods."""
    from matplotlib.transforms import Bbox

    shown = sorted((row for row in rows if row["max_error"]), key=lambda row: row["max_error"])
    points = [(row["max_error"], row["megapixels_per_second"]) for row in shown]
    taken = [Bbox([at - 4, at + 4]) for at in map(axes.transData.transform, points)]
    for row, point in zip(shown, points, strict=True):
        name = row["method"].removeprefix("lut:").replace(":", " ")
        for height in LABEL_HEIGHTS:
            text = axes.annotate(
                name, point, (0, height), textcoords="offset points", ha="center", size=8
            )
            text.set_in_layout(False)
            if not text.get_window_extent().count_overlaps(taken):
                taken.append(text.get_window_extent())
                break
            text.remove()
