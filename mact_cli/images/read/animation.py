"""The frames of an animation, each of which is drawn over those before it."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic, TypeVar

from mact_cli.images.description import Pixels
from mact_cli.images.read.rasters import Raster, Shape, whole_raster

Frame = TypeVar("Frame")
_KEPT_BYTES = 32 << 20
_CANVASES = 3  # a player's memory, in frames: its canvas, the one to restore, and the new part


class Animation(Generic[Frame]):
    """Plays as far as the frame that is asked for, and waits there for the next.

    Threads ask a little out of order. So the latest frames are kept, and only an earlier one makes
    it start again.
    """

    def __init__(self, play: Callable[[], Iterator[Frame]], count: int, shape: Shape) -> None:
        frame_bytes = shape.height * shape.width * shape.pixel_bytes
        kept = min(count, max(2, _KEPT_BYTES // frame_bytes))
        self.working_bytes = (kept + _CANVASES) * frame_bytes
        self._play, self._count, self._shape = play, count, shape
        self._player: Iterator[Frame] | None = None
        self._played = 0
        self._latest: deque[Frame] = deque(maxlen=kept)
        self._lock = threading.Lock()

    def rasters(self: "Animation[Pixels]") -> list[Raster]:
        return [whole_raster(self._shape, partial(self.frame, at)) for at in range(self._count)]

    def frame(self, index: int) -> Frame:
        with self._lock:
            # A player that raises an error is spent, so it is put back only after it succeeds.
            player, self._player = self._player, None
            if player is None or index < self._played - len(self._latest):
                player, self._played = self._play(), 0
                self._latest.clear()
            while self._played <= index:
                self._latest.append(next(player))
                self._played += 1
            self._player = player
            return self._latest[index - self._played]
