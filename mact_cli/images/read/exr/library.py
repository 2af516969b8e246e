"""Decodes an OpenEXR file in memory with the OpenEXR library."""

import io
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, decoding

_swapping = threading.Lock()


def has_compression(library: Any, code: int) -> bool:
    """An older release lacks the newer ones."""
    return code < int(library.Compression.NUM_COMPRESSION_METHODS)


def decode_channels(library: Any, data: bytes, names: tuple[str, ...]) -> list[Pixels]:
    """The samples of these channels, as they are stored."""
    # For corrupt pixels the library prints to `sys.stdout`, and leaves the part out. Its C code
    # also writes to the process's stderr, which nothing can switch off.
    with _prints_dropped(), decoding(OSError):
        parts = library.File(io.BytesIO(data), separate_channels=True).parts
    if not parts or not parts[0].channels.keys() >= set(names):
        raise damaged("its pixels cannot be decoded")
    return [parts[0].channels[name].pixels for name in names]


class _OtherThreadsOnly:
    """A stream that drops what one thread writes."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream
        self.silenced: int | None = threading.get_ident()

    def write(self, text: str) -> int:
        if self.stream is not None and threading.get_ident() != self.silenced:
            self.stream.write(text)
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextmanager
def _prints_dropped() -> Iterator[None]:
    """Keeps the library's words out of a report in JSON, while other threads go on printing."""
    with _swapping:
        sys.stdout = stand_in = _OtherThreadsOnly(sys.stdout)
        try:
            yield
        finally:
            stand_in.silenced = None  # a progress bar may have kept it, to put it back later
            if sys.stdout is stand_in:
                sys.stdout = stand_in.stream
