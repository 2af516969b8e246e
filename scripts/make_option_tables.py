"""Writes the manual's tables of options, from mact_cli/options/table.py.

    python scripts/make_option_tables.py

Each group of options goes where a page has the mark <!-- options: GROUP -->.
"""

import re
from pathlib import Path
from statistics import mode
from textwrap import fill

from mact_cli.options import ROWS, Option

PAGES = sorted((Path(__file__).resolve().parent.parent / "docs").glob("*.md"))
MARKS = re.compile(r"(?s)(<!-- options: (.+?) -->).*?(<!-- end -->)")
# These take the same keywords as the one that the tables name.
ALIKE = {
    "mact.pages": "mact.read",
    "mact.Converter": "mact.convert",
    "torch.Convert": "torch.convert",
}


def entries_of(row: Option) -> list[str]:
    """The commands first."""
    named = (each for each in row.entries if ALIKE.get(each) not in row.entries)
    return sorted(named, key=lambda each: ("." in each, each.startswith("torch")))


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
    text += "".join(f" **In `{name}`:** {own}" for name, own in row.help_in.items())
    if row.repeats:
        text += (
            " Repeatable" + f" in {listed(row.repeats)}" * (row.repeats != row.entries[:1]) + "."
        )
    return re.sub(r"((mact \w+ )?--[a-z][a-z-]+( [\dA-Z]+\b)?|(?<= )-o\b)", r"`\1`", text)


def exception(own: list[str], usual: list[str]) -> str:
    more, fewer = ([each for each in a if each not in b] for a, b in ((own, usual), (usual, own)))
    if len(fewer) + len(more) >= len(own) and fewer:
        return f"only {listed(own)}"
    return "; ".join(
        f"{word} {listed(each)}" for word, each in (("also", more), ("not", fewer)) if each
    )


def table_of(group: str) -> str:
    rows = [row for row in ROWS if row.group == group]
    usual = mode(map(frozenset, map(entries_of, rows)))
    takers = next(each for each in map(entries_of, rows) if set(each) == usual)
    cells = [[spelling(row), meaning(row), exception(entries_of(row), takers)] for row in rows]
    width = 3 if any(line[2] for line in cells) else 2
    cells[:0] = [["option", "meaning", "where"], ["---"] * 3]
    lines = (" | ".join(cell.replace("|", "\\|") for cell in line[:width]) for line in cells)
    heading = f"These are for {listed(takers)}" + ", unless a row says otherwise" * (width == 3)
    return fill(f"{heading}.", 100) + "\n\n" + "\n".join(f"| {line} |" for line in lines)


def with_tables(text: str) -> str:
    return MARKS.sub(lambda mark: f"{mark[1]}\n{table_of(mark[2])}\n{mark[3]}", text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(with_tables(page.read_text("utf-8")), "utf-8")
