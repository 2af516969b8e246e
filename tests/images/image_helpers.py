"""Whole-image reading and writing, and small images to do it with."""

import shutil
import struct
import subprocess
import zlib
from collections import deque
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from mact_cli.color.samples import AS_STORED
from mact_cli.engine.conversion import EXACT, ColorSpec, Conversion
from mact_cli.engine.lowering.scheme import EXACT_SCHEME
from mact_cli.engine.plan import Plan
from mact_cli.errors import MactError, worded
from mact_cli.images import (
    ChannelRange,
    Output,
    PageInfo,
    Produced,
    ReadOptions,
    Record,
    open_image,
    regions,
    stored_codes,
    write_image,
)

CHANNELS = {
    "lab": (ChannelRange("L", 0, 100), ChannelRange("a", -128, 127), ChannelRange("b", -128, 127)),
    "hsi": (ChannelRange("H", 0, 2 * np.pi), ChannelRange("S", 0, 1), ChannelRange("I", 0, 1)),
    "oklab": (ChannelRange("L", 0, 1), ChannelRange("a", -0.4, 0.4), ChannelRange("b", -0.5, 0.3)),
    "rgb": (ChannelRange("R", 0, 1), ChannelRange("G", 0, 1), ChannelRange("B", 0, 1)),
    "cmyk": tuple(ChannelRange(name, 0, 1) for name in "CMYK"),
}


def noise(shape=(37, 53, 3), dtype="uint8", seed=0):
    values = np.random.default_rng(seed).random(shape)
    if np.dtype(dtype).kind != "f":
        values = values * np.iinfo(dtype).max
    return values.astype(dtype)


def colors_in(space, height=37, width=53, extras=0):
    ranges = np.array([channel[1:] for channel in CHANNELS[space]] + [(0, 1)] * extras)
    unit = noise((height, width, len(ranges)), "float64")
    return (ranges[:, 0] + unit * (ranges[:, 1] - ranges[:, 0])).astype(np.float32)


def read_page(page):
    info = page.info
    channels = (4 if info.model == "cmyk" else 3) + len(info.extras)
    pixels = np.empty((info.height, info.width, channels), info.dtype)
    for region in regions([info]):
        part = page.read(region)
        assert part.dtype == info.dtype
        assert part.shape == (region.height, region.width, channels)
        pixels[window(region)] = part
    return pixels if info.decoding == AS_STORED else decoded(pixels, info)


def decoded(pixels, info):
    """By the route's float64 formulas, on the page's full scale."""
    spec = ColorSpec(info.model.replace("grey", "rgb"))
    alpha = info.extras.index("alpha") if "alpha" in info.extras else 0
    facts = {"decoding": info.decoding, "opaque": info.opaque, "alpha": alpha}
    way = Conversion(spec, spec, EXACT, info.dtype, info.full_scale, "float64", **facts)
    values = Plan(way, EXACT_SCHEME, "numpy").apply(pixels.reshape(-1, pixels.shape[2]))
    return values.reshape(pixels.shape) * info.full_scale


def window(region):
    top, left, height, width = region
    return np.s_[top : top + height, left : left + width]


class Loaded:
    def __init__(self, path, **options):
        with open_image(path, ReadOptions(**options)) as image:
            self.pages = [read_page(page) for page in image.pages]
            self.info = image.pages[0].info
            self.record, self.format = image.record, image.format
            self.notices = [worded(notice, as_flags=True) for notice in image.notices]
        self.pixels = self.pages[0]

    @property
    def unit(self):
        return self.pixels.astype(np.float64) / self.info.full_scale


def refusal(path, **options):
    with pytest.raises(MactError) as caught:
        Loaded(path, **options)
    (line,) = worded(caught.value.message, as_flags=True).splitlines()
    assert line.startswith(f"{path}: ")
    return line.removeprefix(f"{path}: ")


def save(path, pixels, space="lab", depth="float", *, run=map, white="d65", page=None, **output):
    """Writes an image or a list of pages, given in true units or as codes."""
    pages = pixels if isinstance(pixels, list) else [pixels]
    colors = len(CHANNELS[space])
    infos = tuple(
        PageInfo(
            *values.shape[:2],
            "rgb",
            "uint8",
            255,
            "8",
            **{"extras": ("alpha", "other", "other")[: values.shape[2] - colors], **(page or {})},
        )
        for values in pages
    )
    described = Output(space, CHANNELS[space], white, depth, infos, **output)
    write_image(
        path,
        described,
        lambda index, region: as_stored(
            pages[index][window(region)], *stored_codes(path, described)
        ),
        lambda: Record(space, white, "in.tif", "8", "srgb", "default", 0.001),
        run,
    )


def as_stored(values, dtype, scales):
    if values.dtype == dtype:
        return Produced(values.copy())
    if values.dtype.kind == "u":
        values = values / np.iinfo(values.dtype).max
    if not scales:
        return Produced(values.astype(dtype))
    top = np.iinfo(dtype).max
    steps, zeros, signed = np.transpose(
        [*scales, *[(1 / top, 0, 0)] * (values.shape[2] - len(scales))]
    )
    lowest = -signed * (top + 1) / 2
    codes = (np.rint(np.nan_to_num(values) / steps) + zeros).clip(lowest, lowest + top)
    missing = np.isnan(values[..., : len(scales)]).any(axis=2)
    return Produced(codes.astype(int).astype(dtype), missing if missing.any() else None)


def threaded(function, items):
    with ThreadPoolExecutor(3) as pool:
        pending = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > 6:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def tool(name, *arguments):
    program = shutil.which(name)
    if program is None:
        pytest.skip(f"{name} is not installed")
    subprocess.run([program, *map(str, arguments)], check=True, capture_output=True)


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def handmade_tiff(path, tags, data, order="<"):
    """One strip, with tags whose values are all of type LONG. None leaves a tag out."""
    tags = {273: [8], 279: [len(data)], **tags}
    tags = {tag: values for tag, values in tags.items() if values is not None}
    body = data + bytes(len(data) % 2)
    entries = b""
    for tag, values in sorted(tags.items()):
        packed = struct.pack(f"{order}{len(values)}I", *values)
        if len(values) > 1:
            packed, body = struct.pack(order + "I", 8 + len(body)), body + packed
        entries += struct.pack(order + "HHI", tag, 4, len(values)) + packed
    header = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, 8 + len(body))
    path.write_bytes(header + body + struct.pack(order + "H", len(tags)) + entries + bytes(4))
    return path
