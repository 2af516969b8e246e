"""Decodes a TIFF in memory with libtiff, and returns its warnings with the pixels.

Those include libjpeg's, which tell of lost data. imagecodecs's own JPEG decoder and Pillow's throw
them away.
"""

import logging
import struct
import threading
from functools import cache
from itertools import accumulate
from typing import Any

import imagecodecs

from mact_cli.images.description import Pixels
from mact_cli.images.failures import decoding
from mact_cli.images.formats.tiff.tags import Tag, Type

_thread = threading.local()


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


def decode_by_libtiff(tiff: Any, as_rgb: bool = False) -> tuple[Pixels, list[str]]:
    _listen()
    warnings = _thread.warnings = []
    try:
        with decoding(IndexError):  # which is for a directory that cannot be read
            return imagecodecs.tiff_decode(tiff, asrgb=as_rgb, verbose=True), warnings
    finally:
        _thread.warnings = None


@cache
def _listen() -> None:
    """Diverts what imagecodecs logs during our calls. Its other callers still get their logs.

    A filter or a handler would hear nothing in a program that has turned warnings off, and damage
    would then pass unseen.
    """
    logger: Any = logging.getLogger("imagecodecs")
    log = logger.warning

    def warning(message: object, *arguments: object, **options: object) -> None:
        if (warnings := getattr(_thread, "warnings", None)) is None:
            log(message, *arguments, **options)
        else:
            warnings.append(str(message))

    logger.warning = warning
