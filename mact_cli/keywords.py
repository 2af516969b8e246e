"""Python's keywords, as they relate to the command line's flags.

An error or a notice is written once, with flags: "add --input-max 4095". The public functions
reword it for their callers: "add input_max=4095". Users' text, such as a file's name, may look
like a flag and must stay as it is. It is recognised among the function's arguments, and any other
text is left alone if the message has it in quotes.
"""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from mact_cli.errors import MactError

# Flags whose keywords have other names. For the rest, --input-max is input_max, and so on.
KEYWORDS = {
    "-o": "output",
    "--from": "source",
    "--for": "for_",
    "--poly": "degree",
    "--rational": "degree",
}
# Keywords that have a second name.
ALIASES = {"rgb": "profile", "to_rgb": "to_profile"}
# Phrases whose flag has no keyword, and what to say in their place.
COMMANDS = {"mact fit --help": "docs/fit.md", "mact fit --save": "mact fit"}
# After a flag, one of these words is its value, and so is the word that the caller gave for it.
# Any other word is part of the sentence.
CHOICES = (
    "rgb|cmyk|lab|d50|d65|paper|float|float32|"
    "srgb|linear|bt709|adobe-rgb|display-p3|prophoto|bt2020|bt1886|linear-bt2020|acescg|"
    "relative|perceptual|saturation|absolute|"
    r"float64|photoshop|imagej|zstd|deflate|lzw|jpeg|tif|png|jpg|webp|npy|FILE\.icc"
)

_END = r"(?=[\s,;:)]|$)"
_FLAG = rf"(?<![^\s(])(?:--[a-z]+(?:-[a-z]+)*|-o){_END}"
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""
# Such as 1e-3 and 4,4, or capitals that stand for numbers, as in "--interval A B".
_NUMBERS = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?:,\d+)*|[A-Z](?: [A-Z])?"


def merge_aliases(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """A copy in which `rgb` and `to_rgb` hold what was given as `profile` and `to_profile`."""
    merged = dict(arguments)
    for name, alias in ALIASES.items():
        if merged.get(alias) is not None:
            if merged[name] is not None:
                raise MactError(f"{name} and {alias} are one keyword; give one of them")
            merged[name] = merged[alias]
    return merged


@contextmanager
def errors_reworded(arguments: Mapping[str, object]) -> Iterator[None]:
    """A MactError that leaves the block names keywords in place of flags."""
    try:
        yield
    except MactError as error:
        reword_error(error, arguments)
        raise


def reword_error(error: MactError, arguments: Mapping[str, object]) -> None:
    """Changes the message in place, so that the error keeps its type and traceback."""
    error.args = (with_keywords(str(error), arguments),)


def with_keywords(message: str, arguments: Mapping[str, object]) -> str:
    """The message with keywords for flags. `arguments` are the public function's, by name."""
    if not re.search(_FLAG, message):
        return message
    shown = {text for text in _users_texts(arguments) if text in message}
    texts = sorted(shown, key=len, reverse=True)
    # A file may be called "--rgb". In a message a colon follows its name, and never a real flag.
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
        if keyword in ALIASES and arguments.get(ALIASES[keyword]) is not None:
            keyword = ALIASES[keyword]  # the name that the caller used
        value, length = _value(message[place:], arguments.get(keyword))
        is_noun = not value and done.endswith((" the ", " an "))  # as in "choose an --interval"
        done += keyword if is_noun else f"{keyword}={value}"
        place += length
    return done + message[place:]


def _text(value: object) -> str:
    """An argument as a message shows it. It is empty for an array or a profile: none shows one."""
    is_profile = isinstance(value, bytes) and b"\0" in value
    if isinstance(value, os.PathLike | bytes) and not is_profile:
        return os.fsdecode(value)
    return str(value) if isinstance(value, str | int | float | tuple) else ""


def _users_texts(arguments: Mapping[str, object]) -> Iterator[str]:
    """The arguments that contain a flag or a quote, in each form that a message may show them."""
    for value in arguments.values():
        text = _text(value)
        for part in (text, os.path.splitext(text)[0], os.path.dirname(text)):
            if re.search(f"{_FLAG}|['\"]", part):
                yield from (part, repr(part)[1:-1])


def _value(rest: str, given: object) -> tuple[str, int]:
    """The value that follows a flag, as Python writes it, and its length in the message.

    `rest` is the message after the flag, and `given` is the caller's argument for that keyword.
    """
    if isinstance(given, bool) and not rest.startswith(f" {given}"):
        return "True", 0
    text = str(given) if isinstance(given, list) else _text(given)
    if given is not None and (echo := re.match(f" {re.escape(text)}(?=[:;]| does )", rest)):
        return f'"{text}"' if isinstance(given, str | os.PathLike) else text, echo.end()
    if numbers := re.match(f" ({_NUMBERS}){_END}", rest):
        items = re.split("[ ,]", numbers[1])
        return items[0] if len(items) == 1 else f"({', '.join(items)})", numbers.end()
    own = text.strip().lower()
    choices = f"{CHOICES}|{own}" if own.isalnum() else CHOICES
    if words := re.match(f" ({choices})(?: or ({choices}))?{_END}", rest):
        return " or ".join(f'"{word}"' for word in words.groups() if word), words.end()
    return "", 0
