"""Decides whether a converted image may be replaced, and whether --skip-existing keeps it."""

import os

from mact_cli.file_job.origin import is_source, source_summary
from mact_cli.file_job.report import Report
from mact_cli.files.output_names import FilePair
from mact_cli.files.replacing import claim
from mact_cli.images import Destination, Record, is_untouched, output_format, read_record
from mact_cli.images.formats.record import name_crc32
from mact_cli.request import Request
from mact_cli.request.summary import PART_KEYS, request_summary


def earlier_record(output: str) -> Record | None:
    """A pipe or a device is not opened to look."""
    return read_record(output) if os.path.isfile(output) else None


def _came_from_input(pair: FilePair, record: Record) -> bool:
    return is_source(pair.input, pair.output, record.origin, record.request.get("source_length"))


def finished_report(pair: FilePair, record: Record | None, request: Request) -> Report | None:
    """For --skip-existing: the report of an intact output that this very request already made."""
    if not (request.skip_existing and record and _came_from_input(pair, record)):
        return None
    try:
        current = os.path.getmtime(pair.output) >= os.path.getmtime(pair.input)
    except OSError:
        return None
    asked = request_summary(request) | source_summary(pair.input, request.level)
    if not (current and dict(record.request) == asked and is_untouched(pair.output)):
        return None
    return Report(
        input=pair.input,
        output=pair.output,
        space=record.space,
        rgb=record.rgb,
        white=record.white,
        match=dict(record.match) if record.match else None,
        method=record.method,
        error_bound=record.error_bound,
        bound_kind=record.bound_kind,
        skipped=True,
    )


def claim_output(pair: FilePair, record: Record | None, request: Request) -> Destination:
    """Without --force, only a file that mact wrote and that nothing has changed is replaced.

    Where mact chose the name, that file must also hold the same part of the same source.
    """

    def objection() -> str | None:
        if output_format(pair.output) == "npy":
            return "it exists, and a .npy cannot say that mact wrote it"
        if record is None or not is_untouched(pair.output):
            return "it exists, and is not as mact left it"
        if not _came_from_input(pair, record):
            # A resumed run must not undo the work on day1/a.tif for day2/a.tif, under any name.
            is_namesake = record.origin.name_crc32 == name_crc32(pair.input)
            if not pair.is_named or (is_namesake and request.skip_existing):
                return f"it was made from another file than {_set_apart(pair.input)}"
        asked = request_summary(request)
        for name in () if pair.is_named else PART_KEYS:
            if record.request.get(name) != asked.get(name):
                return (
                    f"it holds another {name.replace('pages', 'choice of pages')} of "
                    f"{_set_apart(pair.input)}"
                )
        return None

    return claim(pair.output, request.force, objection)


def _set_apart(name: str) -> str:
    """A file's name, in quotes if it could be taken for a flag or for a message's own words."""
    return repr(name) if " " in name or name.startswith("-") else name
