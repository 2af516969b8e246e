"""Decodes a large PNG a stripe at a time, so that threads convert one while the next is decoded.

libpng would inflate at under half of ISA-L's speed, and only the whole picture. So ISA-L inflates,
and libpng gets each stripe as a PNG that is not compressed, to undo its filters. Its first row is
the last of the stripe above, which the filters refer to.
"""

import struct
import threading
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future
from typing import Any

import numpy as np
from isal import igzip_lib, isal_zlib

from mact_cli.images.description import Pixels, Region
from mact_cli.images.failures import damaged, decoding
from mact_cli.images.formats.png import LAST_BLOCK, SIGNATURE, ZLIB_HEADER, pack_chunk
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.png.chunks import Chunk
from mact_cli.images.read.png.pixels import decode_png
from mact_cli.images.read.rasters import Raster, Shape, overlaps
from mact_cli.images.tiling import REGION_PIXELS

_PIECE_BYTES = 1 << 18  # of compressed data at a time
_COLOR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by the samples in a pixel
_BLOCK_BYTES = 0xFFFF
_END = pack_chunk(b"IEND", b"")
_ISAL_ERROR: Any = igzip_lib.IsalError


class PngStripes(Raster):
    """For 8 or 16 bits, with no palette, transparent colour or interlacing.

    A stripe is dropped once all its pixels have been read. If one is wanted again, decoding starts
    over, and then all are kept.
    """

    def __init__(self, input_file: InputFile, data: Sequence[Chunk], shape: Shape) -> None:
        self.shape, self.block = shape, shape[:2]
        self._input_file, self._data = input_file, data
        self._rows = max(1, REGION_PIXELS // shape.width)
        self._inflating, self._counting = threading.Lock(), threading.Lock()
        self.release()

    def release(self) -> None:
        self._pass = _Pass(self._input_file, self._data, self.shape, keeps_all=False)

    def held_bytes(self) -> int:
        return self.shape.height * self.shape.width * self.shape.pixel_bytes

    def read(self, region: Region) -> Pixels:
        columns = slice(region.left, region.left + region.width)
        parts = [
            self._stripe(index, (rows.stop - rows.start) * region.width)[rows, columns]
            for index, rows, _ in overlaps(region.top, region.height, self._rows)
        ]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def _stripe(self, index: int, wanted_pixels: int) -> Pixels:
        while (stripe := (current := self._pass).stripes.get(index)) is None:
            self._decode_toward(index)
        pixels = stripe.result()
        with self._counting:
            current.served[index] = served = current.served.get(index, 0) + wanted_pixels
            if served >= len(pixels) * self.shape.width and not current.keeps_all:
                current.stripes.pop(index, None)
        return pixels

    def _decode_toward(self, wanted: int) -> None:
        """Decodes the next stripe. One thread can inflate while another undoes filters."""
        with self._inflating:
            if wanted in self._pass.stripes:
                return
            if wanted < self._pass.started:
                self._pass = _Pass(self._input_file, self._data, self.shape, keeps_all=True)
            current, above, stripe = self._pass, self._pass.latest, Future[Pixels]()
            rows = min(self._rows, self.shape.height - current.started * self._rows)
            is_last = current.started * self._rows + rows == self.shape.height
            current.stripes[current.started] = current.latest = stripe
            current.started += 1
            try:
                size = rows * (1 + self.shape.width * self.shape.pixel_bytes)
                filtered = current.inflated(size, is_last)
            except BaseException as error:
                stripe.set_exception(error)
                raise
        try:
            stripe.set_result(_unfiltered(above.result()[-1], filtered, self.shape, rows))
        except BaseException as error:  # the threads that wait for it must hear too
            stripe.set_exception(error)
            raise


class _Pass:
    """One way through the file, from its top."""

    def __init__(
        self, input_file: InputFile, data: Sequence[Chunk], shape: Shape, keeps_all: bool
    ) -> None:
        self.keeps_all, self.started = keeps_all, 0
        self.stripes: dict[int, Future[Pixels]] = {}
        self.served: dict[int, int] = {}  # the pixels that have been read of each stripe
        self.latest = Future[Pixels]()
        self.latest.set_result(np.zeros((1, shape.width, shape.samples), shape.dtype))
        self._pieces = _checked_pieces(input_file, data)
        self._inflater = igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_ZLIB)

    def inflated(self, size: int, is_last: bool) -> list[bytes]:
        parts = []
        while size:
            parts.append(self._some(size))
            size -= len(parts[-1])
        # The checksums come after the last row. As in libpng, spare data before them is no fault.
        while is_last and not (self._inflater.eof or self._some(1)):
            pass
        for _ in self._pieces if is_last else ():
            pass
        return parts

    def _some(self, most: int) -> bytes:
        inflater = self._inflater
        piece = next(self._pieces, None) if inflater.needs_input else b""
        if piece is None or inflater.eof:
            raise damaged("it has too little image data")
        with decoding(_ISAL_ERROR):
            return inflater.decompress(piece, most)


def _checked_pieces(input_file: InputFile, data: Sequence[Chunk]) -> Iterator[bytes]:
    """The compressed stream. Short chunks are joined, and long ones are cut."""
    parts, size = [], 0
    for chunk in data:
        for part in _checked_parts(input_file, chunk):
            parts.append(part)
            if (size := size + len(part)) >= _PIECE_BYTES:
                yield b"".join(parts)
                parts, size = [], 0
    yield b"".join(parts)


def _checked_parts(input_file: InputFile, chunk: Chunk) -> Iterable[bytes]:
    """A long chunk is read twice, since none of it may be used before its CRC is known."""
    first, end = chunk.offset + 8, chunk.offset + 8 + chunk.length

    def parts() -> Iterator[bytes]:
        for start in range(first, end, _PIECE_BYTES):
            yield input_file.read(start, min(_PIECE_BYTES, end - start))

    crc, short = isal_zlib.crc32(chunk.kind), list(parts()) if end - first <= _PIECE_BYTES else None
    for part in short or parts():
        crc = isal_zlib.crc32(part, crc)
    if crc != int.from_bytes(input_file.read(end, 4)):
        raise damaged("its image data fails its checksum")
    return short or parts()


def _unfiltered(above: Pixels, filtered: list[bytes], shape: Shape, rows: int) -> Pixels:
    first = above.astype(shape.dtype.newbyteorder(">")).tobytes()
    # Deflate's stored blocks, then the zlib stream's checksum, are put around the rows.
    stream: list[bytes | memoryview] = [b"IDAT", ZLIB_HEADER]
    adler = 1
    for part in (memoryview(each) for each in (b"\0" + first, *filtered)):
        adler = isal_zlib.adler32(part, adler)
        for at in range(0, len(part), _BLOCK_BYTES):
            block = part[at : at + _BLOCK_BYTES]
            stream += [struct.pack("<xHH", len(block), len(block) ^ 0xFFFF), block]
    stream += [LAST_BLOCK, adler.to_bytes(4)]
    fields = (shape.width, rows + 1, 8 * shape.dtype.itemsize, _COLOR_TYPES[shape.samples])
    head = SIGNATURE + pack_chunk(b"IHDR", struct.pack(">IIBB3x", *fields))
    head += (sum(map(len, stream)) - 4).to_bytes(4)
    png = bytearray().join([head, *stream, bytes(4), _END])
    crc = isal_zlib.crc32(memoryview(png)[len(head) : -len(_END) - 4])
    png[-len(_END) - 4 : -len(_END)] = crc.to_bytes(4)
    return decode_png(png, shape._replace(height=rows + 1))[1:]
