"""Writes a lossy WebP. libwebp takes the image in one piece."""

import struct

import imagecodecs
import numpy as np

from mact_cli.images.description import Region
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.formats.record import Storage
from mact_cli.images.formats.webp import RECORD_CHUNK, pack_chunk, walk_chunks
from mact_cli.images.tiling import regions
from mact_cli.images.write.encoder import Encoder
from mact_cli.images.write.output_file import open_output
from mact_cli.options import opt

_FLAGS = {b"ICCP": 0x20, b"ALPH": 0x10, b"EXIF": 0x08, b"XMP ": 0x04}  # in the VP8X chunk


def write_webp(encoder: Encoder) -> None:
    page, profile = encoder.output.pages[0], encoder.output.profile
    whole = np.empty((page.height, page.width, encoder.channels(page)), np.uint8)

    def fill(region: Region) -> None:
        top, left, height, width = region
        whole[top : top + height, left : left + width] = encoder.codes(0, region)

    with encoder.results(fill, regions([page])) as results:
        list(results)
    try:
        plain = bytes(imagecodecs.webp_encode(whole, encoder.output.quality, lossless=False))
    except imagecodecs.WebpError:
        raise Refusal(
            f"it has more detail than a WebP can hold; lower the {opt.QUALITY}, or write a .jpg"
        ) from None
    coded = {
        kind: plain[start : start + length]
        for kind, start, length in walk_chunks(reader_of(plain), len(plain))
        if kind != b"VP8X"
    }
    has_alpha = b"ALPH" in coded  # libwebp leaves alpha out if every pixel is opaque
    chunks = {b"ICCP": profile, **coded}
    if not encoder.output.annotations.is_empty:
        from mact_cli.images.write.annotations import exif_block

        chunks |= {b"EXIF": exif_block(encoder.output), b"XMP ": encoder.output.annotations.xmp}
    flags = sum(flag for kind, flag in _FLAGS.items() if chunks.get(kind))
    sides = b"".join((side - 1).to_bytes(3, "little") for side in (page.width, page.height))
    chunks = {b"VP8X": struct.pack("<I", flags) + sides, **chunks}
    embedded = encoder.embedded_record(Storage(3 + has_alpha, "uint8", "rgb"), profile)
    embedded = embedded._replace(extras=("alpha",) * has_alpha)
    room = embedded.room() // 2 * 2  # so that the chunk needs no padding
    body = b"".join(pack_chunk(kind, data) for kind, data in chunks.items() if data)
    data = pack_chunk(b"RIFF", b"WEBP" + body + pack_chunk(RECORD_CHUNK, bytes(room)))
    with open_output(encoder.path) as output_file:
        end = output_file.append(0, memoryview(data)[:-room])
        output_file.write(end, encoder.final_text(embedded, room, len(data), output_file.crc32()))
