"""Decodes the obsolete JPEG compression of TIFF 6.0, whose strips are pieces of one stream.

Writers disagreed on it, and libtiff knows their variants. So mact builds a TIFF of just this page
in memory, adds the tags that scanners leave out, and has libtiff decode that.
"""

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, truncated
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.header import header_bound, pack_header
from mact_cli.images.formats.tiff.metadata import Fields, rational
from mact_cli.images.formats.tiff.tags import Photometric, Tag, Type
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.libtiff import decode_by_libtiff
from mact_cli.images.read.tiff.codecs.jpeg import check_enough_data, check_warning
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.compressions import OLD_JPEG
from mact_cli.images.read.tiff.layout import Layout, listed_segments

_STREAM_LENGTH, _RESTART_INTERVAL = 514, 515
_TABLES = (Tag.OLD_JPEG_QUANTISERS, 520, 521)  # and the two kinds of Huffman table
_LONGEST_TABLE = 16 + 256
_COPIED = (Tag.STRIP_ROWS, Tag.PLANAR, Tag.TILE_WIDTH, Tag.TILE_HEIGHT, _RESTART_INTERVAL)


def decode_old_jpeg(input_file: InputFile, layout: Layout) -> Pixels:
    """The whole page, as it is stored."""
    check_enough_data(layout.height, layout.width, input_file.size)
    is_big = 43 in input_file.head()[2:4]
    directory = Directory(
        input_file.read, input_file.size, layout.packing.byte_order, is_big, layout.directory_offset
    )
    pixels, warnings = decode_by_libtiff(_page_alone(input_file, directory, layout), as_rgb=True)
    for warning in warnings:
        check_warning(warning)
    return Slot.of(layout, 0).fitted("JPEG", np.atleast_3d(pixels)[..., : layout.samples])


def _page_alone(input_file: InputFile, directory: Directory, layout: Layout) -> bytes:
    """A new TIFF file with this page's tags and data, and its offsets adjusted."""
    size = input_file.size
    offsets, lengths = listed_segments(directory)
    stream = directory.integer(Tag.OLD_JPEG_STREAM, 0)
    stream = stream if 0 < stream < size else 0
    if not offsets.any():
        offsets = np.array([stream])
    if offsets.min() <= 0:
        raise damaged("its pixels have no place")
    if offsets.max() >= size:
        raise truncated("the pixel data")
    if len(lengths) != len(offsets) or lengths.min() <= 0:
        lengths = np.diff(offsets, append=size).clip(1)
    lengths = np.minimum(lengths, size - offsets)

    fields = _plain_fields(directory, layout)
    is_tiled = Tag.TILE_WIDTH in directory
    fields[Tag.TILE_BYTES if is_tiled else Tag.STRIP_BYTES] = (Type.LONG, lengths)
    places = {tag: directory.integer_array(tag) for tag in _TABLES if tag in directory}
    if any(each.min() < 0 for each in places.values()):
        raise damaged("its JPEG tables have no place")
    ends = [(offsets + lengths).max(), *(each.max() + _LONGEST_TABLE for each in places.values())]
    places[Tag.TILE_OFFSETS if is_tiled else Tag.STRIP_OFFSETS] = offsets
    if stream:
        length = min(max(directory.integer(_STREAM_LENGTH, 0), 0) or size, size - stream)
        fields[_STREAM_LENGTH] = (Type.LONG, [length])
        places[Tag.OLD_JPEG_STREAM] = np.array([stream])
        ends.append(stream + length)

    start, end = int(min(each.min() for each in places.values())), int(min(max(ends), size))
    room = header_bound([fields | {tag: (Type.LONG8, each) for tag, each in places.items()}])
    fields |= {tag: (Type.LONG, each - start + room) for tag, each in places.items()}
    header, _ = pack_header([fields], big=False)
    return bytes(header.ljust(room, b"\0")) + input_file.read(start, end - start)


def _plain_fields(directory: Directory, layout: Layout) -> Fields:
    """The tags whose values are not offsets into the file."""
    is_color = layout.samples == 3
    fields: Fields = {
        Tag.WIDTH: (Type.LONG, [layout.width]),
        Tag.HEIGHT: (Type.LONG, [layout.height]),
        Tag.BITS: (Type.SHORT, [8] * layout.samples),
        Tag.COMPRESSION: (Type.SHORT, [OLD_JPEG]),
        Tag.PHOTOMETRIC: (Type.SHORT, [Photometric.YCBCR if is_color else Photometric.MINISBLACK]),
        Tag.SAMPLES: (Type.SHORT, [layout.samples]),
    }
    for tag in _COPIED:
        if tag in directory:
            fields[tag] = (Type.LONG, [directory.integer(tag, 0)])
    if ycbcr := layout.codec_tags.ycbcr:
        fields[Tag.SUBSAMPLING] = (Type.SHORT, layout.codec_tags.chroma_steps)
        halves = (1, *[(2 ** (ycbcr.bits - 1) - 1) / (2**ycbcr.bits - 1)] * 2)
        ends = zip(ycbcr.zeros, ycbcr.spans, halves, strict=True)
        reference = [
            code for zero, span, half in ends for code in (zero, round(zero + span * half, 9))
        ]
        for tag, values in ((Tag.LUMA, ycbcr.luma), (Tag.REFERENCE, reference)):
            fractions = [rational(value) if 0 < value < 2**32 - 1 else (0, 1) for value in values]
            fields[tag] = (Type.RATIONAL, fractions)
    return fields
