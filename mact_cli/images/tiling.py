"""Cuts a page into regions, ordered so that little is decoded twice and memory stays flat."""

from collections.abc import Iterator, Sequence

import numpy as np

from mact_cli.images.description import PageInfo, Region

REGION_PIXELS = 1 << 18
_TILE_SIDE = 512
_STRIP_BAND_BYTES = 56 << 20
_TILE_ROW_BYTES = 16 << 20
_WIDE_CELL_BYTES = 24 << 20
_LONG_ROW = 8192
_JPEG_UNIT, _MOST_JPEG_ROWS = 16, 8192

Size = tuple[int, int]


def regions(pages: Sequence[PageInfo]) -> Iterator[Region]:
    """Covers one page, or several of one size that are read side by side."""
    height, width = pages[0].height, pages[0].width
    tiled = [page.block for page in pages if _is_tiled(page)]
    if not tiled:
        rows = strip_rows(pages)
        return grid(height, width, (rows, min(width, REGION_PIXELS)))
    rows, columns = max(block[0] for block in tiled), max(block[1] for block in tiled)
    if any(page.block == (1, 1) for page in pages):
        # Uncompressed rows cost a system call each, so take them as long as a few tiles allow.
        tile_bytes = rows * columns * sum(_row_bytes(p) for p in pages if _is_tiled(p)) // width
        columns *= max(1, min(_WIDE_CELL_BYTES // tile_bytes, _LONG_ROW // columns))
        columns = min(columns, width, REGION_PIXELS)
        piece = (_fitted(rows, REGION_PIXELS // columns), columns)
        return grid(height, width, piece, (max(rows, piece[0]), columns))
    # Strips stay decoded while a row of tiles is crossed. If they are too many, the tiles are
    # crossed in several passes.
    row_bytes = sum(_row_bytes(page) for page in pages if _is_stripped(page))
    passes = max(1, -(-rows * row_bytes // _STRIP_BAND_BYTES))
    band = -(-rows // passes)
    piece_rows = min(band, REGION_PIXELS // 16)
    piece = (piece_rows, _fitted(columns, REGION_PIXELS // piece_rows))
    return grid(height, width, piece, (band, max(columns, piece[1])))


def strip_rows(pages: Sequence[PageInfo]) -> int:
    """The height of regions that span the page."""
    block = max((page.block[0] for page in pages if page.block[0] < page.height), default=1)
    # A narrow part of a page still decodes whole strips.
    width = max(page.block[1] if _is_stripped(page) else page.width for page in pages)
    return min(pages[0].height, _fitted(block, max(1, REGION_PIXELS // width)))


def output_tile(page: PageInfo) -> Size | None:
    """The tile to write, if writing strips would hold too much of a tiled source."""
    if not _is_tiled(page) or page.block[0] * _row_bytes(page) <= _TILE_ROW_BYTES:
        return None
    rows, columns = (_fitted(side, _TILE_SIDE) for side in page.block)
    return (_TILE_SIDE if rows % 16 else rows, _TILE_SIDE if columns % 16 else columns)


def tile_regions(page: PageInfo, tile: Size) -> Iterator[Region]:
    """Output tiles, with those that share a block of the source one after another."""
    rows, columns = (-(-block // side) * side for block, side in zip(page.block, tile, strict=True))
    return grid(page.height, page.width, tile, (rows, columns))


def jpeg_rows(page: PageInfo) -> int:
    """The height of regions that span the page, in JPEG's whole units."""
    return min(-(-strip_rows([page]) // _JPEG_UNIT) * _JPEG_UNIT, _MOST_JPEG_ROWS)


def cell_side(tile: int) -> int:
    """Of the squares that tiles are made in: worth a thread's while, and halved evenly."""
    side = tile
    while 2 * side * side <= REGION_PIXELS:
        side *= 2
    return side


def cells(page: PageInfo, side: int) -> Iterator[Region]:
    """Squares, in an order that suits how the source is stored."""
    if not _is_tiled(page):
        return grid(page.height, page.width, (side, side))
    if page.block[0] >= page.height:  # strips on their side
        return grid(page.height, page.width, (side, side), (page.height, side))
    span = side
    while span < max(page.height, page.width):
        span *= 2
    return _quarters(Region(0, 0, page.height, page.width), span, side)


def _quarters(part: Region, span: int, side: int) -> Iterator[Region]:
    """Quarter by quarter, so that a pyramid's tiles are finished soon after they are begun."""
    if span == side:
        yield part
        return
    for top, left, height, width in grid(part.height, part.width, (span // 2, span // 2)):
        quarter = Region(part.top + top, part.left + left, height, width)
        yield from _quarters(quarter, span // 2, side)


def grid(height: int, width: int, piece: Size, cell: Size | None = None) -> Iterator[Region]:
    """Pieces, row by row within cells, which also go row by row."""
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
    """As many whole blocks as fit in `most`, or else an even share of one."""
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
