"""Writes NumPy's own files: float32 in true units, with no record."""

import io

from numpy.lib import format as npy_format

from mact_cli.images.description import Region
from mact_cli.images.failures import Refusal
from mact_cli.images.tiling import regions
from mact_cli.images.write.encoder import Encoder, little_endian_bytes
from mact_cli.images.write.output_file import open_output


def write_npy(encoder: Encoder) -> None:
    pages = encoder.output.pages
    shapes = {(page.height, page.width, encoder.channels(page)) for page in pages}
    if len(shapes) > 1:
        raise Refusal("one array cannot hold pages of different sizes; write a .tif")
    height, width, channels = shape = shapes.pop()
    dimensions: tuple[int, ...] = shape if len(pages) == 1 else (len(pages), *shape)
    if pages[0].metadata.get("is_list"):  # of colours, which was read as a page of one row
        dimensions = (len(pages) * height * width, channels)
    header = io.BytesIO()
    npy_format.write_array_header_1_0(
        header, {"descr": "<f4", "fortran_order": False, "shape": dimensions}
    )
    start, pixel_bytes = header.tell(), 4 * channels

    def write(item: tuple[int, Region]) -> None:
        page, region = item
        codes = encoder.codes(page, region)
        offset = start + ((page * height + region.top) * width + region.left) * pixel_bytes
        for row, run in enumerate([codes] if region.width == width else codes):
            output_file.write_unchecked(
                offset + row * width * pixel_bytes, little_endian_bytes(run)
            )

    with open_output(encoder.path) as output_file:
        output_file.write_unchecked(0, header.getvalue())
        items = (
            (index, region)
            for index, page in enumerate(pages)
            # The output counts as a second, uncompressed page, which makes the regions wide.
            for region in regions([page, page._replace(block=(1, 1))])
        )
        with encoder.results(write, items) as results:
            for _ in results:
                pass
