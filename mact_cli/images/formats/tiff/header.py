"""Lays out the header of a little-endian TIFF, which here includes all its directories."""

import struct
from collections.abc import Iterable
from typing import Any

import numpy as np

from mact_cli.images.formats.tiff.metadata import Fields
from mact_cli.images.formats.tiff.tags import TYPES, Tag, Type


def pack_header(pages: Iterable[Fields], big: bool) -> tuple[bytearray, int]:
    """The bytes, and the offset of the first page's description."""
    header = bytearray(b"II+\0\x08\0\0\0" if big else b"II*\0")
    pointer = struct.Struct("<Q" if big else "<I")
    count = struct.Struct("<Q" if big else "<H")
    entry = struct.Struct("<HHQ8s" if big else "<HHI4s")
    link = len(header)
    header += bytes(pointer.size)
    places: dict[bytes, int] = {}  # the pages of a stack share their profile and other values
    description = 0
    for fields in pages:
        pointer.pack_into(header, link, len(header))
        header += count.pack(len(fields))
        table = len(header)
        link = table + len(fields) * entry.size
        header += bytes(link + pointer.size - table)
        for index, (tag, (kind, values)) in enumerate(sorted(fields.items())):
            if kind == Type.LONG8 and not big:
                kind = Type.LONG
            value = data = _packed(kind, values)
            if len(data) > pointer.size:
                if data not in places:
                    places[data] = len(header)
                    header += data + bytes(len(data) % 2)
                value = pointer.pack(places[data])
                if tag == Tag.DESCRIPTION:
                    description = places[data]
            items = len(data) // TYPES[kind][1]
            entry.pack_into(header, table + index * entry.size, tag, kind, items, value)
    return header, description


def header_bound(pages: Iterable[Fields]) -> int:
    """A size that the header never exceeds, whatever the offsets and lengths turn out to be."""
    size, shared = 16, set()
    for fields in pages:
        size += 16 + 20 * len(fields)
        for kind, values in fields.values():
            if kind == Type.LONG8:
                size += 8 * len(values)
            elif len(data := _packed(kind, values)) > 4 and data not in shared:
                shared.add(data)
                size += len(data) + 1
    return size


def _packed(kind: Type, values: Any) -> bytes:
    if isinstance(values, bytes):
        return values
    return np.asarray(values).astype("<" + TYPES[kind][0]).tobytes()
