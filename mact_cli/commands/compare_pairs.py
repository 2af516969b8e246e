"""`mact compare` with two inputs: images, folders of them, or colours."""

import os

from mact_cli.commands import compare_tables
from mact_cli.commands.choosing import APPROXIMATIONS, untested
from mact_cli.commands.compare_outcome import Outcome, nan_cause
from mact_cli.commands.display import (
    print_unread,
)
from mact_cli.commands.figures import Row, figure
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.compare.image_difference import Difference, compare_images
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.errors import MactError
from mact_cli.files.discovery import unread_notices, videos_notices
from mact_cli.files.pairing import pair_folders
from mact_cli.options import opt
from mact_cli.request import Request
from mact_cli.sources.color_lists.recognising import is_typed_color, names_colors

_CHOOSE_METHODS = (opt.SPACE, *APPROXIMATIONS)


def compare_pair(first: str, second: str, request: Request) -> Outcome:
    if names_colors(first) and names_colors(second):
        request.refuse(_CHOOSE_METHODS, "when colours are compared, which is done exactly")
        return _compare_colors(first, second, request)
    request.refuse(_CHOOSE_METHODS, "when two images are compared")
    if os.path.isdir(first) and os.path.isdir(second):
        return _compare_folders(first, second, request)
    for folder, other in ((first, second), (second, first)):
        if os.path.isdir(folder):
            cause = "is not" if os.path.exists(other) or names_colors(other) else "does not exist"
            raise MactError(
                f"{folder} is a folder and {other} {cause}; give two images or two folders"
            )
    return _compare_images(first, second, request)


def _compare_colors(first: str, second: str, request: Request) -> Outcome:
    from mact_cli.compare.list_difference import compare_lists

    difference = compare_lists((first, second), request)
    if not request.json:
        from mact_cli.commands.color_tables import print_list_difference

        print_list_difference(difference, request)
    rows, spread = difference.rows(), difference.spread()
    read_as = dict(zip("ab", difference.read_as, strict=True))
    report = {
        "rows": rows,
        "delta_e": spread,
        "paired_by": difference.paired_by,
        "read_as": read_as,
    }
    limit, statistic = request.fail_above, request.statistic
    tested = [(f"{second}: the {statistic}", spread[statistic])]
    if statistic == "max":  # the worst come first, since only so many get a line
        listed = [text for text in (second, first) if not is_typed_color(text)]
        place = f"{listed[0]}, " if listed else ""
        tested = [(f"{place}{row['name']}: ΔE", row["delta_e"]) for row in rows]
        tested.sort(key=lambda each: -each[1])
    failures = [
        f"{what} is {figure(value, 4)}, above the limit of {limit:g}"
        for what, value in tested
        if limit is not None and value > limit
    ]
    return Outcome(report, difference.notices, failures=failures)


def _compare_images(first: str, second: str, request: Request) -> Outcome:
    counter = WorkCount()
    with progress_bar("comparing", counter.state):
        difference = compare_images((first, second), request, counter.advance)
    row, rows = difference.row(request), difference.rows(request)
    if not request.json:
        compare_tables.print_difference(difference, row, request.alpha)
        if request.per_page:
            compare_tables.print_pages(rows)
    outcome = Outcome({"rows": rows}, difference.notices, errors=_unmeasured(difference, request))
    if request.plot:
        outcome.page_rows = difference.page_rows(request)
    if difference.error_map:
        outcome.heat = (difference.error_map, METRIC_TITLES[request.metric], row)
    return outcome


def _compare_folders(first: str, second: str, request: Request) -> Outcome:
    """The heat map is that of the pair that differs most."""
    pairs, alone, foreign, videos = pair_folders(first, second, request.videos)
    errors: list[str] = []
    outcome = Outcome({"rows": []}, videos_notices(videos))
    counter = WorkCount(len(pairs))
    with progress_bar("comparing", counter.state, pixels=False):
        for pair in pairs:
            try:
                difference = compare_images(pair, request)
            except MactError as error:
                errors.append(error.message)
                continue
            finally:
                counter.advance(1)
            errors += _unmeasured(difference, request)
            row = difference.row(request)
            outcome.report["rows"] += difference.rows(request)
            outcome.page_rows += difference.page_rows(request) if request.plot else []
            outcome.notices += difference.notices
            if row["nan_pixels"] and request.fail_above is None:
                cause = nan_cause(row, request.alpha)
                outcome.notices.append(f"{row['b']}: {cause}, left out of its row")
            worst_yet = outcome.heat is None or _severity(row) > _severity(outcome.heat[2])
            if difference.error_map and worst_yet:
                outcome.heat = (difference.error_map, METRIC_TITLES[request.metric], row)
    unread = list(unread_notices(foreign))
    if request.fail_above is not None:
        errors += map(untested, foreign)
    errors[:0] = [
        f"{path}: it has no partner in the other folder, which needs exactly one image of its "
        "name; add, rename or move one"
        for path in alone
    ]
    outcome.report |= {"unpaired": alone, "errors": errors, "unread": len(unread)}
    if outcome.heat:
        outcome.notices.append(f"the heat map shows the worst pair, {outcome.heat[2]['a']}")
    if outcome.report["rows"] and not request.json:
        compare_tables.print_folders(first, outcome.report["rows"])
    print_unread(unread)
    outcome.errors = errors
    return outcome


def _unmeasured(difference: Difference, request: Request) -> list[str]:
    """A limit that was tested on nothing must not pass. A page that both images lack may."""
    first, second = difference.paths
    if request.fail_above is None:
        return []
    if not (difference.statistics.pixels or difference.statistics.nan_pixels):
        cause = f"no pixel has a colour both here and in {first}"
    elif difference.lost_pages:
        cause = f"no pixel of page {difference.lost_pages[0]} has data both here and in {first}"
    else:
        return []
    return [f"{second}: {cause}, so {opt.FAIL_ABOVE} has nothing to test; check both files"]


def _severity(row: Row) -> tuple[int, float]:
    """Orders pairs of images. A NaN in only one of them is worse than any difference."""
    return row["nan_pixels"], row["max"] if row["pixels"] else 0.0
