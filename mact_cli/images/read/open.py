"""Tells a file's format from its content, and answers questions about files."""

import os
import re
from collections.abc import Callable
from contextlib import closing

from mact_cli.errors import MactError
from mact_cli.images.atomic import PARTIAL_SUFFIX
from mact_cli.images.crc32 import checksum
from mact_cli.images.description import ImageKind, ReadOptions, Record
from mact_cli.images.failures import PathLike, Refusal, reading
from mact_cli.images.formats import record
from mact_cli.images.read.choosing import check_level, chosen_pages
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.other_formats import unread_format
from mact_cli.images.read.pages import Image

_SIGNATURES = {
    "tiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "png": (b"\x89PNG\r\n\x1a\n",),
    "jpeg": (b"\xff\xd8\xff",),
    "npy": (b"\x93NUMPY",),
}
_BMP_HEADER_SIZES = (*range(12, 65, 4), 42, 46, 108, 124)  # OS/2's may stop after any field
_SUFFIXES = (".tif", ".tiff", ".btf", ".png", ".jpg", ".jpeg", ".jpe", ".webp", ".bmp", ".npy")
# Those that release 1.0.0 did not read.
_NEWER_SIGNATURES = {
    "avif": rb"....ftyp(.{4})*avi[fs]",
    "heic": rb"....ftyp(he[iv][cxms]|m[is]f1)",
    "jxl": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "exr": rb"v/1\x01",
}
_NEWER_SUFFIXES = (".avif", ".avifs", ".heic", ".heics", ".heif", ".hif", ".jxl", ".exr")
FORMAT_NAMES = "TIFF, PNG, JPEG, WebP, BMP, AVIF, HEIC, JPEG XL, OpenEXR or .npy"
_CHECKSUM_BYTES = 1 << 20
_DEFAULTS = ReadOptions()


def open_image(path: PathLike, options: ReadOptions = _DEFAULTS) -> Image:
    """Reads and checks the headers. Pixels are decoded when a page is read."""
    with reading(path):
        input_file = InputFile(path)
        try:
            if _format(input_file.head()) in ("tiff", "exr"):
                return _opener(input_file)(input_file, options)
            # Only those two have levels.
            image = _opener(input_file)(input_file, options._replace(level=0))
            image.pages = chosen_pages(image.pages, options.page)
            check_level(options.level, [(image.pages[0].info.height, image.pages[0].info.width)])
            return image
        except BaseException:
            input_file.close()
            raise


def image_kind(path: PathLike) -> ImageKind | None:
    """A usual suffix is enough, so that a broken image is reported and not skipped."""
    name = os.path.basename(path)
    if name.startswith("._") or name.endswith(PARTIAL_SUFFIX) or os.path.isdir(path):
        return None
    if name.lower().endswith(_SUFFIXES):
        return "classic"
    try:
        with reading(path), closing(InputFile(path)) as input_file:
            head = input_file.head()
    except MactError:
        head = b""
    if found := _format(head):
        return "newer" if found in _NEWER_SIGNATURES else "classic"
    if name.lower().endswith(_NEWER_SUFFIXES):
        return "newer"
    return None if unread_format(head) in (None, "a PDF") else "foreign"


def looks_like_image(path: PathLike) -> bool:
    return image_kind(path) in ("classic", "newer")


def read_record(path: PathLike) -> Record | None:
    """The file's record, if it has one that fits it."""
    try:
        with reading(path), closing(InputFile(path)) as input_file:
            if _find_record(input_file) is None:
                return None
            return _opener(input_file)(input_file, ReadOptions(max_pixels=2**64)).record
    except MactError:
        return None


def is_untouched(path: PathLike) -> bool:
    """Whether the file is still just as mact wrote it. This reads all of it."""
    try:
        with reading(path), closing(InputFile(path)) as input_file:
            text, offset, length = _find_record(input_file) or (b"", 0, 0)
            embedded = record.parse(text)
            if embedded is None or embedded.length != input_file.size:
                return False
            crc = 0
            for start, stop in ((0, offset), (offset + length, input_file.size)):
                for place in range(start, stop, _CHECKSUM_BYTES):
                    data = input_file.read_array(place, min(_CHECKSUM_BYTES, stop - place))
                    crc = checksum(data.data, crc)
            return crc == embedded.crc32
    except MactError:
        return False


def _format(head: bytes) -> str | None:
    if head[:4] == b"RIFF" and head[8:12] == b"WEBP":
        return "webp"
    if head[:2] == b"BM" and int.from_bytes(head[14:18], "little") in _BMP_HEADER_SIZES:
        return "bmp"
    for name, start in _NEWER_SIGNATURES.items():
        if re.match(start, head, re.S):
            return name
    return next((name for name, starts in _SIGNATURES.items() if head.startswith(starts)), None)


def _opener(input_file: InputFile) -> Callable[[InputFile, ReadOptions], Image]:
    match _format(input_file.head()):
        case "tiff":
            from mact_cli.images.read.tiff.reader import open_tiff

            return open_tiff
        case "png":
            from mact_cli.images.read.png import open_png

            return open_png
        case "npy":
            from mact_cli.images.read.npy import open_npy

            return open_npy
        case "jpeg":
            from mact_cli.images.read.jpeg.reader import open_jpeg

            return open_jpeg
        case "webp":
            from mact_cli.images.read.webp import open_webp

            return open_webp
        case "bmp":
            from mact_cli.images.read.bmp.reader import open_bmp

            return open_bmp
        case "avif":
            from mact_cli.images.read.heif.avif import open_avif

            return open_avif
        case "heic":
            from mact_cli.images.read.heif.heic import open_heic

            return open_heic
        case "jxl":
            from mact_cli.images.read.jxl.reader import open_jxl

            return open_jxl
        case "exr":
            from mact_cli.images.read.exr.reader import open_exr

            return open_exr
    if not input_file.size:
        raise Refusal("the file is empty; copy or download it again")
    name = unread_format(input_file.head())
    known = f"it is {name} file, " if name else ""
    raise Refusal(f"{known}not a {FORMAT_NAMES} file; save it as one of those")


def _find_record(input_file: InputFile) -> tuple[bytes, int, int] | None:
    match _format(input_file.head()):
        case "tiff":
            from mact_cli.images.read.tiff import reader as tiff_reader

            return tiff_reader.find_record(input_file)
        case "png":
            from mact_cli.images.read import png as png_reader

            return png_reader.find_record(input_file)
        case "jpeg":
            from mact_cli.images.read.jpeg import reader as jpeg_reader

            return jpeg_reader.find_record(input_file)
        case "webp":
            from mact_cli.images.read import webp as webp_reader

            return webp_reader.find_record(input_file)
    return None
