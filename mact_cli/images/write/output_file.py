"""An output file that threads write in any order, and the CRC-32 of the result."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from isal import isal_zlib

from mact_cli.images.atomic import atomic_file
from mact_cli.images.failures import PathLike, Refusal

Data = bytes | memoryview
# Only a nearly blank image compresses by more than this factor.
_HOPEFUL_COMPRESSION = 200


class OutputFile:
    def __init__(self, file: BinaryIO) -> None:
        self._file: BinaryIO | None = file
        # File systems serialise buffered writes to one file anyway, so this lock costs nothing.
        self._lock = threading.Lock()
        self._pieces: list[tuple[int, int, int]] = []  # offset, length, CRC

    def write(self, offset: int, data: Data, crc: int | None = None) -> None:
        self._pieces.append((offset, len(data), isal_zlib.crc32(data) if crc is None else crc))
        self.write_unchecked(offset, data)

    def append(self, end: int, data: Data, crc: int | None = None) -> int:
        """Writes at `end`, and returns the new end."""
        self.write(end, data, crc)
        return end + len(data)

    def write_unchecked(self, offset: int, data: Data) -> None:
        """Writes bytes that the checksum does not cover."""
        with self._lock:
            if self._file is None:
                raise Refusal("writing was abandoned")
            self._file.seek(offset)
            self._file.write(data)

    def crc32(self) -> int:
        """The CRC of all that `write` has written so far, taken in the file's order."""
        total = 0
        for _, length, crc in sorted(self._pieces):
            total = isal_zlib.crc32_combine(total, crc, length)
        return total

    def close(self) -> None:
        with self._lock:
            self._file = None


@contextmanager
def open_output(path: PathLike) -> Iterator[OutputFile]:
    with atomic_file(path) as file:
        output_file = OutputFile(file)
        try:
            yield output_file
        finally:
            # Threads that are still at work must not write into a file that is being removed.
            output_file.close()


def check_disk_space(path: PathLike, size: int, compressed: bool) -> None:
    """Refuses at once an output of `size` bytes, before compression, that cannot fit."""
    try:
        total, free = _disk_bytes(os.path.dirname(os.path.realpath(path)))
    except OSError:
        return
    # Some network mounts report no size at all.
    if total and size // (_HOPEFUL_COMPRESSION if compressed else 1) > free:
        raise Refusal(
            f"it needs {size / 1e6:,.1f} MB{' before compression' * compressed} and the disk "
            f"has {free / 1e6:,.1f} MB free; free some space or write elsewhere"
        )


def _disk_bytes(folder: str) -> tuple[int, int]:
    """The disk's size and its free space. shutil is slow to import, so only Windows uses it."""
    if hasattr(os, "statvfs"):
        disk = os.statvfs(folder)
        return disk.f_blocks * disk.f_frsize, disk.f_bavail * disk.f_frsize
    import shutil

    total, _, free = shutil.disk_usage(folder)
    return total, free
