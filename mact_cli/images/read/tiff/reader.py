"""Opens a TIFF: which directories are pages, and which pages make one image."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from mact_cli.images.description import ColorTags, ReadOptions
from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats import record
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Photometric, Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.raw_samples import PlanarRaster, banded
from mact_cli.images.read.tiff import color
from mact_cli.images.read.tiff.layout import Layout, check_skipped_page, read_layout
from mact_cli.images.read.tiff.segments import Segments

_REDUCED, _MASK = 1, 4


class _Plane(NamedTuple):
    layout: Layout
    stored: StoredPage
    depth_index: int = 0


def find_record(input_file: InputFile) -> tuple[bytes, int, int] | None:
    """The record's text, and the offset and length of the bytes that its checksum leaves out."""
    first = next(directories(input_file.read, input_file.size))
    description = first.text(Tag.DESCRIPTION)
    place = stacks.record_place(description)
    if place is None:
        return None
    start, end = place
    return description[start:end], first.place(Tag.DESCRIPTION)[0] + start, end - start


def open_tiff(input_file: InputFile, options: ReadOptions) -> Image:
    notices: list[str] = []
    first = next(directories(input_file.read, input_file.size))
    description = first.text(Tag.DESCRIPTION)
    planes = list(_planes(input_file, options, notices))
    if len(planes) == 1 and (count := _pages_behind(first, planes[0].layout)) > 1:
        layouts = planes[0].layout.following(count, input_file.size)
        planes = [_Plane(layout, planes[0].stored) for layout in layouts]
    stack = stacks.read_stack(description, len(planes), planes[0].layout.samples)
    groups = stack.groups
    if options.source not in (None, "rgb") and len(planes) == 3 and _are_channels(planes):
        groups = [(0, 1, 2)]
    if any(len(group) == 2 for group in groups):
        notices.append("its two channels have no colour model, so each is read as a grey page")
    images = [image for group in groups for image in _images([planes[page] for page in group])]

    found = find_record(input_file)
    leader = images[0][0]
    storage = color.storage(leader.layout, leader.layout.samples * len(images[0]))
    embedded = record.matching(
        found and found[0], storage, leader.stored.tags, input_file.size, notices
    )
    if embedded is None and len(images[0]) == 3 and options.source is None:
        notices.append("its three separate channels are read as red, green and blue")

    axes = stacks.valid_axes(embedded.stack if embedded else stack.axes, len(images))
    shared = {"stack": axes} if axes else {}
    segments = Segments(input_file)
    pages = []
    for image in images:
        layout, stored, depth_index = image[0]
        if len(image) == 1:
            raster = segments.raster(layout, depth_index)
        else:
            raster = PlanarRaster(
                [segments.raster(plane.layout, plane.depth_index, len(image)) for plane in image]
            )
            stored = _as_channels(stored, len(image), embedded)
        if embedded and color.storage(layout, raster.shape.samples)[1:] == storage[1:]:
            stored = _with_record(stored, embedded, raster.shape.samples)
        if stored.orientation.transposed:
            raster = banded(raster, segments.cache)
        if shared or stack.resolution:
            measured = {"resolution": stack.resolution} if stack.resolution else {}
            stored = replace(stored, carried={**stored.carried, **measured, **shared})
        pages.append(Page(input_file, raster, stored, options))
    return Image(input_file, "tiff", pages, embedded.record if embedded else None, notices)


def _planes(input_file: InputFile, options: ReadOptions, notices: list[str]) -> Iterator[_Plane]:
    """Every page but thumbnails, pyramid levels and masks."""
    profiles: dict[bytes, bytes] = {}
    previous: tuple[int, int] | None = None  # the size of the last tiled page or level
    is_slide, found, levels, masks = False, False, 0, 0
    for index, directory in enumerate(directories(input_file.read, input_file.size)):
        if index == 0:
            _refuse_camera_raw(input_file, directory)
            first = directory
            is_slide = Tag.HAMAMATSU in directory or first.text(Tag.DESCRIPTION)[:6] == b"Aperio"
        kind = directory.integer(Tag.NEW_SUBFILE_TYPE, 0)
        size = directory.integer(Tag.HEIGHT, 0), directory.integer(Tag.WIDTH, 0)
        is_mask = kind & _MASK or directory.integer(Tag.PHOTOMETRIC, 0) == Photometric.MASK
        is_reduced = kind & _REDUCED or directory.integer(Tag.SUBFILE_TYPE, 1) == 2
        is_tiled = Tag.TILE_WIDTH in directory
        if is_slide:
            is_level = size != (first.integer(Tag.HEIGHT, 0), first.integer(Tag.WIDTH, 0))
        else:
            is_ours = first.text(Tag.SOFTWARE) == b"mact"
            is_level = is_tiled and not is_ours and _is_level_of(size, previous)
        if is_mask or is_reduced or is_level:
            check_skipped_page(directory, input_file.size)
            masks += bool(is_mask)
            levels += is_level and not (is_mask or is_reduced)
            continue
        previous, found = size if is_tiled else None, True
        yield from _slices(input_file, directory, options, profiles)
    if not found:
        if Tag.SUB_DIRECTORIES in first:
            raise Refusal("its only page is a preview, as in camera raw files; export it as TIFF")
        # A level that was extracted from a pyramid keeps its flag.
        yield from _slices(input_file, first, options, profiles)
    elif masks:
        notices.append("its transparency mask was left out")
    if levels:
        notices.append(f"{levels} smaller page(s) were taken for pyramid levels and left out")


def _slices(
    input_file: InputFile, directory: Directory, options: ReadOptions, profiles: dict[bytes, bytes]
) -> Iterator[_Plane]:
    layout = read_layout(directory, input_file.size, options)
    profile = directory.data(Tag.PROFILE)
    # A long stack repeats one profile.
    stored = color.describe(directory, layout, profiles.setdefault(profile, profile) or None)
    return (_Plane(layout, stored, index) for index in range(layout.depth))


def _refuse_camera_raw(input_file: InputFile, first: Directory) -> None:
    if Tag.DNG_VERSION in first or input_file.head()[8:11] == b"CR\x02":
        raise Refusal("it is a camera raw file; develop it and export it as TIFF")


def _is_level_of(size: tuple[int, int], full: tuple[int, int] | None) -> bool:
    if full is None or min(size) < 1:
        return False
    factor = round(max(full) / max(size))
    return factor >= 2 and all(abs(a / factor - b) <= 1 for a, b in zip(full, size, strict=True))


def _pages_behind(first: Directory, layout: Layout) -> int:
    """MetaMorph's stacks, and large ones of ImageJ and tifffile, have only one directory."""
    if Tag.METAMORPH_PLANES in first:
        return first.place(Tag.METAMORPH_PLANES)[1] // 8
    # A page that libtiff has extracted keeps the description, but its directory comes last.
    if not layout.is_plain or first.offset > layout.offsets[0]:
        return 1
    page_samples = layout.height * layout.width * layout.samples
    return stacks.promised_pages(first.text(Tag.DESCRIPTION), page_samples)


def _are_channels(planes: list[_Plane]) -> bool:
    kinds = {
        (layout.height, layout.width, layout.samples, layout.packing.dtype)
        for layout, _, _ in planes
    }
    return len(kinds) == 1 and planes[0].layout.samples == 1


def _images(group: list[_Plane]) -> list[list[_Plane]]:
    if len(group) < 3:
        return [[plane] for plane in group]
    if not _are_channels(group):
        raise damaged("its channels differ in size or type")
    return [group]


def _as_channels(
    stored: StoredPage, count: int, embedded: record.EmbeddedRecord | None
) -> StoredPage:
    return replace(
        stored,
        model="rgb" if count == 3 or embedded else None,
        extras=embedded.extras if embedded else ("other",) * (count - 3),
        found=f"{count} channels with no colour model",
        certain=False,
        inverted=False,
        palette=None,
        tags=stored.tags if embedded else ColorTags(),
    )


def _with_record(stored: StoredPage, embedded: record.EmbeddedRecord, samples: int) -> StoredPage:
    if samples < 3:
        return stored
    # Spaces that TIFF cannot name are stored as grey with two extra samples.
    extras = stored.extras[len(stored.extras) - samples + 3 :]
    return apply_record(replace(stored, extras=extras), embedded)
