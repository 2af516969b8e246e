"""Decides what a page's samples mean, from what the file says and what the user says."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.samples import AS_STORED, CodeScale, Decoding
from mact_cli.images.description import (
    DEVICE_SPACES,
    ColorTags,
    Depth,
    Extra,
    PageInfo,
    Peak,
    Pixels,
    ReadOptions,
)
from mact_cli.images.failures import Refusal, unsupported
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.record import EmbeddedRecord
from mact_cli.images.read import unpacking
from mact_cli.images.read.rasters import Raster
from mact_cli.options import opt

SampleDecoder = Callable[[Pixels], Pixels]

_LARGEST_SCALE = 1e15  # beyond it, float32 could overflow on the way to a colour


class Band(NamedTuple):
    """What GDAL says about a band. Its value is the stored sample × scale + offset."""

    scale: float = 1
    offset: float = 0
    no_data: float | None = None
    place: int = 0  # among the stored bands, from 0
    name: str = ""

    @property
    def is_scaled(self) -> bool:
        return (self.scale, self.offset) != (1, 0)


class StoredPage(NamedTuple):
    """What a file says about a page."""

    model: str | None  # "rgb", "grey", "cmyk", another space, or None if it has no colour model
    bits: int
    extras: tuple[str, ...] = ()  # "alpha", "associated" or "other", for the last samples
    # Whether --from may not contradict `model`. Many writers call any three channels RGB.
    certain: bool = False
    described_as: str = ""  # what it holds, for messages, where `model` is None
    marks: tuple[str, ...] = ()  # for each sample: "red", "green", "blue", "alpha" or ""
    bands: tuple[Band, ...] = ()  # one for each sample, or none
    inverted: bool = False  # grey in which 0 is white
    palette: Pixels | None = None
    decoding: Decoding = AS_STORED  # of RGB or inks: their range, or YCbCr
    opaque: float | None = None  # where the format fixes it, whatever --input-max says
    from_decoder: bool = False
    # A new order for the bands, once a palette is expanded.
    decoded_order: tuple[int, ...] = ()
    scales: tuple[CodeScale, ...] | None = None  # of the codes of Lab and the like
    full_scale: float | None = None  # the code of white, where it is not the largest
    depth: Depth | None = None  # what the file stores, where its reader gives floats for codes
    unit_lab: bool = False  # ImageMagick's float Lab, which runs from 0 to 1
    tags: ColorTags = ColorTags()
    white: str | tuple[float, float] | None = None
    white_reason: str = ""
    orientation: Orientation = Orientation()
    peak: Peak | None = None
    metadata: Mapping[str, Any] = MappingProxyType({})


def apply_record(stored: StoredPage, embedded: EmbeddedRecord | None) -> StoredPage:
    """The page as mact's record describes it. Check with `record.matching` first."""
    if embedded is None:
        return stored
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


def interpret(
    raster: Raster, stored: StoredPage, options: ReadOptions
) -> tuple[PageInfo, list[SampleDecoder]]:
    """Describes the page as it will be read, and lists the steps that unpack its samples."""
    shape = raster.shape
    stored = _settle_model(stored, shape.samples, shape.dtype.kind, options.from_space)
    assert stored.model is not None
    is_float = shape.dtype.kind == "f"
    colors = shape.samples - len(stored.extras)
    depth: Depth = "float" if is_float or stored.bits > 16 else "16" if stored.bits > 8 else "8"
    is_device = stored.model in ("rgb", "grey", "cmyk")
    is_scaled = _is_scaled(stored, colors) and not (is_device and options.input_max)
    if is_scaled:
        found = _scaled_values(stored, colors, shape.dtype)
    elif not is_device:
        found = _true_units(stored, colors, shape.dtype)
    elif stored.palette is not None:
        expand, dtype = (
            partial(unpacking.expand_palette, stored.palette, stored.bits),
            stored.palette.dtype,
        )
        found = _Samples([expand], dtype.name, np.iinfo(dtype).max)
        depth = "8" if dtype == np.uint8 else "16"
    else:
        found = _device_values(stored, shape.dtype, options.input_max)
    if is_scaled or not options.input_max:
        found = _with_scaled_extras(found, stored, colors)
    decoders = found.steps
    if stored.decoded_order:
        decoders.append(partial(np.take, indices=stored.decoded_order, axis=2))
    if stored.model == "grey":
        decoders.append(unpacking.repeat_grey)
    extras: list[Extra] = ["other" if extra == "other" else "alpha" for extra in stored.extras]
    names = tuple(band.name.strip() for band in stored.bands[colors:])
    named = {"extra_names": names} if any(names) and len(names) == len(extras) else {}
    info = PageInfo(
        *stored.orientation.size(shape.height, shape.width),
        model=stored.model,
        dtype=found.dtype,
        full_scale=found.full_scale,
        depth=stored.depth or depth,
        extras=tuple(extras),
        decoding=found.decoding._replace(premultiplied="associated" in stored.extras),
        opaque=found.opaque or stored.opaque,
        from_decoder=stored.from_decoder,
        tags=stored.tags,
        white=stored.white,
        white_reason=stored.white_reason,
        stored_float=is_float,
        inverted=stored.inverted,
        block=stored.orientation.size(*raster.block),
        is_scaled=is_scaled,
        peak=stored.peak,
        metadata={**stored.metadata, **named},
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
    if from_space not in DEVICE_SPACES and kind != "f" and not _is_scaled(stored, colors):
        raise Refusal(
            f"its samples are integers, which have no agreed scale in {from_space}; "
            f"{opt.FROM(from_space)} needs floats in true units"
        )
    extras = (("other",) * samples + stored.extras)[len(stored.extras) + colors :]
    tags = stored.tags if from_space == "rgb" else ColorTags()
    return stored._replace(model=from_space, extras=extras, tags=tags, inverted=False)


class _Samples(NamedTuple):
    """The steps that unpack a page, and the fields of `PageInfo` for what they give."""

    steps: list[SampleDecoder]
    dtype: str
    full_scale: float
    decoding: Decoding = AS_STORED
    opaque: float | None = None


def _kernel_type(dtype: np.dtype[Any]) -> tuple[list[SampleDecoder], str]:
    if dtype.name in ("uint8", "uint16"):
        return [], dtype.name
    name = unpacking.float_type(dtype)
    return [partial(unpacking.as_type, name)], name


def _true_units(stored: StoredPage, colors: int, dtype: np.dtype[Any]) -> _Samples:
    """For Lab and the other spaces that have units of their own."""
    if dtype.kind == "f":
        # ImageMagick's are the 16-bit codes over 65535, so a negative a or b lies on 0.5…1.
        scales = CodeScale(100), *[CodeScale(255, 0, True)] * 2
        decoding = Decoding(scales, wrap=1.0) if stored.unit_lab else AS_STORED
        found = _Samples(*_kernel_type(dtype), 1.0, decoding)
    else:
        assert stored.scales is not None
        # The scale decides the sign, not the file's type: libvips calls its unsigned L signed.
        steps, name = _kernel_type(np.dtype(f"u{dtype.itemsize}"))
        decoding = Decoding(
            (*stored.scales[:colors], *[CodeScale()] * (3 - colors)), 256.0**dtype.itemsize
        )
        opaque = 2 ** (stored.bits - (dtype.kind == "i")) - 1
        found = _Samples([unpacking.as_unsigned, *steps], name, 1.0, decoding, opaque)
    return found._replace(steps=found.steps + [unpacking.add_neutral_opponents] * (colors == 1))


def _device_values(stored: StoredPage, dtype: np.dtype[Any], input_max: float | None) -> _Samples:
    """For RGB, grey and inks. --input-max takes the place of a range that the file states."""
    is_signed = dtype.kind == "i"
    if input_max is None and (is_signed or (dtype.kind == "u" and stored.bits > 32)):
        raise Refusal(
            f"its samples are {'signed ' * is_signed}{stored.bits}-bit integers, which have no "
            f"agreed white; give the value of white with {opt.INPUT_MAX}"
        )
    full = 1 if dtype.kind == "f" else 2**stored.bits - 1
    full_scale, decoding = input_max or stored.full_scale or full, stored.decoding
    if input_max:
        decoding = Decoding(ycbcr=decoding.ycbcr and decoding.ycbcr.with_white_at(input_max / full))
    steps, name = _kernel_type(dtype)
    if stored.inverted and dtype.kind == "u" and full_scale == full:
        steps.append(partial(unpacking.invert_grey, full))
    elif stored.inverted:
        decoding = Decoding((CodeScale(-1 / full_scale, full_scale),) * 3)
    return _Samples(steps, name, full_scale, decoding)


def _is_scaled(stored: StoredPage, colors: int) -> bool:
    """A palette, and codes whose scale the format or the record gives, leave no room for GDAL's."""
    is_open = stored.palette is None and stored.scales is None and not stored.unit_lab
    return is_open and any(band.is_scaled for band in stored.bands[:colors])


def _check_scale(band: Band) -> None:
    is_sound = 1 / _LARGEST_SCALE < abs(band.scale) < _LARGEST_SCALE
    if not (is_sound and abs(band.offset) < _LARGEST_SCALE):
        raise Refusal(
            f"its band {band.place + 1} has the scale {band.scale:g} and the offset "
            f"{band.offset:g}, which give no usable values; give the code of white with "
            f"{opt.INPUT_MAX}"
        )


def _scaled_values(stored: StoredPage, colors: int, dtype: np.dtype[Any]) -> _Samples:
    """For bands with GDAL's scale and offset. They give true units, or RGB whose white is 1."""
    bands = stored.bands[:colors]
    for band in bands:
        _check_scale(band)
    full = 1 if dtype.kind == "f" else 2 ** (stored.bits - (dtype.kind == "i")) - 1
    if ycbcr := stored.decoding.ycbcr:
        if any(band[:2] != (bands[0].scale, 0) or band.scale < 0 for band in bands):
            remedy = f"save it as RGB, or give the code of white with {opt.INPUT_MAX}"
            raise unsupported("YCbCr whose bands have an offset or differ in scale", remedy)
        decoding = Decoding(ycbcr=ycbcr.with_white_at(1 / (bands[0].scale * full)))
    else:
        if stored.inverted:
            bands = tuple(Band(-band.scale, 1 - band.offset) for band in bands)
        scales = tuple(CodeScale(float(band.scale), -band.offset / band.scale) for band in bands)
        rest = scales if stored.model == "grey" else (CodeScale(),)
        decoding = Decoding(scales + rest * (3 - colors))
    steps, name = _kernel_type(dtype)
    steps += [unpacking.add_neutral_opponents] * (colors == 1 and stored.model != "grey")
    return _Samples(steps, name, stored.full_scale or full, decoding)


def _with_scaled_extras(found: _Samples, stored: StoredPage, colors: int) -> _Samples:
    """Gives a band such as infrared its true value. Alpha stays a share of its type's range."""
    scaled = [
        (index, band)
        for index, band in enumerate(stored.bands[colors:])
        if band.is_scaled and stored.extras[index] == "other"
    ]
    if not scaled or stored.palette is not None or stored.scales or stored.decoding.ycbcr:
        return found
    for _, band in scaled:
        _check_scale(band)
    name = unpacking.float_type(np.dtype(found.dtype))
    unit = found.opaque or stored.opaque or found.full_scale

    def scale_extras(pixels: Pixels) -> Pixels:
        result = pixels.astype(name)  # which holds the colours' codes exactly
        extras = result[..., -len(stored.extras) :]
        with np.errstate(all="ignore"):
            for index, band in scaled:
                extras[..., index] = (
                    extras[..., index].astype(float) * band.scale + band.offset
                ) * unit
        return result

    return found._replace(steps=[*found.steps, scale_extras], dtype=name)
