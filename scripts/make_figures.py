"""Measures the manual's figures, and draws its pictures. Run it on an idle machine.

    python scripts/make_figures.py PHOTO PHOTOS [PART ...]

PHOTO is tiled for the large timings; PHOTOS is a pattern for a few small photographs. Each part
rewrites the text between its marks in README.md and docs/.
"""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from glob import glob
from importlib.metadata import version
from pathlib import Path
from typing import Any

from benchmark_commands import MACT, SAMPLES, measure

from mact_cli.commands.figures import bound_figure, figure
from mact_cli.engine.spaces import SPACES
from mact_cli.measure.speed_plot import save_speed_plot

Row = dict[str, Any]
Blocks = dict[str, str]
ROOT = Path(__file__).resolve().parent.parent
DEPTHS = {"8": "8-bit", "16": "16-bit", "float": "float"}


def rows_of(*arguments: str) -> list[Row]:
    rows: list[Row] = json.loads(subprocess.check_output([MACT, *arguments, "--json"]))["rows"]
    return rows


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [" | ".join(cells) for cells in (headings, *rows)]
    lines = [f"| {line} |" for line in lines]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def examples(photo: str, photos: str) -> Blocks:
    shown = {
        "convert sample_images/spheres.tif --space lab --degree 4,4": slice(6),
        "fit cbrt --rational 3 3": slice(0),
        "bench --dataset sample_images/": slice(2, 9),
    }
    lines = []
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(
            SAMPLES, Path(scratch, SAMPLES.name), ignore=shutil.ignore_patterns("*.*.*")
        )
        for command, part in shown.items():
            output = subprocess.check_output([MACT, *command.split()], cwd=scratch, text=True)
            kept = output.splitlines()[part] or re.findall(
                r"(?im)^.*(?:max error|lower bound).*", output
            )
            lines += [f"$ mact {command}", *kept]
        preview = ["--preview", str(ROOT / "docs/preview.png"), "-o", scratch, "-q"]
        subprocess.run([MACT, "convert", SAMPLES / "spheres.tif", *preview], check=True)
    return {"examples": "\n".join(["```console", *lines, "```"])}


def accuracy(photo: str, photos: str) -> Blocks:
    found = []
    for space in (entry for entry in SPACES.values() if entry.transforms):
        methods = ["--exact", f"--max-error={space.promise}"]
        if space.degrees:
            methods.append(f"--degree={','.join(map(str, space.degrees.paper[-1]))}")
        rows = {
            row["method"].split(":")[0]: row
            for row in rows_of("compare", "--space", space.name, *methods)
        }
        cells = [
            f"{bound_figure(row['error_bound'])} ({figure(row['max'], 2)})" if row else "-"
            for row in map(rows.get, ("default", "degree", "exact"))
        ]
        found.append([f"`{space.name}`", figure(space.promise), *cells])
    headings = ["space", "promise", "default", "the paper's highest degree", "`--exact`"]
    method = "Bounds for 8-bit sRGB on AVX2; in brackets, the worst of all 2^24 colours, from `mact compare`."
    return {"accuracy": f"{method}\n\n{table(headings, found)}"}


def paper(photo: str, photos: str) -> Blocks:
    groups: dict[str, list[Row]] = {}
    for row in rows_of("compare", "--paper"):
        groups.setdefault(
            f"`{row['space']}` {'tables' if row['table_bytes'] else 'by degree'}", []
        ).append(row)

    def apart(rows: list[Row], name: str) -> str:
        return f"{max(abs(row[name] / row[f'published_{name}'] - 1) for row in rows):.2%}"

    cells = (
        [title, str(len(rows)), apart(rows, "mean"), apart(rows, "max")]
        for title, rows in groups.items()
    )
    headings = ["table", "rows", "means differ by at most", "maxima by at most"]
    return {"paper": table(headings, cells)}


def _job(row: Row) -> str:
    if row.get("metric"):
        return "CIEDE2000, 4 megapixels"
    return "lab to 8-bit" if row["space"] == "rgb" else f"{DEPTHS[row['depth']]} to {row['space']}"


def peers(photo: str, photos: str) -> Blocks:
    jobs: dict[str, dict[str, Row]] = {}
    for row in rows_of("bench", "--dataset", photo, "--megapixels", "16", "--peers"):
        jobs.setdefault(_job(row), {})[row["method"]] = row

    def lead(job: str, peer: str) -> float:
        return float(
            jobs[job]["default"]["megapixels_per_second"] / jobs[job][peer]["megapixels_per_second"]
        )

    def cell(job: str, prefix: str) -> str:
        names = [name for name in jobs[job] if name.startswith(prefix)]
        return (
            ", ".join(f"{lead(job, name):.2f}× {name[len(prefix) :]}".strip() for name in names)
            or "-"
        )

    prefixes = ("opencv:", "libvips", "scikit-image")
    cells = (
        [job, figure(rows["default"]["megapixels_per_second"]), *(cell(job, p) for p in prefixes)]
        for job, rows in jobs.items()
    )
    main = "8-bit to lab"
    lab = jobs[main]
    save_speed_plot(
        str(ROOT / "docs/speed.png"), {"8-bit RGB to Lab, one thread": ("ΔE76", list(lab.values()))}
    )
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    libraries = ("opencv-python-headless", "pyvips-binary", "scikit-image")
    return {
        "peers": table(
            ["job", "megapixels a second", "times OpenCV", "libvips", "scikit-image"], cells
        )
        + f"\n\n8-bit to Lab takes {1 / lead(main, 'copy'):.2f} times as long as a copy from uint8 to float32."
        + f" With `--degree 4,4` it is {lead(main, 'opencv:uint8') / lead(main, 'degree:4,4'):.2f} times"
        + " as fast as OpenCV's 8-bit route.",
        "headline": f"On one AVX2 core, 8-bit RGB to Lab is **{lead(main, 'opencv:uint8'):.1f} times as fast as "
        f"OpenCV's** quickest route, and is\noff by at most {figure(lab['default']['max_error'], 1)} ΔE76 on the "
        f"test photograph, where that is off by {lab['opencv:uint8']['max_error']:.1f}. CIEDE2000 is "
        f"{lead('CIEDE2000, 4 megapixels', 'libvips'):.0f} times as\nfast as libvips's.",
        "machine": f"Measured on {os.cpu_count()} cores of an {model[1] if model else platform.machine()} "
        f"with `{subprocess.check_output([MACT, '--version'], text=True).strip()}`, against\n"
        + ", ".join(f"{name} {version(name)}" for name in libraries)
        + f". The photograph is `{Path(photo).name}`.",
    }


def gains(photo: str, photos: str) -> Blocks:
    with tempfile.TemporaryDirectory() as folder:
        for path in glob(photos):
            shutil.copy(path, folder)
        spaces = [f"--space={space}" for space in ("lab", "hsi", "sct")]
        rows = rows_of("bench", "--dataset", folder, "--peers", *spaces)
        tables = [row for row in rows_of("bench", "--dataset", folder, "--paper", "--space=lab")]
    by_name = {(row["space"], row["method"].split(":")[0]): row for row in rows}
    speed = {key: row["megapixels_per_second"] for key, row in by_name.items()}
    cells = (
        [
            f"`{space}`",
            *(f"{by_name[space, method]['gain']['mean']:.1f}" for method in ("default", "degree")),
            printed,
            "-" if space == "lab" else f"{speed[space, 'opencv'] / speed[space, 'default']:.2f}",
        ]
        for space, printed in (("lab", "35.6"), ("hsi", "11.4"), ("sct", "15.8"))
    )
    headings = [
        "space",
        "default's mean gain",
        "highest degree's",
        "the paper's",
        "time over OpenCV's HSV",
    ]
    default = next(row for row in tables if row["method"] == "default")
    best = max(
        (row for row in tables if row["table_bytes"]), key=lambda row: row["megapixels_per_second"]
    )
    lead = default["megapixels_per_second"] / best["megapixels_per_second"]
    return {
        "gains": f"{table(headings, cells)}\n\nThe default is {lead:.2f} times as fast as the quickest of the "
        f"paper's 24 tables, `{best['method']}`,\nwhose error on these images is {figure(best['max_error'], 2)} ΔE76."
    }


def start_up(photo: str, photos: str) -> Blocks:
    found = measure(Path(photo), "/dev/shm", ["start_up"])["start_up"]
    imports = "importing click, NumPy, tifffile and rich's tables"
    cells = [
        ["`mact --help`", f"{found['help_over_click']:.2f}", "importing click"],
        ["converting a small TIFF", f"{found['small_tiff_over_imports']:.2f}", imports],
        ["converting a small PNG", f"{found['small_png_over_imports']:.2f}", "the same"],
    ]
    return {"start_up": table(["command", "times as long", "as"], cells)}


def scale(photo: str, photos: str) -> Blocks:
    found = measure(Path(photo), "/dev/shm", ["large_file", "many_files", "memory", "cluster"])
    large, many, memory, costs = found.values()
    cells = [
        ["a 64-megapixel TIFF to float Lab", f"{large['seconds']:.1f} s, {large['times_vips']:.2f} times as fast as `vips colourspace`"],
        ["200 one-megapixel PNGs", f"{many['seconds']:.1f} s, {many['times_vips']:.2f} times as fast as `vips` on two files at a time"],
        ["two threads against one", f"{large['two_threads_zstd']:.2f} times with zstd, {large['two_threads_deflate']:.2f} with deflate"],
        *(
            [
                f"`{command}`, tiled, 100 megapixels and 1 gigapixel",
                "{:.0f} and {:.0f} MB at the peak; {:.1f} and {:.1f} s".format(
                    *(memory[f"{command}_{size}_{unit}"] for unit in ("mb", "seconds") for size in ("100mp", "1gp"))
                ),
            ]
            for command in ("convert", "compare")
        ),
    ]  # fmt: skip
    serial, work = max(costs["scheduler_ms"], costs["client_ms"]), 2e3 * many["seconds"] / 200
    each = work + costs["worker_ms"]
    return {
        "scale": "Whole commands on a RAM disk, from `scripts/benchmark_commands.py`, on "
        f"[this machine](performance.md).\n\n{table(['job', 'result'], cells)}",
        "cluster": f"A file costs the scheduler {costs['scheduler_ms']:.1f} ms, the client {costs['client_ms']:.1f} ms "
        f"and its worker {costs['worker_ms']:.1f} ms, besides the conversion\n(2,000 tiny files on loopback). "
        f"A one-megapixel PNG takes a core {work:.0f} ms, so with such files the\nscheduler becomes the limit at "
        f"about {each / serial:.0f} workers, and with files ten times the size at about "
        f"{(10 * work + costs['worker_ms']) / serial:.0f}.\nEach worker writes {12e3 / each:.0f} MB/s of float "
        f"Lab, so storage that takes 1 GB/s is the limit first, at about {each / 12:.0f}\nworkers. "
        "`--depth 16` doubles that number.",
    }


PARTS: dict[str, Callable[[str, str], Blocks]] = {
    part.__name__: part for part in (examples, accuracy, paper, peers, gains, start_up, scale)
}


def fill(blocks: Blocks) -> None:
    def replacement(match: re.Match[str]) -> str:
        return f"{match[1]}\n{blocks[match[2]]}\n{match[3]}" if match[2] in blocks else match[0]

    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        marks = r"(?s)(<!-- figures: (\w+) -->).*?(<!-- end -->)"
        page.write_text(re.sub(marks, replacement, page.read_text()))


if __name__ == "__main__":
    if len(sys.argv) < 3 or set(sys.argv[3:]) - set(PARTS):
        sys.exit(f"{__doc__}\nThe parts: {', '.join(PARTS)}")
    for name in sys.argv[3:] or PARTS:
        fill(PARTS[name](*sys.argv[1:3]))
