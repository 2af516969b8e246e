"""Runs `mact compare`: chooses the kind of comparison, and reports its outcome."""

import os
from typing import Any

from mact_cli.commands.choosing import checked_isa
from mact_cli.commands.compare_methods import compare_methods, compare_with_paper
from mact_cli.commands.compare_outcome import failure_of
from mact_cli.commands.compare_pairs import compare_pair
from mact_cli.commands.display import (
    print_error,
    print_json,
    print_notice,
)
from mact_cli.commands.side_files import claim_side_files
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.errors import MactError
from mact_cli.files.csv_file import write_csv
from mact_cli.options import opt
from mact_cli.request import Request

MOST_FAILURES = 20  # that get a line; every frame of a video may fail


def run_compare(images: tuple[str, ...], options: dict[str, Any]) -> int:
    isa, request = checked_isa(), Request("compare", options)
    if len(images) > 2:
        raise MactError(f"compare takes at most two images, not {len(images)}; or give two folders")
    if len(images) < 2:
        request.refuse([opt.PLOT], "unless two images are compared")
    if not all(map(os.path.isdir, images or [""])):
        request.refuse([opt.VIDEOS], "unless two folders are compared")
    side_files = claim_side_files(request.given, images)
    if request.paper:
        outcome = compare_with_paper(images, request)
    elif len(images) == 2:
        outcome = compare_pair(*images, request)
    else:
        outcome = compare_methods(images[0] if images else None, request)
    if outcome.page_rows:
        from mact_cli.plots.course import save_differences

        limit = None if request.fail_above is None else (request.statistic, request.fail_above)
        title = METRIC_TITLES[request.metric]
        outcome.notices += save_differences(side_files["plot"], outcome.page_rows, title, limit)
    for notice in dict.fromkeys(outcome.notices):
        print_notice(notice)
    for message in outcome.errors:
        print_error(message)
    rows = outcome.report["rows"]
    if outcome.heat:
        from mact_cli.plots.heatmap import save_heatmap

        save_heatmap(side_files["heatmap"], *outcome.heat)
    if request.csv:
        write_csv(side_files["csv"], rows)
    if request.json:
        print_json({"isa": isa} | outcome.report)
    failures = outcome.failures
    if failures is None:
        failures = list(filter(None, (failure_of(row, request) for row in rows)))
    if len(failures) > MOST_FAILURES + 1:
        more = f"and {len(failures) - MOST_FAILURES:,} more of the {len(rows):,} rows fail"
        failures[MOST_FAILURES:] = [f"{more}; {opt.CSV} and {opt.JSON} hold all"]
    for message in failures:
        print_error(message)
    return 2 if outcome.errors else int(bool(failures))
