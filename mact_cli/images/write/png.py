"""Writes a PNG. Threads compress stripes separately, and the results join into one zlib stream."""

import struct
import zlib

import numpy as np
from isal import isal_zlib

from mact_cli.images.description import Pixels, Region
from mact_cli.images.formats.png import (
    LAST_BLOCK,
    LUMINANCE_UNITS,
    RECORD_KEYWORD,
    SIGNATURE,
    ZLIB_HEADER,
    pack_chunk,
)
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.tiling import grid, strip_rows
from mact_cli.images.write.encoder import Encoder
from mact_cli.images.write.output_file import open_output

_ADLER_BASE = 65521
_SUB, _UP = 1, 2  # PNG's filters: subtract the pixel to the left, or the one above


def write_png(encoder: Encoder) -> None:
    page = encoder.output.pages[0]
    storage = Storage(encoder.channels(page), encoder.dtype.name, "rgb")
    profile = encoder.output.profile if encoder.output.space == "rgb" else None
    header = _header(encoder, profile)
    room = encoder.embedded_record(storage, profile).room()
    # The peak and the record are final only once all pixels have passed.
    record_start = len(header) + len(_light_level(encoder, None))
    pixels_start = record_start + len(pack_chunk(b"tEXt", RECORD_KEYWORD + bytes(room)))

    def encode(region: Region) -> tuple[bytes, int, int, int]:
        rows = _filtered(encoder.codes(0, region))
        deflater = zlib.compressobj(1, wbits=-15, strategy=zlib.Z_RLE)
        data = deflater.compress(rows.data) + deflater.flush(zlib.Z_SYNC_FLUSH)
        chunk = pack_chunk(b"IDAT", data)
        return chunk, isal_zlib.crc32(chunk), zlib.adler32(rows.data), rows.size

    with open_output(encoder.path) as output_file:
        output_file.write(0, header)
        end = output_file.append(pixels_start, pack_chunk(b"IDAT", ZLIB_HEADER))
        adler = 1
        stripes = grid(page.height, page.width, (strip_rows([page]), page.width))
        with encoder.results(encode, stripes) as results:
            for chunk, crc, stripe_adler, size in results:
                end = output_file.append(end, chunk, crc)
                adler = _join_adler(adler, stripe_adler, size)
        end = output_file.append(end, pack_chunk(b"IDAT", LAST_BLOCK + adler.to_bytes(4)))
        end = output_file.append(end, pack_chunk(b"IEND", b""))
        embedded = encoder.embedded_record(storage, profile)
        output_file.write(len(header), _light_level(encoder, embedded.record.peak))
        text = encoder.final_text(embedded, room, end, output_file.crc32())
        output_file.write(record_start, pack_chunk(b"tEXt", RECORD_KEYWORD + text))


def _header(encoder: Encoder, profile: bytes | None) -> bytes:
    page = encoder.output.pages[0]
    fields = (page.width, page.height, 8 * encoder.dtype.itemsize, 6 if page.extras else 2)
    header = SIGNATURE + pack_chunk(b"IHDR", struct.pack(">IIBB3x", *fields))
    if encoder.output.cicp:
        header += pack_chunk(b"cICP", bytes(encoder.output.cicp))
    if profile:
        header += pack_chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(profile))
    if "resolution" in page.metadata:
        header += _density(page.metadata["resolution"])
    if not encoder.output.annotations.is_empty:
        from mact_cli.images.write.annotations import png_chunks

        header += png_chunks(encoder.output)
    return header


def _light_level(encoder: Encoder, peak: float | None) -> bytes:
    """The cLLI chunk of PQ and HLG. In it 0 means unknown, which the mean light always is."""
    if not encoder.output.cicp:
        return b""
    max_cll = 0 if peak is None else min(max(round(peak * LUMINANCE_UNITS), 1), 2**31 - 1)
    return pack_chunk(b"cLLI", struct.pack(">II", max_cll, 0))


def _density(resolution: Resolution) -> bytes:
    """The pHYs chunk. Without a unit it gives only the ratio of a pixel's sides."""
    x, y, unit = resolution
    if unit is None:
        scale = 1.0 if x % 1 == y % 1 == 0 else 100_000 / max(x, y)
    else:
        scale = 100 if unit == "cm" else 1 / 0.0254
    across, down = round(x * scale), round(y * scale)
    if not (0 < across < 2**31 and 0 < down < 2**31):
        return b""
    return pack_chunk(b"pHYs", struct.pack(">II?", across, down, unit is not None))


def _filtered(codes: Pixels) -> Pixels:
    """Filters the rows by Up. The first uses Sub, as the row above it is another thread's."""
    pixel = codes.shape[2] * codes.itemsize
    big_endian = np.ascontiguousarray(codes, codes.dtype.newbyteorder(">"))
    data = big_endian.view(np.uint8).reshape(len(codes), -1)
    rows = np.empty((len(data), 1 + data.shape[1]), np.uint8)
    rows[0, 0], rows[1:, 0] = _SUB, _UP
    rows[0, 1:] = data[0]
    rows[0, 1 + pixel :] -= data[0, :-pixel]
    np.subtract(data[1:], data[:-1], out=rows[1:, 1:])
    return rows.ravel()


def _join_adler(first: int, second: int, second_length: int) -> int:
    """The Adler-32 checksum of two pieces end to end, from the checksum of each."""
    low = (first & 0xFFFF) + (second & 0xFFFF) - 1
    high = (first >> 16) + (second >> 16) + second_length * ((first & 0xFFFF) - 1)
    return (high % _ADLER_BASE) << 16 | low % _ADLER_BASE
