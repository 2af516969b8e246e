"""Runs `mact convert`, and reports what became of each file."""

import re
import time
from collections import Counter
from contextlib import closing
from dataclasses import asdict
from typing import Any

from mact_cli.color.linear_spaces import linear_space
from mact_cli.color.spaces.registry import SPACES
from mact_cli.commands.choosing import checked_isa
from mact_cli.commands.display import (
    MOST_LISTED,
    first_and_count,
    print_error,
    print_json,
    print_line,
    print_notice,
    print_unread,
)
from mact_cli.commands.figures import bound_figure, byte_figure, figure, method_title, plural
from mact_cli.commands.progress import progress_bar
from mact_cli.errors import MactError
from mact_cli.file_job.report import Report, joint_bound
from mact_cli.files.batch import Batch
from mact_cli.files.discovery import find_images, unread_notices, with_outputs, without_own_outputs
from mact_cli.files.output_names import FilePair
from mact_cli.images import STDIN, Destination, is_lossy, output_format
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

    _print_notices(reports)
    for notice in notices:
        print_notice(notice)
    print_unread(unread)
    if request.json:
        files = [asdict(report) for report in reports]
        counts = {"skipped": own_outputs, "unread": len(unread)}
        print_json({"isa": isa, "threads": threads, "files": files} | counts)
    elif not request.quiet:
        _print_converted(reports, request, isa, time.perf_counter() - started)
        _print_counts(reports, own_outputs, len(unread))
    return 2 if any(report.error for report in reports) else 0


def _run_on_colors(inputs: tuple[str, ...], request: Request, isa: str) -> int:
    from mact_cli.files.color_job import convert_colors

    if request.output is None and not request.json:
        request.refuse([opt.QUIET], f"on colours without {opt.OUTPUT}, since they are only printed")
    lists = convert_colors(inputs, request)
    reports: list[Report] = [each.report for each in lists]
    _print_notices(reports)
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

            print_colors(lists, request.reference_white)
            print_line()
        else:
            print_line(f"{first_and_count(inputs)} -> {request.output}")
        _print_details(reports, request, isa, 0.0)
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


def _print_notices(reports: list[Report]) -> None:
    """Files with the same notice share a line. So do many that differ only in their counts."""
    alike: dict[str, dict[str, list[str]]] = {}
    for report in reports:
        for notice in report.notices:
            wording = re.sub(r"^[\d,]+ of [\d,]+ pixels", "", notice)
            alike.setdefault(wording, {}).setdefault(notice, []).append(report.input or "")
    for files in alike.values():
        lines = [f"{first_and_count(paths)}: {notice}" for notice, paths in files.items()]
        if len(lines) > MOST_LISTED:
            others = sum(map(len, list(files.values())[1:]))
            lines[1:] = [
                f"{others:,} more files have such pixels too; {opt.JSON} counts each one's"
            ]
        for line in lines:
            print_notice(line)


def _method_text(report: Report, isa: str) -> str:
    table = f", a table of {byte_figure(report.table_bytes)}" if report.table_bytes else ""
    code_path = "" if report.method == "exact" else f", on {isa}"
    return method_title(asdict(report)) + table + code_path


def _tone_map_text(report: Report, request: Request) -> str:
    why = (
        f"{opt.TONE_MAP}" if report.tone_map == request.tone_map else "the default from HDR to SDR"
    )
    return f"{report.tone_map} ({why}), from a peak of {report.peak:.0f} cd/m² ({report.peak_from})"


def _match_lines(reports: list[Report]) -> list[tuple[str, str]]:
    """Many files have only their reference in common."""

    def text(figures: dict[str, Any]) -> str:
        channels = zip("Lab", figures["mean"], figures["sd"], strict=True)
        level = f", at level {figures['level']}" if figures.get("level") else ""
        return ", ".join(f"{name} {mean:z.2f} ± {sd:.2f}" for name, mean, sd in channels) + level

    if not (match := reports[0].match):
        return []
    own = [("matched", text(match["input"]))] if match["input"] and len(reports) == 1 else []
    return [*own, ("to" if own else "match", text(match["reference"]))]


def _error_text(reports: list[Report], request: Request) -> str:
    parts = [_bound_text(reports, request)]
    if clipped := sum(report.clipped for report in reports):
        share = max(report.clipped_by for report in reports)
        by = f", by up to {figure(100 * share, 2)} % of the range" * bool(share)
        parts.append(f"{plural(clipped, 'pixel')} clipped{by}")
    if tidied := max(report.profile_error for report in reports):
        parts.append(f"tidying the profile adds {figure(tidied, 2)} ΔE76 (measured)")
    return "; ".join(parts)


def _bound_text(reports: list[Report], request: Request) -> str:
    bounds = [report.error_bound for report in reports if report.error_bound is not None]
    if not bounds:
        if reports[0].width and is_lossy(output_format(reports[0].output or ""), request.compress):
            return "not bounded, since the compression is lossy"
        return "not bounded" + "; see the notes" * any(report.notices for report in reports)
    text = f"at most {bound_figure(max(bounds))} {SPACES[reports[0].space].measure}"
    kinds = {report.bound_kind for report in reports}
    text += " (measured)" if "measured" in kinds else " (proved)"
    text += ", from the decoder's RGB" * any(report.from_decoder for report in reports)
    unbounded = len(reports) - len(bounds)
    return text + (f"; not bounded in {plural(unbounded, 'file')}" if unbounded else "")


def _print_details(reports: list[Report], request: Request, isa: str, seconds: float) -> None:
    pixels = sum((each.width or 0) * (each.height or 0) * (each.pages or 0) for each in reports)
    meanings = Counter(str(report.read_as) for report in reports)
    lines = [
        (
            "read as",
            text
            + (f": {plural(count, 'file' if pixels else 'input')}" if len(reports) > 1 else ""),
        )
        for text, count in meanings.most_common()
    ]
    written, device = f"{reports[0].space} {reports[0].white or ''}".strip(), request.to_rgb
    name = device.name if device else ""
    if request.writes_exr:
        name = linear_space(device).name if device else "linear, in the input's primaries"
    lines.append(
        ("written" if reports[0].output else "shown", f"{written} ({name})" if name else written)
    )
    tone_maps = dict.fromkeys(_tone_map_text(each, request) for each in reports if each.tone_map)
    lines += [("tone map", text) for text in list(tone_maps)[:MOST_LISTED]]
    lines += _match_lines(reports)
    methods = dict.fromkeys(_method_text(report, isa) for report in reports)
    lines += [("method", text) for text in methods]
    lines.append(("error", _error_text(reports, request)))
    if pixels:  # colours have none
        lines.append(("time", f"{seconds:.3f} s for {pixels / 1e6:,.2f} megapixels"))
    for label, text in lines:
        print_line(f"  {label:8} {text}")


def _print_converted(reports: list[Report], request: Request, isa: str, seconds: float) -> None:
    done = [report for report in reports if not report.error and not report.skipped]
    if len(done) <= MOST_LISTED:
        for report in done:
            print_line(f"{report.input} -> {report.output}")
            _print_details([report], request, isa, report.seconds)
    else:
        print_line(f"{done[0].input} -> {done[0].output}, and {len(done) - 1:,} more")
        _print_details(done, request, isa, seconds)


def _print_counts(reports: list[Report], own_outputs: int, unread: int) -> None:
    """Left out for a single file that was converted or failed, which has been reported already."""
    converted = sum(not report.error and not report.skipped for report in reports)
    failed = sum(bool(report.error) for report in reports)
    counts = {
        "converted": converted,
        "skipped as already done": sum(report.skipped for report in reports),
        "skipped as mact's own output": own_outputs,
        "not read": unread,
        "failed": failed,
    }
    if sum(counts.values()) > 1 or not (converted or failed):
        print_line(", ".join(f"{count:,} {what}" for what, count in counts.items() if count))
