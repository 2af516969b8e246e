"""Measures the manual's figures, and draws its pictures. Run it on an idle machine.

    python scripts/make_figures.py PHOTO PHOTOS [--profile SCANNER.icc] [--earlier MACT] [PART ...]

PHOTO is tiled for the large timings; PHOTOS is a pattern for a few small photographs. Each part
rewrites the text between its marks in README.md and docs/. The part `slide` embeds --profile in
its slide, or else Adobe RGB. The part `photographs` also times the `mact` of an --earlier release.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from glob import glob
from importlib.metadata import version
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmark_arrays import against_peers, hdr, layouts, planes, routes
from benchmark_commands import MACT, SAMPLES, measure, read_photo
from benchmark_cores import times_over_avx2
from benchmark_matching import on_a_slide, times_opencv
from benchmark_photographs import measure_photographs
from benchmark_stats import measure_stats
from benchmark_tone_mapping import measure_tone_mapping
from benchmark_video import measure_video
from PIL import Image
from sweep_fits import speed_rows

import mact_cli as mact
from mact_cli.bench.model_look import model_look
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.tone_mapping import TONE_MAPS
from mact_cli.commands.figures import bound_figure, figure
from mact_cli.engine.backends.isa import available_isas
from mact_cli.plots.panels import Panel, save_panels
from mact_cli.plots.speed import save_speed_plot

Row = dict[str, Any]
Blocks = dict[str, str]
ROOT = Path(__file__).resolve().parent.parent
MACHINE = "[the test machine](performance.md)"
DIFFERENCE = "ΔE2000, 4 megapixels"
DEPTHS = {"8": "8-bit", "16": "16-bit", "float": "float"}


def rows_of(*arguments: str) -> list[Row]:
    rows: list[Row] = json.loads(subprocess.check_output([MACT, *arguments, "--json"]))["rows"]
    return rows


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [" | ".join(cells) for cells in (headings, *rows)]
    lines = [f"| {line} |" for line in lines]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def prose(*parts: str) -> str:
    return textwrap.fill(" ".join(parts), 100, break_on_hyphens=False)


def examples(photo: str, photos: str) -> Blocks:
    shown = {
        "convert sample_images/spheres.tif --space lab": slice(6),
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
    method = prose(
        f"These are the proved bounds from 8-bit sRGB, on {MACHINE}. In brackets is",
        "the worst error that `mact compare` finds among all 2^24 colours. The paper's highest",
        "degree is `--degree` at its most accurate published setting.",
    )
    return {"accuracy": f"{method}\n\n{table(headings, found)}"}


def paper(photo: str, photos: str) -> Blocks:
    groups: dict[str, list[Row]] = {}
    for row in rows_of("compare", "--paper"):
        groups.setdefault(
            f"`{row['space']}` {'look-up tables' if row['table_bytes'] else 'fits'}", []
        ).append(row)

    def apart(rows: list[Row], name: str) -> str:
        return f"{max(abs(row[name] / row[f'published_{name}'] - 1) for row in rows):.2%}"

    cells = (
        [title, str(len(rows)), apart(rows, "mean"), apart(rows, "max")]
        for title, rows in groups.items()
    )
    headings = [
        "the paper's table",
        "rows",
        "mean errors differ by at most",
        "maximum errors by at most",
    ]
    return {"paper": table(headings, cells)}


def _job(row: Row) -> str:
    if row.get("metric"):
        return DIFFERENCE
    return "lab to 8-bit" if row["space"] == "rgb" else f"{DEPTHS[row['depth']]} to {row['space']}"


def peers(photo: str, photos: str) -> Blocks:
    jobs: dict[str, dict[str, Row]] = {}
    between_profiles: dict[str, dict[str, Row]] = {}
    for row in rows_of("bench", "--dataset", photo, "--megapixels", "16", "--peers"):
        if "to_rgb" in row:
            name = " to ".join(row[end].removeprefix("icc:") for end in ("rgb", "to_rgb"))
            between_profiles.setdefault(name, {})[row["method"]] = row
        else:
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
    over_opencv, over_vips = lead(main, "opencv:uint8"), lead(DIFFERENCE, "libvips")
    headings = ["job", "megapixels a second", "times OpenCV", "libvips", "scikit-image"]
    floor = prose(
        f"8-bit to Lab takes {1 / lead(main, 'copy'):.2f} times as long as merely copying the",
        "pixels from uint8 to float32.",
        f"With `--degree 4,4` it is {over_opencv / lead(main, 'degree:4,4'):.2f} times as",
        "fast as OpenCV's 8-bit route.",
    )
    isa = available_isas()[0].upper().replace("AVX512", "AVX-512")
    headline = prose(
        f"On one {isa} core, 8-bit RGB to Lab is **{over_opencv:.1f} times as fast as OpenCV's**",
        "quickest route. Its worst error on the test photograph is",
        f"{figure(lab['default']['max_error'], 1)} ΔE76, where that route's is",
        f"{lab['opencv:uint8']['max_error']:.1f}. The colour difference ΔE2000 is",
        f"{over_vips:.0f} times as fast as libvips's.",
    )
    return {
        "peers": f"{table(headings, cells)}\n\n{floor}",
        "profiles": _profile_table(between_profiles),
        "headline": headline,
        "machine": _machine(photo),
    }


def _profile_table(jobs: dict[str, dict[str, Row]]) -> str:
    def cells(job: str, ours: Row, theirs: Row) -> list[str]:
        speeds = [row["megapixels_per_second"] for row in (ours, theirs)]
        errors = [figure(row["max_error"], 2) for row in (ours, theirs)]
        return [job, figure(speeds[0]), f"{speeds[0] / speeds[1]:.2f}", *errors]

    headings = [
        "8-bit job",
        "megapixels a second",
        "times Little CMS",
        "worst error",
        "Little CMS's",
    ]
    return table(headings, (cells(job, r["default"], r["little-cms"]) for job, r in jobs.items()))


def looks(photo: str, photos: str) -> Blocks:
    cells = []
    with tempfile.TemporaryDirectory() as folder:
        for size in (33, 65):
            path = Path(folder, "film.cube")
            path.write_bytes(model_look(size))
            rows = rows_of(
                "bench", "--dataset", photo, "--megapixels", "16", "--peers", "--look", str(path)
            )
            speeds = {row["method"]: row["megapixels_per_second"] for row in rows}
            leads = (speeds["default"] / speeds[f"opencolorio{way}"] for way in ("", ":rgba"))
            cells.append([f"{size}³", figure(speeds["default"]), *(f"{x:.2f}" for x in leads)])
    headings = ["nodes", "megapixels a second", "times OpenColorIO", "if that gets RGBA"]
    return {"looks": table(headings, cells)}


def arrays(photo: str, photos: str) -> Blocks:
    pixels = read_photo(Path(photo))
    ratios, chroma = layouts(pixels).values(), planes(pixels).values()
    by_layout = prose(
        f"To Lab, BGR, RGBA and planes take {min(ratios):.1f} to {max(ratios):.1f} times as long",
        f"as packed RGB, and video's 4:2:0 at most {max(chroma):.1f} times.",
    )
    times = routes(pixels)
    slowest = max(times, key=times.__getitem__)
    between = prose(
        f"Of the {len(times)} conversions between two spaces, on float32, the median takes",
        f"{statistics.median(times.values()):.2f} times as long as OpenCV's float32 RGB to Lab.",
        f"The slowest, `{slowest.replace(' | ', '` to `')}`, takes {times[slowest]:.2f} times.",
    )
    return {"layouts": by_layout, "routes": between}


def avx512(photo: str, photos: str) -> Blocks:
    """On a processor without AVX-512, that table stays as it is."""
    if "avx512" not in available_isas():
        return {}
    pixels, found = read_photo(Path(photo)), []
    for isa in ("avx512", "avx2"):
        with patch.dict(os.environ, MACT_ISA=isa):
            found.append(against_peers(pixels) | hdr(pixels))
    rows = ([*job.split(" | "), *(f"{each[job]:.2f}" for each in found)] for job in found[0])
    return {"avx512": table(["job", "times as fast as", "`avx512`", "`avx2`"], rows)}


def tone_maps(photo: str, photos: str) -> Blocks:
    """Draws the manual's comparison."""
    codes = mact.read(SAMPLES / "sunset" / "master" / "0001.png")
    shown = {
        name: mact.convert(codes, "rgb", tone_map=name, dtype="u1") for name in ("clip", *TONE_MAPS)
    }
    panels = [Panel(name, Image.fromarray(each).resize((320, 180))) for name, each in shown.items()]
    save_panels(ROOT / "docs" / "tone_maps.png", panels)
    return {}


def tone_mapping(photo: str, photos: str) -> Blocks:
    found = measure_tone_mapping(read_photo(Path(photo)))
    ffmpeg = subprocess.check_output(["ffmpeg", "-version"], text=True).split()[2].split("-")[0]
    method = prose(
        f"From 16-bit PQ to 8-bit sRGB, on one thread of {_processor()}, by",
        f"`scripts/benchmark_tone_mapping.py`. ffmpeg {ffmpeg} runs `zscale` and `tonemap`;",
        "its time to start and to read the frames is taken off.",
    )
    rows = ([f"`{name}`", *(f"{each:.2f}" for each in ratios)] for name, ratios in found.items())
    headings = ["curve", "time, over that of `clip`", "times as fast as ffmpeg"]
    return {"tone_mapping": f"{method}\n\n{table(headings, rows)}"}


def matching(photo: str, photos: str) -> Blocks:
    pixels = read_photo(Path(photo))
    seconds, peak = on_a_slide(pixels, "/dev/shm")
    text = prose(
        f"By `scripts/benchmark_matching.py` on {MACHINE}, an 8-bit array on one thread is matched",
        "{:.1f} times as fast as by OpenCV with NumPy, and {:.1f} times as fast as by OpenCV's own"
        " functions alone.".format(*times_opencv(pixels)),
        f"A gigapixel slide with `--where` takes {seconds:.0f} s and {peak:.0f} MB.",
    )
    return {"matching": text}


def _processor() -> str:
    about = dict(re.findall(r"(?m)^(.+?)\s*: (.*)", Path("/proc/cpuinfo").read_text()))
    kind = f"family {about['cpu family']}, model {about['model']}"
    return f"{os.cpu_count()} cores of an {about['model name']} ({kind})"


def _machine(photo: str) -> str:
    ours = subprocess.check_output([MACT, "--version"], text=True).strip()
    libraries = ("opencv-python-headless", "pyvips-binary", "scikit-image")
    return prose(
        f"Measured on {_processor()} with `{ours}`, against",
        ", ".join(f"{name} {version(name)}" for name in libraries) + ".",
        f"The photograph is `{Path(photo).name}`.",
    )


def gains(photo: str, photos: str) -> Blocks:
    with tempfile.TemporaryDirectory() as folder:
        for path in glob(photos):
            shutil.copy(path, folder)
        spaces = [f"--space={space}" for space in ("lab", "hsi", "sct")]
        rows = rows_of("bench", "--dataset", folder, "--peers", *spaces)
        tables = rows_of("bench", "--dataset", folder, "--paper", "--space=lab")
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
        "mean gain of the default",
        "of the paper's highest degree",
        "as printed in the paper",
        "the default's time over OpenCV's HSV",
    ]
    default = next(row for row in tables if row["method"] == "default")
    best = max(
        (row for row in tables if row["table_bytes"]), key=lambda row: row["megapixels_per_second"]
    )
    lead = default["megapixels_per_second"] / best["megapixels_per_second"]
    race = prose(
        f"The default is {lead:.2f} times as fast as the quickest of the paper's 24 look-up",
        "tables,",
        f"`{best['method']}`, whose error on these images is {figure(best['max_error'], 2)} ΔE76.",
    )
    return {"gains": f"{table(headings, cells)}\n\n{race}"}


def start_up(photo: str, photos: str) -> Blocks:
    found = measure(Path(photo), "/dev/shm", ["start_up"])["start_up"]
    imports = "importing click, NumPy, tifffile and rich's tables"
    cells = [
        ["`mact --help`", f"{found['help_over_click']:.2f}", "importing click"],
        ["converting a small TIFF", f"{found['small_tiff_over_imports']:.2f}", imports],
        ["converting a small PNG", f"{found['small_png_over_imports']:.2f}", "the same"],
    ]
    return {"start_up": table(["command", "times as long", "as"], cells)}


def photographs(photo: str, photos: str, earlier: str | None = None) -> Blocks:
    found = measure_photographs(Path(photo), "/dev/shm", ["against_vips", "profiles"], earlier)
    programs = {"mact": MACT} | ({"earlier": earlier} if earlier else {})
    *names, vips = (
        subprocess.check_output([program, "--version"], text=True).split(" (")[0].strip()
        for program in (*programs.values(), "vips")
    )
    rows = (
        [
            job,
            f"{run['mact_seconds']:.2f}",
            " / ".join(f"{run[f'{key}_times_vips']:.2f}" for key in programs),
            " / ".join(f"{run[f'{key}_mb']:.0f}" for key in programs),
            f"{run['vips_mb']:.0f}",
        ]
        for job, run in found["against_vips"].items()
    )
    method = prose(
        f"Measured on {_processor()}, on a RAM disk, against {vips}. The photograph is",
        f"`{Path(photo).name}`, enlarged to 24 megapixels, with ±3 codes of noise.",
        f"A pair of figures is for {' and for '.join(names)}." * bool(earlier),
    )
    headings = [
        "job",
        "seconds",
        "times as fast as `vips`",
        "peak memory, MB",
        "that of one `vips`",
    ]
    waits = (
        [kind, f"{run['first']:.2f}", f"{run['later']:.2f}"]
        for kind, run in found["profiles"].items()
    )
    return {
        "photographs": f"{method}\n\n{table(headings, rows)}",
        "waits": table(["profile", "the first time", "later"], waits),
    }


def scale(photo: str, photos: str) -> Blocks:
    found = measure(Path(photo), "/dev/shm", ["large_file", "many_files", "memory", "cluster"])
    large, many, memory, costs = found.values()
    cells = [
        (job, f"{run['seconds']:.1f} s; {run['times_vips']:.2f} times as fast as {peer}")
        for job, run, peer in (
            ("a 64-megapixel TIFF to float Lab", large, "`vips colourspace`"),
            ("200 one-megapixel PNGs", many, "`vips` on two files at a time"),
        )
    ]
    for codec in ("zstd", "deflate"):
        cells.append(
            (
                f"two threads, {codec}",
                f"{large[f'two_threads_{codec}']:.2f} times as fast as one thread",
            )
        )
    for command in ("convert", "compare"):
        for size, words in (("100mp", "100 megapixels"), ("1gp", "1 gigapixel")):
            peak, seconds = (memory[f"{command}_{size}_{unit}"] for unit in ("mb", "seconds"))
            cells.append(
                (
                    f"`{command}`, {words}, tiled",
                    f"{seconds:.1f} s; {peak:.0f} MB of memory at most",
                )
            )
    method = prose(
        "These are whole commands on a RAM disk, timed by `scripts/benchmark_commands.py` on",
        f"{MACHINE}. `vips` is libvips's command.",
        "Merely writing the outputs of the two tiled conversions takes",
        f"{memory['write_100mp_seconds']:.1f} and {memory['write_1gp_seconds']:.1f} s there.",
    )
    return {
        "scale": f"{method}\n\n{table(['job', 'result'], cells)}",
        "cluster": _cluster_limits(costs, 2e3 * many["seconds"] / 200),
    }


def slide(photo: str, photos: str, profile: Path | None = None) -> Blocks:
    found = measure(Path(photo), "/dev/shm", ["slide"], profile)["slide"]
    vips = subprocess.check_output(["vips", "--version"], text=True).strip()
    method = prose(
        f"A slide of {found['megapixels']:,.0f} megapixels in JPEG tiles, with",
        f"the profile `{profile.name}`," if profile else "an Adobe RGB profile,",
        f"becomes an sRGB pyramid of {found['levels']:.0f} levels in JPEG tiles of quality 85.",
        f"From `scripts/benchmark_commands.py slide`, on {MACHINE},",
        f"with {vips}.",
    )
    cells = (
        [f"`{command}`", f"{found[f'{key}seconds']:.1f}", f"{found[f'{key}mb']:.0f}"]
        for command, key in (("mact convert", ""), ("vips icc_transform", "vips_"))
    )
    return {"slide": f"{method}\n\n{table(['command', 'seconds', 'peak memory, MB'], cells)}"}


def stats(photo: str, photos: str) -> Blocks:
    found = measure_stats(Path(photo), "/dev/shm")
    speed, memory = found["speed"], found["memory"]
    text = prose(
        f"By `scripts/benchmark_stats.py` on {MACHINE}, an array on one thread is measured",
        f"{speed['array_lead']:.0f} times as fast as by scikit-image and NumPy. A gigapixel TIFF",
        f"takes {memory['whole_seconds']:.0f} s and {memory['whole_mb']:.0f} MB, or with 1,024",
        f"regions {memory['labels_seconds']:.0f} s and {memory['labels_mb']:.0f} MB.",
    )
    return {"stats": text}


def video(photo: str, photos: str) -> Blocks:
    found = measure_video(Path(photo), "/dev/shm")
    speed, memory, peer = found["speed"], found["memory"], found["libvmaf"]
    cells = [
        ("speed", f"{speed['megapixels_per_second']:.0f} megapixels a second"),
        ("against as many pixels of 8-bit RGB", f"{speed['time_over_rgb']:.2f} times as long"),
        (
            "memory at 60 and 600 frames",
            f"{memory['mb_at_60']:.0f} and {memory['mb_at_600']:.0f} MB",
        ),
        (
            "against libvmaf's `ciede`",
            f"{peer['times_libvmaf']:.0f} times as fast" if peer else "not run",
        ),
    ]
    method = prose(f"From `scripts/benchmark_video.py`, on {MACHINE}.")
    return {"video": f"{method}\n\n{table(['ΔE2000 of two 1080p y4m clips', 'result'], cells)}"}


def _cluster_limits(costs: dict[str, float], conversion_ms: float) -> str:
    serial = max(costs["scheduler_ms"], costs["client_ms"])
    each, tenfold = (times * conversion_ms + costs["worker_ms"] for times in (1, 10))
    return prose(
        f"Handing out a file costs the scheduler {costs['scheduler_ms']:.1f} ms of processor time,",
        f"the client {costs['client_ms']:.1f} ms and the worker {costs['worker_ms']:.1f} ms, as",
        "measured with 2,000 tiny files on one machine. Converting a 1-megapixel PNG takes a core",
        f"{conversion_ms:.0f} ms. So with such files, handing them out becomes the limit at about",
        f"{each / serial:.0f}",
        f"workers, and with files ten times the size at about {tenfold / serial:.0f}. But each",
        f"worker writes {12e3 / each:.0f} MB/s of float Lab, so storage that takes 1 GB/s is the",
        f"limit at about {each / 12:.0f} workers, or twice that with `--depth 16`.",
    )


def tensors(photo: str, photos: str) -> Blocks:
    """It needs PyTorch and kornia. Without a GPU, that table stays as it is."""
    import benchmark_tensors as bench
    import torch

    def timings(where: str, seconds: dict[str, float]) -> str:
        copies = {job: f"{time / seconds[bench.COPY]:.1f}" for job, time in seconds.items()}
        gains = [f"{bench.gain(seconds, job):.0f}" for job in (bench.LAB, bench.BOTH_WAYS)]
        return prose(
            f"{where} A copy takes {figure(1e3 * seconds[bench.COPY], 2)} ms.",
            f"Lab takes {copies[bench.LAB]} copies, and {copies[bench.BOTH_WAYS]} with backward:",
            f"**{gains[0]} and {gains[1]} times as fast as kornia** {version('kornia')}.",
            f"`DeltaELoss` takes {copies[bench.LOSS]}, and {copies[bench.LOSS_BOTH_WAYS]} with",
            "backward.",
        )

    on_cpu = f"**CPU:** 32 × 3 × 224 × 224 floats, on one thread of {MACHINE}."
    blocks = {"tensors_on_cpu": timings(on_cpu, bench.on_cpu())}
    if torch.cuda.is_available():
        on_gpu = f"**{torch.cuda.get_device_name()}:** 67 million pixels, with kornia compiled."
        blocks["tensors_on_gpu"] = timings(on_gpu, bench.on_gpu()[0])
    return blocks


def fits(photo: str, photos: str) -> Blocks:
    headings = ["function", "`ulp_error`", "ns a number", "times glibc's", "times its vector one"]
    return {"fits": table(headings, speed_rows())}


def cores(photo: str, photos: str) -> Blocks:
    found = times_over_avx2(photo)
    rows = ([job, *(figure(each[job], 2) for each in found.values())] for job in found["`numpy`"])
    return {"cores": table(["job", *found], rows)}


PARTS: dict[str, Callable[[str, str], Blocks]] = {
    part.__name__: part
    for part in (
        examples,
        accuracy,
        paper,
        peers,
        looks,
        arrays,
        avx512,
        tone_maps,
        tone_mapping,
        matching,
        gains,
        start_up,
        photographs,
        scale,
        slide,
        tensors,
        stats,
        video,
        fits,
        cores,
    )
}


def fill(blocks: Blocks) -> None:
    def replacement(match: re.Match[str]) -> str:
        return f"{match[1]}\n{blocks[match[2]]}\n{match[3]}" if match[2] in blocks else match[0]

    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        marks = r"(?s)(<!-- figures: (\w+) -->).*?(<!-- end -->)"
        page.write_text(re.sub(marks, replacement, page.read_text()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photo")
    parser.add_argument("photos")
    parser.add_argument("--profile", type=Path)
    parser.add_argument("--earlier")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    given = parser.parse_intermixed_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"no part {unknown.pop()}; use {', '.join(PARTS)}")
    runs = PARTS | {"slide": partial(slide, profile=given.profile)}
    runs["photographs"] = partial(photographs, earlier=given.earlier)
    for name in given.parts or PARTS:
        fill(runs[name](given.photo, given.photos))
