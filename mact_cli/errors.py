"""The one exception that mact raises on purpose, its one warning, and how they name options.

A message is written once, and mentions an option by its row in `options/table.py`. The mention
holds both spellings, and the edge that shows the message picks one: the flag or the keyword.
"""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

# Unicode sets these aside for a program's internal use, so users' text does not hold them.
MENTION_MARKS = _START, _BETWEEN, _END = "\ufdd0\ufdd1\ufdd2"
Aliases = Mapping[str, str]  # for an option with two names, the one that the user typed
# The last two kinds reverse the text around them, so one file's name could look like another's.
_UNPRINTABLE = r"[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\u202a-\u202e\u2066-\u2069]"


def escaped(text: str) -> str:
    """Spells out the characters that a terminal would obey or could not encode."""
    return re.sub(_UNPRINTABLE, lambda match: ascii(match[0])[1:-1], text)


def mention(flag: str, after_flag: str, keyword: str, after_keyword: str) -> str:
    return _START + _BETWEEN.join((flag, after_flag, keyword, after_keyword)) + _END


def worded(message: str, aliases: Aliases | None = None, as_flags: bool = False) -> str:
    text, *rest = message.split(_START)
    for part in rest:
        inside, end, after = part.partition(_END)
        if not end or inside.count(_BETWEEN) != 3:
            text += _START + part
            continue
        fields = inside.split(_BETWEEN)
        name, value = fields[:2] if as_flags else fields[2:]
        text += (aliases or {}).get(name, name) + value + after
    return text


class MactError(Exception):
    """Bad input or usage. The message is one line: the file, the cause and the remedy."""

    def __init__(self, message: str = "") -> None:
        super().__init__(worded(message))
        self.message = message  # for the command line, and for building a longer message

    def use_aliases(self, aliases: Aliases) -> None:
        self.args = (worded(self.message, aliases),)


@contextmanager
def about(name: str | None) -> Iterator[None]:
    """Puts a file's name before a message that lacks it."""
    try:
        yield
    except MactError as error:
        if name is None or error.message.startswith(f"{name}: "):
            raise
        raise MactError(f"{name}: {error.message}") from None


class MactWarning(UserWarning):
    """What the command would print as a notice, such as that an input may not be what was meant."""


def warn(notices: Iterable[str], aliases: Aliases | None = None, depth: int = 1) -> None:
    """The warnings name the caller of the public function, which is `depth` calls above this."""
    for notice in dict.fromkeys(notices):
        warnings.warn(worded(notice, aliases), MactWarning, stacklevel=2 + depth)


def bug_message(error: Exception) -> str:
    """For any exception but MactError. It also prints the traceback, if that was asked for."""
    remedy = "run it again with MACT_TRACEBACK=1 to get the traceback, and please report that"
    if os.environ.get("MACT_TRACEBACK", "0") not in ("", "0"):
        import traceback

        traceback.print_exception(error)
        remedy = "please report it, with the traceback above"
    cause = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
    return f"this is a bug in mact ({cause}); {remedy}"
