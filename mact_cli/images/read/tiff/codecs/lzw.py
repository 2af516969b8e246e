"""Decompresses LZW with libtiff, which is much quicker than imagecodecs's own code."""

from collections.abc import Sequence

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.libtiff import decode_by_libtiff, tiff_head
from mact_cli.images.read.tiff.compressions import LZW
from mact_cli.images.read.tiff.layout import Layout

_MOST_BYTES = 1 << 31


def decompress_lzw(input_file: InputFile, layout: Layout, run: Sequence[int]) -> Pixels | None:
    """The bytes of segments that lie one below the other. libtiff gets them as a grey picture.

    None if libtiff finds any fault. It refuses streams that the other decoder reads whole, such
    as those that do not start by clearing the table.
    """
    offsets, lengths = (
        each[run[0] : run[-1] + 1].tolist() for each in (layout.offsets, layout.lengths)
    )
    rows, row_bytes = sum(map(layout.rows_in, run)), layout.bytes_for(1)
    if not all(lengths) or max(sum(lengths), rows * row_bytes) >= _MOST_BYTES:
        return None
    head = tiff_head(
        {Tag.BITS: [8], Tag.COMPRESSION: [LZW], Tag.PHOTOMETRIC: [Photometric.MINISBLACK]},
        {
            Tag.WIDTH: [row_bytes],
            Tag.HEIGHT: [rows],
            Tag.STRIP_ROWS: [layout.block[0]],
            Tag.STRIP_BYTES: lengths,
        },
    )
    tiff, end = np.empty(len(head) + sum(lengths), np.uint8).data, len(head)
    tiff[:end] = head
    for offset, length in zip(offsets, lengths, strict=True):
        input_file.fill(tiff[end : end + length], offset)
        end += length
    try:
        decoded, warnings = decode_by_libtiff(tiff)
    except Refusal:
        return None
    return None if warnings else decoded.ravel()
