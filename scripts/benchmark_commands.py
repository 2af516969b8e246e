"""Times whole commands: start-up, against vips, on threads, at a gigapixel, a slide, a cluster.

    python scripts/benchmark_commands.py [--photo FILE] [--folder /dev/shm] [PART ...]
    python scripts/benchmark_commands.py --profile SCANNER.icc [--slide-side N] slide

It needs a Unix system, the `vips` program and the test extra. The part `memory` needs 16 GB free
in the folder.
The part `slide` embeds --profile in the slide, or else Adobe RGB.
"""

import argparse
import compileall
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
import tifffile
from numpy.typing import NDArray

import mact_cli as mact
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

Array = NDArray[Any]
Command = Sequence[str | Path]
Figures = dict[str, float]
ScaledPart = Callable[[Array, Path, float], Figures]  # of a photograph, a folder and a scale
SAMPLES = Path(__file__).parent.parent / "sample_images"
MACT = str(Path(sys.executable).with_name("mact"))
TILE = 512
GIGAPIXEL_SIDE = 31_623
SLIDE_TILE, SLIDE_MICRONS = 240, 0.25  # as Aperio's scanners write
SLIDE_QUALITY = 85  # from 90, vips stores RGB in place of YCbCr, and the pyramids would differ

# Runs a command, and prints its seconds and its peak memory in bytes. A process's peak includes
# the memory of the one that forked it, so this small program starts it, and not the benchmark.
PEAK_METER = """import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(status != 0)"""


def tiled(photo: Array, height: int, width: int, top: int = 0, left: int = 0) -> Array:
    """A window on the photograph, repeated without end in both directions."""
    rows = np.arange(top, top + height) % photo.shape[0]
    tile: Array = photo[rows].take(np.arange(left, left + width) % photo.shape[1], axis=1)
    return tile


def side_by_side(commands: list[Command], rounds: int, outputs: Path | None = None) -> list[float]:
    """Each command's best time over rounds in which they take turns. `outputs` is emptied first."""
    best = [float("inf")] * len(commands)
    for _ in range(rounds):
        for k, command in enumerate(commands):
            if outputs:
                shutil.rmtree(outputs, ignore_errors=True)
                outputs.mkdir()
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            best[k] = min(best[k], time.perf_counter() - start)
    return best


def start_up(photo: Array, folder: Path) -> Figures:
    compileall.compile_dir(SAMPLES.parent / "mact_cli", quiet=1)  # as an install does
    out = folder / "out"
    imports = "import click, numpy, tifffile, rich.table"
    commands: list[Command] = [
        [MACT, "--help"],
        [sys.executable, "-c", "import click"],
        [MACT, "convert", SAMPLES / "chart.tif", "-o", out],
        [MACT, "convert", SAMPLES / "hues.png", "-o", out],
        [sys.executable, "-c", imports],
    ]
    usage, click, tiff, png, libraries = side_by_side(commands, 15, out)
    return {
        "help_over_click": usage / click,
        "small_tiff_over_imports": tiff / libraries,
        "small_png_over_imports": png / libraries,
    }


def large_file(photo: Array, folder: Path) -> Figures:
    source, out = folder / "large.tif", folder / "out"
    tifffile.imwrite(source, tiled(photo, 8000, 8000), photometric="rgb", rowsperstrip=128)
    ours: Command = [MACT, "convert", source, "-o", out]
    theirs: Command = ["vips", "colourspace", source, out / "large.tif", "lab"]
    seconds, vips = side_by_side([ours, theirs], 5, out)
    figures = {"seconds": seconds, "times_vips": vips / seconds}
    for codec in ("zstd", "deflate"):
        runs: list[Command] = [[*ours, "--compress", codec, "--threads", n] for n in "12"]
        one, two = side_by_side(runs, 5 if codec == "zstd" else 1, out)
        figures[f"two_threads_{codec}"] = one / two
    return figures


def many_files(photo: Array, folder: Path) -> Figures:
    source, out = folder / "many", folder / "out"
    source.mkdir()
    for k in range(200):
        pixels = tiled(photo, 1000, 1000, 7 * k, 13 * k)
        (source / f"{k:03}.png").write_bytes(imagecodecs.png_encode(pixels, level=1))
    each = 'ls "$1" | xargs -P2 -I{} vips colourspace "$1/{}" "$2/{}.tif" lab'
    commands: list[Command] = [
        [MACT, "convert", source, "-o", out],
        ["sh", "-c", each, "sh", source, out],
    ]
    seconds, vips = side_by_side(commands, 2, out)
    return {"seconds": seconds, "times_vips": vips / seconds}


def metered(command: Command) -> tuple[float, float]:
    """The command's seconds, and its peak memory in MB."""
    seconds, peak = subprocess.check_output([sys.executable, "-c", PEAK_METER, *command]).split()
    return float(seconds), int(peak) / 1e6


def write_tiled(path: Path, photo: Array, side: int) -> None:
    def tiles() -> Iterator[Array]:
        for top in range(0, side, TILE):
            yield from (tiled(photo, TILE, TILE, top, left) for left in range(0, side, TILE))

    shape = (side, side, 3)
    tifffile.imwrite(path, tiles(), shape=shape, dtype="u1", tile=(TILE, TILE), photometric="rgb")


def check_last_pixel(path: Path, photo: Array, side: int) -> None:
    """Two other readers must find the right colour at the far end of a file past 4 GiB."""
    import pyvips

    expected = mact.convert(tiled(photo, 1, 1, side - 1, side - 1))[0, 0]
    with tifffile.TiffFile(path) as file:
        page = file.pages.first
        file.filehandle.seek(page.dataoffsets[-1])
        data = file.filehandle.read(page.databytecounts[-1])
        segment, (_, _, top, left, _), _ = page.decode(data, len(page.dataoffsets) - 1)
    assert segment is not None
    np.testing.assert_array_equal(segment[0, side - 1 - top, side - 1 - left], expected)
    corner = pyvips.Image.new_from_file(str(path), access="sequential").crop(
        side - 1, side - 1, 1, 1
    )
    np.testing.assert_array_equal(np.frombuffer(corner.write_to_memory(), np.float32), expected)


def plain_write_seconds(path: Path, size: int) -> float:
    """What the storage alone takes."""
    block, start = bytes(1 << 20), time.perf_counter()
    with open(path, "wb") as file:
        for _ in range(size >> 20):
            file.write(block)
    seconds = time.perf_counter() - start
    path.unlink()
    return seconds


def memory(photo: Array, folder: Path) -> Figures:
    figures: Figures = {}
    for name, side in (("100mp", 10_000), ("1gp", GIGAPIXEL_SIDE)):
        source, lab = folder / f"{name}.tif", folder / f"{name}.lab.tif"
        write_tiled(source, photo, side)
        # A virtual machine is slow to hand over fresh memory, so the first write does not count.
        writes = [plain_write_seconds(lab, 12 * side * side) for _ in range(2)]
        figures[f"write_{name}_seconds"] = writes[-1]
        for command, paths in (("convert", [source]), ("compare", [source, lab])):
            seconds, peak = metered([MACT, command, *paths])
            figures |= {f"{command}_{name}_seconds": seconds, f"{command}_{name}_mb": peak}
        check_last_pixel(lab, photo, side)
        lab.unlink()
        source.unlink()
    return figures


def write_slide(path: Path, photo: Array, side: int, profile: bytes) -> None:
    """A plain TIFF. vips would read a scanner's own format through OpenSlide, which is slower."""
    starts = range(0, side, SLIDE_TILE)
    tifffile.imwrite(
        path,
        (tiled(photo, SLIDE_TILE, SLIDE_TILE, top, left) for top in starts for left in starts),
        shape=(side, side, 3),
        dtype="u1",
        tile=(SLIDE_TILE, SLIDE_TILE),
        photometric="rgb",
        compression="jpeg",
        compressionargs={"level": SLIDE_QUALITY},
        iccprofile=profile,
        resolution=(1e4 / SLIDE_MICRONS,) * 2,
        resolutionunit="centimeter",
        metadata=None,
    )


def check_pyramid(ours: Path, theirs: Path) -> int:
    """Three readers must find every level, with the colours that vips made. Returns the levels."""
    import openslide
    import pyvips

    with openslide.OpenSlide(ours) as mine, openslide.OpenSlide(theirs) as other:
        levels: int = mine.level_count
        assert levels == other.level_count and max(mine.level_dimensions[-1]) <= 256
        np.testing.assert_allclose(float(mine.properties["openslide.mpp-x"]), SLIDE_MICRONS)
        corner = (mine.dimensions[0] - 256,) * 2
        first, second = (np.asarray(s.read_region(corner, 0, (256, 256))) for s in (mine, other))
        assert np.abs(first.astype(int) - second).mean() < 3
    with tifffile.TiffFile(ours) as file:
        assert len(file.series[0].levels) == levels
    assert pyvips.Image.tiffload(str(ours)).get("n-pages") == levels
    return levels


def slide(
    photo: Array, folder: Path, profile: Path | None = None, side: int = GIGAPIXEL_SIDE
) -> Figures:
    source, ours, theirs = (folder / f"{name}.tif" for name in ("slide", "ours", "theirs"))
    embedded = profile.read_bytes() if profile else profile_of(NAMED_SPACES["adobe-rgb"])
    write_slide(source, photo, side, embedded)
    options = ["--space=rgb", "--pyramid", "--compress=jpeg", f"--quality={SLIDE_QUALITY}", "-q"]
    saving = f"tile,tile-width=256,tile-height=256,pyramid,compression=jpeg,Q={SLIDE_QUALITY}"
    commands: dict[Path, Command] = {
        ours: [MACT, "convert", source, "-o", ours, *options],
        theirs: ["vips", "icc_transform", source, f"{theirs}[{saving}]", "srgb", "--embedded"],
    }
    runs: dict[Path, list[tuple[float, float]]] = {ours: [], theirs: []}
    for output, command in [*commands.items()] * 2:
        output.unlink(missing_ok=True)
        runs[output].append(metered(command))
    seconds, vips_seconds = (min(seconds for seconds, _ in each) for each in runs.values())
    peak, vips_peak = (max(peak for _, peak in each) for each in runs.values())
    return {
        "megapixels": side * side / 1e6,
        "levels": check_pyramid(ours, theirs),
        "seconds": seconds,
        "mb": peak,
        "vips_seconds": vips_seconds,
        "vips_mb": vips_peak,
    }


def cluster(photo: Array, folder: Path) -> Figures:
    """The processor time that handing out a file costs. The files are tiny, so that is all."""
    import psutil
    from distributed import LocalCluster

    source, count = folder / "tiny", 2000
    source.mkdir()
    for k in range(count):
        tifffile.imwrite(source / f"{k}.tif", photo[:16, :16], photometric="rgb")
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as workers:
        here = psutil.Process()  # the scheduler runs in this process
        processes = [[here], here.children(recursive=True)]

        def spent() -> list[float]:
            """By the scheduler, by the workers, and by the client once it has ended."""
            times = [sum(sum(p.cpu_times()[:2]) for p in group) for group in processes]
            return [*times, sum(here.cpu_times()[2:4])]

        before = spent()
        command = [MACT, "convert", str(source), "--scheduler", workers.scheduler_address, "-q"]
        subprocess.run(command, check=True)
        costs = [
            1e3 * (after - start) / count for start, after in zip(before, spent(), strict=True)
        ]
    return dict(zip(("scheduler_ms", "worker_ms", "client_ms"), costs, strict=True))


PARTS: dict[str, Callable[[Array, Path], Figures]] = {
    part.__name__: part for part in (start_up, large_file, many_files, memory, slide, cluster)
}


def read_photo(path: Path) -> Array:
    return (mact.read(path).pixels[..., :3] * 255).round().astype(np.uint8)


def measure(
    photo: Path,
    folder: str,
    parts: Sequence[str],
    profile: Path | None = None,
    slide_side: int = GIGAPIXEL_SIDE,
) -> dict[str, Figures]:
    pixels, figures = read_photo(photo), {}
    runs = PARTS | {"slide": partial(slide, profile=profile, side=slide_side)}
    for part in parts:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            figures[part] = runs[part](pixels, Path(scratch))
        print(part, figures[part], file=sys.stderr)
    return figures


def benchmark_parser(usage: str | None, parts: Collection[str]) -> argparse.ArgumentParser:
    """With the arguments that the benchmarks share: --photo, and the parts to run."""

    def known_part(name: str) -> str:
        if name not in parts:
            raise argparse.ArgumentTypeError(f"no part {name}; use {', '.join(parts)}")
        return name

    parser = argparse.ArgumentParser(usage=usage)
    parser.add_argument("--photo", type=Path, default=SAMPLES / "spheres.tif")
    parser.add_argument("parts", nargs="*", metavar="PART", type=known_part, help=", ".join(parts))
    return parser


def measure_parts(
    parts: Mapping[str, ScaledPart],
    photo: Path,
    folder: str | None,
    chosen: Sequence[str] = (),
    scale: float = 1.0,
) -> dict[str, Figures]:
    """Runs the chosen parts, or all, each in an empty folder of its own."""
    found = {}
    for name in chosen or parts:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            found[name] = parts[name](read_photo(photo), Path(scratch), scale)
    return found


def print_parts(usage: str | None, parts: Mapping[str, ScaledPart]) -> None:
    """The command line of a benchmark whose parts can be scaled down."""
    parser = benchmark_parser(usage, parts)
    parser.add_argument("--folder")
    parser.add_argument("--scale", type=float, default=1.0)
    given = parser.parse_args()
    found = measure_parts(parts, given.photo, given.folder, given.parts, given.scale)
    print(json.dumps(found, indent=2))


if __name__ == "__main__":
    parser = benchmark_parser(__doc__, PARTS)
    parser.add_argument("--folder", default="/dev/shm")
    parser.add_argument("--profile", type=Path)
    parser.add_argument("--slide-side", type=int, default=GIGAPIXEL_SIDE)
    given = parser.parse_args()
    chosen = given.parts or list(PARTS)
    found = measure(given.photo, given.folder, chosen, given.profile, given.slide_side)
    print(json.dumps(found, indent=2))
