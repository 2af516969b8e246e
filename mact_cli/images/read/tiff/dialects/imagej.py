"""ImageJ's stacks and hyperstacks."""

import math
import struct
from itertools import accumulate

import numpy as np

from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import (
    Contents,
    Place,
    Series,
    images_of,
    mark_of,
    whole_number,
    wrong_description_notice,
)
from mact_cli.images.read.tiff.dialects.one_directory import check_plane_count, precedes_its_planes
from mact_cli.images.read.tiff.dialects.summaries import read_summaries
from mact_cli.images.read.tiff.layout import Layout

_AXIS_KEYS = {"C": "channels", "Z": "slices", "T": "frames"}
# ImageJ stores these words as integers, so their letters follow the file's byte order.
_MAGIC, _LOOK_UP_TABLES = int.from_bytes(b"IJIJ"), int.from_bytes(b"luts")
_TABLE_BYTES = 3 * 256


def read_imagej(input_file: InputFile, first: Directory, layout: Layout) -> Contents:
    fields = _fields(first.text(Tag.DESCRIPTION))
    summaries = read_summaries(input_file)
    places: list[Place] = [(each.offset, 0) for each in summaries if not each.is_reduced]
    count = whole_number(fields["images"]) if "images" in fields else len(places)
    first_planes = 1
    if len(places) == 1 and count and count > 1 and precedes_its_planes(first, layout):
        check_plane_count(input_file, layout, count)
        places, first_planes = [(first.offset, index) for index in range(count)], count
    sizes = _sizes(fields, layout)
    described = math.prod(sizes.values())
    if not described or not places or count != len(places) or count % described:
        is_lost = len(places) > 1 and fields.get("channels", "1") != "1"
        notices = (wrong_description_notice("ImageJ"),) if is_lost else ()
        return Contents(axes=fields, first_planes=first_planes, notices=notices)
    # Any planes beyond the stated channels, slices and frames repeat them.
    images, _ = images_of(places, {"rest": count // described, **sizes}, layout.samples == 1)
    return Contents([Series(images, _marks(first))], axes=fields, first_planes=first_planes)


def _fields(description: bytes) -> dict[str, str]:
    try:
        text = description.decode()
    except UnicodeDecodeError:
        text = description.decode("latin-1")
    pairs = (line.split("=", 1) for line in text.splitlines() if "=" in line)
    return {key.strip(): value.strip() for key, value in pairs}


def _sizes(fields: dict[str, str], layout: Layout) -> dict[str, int]:
    """The size of each axis, the slowest first. One that is not a valid count is 0."""
    order = fields.get("order", "").upper()
    order = order if sorted(order) == sorted(_AXIS_KEYS) else "CZT"
    sizes = {axis: whole_number(fields.get(_AXIS_KEYS[axis], "1")) or 0 for axis in order[::-1]}
    # Bio-Formats and others also count the samples within a page as channels.
    pages = whole_number(fields.get("images", "1"))
    if layout.planes > 1 or (sizes["C"] == layout.samples and pages == sizes["Z"] * sizes["T"]):
        sizes["C"] = 1
    return sizes


def _marks(first: Directory) -> tuple[str, ...]:
    """A mark for each channel, from ImageJ's look-up tables, which rise from black to a colour."""
    marks = []
    for data in _look_up_tables(first):
        if len(data) != _TABLE_BYTES:
            return ()
        table = np.frombuffer(data, np.uint8).reshape(3, -1)
        rises = not table[:, 0].any() and (table[:, 1:] >= table[:, :-1]).all()
        marks.append(mark_of(table[:, -1].tolist()) if rises else "")
    return tuple(marks)


def _look_up_tables(first: Directory) -> list[bytes]:
    """One tag holds ImageJ's blocks of metadata, and another their lengths.

    The first block lists the kinds of those that follow, and how many there are of each.
    """
    data, ends = first.data(Tag.IMAGEJ_DATA), list(accumulate(first.integers(Tag.IMAGEJ_COUNTS)))
    index = data[: ends[0]] if ends else b""
    if len(index) % 8 != 4 or index[:4] != struct.pack(first.byte_order + "I", _MAGIC):
        return []
    passed = 0
    for kind, count in struct.iter_unpack(first.byte_order + "II", index[4:]):
        if kind == _LOOK_UP_TABLES:
            starts = ends[passed : passed + count]
            return [
                data[start:end] if end - start == _TABLE_BYTES else b""
                for start, end in zip(starts, ends[passed + 1 :], strict=False)
            ]
        passed += count
    return []
