"""Files in, files out. Knows storage encodings, and no other colour maths."""

from mact_cli.images.atomic import atomic_file
from mact_cli.images.description import (
    ChannelRange,
    ColorTags,
    Depth,
    OrderedMap,
    Output,
    PageInfo,
    Pixels,
    ReadOptions,
    Record,
    Region,
)
from mact_cli.images.read.missing import fill_pixels
from mact_cli.images.read.open import is_untouched, looks_like_image, open_image, read_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.tiling import regions
from mact_cli.images.write.save import output_format, quantisation_steps, write_image

__all__ = [
    "ChannelRange",
    "ColorTags",
    "Depth",
    "Image",
    "OrderedMap",
    "Output",
    "Page",
    "PageInfo",
    "Pixels",
    "ReadOptions",
    "Record",
    "Region",
    "atomic_file",
    "fill_pixels",
    "is_untouched",
    "looks_like_image",
    "open_image",
    "output_format",
    "quantisation_steps",
    "read_record",
    "regions",
    "write_image",
]
