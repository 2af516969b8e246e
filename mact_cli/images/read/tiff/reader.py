"""Opens a TIFF: which directories are pages, and which pages make one image."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from mact_cli.images.description import ColorTags, ReadOptions
from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats import record
from mact_cli.images.formats.placement import placed
from mact_cli.images.formats.resolution import carry_resolution
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.bands import marked_bands
from mact_cli.images.read.choosing import check_level, chosen_pages
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.raw_samples import PlanarRaster, banded
from mact_cli.images.read.tiff import color
from mact_cli.images.read.tiff.dialects.contents import Contents, Place, Series
from mact_cli.images.read.tiff.dialects.detect import planes_behind, read_contents
from mact_cli.images.read.tiff.ending import check_ending
from mact_cli.images.read.tiff.gdal_bands import gdal_marks
from mact_cli.images.read.tiff.layout import Layout, check_skipped_page, read_layout
from mact_cli.images.read.tiff.levels import Levels, is_mask, size_of
from mact_cli.images.read.tiff.masks import Masks
from mact_cli.images.read.tiff.segments import Segments

_REDUCED = 1
_LARGEST_THUMBNAIL = 256  # a camera's is 160 × 120, as DCF has it


class _Plane(NamedTuple):
    place: Place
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
    _refuse_camera_raw(input_file, first)
    # The limit of size is for the level that is read.
    full_options = options._replace(max_pixels=2**64) if options.level else options
    contents = read_contents(input_file, first, full_options)
    notices += contents.notices
    planes = list(_planes(input_file, contents, full_options, notices))
    images = [
        image
        for series, group in _groups(planes, contents, options, notices)
        for image in _images([_in_series(plane, series, len(group)) for plane in group], notices)
    ]

    found = find_record(input_file)
    leader = images[0][0]
    storage = color.storage(leader.layout, leader.layout.samples * len(images[0]))
    embedded = record.matching(
        found and found[0], storage, leader.stored.tags, input_file.size, notices
    )
    if embedded is None and options.bands is None:
        notices += _order_notices(images[0], options.source)

    axes = stacks.valid_axes(embedded.stack if embedded else contents.axes, len(images))
    shared = {"stack": axes} if axes else {}
    segments = Segments(input_file, options)
    chain = list(directories(input_file.read, input_file.size))
    images, branches = list(chosen_pages(images, options.page)), []
    if options.level:
        levels = Levels(chain, {plane.place[0] for plane in planes}, contents.levels)
        for image in images:
            branches += levels.directories[image[0].place[0]].branches()
            image[:] = [_at_level(input_file, plane, levels, options) for plane in image]
            if len(image) > 1 and not _are_channels(image):
                raise damaged("its channels differ in size or type")
    masks = Masks(input_file, chain + branches, options)
    notices += masks.notices + check_ending(chain, input_file.size)
    pages = []
    for image in images:
        _, layout, stored, depth_index = image[0]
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
        if shared:
            stored = replace(stored, carried={**stored.carried, **shared})
        missing = masks.missing_data([(plane.layout, plane.depth_index) for plane in image])
        pages.append(Page(input_file, raster, stored, options, missing))
    notices = list(dict.fromkeys(notices))
    return Image(input_file, "tiff", pages, embedded.record if embedded else None, notices)


def _at_level(input_file: InputFile, plane: _Plane, levels: Levels, options: ReadOptions) -> _Plane:
    """A level is stored in its own way, but means what its page does: few repeat the tags."""
    page, full = plane.place[0], plane.stored
    pyramid = levels.of(page)
    check_level(options.level, [full.orientation.size(*size_of(each)) for each in pyramid])
    if plane.layout.depth == 1 and plane.place[1]:
        raise Refusal("only the first of its planes has levels; leave out --level")
    directory = pyramid[options.level]
    layout = read_layout(directory, input_file.size, options)
    if layout.no_data is None:
        layout = replace(layout, no_data=plane.layout.no_data)
    own = color.describe(directory, layout, full.tags.icc)
    across, down = levels.step(page, directory)
    step = (down, across) if full.orientation.transposed else (across, down)
    # What rounding cut or added lies at the stored far edges, which a flip brings to the front.
    flipped = (full.orientation.flip_columns, full.orientation.flip_rows)
    spare = (plane.layout.width - across * layout.width, plane.layout.height - down * layout.height)
    x, y = (length * flip for length, flip in zip(spare, flipped, strict=True))
    stored = replace(
        full,
        ycbcr=own.ycbcr,
        palette=own.palette,
        inverted=own.inverted,
        carried=placed(full.carried, (y, x) if full.orientation.transposed else (x, y), step),
    )
    return _Plane((directory.offset, plane.place[1]), layout, stored, plane.depth_index)


def _planes(
    input_file: InputFile, contents: Contents, options: ReadOptions, notices: list[str]
) -> Iterator[_Plane]:
    """Every page but thumbnails, pyramid levels and masks."""
    profiles: dict[bytes, bytes] = {}
    previous: tuple[int, int] | None = None  # the size of the last tiled page or level
    listed = {offset for each in contents.series for image in each.images for offset, _ in image}
    found, levels = False, 0
    for index, directory in enumerate(directories(input_file.read, input_file.size)):
        if index == 0:
            first = directory
        kind = directory.integer(Tag.NEW_SUBFILE_TYPE, 0)
        size, masks = size_of(directory), is_mask(directory)
        is_reduced = kind & _REDUCED or directory.integer(Tag.SUBFILE_TYPE, 1) == 2
        is_tiled = Tag.TILE_WIDTH in directory
        is_ours = first.text(Tag.SOFTWARE) == b"mact"
        is_level = is_tiled and not is_ours and _is_level_of(size, previous)
        # Exif keeps a thumbnail in the second and last directory, with no flag to say so.
        is_exif_place = index == 1 and not directory.next
        if directory.offset in listed or directory.offset in contents.left_out:
            is_level, is_reduced = False, directory.offset in contents.left_out
        elif is_exif_place and not (masks or is_reduced) and _is_thumbnail(first, directory):
            is_level, is_reduced = False, True
            notices.append("its small second page was taken for a camera's thumbnail and left out")
        if masks or is_reduced or is_level:
            check_skipped_page(directory, input_file.size)
            levels += is_level and not (masks or is_reduced)
            continue
        previous, found = size if is_tiled else None, True
        count = contents.first_planes if index == 0 else 1
        yield from _slices(input_file, directory, options, profiles, count)
    if not found:
        if Tag.SUB_DIRECTORIES in first:
            raise Refusal("its only page is a preview, as in camera raw files; export it as TIFF")
        # A level that was extracted from a pyramid keeps its flag.
        yield from _slices(input_file, first, options, profiles, 1)
    if levels and not options.level:
        notices.append(f"{levels} smaller page(s) were taken for pyramid levels and left out")


def _slices(
    input_file: InputFile,
    directory: Directory,
    options: ReadOptions,
    profiles: dict[bytes, bytes],
    count: int,
) -> Iterator[_Plane]:
    layout = read_layout(directory, input_file.size, options)
    profile = directory.data(Tag.PROFILE)
    # A long stack repeats one profile.
    stored = color.describe(directory, layout, profiles.setdefault(profile, profile) or None)
    if marks := gdal_marks(directory, layout):
        stored = replace(stored, marks=marks)
    if (count := max(count, planes_behind(input_file, directory, layout))) > 1:
        layouts = enumerate(layout.following(count, input_file.size))
        return (_Plane((directory.offset, index), each, stored) for index, each in layouts)
    depths = range(layout.depth)
    return (_Plane((directory.offset, index), layout, stored, index) for index in depths)


def _refuse_camera_raw(input_file: InputFile, first: Directory) -> None:
    if Tag.DNG_VERSION in first or input_file.head()[8:11] == b"CR\x02":
        raise Refusal("it is a camera raw file; develop it and export it as TIFF")


def _is_level_of(size: tuple[int, int], full: tuple[int, int] | None) -> bool:
    if full is None or min(size) < 1:
        return False
    factor = round(max(full) / max(size))
    return factor >= 2 and all(abs(a / factor - b) <= 1 for a, b in zip(full, size, strict=True))


def _is_thumbnail(first: Directory, second: Directory) -> bool:
    if Tag.PAGE_NUMBER in second or not (Tag.MAKE in first or Tag.MODEL in first):
        return False
    full, small = (
        max(each.integer(Tag.HEIGHT, 0), each.integer(Tag.WIDTH, 0)) for each in (first, second)
    )
    return small <= min(_LARGEST_THUMBNAIL, full // 2)


def _groups(
    planes: list[_Plane], contents: Contents, options: ReadOptions, notices: list[str]
) -> list[tuple[Series | None, list[_Plane]]]:
    """The planes that hold each image's channels. A plane in no series is an image of its own."""
    if len(planes) >= 3 and _are_channels(planes):
        if options.source not in (None, "rgb") and len(planes) == 3:
            only = contents.series[0] if len(contents.series) == 1 else None
            if not (only and len(only.images) == 1):
                return [(only, planes)]
        if options.bands and not contents.series:
            notices.append(f"its {len(planes)} pages are read as the bands of one image")
            return [(None, planes)]
    rest = {plane.place: plane for plane in planes}
    groups: list[tuple[Series | None, list[_Plane]]] = [
        (series, [rest.pop(place) for place in image])
        for series in contents.series
        for image in series.images
        if all(place in rest for place in image)
    ]
    return groups + [(None, [plane]) for plane in rest.values()]


def _in_series(plane: _Plane, series: Series | None, together: int) -> _Plane:
    stored, bands = plane.stored, plane.layout.samples * together
    marks = next((m for m in (series and series.marks, stored.marks) if m and len(m) == bands), ())
    marks = marks if bands >= 3 else ()
    if series and series.resolution:
        measured = carry_resolution(*series.resolution, stored.orientation)
        stored = replace(stored, carried={**stored.carried, **measured})
    return plane._replace(stored=stored if marks == stored.marks else replace(stored, marks=marks))


def _order_notices(image: list[_Plane], source: str | None) -> list[str]:
    stored = image[0].stored
    bands = marked_bands(stored.marks)
    if source not in (None, "rgb") or (len(image) == 1 and stored.model not in (None, "rgb")):
        return []
    if bands and bands != (1, 2, 3):
        return ["its bands {}, {} and {} are red, green and blue, as it marks them".format(*bands)]
    if len(image) == 3 and source is None and not bands:
        return ["its three separate channels are read as red, green and blue"]
    return []


def _are_channels(planes: list[_Plane]) -> bool:
    kinds = {
        (layout.height, layout.width, layout.samples, layout.packing.dtype)
        for _, layout, _, _ in planes
    }
    return len(kinds) == 1 and planes[0].layout.samples == 1


def _images(group: list[_Plane], notices: list[str]) -> list[list[_Plane]]:
    if len(group) == 2:
        notices.append("its two channels have no colour model, so each is read as a grey page")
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
    colors = len(embedded.names)
    if samples < colors:
        return stored
    # Spaces that TIFF cannot name are stored as grey with two extra samples.
    extras = stored.extras[len(stored.extras) - samples + colors :]
    return apply_record(replace(stored, extras=extras, marks=()), embedded)
