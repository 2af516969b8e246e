"""Runs `mact bench`."""

import os
from typing import Any

from mact_cli.bench.benchmark import Benchmark, Race
from mact_cli.bench.dataset import load_rgb
from mact_cli.bench.peers import missing_peers
from mact_cli.commands.bench_races import races_of
from mact_cli.commands.bench_tables import print_races, race_tables
from mact_cli.commands.choosing import checked_isa, file_options
from mact_cli.commands.display import print_json, print_line, print_notice, print_unread
from mact_cli.commands.figures import Row, plural
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.commands.side_files import claim_side_files
from mact_cli.compare.paper import PAPER_RGB, published_methods
from mact_cli.errors import MactError
from mact_cli.files.csv_file import write_csv
from mact_cli.files.discovery import find_images, unread_notices, without_own_outputs
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile


def run_bench(options: dict[str, Any]) -> None:
    isa, request = checked_isa(), Request("bench", options)
    races, dataset = races_of(request), request.dataset
    if dataset is None:
        request.refuse(file_options("bench"), f"without {opt.DATASET}")
    elif not os.path.exists(dataset):
        raise MactError(f"{dataset}: no such folder or image; give {opt.DATASET} one that exists")
    found, foreign = find_images([] if dataset is None else [dataset])
    paths = [file.path for file in without_own_outputs(found)]
    side_files = claim_side_files(request.given, paths)
    if request.peers and (missing := missing_peers(request.look)):
        print_notice(f'not installed: {", ".join(missing)}; pip install ".[peers]" adds them')
    threads = min(request.threads or 1, 1024)
    benchmark = Benchmark(
        request.but(threads=threads, rgb=PAPER_RGB if request.paper else request.rgb)
    )
    print_unread(list(unread_notices(foreign)))
    # A CMYK profile is one end of the race, and not the images' own.
    loading = request.but(rgb=None) if is_cmyk_profile(request.rgb) else request
    images = _time_images(benchmark, races, paths, loading.but(look=None))  # the races apply it
    if not images:
        raise MactError(f"{request.dataset}: no image can be read; give another {opt.DATASET}")
    rows = benchmark.rows()
    if request.paper:
        _add_published(rows)
    tables = race_tables(rows)
    if request.csv:
        write_csv(side_files["csv"], rows)
    if request.plot:
        from mact_cli.plots.speed import save_speed_plot

        save_speed_plot(side_files["plot"], tables)
    if request.json:
        print_json({"isa": isa, "images": images, "unread": len(foreign), "rows": rows})
        return
    subject = plural(images, "image") if paths else "all colours"
    print_line(f"{subject}, {plural(threads, 'thread')}, {isa}; gain is over exact")
    print_races(tables, images > 1, request.paper)


def _time_images(
    benchmark: Benchmark, races: list[Race], paths: list[str], request: Request
) -> int:
    """Returns how many were timed."""
    timed, counter = 0, WorkCount(len(races) * max(1, len(paths)))
    with progress_bar("timing", counter.state, pixels=False):
        for path in paths or [""]:
            try:
                image = load_rgb(path or None, request)
            except MactError as error:
                print_notice(f"skipped {error.message}")
                counter.advance(len(races))
                continue
            for race in races:
                benchmark.run(race, image)
                counter.advance(1)
            timed += 1
    return timed


def _add_published(rows: list[Row]) -> None:
    """The paper's seconds are for all 2^24 colours, so ours are scaled to that many."""
    printed = {
        (space, method.name): figures["seconds"]
        for space, methods in published_methods(timed=True).items()
        for method, figures in methods.items()
    }
    for row in rows:
        row["seconds"] = (1 << 24) / 1e6 / row["megapixels_per_second"]
        row["published_seconds"] = printed.get((row["space"], row["method"]))
