"""Accounts for every frame, since a decoder passes over much damage in silence.

Each packet's time stamp is awaited, and a frame is handed on only once all that should be shown
before it have come.
"""

import heapq
from collections.abc import Iterator
from typing import Any

MOST_REORDERED = 32  # frames that may overtake another; H.264 and HEVC allow 16


class Lost(Exception):
    """The next frame to be shown cannot be decoded. The argument says why."""


class FrameOrder:
    """Holds a frame back while one that should be shown before it has not come."""

    def __init__(self, is_checked: bool) -> None:
        self._is_checked = self.is_trusted = is_checked
        self._awaited: list[int] = []  # a heap
        self._held: list[Any] = []
        self._last: int | None = None

    def expect(self, stamp: int | None) -> None:
        if self._is_checked and stamp is not None:
            heapq.heappush(self._awaited, stamp)

    def passed(self, frames: list[Any]) -> Iterator[tuple[int | None, Any]]:
        for frame in frames:
            if frame.is_corrupt or len(self._held) > MOST_REORDERED:
                self.is_trusted = False
                raise Lost("its data is damaged")
            if frame.pts not in self._awaited:
                yield frame.pts, frame
                continue
            self._awaited.remove(frame.pts)
            heapq.heapify(self._awaited)
            self._held.append(frame)
            # Some files stamp their frames in the order of decoding. The decoder's order is right.
            stamps = sorted(each.pts for each in self._held)
            if not self._awaited or stamps[-1] <= self._awaited[0]:
                held, self._held, self._last = self._held, [], stamps[-1]
                self.is_trusted &= len(held) == 1
                yield from zip(stamps, held, strict=True)

    def next(self, frames: list[Any]) -> list[Any]:
        """Of the frames before a gap in the file, those that follow on without a gap in time."""
        last, kept = self._last, []
        for frame in frames:
            if frame.pts is None or not (last is None or frame.pts - last < 1.5 * frame.duration):
                break
            last = frame.pts
            kept.append(frame)
        return kept

    def finish(self) -> None:
        if self._awaited:
            raise Lost("the decoder gives nothing for it")
