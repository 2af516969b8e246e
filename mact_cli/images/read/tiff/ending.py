"""Decides whether a TIFF whose last directory has no valid end is whole or has lost pages."""

import math
import re

from mact_cli.images.failures import truncated
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.tiff.compressions import is_by_tifffile
from mact_cli.images.read.tiff.layout import listed_segments

_PADDING_BYTES = 16
_TIFFFILE_PADDING_BYTES = 256  # tifffile leaves unused values after a stack's last directory
_POINTER_TAGS = (Tag.SUB_DIRECTORIES, Tag.EXIF_DIRECTORY, Tag.GPS_DIRECTORY)


def check_ending(chain: list[Directory], file_size: int) -> list[str]:
    """Refuses a file that shows signs of lost pages.

    Otherwise an invalid end draws a notice, as a file that was cut exactly between two pages looks
    just the same.
    """
    if not chain[-1].has_invalid_end:
        return []
    end = max(map(_end_of, chain))
    padding = _TIFFFILE_PADDING_BYTES if is_by_tifffile(chain[0]) else _PADDING_BYTES
    ends_with_known_bytes = end + padding >= file_size
    ends_with_a_child = any(
        offset + _PADDING_BYTES >= end for tag in _POINTER_TAGS for offset in chain[-1].numbers(tag)
    )
    if _promises_more(chain) or not (ends_with_known_bytes or ends_with_a_child):
        raise truncated(f"page {len(chain) + 1}")
    return [
        "its last directory has no valid end; every page that it holds was read, "
        "but if it should have more, copy it again"
    ]


def _promises_more(chain: list[Directory]) -> bool:
    """Whether the PageNumber tag, or tifffile's or ImageJ's description, counts more pages."""
    description = chain[0].text(Tag.DESCRIPTION)
    if shape := re.match(rb'\{"shape": \[(\d{1,18}(?:, \d{1,18}){,63})\]', description):
        sides = (Tag.HEIGHT, Tag.WIDTH, Tag.DEPTH, Tag.SAMPLES)
        held = sum(math.prod(page.integer(tag, 1) for tag in sides) for page in chain)
        return math.prod(map(int, shape[1].split(b","))) > held
    if images := re.match(rb"ImageJ=.*\nimages=(\d{1,18})", description):
        return int(images[1]) > len(chain)
    return bool(max(chain[0].numbers(Tag.PAGE_NUMBER)[1:], default=0) > len(chain))


def _end_of(directory: Directory) -> int:
    """The offset just past a directory, its values and its pixels."""
    offsets, lengths = listed_segments(directory)
    pixels = (offsets + lengths).max(initial=0) if len(offsets) == len(lengths) else 0
    return max(directory.end, int(pixels))
