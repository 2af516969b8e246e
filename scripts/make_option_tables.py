"""Writes the manual's tables of options, from mact_cli/options/table.py.

    python scripts/make_option_tables.py

Each group of options goes where a page has the mark <!-- options: GROUP -->.
"""

import re
from pathlib import Path

from mact_cli.options import ROWS, Option

PAGES = sorted((Path(__file__).resolve().parent.parent / "docs").glob("*.md"))
MARKS = re.compile(r"(?s)(<!-- options: (.+?) -->).*?(<!-- end -->)")


def listed(entries: list[str]) -> str:
    return ", ".join(f"`{each}`" for each in entries)


def spelling(row: Option) -> str:
    if all("." in each for each in row.entries):
        return f"`{row.keyword}=`"
    flags = [*row.flags[:-1], f"{row.flags[-1]} {row.kind.metavar}".strip()]
    is_usual = f"--{row.keyword.replace('_', '-')}" in row.flags
    return listed(flags) + f" (`{row.keyword}=`)" * (not is_usual)


def meaning(row: Option) -> str:
    text = row.help_for("")
    if row.repeats:
        text += " Repeatable" + f" in {listed(row.repeats)}" * (len(row.entries) > 2) + "."
    return re.sub(r"((mact \w+ )?--[a-z][a-z-]+( [\dA-Z]+\b)?|(?<= )-o\b)", r"`\1`", text)


def table_of(group: str) -> str:
    cells = [[spelling(row), meaning(row)] for row in ROWS if row.group == group]
    lines = (" | ".join(cell.replace("|", "\\|") for cell in line) for line in cells)
    return "\n".join(["| option | meaning |", "|---|---|", *(f"| {line} |" for line in lines)])


def with_tables(text: str) -> str:
    return MARKS.sub(lambda mark: f"{mark[1]}\n{table_of(mark[2])}\n{mark[3]}", text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(with_tables(page.read_text("utf-8")), "utf-8")
