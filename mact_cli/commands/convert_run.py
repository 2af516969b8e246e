"""Runs `mact convert` and tells what became of each file."""

import time
from collections import Counter
from contextlib import closing
from dataclasses import asdict

from mact_cli.color.spaces.registry import SPACES
from mact_cli.commands.choosing import Options, checked_isa, chosen_input
from mact_cli.commands.display import print_error, print_json, print_line, print_notice
from mact_cli.commands.figures import bound_figure, byte_figure, method_title, plural
from mact_cli.commands.progress import progress_bar
from mact_cli.commands.side_files import check_side_files
from mact_cli.commands.unread import print_unread
from mact_cli.engine.methods import MethodOptions
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.jobs.batch import Batch, Unread
from mact_cli.jobs.discovery import FilePair, discover
from mact_cli.jobs.file_job import Report
from mact_cli.jobs.options import ConvertRequest, OutputOptions, TargetOptions
from mact_cli.jobs.unread import unread_notice

MOST_LISTED = 3  # more files than this are summed up


def run_convert(options: Options) -> int:
    started, isa = time.perf_counter(), checked_isa()
    request, threads = _request(options), thread_count(options["threads"])
    suffix = request.output.suffix if request.output.format else None
    found = discover(options["inputs"], options["output"], request.target.space, suffix)
    if options["preview"]:
        _check_preview(options["preview"], found.pairs, options["force"])
    batch = Batch(found.pairs, request, threads)
    attempts = _run(batch, options)
    reports = [report for report in attempts if not isinstance(report, Unread)]
    unread = [unread_notice(report.error) for report in attempts if isinstance(report, Unread)]
    unread += found.foreign
    if options["preview"] and not attempts[0].error:
        from mact_cli.plots.preview import save_preview

        save_preview(options["preview"], reports[0].input, request)

    _print_notices(reports)
    print_unread(unread)
    if options["as_json"]:
        files = [asdict(report) for report in reports]
        counts = {"skipped": found.own_outputs, "unread": len(unread)}
        print_json({"isa": isa, "threads": threads, "files": files} | counts)
    elif not options["quiet"]:
        _print_outcome(reports, found.own_outputs, len(unread), isa, time.perf_counter() - started)
    # With nothing else to convert, the run fails as it does on an empty folder.
    found_nothing = not reports and not found.own_outputs
    return 2 if found_nothing or any(report.error for report in reports) else 0


def _request(options: Options) -> ConvertRequest:
    methods = MethodOptions(
        *(options[name] for name in ("degree", "coefficients", "max_error", "exact", "lut"))
    )
    output_names = ("depth", "reader", "compress", "force", "skip_existing", "output_max")
    format_names = ("format", "quality", "tile", "pyramid")
    return ConvertRequest(
        chosen_input(options),
        TargetOptions.parse(
            options["space"] or "lab", methods, options["white"], options["to_rgb"]
        ),
        OutputOptions.parse(*(options[name] for name in output_names + format_names)),
    ).checked()


def _check_preview(path: str, pairs: list[FilePair], force: bool) -> None:
    from mact_cli.plots.panels import check_picture_path

    if len(pairs) != 1:
        raise MactError(f"{path}: a preview shows one image; convert a single file with it")
    check_side_files([path], kept=pairs[0][:2])
    check_picture_path(path, force)


def _run(batch: Batch, options: Options) -> list[Report]:
    if options["scheduler"]:
        from mact_cli.jobs.cluster import cluster_reports

        results = cluster_reports(batch, options["scheduler"], options["threads"] or 1)
    else:
        results = batch.reports()
    reports = {}
    progress = batch.progress
    bar = progress_bar(
        "converting", lambda: (progress.done, progress.total), hidden=options["quiet"]
    )
    with bar, closing(results):
        for index, report in results:
            reports[index] = report
            if report.error and not isinstance(report, Unread):
                print_error(report.error)
    return [reports[index] for index in sorted(reports)]


def _print_notices(reports: list[Report]) -> None:
    files: dict[str, list[str]] = {}
    for report in reports:
        for notice in report.notices:
            files.setdefault(notice, []).append(report.input)
    for notice, (first, *others) in files.items():
        print_notice(f"{first}{f' and {len(others):,} more' if others else ''}: {notice}")


def _method_text(report: Report, isa: str) -> str:
    table = f", a table of {byte_figure(report.table_bytes)}" if report.table_bytes else ""
    return (
        method_title(asdict(report)) + table + ("" if report.method == "exact" else f", on {isa}")
    )


def _error_text(reports: list[Report]) -> str:
    bounds = [report.error_bound for report in reports if report.error_bound is not None]
    if not bounds:
        return "not bounded"
    text = f"at most {bound_figure(max(bounds))} {SPACES[reports[0].space].measure}"
    kinds = {report.bound_kind for report in reports}
    text += " (measured)" if "measured" in kinds else " (proved)"
    unbounded = len(reports) - len(bounds)
    return text + (f"; not bounded in {plural(unbounded, 'file')}" if unbounded else "")


def _print_figures(reports: list[Report], isa: str, seconds: float) -> None:
    pixels = sum((each.width or 0) * (each.height or 0) * (each.pages or 0) for each in reports)
    first = reports[0]
    lines = [
        ("read as", text + (f": {plural(count, 'file')}" if len(reports) > 1 else ""))
        for text, count in Counter(str(report.read_as) for report in reports).most_common()
    ]
    lines.append(("written", f"{first.space} {first.white or ''}".strip()))
    lines += [("method", text) for text in {_method_text(each, isa): 0 for each in reports}]
    lines.append(("error", _error_text(reports)))
    lines.append(("time", f"{seconds:.3f} s for {pixels / 1e6:,.2f} megapixels"))
    for label, text in lines:
        print_line(f"  {label:8} {text}")


def _print_outcome(
    reports: list[Report], own_outputs: int, unread: int, isa: str, seconds: float
) -> None:
    done = [report for report in reports if not report.error and not report.skipped]
    if len(done) <= MOST_LISTED:
        for report in done:
            print_line(f"{report.input} -> {report.output}")
            _print_figures([report], isa, report.seconds)
    else:
        print_line(f"{done[0].input} -> {done[0].output}, and {len(done) - 1:,} more")
        _print_figures(done, isa, seconds)
    counts = {
        "converted": len(done),
        "skipped as already done": sum(report.skipped for report in reports),
        "skipped as mact's own output": own_outputs,
        "not read": unread,
        "failed": sum(bool(report.error) for report in reports),
    }
    if sum(counts.values()) > 1 or not (done or counts["failed"]):
        print_line(", ".join(f"{count:,} {what}" for what, count in counts.items() if count))
