"""Decides what a page's samples mean, from what the file says and what the user says."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from mact_cli.images.description import (
    DEVICE_SPACES,
    ColorTags,
    Depth,
    Extra,
    PageInfo,
    Pixels,
    ReadOptions,
)
from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.record import EmbeddedRecord
from mact_cli.images.formats.scaling import CodeScale
from mact_cli.images.read import sample_decoding
from mact_cli.images.read.raw_samples import Raster
from mact_cli.images.read.sample_decoding import YCbCr
from mact_cli.options import opt

SampleDecoder = Callable[[Pixels], Pixels]

MAX_STREAMED_PIXELS = 2**36
MAX_DECODED_PIXELS = 2**30


class StoredPage(NamedTuple):
    """What a file says about a page."""

    model: str | None  # "rgb", "grey", "cmyk", another space, or None if it has no colour model
    bits: int
    extras: tuple[str, ...] = ()  # "alpha", "associated" or "other", for the last samples
    # Whether --from may not contradict `model`. Many writers call any three channels RGB.
    certain: bool = False
    described_as: str = ""  # what it holds, for messages, where `model` is None
    marks: tuple[str, ...] = ()  # for each sample: "red", "green", "blue", "alpha" or ""
    inverted: bool = False  # grey in which 0 is white
    dot_range: sample_decoding.DotRange | None = None
    palette: Pixels | None = None
    ycbcr: YCbCr | None = None
    # A new order for the bands, once a palette or YCbCr is decoded.
    decoded_order: tuple[int, ...] = ()
    scales: tuple[CodeScale, ...] | None = None
    full_scale: float | None = None  # the code of white, where it is not the largest
    depth: Depth | None = None  # what the file stores, where its reader gives floats for codes
    unit_lab: bool = False  # ImageMagick's float Lab, which runs from 0 to 1
    tags: ColorTags = ColorTags()
    white: str | tuple[float, float] | None = None
    white_reason: str = ""
    orientation: Orientation = Orientation()
    metadata: Mapping[str, Any] = MappingProxyType({})


def apply_record(stored: StoredPage, embedded: EmbeddedRecord) -> StoredPage:
    """The page as mact's record describes it. Check with `record.matching` first."""
    record = embedded.record
    if record.space == "rgb":
        return stored._replace(certain=True, full_scale=embedded.rgb_maximum)
    if record.space == "cmyk":
        return stored._replace(model="cmyk", certain=True)
    return stored._replace(
        model=record.space,
        certain=True,
        scales=embedded.scales,
        tags=ColorTags(),
        white=record.white,
        white_reason="mact's record" if record.white else "",
    )


def check_size(height: int, width: int, options: ReadOptions, whole: bool) -> None:
    """Applies --max-pixels. Its default is lower for what is decoded `whole`, in one piece."""
    if height < 1 or width < 1:
        raise damaged(f"its size is {width} × {height}")
    default = MAX_DECODED_PIXELS if whole else MAX_STREAMED_PIXELS
    limit = default if options.max_pixels is None else options.max_pixels
    if height * width > limit:
        raise Refusal(
            f"it claims {width} × {height} pixels{' in one piece' if whole else ''}, over the "
            f"limit of {limit}; if that is right, raise {opt.MAX_PIXELS}"
        )


def check_frames(count: int, height: int, width: int, options: ReadOptions) -> None:
    """Applies --max-pixels to all frames together, as a frame can cost a file almost nothing."""
    check_size(height, width, options, whole=True)
    limit = MAX_DECODED_PIXELS if options.max_pixels is None else options.max_pixels
    if count * height * width > limit:
        raise Refusal(
            f"it claims {count} frames of {width} × {height} pixels, together over the limit of "
            f"{limit}; if that is right, raise {opt.MAX_PIXELS}"
        )


def interpret(
    raster: Raster, stored: StoredPage, options: ReadOptions
) -> tuple[PageInfo, list[SampleDecoder]]:
    """Describes the page as it will be read, and lists the steps that decode its samples."""
    shape = raster.shape
    stored = _settle_model(stored, shape.samples, shape.dtype.kind, options.from_space)
    assert stored.model is not None
    is_float = shape.dtype.kind == "f"
    colors = shape.samples - len(stored.extras)
    depth: Depth = "float" if is_float or stored.bits > 16 else "16" if stored.bits > 8 else "8"
    if stored.model not in ("rgb", "grey", "cmyk"):
        decoders = _true_unit_decoders(stored, colors, shape.dtype)
        is_plain = is_float and not stored.unit_lab
        dtype = sample_decoding.float_type(shape.dtype) if is_plain else "float64"
        full_scale, colors = 1.0, 3
    elif stored.palette is not None:
        decoders = [partial(sample_decoding.expand_palette, stored.palette, stored.bits)]
        dtype, full_scale, colors = stored.palette.dtype.name, np.iinfo(stored.palette.dtype).max, 3
        depth = "8" if dtype == "uint8" else "16"
    else:
        decoders, dtype, full_scale = _device_decoders(stored, shape.dtype, options.input_max)
    if stored.decoded_order:
        decoders.append(partial(np.take, indices=stored.decoded_order, axis=2))
    if "associated" in stored.extras:
        alpha = colors + stored.extras.index("associated")
        clip = not is_float and stored.model in ("rgb", "grey", "cmyk")
        decoders.append(partial(sample_decoding.unassociate, colors, alpha, full_scale, clip))
        dtype = "float64"
    if stored.model == "grey":
        decoders.append(sample_decoding.repeat_grey)
    extras: list[Extra] = ["other" if extra == "other" else "alpha" for extra in stored.extras]
    info = PageInfo(
        *stored.orientation.size(shape.height, shape.width),
        model=stored.model,
        dtype=dtype,
        full_scale=full_scale,
        depth=stored.depth or depth,
        extras=tuple(extras),
        tags=stored.tags,
        white=stored.white,
        white_reason=stored.white_reason,
        stored_float=is_float,
        block=stored.orientation.size(*raster.block),
        metadata=dict(stored.metadata),
    )
    return info, decoders


def _settle_model(
    stored: StoredPage, samples: int, kind: str, from_space: str | None
) -> StoredPage:
    """Reconciles the file's colour model with --from, or refuses if they leave it in doubt."""
    if stored.model is None:
        if samples < 3:
            raise Refusal(
                f"it holds {stored.described_as}, which mact cannot read; export it as RGB"
            )
        if from_space is None:
            raise Refusal(
                f"it holds {stored.described_as}; say what the first three channels are with "
                f"{opt.FROM}, such as {opt.FROM('rgb')}, or which are red, green and blue with "
                f"{opt.BANDS}"
            )
    elif from_space in (None, stored.model) or (from_space == "rgb" and stored.model == "grey"):
        return stored
    elif stored.certain or stored.model != "rgb":
        raise Refusal(
            f"it says that it holds {stored.model}, not {from_space}; leave out {opt.FROM}"
        )
    colors = 4 if from_space == "cmyk" else 3
    if samples < colors:
        raise Refusal(f"it has {samples} channels, too few for {from_space}; leave out {opt.FROM}")
    if from_space not in DEVICE_SPACES and kind != "f":
        raise Refusal(
            f"its samples are integers, which have no agreed scale in {from_space}; "
            f"{opt.FROM(from_space)} needs floats in true units"
        )
    extras = (("other",) * samples + stored.extras)[len(stored.extras) + colors :]
    tags = stored.tags if from_space == "rgb" else ColorTags()
    return stored._replace(model=from_space, extras=extras, tags=tags, inverted=False)


def _true_unit_decoders(
    stored: StoredPage, colors: int, dtype: np.dtype[Any]
) -> list[SampleDecoder]:
    """For Lab and the other spaces that are read as floats in their own units."""
    decoders: list[SampleDecoder] = [
        partial(sample_decoding.as_type, sample_decoding.float_type(dtype))
    ]
    if stored.unit_lab:
        decoders = [sample_decoding.unwrap_unit_lab]
    elif dtype.kind != "f":
        assert stored.scales is not None
        opaque = CodeScale(1 / (2 ** (stored.bits - (dtype.kind == "i")) - 1))
        scales = stored.scales[:colors] + (opaque,) * len(stored.extras)
        decoders = [partial(sample_decoding.unscale, scales)]
    return [*decoders, sample_decoding.add_neutral_opponents] if colors == 1 else decoders


def _device_decoders(
    stored: StoredPage, dtype: np.dtype[Any], input_max: float | None
) -> tuple[list[SampleDecoder], str, float]:
    """For RGB, grey and inks: the decoders, the type that they give, and its value of white."""
    is_signed = dtype.kind == "i"
    if input_max is None and (is_signed or (dtype.kind == "u" and stored.bits > 32)):
        raise Refusal(
            f"its samples are {'signed ' * is_signed}{stored.bits}-bit integers, which have no "
            f"agreed white; give the value of white with {opt.INPUT_MAX}"
        )
    full = 1.0 if dtype.kind == "f" else 2**stored.bits - 1
    full_scale = input_max or stored.full_scale or full
    decoders: list[SampleDecoder] = [stored.ycbcr.to_rgb] if stored.ycbcr else []
    name = dtype.name
    if name not in ("uint8", "uint16") or (stored.inverted and full_scale != full):
        name = "float64" if stored.inverted else sample_decoding.float_type(dtype)
        decoders.append(partial(sample_decoding.as_type, name))
    if stored.dot_range:
        decoders.append(stored.dot_range.to_inks)
        name = "float64"
    if stored.inverted:
        decoders.append(partial(sample_decoding.invert_grey, full_scale))
    return decoders, name, full_scale
