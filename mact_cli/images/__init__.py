"""Files in, files out. Knows storage encodings, and no other colour maths."""

from mact_cli.images.atomic import atomic_file
from mact_cli.images.description import (
    DEFAULT_QUALITY,
    DEVICE_SPACES,
    Averaging,
    ChannelRange,
    ColorTags,
    Depth,
    ImageKind,
    OrderedMap,
    Output,
    PageInfo,
    Pixels,
    Produced,
    ReadOptions,
    Record,
    Region,
)
from mact_cli.images.failures import Unreadable, unreadable
from mact_cli.images.read.missing import fill_pixels
from mact_cli.images.read.open import (
    FORMAT_NAMES,
    image_kind,
    is_untouched,
    looks_like_image,
    open_image,
    read_record,
)
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.tiling import regions
from mact_cli.images.write.halving import with_nan
from mact_cli.images.write.limits import is_lossy, output_format
from mact_cli.images.write.save import check_output, quantisation_steps, write_image

__all__ = [
    "DEFAULT_QUALITY",
    "DEVICE_SPACES",
    "FORMAT_NAMES",
    "Averaging",
    "ChannelRange",
    "ColorTags",
    "Depth",
    "Image",
    "ImageKind",
    "OrderedMap",
    "Output",
    "Page",
    "PageInfo",
    "Pixels",
    "Produced",
    "ReadOptions",
    "Record",
    "Region",
    "Unreadable",
    "atomic_file",
    "check_output",
    "fill_pixels",
    "image_kind",
    "is_lossy",
    "is_untouched",
    "looks_like_image",
    "open_image",
    "output_format",
    "quantisation_steps",
    "read_record",
    "regions",
    "unreadable",
    "with_nan",
    "write_image",
]
