"""Times `mact.convert` on one thread: against peers, in each layout, and between all spaces.

    python scripts/benchmark_arrays.py [--photo FILE] [PART ...]

It needs the test extra. Every figure is the ratio of two times that were taken in turns.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import cv2
import numpy as np
from benchmark_commands import Array, Figures, benchmark_parser, read_photo, tiled

import mact_cli as mact
from mact_cli.bench.little_cms_peer import LittleCms
from mact_cli.bench.timing import best_times
from mact_cli.color.chroma import Planes
from mact_cli.color.icc.writer import profile_of
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.samples import Decoding, YCbCr
from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.engine.conversion import ColorSpec, Conversion
from mact_cli.engine.plan import make_plan

Run = Callable[[], object]
SIDE = 4096
ROUNDS = 15
TILES = 500  # a tile is too quick to time alone, so one run converts this many


def ours(pixels: Array, space: str = "lab", **options: Any) -> Run:
    out = mact.convert(pixels, space, **options)
    return partial(mact.convert, pixels, space, out=out, threads=1, **options)


def opencv(pixels: Array, code: int) -> Run:
    cv2.setNumThreads(1)
    return partial(cv2.cvtColor, pixels, code, dst=np.empty_like(pixels))


def little_cms(pixels: Array, source: str, target: str) -> Run:
    first, second = (profile_of(NAMED_SPACES[name]) for name in (source, target))
    return partial(LittleCms(first, second, pixels.dtype.name), pixels, np.empty_like(pixels))


def times_as_long(run: Run, other: Run) -> float:
    first, second = best_times([run, other], ROUNDS)
    return first / second


def against_peers(photo: Array) -> Figures:
    """How many times as fast mact is."""
    rgb = tiled(photo, SIDE, SIDE)
    floats, tile = rgb / np.float32(255), tiled(photo, 64, 64)
    noise = np.random.default_rng(0).integers(0, 256, rgb.shape, np.uint8)
    codes, to_lab = mact.convert(rgb, encoding="opencv"), cv2.COLOR_RGB2Lab
    from_bytes, from_floats = opencv(rgb, to_lab), opencv(floats, to_lab)
    back, hsv = opencv(codes, cv2.COLOR_Lab2RGB), opencv(floats, cv2.COLOR_RGB2HSV)
    bytes_, same = "OpenCV's 8-bit route", "OpenCV's float32 route"
    races: dict[str, tuple[Run, Run]] = {
        f"8-bit to Lab | {bytes_}": (ours(rgb), from_bytes),
        f'the same, `encoding="opencv"` | {bytes_}': (ours(rgb, encoding="opencv"), from_bytes),
        f"the same, `--degree 4,4` | {bytes_}": (ours(rgb, degree=(4, 4)), from_bytes),
        f"16-bit to Lab | {same}": (ours(rgb * np.uint16(257)), from_floats),
        f"float32 to Lab | {same}": (ours(floats), from_floats),
        f"Lab to 8-bit RGB | {bytes_}": (
            ours(mact.convert(rgb), "rgb", source="lab", dtype="u1"),
            back,
        ),
        "8-bit to HSI | OpenCV's float32 HSV": (ours(rgb, "hsi"), hsv),
        "8-bit to HSV | OpenCV's float32 HSV": (ours(rgb, "hsv"), hsv),
        "Adobe RGB to sRGB, 8 bits | Little CMS": (
            ours(rgb, "rgb", rgb="adobe-rgb", dtype="u1"),
            little_cms(rgb, "adobe-rgb", "srgb"),
        ),
        "the same, on noise | Little CMS": (
            ours(noise, "rgb", rgb="adobe-rgb", dtype="u1"),
            little_cms(noise, "adobe-rgb", "srgb"),
        ),
        "sRGB to Adobe RGB, 8 bits | Little CMS": (
            ours(rgb, "rgb", to_rgb="adobe-rgb", dtype="u1"),
            little_cms(rgb, "srgb", "adobe-rgb"),
        ),
        f"a 64×64 tile through `mact.convert` | {bytes_}": (
            lambda: all(mact.convert(tile).size for _ in range(TILES)),
            lambda: all(cv2.cvtColor(tile, to_lab).size for _ in range(TILES)),
        ),
        "16-bit PQ to ICtCp | mact's 16-bit sRGB to Lab": (
            ours(
                mact.convert(rgb, "rgb", to_rgb="bt2100-pq", dtype="u2"), "ictcp", rgb="bt2100-pq"
            ),
            ours(rgb * np.uint16(257)),
        ),
        "8-bit to Lab | a copy from uint8 to float32": (ours(rgb), partial(np.copyto, floats, rgb)),
    }
    return {job: times_as_long(theirs, mine) for job, (mine, theirs) in races.items()}


def hdr(photo: Array) -> Figures:
    """How many times as fast mact is. It needs the package opencolorio."""
    import PyOpenColorIO as ocio

    rgb = tiled(photo, SIDE, SIDE)
    floats = mact.convert(rgb, "rgb", to_rgb="bt2100-pq")
    curve = ocio.BuiltinTransform("CURVE - ST-2084_to_LINEAR")
    processor = ocio.Config.CreateRaw().getProcessor(curve).getDefaultCPUProcessor()
    images = [ocio.PackedImageDesc(each, SIDE, SIDE, 3) for each in (floats, floats.copy())]
    to_light = ours(floats, "rgb", rgb="bt2100-pq", to_rgb="linear-bt2020")
    return {
        "float32 PQ to linear | OpenColorIO's default processor": times_as_long(
            partial(processor.apply, *images), to_light
        ),
    }


def layouts(photo: Array) -> Figures:
    """To Lab: how many times as long as packed RGB."""
    figures: Figures = {}
    rgb = tiled(photo, SIDE, SIDE)
    for pixels in (rgb, rgb * np.uint16(257), rgb / np.float32(255)):
        batch = pixels.reshape(-1, 32, 32, 3).transpose(0, 3, 1, 2).copy()
        runs = {
            "BGR": ours(pixels, order="bgr"),
            "planes": ours(pixels.transpose(2, 0, 1).copy(), channel_axis=0),
            "a batch of 32×32 planes": ours(batch, channel_axis=1),
            "RGBA": ours(np.dstack([pixels, pixels[..., 0]])),
        }
        packed, *others = best_times([ours(pixels), *runs.values()], ROUNDS)
        figures |= {
            f"{pixels.dtype} | {name}": time / packed
            for name, time in zip(runs, others, strict=True)
        }
    return figures


def planes(photo: Array) -> Figures:
    """8-bit 4:2:0 planes of video to Lab: how many times as long as packed RGB."""
    rgb = tiled(photo, SIDE, SIDE)
    luma, *chroma = np.moveaxis(cv2.cvtColor(rgb, cv2.COLOR_RGB2YUV), 2, 0)
    cb, cr = (plane[::2, ::2].copy() for plane in chroma)
    decoding = Decoding(ycbcr=YCbCr.narrow_range(8))
    run = make_plan(Conversion(ColorSpec("rgb"), ColorSpec("lab"), decoding=decoding)).run
    out = np.empty((SIDE * SIDE, 3), np.float32)
    sitings = {"repeated": ((True, True), False), "bilinear": ((True, False), True)}
    given = (Planes.sited((luma.copy(), cb, cr), (2, 2), *each) for each in sitings.values())
    packed, *others = best_times([ours(rgb), *(partial(run, each, out) for each in given)], ROUNDS)
    return {name: time / packed for name, time in zip(sitings, others, strict=True)}


def routes(photo: Array) -> Figures:
    """On float32: how many times as long as OpenCV's RGB to Lab."""
    rgb = tiled(photo, 1024, 1024) / np.float32(255)
    theirs = opencv(rgb, cv2.COLOR_RGB2Lab)
    names = [name for name in SPACE_NAMES if name != "cmyk"]
    return {
        f"{source} | {target}": times_as_long(ours(pixels, target, source=source), theirs)
        for source in names
        for pixels in [mact.convert(rgb, source)]
        for target in names
        if target != source
    }


PARTS = {part.__name__: part for part in (against_peers, hdr, layouts, planes, routes)}


if __name__ == "__main__":
    given = benchmark_parser(__doc__, PARTS).parse_args()
    for part in given.parts or PARTS:
        print(f"{part}. {PARTS[part].__doc__}")
        for job, ratio in PARTS[part](read_photo(given.photo)).items():
            print(f"  {ratio:5.2f}  {job}")
