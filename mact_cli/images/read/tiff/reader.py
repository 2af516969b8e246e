"""Opens a TIFF.

`dialects` reads any description of the file's contents, `planes` lists the stored pictures, and
`channels` groups them into pages. `segments` then gives each page's samples, and `masks` its
missing data.
"""

from typing import TYPE_CHECKING

from mact_cli.images.description import ReadOptions
from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats import record
from mact_cli.images.formats.tiff import stacks
from mact_cli.images.formats.tiff.directory import Directory, directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.choosing import chosen_pages
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.interpret import StoredPage, apply_record
from mact_cli.images.read.pages import Image, Page
from mact_cli.images.read.raw_samples import PlanarRaster, cached_in_stripes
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
    return record.FoundRecord(description[start:end], offset, end - start)


def open_tiff(input_file: InputFile, options: ReadOptions) -> Image:
    notices: list[str] = []
    first = next(directories(input_file.read, input_file.size))
    _refuse_camera_raw(input_file, first)
    # --max-pixels applies to the level that is read, not to the full size.
    full_options = options._replace(max_pixels=2**64) if options.level else options
    contents = read_contents(input_file, first, full_options)
    notices += contents.notices
    planes, guessed_levels = read_planes(input_file, contents, full_options, notices)
    images = group_planes(planes, contents, options, notices)

    found = find_record(input_file)
    leader = images[0][0]
    storage = color.storage(leader.layout, leader.layout.samples * len(images[0]))
    embedded = record.matching(found, storage, leader.stored.tags, input_file.size, notices)
    if embedded is None and options.bands is None:
        notices += order_notices(images[0], options.from_space)

    axes = stacks.valid_axes(embedded.stack if embedded else contents.axes, len(images))
    segments = Segments(input_file, options)
    chain = list(directories(input_file.read, input_file.size))
    images, children = list(chosen_pages(images, options.pages)), []
    shared = {"stack": axes} if (axes := stacks.axes_of_part(axes, len(images))) else {}
    if options.level:
        levels = _levels(chain, planes, contents)
        for image in images:
            children += levels.directories[image[0].place[0]].sub_directories()
            image[:] = [levels.at_level(input_file, plane, options) for plane in image]
            if len(image) > 1 and not are_channels(image):
                raise damaged("its channels differ in size or type")
    elif guessed_levels or contents.mentions_levels:
        said = _GUESSED_LEVELS if guessed_levels else _SLIDE_LEVELS
        notices.append(said + _levels(chain, planes, contents).hint(images[0][0]))
    masks = Masks(input_file, chain + children, options)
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
            stored = as_channels(stored, len(image), embedded)
        if embedded and color.storage(layout, raster.shape.samples)[1:] == storage[1:]:
            stored = _with_record(stored, embedded, raster.shape.samples)
        if stored.orientation.transposed:
            raster = cached_in_stripes(raster, segments.cache)
        if shared:
            stored = stored._replace(metadata={**stored.metadata, **shared})
        missing = masks.missing_data([(plane.layout, plane.depth_index) for plane in image])
        pages.append(Page(input_file, raster, stored, options, missing))
    notices = list(dict.fromkeys(notices))
    return Image(input_file, "tiff", pages, embedded.record if embedded else None, notices)


def _levels(chain: list[Directory], planes: list[Plane], contents: Contents) -> "Levels":
    from mact_cli.images.read.tiff.levels import Levels  # few files need it

    return Levels(chain, {plane.place[0] for plane in planes}, contents.levels)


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
