"""How far a batch has come, in pixels."""

import threading
from collections.abc import Sequence

from mact_cli.file_job.origin import file_length


class Progress:
    """The pixels of files not yet opened are estimated from their bytes, to save opening them."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.done = 0
        self._unopened = dict(enumerate(map(file_length, paths)))
        self._bytes_left = sum(self._unopened.values())
        self._known_bytes = self._known_pixels = 0
        self._lock = threading.Lock()

    @property
    def total(self) -> int:
        pixels_a_byte = self._known_pixels / self._known_bytes if self._known_bytes else 0
        return self._known_pixels + round(self._bytes_left * pixels_a_byte)

    def opened(self, index: int, pixels: int) -> None:
        with self._lock:
            length = self._unopened.pop(index, 0)
            self._bytes_left -= length
            self._known_bytes += length
            self._known_pixels += pixels

    def finished(self, index: int) -> None:
        """A file that was skipped or refused has no pixels to wait for."""
        with self._lock:
            self._bytes_left -= self._unopened.pop(index, 0)

    def advance(self, pixels: int) -> None:
        with self._lock:
            self.done += pixels
