"""What `mact compare` prints."""

import math
import os
import textwrap
from collections import Counter
from itertools import pairwise

from mact_cli.commands.display import (
    MOST_ROWS,
    TABLE_WIDTH,
    print_line,
    print_more_rows,
    print_table,
)
from mact_cli.commands.figures import (
    Row,
    bound_figure,
    byte_figure,
    color_figure,
    figure,
    measure_title,
    method_titles,
    plural,
    with_page,
)
from mact_cli.compare.image_difference import Difference
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.options import opt

FIGURES = ("mean", "rms", "p50", "p95", "p99", "max")
BAR_WIDTH = 40


def _print_wrapped(text: str) -> None:
    """A no-break space in the text keeps its two words on one line."""
    for line in textwrap.wrap(text, TABLE_WIDTH, subsequent_indent="  "):
        print_line(line.replace("\xa0", " "))


def _place(worst: Row) -> str:
    page = f"page {worst['page']}, " if worst["page"] else ""
    return f"{page}row {worst['row']}, column {worst['column']}"


def print_methods(path: str | None, rows: list[Row], branches: dict[str, float]) -> None:
    titles, measure = method_titles(rows), measure_title(rows[0]["metric"])
    print_table(
        f"{rows[0]['space']} against exact, on {path or 'all colours'}: {measure}",
        ["method", *FIGURES],
        (
            [title, *(figure(row[name]) for name in FIGURES)]
            for title, row in zip(titles, rows, strict=True)
        ),
    )
    columns = {
        "method": titles,
        "worst at": [_worst_input(row["worst"], path) for row in rows],
        "bound": ["-" if (n := row["error_bound"]) is None else bound_figure(n) for row in rows],
    }
    if any(row["table_bytes"] for row in rows):
        columns["memory"] = [byte_figure(n) if (n := row["table_bytes"]) else "" for row in rows]
    print_line()
    print_table("", list(columns), zip(*columns.values(), strict=True), text_columns=2)
    if branches:
        print_line()
        shares = (f"{name}\xa0{share:.6f}" for name, share in branches.items())
        _print_wrapped(f"Branches taken: {', '.join(shares)}")


def _worst_input(worst: Row | None, path: str | None) -> str:
    if worst is None:
        return "-"
    return color_figure(worst["input"]) + (f" ({_place(worst)})" if path else "")


def one_sided(alpha: bool) -> str:
    """What `nan_pixels` counts."""
    return f"NaN{' or transparent' * alpha} on one side only"


def print_difference(difference: Difference, row: Row, alpha: bool) -> None:
    for letter, path, read_as in zip(
        "AB", difference.paths, difference.read_as.values(), strict=True
    ):
        print_line(f"{letter}  {path}: {read_as}")
    print_line()
    print_table(
        f"{METRIC_TITLES[row['metric']]} over {plural(row['pixels'], 'pixel')}, "
        f"under {difference.white} ({difference.white_reason})",
        [*FIGURES, *(f"above {limit}" for limit in row["above"])],
        [[*(figure(row[name]) for name in FIGURES), *map(_share, row["above"].values())]],
        text_columns=0,
    )
    if row["nan_pixels"]:
        print_line(f"{one_sided(alpha)}: {plural(row['nan_pixels'], 'pixel')}, left out above")
    if row["worst"] and row["max"]:
        worst = row["worst"]
        print_line()
        print_line(f"The maximum is at {_place(worst)}:")
        title, digits = ("Lab", 2) if row["space"] == "lab" else ("ICtCp", 4)
        for letter, name in (("A", "reference"), ("B", "other")):
            print_line(f"  {letter}  {title} {', '.join(f'{x:.{digits}f}' for x in worst[name])}")
        print_line()
        _print_histogram(row["histogram"], row["pixels"])


def _share(share: float) -> str:
    return "-" if math.isnan(share) else f"{figure(100 * share)} %"


def _print_histogram(histogram: Row, pixels: int) -> None:
    tallest = max(histogram["counts"])
    for (low, high), count in zip(pairwise(histogram["edges"]), histogram["counts"], strict=True):
        bar = "#" * round(BAR_WIDTH * count / tallest) or ("." if count else "")
        label = f"{figure(low):>8} to {figure(high):<8}"
        print_line(f"{label} {bar:{BAR_WIDTH}} {_share(count / pixels):>10}")


def print_pages(rows: list[Row]) -> None:
    is_timed = "time" in rows[0]
    print_line()
    print_table(
        "",
        ["page", *["time"] * is_timed, *FIGURES, "above 2"],
        (
            [
                str(row["page"]),
                *([f"{row['time']:.3f}"] if is_timed else []),
                *(figure(row[name]) for name in FIGURES),
                _share(row["above"]["2"]),
            ]
            for row in rows[:MOST_ROWS]
        ),
        text_columns=0,
    )
    print_more_rows(len(rows), f"{opt.CSV} and {opt.JSON}")


def print_folders(folder: str, rows: list[Row]) -> None:
    for side in "ab":
        meanings = Counter({row["a"]: row["read_as"][side] for row in rows}.values())
        for meaning, count in meanings.most_common():
            print_line(f"{side.upper()}  {meaning}: {plural(count, 'file')}")
    print_line()
    names = ("mean", "rms", "p95", "p99", "max")
    print_table(
        f"{METRIC_TITLES[rows[0]['metric']]} of {plural(len({row['a'] for row in rows}), 'pair')}",
        ["file", "white", *names, "above 2"],
        (
            [
                with_page(os.path.relpath(row["a"], folder), row),
                row["white"],
                *(figure(row[name]) for name in names),
                _share(row["above"]["2"]),
            ]
            for row in rows
        ),
        text_columns=2,
    )


def print_paper(report: dict[str, list[Row]]) -> None:
    reasons: list[str] = []  # why figures differ from the paper's: the footnotes

    def verdict(row: Row) -> str:
        if row["reproduced"] or not row.get("reason"):
            return "yes" if row["reproduced"] else "NO"
        reasons.extend({row["reason"]} - set(reasons))
        return f"no [{reasons.index(row['reason']) + 1}]"

    print_table(
        "Approximations: the worst error of the printed coefficients",
        ["function", "degree", "published", "recomputed", "mact's fit", "reproduced"],
        [
            [
                row["function"],
                ",".join(map(str, row["degree"])),
                *(f"{row[name]:.3e}" for name in ("published_max", "max", "minimax")),
                verdict(row),
            ]
            for row in report["approximations"]
        ],
        text_columns=2,
    )
    _print_wrapped(
        "mact's fit is the true minimax on the interval that a conversion needs. The paper's "
        "cube-root polynomials are on [0, 1], and its rationals stop short of the optimum."
    )
    groups: dict[str, list[Row]] = {}
    for row in report["rows"]:
        kind = "look-up tables" if row["table_bytes"] else "by degree"
        groups.setdefault(f"{row['space']} {kind}: {row['metric']}", []).append(row)
    for title, rows in groups.items():
        print_line()
        names = ("published_mean", "mean", "published_max", "max")
        print_table(
            f"{title}, all colours, BT.709",
            ["method", "paper mean", "our mean", "paper max", "our max", "reproduced"],
            [
                [row["method"], *(f"{row[name]:.6f}" for name in names), verdict(row)]
                for row in rows
            ],
        )
    print_line()
    print_table(
        "Branch probabilities",
        ["space", "branch", "published", "ours", "reproduced"],
        [
            [
                row["space"],
                row["branch"],
                f"{row['published_share']:.6f}",
                f"{row['share']:.6f}",
                verdict(row),
            ]
            for row in report["branches"]
        ],
        text_columns=2,
    )
    print_line()
    for number, reason in enumerate(reasons, 1):
        _print_wrapped(f"[{number}] {reason}")
