"""Turns what is wrong with a file into one line of text, and keeps libraries quiet."""

import errno
import os
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from mact_cli.errors import MENTION_MARKS, MactError

PathLike = str | os.PathLike[str]

# Windows's ERROR_INVALID_NAME, as for a name with ? or |, and ERROR_FILENAME_EXCED_RANGE.
_BAD_NAME = (123, 206)
# How decoders say that they lack something. What follows `?!` is damage, though.
_LACKING = (
    r"(?i)unsupported (?!marker|frame param|compress method)"
    r"|not (supported|implemented)|omitted at compile"
)
_PLAINER = "save it as PNG, or as TIFF with no compression"
_thread = threading.local()
_warning_filters = threading.Lock()


class Refusal(Exception):
    """A cause and its remedy. `reading` or `writing` adds the file's name."""


class Unreadable(MactError):
    """An error that is the fault of an input, not of an option or the output."""


def unreadable(path: PathLike, message: object) -> Unreadable:
    return Unreadable(failure(path, message).message)


def damaged(cause: str) -> Refusal:
    return Refusal(f"the file is damaged ({cause}); restore it or export it again")


def unsupported(feature: str, remedy: str = "save it as PNG or TIFF") -> Refusal:
    """For a file that may well be sound."""
    return Refusal(f"it uses {feature}, which is not supported; {remedy}")


def too_little_data(height: int, width: int) -> Refusal:
    """For a header that claims more pixels than the best compression could fit in the file."""
    return damaged(f"it holds too little data for {width} × {height} pixels")


def unlike_header() -> Refusal:
    """For pixels that decode to another size or type than the header states."""
    return damaged("its pixels differ from its header")


def truncated(what: str) -> Refusal:
    return Refusal(f"the file is truncated ({what} runs past its end); copy or download it again")


def failure(path: PathLike, message: object) -> MactError:
    """An error of one line, with control characters in the name or the message escaped."""
    line = f"{os.fspath(path)}: {message}"
    return MactError("".join(c if _is_text(c) else repr(c)[1:-1] for c in line))


def _is_text(character: str) -> bool:
    """The listed spaces and joiners are not "printable", but ordinary file names hold them."""
    return character.isprintable() or character in "\u00a0\u200c\u200d\u202f\u3000" + MENTION_MARKS


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Reports a refusal, or an error of the system, with the input's name and a remedy.

    Any other exception is a bug in mact, and passes through. See `decoding` for bad data.
    It marks the thread for `silence_logger`, so a generator must not yield inside it.
    """
    was_reading = getattr(_thread, "reading", False)
    _thread.reading = True
    try:
        yield
    except Refusal as error:
        raise unreadable(path, error) from None
    except MemoryError:
        raise unreadable(path, "too large to decode in memory; save it as a tiled TIFF") from None
    except OSError as error:
        if not error.strerror:
            raise
        remedy = "check the name and its permissions"
        raise unreadable(path, f"cannot be read ({error.strerror}); {remedy}") from None
    finally:
        _thread.reading = was_reading


@contextmanager
def decoding(*more_errors: type[Exception]) -> Iterator[None]:
    """Reports as damage what a library raises for bad data. Put only the library's call in it.

    Decoders raise ValueError and their own kinds of RuntimeError. A TypeError or an AttributeError
    is what a wrong call raises, and so a bug. What the library says that it lacks is no damage.
    """
    errors: tuple[type[Exception], ...] = (RuntimeError, ValueError, *more_errors)
    try:
        yield
    except ImportError as error:  # imagecodecs raises it when a codec that it lacks is called
        raise unsupported(f"a codec that is not installed ({_words(error)})", _PLAINER) from error
    except errors as error:
        if isinstance(error, NotImplementedError) or re.search(_LACKING, str(error)):
            raise unsupported(
                f"a feature that its decoder lacks ({_words(error)})", _PLAINER
            ) from error
        raise damaged(_words(error)) from error


def _words(error: Exception) -> str:
    return " ".join(str(error).split())[:120] or type(error).__name__


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Reports a refusal, or an error of the system, with the output's name and a remedy."""
    try:
        yield
    except Refusal as error:
        raise failure(path, error) from None
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            remedy = "free some space or write elsewhere"
        elif error.errno == errno.ENAMETOOLONG or getattr(error, "winerror", 0) in _BAD_NAME:
            remedy = "choose a shorter name, or one without special characters"
        else:
            remedy = "check that the folder exists and that you may write there"
        raise failure(path, f"cannot be written ({error.strerror or error}); {remedy}") from None


@cache
def silence_logger(name: str) -> None:
    """Drops what a library logs inside `reading`. Its other callers still get their logs."""
    import logging

    logging.getLogger(name).addFilter(lambda _: not getattr(_thread, "reading", False))


@contextmanager
def no_warnings() -> Iterator[None]:
    """Ignores warnings about the data. Keep the block short: all threads share one lock for it."""
    with _warning_filters, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield
