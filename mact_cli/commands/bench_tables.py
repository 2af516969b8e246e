"""What `mact bench` prints."""

from mact_cli.color.spaces.registry import SPACES
from mact_cli.commands.display import print_line, print_table
from mact_cli.commands.figures import Row, byte_figure, figure, measure_title, method_titles
from mact_cli.compare.paper import published
from mact_cli.engine.differences import METRIC_TITLES

Tables = dict[str, tuple[str, list[Row]]]  # by title: the measure of error, and the rows
GAINS = ("min", "max", "mean", "stdev", "median")


def race_tables(rows: list[Row]) -> Tables:
    tables: Tables = {}
    for row in rows:
        title, measure = _title_and_measure(row)
        tables.setdefault(title, (measure, []))[1].append(row)
    return tables


def _title_and_measure(row: Row) -> tuple[str, str]:
    if metric := row.get("metric"):
        return METRIC_TITLES[metric], METRIC_TITLES[metric]
    space = SPACES[row["space"]]
    rgb = {None: "RGB", "float": "float RGB"}.get(row["depth"], f"{row['depth']}-bit RGB")
    way = " through the look" * ("look" in row)
    if "to_rgb" in row:
        from_name, target = (row[key].removeprefix("icc:") for key in ("rgb", "to_rgb"))
        depth = rgb.removesuffix("RGB")
        target += ", keeping black" * ("keep_black" in row)
        return f"{depth}{from_name}{way} to {target}", measure_title(space.measure)
    title = f"{rgb}{way} to {space.name}" if space.transforms else f"lab to {rgb}"
    return title, measure_title(space.measure)


def print_races(tables: Tables, several_images: bool, paper: bool) -> None:
    if paper:
        print_line("Seconds are for 2^24 pixels, as in the paper, whose coefficients are used.")
    for title, (measure, rows) in tables.items():
        columns = _columns(rows, several_images, paper)
        print_line()
        cells = zip(*columns.values(), strict=True)
        print_table(f"{title} (error: {measure})", list(columns), cells)
        if not rows[0].keys() & {"metric", "look"} and (
            gain := published()["mean_gain"].get(rows[0]["space"])
        ):
            print_line(f"The paper's mean gain, in scalar C on a Pentium D: {gain:.1f}")


def _columns(rows: list[Row], several_images: bool, paper: bool) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {
        "method": [row["method"] for row in rows] if paper else method_titles(rows),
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
    if several_images and not paper:
        for name in GAINS:
            heading = "gain\nmin" if name == "min" else f"\n{name}"
            columns[heading] = [f"{row['gain'][name]:.1f}" for row in rows]
    else:
        columns["gain"] = [f"{row['gain']['mean']:.1f}" for row in rows]
    return columns
