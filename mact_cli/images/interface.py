"""The names that the rest of mact takes from `mact_cli.images`."""

from mact_cli.images.atomic import Destination, atomic_file
from mact_cli.images.description import (
    DEVICE_SPACES,
    Annotations,
    Averaging,
    ChannelRange,
    ColorTags,
    Depth,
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
from mact_cli.images.read.annotations.blocks import Keep, read_annotations
from mact_cli.images.read.missing import fill_pixels, with_nan
from mact_cli.images.read.open import is_untouched, open_image, read_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.signatures import (
    READABLE_FORMATS,
    STDIN,
    ImageKind,
    image_kind,
    is_video,
    looks_like_image,
)
from mact_cli.images.tiling import regions
from mact_cli.images.write.limits import is_lossy, output_format
from mact_cli.images.write.save import (
    annotation_notices,
    check_output,
    stored_codes,
    write_image,
)

__all__ = [
    "DEVICE_SPACES",
    "READABLE_FORMATS",
    "STDIN",
    "Annotations",
    "Averaging",
    "ChannelRange",
    "ColorTags",
    "Depth",
    "Destination",
    "Image",
    "ImageKind",
    "Keep",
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
    "annotation_notices",
    "atomic_file",
    "check_output",
    "fill_pixels",
    "image_kind",
    "is_lossy",
    "is_untouched",
    "is_video",
    "looks_like_image",
    "open_image",
    "output_format",
    "read_annotations",
    "read_record",
    "regions",
    "stored_codes",
    "unreadable",
    "with_nan",
    "write_image",
]
