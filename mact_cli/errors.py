"""The one exception that mact raises on purpose."""


class MactError(Exception):
    """Bad input or usage. The message is one line: the file, the cause and the remedy."""
