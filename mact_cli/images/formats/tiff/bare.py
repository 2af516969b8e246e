"""The least TIFF that lets libtiff decode a few strips."""

import struct
from itertools import accumulate

from mact_cli.images.formats.tiff.tags import Tag, Type


def tiff_head(shorts: dict[Tag, list[int]], longs: dict[Tag, list[int]]) -> bytes:
    """What comes before the strips of a TIFF, which follow end to end. `longs` has their lengths.

    `pack_header` is not used, since its time would show in a slide of many small tiles.
    """
    entries = {
        tag: struct.pack("<HHI2H", tag, Type.SHORT, len(values), *(*values, 0)[:2])
        for tag, values in shorts.items()
        if values
    }
    lengths, count = longs[Tag.STRIP_BYTES], len(entries) + len(longs) + 1
    lists, lists_start = b"", 14 + 12 * count
    first = lists_start + 8 * len(lengths) * (len(lengths) > 1)
    offsets = list(accumulate(lengths[:-1], initial=first))
    for tag, values in (longs | {Tag.STRIP_OFFSETS: offsets}).items():
        place = values[0] if len(values) == 1 else lists_start + len(lists)
        entries[tag] = struct.pack("<HHII", tag, Type.LONG, len(values), place)
        lists += struct.pack(f"<{len(values)}I", *values) * (len(values) > 1)
    table = b"".join(entries[tag] for tag in sorted(entries))
    return b"II*\0" + struct.pack("<IH", 8, count) + table + bytes(4) + lists
