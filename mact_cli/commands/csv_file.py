"""Rows as CSV that a spreadsheet shows as it is, and never runs."""

import csv
import io
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from mact_cli.commands.display import printable
from mact_cli.errors import MactError
from mact_cli.images import atomic_file, looks_like_image


def check_csv_path(path: str) -> None:
    """Before any work."""
    if os.path.isfile(path) and looks_like_image(path):
        raise MactError(f"{path}: it is an image, which CSV would replace; choose another name")


def _cells(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if name == "worst" and value is None:  # its parts have the columns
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


def write_csv(path: str, rows: Sequence[dict[str, Any]]) -> None:
    flat = [dict(_cells("", row | {"histogram": {}})) for row in rows]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in flat for name in row)))
    writer.writeheader()
    writer.writerows(flat)
    with atomic_file(path) as file:
        file.write(text.getvalue().encode())
