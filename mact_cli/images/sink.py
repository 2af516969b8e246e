"""An output file that threads write in any order, and its CRC-32 as if written in one go."""

import itertools
import os
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import BinaryIO

from mact_cli.images.atomic import atomic_file
from mact_cli.images.failures import PathLike, Refusal

Data = bytes | memoryview

_POLYNOMIAL = 0xEDB88320
_ONE = 1 << 31  # polynomials are stored with their bits reversed
# Only a nearly blank image shrinks by more, so a smaller disk is not worth trying.
_HOPEFUL_COMPRESSION = 200
_large_pieces = itertools.count()


class Sink:
    def __init__(self, file: BinaryIO) -> None:
        self._file: BinaryIO | None = file
        # File systems take one buffered write to a file at a time, so this lock costs nothing.
        self._lock = threading.Lock()
        self._pieces: list[tuple[int, int, int]] = []

    def write(self, offset: int, data: Data, crc: int | None = None) -> None:
        self._pieces.append((offset, len(data), checksum(data) if crc is None else crc))
        self.write_unchecked(offset, data)

    def write_unchecked(self, offset: int, data: Data) -> None:
        """For bytes that the checksum leaves out."""
        with self._lock:
            if self._file is None:
                raise Refusal("writing was abandoned")
            self._file.seek(offset)
            self._file.write(data)

    def crc32(self) -> int:
        """Of all that was written, in the order of the file."""
        total = 0
        for _, length, crc in sorted(self._pieces):
            total = _multiply(_shift(length), total) ^ crc
        return total

    def close(self) -> None:
        with self._lock:
            self._file = None


@contextmanager
def open_sink(path: PathLike) -> Iterator[Sink]:
    with atomic_file(path) as file:
        sink = Sink(file)
        try:
            yield sink
        finally:
            # Threads that are still at work must not write into a file that is being removed.
            sink.close()


def check_room(path: PathLike, size: int, compressed: bool) -> None:
    import shutil

    try:
        disk = shutil.disk_usage(os.path.dirname(path) or os.curdir)
    except OSError:
        return
    # Some network mounts report no size at all.
    if disk.total and size // (_HOPEFUL_COMPRESSION if compressed else 1) > disk.free:
        raise Refusal(
            f"it needs {size / 1e6:,.1f} MB{' before compression' * compressed} and the disk "
            f"has {disk.free / 1e6:,.1f} MB free; free some space or write elsewhere"
        )


def checksum(data: Data, start: int = 0) -> int:
    # libdeflate is several times as fast, which pays for its import after some megabytes.
    if len(data) < 1 << 16 or next(_large_pieces) < 4:
        return zlib.crc32(data, start)
    from imagecodecs import deflate_crc32

    return deflate_crc32(data, start)  # type: ignore[arg-type]


def _multiply(a: int, b: int) -> int:
    product = 0
    for bit in range(32):
        if a & _ONE >> bit:
            product ^= b
        b = b >> 1 ^ (_POLYNOMIAL if b & 1 else 0)
    return product


@lru_cache(maxsize=4096)
def _shift(length: int) -> int:
    """x to the power 8·length: appending that many bytes multiplies a CRC by it."""
    if length <= 1:
        return _ONE >> 8 * length
    lowest = length & -length
    if lowest == length:
        return _multiply(_shift(length // 2), _shift(length // 2))
    return _multiply(_shift(length - lowest), _shift(lowest))
