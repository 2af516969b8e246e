"""Rows as CSV that a spreadsheet shows as it is, and never runs."""

import codecs
import csv
import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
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


def write_csv(
    path: str, rows: Sequence[Any], as_dict: Callable[[Any], dict[str, Any]] = dict
) -> None:
    """Each row is flattened twice, for the header and to be written, so that none is kept."""

    def flat() -> Iterator[dict[str, Any]]:
        return (dict(_cells("", as_dict(row) | {"histogram": {}})) for row in rows)

    with atomic_file(path) as file:
        names = list(dict.fromkeys(name for row in flat() for name in row))
        writer = csv.DictWriter(codecs.getwriter("utf-8")(file), names)
        writer.writeheader()
        writer.writerows(flat())
