"""Writes rows as CSV, so that a spreadsheet neither runs a text as a formula nor changes it."""

import codecs
import csv
import math
import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from mact_cli.errors import escaped, worded
from mact_cli.files.replacing import file_start
from mact_cli.images import Destination, atomic_file
from mact_cli.images.atomic import open_descriptor
from mact_cli.sources.color_lists.sheet_text import guarded

# The columns of every command. A number follows where a key has one value for each channel.
_COLUMN = re.compile(
    r"(a|b|input|page|time|region|name|space|white|rgb|to_rgb|method|coefficients|table_bytes|metric"
    r"|(nan_|missing_)?pixels|skipped|(gain_)?(mean|min|max|median|stdev)|sd|rms|p50|p95|p99"
    r"|worst_(page|row|column|input)|(worst_)?(reference|other)|alpha_max|above|chroma|hue"
    r"|delta_e(_after)?|error_bound|bound_kind|depth|threads|megapixels_per_second|max_error|seconds"
    r"|published_(mean|max|seconds)|reproduced|reason|read_as(_[ab])?)(_\d)?"
)
_MARKS = {"pixels", "megapixels_per_second", "delta_e"}  # each table has one, and a space


def header_of(path: str) -> list[str]:
    line = file_start(path, 4096).partition(b"\n")[0]
    return line.decode("utf-8-sig", "replace").strip().split(",")


def has_own_header(path: str) -> bool:
    """Whether mact wrote this table. It is the user's once they have added a column."""
    columns = set(header_of(path))
    return "space" in columns and bool(columns & _MARKS) and all(map(_COLUMN.fullmatch, columns))


def _cells(name: str, value: Any, for_sheet: bool) -> Iterator[tuple[str, Any]]:
    """Each column's name and value. The parts of a list or an object get a column each."""
    if name == "worst" and value is None:  # its columns, worst_row and so on, stay empty
        return
    if isinstance(value, dict | list):
        parts: Iterable[Any] = value.items() if isinstance(value, dict) else enumerate(value, 1)
        for key, part in parts:
            yield from _cells(f"{name}_{key}" if name else key, part, for_sheet)
    elif isinstance(value, str):
        yield name, guarded(escaped(worded(value, as_flags=True)), for_sheet)
    else:
        yield name, None if isinstance(value, float) and not math.isfinite(value) else value


def write_csv(
    path: Destination, rows: Iterable[Any], as_dict: Callable[[Any], dict[str, Any]] = dict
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
