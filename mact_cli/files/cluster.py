"""Runs a batch on a Dask cluster, with a task for each file.

Only paths and reports travel, so the workers must see the same files as this machine.
"""

import logging
import os
import queue
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from mact_cli import __version__
from mact_cli.errors import MactError
from mact_cli.file_job.report import Report
from mact_cli.files.batch import Batch
from mact_cli.files.output_names import FilePair, make_folder
from mact_cli.options import opt
from mact_cli.request import Request

PATIENCE_SECONDS = 6  # for the scheduler to answer, and for its first worker
NO_WORKER_SECONDS = 12  # before giving up in mid-batch; Dask restarts a worker well within this
TASKS_AT_A_TIME = 2048  # enough to keep any cluster busy, and few enough for the scheduler's memory


def cluster_reports(
    batch: Batch, address: str, threads: int
) -> Generator[tuple[int, Report], None, None]:
    """Like `Batch.reports`, on a cluster. `threads` is the number for each file."""
    if not batch.pairs:
        return
    with _connected(address, batch.threads) as client:
        try:
            _check_workers(client, address, batch)
            yield from _run_tasks(client, address, batch, threads)
        except OSError:
            raise _lost(address) from None


def _lost(address: str) -> MactError:
    return MactError(
        f"{address}: lost the scheduler or all its workers; restart them, then resume with "
        f"{opt.SKIP_EXISTING}"
    )


@contextmanager
def _connected(address: str, cores: int) -> Iterator[Any]:
    """A Dask client. Its logs are silenced, since each failure gets a line of mact's own."""
    try:
        import distributed
    except ImportError:
        raise MactError(
            f'{opt.SCHEDULER} needs Dask; in mact\'s folder, run: pip install ".[cluster]"'
        ) from None
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        logging.disable(logging.CRITICAL)
        stack.callback(logging.disable, logging.NOTSET)
        place: Any = address
        if address.strip().lower() == "local":
            place = distributed.LocalCluster(
                n_workers=cores,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(place)
        try:
            client = distributed.Client(place, timeout=PATIENCE_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError):
            raise MactError(
                f"{address}: no Dask scheduler answers there; start one with `dask scheduler` and "
                f"give its address, as tcp://HOST:8786, or use {opt.SCHEDULER} local"
            ) from None
        yield stack.enter_context(client)


def _inspect_worker(paths: list[str]) -> tuple[str, list[str]]:
    """Runs on each worker: its version of mact, and the paths that it cannot see."""
    return __version__, [path for path in paths if not os.path.exists(path)]


def _check_workers(client: Any, address: str, batch: Batch) -> None:
    """Fails early if a worker lacks this mact, or cannot see the first file or the last."""
    try:
        client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
    except TimeoutError:
        raise MactError(f"{address}: it has no workers; start some with `dask worker`") from None
    sample = [batch.pairs[0], batch.pairs[-1]]
    for pair in sample:
        if pair.makes_folder:
            make_folder(os.path.dirname(pair.output))
    wanted = [(pair.input, os.path.dirname(pair.output) or ".") for pair in sample]
    paths = [os.path.abspath(path) for both in wanted for path in both if os.path.exists(path)]
    for worker, answer in client.run(_inspect_worker, paths, on_error="return").items():
        if isinstance(answer, OSError):
            continue  # it has just died, and the scheduler will not use it
        if isinstance(answer, BaseException) or answer[0] != __version__:
            raise MactError(f"worker {worker} lacks mact {__version__}; install it on every worker")
        if answer[1]:
            raise MactError(
                f"{answer[1][0]}: worker {worker} cannot see it; "
                "mount the files at the same path on every worker"
            )


def _convert_remotely(pair: FilePair, request: Request, threads: int) -> Report:
    if not os.path.exists(pair.input):  # the client saw it, or it would not have been sent
        raise FileNotFoundError(pair.input)
    return Batch([pair], request, threads).attempt(0)


def _run_tasks(
    client: Any, address: str, batch: Batch, threads: int
) -> Iterator[tuple[int, Report]]:
    waiting: deque[int] = deque()
    for index, pair in enumerate(batch.pairs):
        # A worker knows only its own pair, and would blame its mounts for a file that is missing.
        refused = batch.refusal(index) if os.path.exists(pair.input) else batch.attempt(index)
        if refused:
            yield index, refused
        else:
            waiting.append(index)
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[Any, int] = {}
    while waiting or running:
        if waiting and len(running) <= TASKS_AT_A_TIME:
            wave = [waiting.popleft() for _ in range(min(TASKS_AT_A_TIME, len(waiting)))]
            pairs = [_absolute(batch.pairs[index]) for index in wave]
            convert = partial(_convert_remotely, request=batch.request, threads=threads)
            for index, future in zip(wave, client.map(convert, pairs, pure=False), strict=True):
                running[future] = index
                future.add_done_callback(ended.put)
        done = _await_some(client, address, ended)
        succeeded = [future for future in done if future.status not in ("error", "cancelled")]
        # If a worker has died with a result, Dask runs that task again before gather returns.
        reports = dict(zip(succeeded, client.gather(succeeded), strict=True))
        for future in done:
            index = running.pop(future)
            yield index, _as_local(batch, index, reports.get(future) or _failure(future, address))


def _absolute(pair: FilePair) -> FilePair:
    return pair._replace(input=os.path.abspath(pair.input), output=os.path.abspath(pair.output))


def _await_some(client: Any, address: str, ended: "queue.SimpleQueue[Any]") -> list[Any]:
    """The futures that have ended, once there is one. The short waits let Ctrl-C through."""
    last_had_workers = time.monotonic()
    while True:
        try:
            done = [ended.get(timeout=0.5)]
        except queue.Empty:
            if client.status == "running" and client.nthreads():
                last_had_workers = time.monotonic()
            if time.monotonic() - last_had_workers > NO_WORKER_SECONDS:
                raise _lost(address) from None
        else:
            return done + [ended.get() for _ in range(ended.qsize())]


def _failure(future: Any, address: str) -> str:
    if future.status == "cancelled":
        raise _lost(address)
    error = future.exception()
    if isinstance(error, FileNotFoundError):
        return "a worker cannot see it; mount the files at the same path on every worker"
    return f"it failed on its worker ({type(error).__name__}); try it without {opt.SCHEDULER}"


def _as_local(batch: Batch, index: int, outcome: Report | str) -> Report:
    """Counts a task's report or failure into the progress, and restores the paths as typed."""
    pair = batch.pairs[index]
    if isinstance(outcome, str):
        outcome = batch.failure(index, f"{pair.input}: {outcome}")
    pixels = (outcome.width or 0) * (outcome.height or 0) * (outcome.pages or 0)
    if pixels:
        batch.progress.opened(index, pixels)
        batch.progress.advance(pixels)
    batch.progress.finished(index)
    return replace(outcome, input=pair.input, output=outcome.output and pair.output)
