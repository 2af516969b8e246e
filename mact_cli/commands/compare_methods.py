"""`mact compare` with one image or none: methods against exact, or the paper's tables."""

import math
import os
from contextlib import nullcontext

from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.commands import compare_tables
from mact_cli.commands.choosing import chosen_methods, file_options
from mact_cli.commands.compare_outcome import Outcome
from mact_cli.commands.display import (
    print_line,
)
from mact_cli.commands.figures import measure_title
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.compare.accuracy import measure_methods
from mact_cli.compare.all_colors import all_colors_source
from mact_cli.compare.comparing import ErrorMap
from mact_cli.engine.conversion import DEFAULT, Method
from mact_cli.errors import MactError
from mact_cli.images import STDIN
from mact_cli.options import opt, rows_of
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.notices import unused_option_notices
from mact_cli.sources.source import open_source


def compare_with_paper(images: tuple[str, ...], request: Request) -> Outcome:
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


def compare_methods(path: str | None, request: Request) -> Outcome:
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
