"""Everything that reaches the terminal. Users' text stays text: no markup, no escapes."""

import math
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

# Marks that reorder the text around them would let a name pose as another.
_DIRECTION_MARKS = {*range(0x202A, 0x202F), *range(0x2066, 0x206A)}
_UNPRINTABLE = {*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029, *range(0xD800, 0xE000)}
_SPELLINGS = {"Δ": "d", "×": "x", "…": "...", "−": "-", "±": "+/-", "²": "2"}


class StdoutFailed(Exception):
    """It is no OSError, which would be taken for a file's failure, or by click for status 1."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(cause.strerror or str(cause))
        self.reader_left = isinstance(cause, ConnectionError)


class Swatch(str):
    """A colour as #rrggbb, which a table shows on a ground of that colour."""


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey or could not encode."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1] if ord(char) in _UNPRINTABLE or ord(char) in _DIRECTION_MARKS else char
        for char in text
    )


def _encodable(text: str, stream: TextIO) -> str:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def print_text(text: str) -> None:
    """All of stdout goes through here. Users' text must have been made `printable`."""
    try:
        print(_encodable(text, sys.stdout), flush=True)
    except OSError as error:
        raise StdoutFailed(error) from None


def _print_aside(text: str) -> None:
    """A message that is lost stops no work, and the exit status still tells of an error."""
    with suppress(OSError):
        print(_encodable(text, sys.stderr), file=sys.stderr, flush=True)


def print_help(text: str) -> None:
    """Help holds no user's text, so a symbol that stdout lacks can be spelled in letters."""
    for symbol, letters in _SPELLINGS.items():
        if _encodable(symbol, sys.stdout) != symbol:
            text = text.replace(symbol, letters)
    print_text(text)


def print_line(text: str = "") -> None:
    print_text(printable(text))


def print_notice(message: str) -> None:
    _print_aside(f"note: {printable(message)}")


def print_error(message: str) -> None:
    _print_aside(f"mact: {printable(message)}")


def _finite(value: Any) -> Any:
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
    """One object with "rows" first, a row a line, so that many need little memory."""
    import json

    waiting = '{\n  "rows": ['
    for index, row in enumerate(rows):
        print_text(waiting + "," * bool(index))
        waiting = f"    {json.dumps(row, allow_nan=False)}"
    print_text(f"{waiting}\n  ],{json.dumps(_finite(rest), indent=2)[1:]}")


def console(stderr: bool = False) -> "Console":
    import os

    from rich.console import Console

    plain = bool(os.environ.get("NO_COLOR"))
    return Console(
        stderr=stderr,
        markup=False,
        emoji=False,
        highlight=False,
        color_system=None if plain else "auto",
    )


def _cell(text: str) -> "str | Text":
    if not isinstance(text, Swatch):
        return printable(text)
    from rich.text import Text

    red, green, blue = bytes.fromhex(text[1:])
    ink = "#000000" if 3 * red + 6 * green + blue > 1200 else "#ffffff"
    return Text(text, f"{ink} on {text}")


def print_table(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """Print a table within 80 columns. Columns after the first `text_columns` align right."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(
            heading, justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(_cell, row))
    screen = console()
    screen.width = min(screen.width, 80) if screen.is_terminal else 80
    try:
        with screen.capture() as captured:
            if title:
                screen.print(printable(title), style="bold")
            screen.print(table)
    except OSError as error:  # a capture ends by writing an empty text, which a device may refuse
        raise StdoutFailed(error) from None
    for line in captured.get().splitlines():
        print_text(line.rstrip())
