"""Shortens a command's start."""


def load_numpy() -> None:
    """From deep among other imports it can take 10 ms longer: its busiest calls then cross the end
    of a piece of Python's stack, and each maps and frees another piece."""
    import numpy  # noqa: F401
