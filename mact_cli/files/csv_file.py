"""Writes rows as CSV, so that a spreadsheet neither runs a text as a formula nor changes it."""

import codecs
import csv
import math
import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from mact_cli.commands.display import printable
from mact_cli.files.replacing import file_start
from mact_cli.images import Destination, atomic_file
from mact_cli.images.atomic import open_descriptor

# The columns of every command. A number follows where a key has one value for each channel.
_COLUMN = re.compile(
    r"(a|b|input|page|time|region|name|space|white|rgb|to_rgb|method|coefficients|table_bytes|metric"
    r"|(nan_|missing_)?pixels|skipped|(gain_)?(mean|min|max|median|stdev)|sd|rms|p50|p95|p99"
    r"|worst_(page|row|column|reference|other|input)|alpha_max|above|chroma|hue|delta_e(_after)?"
    r"|error_bound|bound_kind|depth|threads|megapixels_per_second|max_error|seconds"
    r"|published_(mean|max|seconds)|reproduced|reason|read_as(_[ab])?)(_\d)?"
)
_MARKS = ({"space", "pixels"}, {"space", "megapixels_per_second"})  # each table has one of these
_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:t|ch|il|e|y)?"
# Texts that a spreadsheet takes for a number or a date, and then shows as something else.
_CHANGED = re.compile(
    r"\d{12,}"  # it shows 11 digits, and keeps 15
    r"|0\d+|\d+\.\d*0|\d+(?:\.\d+)?e[-+]?\d+"
    rf"|\d{{1,4}}(?:[-/:]\d{{1,4}}){{1,2}}|{_MONTH}[- ]?\d{{1,4}}|\d\d?[- ]?{_MONTH}",
    re.IGNORECASE | re.ASCII,
)


def has_own_header(path: str) -> bool:
    """Whether mact wrote this table. It is the user's once they have added a column."""
    header = file_start(path, 4096).partition(b"\n")[0].decode("utf-8-sig", "replace")
    columns = set(header.strip().split(","))
    return any(mark <= columns for mark in _MARKS) and all(map(_COLUMN.fullmatch, columns))


def _cells(name: str, value: Any, for_sheet: bool) -> Iterator[tuple[str, Any]]:
    """Each column's name and value. The parts of a list or an object get a column each."""
    if name == "worst" and value is None:  # its columns, worst_row and so on, stay empty
        return
    if isinstance(value, dict | list):
        parts: Iterable[Any] = value.items() if isinstance(value, dict) else enumerate(value, 1)
        for key, part in parts:
            yield from _cells(f"{name}_{key}" if name else key, part, for_sheet)
    elif isinstance(value, str):
        text = printable(value)
        is_at_risk = _FORMULA.match(text) or (for_sheet and _CHANGED.fullmatch(text))
        yield name, f"'{text}" if is_at_risk else text
    else:
        yield name, None if isinstance(value, float) and not math.isfinite(value) else value


def write_csv(
    path: Destination, rows: Sequence[Any], as_dict: Callable[[Any], dict[str, Any]] = dict
) -> None:
    """To save memory, the rows are flattened twice: once for the header, and once to be written."""

    def flat(for_sheet: bool) -> Iterator[dict[str, Any]]:
        without_histogram: dict[str, Any] = {"histogram": {}}
        return (dict(_cells("", as_dict(row) | without_histogram, for_sheet)) for row in rows)

    with atomic_file(path) as file:
        is_file = stat.S_ISREG(os.fstat(file.fileno()).st_mode)
        for_sheet = is_file and open_descriptor(os.fspath(path)) is None
        names: dict[str, Any] = {}
        is_ascii = True
        for row in flat(False):
            names |= row
            is_ascii &= all(cell.isascii() for cell in row.values() if isinstance(cell, str))
        # Excel needs a byte order mark to know UTF-8. Programs trip over it, so ASCII gets none.
        encoder = codecs.getwriter("utf-8-sig" if for_sheet and not is_ascii else "utf-8")
        writer = csv.DictWriter(encoder(file), list(names))
        if names:
            writer.writeheader()
        writer.writerows(flat(for_sheet))
