"""Runs `mact bench` and prints its tables."""

from typing import Any

from mact_cli.color.rgb import SRGB
from mact_cli.commands.choosing import (
    Options,
    checked_isa,
    chosen_input,
    chosen_methods,
    names_a_method,
    refuse_unused,
)
from mact_cli.commands.csv_file import check_csv_path, write_csv
from mact_cli.commands.display import print_json, print_line, print_notice, print_table
from mact_cli.commands.figures import byte_figure, figure, method_title, plural
from mact_cli.commands.progress import Counter, progress_bar
from mact_cli.commands.side_files import check_side_files
from mact_cli.engine.differences import METRIC_TITLES
from mact_cli.engine.methods import positive
from mact_cli.engine.request import DEFAULT, Method
from mact_cli.engine.spaces import SPACES, Space
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.jobs.options import InputOptions
from mact_cli.measure.benchmark import Benchmark, Race, Rules
from mact_cli.measure.dataset import all_colors_image, dataset_paths, load_rgb
from mact_cli.measure.paper import PAPER_RGB, published, published_methods
from mact_cli.measure.peers import missing_peers

Row = dict[str, Any]
GAINS = ("min", "max", "mean", "stdev", "median")


def run_bench(options: Options) -> None:
    isa, races, rules = checked_isa(), _races(options), _rules(options)
    paths = dataset_paths(options["dataset"]) if options["dataset"] is not None else []
    _check_outputs(options, paths)
    if options["peers"] and (missing := missing_peers()):
        print_notice(f'not installed: {", ".join(missing)}; pip install ".[peers]" adds them')
    benchmark = Benchmark(rules)
    images = _time_images(benchmark, races, paths, chosen_input(options))
    if not images:
        raise MactError(
            f"{options['dataset']}: none of its images can be read; give another folder"
        )
    rows = benchmark.rows()
    if options["paper"]:
        _add_published(rows)
    tables: dict[str, tuple[str, list[Row]]] = {}
    for row in rows:
        tables.setdefault(_title(row), (_measure(row), []))[1].append(row)
    if options["csv"]:
        write_csv(options["csv"], rows)
    if options["plot"]:
        from mact_cli.measure.speed_plot import save_speed_plot

        save_speed_plot(options["plot"], tables)
    if options["as_json"]:
        print_json({"isa": isa, "images": images, "rows": rows})
        return
    subject = plural(images, "image") if paths else "all colours"
    print_line(f"{subject}, {plural(rules.threads, 'thread')}, {isa}; gain is over exact")
    for title, (measure, group) in tables.items():
        _print_race(f"{title} (error: {measure})", group, several=images > 1)


def _usual_methods(space: Space) -> list[Method]:
    return [DEFAULT, *map(Method, space.degrees.paper[-1:] if space.degrees else ())]


def _races(options: Options) -> list[Race]:
    depths = list(dict.fromkeys(options["depth"])) or ["8" if options["peers"] else None]
    if options["paper"]:
        unused = ("degree", "coefficients", "max_error", "lut", "metric", "rgb", "peers")
        refuse_unused(options, unused, "with --paper")
        methods = {space: [DEFAULT, *each] for space, each in published_methods(timed=True).items()}
        if unknown := set(options["space"]) - set(methods):
            raise MactError(f"the paper has no {unknown.pop()}; use --space {', '.join(methods)}")
        methods = {space: methods[space] for space in options["space"] or methods}
        return [Race(s, tuple(each), depth) for s, each in methods.items() for depth in depths]
    narrowed = options["space"] or options["metric"] or names_a_method(options)
    everything = options["peers"] and not narrowed
    spaces = list(SPACES) if everything else options["space"] or ["lab", "hsi", "sct"]
    if narrowed and not options["space"]:
        spaces = ["lab"] if names_a_method(options) or not options["metric"] else []
    races = [
        Race(space, tuple(methods), depth)
        for space, methods in chosen_methods(options, spaces, _usual_methods).items()
        for depth in (
            ["8", "16", "float"]
            if everything and space == "lab" and not options["depth"]
            else depths
        )
    ]
    metrics = ["2000"] if everything else dict.fromkeys(options["metric"])
    return races + [Race("lab", (DEFAULT,), metric=metric) for metric in metrics]


def _rules(options: Options) -> Rules:
    device = chosen_input(options).rgb or (PAPER_RGB if options["paper"] else SRGB)
    if getattr(device, "channels", 3) != 3 or (options["peers"] and device != SRGB):
        raise MactError("--rgb must name an RGB space, and srgb with --peers; leave it out")
    size = options["megapixels"]
    if size is not None and positive(size, "--megapixels") > 256:
        raise MactError(f"--megapixels {size:g}: that would not fit in memory; give at most 256")
    threads = thread_count(1 if options["threads"] is None else options["threads"])
    return Rules(device, threads, options["repeat"], options["peers"], size and round(size * 1e6))


def _check_outputs(options: Options, paths: list[str]) -> None:
    check_side_files([options["csv"], options["plot"]], kept=paths)
    if options["csv"]:
        check_csv_path(options["csv"])
    if options["plot"]:
        from mact_cli.measure.plots import check_plot_path

        check_plot_path(options["plot"])


def _time_images(
    benchmark: Benchmark, races: list[Race], paths: list[str], options: InputOptions
) -> int:
    images, counter = 0, Counter(len(races) * max(1, len(paths)))
    with progress_bar("timing", lambda: (counter.done, counter.total), pixels=False):
        for path in paths or [""]:
            try:
                image = load_rgb(path, options) if path else all_colors_image()
            except MactError as error:
                print_notice(f"skipped {error}")
                counter.advance(len(races))
                continue
            images += 1
            for race in races:
                benchmark.run(race, image)
                counter.advance(1)
    return images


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


def _title(row: Row) -> str:
    if row.get("metric"):
        return METRIC_TITLES[row["metric"]]
    rgb = {None: "RGB", "float": "float RGB"}.get(row["depth"], f"{row['depth']}-bit RGB")
    return f"{rgb} to {row['space']}" if SPACES[row["space"]].transforms else f"lab to {rgb}"


def _measure(row: Row) -> str:
    return METRIC_TITLES[row["metric"]] if row.get("metric") else SPACES[row["space"]].measure


def _print_race(title: str, rows: list[Row], several: bool) -> None:
    paper = "published_seconds" in rows[0]
    columns: dict[str, list[str]] = {
        "method": [row["method"] if paper else method_title(row) for row in rows],
        "MP/s": [figure(row["megapixels_per_second"]) for row in rows],
        "error": [figure(row["max_error"], 3 if paper else 2) for row in rows],
    }
    if any(row.get("table_bytes") for row in rows):
        columns["memory"] = [
            byte_figure(n) if (n := row.get("table_bytes")) else "" for row in rows
        ]
    if paper:
        columns["seconds"] = [figure(row["seconds"]) for row in rows]
        columns["paper's"] = [figure(row["published_seconds"]) for row in rows]
    if several and not paper:
        for name in GAINS:
            heading = "gain\nmin" if name == "min" else f"\n{name}"
            columns[heading] = [f"{row['gain'][name]:.1f}" for row in rows]
    else:
        columns["gain"] = [f"{row['gain']['mean']:.1f}" for row in rows]
    print_line()
    print_table(title, list(columns), zip(*columns.values(), strict=True))
    if not rows[0].get("metric") and (gain := published()["mean_gain"].get(rows[0]["space"])):
        print_line(f"The paper's mean gain, in scalar C on a Pentium D: {gain:.1f}")
