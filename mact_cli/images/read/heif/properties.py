"""A picture's colour, crop and turn, from its properties."""

import struct
from fractions import Fraction

from mact_cli.images.description import Cicp, ColorTags, Region
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.boxes import BitReader
from mact_cli.images.read.heif.container import HeifItem

_UNSPECIFIED = (0, 2)
_BT709, _BT2020, _SRGB_TRANSFER, _HDR_TRANSFERS = 1, 9, 13, (16, 18)


def _color_boxes(items: tuple[HeifItem, ...], kinds: tuple[bytes, ...]) -> list[bytes]:
    return [
        content[4:]
        for item in items
        for kind, content in item.properties
        if kind == b"colr" and content[:4] in kinds
    ]


def stated_cicp(*items: HeifItem) -> Cicp | None:
    """The CICP codes of the first item that has them. A grid's may be on its tiles."""
    for content in _color_boxes(items, (b"nclx",)):
        fields = BitReader(content)
        return fields.number(16), fields.number(16), fields.number(16), fields.number(1)
    return None


def color_tags(cicp: Cicp | None, *items: HeifItem) -> ColorTags:
    """The tags for the decoder's output, which is full-range RGB whatever the file stores."""
    profile = next(iter(_color_boxes(items, (b"prof", b"rICC"))), None)
    primaries, transfer = cicp[:2] if cicp else _UNSPECIFIED
    if primaries in _UNSPECIFIED and transfer in _UNSPECIFIED:
        return ColorTags(icc=profile)
    if primaries in _UNSPECIFIED:
        primaries = _BT2020 if transfer in _HDR_TRANSFERS else _BT709
    if transfer in _UNSPECIFIED:
        transfer = _SRGB_TRANSFER
    return ColorTags(icc=profile, cicp=(primaries, transfer, 0, 1), stated_by="CICP")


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


def crop_of(item: HeifItem) -> Region:
    """The crop ("clean aperture"). It is ignored unless it is whole pixels inside the image."""
    height, width = item.size()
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
