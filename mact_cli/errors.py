"""The one exception that mact raises on purpose, and its one warning."""


class MactError(Exception):
    """Bad input or usage. The message is one line: the file, the cause and the remedy."""

    # Write a message with the command line's flags. `keywords.py` rewords it for Python.


class MactWarning(UserWarning):
    """An array is probably not what was meant. The message says what to give instead."""
