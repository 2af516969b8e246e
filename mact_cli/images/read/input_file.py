"""An input file that many threads read at once."""

import os
import stat
import threading

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import PathLike, Refusal, truncated


class InputFile:
    """Reads at any offset, from any thread. Where there is no pread, threads take turns."""

    def __init__(self, path: PathLike) -> None:
        # Opening a named pipe would wait for a writer, perhaps for ever.
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise Refusal("not a regular file; name an image file")
        self.path = path
        self._file = open(path, "rb", buffering=0)  # noqa: SIM115
        self._position = threading.Lock()
        self.size = self.status().st_size

    def status(self) -> os.stat_result:
        return os.fstat(self._file.fileno())

    def head(self) -> bytes:
        """Enough of the file to tell its format."""
        return self.read(0, min(self.size, 64))

    def read(self, offset: int, count: int) -> bytes:
        """For headers. Pixel data goes through `read_array` or `fill`."""
        if offset + count > self.size:
            raise truncated("its header")
        if hasattr(os, "pread"):
            data = os.pread(self._file.fileno(), count, offset)
            if len(data) == count:
                return data
        buffer = bytearray(count)
        self.fill(memoryview(buffer), offset)
        return bytes(buffer)

    def read_array(self, offset: int, count: int) -> Pixels:
        buffer = np.empty(count, np.uint8)
        self.fill(buffer.data, offset)
        return buffer

    def fill(self, buffer: memoryview, offset: int) -> None:
        while len(buffer):
            count = self._read_some(buffer, offset)
            if not count:
                raise truncated("the pixel data")
            buffer, offset = buffer[count:], offset + count

    def _read_some(self, buffer: memoryview, offset: int) -> int:
        if hasattr(os, "preadv"):
            part = buffer[: 1 << 30]  # macOS refuses 2 GiB
            return os.preadv(self._file.fileno(), [part], offset)
        with self._position:
            self._file.seek(offset)
            return self._file.readinto(buffer)

    def close(self) -> None:
        self._file.close()
