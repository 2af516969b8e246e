"""Runs `mact convert`, on files or on colours."""

import time
from contextlib import closing
from dataclasses import asdict
from typing import Any

from mact_cli.commands.choosing import checked_isa
from mact_cli.commands.convert_report import (
    print_converted,
    print_counts,
    print_details,
    print_notices,
)
from mact_cli.commands.display import (
    first_and_count,
    print_error,
    print_json,
    print_line,
    print_notice,
    print_unread,
)
from mact_cli.commands.progress import progress_bar
from mact_cli.errors import MactError
from mact_cli.file_job.report import Report, joint_bound
from mact_cli.files.batch import Batch
from mact_cli.files.discovery import find_images, unread_notices, without_own_outputs
from mact_cli.files.output_names import FilePair, with_outputs
from mact_cli.images import STDIN, Destination
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.color_lists.recognising import names_colors
from mact_cli.sources.source import with_reference_measured


def run_convert(inputs: tuple[str, ...], options: dict[str, Any]) -> int:
    started, isa, request = time.perf_counter(), checked_isa(), Request("convert", options)
    if all(map(names_colors, inputs)):
        return _run_on_colors(inputs, request, isa)
    notices: list[str] = []
    threads, (found, foreign) = request.thread_count, find_images(inputs, request, notices)
    request = with_reference_measured(request)
    pairs = with_outputs(without_own_outputs(found, request), inputs, request)
    own_outputs, unread = len(found) - len(pairs), list(unread_notices(foreign))
    preview = _claim_preview(request, pairs) if request.preview is not None else None
    reports = _run(Batch(pairs, request, threads))
    if preview and not reports[0].error:
        from mact_cli.plots.preview import save_preview

        save_preview(preview, pairs[0].input, request)

    print_notices(reports)
    for notice in notices:
        print_notice(notice)
    print_unread(unread)
    if request.json:
        files = [asdict(report) for report in reports]
        counts = {"skipped": own_outputs, "unread": len(unread)}
        print_json({"isa": isa, "threads": threads, "files": files} | counts)
    elif not request.quiet:
        print_converted(reports, request, isa, time.perf_counter() - started)
        print_counts(reports, own_outputs, len(unread))
    return 2 if any(report.error for report in reports) else 0


def _run_on_colors(inputs: tuple[str, ...], request: Request, isa: str) -> int:
    from mact_cli.files.color_job import convert_colors

    if request.output is None and not request.json:
        request.refuse([opt.QUIET], f"on colours without {opt.OUTPUT}, since they are only printed")
    lists = convert_colors(inputs, request)
    reports: list[Report] = [each.report for each in lists]
    print_notices(reports)
    if request.json:
        files = [vars(report).copy() for report in reports]
        colors = [color for file in files for color in file.pop("colors")]
        shared = {key: files[0][key] for key in ("space", "white", "output")}
        bound, kind = joint_bound((each.error_bound, each.bound_kind) for each in reports)
        bounds = {"error_bound": bound, "bound_kind": kind}
        print_json({"isa": isa, "colors": colors, **shared, **bounds, "files": files})
    elif not request.quiet:
        if request.output is None:
            from mact_cli.commands.color_tables import print_colors

            print_colors(lists, request)
            print_line()
        else:
            print_line(f"{first_and_count(inputs)} -> {request.output}")
        print_details(reports, request, isa, 0.0)
    return 0


def _claim_preview(request: Request, pairs: list[FilePair]) -> Destination:
    from mact_cli.commands.side_files import claim_side_files

    if len(pairs) != 1 or pairs[0].input == STDIN:
        raise MactError(
            f"{request.preview}: a preview shows one image; convert a single file with it"
        )
    return claim_side_files(request.given, [pairs[0].input], [pairs[0].output])["preview"]


def _run(batch: Batch) -> list[Report]:
    request = batch.request
    if request.scheduler:
        from mact_cli.files.cluster import cluster_reports

        results = cluster_reports(batch, request.scheduler, request.threads or 1)
    else:
        results = batch.reports()
    reports = {}
    progress = batch.progress
    bar = progress_bar("converting", lambda: (progress.done, progress.total), hidden=request.quiet)
    with bar, closing(results):
        for index, report in results:
            reports[index] = report
            if report.error:
                print_error(report.error)
    return [reports[index] for index in sorted(reports)]
