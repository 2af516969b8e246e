"""Works out which coded items make up a picture, and joins their planes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mact_cli.images.description import Pixels
from mact_cli.images.failures import damaged, unlike_header, unsupported
from mact_cli.images.read.boxes import BitReader
from mact_cli.images.read.heif.av1 import av1_header
from mact_cli.images.read.heif.container import Container
from mact_cli.images.read.heif.hevc import hevc_header
from mact_cli.images.read.heif.item import HeifItem
from mact_cli.images.read.heif.sequence_header import SequenceHeader

_HEADER_BYTES = 4096
_MOST_PADDING = 64  # pixels; an HEVC picture may be coded as whole blocks
_UNREAD_ITEMS = {
    b"iovl": "an overlay of several pictures",
    b"jpeg": "JPEG inside HEIF",
    b"j2k1": "JPEG 2000 inside HEIF",
    b"unci": "uncompressed HEIF",
    b"avc1": "H.264",
    b"vvc1": "VVC (H.266)",
    b"tili": "HEIF's tiled images",
    b"sato": "a sample transform",
}


class Mosaic(NamedTuple):
    """A picture as rows of tiles of one kind. Most pictures are a single tile."""

    height: int
    width: int
    tiles: list[HeifItem]
    columns: int
    tile_size: tuple[int, int]
    header: SequenceHeader

    def joined(
        self, decoded: Iterable[Sequence[Pixels]], shares: tuple[int, int] | None
    ) -> list[Pixels]:
        """From each tile's planes: one for grey, or else three with that subsampling."""
        steps = [(1, 1), *[shares] * 2] if shares else [(1, 1)]
        whole: list[Pixels] = []
        sizes = [(-(-self.height // down), -(-self.width // across)) for down, across in steps]
        for number, planes in enumerate(decoded):
            if len(planes) != len(steps) or np.less(planes[0].shape, self.tile_size).any():
                raise unlike_header()
            if len(self.tiles) == 1:
                return [each[:h, :w] for each, (h, w) in zip(planes, sizes, strict=True)]
            whole = whole or [np.empty(size, planes[0].dtype) for size in sizes]
            row, column = divmod(number, self.columns)
            for into, plane, (down, across) in zip(whole, planes, steps, strict=True):
                height, width = -(-self.tile_size[0] // down), -(-self.tile_size[1] // across)
                place = into[row * height :, column * width :][:height, :width]
                place[...] = plane[: place.shape[0], : place.shape[1]]
        return whole


def header_of(container: Container, item: HeifItem) -> SequenceHeader:
    start = container.start_of(item, _HEADER_BYTES)
    if item.is_elsewhere:
        raise unsupported("pixels that lie in another file or item")
    if item.kind == b"av01":
        return av1_header(item.property(b"av1C"), start)
    if item.kind in (b"hvc1", b"hev1"):
        return hevc_header(item.property(b"hvcC"), start)
    other = f"a picture of the kind {item.kind.decode('latin-1')!r}"
    raise unsupported(_UNREAD_ITEMS.get(item.kind, other))


def mosaic_of(container: Container, item: HeifItem) -> Mosaic:
    if item.kind == b"iden":  # it is another picture, with a crop or a turn of its own
        parts = _parts(container, item)
        if len(parts) != 1:
            raise damaged("a derived picture has no single source")
        item = _unturned(parts[0])
    if item.kind == b"grid":
        return _grid(container, item)
    header = header_of(container, item)
    size = item.size()
    # Some writers give the size after the crop, which is measured on the coded picture.
    aperture = item.property(b"clap")
    if size == tuple(int.from_bytes(aperture[at : at + 4]) for at in (8, 0)):
        size = max(size[0], header.height), max(size[1], header.width)
    _check_tile(size, header)
    return Mosaic(*size, [item], 1, size, header)


def _grid(container: Container, item: HeifItem) -> Mosaic:
    fields = BitReader(container.start_of(item, 12))
    _, flags, rows, columns = (fields.number(8) for _ in range(4))
    width, height = (fields.number(32 if flags & 1 else 16) for _ in range(2))
    tiles = [_unturned(part) for part in _parts(container, item)]
    if len(tiles) != (rows + 1) * (columns + 1):
        raise damaged("its grid lacks tiles")
    size, (header, *others) = tiles[0].size(), [header_of(container, tile) for tile in tiles]
    if any(tile.size() != size for tile in tiles) or any(o[:4] != header[:4] for o in others):
        raise damaged("the tiles of its grid differ")
    _check_tile(size, header)
    # The second limit keeps a small picture from costing thousands of tiles.
    if not (rows * size[0] < height <= (rows + 1) * size[0]) or not (
        columns * size[1] < width <= (columns + 1) * size[1]
    ):
        raise damaged("its tiles do not fit its grid")
    down, across = header.shares or (1, 1)
    if (rows and size[0] % down) or (columns and size[1] % across):
        raise unsupported("tiles that end within a sample of chroma")
    return Mosaic(height, width, tiles, columns + 1, size, header)


def _parts(container: Container, item: HeifItem) -> list[HeifItem]:
    numbers = item.references.get(b"dimg", [])
    if not container.items.keys() >= set(numbers):
        raise damaged("a part of the picture is not there")
    return [container.items[number] for number in numbers]


def _unturned(part: HeifItem) -> HeifItem:
    if part.is_turned() or part.property(b"clap"):
        raise unsupported("a picture made from others that are themselves cropped or turned")
    return part


def _check_tile(size: tuple[int, int], header: SequenceHeader) -> None:
    pads = (header.height - size[0], header.width - size[1])
    if not all(0 <= pad < _MOST_PADDING for pad in pads):
        raise unsupported(
            f"a picture that is coded as {header.width} × {header.height} and is to be scaled to "
            f"{size[1]} × {size[0]}"
        )
