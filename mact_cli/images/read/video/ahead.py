"""Decodes on another thread, a little ahead of the work on the frames."""

import queue
import threading
from collections.abc import Generator
from contextlib import closing, suppress

from mact_cli.images.description import Item

_ITEMS_AHEAD = 2
_POLL_SECONDS = 0.1  # a wait with no timeout misses Ctrl-C on Windows
_PATIENCE_SECONDS = 0.5  # for the thread to end. It may be waiting on a silent pipe.


def ahead(items: Generator[Item, None, None]) -> Generator[Item, None, None]:
    """The same items, and then any error. The thread closes `items` once this is closed."""
    made: queue.SimpleQueue[list[Item] | Exception] = queue.SimpleQueue()
    room, is_stopped = threading.Semaphore(_ITEMS_AHEAD), threading.Event()

    def make() -> None:
        try:
            with closing(items):
                while room.acquire() and not is_stopped.is_set():
                    made.put([next(items)])
        except Exception as ending:
            made.put(ending)

    def take() -> list[Item] | Exception:
        while True:
            with suppress(queue.Empty):
                return made.get(timeout=_POLL_SECONDS)

    thread = threading.Thread(target=make, name="mact video", daemon=True)
    thread.start()
    try:
        while isinstance(taken := take(), list):
            room.release()
            yield taken.pop()
        if not isinstance(taken, StopIteration):
            raise taken
    finally:
        is_stopped.set()
        room.release()
        if thread is not threading.current_thread():  # the garbage collector runs on any thread
            thread.join(_PATIENCE_SECONDS)
