"""Runs `mact bench`."""

from mact_cli.bench.benchmark import Benchmark, Race
from mact_cli.bench.dataset import all_colors_image, find_dataset, load_rgb
from mact_cli.bench.entrants import Rules
from mact_cli.bench.model_profiles import model_press, model_scanner
from mact_cli.bench.peers import missing_peers
from mact_cli.color.icc.reader import space_from_profile
from mact_cli.color.icc.ways import has_way_in
from mact_cli.color.rgb import SRGB, DeviceSpace
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.spaces.space import Space
from mact_cli.color.tagging import space_from_option
from mact_cli.commands.bench_tables import print_races, race_tables
from mact_cli.commands.choosing import (
    Options,
    checked_isa,
    chosen_methods,
    names_a_method,
    refuse_unused,
)
from mact_cli.commands.csv_file import write_csv
from mact_cli.commands.display import print_json, print_line, print_notice, print_unread
from mact_cli.commands.figures import Row, plural
from mact_cli.commands.progress import WorkCount, progress_bar
from mact_cli.commands.side_files import claim_side_files
from mact_cli.compare.paper import PAPER_RGB, published_methods
from mact_cli.engine.conversion import DEFAULT, Method, device_spec
from mact_cli.engine.methods import positive
from mact_cli.engine.threads import thread_count
from mact_cli.errors import MactError
from mact_cli.files.discovery import Search
from mact_cli.images import DEVICE_SPACES
from mact_cli.request.options import InputOptions

Ends = tuple[DeviceSpace, DeviceSpace]  # the profiles that a conversion goes from and to


def run_bench(options: Options) -> None:
    isa, races, rules = checked_isa(), _races(options), _rules(options)
    if options["dataset"] is None:
        refuse_unused(options, ["input_max", "bands"], "without --dataset")
    dataset = Search([], 0, []) if options["dataset"] is None else find_dataset(options["dataset"])
    paths = [file.path for file in dataset.files]
    side_files = claim_side_files(options, paths)
    if options["peers"] and (missing := missing_peers()):
        print_notice(f'not installed: {", ".join(missing)}; pip install ".[peers]" adds them')
    benchmark = Benchmark(rules)
    given = InputOptions.from_keywords(options)
    if rules.device.channels == 4:  # a CMYK profile is one end of the race, not the images' own
        given = given._replace(rgb=None)
    print_unread(dataset.foreign)
    skipped = _time_images(benchmark, races, paths, given)
    images = max(1, len(paths)) - len(skipped)
    unread = len(dataset.foreign)
    if not images:
        raise MactError(f"{options['dataset']}: no image can be read; give another --dataset")
    rows = benchmark.rows()
    if options["paper"]:
        _add_published(rows)
    tables = race_tables(rows)
    if options["csv"]:
        write_csv(side_files["csv"], rows)
    if options["plot"]:
        from mact_cli.plots.speed import save_speed_plot

        save_speed_plot(side_files["plot"], tables)
    if options["as_json"]:
        print_json({"isa": isa, "images": images, "unread": unread, "rows": rows})
        return
    subject = plural(images, "image") if paths else "all colours"
    print_line(f"{subject}, {plural(rules.threads, 'thread')}, {isa}; gain is over exact")
    print_races(tables, images > 1, options["paper"])


def _usual_methods(space: Space) -> list[Method]:
    return [DEFAULT, *map(Method, space.degrees.paper[-1:] if space.degrees else ())]


def _races(options: Options) -> list[Race]:
    """What the options ask to time. A race is one conversion, with the methods that compete."""
    # Other libraries run other code at each depth, so with --peers all images get the same one.
    depths = list(dict.fromkeys(options["depth"])) or ["8" if options["peers"] else None]
    metrics = list(dict.fromkeys(options["metric"]))
    lab_depths, ends = depths, _profile_ends(options)
    spaces = [name for name in options["space"] if name != "cmyk"]
    if options["paper"]:
        methods = _paper_methods(options)
    elif ends and not set(spaces) - {"rgb"}:
        refuse_unused(options, ["degree", "coefficients", "max_error", "lut"], "between profiles")
        methods = {}
    elif options["space"] or names_a_method(options):
        methods = chosen_methods(options, spaces or ["lab"], _usual_methods)
    elif metrics:
        refuse_unused(options, ["depth", "rgb"], "with --metric alone")
        methods = {}
    elif options["peers"]:
        methods = {name: _usual_methods(space) for name, space in SPACES.items() if name != "cmyk"}
        ends = [*_to_press_and_back(SRGB, None), (space_from_profile(model_scanner()), SRGB)]
        metrics = ["2000"]
        lab_depths = depths if options["depth"] else ["8", "16", "float"]
    else:
        methods = {name: _usual_methods(SPACES[name]) for name in ("lab", "hsi", "sct")}
    conversions = [
        Race(space, tuple(chosen), depth)
        for space, chosen in methods.items()
        for depth in (lab_depths if space == "lab" else depths)
    ]
    conversions += [
        Race(device_spec(pair[1]).space, (DEFAULT,), depth, ends=pair)
        for pair in ends
        for depth in depths
    ]
    return conversions + [Race("lab", (DEFAULT,), metric=metric) for metric in metrics]


def _to_press_and_back(rgb: DeviceSpace, press: DeviceSpace | None) -> list[Ends]:
    """RGB to CMYK and CMYK to RGB, or the one of them that the profiles have tables for."""
    press = press or space_from_profile(model_press())
    return [pair for pair in ((rgb, press), (press, rgb)) if has_way_in(pair[1])]


def _profile_ends(options: Options) -> list[Ends]:
    """The conversions from one profile to another that the options ask for."""
    source = InputOptions.from_keywords(options).rgb or SRGB
    target = options["to_rgb"] and space_from_option(options["to_rgb"], "--to-rgb")
    others = set(options["space"]) - set(DEVICE_SPACES)
    if others and source.channels == 4:
        raise MactError(f"--space {min(others)} is timed from RGB; leave out the CMYK profile")
    if others and options["peers"] and source != SRGB:
        raise MactError(f"the peers take only sRGB to {min(others)}; leave out --peers")
    if source.channels == 4:
        return [(source, target)] if target else _to_press_and_back(SRGB, source)
    if target and (target.channels == 3 or not has_way_in(target)):
        return [(source, target)]
    if target or "cmyk" in options["space"]:
        return _to_press_and_back(source, target)
    return [(source, SRGB)] if options["peers"] and source != SRGB else []


def _paper_methods(options: Options) -> dict[str, list[Method]]:
    unused = ("degree", "coefficients", "max_error", "lut", "metric", "rgb", "to_rgb", "peers")
    refuse_unused(options, unused, "with --paper")
    timed = published_methods(timed=True)
    for space in options["space"]:
        if space not in timed:
            raise MactError(f"the paper has no {space}; use --space {', '.join(timed)}")
    return {space: [DEFAULT, *timed[space]] for space in options["space"] or timed}


def _rules(options: Options) -> Rules:
    device = InputOptions.from_keywords(options).rgb or (PAPER_RGB if options["paper"] else SRGB)
    size = options["megapixels"]
    if size is not None and positive(size, "--megapixels") > 256:
        raise MactError(f"--megapixels {size:g}: that would not fit in memory; give at most 256")
    threads = thread_count(1 if options["threads"] is None else options["threads"])
    return Rules(device, threads, options["repeat"], options["peers"], size and round(size * 1e6))


def _time_images(
    benchmark: Benchmark, races: list[Race], paths: list[str], options: InputOptions
) -> set[str]:
    """Returns the paths that could not be timed."""
    skipped, counter = set(), WorkCount(len(races) * max(1, len(paths)))
    with progress_bar("timing", counter.state, pixels=False):
        for path in paths or [""]:
            try:
                image = load_rgb(path, options) if path else all_colors_image()
            except MactError as error:
                print_notice(f"skipped {error}")
                counter.advance(len(races))
                skipped.add(path)
                continue
            for race in races:
                benchmark.run(race, image)
                counter.advance(1)
    return skipped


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
