"""Times whole commands on photographs: against vips, and with a profile against without one.

    python scripts/benchmark_photographs.py [--photo FILE] [--earlier MACT] [PART ...]

It needs a Unix system and the `vips` program. --earlier names the `mact` of another release, which
then takes its turn too.
"""

import compileall
import json
import os
import shutil
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from benchmark_commands import (
    MACT,
    SAMPLES,
    Array,
    Command,
    Figures,
    benchmark_parser,
    metered,
    read_photo,
    side_by_side,
)
from PIL import Image

from mact_cli.bench.model_profiles import model_scanner
from mact_cli.color.curves import PowerCurve
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES

SIZE, NOISE, QUALITY = (6000, 4000), 3, 90
FOLDER_FILES, ROUNDS = 12, 9
ADOBE = NAMED_SPACES["adobe-rgb"]


def enlarged(photo: Array) -> Image.Image:
    """The noise makes it as hard to compress as a camera's."""
    pixels = np.asarray(Image.fromarray(photo).resize(SIZE, Image.Resampling.BICUBIC))
    noise = np.random.default_rng(0).integers(-NOISE, NOISE + 1, pixels.shape, np.int16)
    return Image.fromarray((pixels + noise).clip(0, 255).astype(np.uint8))


def race(commands: dict[str, Command], outputs: Path, rounds: int) -> Figures:
    """Each one's median time, its peak memory, and its median speed over vips's in a round."""
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in commands}
    for _ in range(1 + rounds):  # the first round fills the caches
        for name, command in commands.items():
            shutil.rmtree(outputs, ignore_errors=True)
            outputs.mkdir()
            runs[name].append(metered(command))
    figures: Figures = {}
    for name, (_, *found) in runs.items():
        pairs = zip(runs["vips"][1:], found, strict=True)
        figures[f"{name}_seconds"] = statistics.median(seconds for seconds, _ in found)
        figures[f"{name}_mb"] = max(peak for _, peak in found)
        figures[f"{name}_times_vips"] = statistics.median(a[0] / b[0] for a, b in pairs)
    return figures


def against_vips(photo: Array, folder: Path, earlier: str | None) -> dict[str, Figures]:
    image, out, many = enlarged(photo), folder / "out", folder / "many"
    tagged, jpeg, png, lzw = (folder / name for name in ("tagged.jpg", "a.jpg", "a.png", "a.tif"))
    image.save(tagged, quality=QUALITY, icc_profile=profile_of(ADOBE))
    image.save(jpeg, quality=QUALITY)
    image.save(png)
    image.save(lzw, compression="tiff_lzw", tiffinfo={317: 2})  # with the usual predictor
    many.mkdir()
    for number in range(FOLDER_FILES):
        shutil.copy(tagged, many / f"{number}.jpg")
    for_the_web = ["--space=rgb", "--quality=85"]
    each = 'ls "$1" | xargs -P2 -I{} vips icc_transform "$1/{}" "$2/{}[Q=85]" srgb --embedded'
    jobs: dict[str, tuple[Command, Command]] = {
        "a JPEG in Adobe RGB to an sRGB JPEG": (
            [tagged, "-o", out / "a.jpg", *for_the_web],
            ["vips", "icc_transform", tagged, f"{out / 'a.jpg'}[Q=85]", "srgb", "--embedded"],
        ),
        f"a folder of {FOLDER_FILES} of those": (
            [many, "-o", out, "--format=jpg", *for_the_web],
            ["sh", "-c", each, "sh", many, out],
        ),
    }
    for title, source in (("a JPEG", jpeg), ("a PNG", png), ("an LZW TIFF", lzw)):
        theirs: Command = ["vips", "colourspace", source, out / "a.tif", "lab"]
        jobs[f"{title} to a Lab TIFF"] = [source, "-o", out / "a.tif"], theirs
    programs = {"mact": MACT} | ({"earlier": earlier} if earlier else {})
    return {
        job: race(
            {name: [program, "convert", *ours] for name, program in programs.items()}
            | {"vips": theirs},
            out,
            ROUNDS // 3 if many in ours else ROUNDS,
        )
        for job, (ours, theirs) in jobs.items()
    }


def profiles(photo: Array, folder: Path, earlier: str | None) -> dict[str, Figures]:
    """A small JPEG to Lab: how many times as long as with no profile."""
    monitor = replace(ADOBE, name="monitor", curves=(PowerCurve(2.1),) * 3)
    kinds = {
        "none": None,
        "a standard space's": profile_of(ADOBE),
        "any other matrix profile": profile_of(monitor),
        "a table profile": model_scanner(),
    }
    out, commands = folder / "out", list[Command]()
    for number, profile in enumerate(kinds.values()):
        Image.fromarray(photo[:64, :64]).save(folder / f"{number}.jpg", icc_profile=profile)
        # The first cache is in the folder that is emptied before each run.
        for cache in (out / "cache", folder / "cache"):
            convert = [MACT, "convert", folder / f"{number}.jpg", "-o", out / "a.tif"]
            commands.append(["env", f"MACT_CACHE={cache}", *map(str, convert)])
    _, plain, *times = side_by_side(commands, 2 * ROUNDS, out)
    found = zip(list(kinds)[1:], times[::2], times[1::2], strict=True)
    return {kind: {"first": first / plain, "later": later / plain} for kind, first, later in found}


PARTS = {part.__name__: part for part in (against_vips, profiles)}


def measure_photographs(
    photo: Path, folder: str, parts: list[str], earlier: str | None = None
) -> dict[str, dict[str, Figures]]:
    compileall.compile_dir(SAMPLES.parent / "mact_cli", quiet=1)  # as an install does
    pixels, figures = read_photo(photo), {}
    for part in parts:
        with (
            tempfile.TemporaryDirectory(dir=folder) as scratch,
            patch.dict(os.environ, MACT_CACHE=f"{scratch}/cache"),
        ):
            figures[part] = PARTS[part](pixels, Path(scratch), earlier)
        print(part, "done", file=sys.stderr)
    return figures


if __name__ == "__main__":
    parser = benchmark_parser(__doc__, PARTS)
    parser.add_argument("--folder", default="/dev/shm")
    parser.add_argument("--earlier")
    given = parser.parse_args()
    chosen = given.parts or list(PARTS)
    print(
        json.dumps(measure_photographs(given.photo, given.folder, chosen, given.earlier), indent=2)
    )
