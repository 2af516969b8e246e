"""Decides whether an existing output may be replaced, and whether --skip-existing keeps it."""

import os
from collections.abc import Container

from mact_cli.errors import MactError
from mact_cli.images import Record, is_untouched
from mact_cli.jobs.file_job import Report
from mact_cli.jobs.options import ConvertRequest, OutputOptions
from mact_cli.jobs.origin import has_source_name, is_source, lies_elsewhere, set_apart, source_title
from mact_cli.jobs.request_summary import request_summary

Identity = tuple[int, int] | str


def identity(path: str) -> Identity | None:
    """A value that all names of one file share, links included. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    if not status.st_ino:  # on Windows, some network and cloud drives give every file the number 0
        return os.path.normcase(os.path.realpath(path))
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
    if not (request.output.skip_existing and record and has_source_name(path, record)):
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
    """Without --force, only a file that mact wrote and that nothing has changed is replaced."""
    refuse_input(destination, {identity(path)})
    if os.path.isfile(destination) and not force and not is_untouched(destination):
        is_npy = destination.lower().endswith(".npy")
        cause = "a .npy cannot say that mact wrote it" if is_npy else "is not as mact left it"
        raise MactError(
            f"{destination}: it exists, and {cause}; "
            "add --force to replace it, or choose another name with -o"
        )


def check_other_source(
    path: str, destination: str, record: Record | None, options: OutputOptions
) -> tuple[str, ...]:
    """A notice if day2/a.tif is to replace the output of day1/a.tif; an error when resuming.

    Inputs with different names get neither, since they share an output only if the user says so.
    """
    if record is None or _stem(record.source or "") != _stem(path):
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


def _stem(path: str) -> str:
    return os.path.normcase(os.path.splitext(os.path.basename(path))[0])
