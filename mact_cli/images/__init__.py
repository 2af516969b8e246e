"""Reads and writes image files, a region at a time.

This package knows how files store numbers, and what they say about them. It converts no colours.
Start at `read/open.py` or `write/save.py`. These words have one meaning throughout:

page     one picture of a file, as a viewer shows it
region   a rectangle of a page
sample   one stored number; a *code* is a sample that is an integer
band     a channel, counted in the order in which the file stores them
extra    a channel besides the colours, such as alpha
stripe   a run of whole rows that mact handles together
segment  a part of a page that is decoded in one piece, such as a TIFF's strip or tile
         (in a JPEG, as in its standard: a marker with its data)
record   the JSON that mact keeps in each file that it writes

*Annotations* are a file's EXIF, XMP and IPTC, with its author and copyright.
"""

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
from mact_cli.images.read.missing import fill_pixels
from mact_cli.images.read.open import is_untouched, open_image, read_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.signatures import (
    READABLE_FORMATS,
    ImageKind,
    image_kind,
    looks_like_image,
)
from mact_cli.images.tiling import regions
from mact_cli.images.write.halving import with_nan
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
