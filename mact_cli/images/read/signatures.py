"""Tells a file's format from its first bytes."""

import os
import re
from contextlib import closing
from typing import Literal

from mact_cli.errors import MactError
from mact_cli.images.atomic import PARTIAL_SUFFIX
from mact_cli.images.failures import PathLike, reading
from mact_cli.images.formats import png
from mact_cli.images.formats.table import DEMUXERS, FORMATS
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.sides.finding import RASTER_ENDINGS

# A foreign format is one that mact does not read. A drawing is a preview or a plot of mact's.
ImageKind = Literal["readable", "video", "foreign", "drawing"]
DRAWN_BY = "mact picture"  # the mark of a drawing; in a PNG it follows the header
STDIN = "-"  # as an input's name

_SIGNATURES = {name: row.signature for name, row in FORMATS.items()}
_STILLS = [row for row in FORMATS.values() if not row.is_video]
_SUFFIXES = tuple(suffix for row in _STILLS for suffix in row.suffixes)
_VIDEO_SUFFIXES = tuple(end for row in FORMATS.values() if row.is_video for end in row.suffixes)
READABLE_FORMATS = " or ".join(", ".join(row.title for row in _STILLS).rsplit(", ", 1))

# Formats that mact cannot read, so that a refusal can say what the file is.
_UNREAD_SIGNATURES = {
    "a GIF": rb"GIF8[79]a",
    "a camera raw": rb"....ftypcrx |FUJIFILMCCD|II(RO|RS|U\0)|MMOR",
    "a JPEG 2000": rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ",
    "a JPEG XR": rb"II\xbc",
    "a Radiance HDR": rb"#\?(RADIANCE|RGBE)",
    "a Photoshop": rb"8BPS",
    "a PDF": rb"%PDF-",
    "an MNG or JNG": rb"(\x8aM|\x8bJ)NG\r\n",
    "a Netpbm": rb"P[1-7Ff]\s+[#\dW]",
    "an OS/2 bitmap array": rb"BA.{12}(BM|C[IP]|IC|PT)",
}


def detect_format(head: bytes) -> str | None:
    """The name of the format, if mact reads it."""
    return _first_match(_SIGNATURES, head)


def demuxer_of(head: bytes) -> str | None:
    return _first_match(DEMUXERS, head)


def unread_format(head: bytes) -> str | None:
    """The name of a format that mact cannot read, with its article, as in "a GIF"."""
    return _first_match(_UNREAD_SIGNATURES, head)


def _first_match(patterns: dict[str, bytes], head: bytes) -> str | None:
    return next((name for name, start in patterns.items() if re.match(start, head, re.S)), None)


def image_kind(path: PathLike) -> ImageKind | None:
    """Whether a file in a folder is an image, and of which kind.

    A usual suffix is enough, so that a broken image is reported and not skipped. Names that start
    with "._" are macOS's companions to files on other systems' disks.
    """
    name = os.path.basename(path)
    if name.startswith("._") or name.endswith(PARTIAL_SUFFIX) or os.path.isdir(path):
        return None
    if name.lower().endswith(RASTER_ENDINGS):
        return None
    has_suffix = name.lower().endswith(_SUFFIXES)
    if has_suffix and not name.lower().endswith(".png"):
        return "readable"
    head = _head(path)
    if head.startswith(png.SIGNATURE) and b"tEXtSoftware\0" + DRAWN_BY.encode() in head:
        return "drawing"
    found = detect_format(head)
    if not has_suffix and (
        FORMATS[found].is_video if found else name.lower().endswith(_VIDEO_SUFFIXES)
    ):
        return "video"
    if has_suffix or found:
        return "readable"
    return None if unread_format(head) in (None, "a PDF") else "foreign"


def looks_like_image(path: PathLike) -> bool:
    return image_kind(path) in ("readable", "video", "drawing")


def is_video(path: str) -> bool:
    """By its content alone."""
    found = "y4m" if path == STDIN else detect_format(_head(path))
    return found is not None and FORMATS[found].is_video


def _head(path: PathLike) -> bytes:
    """Empty if the file cannot be read."""
    try:
        with reading(path), closing(InputFile(path)) as input_file:
            return input_file.head()
    except MactError:
        return b""
