"""Runs `mact compare`: two images or folders, methods against exact, or the paper's tables."""

import math
import os
from dataclasses import dataclass, field
from typing import Any

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.commands import compare_tables
from mact_cli.commands.choosing import (
    Options,
    checked_isa,
    chosen_methods,
    refuse_unused,
    untested,
)
from mact_cli.commands.csv_file import write_csv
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
from mact_cli.compare.comparing import ErrorMap
from mact_cli.compare.image_difference import Difference, DifferenceOptions, compare_images
from mact_cli.compare.subjects import opened_subjects
from mact_cli.engine.conversion import DEFAULT, Method
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.engine.methods import MethodOptions
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.files.pairing import pair_folders
from mact_cli.files.unread import why_unread
from mact_cli.request.options import InputOptions, TargetOptions, white_option

METHOD_OPTIONS = ("space", "degree", "coefficients", "max_error", "lut")
FILE_OPTIONS = ("source", "from_white", "input_max", "bands", "max_pixels")


@dataclass
class Outcome:
    report: dict[str, Any]
    notices: list[str] = field(default_factory=list)
    heat: tuple[ErrorMap, str, Row] | None = None  # a heat map, its measure of error, its row
    errors: list[str] = field(default_factory=list)


def run_compare(options: Options) -> int:
    isa, images = checked_isa(), options["images"]
    if len(images) > 2:
        raise MactError(f"compare takes at most two images, not {len(images)}; or give two folders")
    if options["fail_above"] is None:
        refuse_unused(options, ["statistic"], "without --fail-above")
    side_files = claim_side_files(options, images)
    threads = thread_count(options["threads"])
    if options["paper"]:
        outcome = _reproduce_paper(options, threads)
    elif len(images) == 2:
        outcome = _compare_images(options, threads)
    else:
        outcome = _compare_methods(options, threads)
    for notice in dict.fromkeys(outcome.notices):
        print_notice(notice)
    for message in outcome.errors:
        print_error(message)
    rows = outcome.report["rows"]
    if outcome.heat:
        from mact_cli.plots.heatmap import save_heatmap

        save_heatmap(side_files["heatmap"], *outcome.heat)
    if options["csv"]:
        write_csv(side_files["csv"], rows)
    if options["as_json"]:
        print_json({"isa": isa} | outcome.report)
    exceeded = [_exceeds(row, options) for row in rows]
    return 2 if outcome.errors else int(any(exceeded))


def _exceeds(row: Row, options: Options) -> bool:
    limit, statistic = options["fail_above"], options["statistic"] or "max"
    if limit is None or not (row["nan_pixels"] or row[statistic] > limit):
        return False
    cause = f"the {statistic} is {figure(row[statistic], 4)}, above the limit of {limit:g}"
    if row["nan_pixels"]:
        cause = _nan_cause(row, options["alpha"])
    print_error(f"{with_page(row['b'], row) if 'b' in row else method_title(row)}: {cause}")
    return True


def _unmeasured(difference: Difference, options: Options) -> list[str]:
    """A limit that was tested on nothing must not pass. A page that both images lack may."""
    first, second = difference.paths
    if options["fail_above"] is None:
        return []
    if not (difference.statistics.pixels or difference.statistics.nan_pixels):
        cause = f"no pixel has a colour both here and in {first}"
    elif difference.lost_pages:
        cause = f"no pixel of page {difference.lost_pages[0]} has data both here and in {first}"
    else:
        return []
    return [f"{second}: {cause}, so --fail-above has nothing to test; check both files"]


def _nan_cause(row: Row, alpha: bool) -> str:
    return f"{compare_tables.one_sided(alpha)}, in {plural(row['nan_pixels'], 'pixel')}"


def _severity(row: Row) -> tuple[int, float]:
    """Orders pairs of images. A NaN in only one of them is worse than any difference."""
    return row["nan_pixels"], row["max"] if row["pixels"] else 0.0


def _reproduce_paper(options: Options, threads: int) -> Outcome:
    from mact_cli.compare.paper import paper_pixels, reproduce_paper

    if options["images"]:
        raise MactError("--paper runs on all colours, as the paper did; leave out the image")
    unused = (*METHOD_OPTIONS, *FILE_OPTIONS, "rgb", "exact", "metric", "white", "heatmap")
    refuse_unused(options, (*unused, "alpha", "per_page"), "with --paper")
    counter = WorkCount(paper_pixels())
    with progress_bar("measuring", counter.state):
        report = reproduce_paper(threads, counter.advance)
    if not options["as_json"]:
        compare_tables.print_paper(report)
    return Outcome(report)


def _usual_methods(space: Space) -> list[Method]:
    return [DEFAULT, *map(Method, space.degrees.paper if space.degrees else ())]


def _compare_methods(options: Options, threads: int) -> Outcome:
    refuse_unused(options, ["metric", "alpha"], "unless two images are compared")
    chosen = chosen_methods(options, options["space"] or ["lab"], _usual_methods)
    count = sum(map(len, chosen.values()))
    if options["heatmap"] and count > 1:
        raise MactError("a heat map shows one method; choose one, as in --degree 4,4")
    if not any(SPACES[space].takes_white or SPACES[space].only_d65 for space in chosen):
        refuse_unused(options, ["white"], f"with --space {', '.join(chosen)}")
    targets = [TargetOptions.parse(space, MethodOptions(), options["white"]) for space in chosen]
    path = options["images"][0] if options["images"] else None
    if path is None:
        refuse_unused(options, (*FILE_OPTIONS, "per_page"), "without an image")
    if path and os.path.isdir(path):
        raise MactError(f"{path}: it is a folder; give one image, or two folders to compare")
    outcome = Outcome({"rows": [], "branches": []})
    with opened_subjects(path, InputOptions.from_keywords(options), outcome.notices) as subjects:
        size = (
            max(subject.height for subject in subjects),
            max(subject.width for subject in subjects),
        )
        error_map = ErrorMap(*size) if options["heatmap"] else None
        counter = WorkCount(count * sum(subject.height * subject.width for subject in subjects))
        for target, (space, methods) in zip(targets, chosen.items(), strict=True):
            with progress_bar("measuring", counter.state):
                found = measure_methods(
                    subjects,
                    target,
                    methods,
                    threads,
                    counter.advance,
                    error_map,
                    options["per_page"],
                )
            rows = found.page_rows or found.rows
            outcome.report["rows"] += rows
            outcome.report["branches"] += [
                {"space": space, "branch": name, "share": share}
                for name, share in found.branches.items()
            ]
            if not options["as_json"]:
                if target is not targets[0]:
                    print_line()
                compare_tables.print_methods(path, rows, found.branches)
    if any(row["max"] > (row["error_bound"] or math.inf) for row in outcome.report["rows"]):
        outcome.notices.append(
            "a maximum is above its bound, because the image has colours that the bound does not "
            "cover; see docs/accuracy.md"
        )
    rows = outcome.report["rows"]
    if options["fail_above"] is not None and not any(r["pixels"] or r["nan_pixels"] for r in rows):
        outcome.errors.append(
            f"{path}: no pixel has a colour, so --fail-above has nothing to test; check the file"
        )
    if error_map:
        outcome.heat = (error_map, measure_title(found.rows[0]["metric"]), found.rows[0])
    return outcome


def _compare_images(options: Options, threads: int) -> Outcome:
    refuse_unused(options, METHOD_OPTIONS, "when two images are compared")
    first, second = options["images"]
    settings = DifferenceOptions(
        InputOptions.from_keywords(options),
        options["metric"] or "2000",
        options["exact"],
        white_option(options["white"], "--white"),
        threads,
        mapped=bool(options["heatmap"]),
        alpha=options["alpha"],
        per_page=options["per_page"],
    )
    if os.path.isdir(first) and os.path.isdir(second):
        return _compare_folders(options, settings)
    for folder, other in ((first, second), (second, first)):
        if os.path.isdir(folder):
            cause = "is not" if os.path.exists(other) else "does not exist"
            raise MactError(
                f"{folder} is a folder and {other} {cause}; give two images or two folders"
            )
    counter = WorkCount()
    with progress_bar("comparing", counter.state):
        difference = compare_images((first, second), settings, counter.advance)
    row, rows = difference.row(settings), difference.rows(settings)
    if not options["as_json"]:
        compare_tables.print_difference(difference, row, settings.alpha)
        if settings.per_page:
            compare_tables.print_pages(rows)
    outcome = Outcome({"rows": rows}, difference.notices, errors=_unmeasured(difference, options))
    if difference.error_map:
        outcome.heat = (difference.error_map, METRIC_TITLES[settings.metric], row)
    return outcome


def _compare_folders(options: Options, settings: DifferenceOptions) -> Outcome:
    """The heat map is that of the pair that differs most."""
    pairs, alone, foreign = pair_folders(*options["images"])
    errors: list[str] = []
    outcome = Outcome({"rows": []})
    counter = WorkCount(len(pairs))
    with progress_bar("comparing", counter.state, pixels=False):
        for pair in pairs:
            try:
                difference = compare_images(pair, settings)
            except MactError as error:
                errors.append(str(error))
                continue
            finally:
                counter.advance(1)
            errors += _unmeasured(difference, options)
            row = difference.row(settings)
            outcome.report["rows"] += difference.rows(settings)
            outcome.notices += difference.notices
            if row["nan_pixels"] and options["fail_above"] is None:
                cause = _nan_cause(row, settings.alpha)
                outcome.notices.append(f"{row['b']}: {cause}, left out of its row")
            worst_yet = outcome.heat is None or _severity(row) > _severity(outcome.heat[2])
            if difference.error_map and worst_yet:
                outcome.heat = (difference.error_map, METRIC_TITLES[settings.metric], row)
    unread = list(filter(None, map(why_unread, foreign)))
    if options["fail_above"] is not None:
        errors += map(untested, foreign)
    errors[:0] = [
        f"{path}: it has no partner in the other folder, which needs exactly one image of its "
        "name; add, rename or move one"
        for path in alone
    ]
    outcome.report |= {"unpaired": alone, "errors": errors, "unread": len(unread)}
    if outcome.heat:
        outcome.notices.append(f"the heat map shows the worst pair, {outcome.heat[2]['a']}")
    if outcome.report["rows"] and not options["as_json"]:
        compare_tables.print_folders(options["images"][0], outcome.report["rows"])
    print_unread(unread)
    outcome.errors = errors
    return outcome
