"""Times `mact compare` on two 1080p y4m clips: against RGB, at two lengths, and against libvmaf.

    python scripts/benchmark_video.py [--photo FILE] [--folder /dev/shm] [--scale S] [PART ...]

--scale shortens every clip to that share of its frames. The part `memory` writes 4 GB. The part
`libvmaf` needs libvmaf's program `vmaf`, or an ffmpeg that was built with it, on the path.
"""

import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import tifffile
from benchmark_commands import (
    Array,
    Command,
    Figures,
    measure_parts,
    metered,
    print_parts,
    side_by_side,
    tiled,
)

from mact_cli.engine.threads import usable_cores

HEIGHT, WIDTH = 1080, 1920
DISTINCT = 6  # frames, which a clip repeats
BT709 = np.array([[0.2126, 0.7152, 0.0722], [-0.1146, -0.3854, 0.5], [0.5, -0.4542, -0.0458]])


def pans(photo: Array, is_noisy: bool) -> Iterator[Array]:
    random = np.random.default_rng(1)
    for frame in range(DISTINCT):
        rgb = tiled(photo, HEIGHT, WIDTH, 6 * frame, 12 * frame)
        yield (rgb + is_noisy * random.integers(-4, 5, rgb.shape)).clip(0, 255).astype(np.uint8)


def y4m_frame(rgb: Array) -> bytes:
    codes = (rgb / 255) @ BT709.T * (219, 224, 224) + (16, 128, 128)
    luma, cb, cr = np.moveaxis(codes.round().astype(np.uint8), 2, 0)
    return b"".join([b"FRAME\n", *(each.tobytes() for each in (luma, cb[::2, ::2], cr[::2, ::2]))])


def clips(photo: Array, folder: Path, frames: int) -> list[Path]:
    paths = [folder / "a.y4m", folder / "b.y4m"]
    for is_noisy, path in enumerate(paths):
        distinct = list(map(y4m_frame, pans(photo, bool(is_noisy))))
        with path.open("wb") as file:
            file.write(f"YUV4MPEG2 W{WIDTH} H{HEIGHT} F25:1 Ip C420mpeg2\n".encode())
            file.writelines(distinct[frame % DISTINCT] for frame in range(frames))
    return paths


def compare(paths: Sequence[Path], *options: str) -> Command:
    return [sys.executable, "-m", "mact_cli", "compare", *paths, "--json", *options]


def speed(photo: Array, folder: Path, scale: float) -> Figures:
    """The RGB is the same frames, one below the other, in an uncompressed TIFF of 8 bits."""
    frames, stills = max(1, round(120 * scale)), [folder / "a.tif", folder / "b.tif"]
    for is_noisy, path in enumerate(stills):
        distinct = list(pans(photo, bool(is_noisy)))
        strips = (distinct[frame % DISTINCT].tobytes() for frame in range(frames))
        shape = (frames * HEIGHT, WIDTH, 3)
        tifffile.imwrite(path, strips, shape=shape, dtype="u1", rowsperstrip=HEIGHT, bigtiff=True)
    video, rgb = side_by_side([compare(clips(photo, folder, frames)), compare(stills)], 5)
    return {
        "megapixels_per_second": frames * HEIGHT * WIDTH / 1e6 / video,
        "time_over_rgb": video / rgb,
    }


def memory(photo: Array, folder: Path, scale: float) -> Figures:
    """With a row for each frame, which is the one thing that grows."""
    few, many = (
        metered(compare(clips(photo, folder, max(1, round(frames * scale))), "--per-page"))[1]
        for frames in (60, 600)
    )
    return {"mb_at_60": few, "mb_at_600": many, "growth": many / few}


def ciede(paths: Sequence[Path], threads: int) -> Command | None:
    """libvmaf's ΔE2000 alone, with no model."""
    if shutil.which("vmaf"):
        only = ["--feature", "ciede", "--no_prediction", "--threads", str(threads), "--quiet"]
        return ["vmaf", "--reference", paths[0], "--distorted", paths[1], *only]
    if shutil.which("ffmpeg") and b" libvmaf " in subprocess.check_output(
        ["ffmpeg", "-v", "error", "-filters"]
    ):
        graph = f"libvmaf=model=:feature=name=ciede:n_threads={threads}"
        inputs: Command = ["-i", paths[1], "-i", paths[0]]
        return ["ffmpeg", "-v", "error", "-nostdin", *inputs, "-lavfi", graph, "-f", "null", "-"]
    return None


def libvmaf(photo: Array, folder: Path, scale: float) -> Figures:
    """Both get every core. It is empty if libvmaf is not there."""
    frames = max(1, round(60 * scale))
    paths = clips(photo, folder, frames)
    if not (theirs := ciede(paths, usable_cores())):
        print("libvmaf was not found, so it was not timed", file=sys.stderr)
        return {}
    seconds, peer = side_by_side([compare(paths, "--per-page"), theirs], 2)
    return {
        "its_megapixels_per_second": frames * HEIGHT * WIDTH / 1e6 / peer,
        "times_libvmaf": peer / seconds,
    }


PARTS = {part.__name__: part for part in (speed, memory, libvmaf)}


measure_video = partial(measure_parts, PARTS)

if __name__ == "__main__":
    print_parts(__doc__, PARTS)
