"""The JPEG of TIFF 6.0, whose strips are pieces of one stream. libtiff knows its many dialects."""

import mmap
import struct

import imagecodecs
import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import silence_logger
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.codecs.jpeg import check_enough_data
from mact_cli.images.read.tiff.codecs.slot import Slot
from mact_cli.images.read.tiff.layout import Layout


def decode_old_jpeg(input_file: InputFile, layout: Layout) -> Pixels:
    """The whole page, as it is stored."""
    check_enough_data(layout.height, layout.width, input_file.size)
    silence_logger("imagecodecs")
    order, offset = layout.packing.byte_order, layout.directory_offset
    big = 43 in input_file.head()[2:4]
    directory = Directory(input_file.read, input_file.size, order, big, offset)
    with open(input_file.path, "rb") as file:
        private_copy = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    # libtiff must start at this page, and leave the turning to us.
    struct.pack_into(order + ("Q" if big else "I"), private_copy, 8 if big else 4, offset)
    if Tag.ORIENTATION in directory:
        place, length = directory.place(Tag.ORIENTATION)
        private_copy[place : place + length] = (1).to_bytes(
            length, "little" if order == "<" else "big"
        )
    pixels = np.atleast_3d(imagecodecs.tiff_decode(private_copy, asrgb=True))
    pixels = Slot.of(layout, 0).fitted("JPEG", pixels[..., : layout.samples])
    return ~pixels if layout.photometric == Photometric.MINISWHITE else pixels
