"""tifffile's own dialect, whose description gives the shape of an array.

It is needed only for --bands, and for a stack with one directory, which tifffile calls truncated.
"""

import json
import math
from typing import Any

from mact_cli.images.failures import damaged
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import (
    Contents,
    Place,
    Series,
    WrongDescription,
    images_of,
)
from mact_cli.images.read.tiff.dialects.one_directory import check_plane_count, precedes_its_planes
from mact_cli.images.read.tiff.dialects.summaries import read_summaries
from mact_cli.images.read.tiff.layout import Layout

_MOST_AXES = 64  # NumPy's limit


def shaped_planes(input_file: InputFile, directory: Directory, layout: Layout) -> int:
    """How many planes are stored behind a directory."""
    description = directory.text(Tag.DESCRIPTION)
    if b'"truncated"' not in description or not precedes_its_planes(directory, layout):
        return 1
    fields = _fields(description)
    if fields is None:
        if b'"shape"' in description and description.startswith(b"{"):
            raise damaged("its description of the stack is not valid")
        return 1
    if not fields.get("truncated"):
        return 1
    planes, rest = divmod(math.prod(fields["shape"]), layout.height * layout.width * layout.samples)
    if rest:
        raise damaged("its description of the stack is not valid")
    check_plane_count(input_file, layout, planes)
    return planes


def read_shaped(input_file: InputFile, first: Directory, layout: Layout) -> Contents:
    """Groups the planes by the array's channel axis, for --bands."""
    fields = _fields(first.text(Tag.DESCRIPTION))
    if fields is None or "axes" not in fields:
        return Contents()
    axes, shape = fields["axes"], fields["shape"]
    if not isinstance(axes, str) or len(axes) != len(shape):
        raise WrongDescription
    places: list[Place] = [(each.offset, 0) for each in read_summaries(input_file)]
    if (planes := shaped_planes(input_file, first, layout)) > 1:
        places = [(first.offset, index) for index in range(planes)]
    sizes = {axis: size for axis, size in zip(axes, shape, strict=True) if axis not in "YXS"}
    images, _ = images_of(places[: math.prod(sizes.values())], sizes, layout.samples == 1)
    return Contents([Series(images)])


def _fields(description: bytes) -> dict[str, Any] | None:
    """The description's JSON, or None unless it holds a valid shape."""
    try:
        fields = json.loads(description)
    except (ValueError, RecursionError):
        return None
    shape = fields.get("shape") if isinstance(fields, dict) else None
    if not isinstance(shape, list) or not 0 < len(shape) <= _MOST_AXES:
        return None
    return fields if all(type(size) is int and 0 < size < 2**63 for size in shape) else None
