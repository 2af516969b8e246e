"""Files in, files out. Knows storage encodings, and no other colour maths."""

from mact_cli.images.atomic import atomic_file
from mact_cli.images.image import Image, Page
from mact_cli.images.model import (
    Channel,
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
from mact_cli.images.opening import is_untouched, looks_like_image, open_image, read_record
from mact_cli.images.saving import output_format, quantisation_steps, write_image
from mact_cli.images.walks import regions

__all__ = [
    "Channel",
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
    "is_untouched",
    "looks_like_image",
    "open_image",
    "output_format",
    "quantisation_steps",
    "read_record",
    "regions",
    "write_image",
]
