"""The one exception that mact raises on purpose, and its one warning."""

import os
import warnings
from collections.abc import Iterable


class MactError(Exception):
    """Bad input or usage. The message is one line: the file, the cause and the remedy."""

    # Write a message with the command line's flags. `keywords.py` rewords it for Python.


class MactWarning(UserWarning):
    """What the command would print as a notice, such as that an input may not be what was meant."""


def warn(notices: Iterable[str]) -> None:
    """Call it from a public function, so that the warnings name that function's caller."""
    for notice in dict.fromkeys(notices):
        warnings.warn(notice, MactWarning, stacklevel=3)


def bug_message(error: Exception) -> str:
    """For any exception but MactError. It also prints the traceback, if that was asked for."""
    remedy = "run it again with MACT_TRACEBACK=1 to get the traceback, and please report that"
    if os.environ.get("MACT_TRACEBACK", "0") not in ("", "0"):
        import traceback

        traceback.print_exception(error)
        remedy = "please report it, with the traceback above"
    cause = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
    return f"this is a bug in mact ({cause}); {remedy}"
