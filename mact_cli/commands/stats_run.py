"""Runs `mact stats`."""

import os
from typing import Any

from mact_cli.commands.choosing import Options, checked_isa
from mact_cli.commands.csv_file import write_csv
from mact_cli.commands.display import print_error, print_json_rows, print_notice, print_unread
from mact_cli.commands.figures import figure, plural
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.commands.side_files import check_reports, check_side_files, is_same_file
from mact_cli.commands.stats_tables import print_stats, spread_of
from mact_cli.errors import MactError
from mact_cli.jobs.discovery import Found
from mact_cli.jobs.options import InputOptions
from mact_cli.region_stats.colorchecker import EDITION
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.region_stats.profile_files import names_a_folder, profile_folder
from mact_cli.region_stats.references import CHART, KnownColors
from mact_cli.region_stats.request import StatsRequest
from mact_cli.region_stats.rows import RegionStats
from mact_cli.region_stats.survey import MeasuredPage, Survey


def run_stats(options: Options) -> int:
    isa = checked_isa()
    # Here --region is not a part of the input to read, and a folder of profiles is read later.
    rgb = None if profile_folder(options["rgb"]) else options["rgb"]
    input_options = InputOptions.from_keywords(options | {"region": None, "rgb": rgb})
    request = StatsRequest.parse(input_options, options | {"region": options["region"] or None})
    survey = Survey(request, keeps_lab=not options["as_json"])
    files = survey.inputs(list(options["inputs"]), options["preview"])
    _check_outputs(options, files)
    if options["preview"]:
        _draw_first_page(survey, options["preview"], len(files) > 1)
    pages, errors = _measure(survey, files)
    rows = [row for page in pages for row in page.rows]
    is_chart = isinstance(request.against, KnownColors) and request.against.title == CHART
    against = EDITION if is_chart else options["against"]
    if rows and not options["as_json"]:
        print_stats(pages, request, against, survey.profile_paths)
    for notice in dict.fromkeys(survey.notices):
        print_notice(notice)
    print_unread(survey.unread)
    if options["fail_above"] is not None and not errors and all(r.delta_e is None for r in rows):
        errors.append(f"{files[0].path}: no region has a ΔE for --fail-above; check the regions")
    for message in errors:
        print_error(message)
    if options["csv"] and (rows or not errors):
        write_csv(options["csv"], rows, RegionStats.as_dict)
    if options["as_json"]:
        summary = _summary(request, against, rows) | {"unread": len(survey.unread)}
        print_json_rows(map(RegionStats.as_dict, rows), {"isa": isa, **summary, "errors": errors})
    exceeded = _exceeds(rows, options["fail_above"])
    return 2 if errors or not pages else int(exceeded)


def _check_outputs(options: Options, files: list[Found]) -> None:
    outputs, profile = [options["csv"], options["preview"]], options["save_profile"]
    if profile is not None and not names_a_folder(profile):
        outputs.append(profile)
    check_side_files(outputs, kept=[*(file.path for file in files), options["mask"] or ""])
    for output in filter(None, outputs):
        if os.path.exists(output) and is_same_file(output, options["against"] or ""):
            raise MactError(f"{output}: it is the reference; choose another name")
    check_reports(options["csv"], options["preview"])


def _draw_first_page(survey: Survey, preview: str, of_several: bool) -> None:
    """It is drawn before it is measured, so there is a picture even if the measuring fails."""
    from mact_cli.plots.regions import save_regions

    def draw(path: str | None, scan: PageScan) -> None:
        survey.on_page = lambda path, scan: None
        save_regions(preview, os.path.basename(path or ""), scan)
        if of_several:
            survey.notices.append(f"the preview shows the first image, {path}")

    survey.on_page = draw


def _measure(survey: Survey, files: list[Found]) -> tuple[list[MeasuredPage], list[str]]:
    pages: list[MeasuredPage] = []
    errors, is_one, counter = [], len(files) == 1, WorkCount(len(files))

    def watch(done: int, total: int) -> None:
        counter.done, counter.total = done, total

    if is_one:
        survey.watch = watch
    with progress_bar("measuring", counter.state, pixels=is_one):
        for file in files:
            try:
                pages += survey.measure(file)
            except MactError as error:
                errors.append(str(error))
            counter.advance(not is_one)
    return pages, list(dict.fromkeys(errors))


def _summary(request: StatsRequest, against: str | None, rows: list[RegionStats]) -> dict[str, Any]:
    if against is None:
        return {}
    before, after = spread_of(r.delta_e for r in rows), spread_of(r.delta_e_after for r in rows)
    profile = {"path": request.save_profile, "before": before, "after": after} if after else None
    return {"against": against, "metric": request.metric, "delta_e": before, "profile": profile}


def _exceeds(rows: list[RegionStats], limit: float | None) -> bool:
    above = [row for row in rows if limit is not None and (row.delta_e or 0) > limit]
    if above:
        worst = max(above, key=lambda row: row.delta_e or 0)
        page = f", page {worst.page}" * any(row.page for row in rows if row.input == worst.input)
        others = f"; so {'are' if above[2:] else 'is'} {plural(len(above) - 1, 'other')}"
        print_error(
            f"{worst.input}{page}, region {worst.region}: ΔE is {figure(worst.delta_e, 4)}, "
            f"above the limit of {limit:g}{others * bool(above[1:])}"
        )
    return bool(above)
