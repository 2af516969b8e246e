"""Converts many files at once, within a budget of cores and memory."""

import os
import queue
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress

from mact_cli.errors import MactError, bug_message
from mact_cli.file_job.job import FileJob
from mact_cli.file_job.report import Report
from mact_cli.file_job.storing import check_name
from mact_cli.files.output_names import FilePair, make_folder, names_each_page
from mact_cli.files.overwriting import claim_output, earlier_record, finished_report
from mact_cli.files.progress import Progress
from mact_cli.files.replacing import identity, named_inputs, refuse_input
from mact_cli.images.formats.table import FORMATS
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.color_lists.recognising import names_colors
from mact_cli.sources.source import open_source, with_reference_measured

MEMORY_BUDGET = 1 << 30  # bytes, for the files that are decoded whole; a larger one runs alone
LARGE_PIXELS = 1 << 24  # a streamed file this large is worth every core
STOP_SECONDS = 0.6  # after Ctrl-C, threads get this long to remove their partial files


class Stopped(BaseException):
    """Ends a thread whose batch was interrupted. As no Exception, it is not taken for a failure."""


class _Budget:
    """The cores and memory that are free. A file waits until its share is."""

    def __init__(self, cores: int) -> None:
        self._cores, self._memory = cores, MEMORY_BUDGET
        self._freed = threading.Condition()
        self._turn = threading.Lock()  # first come, first served, or a large file could wait on

    @contextmanager
    def share(self, cores: int, memory: int) -> Iterator[None]:
        memory = min(memory, MEMORY_BUDGET)
        with self._turn, self._freed:
            self._freed.wait_for(lambda: self._cores >= cores and self._memory >= memory)
            self._cores, self._memory = self._cores - cores, self._memory - memory
        try:
            yield
        finally:
            with self._freed:
                self._cores, self._memory = self._cores + cores, self._memory + memory
                self._freed.notify_all()


class Batch:
    """Files to convert with the same options. Its methods name a pair by its index."""

    def __init__(self, pairs: Sequence[FilePair], request: Request, threads: int) -> None:
        self.pairs, self.request, self.threads = pairs, with_reference_measured(request), threads
        self.progress = Progress([pair.input for pair in pairs])
        read = [*(pair.input for pair in pairs), *named_inputs(request.given)]
        self._inputs = set(map(identity, read))
        self._budget = _Budget(threads)
        self._stop = threading.Event()

    def convert(self, index: int) -> Report:
        """Converts one file, and returns when it is done. A failure raises MactError."""
        pair = self.pairs[index]
        path, output = pair.input, pair.output
        if names_colors(path):
            raise MactError(
                f"{path}: colours are converted only beside other colours; give it by itself"
            )
        check_name(output, self.request)
        if pair.is_named and names_each_page(output):
            return self._convert_pages(index)
        refuse_input(output, self._inputs)
        earlier = earlier_record(output)
        if finished := finished_report(pair, earlier, self.request):
            return finished
        with open_source(path, self.request) as source:
            job = FileJob(source, claim_output(pair, earlier, self.request), self.request)
            self.progress.opened(index, source.pixel_count)
            if pair.makes_folder:
                make_folder(os.path.dirname(output))
            takes_all = (
                source.pixel_count >= LARGE_PIXELS and FORMATS[source.format or ""].is_streamed
            )
            cores = self.threads if takes_all else max(1, self.threads // len(self.pairs))
            with self._budget.share(cores, job.held_bytes):
                self._check_running()
                return job.run(cores, self._advance)

    def _convert_pages(self, index: int) -> Report:
        """Only a batch of one file can name its output, so it has all the cores."""
        from mact_cli.files.page_files import write_pages

        pair, request = self.pairs[index], self.request
        with open_source(pair.input, request) as source:
            self.progress.opened(index, source.likely_pixels)
            return write_pages(source, pair, request, self.threads, self._advance, self._inputs)

    def attempt(self, index: int) -> Report:
        """Like `convert`, but a failure is returned as a report with an `error`."""
        try:
            return self.convert(index)
        except MactError as error:
            return self.failure(index, error.message)
        except MemoryError:
            cause = f"out of memory; use fewer {opt.THREADS}, or save it as a tiled TIFF"
            return self.failure(index, f"{self.pairs[index].input}: {cause}")
        except Exception as error:  # the other files may not meet it
            return self.failure(index, f"{self.pairs[index].input}: {bug_message(error)}")
        finally:
            self.progress.finished(index)

    def failure(self, index: int, message: str) -> Report:
        path = self.pairs[index].input
        return Report(input=path, output=None, space=self.request.space, error=message)

    def refusal(self, index: int) -> Report | None:
        """A failure's report if the output would replace an input of the batch, else None."""
        try:
            refuse_input(self.pairs[index].output, self._inputs)
        except MactError as error:
            return self.failure(index, error.message)
        return None

    def _check_running(self) -> None:
        if self._stop.is_set():
            raise Stopped

    def _advance(self, pixels: int) -> None:
        self._check_running()
        self.progress.advance(pixels)

    def reports(self) -> Generator[tuple[int, Report], None, None]:
        """Yields each pair's index and report as it ends. Closing the generator stops the batch."""
        results: queue.SimpleQueue[tuple[int, Report]] = queue.SimpleQueue()
        indices = iter(range(len(self.pairs)))

        def work() -> None:
            with suppress(Stopped):
                for index in indices:
                    self._check_running()
                    results.put((index, self.attempt(index)))

        # Even one file gets a thread, so that Ctrl-C need not wait for a long call into a codec.
        count = min(self.threads, len(self.pairs))
        workers = [threading.Thread(target=work, daemon=True) for _ in range(count)]
        try:
            for worker in workers:
                worker.start()
            for _ in self.pairs:
                yield _next_result(results)
        finally:
            self._stop.set()
            deadline = time.monotonic() + STOP_SECONDS
            for worker in filter(threading.Thread.is_alive, workers):
                worker.join(max(0, deadline - time.monotonic()))


def _next_result(results: "queue.SimpleQueue[tuple[int, Report]]") -> tuple[int, Report]:
    # A wait with no timeout misses Ctrl-C on Windows, and elsewhere if another thread receives it.
    while True:
        with suppress(queue.Empty):
            return results.get(timeout=0.1)
