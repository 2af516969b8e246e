"""A progress bar on stderr. It appears only on a terminal, and only if the work is not quick."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mact_cli.commands.display import console

QUIET_SECONDS = 0.3
REFRESH_SECONDS = 0.1


class WorkCount:
    """How much work there is, and how much of it is done."""

    def __init__(self, total: int = 0) -> None:
        self.done, self.total = 0, total

    def advance(self, amount: int, total: int | None = None) -> None:
        self.done += amount
        self.total = total or self.total

    def state(self) -> tuple[int, int]:
        return self.done, self.total


@contextmanager
def progress_bar(
    title: str, state: Callable[[], tuple[int, int]], pixels: bool = True, hidden: bool = False
) -> Iterator[None]:
    """`state` gives the work done and the work in all, and is polled from another thread.

    The second may be 0 or too little, as for a video of unknown length.
    """
    if hidden or not sys.stderr.isatty():
        yield
        return
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(title, state, pixels, finished), daemon=True)
    painter.start()
    try:
        yield
    finally:
        finished.set()
        painter.join()


def _paint(
    title: str, state: Callable[[], tuple[int, int]], pixels: bool, finished: threading.Event
) -> None:
    started = time.monotonic()
    if finished.wait(QUIET_SECONDS):
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (TextColumn(title), BarColumn(24), TextColumn("{task.description}"))
    with Progress(
        *columns,
        TimeRemainingColumn(),
        TextColumn("{task.fields[left]}"),
        console=console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=None, left="")
        while not finished.is_set():
            done, total = state()
            total = total and max(done, total)
            text = f"{done}/{total}"
            if pixels:
                rate = done / 1e6 / (time.monotonic() - started)
                of_all = f"/{total / 1e6:,.0f}" * bool(total)
                text = f"{done / 1e6:,.0f}{of_all} MP, {rate:,.0f} MP/s"
            bar.update(task, completed=done, total=total or None, left="left" * bool(total))
            bar.update(task, description=text, refresh=True)
            finished.wait(REFRESH_SECONDS)
