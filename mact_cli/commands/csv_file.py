"""Writes rows as CSV. A text that a spreadsheet would run as a formula is made harmless."""

import codecs
import csv
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from mact_cli.commands.display import printable
from mact_cli.images import atomic_file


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
    path: str, rows: Sequence[Any], as_dict: Callable[[Any], dict[str, Any]] = dict
) -> None:
    """To save memory, the rows are flattened twice: once for the header, and once to be written."""

    def flat() -> Iterator[dict[str, Any]]:
        without_histogram: dict[str, Any] = {"histogram": {}}
        return (dict(_cells("", as_dict(row) | without_histogram)) for row in rows)

    with atomic_file(path) as file:
        names = list(dict.fromkeys(name for row in flat() for name in row))
        writer = csv.DictWriter(codecs.getwriter("utf-8")(file), names)
        writer.writeheader()
        writer.writerows(flat())
