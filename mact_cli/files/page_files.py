"""Writes a file for each page, where the output's name holds {page}."""

import os
import re
import time
from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from functools import cache, partial

from mact_cli.engine.threads import ordered_map
from mact_cli.errors import MactError
from mact_cli.file_job.job import FileJob
from mact_cli.file_job.origin import origin_of
from mact_cli.file_job.report import Report, joint_bound
from mact_cli.files.output_names import FilePair, make_folder, name_of_page
from mact_cli.files.overwriting import claim_output, earlier_record, finished_report
from mact_cli.files.replacing import Identity, refuse_input
from mact_cli.images import read_annotations
from mact_cli.images.description import Origin
from mact_cli.request import Request
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.scale_watch import FEWER_BITS
from mact_cli.sources.source import Source

_SHARED_PIXELS = 1 << 22  # threads share a larger page, and take smaller ones each by itself
_COUNTED = re.compile(r"([\d,]+) of [\d,]+ (pixels .*)", re.S)
_OF_ALL_PAGES = {notice for _, notice in FEWER_BITS.values()}  # one dark page proves nothing


def write_pages(
    source: Source,
    pair: FilePair,
    request: Request,
    threads: int,
    advance: Callable[[int], None] = lambda pixels: None,
    inputs: Container[Identity | None] = (),
    make_job: Callable[..., FileJob] = FileJob,
) -> Report:
    """One report covers all the files. After an error, those of the pages before it stay.

    Each file is what --pages with its number would give, so --skip-existing can resume.
    """
    started, info = time.perf_counter(), source.pages[0].info
    inner, outer = (threads, 1) if info.height * info.width > _SHARED_PIXELS else (1, threads)
    annotations = cache(source.annotations)

    @cache
    def origin_in(folder: str) -> Origin | None:
        """It reads much of the source, so it is not found again for each page."""
        keeps_names = request.metadata == "all"
        return (
            origin_of(source.path, os.path.join(folder, "_"), keeps_names) if source.path else None
        )

    def write(page: SourcePage) -> Report:
        own = pair._replace(output=name_of_page(pair.output, page.number))
        asked = request.but(pages=(page.number, page.number + 1))
        refuse_input(own.output, inputs)
        earlier = earlier_record(own.output)
        if finished := finished_report(own, earlier, asked):
            advance(page.info.height * page.info.width)
            return finished
        part = source._replace(pages=[page], annotations=annotations, reader_notices=[])
        if source.path and not source.is_video:  # each picture of a HEIC has its own
            of_page = partial(read_annotations, source.path, options=asked.reading)
            part = part._replace(annotations=of_page)
        folder = os.path.dirname(own.output)
        job = make_job(part, claim_output(own, earlier, asked), asked, origin=origin_in(folder))
        make_folder(folder)
        return job.run(inner, advance)

    errors: list[MactError] = []

    def pages() -> Iterator[SourcePage]:
        """It ends quietly, so that the pages which are under way get finished."""
        try:
            yield from source.in_order()
        except MactError as error:
            errors.append(error)

    total = _Total()
    for report in ordered_map(write, pages(), outer):
        total.add(report)
    if errors:
        raise errors[0]
    return replace(
        total.report(source.notices()),
        output=pair.output,
        seconds=time.perf_counter() - started,
    )


class _Total:
    """Adds up the pages' reports."""

    def __init__(self) -> None:
        self._sum: Report | None = None
        self._skipped: list[Report] = []  # the first
        self._pixels = self._skipped_count = 0
        self._notices: dict[str, int | None] = {}  # with the count of pixels that starts some

    def add(self, report: Report) -> None:
        if report.skipped:
            self._skipped, self._skipped_count = self._skipped or [report], self._skipped_count + 1
            return
        self._pixels += (report.width or 0) * (report.height or 0)
        for notice in report.notices:
            if counted := _COUNTED.fullmatch(notice):
                count = int(counted[1].replace(",", ""))
                self._notices[counted[2]] = (self._notices.get(counted[2]) or 0) + count
            elif notice not in _OF_ALL_PAGES:
                self._notices[notice] = None
        self._sum = _joined(self._sum, report) if self._sum else report

    def report(self, of_source: list[str]) -> Report:
        if self._sum is None:
            return self._skipped[0]
        notices = [
            text if count is None else f"{count:,} of {self._pixels:,} {text}"
            for text, count in self._notices.items()
        ]
        if self._skipped:
            notices.append(f"{self._skipped_count:,} of its pages had been done, and were skipped")
        return replace(self._sum, notices=tuple(dict.fromkeys([*of_source, *notices])))


def _joined(first: Report, second: Report) -> Report:
    bound, kind = joint_bound((each.error_bound, each.bound_kind) for each in (first, second))
    return replace(
        first,
        pages=(first.pages or 0) + 1,
        error_bound=bound,
        bound_kind=kind,
        from_decoder=first.from_decoder or second.from_decoder,
        clipped=first.clipped + second.clipped,
        clipped_by=max(first.clipped_by, second.clipped_by),
        profile_error=max(first.profile_error, second.profile_error),
    )
