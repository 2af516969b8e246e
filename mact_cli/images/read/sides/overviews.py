"""Reads a level from an .ovr, for an image that has no levels of its own."""

from mact_cli.color.samples import AS_STORED
from mact_cli.images.failures import damaged, unsupported
from mact_cli.images.formats.placement import placed_metadata
from mact_cli.images.read.choosing import check_level
from mact_cli.images.read.interpret import StoredPage
from mact_cli.images.read.missing import MissingData
from mact_cli.images.read.pages import PageParts
from mact_cli.images.read.rasters import Raster, Shape
from mact_cli.images.read.sides.side_files import SideFiles
from mact_cli.images.read.sides.side_tiffs import Shrunk, SideRaster, about_side
from mact_cli.images.read.tiff import color
from mact_cli.images.read.tiff.layout import Layout


def overview(sides: SideFiles, page: PageParts) -> PageParts:
    """The level that was asked for. As with a TIFF's own levels, its meaning is its page's."""
    path, level = sides.paths.overviews, sides.options.level
    shape, full = page.raster.shape, page.stored
    assert path
    with about_side(path):
        tiff = sides.open_tiff(path)
        by_size = {each.page_size: each for each in reversed(tiff.chain) if not each.is_mask}
        if not all(0 < h <= shape.height and 0 < w <= shape.width for h, w in by_size):
            raise damaged("its levels are not smaller than the image")
    sizes = [shape[:2], *sorted(by_size, reverse=True)]
    check_level(level, [full.orientation.size(*size) for size in sizes])
    size = sizes[level]
    with about_side(path):
        layout = tiff.layout(by_size[size])
        stored = _meaning(full, shape, color.describe(by_size[size], layout, full.tags.icc), layout)
        raster, own = tiff.raster(layout), tiff.masks().missing_data([(layout, 0)])
    # GDAL stretches a level to cover the page exactly.
    down, across = shape.height / size[0], shape.width / size[1]
    step = (down, across) if full.orientation.transposed else (across, down)
    metadata = placed_metadata(full.metadata, step=step)
    own, inherited = own or MissingData((), ()), page.missing or MissingData((), ())
    masks: list[Raster] = [SideRaster(mask, path) for mask in own.masks]
    masks = masks or [Shrunk(mask, size) for mask in inherited.masks]
    values = inherited.values or own.values
    missing = MissingData(values, masks) if values or masks else None
    return PageParts(raster, stored._replace(metadata=metadata), missing)


def _meaning(full: StoredPage, shape: Shape, own: StoredPage, layout: Layout) -> StoredPage:
    # GDAL turns 8-bit inks and TIFF's Lab into RGB as it reads them.
    is_turned = full.model == "cmyk" or (full.model == "lab" and layout.samples != shape.samples)
    if is_turned and full.bits == 8 and own.model != full.model:
        raise unsupported(f"RGB for the levels of an image in {full.model}", "write a pyramid")
    decoding = (AS_STORED if full.decoding.ycbcr else full.decoding)._replace(
        ycbcr=own.decoding.ycbcr
    )
    stored = full._replace(
        decoding=decoding, from_decoder=own.from_decoder, bits=min(full.bits, own.bits)
    )
    if own.palette is not None:
        return stored._replace(
            model="rgb", palette=own.palette, bits=own.bits, extras=own.extras, inverted=False
        )
    # A PNG's one transparent colour is alpha to mact, and no band to GDAL.
    is_without_alpha = full.extras == ("alpha",) and layout.samples == shape.samples - 1
    if layout.packing.dtype != shape.dtype or not (
        layout.samples == shape.samples or is_without_alpha
    ):
        raise damaged("its bands differ from the image's")
    if is_without_alpha:
        count = layout.samples
        return stored._replace(extras=(), marks=full.marks[:count], bands=full.bands[:count])
    return stored
