"""The one exception that mact raises on purpose, and its one warning."""


class MactError(Exception):
    """Bad input or usage. The message is one line: the file, the cause and the remedy."""


class MactWarning(UserWarning):
    """An array is probably not what was meant. The message says what to give instead."""
