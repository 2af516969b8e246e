"""Lets one parser read from a file or from bytes in memory."""

from collections.abc import Callable

ReadBytes = Callable[[int, int], bytes]  # given an offset and a count


def reader_of(data: bytes) -> ReadBytes:
    """Reads from memory. A read that passes the end comes back short."""
    return lambda offset, count: data[offset : offset + count]
