"""Writes rows as CSV. A text that a spreadsheet would run as a formula is made harmless."""

import codecs
import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from mact_cli.commands.display import printable
from mact_cli.files.replacing import file_start
from mact_cli.images import Destination, atomic_file

# The columns of every command. A number follows where a key has one value for each channel.
_COLUMN = re.compile(
    r"(a|b|input|page|region|name|space|white|rgb|to_rgb|method|coefficients|table_bytes|metric"
    r"|(nan_|missing_)?pixels|skipped|(gain_)?(mean|min|max|median|stdev)|sd|rms|p50|p95|p99"
    r"|worst_(page|row|column|reference|other|input)|alpha_max|above|chroma|hue|delta_e(_after)?"
    r"|error_bound|bound_kind|depth|threads|megapixels_per_second|max_error|seconds"
    r"|published_(mean|max|seconds)|reproduced|reason|read_as(_[ab])?)(_\d)?"
)
_MARKS = ({"space", "pixels"}, {"space", "megapixels_per_second"})  # each table has one of these


def has_own_header(path: str) -> bool:
    """Whether mact wrote this table. It is the user's once they have added a column."""
    header = file_start(path, 4096).partition(b"\n")[0].decode("utf-8-sig", "replace")
    columns = set(header.strip().split(","))
    return any(mark <= columns for mark in _MARKS) and all(map(_COLUMN.fullmatch, columns))


def _cells(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Each column's name and value. The parts of a list or an object get a column each."""
    if name == "worst" and value is None:  # its columns, worst_row and so on, stay empty
        return
    if isinstance(value, dict | list):
        parts: Iterable[Any] = value.items() if isinstance(value, dict) else enumerate(value, 1)
        for key, part in parts:
            yield from _cells(f"{name}_{key}" if name else key, part)
    elif isinstance(value, str):
        text = printable(value)
        yield name, f"'{text}" if text.lstrip()[:1] in tuple("=+-@") else text
    else:
        yield name, None if isinstance(value, float) and not math.isfinite(value) else value


def write_csv(
    path: Destination, rows: Sequence[Any], as_dict: Callable[[Any], dict[str, Any]] = dict
) -> None:
    """To save memory, the rows are flattened twice: once for the header, and once to be written."""

    def flat() -> Iterator[dict[str, Any]]:
        without_histogram: dict[str, Any] = {"histogram": {}}
        return (dict(_cells("", as_dict(row) | without_histogram)) for row in rows)

    with atomic_file(path) as file:
        names = list(dict.fromkeys(name for row in flat() for name in row))
        writer = csv.DictWriter(codecs.getwriter("utf-8")(file), names)
        if names:
            writer.writeheader()
        writer.writerows(flat())
