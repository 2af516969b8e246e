"""When an existing output may be replaced, and when it need not be."""

import os
from collections.abc import Container

from mact_cli.errors import MactError
from mact_cli.images import is_untouched, read_record
from mact_cli.jobs.file_job import Report, request_summary
from mact_cli.jobs.options import ConvertRequest

Identity = tuple[int, int]


def identity(path: str) -> Identity | None:
    """The same for every spelling of a file's name, links included."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def refuse_input(destination: str, inputs: Container[Identity | None]) -> None:
    found = identity(destination)
    if found and found in inputs:
        raise MactError(
            f"{destination}: it is an input, which is never replaced; choose another name"
        )


def finished_report(path: str, destination: str, request: ConvertRequest) -> Report | None:
    """For --skip-existing: the report of an output that this very request already made."""
    record = read_record(destination) if request.output.skip_existing else None
    if record is None or record.source != os.path.basename(path):
        return None
    try:
        current = os.path.getmtime(destination) >= os.path.getmtime(path)
        if not current or dict(record.request) != request_summary(path, request):
            return None
    except OSError:
        return None
    return Report(
        input=path,
        output=destination,
        space=record.space,
        rgb=record.rgb,
        white=record.white,
        method=record.method,
        error_bound=record.error_bound,
        bound_kind=record.bound_kind,
        skipped=True,
    )


def check_replaceable(path: str, destination: str, force: bool) -> None:
    refuse_input(destination, {identity(path)})
    if os.path.isfile(destination) and not force and not is_untouched(destination):
        raise MactError(
            f"{destination}: it exists, and is not as mact left it; "
            "add --force to replace it, or choose another name with -o"
        )
