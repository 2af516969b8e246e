"""Stored samples, fetched by rectangle. A raster knows where they lie, not what they mean."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mact_cli.color.chroma import Planes
from mact_cli.images.description import Pixels, Region
from mact_cli.images.failures import unlike_header
from mact_cli.images.read.bit_packing import Packing
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.segment_cache import SegmentCache, SegmentDecoder

# A cached segment costs its bookkeeping too, which matters for strips of a few bytes.
_SEGMENT_OVERHEAD = 512
_STRIPE_BYTES = 1 << 20
_LARGEST_READ_AHEAD = 32 << 20  # bytes


class Shape(NamedTuple):
    height: int
    width: int
    samples: int
    dtype: np.dtype[Any]

    @property
    def pixel_bytes(self) -> int:
        return self.samples * self.dtype.itemsize


def code_type(bits: int) -> np.dtype[Any]:
    """The type in which a decoder gives codes of up to 16 bits."""
    return np.dtype("u1" if bits <= 8 else "u2")


class Raster(ABC):
    """The stored samples of one page, neither turned upright nor interpreted."""

    shape: Shape
    block = (1, 1)  # the height and width that are decoded in one piece

    @abstractmethod
    def read(self, region: Region) -> Pixels:
        """(height, width, samples), in native byte order."""

    def held_bytes(self) -> int:
        """About the most memory that it keeps between reads."""
        return 0

    def release(self) -> None:  # noqa: B027
        """Drops any decoded pixels."""


class FilteredRaster(Raster):
    """A base for rasters that change another's samples as they are read."""

    def __init__(self, inner: Raster) -> None:
        self._inner = inner
        self.shape, self.block = inner.shape, inner.block

    def held_bytes(self) -> int:
        return self._inner.held_bytes()

    def release(self) -> None:
        self._inner.release()


class PlanesRaster(FilteredRaster):
    """YCbCr with subsampled chroma, which a conversion takes as planes."""

    @abstractmethod
    def planes(self, region: Region) -> Planes: ...

    def read(self, region: Region) -> Pixels:
        """At the full size, for the few uses that take no planes. The chroma must be repeated."""
        planes = self.planes(region)
        assert not planes.is_bilinear
        return planes.rows().astype(self.shape.dtype).reshape(region.height, region.width, 3)


def overlaps(start: int, length: int, step: int) -> Iterator[tuple[int, slice, slice]]:
    """Each block of length `step` that a span touches.

    Yields the block's index, and their common part as a slice of the block and of the span.
    """
    for index in range(start // step, (start + length - 1) // step + 1):
        origin = index * step
        low, high = max(start, origin), min(start + length, origin + step)
        yield index, slice(low - origin, high - origin), slice(low - start, high - start)


class PlainRaster(Raster):
    """Uncompressed rows, read straight into the result however large the strips are."""

    def __init__(
        self,
        input_file: InputFile,
        shape: Shape,
        packing: Packing,
        offsets: Pixels,
        strip_rows: int,
    ) -> None:
        self.shape = shape
        self._input_file = input_file
        self._packing = packing
        self._row_bytes = packing.row_bytes(shape.width * shape.samples)
        # Strips that lie end to end are read as one.
        if len(offsets) > 1 and (np.diff(offsets) == strip_rows * self._row_bytes).all():
            offsets, strip_rows = offsets[:1].copy(), shape.height
        self._offsets = offsets
        self._strip_rows = strip_rows

    def read(self, region: Region) -> Pixels:
        samples = self.shape.samples
        # With bit depths such as 1 or 12, only every eighth pixel is sure to start on a byte.
        skipped = region.left % 8 if self._packing.bits % 8 else 0
        start = self._packing.row_bytes((region.left - skipped) * samples)
        run = (region.width + skipped) * samples
        length = self._packing.row_bytes(run)
        data = np.empty(region.height * length, np.uint8)
        view = data.data
        for strip, inside, rows in overlaps(region.top, region.height, self._strip_rows):
            offset = int(self._offsets[strip]) + inside.start * self._row_bytes + start
            if length == self._row_bytes:
                self._input_file.fill(view[rows.start * length : rows.stop * length], offset)
                continue
            for row in range(rows.start, rows.stop):
                self._input_file.fill(view[row * length : (row + 1) * length], offset)
                offset += self._row_bytes
        values = self._packing.unpack(data, region.height, run)
        return values.reshape(region.height, -1, samples)[:, skipped:]


class SegmentedRaster(Raster):
    """A grid of strips or tiles, each decoded in one piece and numbered row by row."""

    def __init__(
        self,
        shape: Shape,
        block: tuple[int, int],
        decode: SegmentDecoder,
        cache: SegmentCache,
        planes: int = 1,
    ) -> None:
        self.shape = shape
        self.block = (min(block[0], shape.height), min(block[1], shape.width))
        self._decode = decode
        self._cache = cache
        self._planes = planes  # how many rasters like this one are read together
        self._size = block[0] * block[1] * shape.pixel_bytes + _SEGMENT_OVERHEAD
        self._across = -(-shape.width // block[1])
        self._count = -(-shape.height // block[0]) * self._across

    def read(self, region: Region) -> Pixels:
        rows = list(overlaps(region.top, region.height, self.block[0]))
        columns = list(overlaps(region.left, region.width, self.block[1]))
        self._cache.make_room(len(rows) * len(columns) * self._planes, self._size)
        if len(rows) == len(columns) == 1:
            return self._part(*rows[0][:2], *columns[0][:2])
        result = np.empty((region.height, region.width, self.shape.samples), self.shape.dtype)
        for row, segment_rows, result_rows in rows:
            for column, segment_columns, result_columns in columns:
                part = self._part(row, segment_rows, column, segment_columns)
                result[result_rows, result_columns] = part
        return result

    def _part(self, row: int, rows: slice, column: int, columns: slice) -> Pixels:
        index = row * self._across + column
        has_next = index + 1 < self._count and self._size <= _LARGEST_READ_AHEAD
        segment = self._cache.get(self._decode, index, self._size, index + 1 if has_next else None)
        part = segment[rows, columns]
        # A second pass over a page that is larger than the cache would not find it anyway.
        if self._count * self._size > SegmentCache.capacity_for(self._across, self._size):
            height = min(self.block[0], self.shape.height - row * self.block[0])
            width = min(self.block[1], self.shape.width - column * self.block[1])
            self._cache.note_read(self._decode, index, math.prod(part.shape[:2]), height * width)
        return part

    def held_bytes(self) -> int:
        cached = SegmentCache.capacity_for(self._across, self._size)
        # The size of one more segment allows for the compressed bytes and the decoder's own copy.
        return min(cached, self._count * self._size) + self._size

    def release(self) -> None:
        self._cache.drop(self._decode, self._count)


def whole_raster(shape: Shape, decode: Callable[[], Pixels]) -> Raster:
    """For formats that can only be decoded in one piece."""

    def checked(_: int) -> Pixels:
        pixels = np.atleast_3d(decode())
        if pixels.dtype != shape.dtype or pixels.shape != shape[:3]:
            raise unlike_header()
        return pixels

    return SegmentedRaster(shape, shape[:2], checked, SegmentCache())


def cached_in_stripes(raster: Raster, cache: SegmentCache) -> Raster:
    """Caches an uncompressed raster in stripes, for a page that is stored rotated.

    Such a page is read by stored columns, which would otherwise cost a system call for each row.
    """
    if raster.block != (1, 1):
        return raster
    height, width = raster.shape[:2]
    rows = max(1, _STRIPE_BYTES // (width * raster.shape.pixel_bytes))

    def stripe(index: int) -> Pixels:
        return raster.read(Region(index * rows, 0, min(rows, height - index * rows), width))

    return SegmentedRaster(raster.shape, (min(rows, height), width), stripe, cache)


class PlanarRaster(Raster):
    """Interleaves channels that are stored as separate planes."""

    def __init__(self, planes: Sequence[Raster]) -> None:
        self._planes = planes
        self.shape = planes[0].shape._replace(samples=len(planes))
        self.block = planes[0].block

    def read(self, region: Region) -> Pixels:
        result = np.empty((region.height, region.width, self.shape.samples), self.shape.dtype)
        for channel, plane in enumerate(self._planes):
            result[..., channel] = plane.read(region)[..., 0]
        return result

    def held_bytes(self) -> int:
        return sum(plane.held_bytes() for plane in self._planes)

    def release(self) -> None:
        for plane in self._planes:
            plane.release()
