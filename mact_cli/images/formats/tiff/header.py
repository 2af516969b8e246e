"""Packs the start of a little-endian TIFF: its header, all its directories and their values.

The caller gives the value of a SubIFDs tag as a list of `Fields`, one for each such directory,
and that of a tag which points to one directory, such as EXIF's, as its `Fields`.
"""

import struct
from collections.abc import Iterable
from typing import Any

import numpy as np

from mact_cli.images.formats.tiff.metadata import Fields
from mact_cli.images.formats.tiff.tags import TYPES, Tag, Type

Anchor = tuple[int, bytes]  # an offset of 16 or more, and the camera maker's note that stands there


def pack_header(
    pages: Iterable[Fields], big: bool, anchor: Anchor | None = None
) -> tuple[bytearray, int]:
    """The bytes, and the offset of the first page's description."""
    header = bytearray(b"II+\0\x08\0\0\0" if big else b"II*\0")
    pointer = struct.Struct("<Q" if big else "<I")
    count = struct.Struct("<Q" if big else "<H")
    entry = struct.Struct("<HHQ8s" if big else "<HHI4s")
    # The pages of a stack share their profile and other values. Two tags never share one, as a
    # program may edit either in place.
    places: dict[tuple[int, bytes], int] = {}
    descriptions = []

    def add(fields: Fields) -> tuple[int, int]:
        """Returns the offsets of the directory, and of its link to the next."""
        start = len(header)
        table = start + count.size
        header.extend(count.pack(len(fields)) + bytes(len(fields) * entry.size + pointer.size))
        for index, (tag, (kind, values)) in enumerate(sorted(fields.items())):
            if tag == Tag.SUB_DIRECTORIES:
                values = [add(child)[0] for child in values]
            elif isinstance(values, dict):
                values = [add(values)[0]]
            if kind == Type.LONG8 and not big:
                kind = Type.LONG
            value = data = _packed(kind, values)
            if len(data) > pointer.size:
                if (tag, data) not in places:
                    places[tag, data] = len(header)
                    header.extend(data + bytes(len(data) % 2))
                value = pointer.pack(places[tag, data])
                if tag == Tag.DESCRIPTION:
                    descriptions.append(places[tag, data])
            items = len(data) // TYPES[kind][1]
            entry.pack_into(header, table + index * entry.size, tag, kind, items, value)
        return start, table + len(fields) * entry.size

    link = len(header)
    header.extend(bytes(pointer.size))
    if anchor:
        offset, value = anchor
        places[Tag.MAKER_NOTE, value] = offset
        header.extend(bytes(offset - len(header)) + value + bytes((offset + len(value)) % 2))
    for fields in pages:
        start, next_link = add(fields)
        pointer.pack_into(header, link, start)
        link = next_link
    return header, descriptions[0] if descriptions else 0


def header_bound(pages: Iterable[Fields], anchor: Anchor | None = None) -> int:
    """An upper limit on the packed size, whatever the pixels' offsets turn out to be."""
    size, shared = 16 + (anchor[0] if anchor else 0), set()
    for page in pages:
        _, children = page.get(Tag.SUB_DIRECTORIES, (Type.LONG8, ()))
        pointed_to = (values for _, values in page.values() if isinstance(values, dict))
        for fields in (page, *children, *pointed_to):
            size += 16 + 20 * len(fields)
            for tag, (kind, values) in fields.items():
                if kind == Type.LONG8:
                    size += 8 * len(values)
                elif len(data := _packed(kind, values)) > 4 and (tag, data) not in shared:
                    shared.add((tag, data))
                    size += len(data) + 1
    return size


def _packed(kind: Type, values: Any) -> bytes:
    if isinstance(values, bytes):
        return values
    return np.asarray(values).astype("<" + TYPES[kind][0]).tobytes()
