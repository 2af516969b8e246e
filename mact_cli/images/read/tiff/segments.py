"""Decodes a TIFF page's strips and tiles."""

import struct
import threading
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mact_cli.images.description import Pixels, ReadOptions
from mact_cli.images.failures import (
    Refusal,
    damaged,
    decoding,
    silence_logger,
    unlike_header,
    unsupported,
)
from mact_cli.images.read.bit_packing import reverse_bits
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.rasters import (
    PlainRaster,
    PlanarRaster,
    Raster,
    SegmentedRaster,
    Shape,
)
from mact_cli.images.read.segment_cache import SegmentCache
from mact_cli.images.read.tiff import compressions
from mact_cli.images.read.tiff.compressions import BYTE_CODECS, UNCOMPRESSED
from mact_cli.images.read.tiff.layout import Layout
from mact_cli.images.read.tiff.subsampled import UnitRaster, joined_planes

_RUN_ROWS = 32
_RUN_BYTES = 2 << 20
_MOST_PADDING_BYTES = 64 << 20
_WORTH_LIBTIFF_BYTES = 1 << 21  # a smaller page is decoded before libtiff could be loaded
# tifffile uses the values of tags without checking them, and so raises these for bad ones too.
_TIFFFILE_ERRORS = (ArithmeticError, LookupError, TypeError, struct.error)


class Segments:
    """Makes the rasters of one file."""

    def __init__(self, input_file: InputFile, options: ReadOptions) -> None:
        # With --region, the next tile in the file may never be needed.
        self.cache = SegmentCache(reads_ahead=options.region is None)
        self._input_file = input_file
        self._lock = threading.Lock()
        self._library_decoders: dict[int, Callable[..., Any]] = {}

    def raster(self, layout: Layout, depth_index: int = 0, together: int = 1) -> Raster:
        """The raster of one slice of a page. `together` counts the pages that make up its image."""
        if layout.apart:
            return self._planes_apart(layout, depth_index)
        if layout.subsampling != (1, 1):
            return self._units(layout, depth_index)
        shape = Shape(layout.height, layout.width, layout.segment_samples, layout.packing.dtype)
        count = layout.grid[0] * layout.grid[1]
        planes: list[Raster] = []
        for plane in range(layout.planes):
            first = (plane * layout.depth + depth_index) * count
            if layout.is_plain:
                offsets = layout.offsets[first : first + count]
                planes.append(
                    PlainRaster(self._input_file, shape, layout.packing, offsets, layout.block[0])
                )
            else:
                run = _strips_in_run(layout)
                block = (layout.block[0] * run, layout.block[1])
                decode = partial(self._decode_run, layout, range(first, first + count), run)
                planes.append(
                    SegmentedRaster(shape, block, decode, self.cache, layout.planes * together)
                )
        return planes[0] if len(planes) == 1 else PlanarRaster(planes)

    def _planes_apart(self, layout: Layout, depth_index: int) -> Raster:
        planes = [plane._replace(no_data=layout.no_data) for plane in layout.apart]
        is_listed_whole = planes[1][1:3] == planes[0][1:3]
        is_whole = is_listed_whole and self._fills_its_block(planes[1])
        if is_listed_whole and not is_whole:
            planes[1:3] = [plane.subsampled() for plane in planes[1:3]]
        rasters = [self.raster(plane, depth_index, len(planes)) for plane in planes]
        return PlanarRaster(rasters) if is_whole else joined_planes(rasters, layout.subsampling)

    def _fills_its_block(self, plane: Layout) -> bool:
        """Whether the plane's first strip or tile decodes to the full size."""
        first = int(plane.lengths.astype(bool).argmax())
        alone = plane._replace(
            height=plane.block[0],
            width=plane.block[1],
            offsets=plane.offsets[first:],
            lengths=plane.lengths[first:],
        )
        try:
            self._decode(alone, 0)
        except Refusal:  # if it is damaged, it will be refused again as a smaller one
            return False
        return True

    def _units(self, layout: Layout, depth_index: int) -> Raster:
        if layout.samples > 3:
            raise unsupported("subsampled YCbCr interleaved with extra channels", "save it as RGB")
        units, count = layout.subsampled(), layout.grid[0] * layout.grid[1]
        height, width, (rows, columns) = units.height, units.width, units.block
        run = _strips_in_run(layout)
        segments = range(depth_index * count, (depth_index + 1) * count)
        shape = Shape(height, width, layout.unit_samples, layout.packing.dtype)
        decode = partial(self._decode_run, layout, segments, run)
        return UnitRaster(SegmentedRaster(shape, (rows * run, columns), decode, self.cache), layout)

    def stream(self, layout: Layout, index: int) -> bytes:
        """A segment's compressed bytes, for one of the image codecs."""
        data = self._input_file.read_array(int(layout.offsets[index]), int(layout.lengths[index]))
        # Among the image codecs, libtiff applies FillOrder only to these two.
        if layout.packing.reversed_bits and layout.compression in (
            compressions.LERC,
            *compressions.WEBP,
        ):
            data = reverse_bits(data)
        return data.tobytes()

    def _decode_run(self, layout: Layout, segments: range, run: int, index: int) -> Pixels:
        segments = segments[index * run : (index + 1) * run]
        if _suits_libtiff(layout):
            from mact_cli.images.read.tiff.codecs.lzw import decode_lzw

            if (decoded := decode_lzw(self._input_file, layout, segments)) is not None:
                return decoded
        parts = [self._decode(layout, each) for each in segments]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def _decode(self, layout: Layout, index: int) -> Pixels:
        shape = (layout.rows_in(index), layout.block[1], layout.segment_samples)
        if not layout.lengths[index]:
            if layout.subsampling != (1, 1):
                shape = _unit_shape(layout, shape)
            with np.errstate(all="ignore"):
                fill = np.array(layout.no_data or 0).astype(layout.packing.dtype)
            return np.broadcast_to(fill, shape)
        if _is_simple(layout):
            offset, length = int(layout.offsets[index]), int(layout.lengths[index])
            return _decode_bytes(layout, self._input_file.read_array(offset, length), shape)
        if layout.is_one_old_jpeg:
            from mact_cli.images.read.tiff.codecs.old_jpeg import decode_old_jpeg

            return decode_old_jpeg(self._input_file, layout)
        data = self.stream(layout, index)
        if decode := _stream_decoder(layout.compression):
            decoded = decode(layout, data, index)
        else:
            by_tifffile = self._library_decoder(layout)
            with decoding(*_TIFFFILE_ERRORS):
                slices, _, _ = by_tifffile(data, index)
            decoded = slices[0]
        if decoded.dtype == bool:
            decoded = decoded.view(np.uint8)
        if decoded.dtype != layout.packing.dtype or decoded.shape[2] != shape[2]:
            raise unlike_header()
        columns = min(shape[1], layout.width - index % layout.grid[1] * shape[1])
        if decoded.shape[0] < shape[0] or decoded.shape[1] < columns:
            raise damaged("a strip or tile is too short")
        return np.asarray(decoded)

    def _library_decoder(self, layout: Layout) -> Callable[..., Any]:
        """tifffile's decoder for the page, which serves fax and rare packings and predictors.

        It takes the size from the tags, which were checked, and not from the stream.
        """
        with self._lock:
            if layout.directory_offset not in self._library_decoders:
                if len(self._library_decoders) > 16:
                    self._library_decoders.clear()
                self._library_decoders[layout.directory_offset] = self._load_decoder(layout)
            return self._library_decoders[layout.directory_offset]

    def _load_decoder(self, layout: Layout) -> Callable[..., Any]:
        import tifffile

        silence_logger("tifffile")
        silence_logger("imagecodecs")
        # With these two flags, it would load every page as it opens the file.
        with (
            open(self._input_file.path, "rb") as file,
            decoding(*_TIFFFILE_ERRORS),
            tifffile.TiffFile(file, name="image.tif", is_lsm=False, is_scanimage=False) as tiff,
        ):
            tiff.filehandle.seek(layout.directory_offset)
            return tifffile.TiffPage(tiff, 0).decode


def _stream_decoder(compression: int) -> Callable[[Layout, bytes, int], Pixels] | None:
    from mact_cli.images.read.tiff.codecs import jpeg, jpeg2000, lerc, pictures

    silence_logger("imagecodecs")
    decoders = {
        compressions.JPEG: jpeg.decode_jpeg,
        compressions.JPEG_2000: jpeg2000.decode_jpeg2000,
        (compressions.LERC,): lerc.decode_lerc,
        (compressions.PNG,): pictures.decode_png,
        compressions.WEBP: pictures.decode_webp,
        compressions.JPEG_XL: pictures.decode_jpegxl,
        compressions.JPEG_XR: pictures.decode_jpegxr,
    }
    return next((decode for codes, decode in decoders.items() if compression in codes), None)


def _strips_in_run(layout: Layout) -> int:
    """How many strips to cache as one. A thin strip costs more to look up than to decode."""
    if layout.tiled:
        return 1
    rows = layout.block[0]
    return max(1, min(_RUN_ROWS // rows, _RUN_BYTES // layout.bytes_for(rows), layout.grid[0]))


def _is_simple(layout: Layout) -> bool:
    """Whether `_decode_bytes` can decode the page's segments."""
    if layout.mixed_bits or layout.compression not in (UNCOMPRESSED, *BYTE_CODECS):
        return False
    whole_words = layout.packing.bits == 8 * layout.packing.dtype.itemsize
    predictor = layout.codec_tags.predictor
    return predictor == 1 or (predictor in (2, 3) and whole_words)


def _suits_libtiff(layout: Layout) -> bool:
    is_lzw = layout.compression == compressions.LZW and not layout.packing.reversed_bits
    is_large = layout.bytes_for(layout.height) * layout.grid[1] > _WORTH_LIBTIFF_BYTES
    return is_lzw and is_large and layout.subsampling == (1, 1) and _is_simple(layout)


def _decode_bytes(layout: Layout, data: Pixels, shape: tuple[int, int, int]) -> Pixels:
    if layout.packing.reversed_bits:
        data = reverse_bits(data)
    if layout.compression != UNCOMPRESSED:
        data = _decompress(layout, data)
    needed = layout.bytes_for(shape[0])
    if len(data) < needed:
        raise damaged("a strip or tile is too short")
    packing = layout.packing._replace(reversed_bits=False)
    if layout.subsampling == (1, 1):
        return packing.unpredict(data[:needed], shape, layout.codec_tags.predictor)
    (rows, columns, unit), down = _unit_shape(layout, shape), layout.subsampling[1]
    if layout.codec_tags.predictor == 1:
        units = packing.unpack(data[:needed], rows, columns * unit)
    else:
        # libtiff differences the units as if they were rows of pixels with three samples each.
        run = 3 * shape[1] if layout.tiled else columns * unit // down
        if run % 3 or rows * columns * unit % run:
            raise unsupported("a predictor on YCbCr that is subsampled so", "save it as RGB")
        pseudo_shape = (rows * columns * unit // run, run // 3, 3)
        units = packing.unpredict(data[:needed], pseudo_shape, layout.codec_tags.predictor)
    return units.reshape(rows, columns, unit)


def _unit_shape(layout: Layout, shape: tuple[int, int, int]) -> tuple[int, int, int]:
    across, down = layout.subsampling
    return -(-shape[0] // down), -(-shape[1] // across), layout.unit_samples


def _decompress(layout: Layout, data: Pixels) -> Pixels:
    import imagecodecs

    codec = BYTE_CODECS[layout.compression]
    size = layout.bytes_for(layout.block[0])
    decode = getattr(imagecodecs, f"{codec}_decode")
    most = size + _MOST_PADDING_BYTES
    with decoding(zlib.error):
        try:
            # The size stops a hostile stream from inflating without end.
            decoded = decode(data.data, out=size)
        except (imagecodecs.PackbitsError, imagecodecs.ZstdError):
            # These, and libdeflate, refuse a strip that is padded with rows beyond the image.
            decoded = decode(data.data, out=most)
        except imagecodecs.DeflateError:
            inflater = zlib.decompressobj()
            decoded = inflater.decompress(data.data, most)
            if not inflater.eof:
                raise damaged("a strip or tile is incomplete") from None
    return np.frombuffer(decoded if len(decoded) <= size else decoded[:size], np.uint8)
