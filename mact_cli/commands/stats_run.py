"""Runs `mact stats`."""

import os
from typing import Any

import numpy as np

from mact_cli.commands.choosing import checked_isa, untested
from mact_cli.commands.display import print_error, print_json_rows, print_notice, print_unread
from mact_cli.commands.figures import figure, plural
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.commands.side_files import claim_side_files
from mact_cli.commands.stats_tables import print_stats, spreads_of
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.errors import MactError
from mact_cli.files.csv_file import write_csv
from mact_cli.files.discovery import unread_notices
from mact_cli.files.replacing import check_place
from mact_cli.images import Destination
from mact_cli.options import opt
from mact_cli.region_stats.page_scan import PageScan
from mact_cli.region_stats.rows import MeasuredPage, RegionStats, Rows
from mact_cli.region_stats.saved_profiles import names_a_folder
from mact_cli.region_stats.survey import Survey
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
    rows = Rows(pages)
    is_chart = survey.known and survey.known.title == CHART
    against = EDITION if is_chart else request.against
    if rows and not request.json:
        print_stats(rows, survey, against)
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
        summary = _summary(survey, against, pages)
        summary |= {"read_as": survey.read_as, "unread": len(survey.foreign)}
        print_json_rows(map(RegionStats.as_dict, rows), {"isa": isa, **summary, "errors": errors})
    exceeded = request.fail_above is not None and _exceeds(pages, request.fail_above)
    return 2 if errors else int(exceeded)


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
    tested = [page for page in pages if not page.is_blank]
    empty = [(page, at) for page in tested for at in np.flatnonzero(np.isnan(page.delta_e))]
    if tested and not empty:
        return
    what = "it has"
    if empty:
        page, at = empty[0]
        where = f" of page {page.page}" * (len(pages) > 1 or page.page > 0)
        others = f" and {plural(len(empty) - 1, 'other')} have" if empty[1:] else " has"
        what = f"the region {page.regions[at]}{where}{others}"
    raise MactError(f"{path}: {what} no ΔE for {opt.FAIL_ABOVE} to test; check the regions")


def _summary(survey: Survey, against: str | None, pages: list[MeasuredPage]) -> dict[str, Any]:
    if against is None:
        return {}
    (before, after), request, charts = spreads_of(pages), survey.request, survey.charts
    held_out = [each.held_out for each in charts.fitted if each.held_out is not None]
    profile = {
        "path": request.save_profile if charts.saved else None,
        "before": before,
        "after": after,
        "held_out": sum(held_out) / len(held_out) if held_out else None,
        "charts": [each._asdict() for each in charts.fitted],
    }
    summary = {"against": against, "metric": request.metric, "delta_e": before}
    return summary | {"profile": profile if after else None}


def _exceeds(pages: list[MeasuredPage], limit: float) -> bool:
    """If a ΔE is above the limit, it prints the worst."""
    if not (count := sum(int((page.delta_e > limit).sum()) for page in pages)):
        return False
    worst = max(pages, key=lambda page: np.nan_to_num(page.delta_e).max())
    at = int(np.nanargmax(worst.delta_e))
    page = f", page {worst.page}" * any(each.page for each in pages if each.input == worst.input)
    others = f"; so {'are' if count > 2 else 'is'} {plural(count - 1, 'other')}" * (count > 1)
    print_error(
        f"{worst.input}{page}, region {worst.regions[at]}: ΔE is "
        f"{figure(float(worst.delta_e[at]), 4)}, above the limit of {limit:g}{others}"
    )
    return True
