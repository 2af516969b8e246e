"""Times tone mapping on one thread, from 16-bit PQ to 8-bit sRGB, against clipping and ffmpeg.

    python scripts/benchmark_tone_mapping.py [--photo FILE]

It needs the test extra, and an ffmpeg with the filter zscale.
"""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from benchmark_arrays import ROUNDS, ours
from benchmark_commands import Array, benchmark_parser, read_photo, tiled

import mact_cli as mact
from mact_cli.bench.timing import best_times
from mact_cli.color.tone_mapping import TONE_MAPS

WIDTH, HEIGHT, FRAMES = 3840, 2160, 4
# As ffmpeg's manual does it, with its quickest curve that keeps highlights.
FILTERS = (
    "setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=gbr:range=pc,"
    "zscale=transfer=linear:npl=203,format=gbrpf32le,tonemap=reinhard:desat=0:peak=4.93,"
    "zscale=transfer=iec61966-2-1:primaries=709,format=gbrp"
)


def ffmpeg(frames: Path, filters: str) -> None:
    """It gets the planes that zscale wants, and gives planes."""
    given = f"-f rawvideo -pix_fmt gbrp16le -s {WIDTH}x{HEIGHT} -threads 1 -i".split()
    rest = ["-vf", filters, "-threads", "1", "-f", "null", "-"]
    subprocess.run(
        ["ffmpeg", "-v", "error", "-filter_threads", "1", *given, frames, *rest], check=True
    )


def measure_tone_mapping(photo: Array) -> dict[str, tuple[float, float]]:
    """For each curve: its time over clipping's, and ffmpeg's time over its own."""
    codes = mact.convert(tiled(photo, HEIGHT, WIDTH), to_rgb="bt2100-pq", exposure=2.3, dtype="u2")
    runs = [
        ours(codes, "rgb", rgb="bt2100-pq", tone_map=name, dtype="u1")
        for name in ("clip", *TONE_MAPS)
    ]
    with tempfile.TemporaryDirectory() as folder:
        frames = Path(folder, "frames.raw")
        frames.write_bytes(np.moveaxis(codes[..., [1, 2, 0]], -1, 0).tobytes() * FRAMES)
        peers = [partial(ffmpeg, frames, filters) for filters in (FILTERS, "null")]
        whole, reading, clipping, *mapping = best_times([*peers, *runs], ROUNDS)
    theirs = (whole - reading) / FRAMES
    pairs = zip(TONE_MAPS, mapping, strict=True)
    return {name: (seconds / clipping, theirs / seconds) for name, seconds in pairs}


if __name__ == "__main__":
    photo = read_photo(benchmark_parser(__doc__, ()).parse_args().photo)
    for name, (over_clipping, lead) in measure_tone_mapping(photo).items():
        print(f"{name}: {over_clipping:.2f} times clipping's time; {lead:.2f} times ffmpeg's speed")
