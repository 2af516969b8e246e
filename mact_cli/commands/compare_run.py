"""Runs `mact compare`: two images or folders, methods against exact, or the paper's tables."""

import math
import os
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.commands import compare_tables
from mact_cli.commands.choosing import checked_isa, chosen_methods, file_options, untested
from mact_cli.commands.display import (
    print_error,
    print_json,
    print_line,
    print_notice,
    print_unread,
)
from mact_cli.commands.figures import Row, figure, measure_title, method_title, plural, with_page
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.commands.side_files import claim_side_files
from mact_cli.compare.accuracy import measure_methods
from mact_cli.compare.all_colors import all_colors_source
from mact_cli.compare.comparing import ErrorMap
from mact_cli.compare.image_difference import Difference, compare_images
from mact_cli.engine.conversion import DEFAULT, Method
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.errors import MactError
from mact_cli.files.csv_file import write_csv
from mact_cli.files.discovery import unread_notices, videos_notices
from mact_cli.files.pairing import pair_folders
from mact_cli.images import STDIN
from mact_cli.options import opt, rows_of
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.source import open_source

METHOD_OPTIONS = (opt.SPACE, opt.DEGREE, opt.COEFFICIENTS, opt.MAX_ERROR, opt.LUT)
MOST_FAILURES = 20  # that get a line; every frame of a video may fail


@dataclass
class Outcome:
    report: dict[str, Any]
    notices: list[str] = field(default_factory=list)
    heat: tuple[ErrorMap, str, Row] | None = None  # a heat map, its measure of error, its row
    errors: list[str] = field(default_factory=list)
    page_rows: list[Row] = field(default_factory=list)  # for --plot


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
        outcome = _reproduce_paper(images, request)
    elif len(images) == 2:
        outcome = _compare_images(*images, request)
    else:
        outcome = _compare_methods(images[0] if images else None, request)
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
    failures = list(filter(None, (_failure(row, request) for row in rows)))
    if len(failures) > MOST_FAILURES + 1:
        more = f"and {len(failures) - MOST_FAILURES:,} more of the {len(rows):,} rows fail"
        failures[MOST_FAILURES:] = [f"{more}; {opt.CSV} and {opt.JSON} hold all"]
    for message in failures:
        print_error(message)
    return 2 if outcome.errors else int(bool(failures))


def _failure(row: Row, request: Request) -> str | None:
    limit, statistic = request.fail_above, request.statistic
    if limit is None or not (row["nan_pixels"] or row[statistic] > limit):
        return None
    cause = f"the {statistic} is {figure(row[statistic], 4)}, above the limit of {limit:g}"
    if row["nan_pixels"]:
        cause = _nan_cause(row, request.alpha)
    return f"{with_page(row['b'], row) if 'b' in row else method_title(row)}: {cause}"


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


def _nan_cause(row: Row, alpha: bool) -> str:
    return f"{compare_tables.one_sided(alpha)}, in {plural(row['nan_pixels'], 'pixel')}"


def _severity(row: Row) -> tuple[int, float]:
    """Orders pairs of images. A NaN in only one of them is worse than any difference."""
    return row["nan_pixels"], row["max"] if row["pixels"] else 0.0


def _reproduce_paper(images: tuple[str, ...], request: Request) -> Outcome:
    from mact_cli.compare.paper import paper_pixels, reproduce_paper

    if images:
        raise MactError(f"{opt.PAPER} runs on all colours, as the paper did; leave out the image")
    used = (opt.PAPER, opt.FAIL_ABOVE, opt.STATISTIC, opt.THREADS, opt.CSV, opt.JSON, opt.FORCE)
    request.refuse(
        [row for row in rows_of("compare").values() if row not in used], f"with {opt.PAPER}"
    )
    counter = WorkCount(paper_pixels())
    with progress_bar("measuring", counter.state):
        report = reproduce_paper(request, counter.advance)
    if not request.json:
        compare_tables.print_paper(report)
    return Outcome(report)


def _usual_methods(space: Space) -> list[Method]:
    return [DEFAULT, *map(Method, space.degrees.paper if space.degrees else ())]


def _compare_methods(path: str | None, request: Request) -> Outcome:
    request.refuse([opt.METRIC, opt.ALPHA], "unless two images are compared")
    chosen = chosen_methods(request, request.space or ["lab"], _usual_methods)
    count = sum(map(len, chosen.values()))
    if request.heatmap and count > 1:
        raise MactError(f"a heat map shows one method; choose one, as in {opt.DEGREE((4, 4))}")
    if not any(SPACES[space].colorimetric for space in chosen):
        request.refuse([opt.WHITE], f"with {opt.SPACE(', '.join(chosen))}")
    for space in chosen:
        request.check_white(space)
    if path is None:
        request.refuse([*file_options("compare"), opt.PER_PAGE], "without an image")
        if is_cmyk_profile(request.rgb):
            raise MactError(f"{opt.RGB} names a CMYK profile; give an RGB one")
    elif os.path.isdir(path):
        raise MactError(f"{path}: it is a folder; give one image, or two folders to compare")
    if "cmyk" in chosen:
        raise MactError(f"the methods toward cmyk depend on a press; choose another {opt.SPACE}")
    outcome, conversions = Outcome({"rows": [], "branches": []}), []
    opened = open_source(path, request) if path else nullcontext(all_colors_source(request))
    with opened as source:
        error_map = ErrorMap.covering(source.sized_pages) if request.heatmap else None
        # Each space takes a pass. A pipe gives only one, but counting its frames keeps them.
        must_keep = path == STDIN and len(chosen) > 1
        counter = WorkCount(count * (source.pixel_count if must_keep else source.likely_pixels))
        for space, methods in chosen.items():
            with progress_bar("measuring", counter.state):
                found = measure_methods(
                    source, request.but(space=space), methods, counter.advance, error_map
                )
            conversions += found.conversions
            rows = found.page_rows or found.rows
            outcome.report["rows"] += rows
            outcome.report["branches"] += [
                {"space": space, "branch": name, "share": share}
                for name, share in found.branches.items()
            ]
            if not request.json:
                if len(conversions) > len(found.conversions):
                    print_line()
                compare_tables.print_methods(path, rows, found.branches)
    outcome.notices += [*source.titled_notices(), *unused_option_notices(request, conversions)]
    if any(row["max"] > (row["error_bound"] or math.inf) for row in outcome.report["rows"]):
        outcome.notices.append(
            "a maximum is above its bound, because the image has colours that the bound does not "
            "cover; see docs/accuracy.md"
        )
    rows = outcome.report["rows"]
    if request.fail_above is not None and not any(r["pixels"] or r["nan_pixels"] for r in rows):
        outcome.errors.append(
            f"{path}: no pixel has a colour, so {opt.FAIL_ABOVE} has nothing to test; check the "
            "file"
        )
    if error_map:
        outcome.heat = (error_map, measure_title(found.rows[0]["metric"]), found.rows[0])
    return outcome


def _compare_images(first: str, second: str, request: Request) -> Outcome:
    request.refuse(METHOD_OPTIONS, "when two images are compared")
    if os.path.isdir(first) and os.path.isdir(second):
        return _compare_folders(first, second, request)
    for folder, other in ((first, second), (second, first)):
        if os.path.isdir(folder):
            cause = "is not" if os.path.exists(other) else "does not exist"
            raise MactError(
                f"{folder} is a folder and {other} {cause}; give two images or two folders"
            )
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
                cause = _nan_cause(row, request.alpha)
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
