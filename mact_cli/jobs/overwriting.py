"""When an existing output may be replaced, and when it need not be."""

import os
from collections.abc import Container

from mact_cli.errors import MactError
from mact_cli.images import Record, is_untouched
from mact_cli.jobs.file_job import Report, request_summary
from mact_cli.jobs.options import ConvertRequest, OutputOptions
from mact_cli.jobs.origin import is_source, lies_elsewhere, set_apart, source_title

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


def finished_report(
    path: str, destination: str, record: Record | None, request: ConvertRequest
) -> Report | None:
    """For --skip-existing: the report of an output that this very request already made."""
    if not (request.output.skip_existing and record and record.source == os.path.basename(path)):
        return None
    if not is_source(path, destination, record):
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


def check_other_source(
    path: str, destination: str, record: Record | None, options: OutputOptions
) -> tuple[str, ...]:
    """The notice for replacing a namesake's output, which a run that resumes must not do.

    Inputs of different names meet at one output only by the user's choice.
    """
    stem = os.path.splitext(os.path.basename(path))[0]
    if record is None or os.path.splitext(record.source or "")[0] != stem:
        return ()
    if is_source(path, destination, record):
        return ()
    title = source_title(path, record)
    elsewhere = record.origin and lies_elsewhere(path, destination, record.origin)
    if elsewhere and options.skip_existing and not options.force:
        raise MactError(
            f"{destination}: it came from {title}, not from {set_apart(path)}; "
            "choose another place with -o, or add --force to replace it"
        )
    return (f"it replaced {set_apart(destination)}, which came from {title}",)
