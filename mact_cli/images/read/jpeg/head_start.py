"""Decodes a command's JPEG while Python is still loading NumPy, which takes about as long.

The reader gets the pixels only if the file is still the same. Any error is left for it to find
again and to report.
"""

import mmap
import os
import threading
from contextlib import suppress

from mact_cli.images.failures import Refusal
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.formats.jpeg import START_OF_IMAGE
from mact_cli.images.read.jpeg import libtiff_calls, markers
from mact_cli.images.read.jpeg.streams import (
    Strip,
    as_strip,
    fault_among,
    plain_stream,
    read_stream_header,
)

# The command may yet be refused, and then waits for this work before it ends.
MOST_PIXELS, MOST_FILE_BYTES = 1 << 26, 1 << 26

Identity = tuple[int, ...]
Decoded = tuple[mmap.mmap, str | None]  # RGB samples, and libjpeg's words for any damage
# By the file: the thread, and a list that it puts its result in.
_running: dict[Identity, tuple[threading.Thread, list[Decoded]]] = {}


def give(path: str) -> None:
    with suppress(OSError, Refusal, MemoryError):
        if not (os.path.isfile(path) and os.path.getsize(path) <= MOST_FILE_BYTES):
            return
        with open(path, "rb") as file:
            identity, found = _identity(os.fstat(file.fileno())), _prepared(file.read())
        if found and libtiff_calls.library():
            _running[identity] = _start(*found)


def take(status: os.stat_result) -> Decoded | None:
    """For the open file that has this status."""
    if not (found := _running.pop(_identity(status), None)):
        return None
    thread, result = found
    thread.join()
    return result.pop() if result else None


def _identity(status: os.stat_result) -> Identity:
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _prepared(data: bytes) -> tuple[Strip, int] | None:
    """With the size of its samples."""
    if not data.startswith(START_OF_IMAGE):
        return None
    stream = plain_stream(reader_of(data), markers.read_structure(data))
    header = read_stream_header(stream)
    strip, pixels = as_strip(stream, header), header.height * header.width
    suits = header.components == 3 and 0 < pixels <= MOST_PIXELS
    return (strip, 3 * pixels) if strip and suits else None


def _start(strip: Strip, size: int) -> tuple[threading.Thread, list[Decoded]]:
    """The thread gets only the one long call. Each short one would wait for Python's lock."""
    samples = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    with suppress(AttributeError, OSError):  # Linux's huge pages are far quicker to fill
        samples.madvise(mmap.MADV_HUGEPAGE)
    decoder, result = libtiff_calls.StripDecoder(strip), list[Decoded]()

    def decode() -> None:
        with suppress(Refusal):
            result.append((samples, fault_among(decoder.decode(memoryview(samples)))))

    thread = threading.Thread(target=decode)
    thread.start()
    return thread, result
