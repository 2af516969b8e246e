"""Opens an OpenEXR file. Each part that holds a picture is a page, decoded in stripes."""

from functools import partial
from typing import Any

import numpy as np

from mact_cli.images.description import ColorTags, Pixels, ReadOptions, Record
from mact_cli.images.failures import Refusal, unsupported
from mact_cli.images.formats import record
from mact_cli.images.formats.exr import RECORD
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.resolution import resolution_metadata
from mact_cli.images.read.choosing import check_channels, check_level, check_size, chosen_pages
from mact_cli.images.read.colorimetry import SRGB_POINTS
from mact_cli.images.read.exr.channels import PictureChannels, at_full_size, rgb_from_chroma
from mact_cli.images.read.exr.color import color_tags, holds_data, is_xyz
from mact_cli.images.read.exr.layers import Layer, Layers, listed
from mact_cli.images.read.exr.library import decode_channels, has_compression
from mact_cli.images.read.exr.parts import (
    ExrLevel,
    ExrPart,
    find_record,
    read_parts,
    unknown_compression,
)
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import Band, StoredPage
from mact_cli.images.read.optional_decoders import optional_decoder
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.rasters import SegmentedRaster, Shape
from mact_cli.images.read.segment_cache import SegmentCache
from mact_cli.options import opt

_STRIPE_SAMPLES = 1 << 20


def open_exr(input_file: InputFile, options: ReadOptions) -> Image:
    parts = read_parts(input_file)
    tags = color_tags(parts)
    layers = Layers({part: tags[part] for part in parts if not part.refusal})
    if not layers.all:
        raise _why_no_picture(parts)
    if options.layer is None:
        chosen = [each for each in layers.main() if not holds_data(each.part)] or layers.main()
        notices = _unread_notices(parts, chosen, len(layers.all) > len(chosen))
    else:
        chosen, notices = layers.named(options.layer), []
    cache = SegmentCache()
    pages = [
        _page(input_file, layer, tags[layer.part], options, cache)
        for layer in chosen_pages(chosen, options.pages)
    ]
    if any(each.part.value("dataWindow") != each.part.value("displayWindow") for each in chosen):
        notices.append("its data window is read, which differs from its display window")
    return Image(input_file, "exr", pages, _record(input_file, parts[0], notices), notices)


def own_record(input_file: InputFile) -> Record | None:
    """Needs no decoder."""
    return _record(input_file, read_parts(input_file)[0], [])


def _record(input_file: InputFile, first: ExrPart, notices: list[str]) -> Record | None:
    samples = sorted({channel.sample for channel in first.channels.values()})
    storage = record.Storage(len(first.channels), " and ".join(samples), "rgb")
    found = find_record(input_file) if first.value(RECORD) else None
    embedded = record.matching(found, storage, ColorTags(), input_file.size, notices)
    return embedded.record if embedded else None


def _why_no_picture(parts: list[ExrPart]) -> Refusal:
    if refusal := next((part.refusal for part in parts if part.refusal), None):
        return refusal
    channels = {name: channel for part in parts for name, channel in part.channels.items()}
    names = listed(list(channels))
    if channels and not any(channel.is_float for channel in channels.values()):
        return unsupported(f"only integer channels ({names})", "export a colour image in floats")
    return Refusal(f"its channels ({names}) are not R, G and B, or Y; export a colour image")


def _unread_notices(parts: list[ExrPart], chosen: list[Layer], has_more: bool) -> list[str]:
    read = {each.part: each.channels.names for each in chosen}
    others = [name for part in parts for name in part.channels if name not in read.get(part, ())]
    hint = f"; {opt.LAYER} chooses a layer" * has_more
    notices = [f"its other channels are not read: {listed(others)}{hint}"] if others else []
    refused = (f"a part is left out: {part.refusal}" for part in parts if part.refusal)
    return notices + list(dict.fromkeys(refused))


def _page(
    input_file: InputFile, layer: Layer, tags: ColorTags, options: ReadOptions, cache: SegmentCache
) -> Page:
    part, picture = layer.part, layer.channels
    check_level(options.level, [level[:2] for level in part.levels])
    level = part.levels[options.level]
    check_size(level.height, level.width, options, whole=False)
    chunk_samples = part.chunk_rows * level.width * len(part.channels)
    rows = min(max(1, _STRIPE_SAMPLES // chunk_samples) * part.chunk_rows, level.height)
    if any(channel.step_y > 1 for channel in part.channels.values()):
        rows = level.height  # interpolation would reach across stripes
    check_size(rows, level.width, options, whole=True)
    check_channels(len(part.channels), rows, level.width, options)  # the library decodes them all
    part.check_complete()
    library = optional_decoder("OpenEXR", "exr")
    if not has_compression(library, part.compression):
        raise unknown_compression(part.compression)
    if any("\ufffd" in name for name in part.channels):  # the library cannot hand them over
        raise unsupported("names of channels that are not UTF-8", "rename them")
    if picture.model == "grey" and is_xyz(tags):  # equal X, Y and Z would not be grey
        tags = tags._replace(chromaticities=SRGB_POINTS)
    stored = StoredPage(
        "grey" if picture.model == "grey" else "rgb",
        32,
        tuple("associated" if name == picture.alpha else "other" for name in picture.extras),
        bands=_bands(picture),
        opaque=1.0,
        tags=tags,
        metadata=_metadata(part, picture, options),
    )
    # What must be computed from the samples is computed in float64, as a bound's formula is.
    channels = [part.channels[name] for name in picture.names]
    is_computed = picture.model == "chroma" or any(c.step_x * c.step_y > 1 for c in channels)
    shape = Shape(*level[:2], len(channels), np.dtype("f8" if is_computed else "f4"))
    decode = partial(_stripe, library, part, picture, level, rows, tags, shape.dtype)
    raster = SegmentedRaster(shape, (rows, level.width), decode, cache)
    return Page(input_file, raster, stored, options)


def _bands(picture: PictureChannels) -> tuple[Band, ...]:
    """For the names of any extra channels but alpha."""
    others = set(picture.extras) - {picture.alpha}
    bands = (Band(place=k, name=name * (name in others)) for k, name in enumerate(picture.names))
    return tuple(bands) if others else ()


def _metadata(part: ExrPart, picture: PictureChannels, options: ReadOptions) -> dict[str, Any]:
    """What an output carries over. A region or a smaller level has no place in the frame."""
    metadata: dict[str, Any] = {"may_glow": True} if picture.alpha else {}
    if names := {name: part.text(name) for name in ("name", "view") if part.value(name)}:
        metadata["part_names"] = names
    data, display = part.value("dataWindow"), part.value("displayWindow")
    if not (options.region or options.level) and _is_a_window(display):
        metadata["windows"] = data, display
    density, aspect = (
        part.numbers(name, "<f")[0] if len(part.value(name)) == 4 else None
        for name in ("xDensity", "pixelAspectRatio")
    )
    if density or aspect not in (None, 1):
        x = (density or 1) / 2 ** (options.level if density else 0)
        metadata |= resolution_metadata(
            x, x * (aspect or 1), "inch" if density else None, Orientation()
        )
    return metadata


def _is_a_window(box: bytes) -> bool:
    if len(box) != 16:
        return False
    left, top, right, bottom = np.frombuffer(box, "<i4").tolist()
    return bool(left <= right and top <= bottom)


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
    names = picture.names
    decoded = decode_channels(library, part.stripe_file(level, top, rows), names)
    with np.errstate(all="ignore"):  # renders hold NaN and infinities
        planes = [
            at_full_size(data.astype(dtype, copy=False), part.channels[name], rows, level.width)
            for name, data in zip(names, decoded, strict=True)
        ]
        if picture.model == "chroma":
            planes[:3] = rgb_from_chroma(planes[:3], tags.chromaticities or SRGB_POINTS)
    return np.stack(planes, axis=2)
