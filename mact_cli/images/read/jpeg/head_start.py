"""Decodes a command's JPEG while Python is still loading NumPy, which takes about as long.

The reader gets the pixels only for the very bytes that they were decoded from, so a head start
cannot change a result. Any fault is left for the reader to find again and to report.
"""

import mmap
import os
import threading
from contextlib import suppress
from typing import NamedTuple

from mact_cli.images.failures import Refusal
from mact_cli.images.formats.jpeg import START_OF_IMAGE
from mact_cli.images.read.jpeg import libtiff_calls, markers
from mact_cli.images.read.jpeg.streams import Strip, as_strip, plain_stream, read_stream_header

# The command may yet be refused, and then waits for this work before it ends.
MOST_PIXELS, MOST_FILE_BYTES = 1 << 26, 1 << 26


class Decoded(NamedTuple):
    samples: mmap.mmap
    warnings: list[str]


_running: dict[Strip, tuple[threading.Thread, list[Decoded]]] = {}


def give(path: str) -> None:
    # The thread gets only the one long call. Each short one would wait for the interpreter's lock.
    with suppress(OSError, Refusal, MemoryError):
        if found := _prepared(path):
            strip, size = found
            samples = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
            with suppress(AttributeError, OSError):  # Linux's huge pages are far quicker to fill
                samples.madvise(mmap.MADV_HUGEPAGE)
            decoder, result = libtiff_calls.StripDecoder(strip), list[Decoded]()

            def decode() -> None:
                with suppress(Refusal):
                    result.append(Decoded(samples, decoder.decode(memoryview(samples))))

            thread = threading.Thread(target=decode)
            _running[strip] = thread, result
            thread.start()


def take(strip: Strip) -> Decoded | None:
    if not _running or not (found := _running.pop(strip, None)):
        return None
    thread, result = found
    thread.join()
    return result[0] if result else None


def _prepared(path: str) -> tuple[Strip, int] | None:
    """With the size of its samples."""
    if not (os.path.isfile(path) and os.path.getsize(path) <= MOST_FILE_BYTES):
        return None
    with open(path, "rb") as file:
        data = file.read()
    if not data.startswith(START_OF_IMAGE) or not libtiff_calls.library():
        return None
    stream = plain_stream(lambda at, count: data[at : at + count], markers.read_structure(data))
    header = read_stream_header(stream)
    strip, pixels = as_strip(stream, header), header.height * header.width
    return (strip, pixels * header.components) if strip and 0 < pixels <= MOST_PIXELS else None
