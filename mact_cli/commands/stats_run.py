"""Runs `mact stats`."""

import os
from typing import Any

from mact_cli.commands.choosing import checked_isa, untested
from mact_cli.commands.display import print_error, print_json_rows, print_notice, print_unread
from mact_cli.commands.figures import figure, plural
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.commands.side_files import claim_side_files
from mact_cli.commands.stats_tables import print_stats, spread_of
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.errors import MactError
from mact_cli.files.csv_file import write_csv
from mact_cli.files.discovery import unread_notices
from mact_cli.files.replacing import check_place
from mact_cli.images import Destination
from mact_cli.options import opt
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.region_stats.rows import RegionStats
from mact_cli.region_stats.saved_profiles import names_a_folder
from mact_cli.region_stats.survey import MeasuredPage, Survey
from mact_cli.request import Request
from mact_cli.sources.color_lists.colorchecker import EDITION
from mact_cli.sources.color_lists.recognising import CHART


def run_stats(inputs: tuple[str, ...], options: dict[str, Any]) -> int:
    isa, request = checked_isa(), Request("stats", options)
    survey = Survey(request, keeps_lab=not request.json)
    if request.save_profile is not None and not names_a_folder(request.save_profile):
        check_place(request.save_profile)
    files = survey.prepare(list(inputs))
    profiles = [each.path for each in survey.charts.destinations.values()]
    side_files = claim_side_files(request.given, files, profiles)
    if "preview" in side_files:
        _draw_first_page(survey, side_files["preview"], len(files) > 1)
    pages, errors = _measure(survey, files, request.fail_above is not None)
    rows = [row for page in pages for row in page.rows]
    is_chart = survey.known and survey.known.title == CHART
    against = EDITION if is_chart else request.against
    if rows and not request.json:
        print_stats(pages, survey, against)
    if rows and request.plot:
        from mact_cli.plots.course import save_means

        metric = None if against is None else METRIC_TITLES[request.metric]
        survey.notices += save_means(side_files["plot"], rows, metric, request.fail_above)
    for notice in dict.fromkeys(survey.notices):
        print_notice(notice)
    print_unread(list(unread_notices(survey.foreign)))
    errors += survey.charts.misfits
    if request.fail_above is not None:
        errors += map(untested, survey.foreign)
    for message in errors:
        print_error(message)
    if request.csv and (rows or not errors):
        write_csv(side_files["csv"], rows, RegionStats.as_dict)
    if request.json:
        summary = _summary(survey, against, rows) | {"unread": len(survey.foreign)}
        print_json_rows(map(RegionStats.as_dict, rows), {"isa": isa, **summary, "errors": errors})
    exceeded = _exceeds(rows, request.fail_above)
    return 2 if errors or not pages else int(exceeded)


def _draw_first_page(survey: Survey, preview: Destination, of_several: bool) -> None:
    """It is drawn before it is measured, so there is a picture even if the measuring fails."""
    from mact_cli.plots.regions import save_regions

    def draw(scan: PageScan) -> None:
        survey.on_page, path = lambda scan: None, scan.page.path
        save_regions(preview, os.path.basename(path or ""), scan)
        if of_several:
            survey.notices.append(f"the preview shows the first image, {path}")

    survey.on_page = draw


def _measure(
    survey: Survey, files: list[str], has_limit: bool
) -> tuple[list[MeasuredPage], list[str]]:
    pages: list[MeasuredPage] = []
    errors, is_one, counter = [], len(files) == 1, WorkCount(len(files))

    def watch(done: int, total: int) -> None:
        counter.done, counter.total = done, total

    if is_one:
        survey.watch = watch
    with progress_bar("measuring", counter.state, pixels=is_one):
        for file in files:
            try:
                pages += (measured := survey.measure(file))
                if has_limit:
                    _require_every_difference(file, measured)
            except MactError as error:
                errors.append(error.message)
            counter.advance(not is_one)
    return pages, list(dict.fromkeys(errors))


def _require_every_difference(path: str, pages: list[MeasuredPage]) -> None:
    """A limit that was tested on nothing must not pass. A page that is blank on both sides may."""
    rows = [row for page in pages if not page.is_blank for row in page.rows]
    empty = [row for row in rows if row.delta_e is None]
    if rows and not empty:
        return
    what = "it has"
    if empty:
        page = f" of page {empty[0].page}" * (len(pages) > 1)
        others = f" and {plural(len(empty) - 1, 'other')} have" if empty[1:] else " has"
        what = f"the region {empty[0].region}{page}{others}"
    raise MactError(f"{path}: {what} no ΔE for {opt.FAIL_ABOVE} to test; check the regions")


def _summary(survey: Survey, against: str | None, rows: list[RegionStats]) -> dict[str, Any]:
    if against is None:
        return {}
    before, after = spread_of(r.delta_e for r in rows), spread_of(r.delta_e_after for r in rows)
    request = survey.request
    path = request.save_profile if survey.charts.saved else None
    profile = {"path": path, "before": before, "after": after} if after else None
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
