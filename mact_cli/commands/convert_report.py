"""What `mact convert` prints of each file, and of a batch."""

import re
from collections import Counter
from dataclasses import asdict
from typing import Any

from mact_cli.color.linear_spaces import linear_space
from mact_cli.color.spaces.registry import SPACES
from mact_cli.commands.display import (
    MOST_LISTED,
    first_and_count,
    print_labelled,
    print_line,
    print_notice,
)
from mact_cli.commands.figures import (
    bound_figure,
    byte_figure,
    figure,
    method_title,
    plural,
    tidying_text,
)
from mact_cli.file_job.report import Report
from mact_cli.images import is_lossy, output_format
from mact_cli.options import opt
from mact_cli.request import Request


def print_notices(reports: list[Report]) -> None:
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
        parts.append(tidying_text(tidied))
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


def print_details(reports: list[Report], request: Request, isa: str, seconds: float) -> None:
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
    label = "written" if reports[0].output else "shown"
    lines.append((label, f"{written} ({name})" if name else written))
    tone_maps = dict.fromkeys(_tone_map_text(each, request) for each in reports if each.tone_map)
    lines += [("tone map", text) for text in list(tone_maps)[:MOST_LISTED]]
    lines += _match_lines(reports)
    methods = dict.fromkeys(_method_text(report, isa) for report in reports)
    lines += [("method", text) for text in methods]
    lines.append(("error", _error_text(reports, request)))
    if pixels:  # colours have none
        lines.append(("time", f"{seconds:.3f} s for {pixels / 1e6:,.2f} megapixels"))
    print_labelled(lines)


def print_converted(reports: list[Report], request: Request, isa: str, seconds: float) -> None:
    done = [report for report in reports if not report.error and not report.skipped]
    if len(done) <= MOST_LISTED:
        for report in done:
            print_line(f"{report.input} -> {report.output}")
            print_details([report], request, isa, report.seconds)
    else:
        print_line(f"{done[0].input} -> {done[0].output}, and {len(done) - 1:,} more")
        print_details(done, request, isa, seconds)


def print_counts(reports: list[Report], own_outputs: int, unread: int) -> None:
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
