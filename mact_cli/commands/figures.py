"""Numbers and names as the reports show them."""

import math
from decimal import ROUND_CEILING, Context
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mact_cli.color.spaces.space import Channel

Row = dict[str, Any]  # one of the "rows" of a command's JSON


def figure(value: float | None, digits: int = 3) -> str:
    if value is None or math.isnan(value):
        return "-"
    if abs(value) >= 10**digits:
        return f"{value:.0f}"
    return f"{value:.{digits}g}".replace("e-0", "e-")


def channel_figure(value: float | None, channel: "Channel | None" = None) -> str:
    """A channel with a small range gets more decimals."""
    decimals = 4 if channel and channel.high < 10 else 2
    return "-" if value is None or math.isnan(value) else f"{value:z.{decimals}f}"


def bound_figure(bound: float) -> str:
    """Rounded up to two digits, so that it is still an upper limit."""
    return figure(float(Context(2, ROUND_CEILING).create_decimal(repr(bound))))


def tidying_text(profile_error: float) -> str:
    return f"tidying the profile adds {figure(profile_error, 2)} ΔE76 (measured)"


def byte_figure(count: int) -> str:
    return f"{count / 1e6:.3g} MB" if count >= 1e6 else f"{count / 1e3:.3g} kB"


def color_figure(color: list[float]) -> str:
    return ", ".join(f"{value:.6g}" if isinstance(value, float) else str(value) for value in color)


def method_title(row: Row) -> str:
    coefficients = row.get("coefficients")
    title = str(row["method"]) + (f" ({coefficients})" if coefficients in ("paper", "file") else "")
    return with_page(title, row)


def with_page(title: str, row: Row) -> str:
    return f"{title}, page {row['page']}" if "page" in row else title


def method_titles(rows: list[Row]) -> list[str]:
    """Rows with the same title, such as two saved fits of one degree, are numbered in order."""
    titles = [method_title(row) for row in rows]
    return [
        f"{title} #{titles[: at + 1].count(title)}" if titles.count(title) > 1 else title
        for at, title in enumerate(titles)
    ]


def measure_title(measure: str) -> str:
    """RGB's error is measured in "of full scale", which needs a noun to stand as a title."""
    return f"share {measure}" if measure.startswith("of ") else measure


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
