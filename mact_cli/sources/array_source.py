"""An array or a picture as a source."""

from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.images import DEVICE_SPACES, Depth, PageInfo, Pixels, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.read.bands import band_order
from mact_cli.images.read.choosing import chosen_pages
from mact_cli.options import opt
from mact_cli.request import Request, is_cmyk_profile
from mact_cli.sources.array_checks import (
    as_array,
    check_numbers,
    find_channels,
    is_masked,
    is_on_gpu,
    is_picture,
    readable,
    refuse_codes,
)
from mact_cli.sources.pages import SourcePage
from mact_cli.sources.source import Source

_DEPTHS: dict[str, Depth] = {"uint8": "8", "uint16": "16"}


class ArrayPage:
    def __init__(
        self, info: PageInfo, colors: Any = None, bands: tuple[int, ...] | None = None
    ) -> None:
        self.info, self._colors, self._bands = info, colors, bands

    def read_with_missing(self, region: Region) -> tuple[Pixels, Pixels | None]:
        part = self._colors[region.top :, region.left :][: region.height, : region.width]
        part = in_band_order(part, -1, self._bands) if self._bands else part
        if not is_masked(part := np.asanyarray(part)):
            return readable(part, self.info.dtype), None
        hidden: Any = np.ma.getmaskarray(part).any(axis=-1)
        return readable(part.filled(0), self.info.dtype), hidden if hidden.any() else None

    def release(self) -> None:
        """It holds nothing of its own."""


def page_like(dtype: np.dtype[Any], request: Request) -> SourcePage:
    """A page with no pixels, which says what an array of this type means."""
    return SourcePage(None, 0, ArrayPage(array_info(dtype, request)), request)


def array_info(dtype: np.dtype[Any], request: Request) -> PageInfo:
    """Its `dtype` is the type in which the kernels will read the array."""
    check_numbers(dtype)
    space, input_max = request.from_space or "rgb", request.input_max
    if is_cmyk_profile(request.rgb) and space != "cmyk":
        raise MactError(f"{opt.RGB} is a CMYK profile; give {opt.FROM('cmyk')}, or an RGB profile")
    if space == "cmyk" and request.rgb is None and not request.look:
        raise MactError(
            f"the colour of inks depends on the press; give its profile as {opt.RGB}, "
            f"or {opt.RGB('srgb')} for the plain formula"
        )
    if space not in DEVICE_SPACES and input_max:
        raise MactError(
            f"{space} is not scaled, but comes in true units; leave out {opt.INPUT_MAX}"
        )
    if space == "lab" and request.encoding:
        if dtype.name != "uint8":
            raise MactError(
                f"{opt.ENCODING('opencv')} reads Lab as uint8, and this is {dtype.name}; leave it "
                "out"
            )
    elif space not in DEVICE_SPACES:
        is_opencvs = (space, dtype.name) == ("lab", "uint8")
        refuse_codes(dtype, space, f", or {opt.ENCODING('opencv')} for OpenCV's" * is_opencvs)
    elif dtype.kind != "f" and dtype.name not in _DEPTHS and not input_max:
        raise MactError(
            f"{dtype.name} does not say which value is white; use uint8 or uint16, "
            f"or give {opt.INPUT_MAX} (255 for 8-bit values)"
        )
    if dtype.name in _DEPTHS:
        return PageInfo(
            0, 0, space, dtype.name, input_max or float(np.iinfo(dtype).max), _DEPTHS[dtype.name]
        )
    working = "float32" if np.can_cast(dtype, np.float32) else "float64"
    return PageInfo(0, 0, space, working, input_max or 1.0, "float", stored_float=dtype.kind == "f")


def in_band_order(colors: Any, axis: int, bands: tuple[int, ...]) -> Any:
    """A copy, or for a Dask array a lazy one, with red, green and blue first."""
    try:
        order = band_order(bands, colors.shape[axis])
    except Refusal as refusal:
        raise MactError(f"the array: {refusal}") from None
    return colors[(slice(None),) * (axis % colors.ndim) + (order,)]


def array_source(given: Any, request: Request) -> Source:
    request.refuse([opt.LEVEL, opt.LAYER, opt.MAX_PIXELS], "on an array")
    axis, picture = request.channel_axis, None
    if is_picture(given):
        from mact_cli.sources.picture import as_picture

        picture = as_picture(given, request.rgb is not None)
        given, request, axis = picture.pixels, picture._applied_to(request), -1
    colors = as_array(given)
    if is_on_gpu(colors):
        raise MactError("this runs on the CPU; give the CuPy array's .get()")
    colors = np.moveaxis(colors, find_channels(colors, axis), -1)
    if colors.ndim > 4 or not colors.size:
        raise MactError(
            f"an array of shape {colors.shape} is not an image; give (height, width, channels), "
            "or (pages, height, width, channels)"
        )
    info, bands = array_info(colors.dtype, request), request.bands
    if (extras := colors.shape[-1] - info.colors) < 0:
        raise MactError(f"an array of shape {colors.shape} is not CMYK; give it four channels")
    # As in a .npy file, one channel after the colours is alpha.
    has_alpha = extras == 1 and not (bands and 4 in bands)
    if request.order == "bgr":
        if bands or info.model != "rgb":
            raise MactError(f"{opt.ORDER('bgr')} is for RGB with no {opt.BANDS}; leave it out")
        bands = (3, 2, 1)
    height, width = (1, 1, *colors.shape)[-3:-1]
    info = info._replace(
        height=height,
        width=width,
        extras=("alpha",) if has_alpha else ("other",) * extras,
        marks_missing=is_masked(colors),
        metadata={"is_list": True} if colors.ndim < 3 else {},
    )
    info = picture._described(info) if picture else info
    try:
        chosen = chosen_pages(list(enumerate(colors[(None,) * (4 - colors.ndim)])), request.pages)
    except Refusal as refusal:
        raise MactError(f"the array: {refusal}") from None
    source = Source(
        None, [SourcePage(None, n, ArrayPage(info, page, bands), request) for n, page in chosen]
    )
    return source._replace(annotations=picture._annotations) if picture else source
