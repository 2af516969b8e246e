"""Reads EXIF, which is laid out as a small TIFF file.

Broken EXIF is common and spoils no pixels, so here a tag that cannot be read counts as absent.
"""

from typing import Any

from mact_cli.images.failures import Refusal
from mact_cli.images.formats.byte_source import reader_of
from mact_cli.images.formats.jpeg import EXIF_PREFIX
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.formats.tiff.directory import NO_END, Directory, directories
from mact_cli.images.formats.tiff.tags import Tag


def first_exif_directory(exif: bytes) -> Directory | None:
    # Some writers leave out the pointer that ends the last directory.
    padded = exif.removeprefix(EXIF_PREFIX) + bytes(4)
    try:
        return next(directories(reader_of(padded), NO_END))
    except Refusal:
        return None


def numbers_if_valid(directory: Directory | None, tag: int) -> list[Any]:
    try:
        return directory.numbers(tag) if directory else []
    except Refusal:
        return []


def child_if_valid(directory: Directory | None, tag: int) -> Directory | None:
    try:
        return directory.child(tag) if directory else None
    except Refusal:
        return None


def exif_orientation(exif: bytes) -> Orientation:
    values = numbers_if_valid(first_exif_directory(exif), Tag.ORIENTATION)
    return Orientation.from_tag(values[0] if values else 1)
