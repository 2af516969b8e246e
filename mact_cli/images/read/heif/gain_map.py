"""A picture's gain map: which item it is, what its parameters are, and how it lies on the picture.

ISO 21496-1's is the second input of a "tmap" item, which stands for the alternate picture. Apple's
is an auxiliary picture.
"""

from fractions import Fraction

from mact_cli.color.gain_maps import GainParameters
from mact_cli.images.description import ColorTags, Region, Size
from mact_cli.images.failures import Refusal
from mact_cli.images.formats.orientation import Orientation
from mact_cli.images.read.boxes import exif_in
from mact_cli.images.read.gain_maps.faults import missing_map
from mact_cli.images.read.gain_maps.parameters import from_iso, from_xmp
from mact_cli.images.read.gain_maps.shapes import check_direction, has_shape_of, lies_across
from mact_cli.images.read.heif.container import Container
from mact_cli.images.read.heif.item import HeifItem
from mact_cli.images.read.heif.properties import crop_of, orientation_of, stated_primaries


def map_item(container: Container, holder: int) -> HeifItem:
    """`holder` is the number of a "tmap" item, or of an auxiliary picture."""
    container.check(holder)
    item = container.items[holder]
    if item.kind != b"tmap":
        return item
    inputs = item.references[b"dimg"]
    if len(inputs) != 2 or inputs[0] == inputs[1] or inputs[1] not in container.items:
        raise missing_map()
    return container.items[inputs[1]]


def parameters_of(
    container: Container, holder: int, picture: int
) -> tuple[GainParameters, ColorTags | None]:
    """With the space in whose primaries the gain applies, if they are not the picture's."""
    item = container.items[holder]
    if item.kind != b"tmap":
        packets = [each for each in _describing(container, holder, b"mime") if b"RDF" in each]
        exif = next(iter(_describing(container, picture, b"Exif")), b"")
        return from_xmp(packets, exif_in(exif), is_apple=True), None
    data = container.data_of(item)
    if version := int.from_bytes(data[:1]):
        raise Refusal(f"its item 'tmap' is of version {version}, and mact knows only version 0")
    parameters, is_in_base = from_iso(data[1:])
    return parameters, None if is_in_base else stated_primaries(item)


def _describing(container: Container, number: int, kind: bytes) -> list[bytes]:
    return [
        container.data_of(item)
        for item in container.items.values()
        if item.kind == kind and number in item.references.get(b"cdsc", ())
    ]


def placement(
    item: HeifItem, size: Size, picture: HeifItem, picture_size: Size
) -> tuple[Region, Orientation]:
    """The map's crop and turn, from the two coded sizes.

    By the standard, each has its own. Some programs crop or turn only the picture, though.
    """
    picture_crop, picture_turn = crop_of(picture, *picture_size), orientation_of(picture)
    crop, turn = crop_of(item, *size), orientation_of(item)
    shown = picture_crop.height, picture_crop.width
    is_turned = item.property(b"irot") or item.property(b"imir")
    if not (is_turned or lies_across((crop.height, crop.width), shown)):
        turn = picture_turn
    is_for_whole = has_shape_of(size, picture_size) and not has_shape_of(size, shown)
    if (
        turn == picture_turn
        and not item.property(b"clap")
        and (is_for_whole or size == picture_size)
    ):
        crop = _scaled(picture_crop, size, picture_size)
    check_direction(turn.size(crop.height, crop.width), picture_turn.size(*shown))
    return crop, turn


def _scaled(crop: Region, size: Size, picture_size: Size) -> Region:
    down, across = map(Fraction, size, picture_size)
    scaled = crop.top * down, crop.left * across, crop.height * down, crop.width * across
    if any(each.denominator != 1 for each in scaled):
        raise Refusal("the picture was cropped without it, between two of its pixels")
    return Region(*map(int, scaled))
