"""A picture's colour, crop and turn, from its properties."""

import struct
from fractions import Fraction

from mact_cli.images.description import Cicp, ColorTags, Region
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.boxes import BitReader
from mact_cli.images.read.heif.item import HeifItem
from mact_cli.images.read.heif.sequence_header import SequenceHeader

_UNSPECIFIED = (0, 2)
_BT709, _BT601, _BT2020, _SRGB_TRANSFER, _HDR_TRANSFERS = 1, 6, 9, 13, (16, 18)


def _color_boxes(items: tuple[HeifItem, ...], kinds: tuple[bytes, ...]) -> list[bytes]:
    return [
        content[4:]
        for item in items
        for kind, content in item.properties
        if kind == b"colr" and content[:4] in kinds
    ]


def cicp_of(header: SequenceHeader, *items: HeifItem) -> Cicp:
    """The codes of the first item that has them, since a grid's may be on its tiles. The stream's
    stand in for any that are unspecified there. Grey has no use for a matrix."""
    codes, is_full = header.cicp[:3], header.cicp[3]
    for content in _color_boxes(items, (b"nclx",))[:1]:
        fields = BitReader(content)
        first, second, third = (own if (c := fields.number(16)) == 2 else c for own in codes)
        codes, is_full = (first, second, third), fields.number(1)
    primaries, transfer, matrix = codes
    return primaries, transfer, _BT601 if matrix == 2 or not header.shares else matrix, is_full


def color_tags(cicp: Cicp, *items: HeifItem) -> ColorTags:
    """The tags for the RGB that luma and chroma are taken to."""
    profile = next(iter(_color_boxes(items, (b"prof", b"rICC"))), None)
    primaries, transfer, _, _ = cicp
    if primaries in _UNSPECIFIED and transfer in _UNSPECIFIED:
        return ColorTags(icc=profile)
    if primaries in _UNSPECIFIED:
        primaries = _BT2020 if transfer in _HDR_TRANSFERS else _BT709
    if transfer in _UNSPECIFIED:
        transfer = _SRGB_TRANSFER
    return ColorTags(icc=profile, cicp=(primaries, transfer, 0, 1), stated_by="CICP")


def stated_primaries(item: HeifItem) -> ColorTags | None:
    """The tags of an item that has no stream, unless they leave its primaries open."""
    codes = BitReader(next(iter(_color_boxes((item,), (b"nclx",))), bytes(4)))
    primaries, transfer = codes.number(16), codes.number(16)
    tags = color_tags((primaries, 0 if primaries in _UNSPECIFIED else transfer, 0, 1), item)
    return tags if tags.icc or tags.cicp else None


def is_hdr(cicp: Cicp) -> bool:
    return cicp[1] in _HDR_TRANSFERS


def orientation_of(item: HeifItem) -> Orientation:
    """The item's rotations and mirrorings, combined. EXIF only repeats them, and is ignored."""
    rows = columns = transposed = False
    for kind, content in item.properties:
        if kind == b"irot":
            for _ in range(BitReader(content).number(8) & 3):  # quarter turns anticlockwise
                rows, columns = rows ^ transposed, columns ^ (not transposed)
                transposed = not transposed
        elif kind == b"imir":
            flips_stored_columns = bool(BitReader(content).number(8) & 1) != transposed
            rows, columns = rows ^ (not flips_stored_columns), columns ^ flips_stored_columns
    return Orientation(rows, columns, transposed)


def crop_of(item: HeifItem, height: int, width: int) -> Region:
    """The crop ("clean aperture"). It is ignored unless it is whole pixels inside the image."""
    whole, aperture = Region(0, 0, height, width), item.property(b"clap")
    if len(aperture) != 32:
        return whole
    numbers = struct.unpack(">4IiIiI", aperture)
    if not all(numbers[1::2]):
        return whole
    across, down, right, below = map(Fraction, numbers[::2], numbers[1::2])
    crop = (below + (height - down) / 2, right + (width - across) / 2, down, across)
    fits = 0 <= crop[0] < crop[0] + down <= height and 0 <= crop[1] < crop[1] + across <= width
    is_whole = all(value.denominator == 1 for value in crop)
    return Region(*map(int, crop)) if fits and is_whole else whole
