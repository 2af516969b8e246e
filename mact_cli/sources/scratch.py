"""Memory that each thread reuses from one region of an image to the next."""

import math
import threading

import numpy as np

from mact_cli.images import Pixels

CACHE_LINE_BYTES = 64


class Scratch(threading.local):
    """Getting fresh memory from the system takes longer than converting the pixels in it."""

    _storage = np.empty(0, np.uint8)

    def array(self, shape: tuple[int, ...], dtype: str) -> Pixels:
        """An uninitialised array, which this thread's next call overwrites."""
        size = math.prod(shape) * np.dtype(dtype).itemsize
        if size > self._storage.size:
            storage = np.empty(size + CACHE_LINE_BYTES, np.uint8)
            self._storage = storage[-storage.ctypes.data % CACHE_LINE_BYTES :]
        return self._storage[:size].view(dtype).reshape(shape)
