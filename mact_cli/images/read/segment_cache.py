"""A cache of decoded strips and tiles, shared between threads."""

import threading
from collections import OrderedDict
from collections.abc import Callable

from mact_cli.images.description import Pixels

SegmentDecoder = Callable[[int], Pixels]

SPARE_BYTES = 8 << 20
_SPARE_SEGMENTS = 2
_MOST_SPARE_BYTES = 64 << 20


class _Entry:
    def __init__(self, size: int) -> None:
        self.size = size
        self.decoding = threading.Lock()
        self.pixels: Pixels | None = None
        self.read_pixels = 0


class SegmentCache:
    """Holds the segments that one read needs and a few more, dropping the least recently used.

    All pages of a file share one cache. A segment is known by its decoder and its index.
    """

    def __init__(self, reads_ahead: bool = True) -> None:
        self._reads_ahead = reads_ahead
        self._entries: OrderedDict[tuple[SegmentDecoder, int], _Entry] = OrderedDict()
        self._lock = threading.Lock()
        self._held = 0
        self._capacity = 0

    @staticmethod
    def capacity_for(count: int, size: int) -> int:
        """The bytes for `count` segments of this size, and some to spare."""
        return count * size + min(max(SPARE_BYTES, _SPARE_SEGMENTS * size), _MOST_SPARE_BYTES)

    def make_room(self, count: int, size: int) -> None:
        with self._lock:
            self._capacity = max(self._capacity, self.capacity_for(count, size))

    def get(
        self, decode: SegmentDecoder, index: int, size: int, following: int | None = None
    ) -> Pixels:
        """The segment's pixels, decoded only once however many threads ask.

        If another thread is decoding it, this one uses the wait to decode the `following` segment.
        """
        entry = self._entry(decode, index, size)
        is_busy = entry.pixels is None and entry.decoding.locked()
        if is_busy and following is not None and self._reads_ahead:
            ahead = self._entry(decode, following, size)
            if not ahead.decoding.locked():
                self._pixels(ahead, decode, following)
        return self._pixels(entry, decode, index)

    def note_read(self, decode: SegmentDecoder, index: int, pixels: int, total: int) -> None:
        """Drops a segment once all of it has been read, so that its memory serves the next."""
        with self._lock:
            if entry := self._entries.get((decode, index)):
                entry.read_pixels += pixels
                if entry.read_pixels >= total:
                    self._held -= self._entries.pop((decode, index)).size

    def drop(self, decode: SegmentDecoder, count: int) -> None:
        with self._lock:
            for index in range(count):
                if entry := self._entries.pop((decode, index), None):
                    self._held -= entry.size

    @staticmethod
    def _pixels(entry: _Entry, decode: SegmentDecoder, index: int) -> Pixels:
        if entry.pixels is None:
            with entry.decoding:
                if entry.pixels is None:
                    entry.pixels = decode(index)
        return entry.pixels

    def _entry(self, decode: SegmentDecoder, index: int, size: int) -> _Entry:
        key = (decode, index)
        with self._lock:
            entry = self._entries.get(key)
            if entry is not None:
                self._entries.move_to_end(key)
                return entry
            while self._entries and self._held + size > self._capacity:
                self._held -= self._entries.popitem(last=False)[1].size
            entry = self._entries[key] = _Entry(size)
            self._held += size
            return entry
