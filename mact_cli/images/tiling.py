"""Cuts a page into regions, in an order that decodes little twice and holds little in memory.

A *block* is what the source decodes in one piece (`PageInfo.block`): a strip, a tile, or a single
pixel where it is uncompressed. Regions that share a block come one after another.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mact_cli.images.description import PageInfo, Region, Size

REGION_PIXELS = 1 << 18  # about what a thread takes at a time
_TILE_SIDE = 512  # of the output's tiles, where mact chooses them
_HELD_STRIP_BYTES = 56 << 20  # the most to keep of one page's strips while another's tiles are read
_TILE_ROW_BYTES = 16 << 20  # a source with a larger row of tiles is written in tiles too
# How wide a run of tiles may be when it is read beside uncompressed rows, in bytes and in pixels.
_WIDE_CELL_BYTES, _LONG_ROW = 24 << 20, 8192
_JPEG_UNIT, _MOST_JPEG_ROWS = 16, 8192  # JPEG codes squares of up to 16 pixels a side


def regions(pages: Sequence[PageInfo]) -> Iterator[Region]:
    """Regions that cover one page, or several pages of one size that are read together."""
    height, width = pages[0].height, pages[0].width
    tiled = [page.block for page in pages if _is_tiled(page)]
    if not tiled:
        rows = strip_rows(pages)
        return grid(height, width, (rows, min(width, REGION_PIXELS)))
    rows, columns = max(block[0] for block in tiled), max(block[1] for block in tiled)
    if any(page.block == (1, 1) for page in pages):
        # Each partial row of an uncompressed page costs a system call, so regions are made several
        # tiles wide.
        tile_bytes = rows * columns * sum(_row_bytes(p) for p in pages if _is_tiled(p)) // width
        columns *= max(1, min(_WIDE_CELL_BYTES // tile_bytes, _LONG_ROW // columns))
        columns = min(columns, width, REGION_PIXELS)
        piece = (_fitted(rows, REGION_PIXELS // columns), columns)
        return grid(height, width, piece, (max(rows, piece[0]), columns))
    # Tiles beside compressed strips: the strips stay decoded while a row of tiles is read. If they
    # would take too much memory, that row is read in several passes of fewer rows.
    row_bytes = sum(_row_bytes(page) for page in pages if _is_stripped(page))
    passes = max(1, -(-rows * row_bytes // _HELD_STRIP_BYTES))
    stripe = -(-rows // passes)
    piece_rows = min(stripe, REGION_PIXELS // 16)
    piece = (piece_rows, _fitted(columns, REGION_PIXELS // piece_rows))
    return grid(height, width, piece, (stripe, max(columns, piece[1])))


def strip_rows(pages: Sequence[PageInfo]) -> int:
    """The height for regions that are as wide as the page."""
    block = max((page.block[0] for page in pages if page.block[0] < page.height), default=1)
    # A narrow part of a page still decodes whole strips.
    width = max(page.block[1] if _is_stripped(page) else page.width for page in pages)
    return min(pages[0].height, _fitted(block, max(1, REGION_PIXELS // width)))


def output_tile(page: PageInfo) -> Size | None:
    """The size of tile to write, if strips would keep too much of a tiled source in memory."""
    if not _is_tiled(page) or page.block[0] * _row_bytes(page) <= _TILE_ROW_BYTES:
        return None
    rows, columns = (_fitted(side, _TILE_SIDE) for side in page.block)
    return (_TILE_SIDE if rows % 16 else rows, _TILE_SIDE if columns % 16 else columns)


def tile_regions(page: PageInfo, tile: Size) -> Iterator[Region]:
    """The output's tiles, with those that share a block of the source next to each other."""
    rows, columns = (-(-block // side) * side for block, side in zip(page.block, tile, strict=True))
    return grid(page.height, page.width, tile, (rows, columns))


def jpeg_rows(page: PageInfo) -> int:
    """Like `strip_rows`, rounded up to whole JPEG units."""
    return min(-(-strip_rows([page]) // _JPEG_UNIT) * _JPEG_UNIT, _MOST_JPEG_ROWS)


def cell_side(tile: int) -> int:
    """The side of a *cell*, the square of tiles that one thread makes at a time.

    It is the tile's side times a power of two, so that it can be halved for a pyramid.
    """
    side = tile
    while 2 * side * side <= REGION_PIXELS:
        side *= 2
    return side


def cells(page: PageInfo, side: int) -> Iterator[Region]:
    """Squares that cover the page, in an order that suits how the source is stored."""
    if not _is_tiled(page):
        return grid(page.height, page.width, (side, side))
    if page.block[0] >= page.height:  # the strips of a rotated page are columns
        return grid(page.height, page.width, (side, side), (page.height, side))
    span = side
    while span < max(page.height, page.width):
        span *= 2
    return _quarters(Region(0, 0, page.height, page.width), span, side)


def _quarters(part: Region, span: int, side: int) -> Iterator[Region]:
    """In Z-order, so that each tile of a pyramid's smaller levels is soon complete and freed."""
    if span == side:
        yield part
        return
    for top, left, height, width in grid(part.height, part.width, (span // 2, span // 2)):
        quarter = Region(part.top + top, part.left + left, height, width)
        yield from _quarters(quarter, span // 2, side)


def grid(height: int, width: int, piece: Size, cell: Size | None = None) -> Iterator[Region]:
    """Covers a rectangle with pieces: cell by cell, and row by row within each cell."""
    cell = cell or (height, width)
    for cell_top in range(0, height, cell[0]):
        bottom = min(height, cell_top + cell[0])
        for cell_left in range(0, width, cell[1]):
            right = min(width, cell_left + cell[1])
            for top in range(cell_top, bottom, piece[0]):
                for left in range(cell_left, right, piece[1]):
                    yield Region(
                        top, left, min(piece[0], bottom - top), min(piece[1], right - left)
                    )


def _fitted(block: int, most: int) -> int:
    """The largest multiple of `block` up to `most`; if there is none, an equal part of a block."""
    if block <= most:
        return most // block * block
    return -(-block // -(-block // most))


def _is_tiled(page: PageInfo) -> bool:
    return page.block != (1, 1) and page.block[1] < page.width


def _is_stripped(page: PageInfo) -> bool:
    return page.block[1] >= page.width and page.block[0] < page.height


def _row_bytes(page: PageInfo) -> int:
    channels = {"grey": 1, "cmyk": 4}.get(page.model, 3) + len(page.extras)
    return page.width * channels * np.dtype(page.dtype).itemsize
