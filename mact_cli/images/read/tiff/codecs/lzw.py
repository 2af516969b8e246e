"""Decompresses LZW with libtiff, which is much quicker than imagecodecs's own code."""

from collections.abc import Sequence

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.tiff.bare import tiff_head
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.libtiff import decode_by_libtiff
from mact_cli.images.read.tiff.compressions import LZW
from mact_cli.images.read.tiff.layout import Layout

_MOST_BYTES = 1 << 31


def decode_lzw(input_file: InputFile, layout: Layout, run: Sequence[int]) -> Pixels | None:
    """The samples of segments that lie one below the other.

    None if libtiff finds any fault. It refuses streams that the other decoder reads whole, such
    as those that do not start by clearing the table.
    """
    part, packing = slice(run[0], run[-1] + 1), layout.packing
    offsets, lengths = layout.offsets[part].tolist(), layout.lengths[part].tolist()
    shape = (sum(map(layout.rows_in, run)), layout.block[1], layout.segment_samples)
    if not all(lengths) or max(sum(lengths), layout.bytes_for(shape[0])) >= _MOST_BYTES:
        return None
    # It gets plain bytes, unless it can undo the predictor too, which it does thrice as fast.
    predictor, bits, width, samples = layout.codec_tags.predictor, 8, layout.bytes_for(1), 1
    undoes = predictor == 2 and (packing.bits == 8 or packing.byte_order == "<")
    if undoes:
        bits, width, samples = packing.bits, *shape[1:]
    shorts: dict[Tag, list[int]] = {
        Tag.BITS: [bits],
        Tag.COMPRESSION: [LZW],
        Tag.PHOTOMETRIC: [Photometric.MINISBLACK],
        Tag.SAMPLES: [samples],
        Tag.PREDICTOR: [2] * undoes,
    }
    sizes = {Tag.WIDTH: [width], Tag.HEIGHT: [shape[0]], Tag.STRIP_ROWS: [layout.block[0]]}
    head = tiff_head(shorts, sizes | {Tag.STRIP_BYTES: lengths})
    tiff, end = np.empty(len(head) + sum(lengths), np.uint8).data, len(head)
    tiff[:end] = head
    for offset, length in zip(offsets, lengths, strict=True):
        input_file.fill(tiff[end : end + length], offset)
        end += length
    try:
        decoded, _ = decode_by_libtiff(tiff)
    except Refusal:
        return None
    if undoes:
        return decoded.view(packing.dtype).reshape(shape)
    return packing.unpredict(decoded.ravel(), shape, predictor)
