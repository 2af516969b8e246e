"""What each kind of comparison leaves for `mact compare` to report, and its test of the limit."""

from dataclasses import dataclass, field
from typing import Any

from mact_cli.commands import compare_tables
from mact_cli.commands.figures import Row, figure, method_title, plural, with_page
from mact_cli.compare.comparing import ErrorMap
from mact_cli.request import Request


@dataclass
class Outcome:
    report: dict[str, Any]
    notices: list[str] = field(default_factory=list)
    heat: tuple[ErrorMap, str, Row] | None = None  # a heat map, its measure of error, its row
    errors: list[str] = field(default_factory=list)
    page_rows: list[Row] = field(default_factory=list)  # for --plot
    failures: list[str] | None = None  # of --fail-above, if they are not those of rows of pixels


def failure_of(row: Row, request: Request) -> str | None:
    limit, statistic = request.fail_above, request.statistic
    if limit is None or not (row["nan_pixels"] or row[statistic] > limit):
        return None
    cause = f"the {statistic} is {figure(row[statistic], 4)}, above the limit of {limit:g}"
    if row["nan_pixels"]:
        cause = nan_cause(row, request.alpha)
    return f"{with_page(row['b'], row) if 'b' in row else method_title(row)}: {cause}"


def nan_cause(row: Row, alpha: bool) -> str:
    return f"{compare_tables.one_sided(alpha)}, in {plural(row['nan_pixels'], 'pixel')}"
