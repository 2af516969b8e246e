"""Reads NumPy's own files, which hold numbers and say nothing of their meaning."""

import io
import math
import re
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from mact_cli.images.description import Pixels, ReadOptions, Region
from mact_cli.images.failures import Refusal, decoding, no_warnings, truncated, unsupported
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.bit_packing import Packing
from mact_cli.images.read.choosing import check_size
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.rasters import (
    FilteredRaster,
    PlainRaster,
    PlanarRaster,
    Raster,
    Shape,
    cached_in_stripes,
)
from mact_cli.images.read.segment_cache import SegmentCache
from mact_cli.options import opt

_MAX_HEADER_BYTES = 16384
_MOST_CHANNELS = 16  # a longer last axis is probably a width
_LATEST_VERSION = 3
_RECORDS = "structured records"
_UNREAD_KINDS = {"O": "pickled Python objects", "V": _RECORDS, "S": "text", "U": "text"}


class _OneSample(FilteredRaster):
    """One sample of each pixel. In Fortran order that is one page of a stack."""

    def __init__(self, inner: Raster, sample: int) -> None:
        super().__init__(inner)
        self.shape = inner.shape._replace(samples=1)
        self._sample = sample

    def read(self, region: Region) -> Pixels:
        return self._inner.read(region)[..., self._sample : self._sample + 1]


def open_npy(input_file: InputFile, options: ReadOptions) -> Image:
    dimensions, fortran, dtype, start = _header(input_file)
    if dtype.kind not in "buif" or dtype.itemsize > 8:
        raise _unread(_UNREAD_KINDS.get(dtype.kind, f"{dtype} values"))
    count, height, width, channels = _as_stack(dimensions, options)
    check_size(height, width, options, whole=False)
    if start + math.prod(dimensions) * dtype.itemsize > input_file.size:
        raise truncated("the array")
    kind = "u" if dtype.kind == "b" else dtype.kind
    packing = Packing(kind, 8 * dtype.itemsize, ">" if dtype.str[0] == ">" else "<")
    stored = StoredPage(
        {1: "grey", 2: "grey", 3: "rgb", 4: "rgb"}.get(channels),
        1 if dtype.kind == "b" else packing.bits,
        ("alpha",) if channels in (2, 4) else (),
        described_as=f"{channels} channels with no colour model",
        orientation=Orientation(transposed=fortran),
        metadata={"is_list": True} if _is_list(dimensions, options) else {},
    )

    def plain(index: int, rows: int, columns: int, samples: int) -> Raster:
        offset = start + index * rows * columns * samples * dtype.itemsize
        shape = Shape(rows, columns, samples, packing.dtype)
        return PlainRaster(input_file, shape, packing, np.array([offset]), rows)

    if fortran:
        cache = SegmentCache()
        planes = [plain(channel, width, height, count) for channel in range(channels)]
        rasters = [
            cached_in_stripes(PlanarRaster([_OneSample(plane, page) for plane in planes]), cache)
            for page in range(count)
        ]
    else:
        rasters = [plain(page, height, width, channels) for page in range(count)]
    pages = [Page(input_file, raster, stored, options) for raster in rasters]
    notices = []
    if options.from_space is None and kind == "f" and channels >= 3:
        notices.append(
            f"an array does not say its space, so it is read as RGB; {opt.FROM} says another"
        )
    return Image(input_file, "npy", pages, None, notices)


def _header(input_file: InputFile) -> tuple[tuple[int, ...], bool, np.dtype[Any], int]:
    """The array's shape, whether it is in Fortran order, its type, and the offset of its data."""
    head = input_file.read(0, min(input_file.size, _MAX_HEADER_BYTES))
    _check_supported(head)
    file = io.BytesIO(head)
    # NumPy parses the header as Python, and passes on whatever a bad value in it raises.
    with no_warnings(), decoding(SyntaxError, TokenError, TypeError, LookupError):
        if npy_format.read_magic(file) == (1, 0):
            return *npy_format.read_array_header_1_0(file), file.tell()
        return *npy_format.read_array_header_2_0(file), file.tell()


def _check_supported(head: bytes) -> None:
    """NumPy would refuse these in the same way as a broken header."""
    if len(head) > 6 and head[6] > _LATEST_VERSION:
        raise unsupported(f"version {head[6]} of the .npy format", "save it with numpy.save")
    if head[:32].count(b"{'descr': ["):  # whose header may be of any length
        raise _unread(_RECORDS)
    if named := re.search(rb"\{'descr': '([<>|]f1[26]|[a-z]+\d\w*)'", head[:64]):
        try:
            np.dtype(named[1].decode())
        except TypeError:  # it is from another library or processor
            raise _unread(f"{named[1].decode()} values") from None


def _unread(values: str) -> Refusal:
    return unsupported(values, "save integers or floats of up to 64 bits")


def _as_stack(dimensions: tuple[int, ...], options: ReadOptions) -> tuple[int, ...]:
    """The shape as pages, height, width and channels. An ambiguous one is refused."""
    is_planar = len(dimensions) == 3 and dimensions[0] in (3, 4) and dimensions[2] > _MOST_CHANNELS
    if (
        len(dimensions) == 3
        and dimensions[2] > _MOST_CHANNELS
        and not is_planar
        and options.from_space is None
    ):
        raise Refusal(
            f"its shape is {dimensions}; save a grey stack as (pages, height, width, 1), or if "
            f"the last axis is channels, say what the first three are with {opt.FROM}"
        )
    if len(dimensions) not in (2, 3, 4) or min(dimensions) < 1 or is_planar:
        raise Refusal(
            f"its shape is {dimensions}; save (height, width), (height, width, channels) "
            "or (pages, height, width, channels)"
        )
    if len(dimensions) == 2:
        return (1, 1, *dimensions) if _is_list(dimensions, options) else (1, *dimensions, 1)
    return (1, *dimensions)[-4:]


def _is_list(dimensions: tuple[int, ...], options: ReadOptions) -> bool:
    """Whether each row is one colour. Such a list is read as a page that is one pixel high."""
    return dimensions[1:] == (3,) or (dimensions[1:] == (4,) and options.from_space == "cmyk")
