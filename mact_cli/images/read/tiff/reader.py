"""Opens a TIFF.

`dialects` reads any description of the file's contents, `planes` lists the stored pictures, and
`channels` groups them into pages. `segments` then gives each page's samples, and `masks` its
missing data.
"""

from typing import TYPE_CHECKING

from mact_cli.images.description import ReadOptions
from mact_cli.images.failures import Refusal, damaged, unsupported
from mact_cli.images.formats import record
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.choosing import chosen_pages
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record
from mact_cli.images.read.pages import Image, Page, PageParts
from mact_cli.images.read.rasters import PlanarRaster, Raster, cached_in_stripes
from mact_cli.images.read.tiff import color
from mact_cli.images.read.tiff.channels import (
    are_channels,
    as_channels,
    group_planes,
    order_notices,
)
from mact_cli.images.read.tiff.dialects.contents import Contents
from mact_cli.images.read.tiff.dialects.detect import read_contents
from mact_cli.images.read.tiff.ending import check_ending
from mact_cli.images.read.tiff.masks import Masks
from mact_cli.images.read.tiff.planes import Plane, read_planes
from mact_cli.images.read.tiff.segments import Segments

if TYPE_CHECKING:
    from mact_cli.images.read.sides.side_files import SideFiles
    from mact_cli.images.read.tiff.levels import Levels

_GUESSED_LEVELS = "its smaller pages were taken for pyramid levels and left out"
_SLIDE_LEVELS = "its scan is read at full size, and any thumbnail or label is left out"


def find_record(input_file: InputFile) -> record.FoundRecord | None:
    first = next(directories(input_file.read, input_file.size))
    description = first.text(Tag.DESCRIPTION)
    place = stacks.record_place(description)
    if place is None:
        return None
    start, end = place
    offset = first.place(Tag.DESCRIPTION)[0] + start
    # A program that rewrites OME-XML may escape the record's quotes.
    text = description[start:end]
    is_xml = description.startswith(b"<")
    return record.FoundRecord(
        text.replace(b"&quot;", b'"') if is_xml else text, offset, end - start
    )


def open_tiff(
    input_file: InputFile, options: ReadOptions, sides: "SideFiles | None" = None
) -> Image:
    notices: list[str] = []
    _refuse_wide_offsets(input_file)
    first = next(directories(input_file.read, input_file.size))
    _refuse_camera_raw(input_file, first)
    # --max-pixels applies to the level that is read, not to the full size.
    full_options = options._replace(max_pixels=2**64) if options.level else options
    contents = read_contents(input_file, first, full_options)
    notices += contents.notices
    planes, guessed_levels = read_planes(input_file, contents, full_options, notices)
    first_place, first_size = planes[0].place, planes[0].layout[1:3]
    if sides:
        planes = _with_sides(planes, sides)
    images = group_planes(planes, contents, options, notices)
    if sides and len(images) > 1 and (sides.describes_bands or sides.paths.mask):
        notices.append("as in GDAL, its side files' mask and values hold only for its first page")

    found = find_record(input_file)
    leader = images[0][0]
    storage = color.storage(leader.layout, leader.layout.samples * len(images[0]))
    embedded = record.matching(found, storage, leader.stored.tags, input_file.size, notices)
    if embedded is None and options.bands is None:
        notices += order_notices(images[0], options.from_space)

    axes = stacks.valid_axes(embedded.stack if embedded else contents.axes, len(images))
    segments = Segments(input_file, options)
    chain = list(directories(input_file.read, input_file.size))
    images = list(chosen_pages(images, options.pages))
    shared = {"stack": axes} if (axes := stacks.axes_of_part(axes, len(images))) else {}
    # GDAL takes a file for its first page, so the side files are that page's.
    sided = next((image for image in images if sides and image[0].place == first_place), None)
    masks = Masks(input_file, chain, options)
    has_own_mask, is_level_beside = bool(sided and masks.has_mask(sided[0].layout)), False
    if options.level:
        levels = _levels(chain, planes, contents)
        for image in images:
            if sides and sides.paths.overviews and image is sided and len(image) == 1:
                is_level_beside = len(levels.of(first_place[0])) == 1
                if is_level_beside:
                    continue
            image[:] = [levels.at_level(input_file, plane, options) for plane in image]
            if len(image) > 1 and not are_channels(image):
                raise damaged("its channels differ in size or type")
    elif guessed_levels or contents.mentions_levels:
        said = _GUESSED_LEVELS if guessed_levels else _SLIDE_LEVELS
        notices.append(said + _levels(chain, planes, contents).hint(images[0][0]))
    notices += masks.notices + check_ending(chain, input_file.size)
    pages = []
    for image in images:
        raster, stored = _joined(image, segments, embedded)
        if shared:
            stored = stored._replace(metadata={**stored.metadata, **shared})
        missing = masks.missing_data([(plane.layout, plane.depth_index) for plane in image])
        if sides and image is sided:
            if is_level_beside:
                from mact_cli.images.read.sides.overviews import overview

                raster, stored, missing = overview(sides, PageParts(raster, stored, missing))
            if not has_own_mask:
                missing = sides.masked(missing, raster.shape.samples, first_size, raster.shape[:2])
        if stored.orientation.transposed:
            raster = cached_in_stripes(raster, segments.cache)
        pages.append(Page(input_file, raster, stored, options, missing))
    notices = list(dict.fromkeys(notices))
    return Image(input_file, "tiff", pages, embedded.record if embedded else None, notices)


def _joined(
    image: list[Plane], segments: Segments, embedded: record.EmbeddedRecord | None
) -> tuple[Raster, StoredPage]:
    """One page from its planes. The record holds for each page that is stored as the first is."""
    _, layout, stored, depth_index = image[0]
    if len(image) == 1:
        raster = segments.raster(layout, depth_index)
    else:
        raster = PlanarRaster(
            [segments.raster(plane.layout, plane.depth_index, len(image)) for plane in image]
        )
        stored = as_channels(image, embedded)
    if embedded and color.storage(layout, raster.shape.samples)[1:] == embedded.storage[1:]:
        stored = _with_record(stored, embedded, raster.shape.samples)
    return raster, stored


def _with_sides(planes: list[Plane], sides: "SideFiles") -> list[Plane]:
    """The first plane gets all that they say. Others of its size lie in the same place."""
    layout = planes[0].layout
    size = layout.height, layout.width
    first, *rest = (
        plane._replace(stored=sides.placed(plane.stored, size))
        if plane.layout[1:3] == size
        else plane
        for plane in planes
    )
    stored = sides.with_bands(first.stored, layout.samples, layout.no_data)
    return [first._replace(stored=stored), *rest]


def _levels(chain: list[Directory], planes: list[Plane], contents: Contents) -> "Levels":
    from mact_cli.images.read.tiff.levels import Levels  # few files need it

    return Levels(chain, {plane.place[0] for plane in planes}, contents.levels)


def _refuse_wide_offsets(input_file: InputFile) -> None:
    """Hamamatsu writes 64-bit offsets under the header of a classic TIFF."""
    head = input_file.head()
    if head[:4] == b"II*\0" and 2**32 <= int.from_bytes(head[4:12], "little") < input_file.size:
        raise unsupported("Hamamatsu's offsets for slides over 4 GiB", "convert it to BigTIFF")


def _refuse_camera_raw(input_file: InputFile, first: Directory) -> None:
    if Tag.DNG_VERSION in first or input_file.head()[8:11] == b"CR\x02":
        raise Refusal("it is a camera raw file; develop it and export it as TIFF")


def _with_record(stored: StoredPage, embedded: record.EmbeddedRecord, samples: int) -> StoredPage:
    colors = len(embedded.names)
    if samples < colors:
        return stored
    # Spaces that TIFF cannot name are stored as grey with two extra samples.
    extras = stored.extras[len(stored.extras) - samples + colors :]
    return apply_record(stored._replace(extras=extras, marks=()), embedded)
