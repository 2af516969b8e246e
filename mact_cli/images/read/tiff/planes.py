"""Decides which of a TIFF's directories hold pictures, and lists their planes.

A *plane* here is one two-dimensional picture as it is stored, with all its samples. Usually a
directory has one, but a volume or an ImageJ stack may have many.
"""

from collections.abc import Iterator
from typing import NamedTuple

from mact_cli.images.description import ReadOptions, Size
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.tiff import color
from mact_cli.images.read.tiff.dialects.contents import Contents, Place
from mact_cli.images.read.tiff.dialects.detect import planes_behind
from mact_cli.images.read.tiff.gdal_bands import gdal_marks
from mact_cli.images.read.tiff.layout import Layout, check_skipped_page, read_layout

_LARGEST_THUMBNAIL = 256  # a camera's is 160 × 120, as DCF has it


class Plane(NamedTuple):
    place: Place
    layout: Layout
    stored: StoredPage
    depth_index: int = 0


def read_planes(
    input_file: InputFile, contents: Contents, options: ReadOptions, notices: list[str]
) -> tuple[list[Plane], bool]:
    """The planes of every directory that is not a thumbnail, a pyramid's level or a mask.

    Also returns whether any directory was taken for a level only because of its size.
    """
    planes: list[Plane] = []
    profiles: dict[bytes, bytes] = {}
    previous: Size | None = None  # the size of the last page, if it is tiled
    listed = {offset for each in contents.series for image in each.images for offset, _ in image}
    guessed_levels = False
    for index, directory in enumerate(directories(input_file.read, input_file.size)):
        if index == 0:
            first = directory
        size, is_mask, is_reduced = directory.page_size, directory.is_mask, directory.is_reduced
        is_tiled = Tag.TILE_WIDTH in directory
        # Some pyramids do not flag their levels. mact does, so its own small pages are pages.
        is_level = is_tiled and not is_by_mact(first) and _is_level_of(size, previous)
        # Exif keeps a thumbnail in the second and last directory, with no flag to say so.
        is_exif_place = index == 1 and not directory.next
        if directory.offset in listed or directory.offset in contents.left_out:
            is_level, is_reduced = False, directory.offset in contents.left_out
        elif is_exif_place and not (is_mask or is_reduced) and _is_thumbnail(first, directory):
            is_level, is_reduced = False, True
            notices.append("its small second page was taken for a camera's thumbnail and left out")
        if is_mask or is_reduced or is_level:
            check_skipped_page(directory, input_file.size)
            guessed_levels |= is_level and not (is_mask or is_reduced)
            continue
        previous = size if is_tiled else None
        count = contents.first_planes if index == 0 else 1
        planes += _slices(input_file, directory, options, profiles, count)
    if not planes:
        if Tag.SUB_DIRECTORIES in first:
            raise Refusal("its only page is a preview, as in camera raw files; export it as TIFF")
        # A level that was extracted from a pyramid is still flagged as reduced.
        planes += _slices(input_file, first, options, profiles, 1)
    return planes, guessed_levels


def _slices(
    input_file: InputFile,
    directory: Directory,
    options: ReadOptions,
    profiles: dict[bytes, bytes],
    count: int,
) -> Iterator[Plane]:
    """The planes of one directory. `count` is how many its description claims."""
    layout = read_layout(directory, input_file.size, options)
    profile = directory.data(Tag.PROFILE)
    # A long stack repeats one profile, of which one copy is kept.
    stored = color.describe(directory, layout, profiles.setdefault(profile, profile) or None)
    if marks := gdal_marks(directory, layout):
        stored = stored._replace(marks=marks)
    if (count := max(count, planes_behind(input_file, directory, layout))) > 1:
        layouts = enumerate(layout.following(count))
        return (Plane((directory.offset, index), each, stored) for index, each in layouts)
    depths = range(layout.depth)
    return (Plane((directory.offset, index), layout, stored, index) for index in depths)


def is_by_mact(directory: Directory) -> bool:
    return directory.text(Tag.SOFTWARE) == b"mact"


def _is_level_of(size: Size, full: Size | None) -> bool:
    """Whether `size` is `full` shrunk by a whole factor."""
    if full is None or min(size) < 1:
        return False
    factor = round(max(full) / max(size))
    return factor >= 2 and all(abs(a / factor - b) <= 1 for a, b in zip(full, size, strict=True))


def _is_thumbnail(first: Directory, second: Directory) -> bool:
    """Whether the second directory is the small preview that a camera adds."""
    if Tag.PAGE_NUMBER in second or not (Tag.MAKE in first or Tag.MODEL in first):
        return False
    full, small = max(first.page_size), max(second.page_size)
    return small <= min(_LARGEST_THUMBNAIL, full // 2)
