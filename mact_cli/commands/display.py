"""Everything that mact prints. A user's text is never obeyed as markup or as a terminal's code."""

import errno
import math
import os
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TextIO

from mact_cli.errors import escaped, worded

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

_SPELLINGS = {"Δ": "d", "×": "x", "…": "...", "−": "-", "±": "+/-", "²": "2"}
# ΔE or ΔL as a word of mact's own, and not as part of a file's name.
_DELTA_E = r"(?<![^\s(])Δ(?=(?:E\d*|[LabI]|C[tp])(?:[\s,;:)]|$))"
_typed_aliases: dict[str, str] = {}
TABLE_WIDTH = 80
_LONGEST_NUMBER = 12
MOST_ROWS = 2000  # of a table
MOST_LISTED = 3  # a report names this many files one by one, and sums up more


class StdoutFailed(Exception):
    """Not an OSError, because mact would blame one on an image, and click would exit with 1."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(cause.strerror or str(cause))
        # Windows reports a pipe with no reader as an invalid argument.
        is_windows_pipe = sys.platform == "win32" and cause.errno == errno.EINVAL
        self.reader_left = isinstance(cause, ConnectionError) or is_windows_pipe


class Swatch(str):
    """A colour as #rrggbb, which a table shows on a background of that colour."""


def printable(text: str) -> str:
    """A message's options become flags, and what a terminal would obey is spelled out."""
    return text if text.isprintable() else escaped(with_flags(text))


def remember_aliases(typed: dict[str, str]) -> None:
    """For each option's first flag, the other one, if that is what this command line uses."""
    _typed_aliases.clear()
    _typed_aliases.update(typed)


def with_flags(message: str) -> str:
    return worded(message, _typed_aliases, as_flags=True)


def _encodable(text: str, stream: TextIO) -> str:
    """For a stream that lacks some characters, as a pipe on Windows does.

    ΔE becomes dE, and any other such character its escape, such as \\u8272.
    """
    encoding = getattr(stream, "encoding", None) or "utf-8"
    if not "Δ".encode(encoding, "ignore"):
        text = re.sub(_DELTA_E, _SPELLINGS["Δ"], text)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def print_text(text: str) -> None:
    """All of stdout goes through here. Users' text must have been made `printable`."""
    try:
        print(_encodable(text, sys.stdout), flush=True)
    except OSError as error:
        raise StdoutFailed(error) from None


def _print_to_stderr(message: str) -> None:
    """If stderr cannot be written, the work goes on. The exit status still reports an error."""
    text = _encodable(printable(message), sys.stderr)
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def print_help(text: str) -> None:
    """Help holds no user's text, so a symbol that stdout lacks can be spelled in letters."""
    for symbol, letters in _SPELLINGS.items():
        if _encodable(symbol, sys.stdout) != symbol:
            text = text.replace(symbol, letters)
    print_text(text)


def print_line(text: str = "") -> None:
    print_text(printable(text))


def print_labelled(lines: Iterable[tuple[str, str]]) -> None:
    for label, text in lines:
        print_line(f"  {label:8} {text}")


def print_notice(message: str) -> None:
    _print_to_stderr(f"note: {message}")


def print_unread(notices: list[str]) -> None:
    """For a folder's images that could not be read. Many with the same cause share a line."""
    files: dict[str, list[str]] = {}
    for notice in notices:
        start, _, cause = notice.rpartition(": ")
        files.setdefault(cause, []).append(start)
    for cause, starts in files.items():
        for start in [first_and_count(starts)] if len(starts) > MOST_LISTED else starts:
            print_notice(f"{start}: {cause}")


def print_more_rows(count: int, whole: str) -> None:
    """After a table that shows the first of so many rows. `whole` names what has them all."""
    if (more := count - MOST_ROWS) > 0:
        print_line(f"and {more:,} more row{'s' * (more > 1)}; {whole} hold all")


def first_and_count(names: Sequence[str]) -> str:
    return f"{names[0]} and {len(names) - 1:,} more" if len(names) > 1 else names[0]


def print_error(message: str) -> None:
    _print_to_stderr(f"mact: {message}")


def _finite(value: Any) -> Any:
    if isinstance(value, str):
        return worded(value, as_flags=True)
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(report: dict[str, Any]) -> None:
    """Print strict JSON: a number that is not finite becomes null."""
    import json

    print_text(json.dumps(_finite(report), indent=2))


def print_json_rows(rows: Iterable[dict[str, Any]], rest: dict[str, Any]) -> None:
    """Prints one object, with "rows" first. Each row is printed as it comes, to save memory."""
    import json

    waiting = '{\n  "rows": ['
    for index, row in enumerate(rows):
        print_text(waiting + "," * bool(index))
        waiting = f"    {json.dumps(row, allow_nan=False)}"
    print_text(f"{waiting}\n  ],{json.dumps(_finite(rest), indent=2)[1:]}")


def console(stderr: bool = False, plain: bool = False) -> "Console":
    from rich.console import Console

    return Console(
        stderr=stderr,
        markup=False,
        emoji=False,
        highlight=False,
        color_system=None if plain or os.environ.get("NO_COLOR") else "auto",
    )


def _cell(text: str) -> "str | Text":
    if not isinstance(text, Swatch):
        return printable(text)
    from rich.text import Text

    red, green, blue = bytes.fromhex(text[1:])
    ink = "#000000" if 3 * red + 6 * green + blue > 1200 else "#ffffff"
    return Text(text, f"{ink} on {text}")


def table_room() -> int:
    screen = console()
    return min(screen.width, TABLE_WIDTH) if screen.is_terminal else TABLE_WIDTH


def least_width(rows: Sequence[Sequence[str]]) -> int:
    """Of a table whose long texts are folded."""
    columns = zip(*rows, strict=False)
    return sum(min(max(map(len, cells)), _LONGEST_NUMBER) + 2 for cells in columns) - 2


def print_table(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """Print a table within 80 columns. Columns after the first `text_columns` align right.

    A narrow terminal folds long texts, but mact breaks no number in two.
    """
    from rich import box
    from rich.table import Table

    screen = console()
    if screen.legacy_windows:  # an old console, which would show colours' codes as text, or a pipe
        screen = console(plain=True)
        screen.legacy_windows = False  # or else rich leaves the last column empty
    rows = list(rows)
    screen.width = max(table_room(), min(least_width([headings, *rows]), TABLE_WIDTH))
    rules = box.SIMPLE_HEAD
    if screen.options.ascii_only:  # rich's own substitute crowds the numbers with upright bars
        rules = box.Box(str(rules).replace("─", "-"), ascii=True)
    table = Table(box=rules, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(
            heading, justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(_cell, row))
    try:
        with screen.capture() as captured:
            if title:
                screen.print(printable(title), style="bold")
            screen.print(table)
    except OSError as error:  # rich ends a capture by flushing stdout, which may fail
        raise StdoutFailed(error) from None
    for line in captured.get().splitlines():
        print_text(line.rstrip())
