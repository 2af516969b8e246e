"""Writes a PNG whose bands are compressed side by side and joined into one stream."""

import struct
import zlib

import numpy as np

from mact_cli.images.crc32 import checksum
from mact_cli.images.description import Pixels, Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.png import RECORD_KEYWORD, SIGNATURE, pack
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.tiling import grid, strip_rows
from mact_cli.images.write.encoder import Encoder
from mact_cli.images.write.output_file import open_output

_ZLIB_HEADER = b"\x78\x01"
_LAST_BLOCK = b"\x03\x00"
_ADLER_BASE = 65521
_SUB, _UP = 1, 2


def write_png(encoder: Encoder) -> None:
    page = encoder.output.pages[0]
    if page.extras not in ((), ("alpha",)):
        raise Refusal("a PNG holds no extra channel but one of alpha; write a .tif or .npy")
    storage = Storage(encoder.channels(page), encoder.dtype.name, "rgb")
    profile = encoder.output.profile if encoder.output.space == "rgb" else None
    header = _header(encoder, profile)
    room = encoder.embedded_record(storage, profile).room()
    record_bytes = len(pack(b"tEXt", RECORD_KEYWORD + bytes(room)))

    def encode(region: Region) -> tuple[bytes, int, int, int, int]:
        codes, clipped = encoder.codes(0, region)
        rows = _filtered(codes)
        deflater = zlib.compressobj(1, wbits=-15, strategy=zlib.Z_RLE)
        data = deflater.compress(rows.data) + deflater.flush(zlib.Z_SYNC_FLUSH)
        chunk = pack(b"IDAT", data)
        return chunk, checksum(chunk), zlib.adler32(rows.data), rows.size, clipped

    with open_output(encoder.path) as output_file:
        output_file.write(0, header)
        end = output_file.append(len(header) + record_bytes, pack(b"IDAT", _ZLIB_HEADER))
        adler, total_clipped = 1, 0
        bands = grid(page.height, page.width, (strip_rows([page]), page.width))
        with encoder.results(encode, bands) as results:
            for chunk, crc, band_adler, size, clipped in results:
                end = output_file.append(end, chunk, crc)
                adler = _join_adler(adler, band_adler, size)
                total_clipped += clipped
        end = output_file.append(end, pack(b"IDAT", _LAST_BLOCK + adler.to_bytes(4)))
        end = output_file.append(end, pack(b"IEND", b""))
        text = encoder.final_text(
            encoder.embedded_record(storage, profile, total_clipped), room, end, output_file.crc32()
        )
        output_file.write(len(header), pack(b"tEXt", RECORD_KEYWORD + text))


def _header(encoder: Encoder, profile: bytes | None) -> bytes:
    page = encoder.output.pages[0]
    fields = (page.width, page.height, 8 * encoder.dtype.itemsize, 6 if page.extras else 2)
    header = SIGNATURE + pack(b"IHDR", struct.pack(">IIBB3x", *fields))
    if encoder.output.cicp:
        header += pack(b"cICP", bytes(encoder.output.cicp))
    if profile:
        header += pack(b"iCCP", b"ICC profile\0\0" + zlib.compress(profile))
    if "resolution" in page.carried:
        header += _density(page.carried["resolution"])
    return header


def _density(resolution: Resolution) -> bytes:
    x, y, unit = resolution
    if unit is None:
        scale = 1.0 if x % 1 == y % 1 == 0 else 100_000 / max(x, y)
    else:
        scale = 100 if unit == "cm" else 1 / 0.0254
    across, down = round(x * scale), round(y * scale)
    if not (0 < across < 2**31 and 0 < down < 2**31):
        return b""
    return pack(b"pHYs", struct.pack(">II?", across, down, unit is not None))


def _filtered(codes: Pixels) -> Pixels:
    """Each row less the one above. A band's first row looks left, since bands are made apart."""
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
    low = (first & 0xFFFF) + (second & 0xFFFF) - 1
    high = (first >> 16) + (second >> 16) + second_length * ((first & 0xFFFF) - 1)
    return (high % _ADLER_BASE) << 16 | low % _ADLER_BASE
