"""Applies side files to a PNG, JPEG, WebP or BMP, whose readers know nothing of them."""

from mact_cli.images.read.choosing import check_level
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.pages import Image, Page, PageParts
from mact_cli.images.read.sides.overviews import overview
from mact_cli.images.read.sides.side_files import SideFiles

_PNG_BITS, _PNG_KIND, _PNG_PALETTE = 24, 25, 3  # two places in the file, and a value of the second
_BMP_LENGTH, _OS2_BITS, _BMP_BITS = 14, 24, 28


def with_sides(image: Image, input_file: InputFile, sides: SideFiles) -> list[Page]:
    """The frames of an animation share one canvas, so the side files hold for all of them."""
    options, pages = sides.options, []
    is_expanded = _is_expanded(image, input_file.head())
    if is_expanded and sides.describes_bands:
        what = "gives values for the codes of a palette, which mact cannot apply in this format"
        sides.note(sides.paths.auxiliary, what)
    for page in image.pages:
        raster, stored, missing = page.parts
        height, width, samples, _ = raster.shape
        stored = sides.placed(stored, (height, width))
        parts = PageParts(
            raster, stored if is_expanded else sides.with_bands(stored, samples), missing
        )
        if options.level and sides.paths.overviews and len(image.pages) == 1:
            parts = overview(sides, parts)
        else:
            check_level(options.level, [(height, width)])
        missing = sides.masked(parts.missing, samples, (height, width), parts.raster.shape[:2])
        pages.append(Page(input_file, parts.raster, parts.stored, options, missing))
        pages[-1].open_gain_map = page.open_gain_map
    return pages


def _is_expanded(image: Image, head: bytes) -> bool:
    """Whether the decoder has replaced the stored codes, to which an .aux.xml refers."""
    is_packed = image.format == "png" and (head[_PNG_KIND] == _PNG_PALETTE or head[_PNG_BITS] < 8)
    if image.format == "bmp":
        is_packed = head[_OS2_BITS if head[_BMP_LENGTH] == 12 else _BMP_BITS] < 24
    return is_packed and image.pages[0].parts.stored.palette is None
