"""Where each maker of slide scanners puts the scan, its levels and its pixel size."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple
from xml.etree.ElementTree import Element

from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.tiff.dialects.contents import WrongDescription, resolution_of
from mact_cli.images.read.tiff.dialects.xml_text import number_in, parse_xml

_NUMBER = rb"(\d{1,9}(?:[.,]\d{1,30})?(?:[eE][-+]?\d{1,2})?)"


class Scan(NamedTuple):
    """One scanned area. A level that the maker does not name is found as in any pyramid."""

    levels: list[list[Directory]]  # the planes of each, from the full size down
    resolution: Resolution | None = None  # where TIFF's own tags do not give it
    channels: int = 1  # the planes run through all slices of one channel, then the next
    steps: Sequence[float] = ()  # for each level: how many full-size pixels one of its own spans


def _aperio(chain: list[Directory]) -> list[Scan]:
    resolution = _found(rb"\|\s*MPP\s*=\s*" + _NUMBER, chain[0].text(Tag.DESCRIPTION), 1)
    return [Scan([chain[:1]], resolution)]


def _hamamatsu(chain: list[Directory]) -> list[Scan]:
    return [Scan([chain[:1]])]


def _perkin_elmer(chain: list[Directory]) -> list[Scan]:
    """The channels come first, then a thumbnail, and then the channels of each halving."""
    height, width = size = chain[0].page_size
    levels = [list(takewhile(lambda each: each.page_size == size, chain))]
    channels = len(levels[0])
    for start in range(channels + 1, len(chain), channels):
        height, width = height // 2, width // 2
        level = chain[start : start + channels]
        if [each.page_size for each in level] != [(height, width)] * channels:
            break
        levels.append(level)
    return [Scan(levels, channels=channels)]


def _ventana(chain: list[Directory]) -> list[Scan]:
    levels = [[each] for each in chain if b"level" in each.text(Tag.DESCRIPTION)]
    return [Scan(levels, _found(rb'ScanRes="' + _NUMBER, chain[0].data(Tag.XMP), 1))]


def _philips(chain: list[Directory]) -> list[Scan]:
    """Its levels are padded to whole tiles, so only their pixel sizes show how far they shrink."""
    levels = [
        [each]
        for each in chain
        if Tag.TILE_WIDTH in each
        and not each.text(Tag.DESCRIPTION).startswith((b"Macro", b"Label"))
    ]
    level = './/DataObject[@ObjectType="PixelDataRepresentation"]'
    spacings = _description(chain).iterfind(f'{level}/Attribute[@Name="DICOM_PIXEL_SPACING"]')
    # The spacing is given between rows and then between columns, in millimetres.
    stated = [
        _found(_NUMBER + rb'[" ]+' + _NUMBER, (spacing.text or "").encode(), 1e3)
        for spacing in spacings
    ]
    known = [each.x for each in stated if each]
    resolution = stated[0] if stated else None
    if not known or not len(known) == len(stated) == len(levels):
        return [Scan([chain[:1]], resolution)]
    return [Scan(levels, resolution, steps=[max(1, round(known[0] / each)) for each in known])]


def _leica(chain: list[Directory]) -> list[Scan]:
    """An image that spans the whole slide is an overview, and is used only if there is no scan."""
    scans: list[Scan] = []
    overviews: list[Scan] = []
    for collection in _description(chain).iterfind("{*}collection"):
        for image in collection.iterfind("{*}image"):
            view, pixels = image.find("{*}view"), image.find("{*}pixels")
            if view is None or pixels is None:
                raise WrongDescription
            keys = ("sizeX", "sizeY")
            microns = (number_in(view, key) / max(number_in(pixels, key), 1) / 1e3 for key in keys)
            scan = _leica_scan(pixels, chain)._replace(resolution=resolution_of(*microns))
            is_whole = all(view.get(key) == collection.get(key) for key in keys)
            (overviews if is_whole else scans).append(scan)
    return scans or overviews


def _leica_scan(pixels: Element, chain: list[Directory]) -> Scan:
    """Each "dimension" names the directory of one level, channel and slice."""
    levels: dict[int, dict[tuple[int, int], Directory]] = {}
    for plane in pixels.iterfind("{*}dimension"):
        level, channel, depth = (number_in(plane, key, 0) for key in "rcz")
        index = number_in(plane, "ifd")
        if index >= len(chain):
            raise WrongDescription
        levels.setdefault(level, {})[channel, depth] = chain[index]
    if not levels:
        raise WrongDescription
    full = levels[min(levels)]
    counts = [max(positions) + 1 for positions in zip(*full, strict=True)]
    if len(full) != math.prod(counts):
        raise WrongDescription
    whole = (levels[level] for level in sorted(levels) if levels[level].keys() == full.keys())
    return Scan([[planes[key] for key in sorted(full)] for planes in whole], channels=counts[0])


def _description(chain: list[Directory]) -> Element:
    root = parse_xml(chain[0].text(Tag.DESCRIPTION))
    if root is None:
        raise WrongDescription
    return root


def _found(pattern: bytes, text: bytes, microns: float) -> Resolution | None:
    """The resolution from the one or two pixel sizes that `pattern` finds, times `microns`."""
    if not (match := re.search(pattern, text)):
        return None
    sizes = [float(number.replace(b",", b".")) * microns for number in match.groups()]
    return resolution_of(sizes[-1], sizes[0])


# By maker: the scans among a file's directories.
SCANS: dict[str, Callable[[list[Directory]], list[Scan]]] = {
    "Aperio": _aperio,
    "Hamamatsu": _hamamatsu,
    "Leica": _leica,
    "Motic": _aperio,  # which differs only in the first word of its description
    "PerkinElmer": _perkin_elmer,
    "Philips": _philips,
    "Ventana": _ventana,
}
