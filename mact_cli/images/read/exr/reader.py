"""Opens an OpenEXR file. Each part that holds a picture is a page, decoded in stripes."""

from functools import partial
from typing import Any

import numpy as np

from mact_cli.images.description import ColorTags, Pixels, ReadOptions
from mact_cli.images.failures import Refusal
from mact_cli.images.read.choosing import check_level, chosen_pages
from mact_cli.images.read.colorimetry import SRGB_POINTS
from mact_cli.images.read.exr.channels import (
    PictureChannels,
    at_full_size,
    pictures_in,
    rgb_from_chroma,
)
from mact_cli.images.read.exr.library import decode_channels
from mact_cli.images.read.exr.parts import ExrLevel, ExrPart, read_parts
from mact_cli.images.read.extras import extra_decoder
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, check_size
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.raw_samples import SegmentedRaster, Shape
from mact_cli.images.read.segment_cache import SegmentCache
from mact_cli.options import opt

_STRIPE_SAMPLES = 1 << 20
_MOST_NAMED = 4


def open_exr(input_file: InputFile, options: ReadOptions) -> Image:
    parts = read_parts(input_file)
    layers = {part: pictures_in(part.channels) for part in parts if not part.is_deep}
    pictured = [(part, next(iter(each.values()))) for part, each in layers.items() if each]
    if not pictured:
        if any(part.is_deep for part in parts):
            raise Refusal("it holds deep pixels, each with many samples; flatten it")
        names = _listed([name for part in parts for name in part.channels])
        raise Refusal(f"its channels ({names}) are not R, G and B, or Y; export a colour image")
    if options.layer is not None:
        pictured = _named_layer(layers, options.layer)
    cache = SegmentCache()
    pages = [
        _page(input_file, part, picture, options, cache)
        for part, picture in chosen_pages(pictured, options.pages)
    ]
    read = {part: (*picture.colors, *picture.alpha) for part, picture in pictured}
    others = [name for part in parts for name in part.channels if name not in read.get(part, ())]
    hint = f"; {opt.LAYER} chooses a layer" * any(len(each) > 1 for each in layers.values())
    is_told = others and options.layer is None
    notices = [f"its other channels are not read: {_listed(others)}{hint}"] if is_told else []
    if any(part.value("dataWindow") != part.value("displayWindow") for part in read):
        notices.append("its data window is read, which differs from its display window")
    return Image(input_file, "exr", pages, None, notices)


def _named_layer(
    layers: dict[ExrPart, dict[str, PictureChannels]], asked: str
) -> list[tuple[ExrPart, PictureChannels]]:
    """By a layer's whole name, else by its part's, else by the end that one layer's name has."""
    named = [
        (layer or part.value("name").decode(errors="replace").lower(), part, picture)
        for part, pictures in layers.items()
        for layer, picture in pictures.items()
    ]
    names, wanted = list(dict.fromkeys(name for name, _, _ in named if name)), asked.lower()
    found = [wanted] if wanted in names else [name for name in names if name.endswith(f".{wanted}")]
    if len(found) == 1:
        return [(part, picture) for name, part, picture in named if name == found[0]]
    remedy = f"give one of {_listed(found or names, 20)}" if names else f"leave out {opt.LAYER}"
    raise Refusal(
        f"it has {'several layers' if found else 'no colour layer'} called {asked!r}; {remedy}"
    )


def _listed(names: list[str], most: int = _MOST_NAMED) -> str:
    more = len(names) - most
    shown = ", ".join(repr(name)[1:-1] for name in names[:most])
    return shown + (f" and {more} more" if more > 0 else "")


def _page(
    input_file: InputFile,
    part: ExrPart,
    picture: PictureChannels,
    options: ReadOptions,
    cache: SegmentCache,
) -> Page:
    check_level(options.level, [level[:2] for level in part.levels])
    level = part.levels[options.level]
    check_size(level.height, level.width, options, whole=False)
    chunk_samples = part.chunk_rows * level.width * len(part.channels)
    rows = min(max(1, _STRIPE_SAMPLES // chunk_samples) * part.chunk_rows, level.height)
    if any(channel.step_y > 1 for channel in part.channels.values()):
        rows = level.height  # interpolation would reach across stripes
    check_size(rows, level.width, options, whole=True)
    # The library decodes every channel of a stripe, so there is a limit on them too. Four channels
    # count as one pixel, and a low --max-pixels does not apply.
    ample = options._replace(max_pixels=max(options.max_pixels or 0, 2**30))
    check_size(rows * -(-len(part.channels) // 4), level.width, ample, whole=True)
    part.check_complete()
    library = extra_decoder("OpenEXR", "exr")
    tags = _color_tags(library, part)
    stored = StoredPage(
        "grey" if picture.model == "grey" else "rgb",
        32,
        ("associated",) if picture.alpha else (),
        opaque=1.0,
        tags=tags,
    )
    # What must be computed from the samples is computed in float64, as a bound's formula is.
    channels = [part.channels[name] for name in picture.colors + picture.alpha]
    is_computed = picture.model == "chroma" or any(c.step_x * c.step_y > 1 for c in channels)
    shape = Shape(*level[:2], len(channels), np.dtype("f8" if is_computed else "f4"))
    decode = partial(_stripe, library, part, picture, level, rows, tags, shape.dtype)
    raster = SegmentedRaster(shape, (rows, level.width), decode, cache)
    return Page(input_file, raster, stored, options)


def _color_tags(library: Any, part: ExrPart) -> ColorTags:
    points, words = None, "chromaticities"
    if part.value("chromaticities"):
        points = part.numbers("chromaticities", "<8f")
    elif name := part.value("colorInteropID").decode(errors="replace"):
        points, words = library.colorInteropIDToChromaticities(name), "colorInteropID"
        if not points and name not in ("data", "unknown"):
            return ColorTags(
                unknown=f"its colorInteropID is {name[:40]!r}, which mact does not know"
            )
    if not points:
        return ColorTags(gamma=1, chromaticities=SRGB_POINTS, stated_by="OpenEXR's default")
    white_first = tuple(round(value, 6) for value in (*points[6:], *points[:6]))
    return ColorTags(gamma=1, chromaticities=white_first, stated_by=f"its {words}")


def _stripe(
    library: Any,
    part: ExrPart,
    picture: PictureChannels,
    level: ExrLevel,
    rows: int,
    tags: ColorTags,
    dtype: np.dtype[Any],
    index: int,
) -> Pixels:
    top = index * rows
    rows = min(rows, level.height - top)
    names = picture.colors + picture.alpha
    decoded = decode_channels(library, part.stripe_file(level, top, rows), names)
    with np.errstate(all="ignore"):  # renders hold NaN and infinities
        planes = [
            at_full_size(data.astype(dtype, copy=False), part.channels[name], rows, level.width)
            for name, data in zip(names, decoded, strict=True)
        ]
        if picture.model == "chroma":
            planes[:3] = rgb_from_chroma(planes[:3], tags.chromaticities or SRGB_POINTS)
    return np.stack(planes, axis=2)
