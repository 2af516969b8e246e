"""CSV and its kin, as spreadsheets save them and people type them."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from mact_cli.errors import MactError
from mact_cli.sources.color_lists import columns
from mact_cli.sources.color_lists.columns import Line
from mact_cli.sources.color_lists.entries import Entries, number

_SEPARATORS = "\t;,| "
_MOST_TITLES = 500  # lines of text above the header
_HEADER_LINES = 8  # a spreadsheet's headings may hold line breaks
_MOST_CELLS = 100_000  # that are tried as headings
_OWN_MEANS = {"mean_1": "L", "mean_2": "a", "mean_3": "b"}  # in the table of `mact stats`
_HAS_TEXT = re.compile(r"\w")


def _split(lines: Iterable[str], separator: str, before: int = 0) -> Iterator[Line]:
    """The rows that are not empty, each without the empty cells at its end."""
    ended = (f"{line.strip() if separator == ' ' else line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield before + reader.line_num, cells


def read_delimited(lines: list[str]) -> Entries:
    start, separator = _find_header(lines)
    try:
        header, *found = _split(lines[start:], separator, start)
    except csv.Error as error:
        raise MactError(f"it is not CSV ({error}); check its quotes") from None
    remarks = [(at, line) for at, line in enumerate(lines[:start], 1) if _HAS_TEXT.search(line)]
    renamed = header[0], _with_own_means(header[1])
    channels, rows = columns.channel_columns(renamed), []
    for at, cells in found:
        if cells[0].startswith("#") and not _has_numbers(cells, channels):
            remarks.append((at, lines[at - 1]))
        elif len(cells) > len(header[1]):
            raise MactError(
                f"line {at} has {len(cells)} values under {len(header[1])} headings; if it has "
                "decimal commas, separate the columns with semicolons or tabs"
            )
        elif cells != header[1]:
            rows.append((at, cells))
    if renamed != header:
        _check_own_space(header[1].index("space"), rows)
    return columns.from_table(renamed, rows, remarks)


def _has_numbers(cells: list[str], channels: list[int]) -> bool:
    """Tells a colour named #1 from a comment."""
    return any(each < len(cells) and number(cells[each]) is not None for each in channels)


def _with_own_means(cells: list[str]) -> list[str]:
    is_own = {"space", "white", *_OWN_MEANS} <= set(cells)
    return [_OWN_MEANS.get(cell, cell) for cell in cells] if is_own else cells


def _check_own_space(column: int, rows: list[Line]) -> None:
    for at, cells in rows:
        if cells[column : column + 1] != ["lab"]:
            raise MactError(f"line {at} has means that are not Lab; measure them again in lab")


def _find_header(lines: list[str]) -> tuple[int, str]:
    """The header's index, and the separator, which is the one that splits a line into a header."""
    for start, separator, cells in _candidates(lines):
        if columns.space_of(_with_own_means(cells)) and (
            separator != " " or _numbers_follow(lines, start)
        ):
            return start, separator
    for start, _, cells in _candidates(lines):
        columns.refuse_lookalikes((start + 1, cells))
    if not any(map(str.strip, lines)):
        raise MactError("it is empty; give a list with the columns L, a and b")
    raise MactError(
        "no line names the columns L, a and b, or X, Y and Z, so its numbers may be of any space; "
        "add a header such as name,L,a,b"
    )


def _candidates(lines: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    """Each way to split each of the first lines that have letters."""
    worded = (start for start, line in enumerate(lines) if re.search("[A-Za-z]", line))
    tried = 0
    for start in islice(worded, _MOST_TITLES):
        for separator in _SEPARATORS:
            with suppress(csv.Error):
                cells = next(_split(lines[start : start + _HEADER_LINES], separator), (0, []))[1]
                if (tried := tried + len(cells)) > _MOST_CELLS:
                    return
                if len(cells) >= 3:
                    yield start, separator, cells


def _numbers_follow(lines: list[str], start: int) -> bool:
    """Tells a header from a title such as "L a b values", which also splits at its spaces."""
    following = next(filter(str.strip, islice(lines, start + 1, None)), "")
    return sum(number(word) is not None for word in following.split()) >= 3
