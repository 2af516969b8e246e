"""Puts a message in Python's words.

A message is written once, with the command line's flags. Each public function passes those that
leave it through here, with its arguments, which show what in the message is the user's own text.
Text from anywhere else is safe in quotes.
"""

import os
import re
from collections.abc import Iterator, Mapping

from mact_cli.errors import MactError

# Any other flag's keyword is its name with underscores.
KEYWORDS = {
    "-o": "output",
    "--from": "source",
    "--for": "for_",
    "--poly": "degree",
    "--rational": "degree",
}
# No keyword does what these do.
COMMANDS = {"mact fit --help": "docs/fit.md", "mact fit --save": "mact fit"}
# After a flag, these words are its value, and any other goes on with the sentence.
CHOICES = (
    "rgb|cmyk|lab|lch|luv|xyz|oklab|oklch|ictcp|hsi|hsv|sct|srgb|linear|d50|d65|paper|float|float32|"
    "relative|perceptual|saturation|absolute|"
    r"float64|photoshop|imagej|zstd|deflate|lzw|jpeg|tif|png|jpg|webp|npy|FILE\.icc"
)

_END = r"(?=[\s,;:)]|$)"
_FLAG = rf"(?<![^\s(])(?:--[a-z]+(?:-[a-z]+)*|-o){_END}"
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""
_NUMBERS = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?:,\d+)*|[A-Z](?: [A-Z])?"  # or letters that stand in


def reword_error(error: MactError, arguments: Mapping[str, object]) -> None:
    """In place, so that the error keeps its traceback."""
    error.args = (with_keywords(str(error), arguments),)


def with_keywords(message: str, arguments: Mapping[str, object]) -> str:
    """`arguments` are those of the public function, by keyword."""
    if not re.search(_FLAG, message):
        return message
    shown = {text for text in _users_texts(arguments) if text in message}
    texts = sorted(shown, key=len, reverse=True)
    # A file may be named just as a flag is. Its name then stands before a colon, and no flag does.
    kept = [re.escape(text) + ":" * bool(re.fullmatch(_FLAG, text)) for text in texts]
    parts = re.compile("|".join([*kept, _QUOTED, *COMMANDS, f"(?P<flag>{_FLAG})"]))
    done, place = "", 0
    while found := parts.search(message, place):
        done += message[place : found.start()]
        place = found.end()
        if not found["flag"]:
            done += COMMANDS.get(found[0], found[0])
            continue
        keyword = KEYWORDS.get(found[0]) or found[0][2:].replace("-", "_")
        value, length = _value(message[place:], arguments.get(keyword))
        is_noun = not value and done.endswith((" the ", " an "))
        done += keyword if is_noun else f"{keyword}={value}"
        place += length
    return done + message[place:]


def _text(value: object) -> str:
    """As a message would show it; but not an array or a profile, whose text is slow to make."""
    is_profile = isinstance(value, bytes) and b"\0" in value
    if isinstance(value, os.PathLike | bytes) and not is_profile:
        return os.fsdecode(value)
    return str(value) if isinstance(value, str | int | float | tuple) else ""


def _users_texts(arguments: Mapping[str, object]) -> Iterator[str]:
    """Those that could be misread, in each form that a message may hold them."""
    for value in arguments.values():
        text = _text(value)
        for part in (text, os.path.splitext(text)[0], os.path.dirname(text)):
            if re.search(f"{_FLAG}|['\"]", part):
                yield from (part, repr(part)[1:-1])


def _value(rest: str, given: object) -> tuple[str, int]:
    """The flag's value as Python writes it, and how much of the rest of the message that takes."""
    if isinstance(given, bool) and not rest.startswith(f" {given}"):
        return "True", 0
    text = str(given) if isinstance(given, list) else _text(given)
    if given is not None and (echo := re.match(f" {re.escape(text)}(?=[:;]| does )", rest)):
        return f'"{text}"' if isinstance(given, str | os.PathLike) else text, echo.end()
    if numbers := re.match(f" ({_NUMBERS}){_END}", rest):
        items = re.split("[ ,]", numbers[1])
        return items[0] if len(items) == 1 else f"({', '.join(items)})", numbers.end()
    if words := re.match(f" ({CHOICES})(?: or ({CHOICES}))?{_END}", rest):
        return " or ".join(f'"{word}"' for word in words.groups() if word), words.end()
    return "", 0
