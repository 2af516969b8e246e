"""Whole-slide scans. The scan is the page; its levels, thumbnail, label and overview are not."""

import math
import re
from typing import TYPE_CHECKING, Any

from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.formats.tiff.directory import Directory
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import (
    Contents,
    Series,
    StatedLevel,
    WrongDescription,
    images_of,
    plane_axes,
    resolution_of,
)
from mact_cli.images.read.tiff.dialects.library import (
    DirectorySummary,
    in_tifffile,
    places_of,
    read_summaries,
)
from mact_cli.images.read.tiff.dialects.xml_text import parse_xml

if TYPE_CHECKING:
    import tifffile

_NUMBER = rb"(\d{1,9}(?:[.,]\d{1,30})?(?:[eE][-+]?\d{1,2})?)"


def read_slide(
    input_file: InputFile, first: Directory, kind: str, joins_channels: bool
) -> Contents:
    summaries, description = read_summaries(input_file), first.text(Tag.DESCRIPTION)
    scans = _leica_scans(description, len(summaries)) if kind == "scn" else {}
    if kind == "philips" and parse_xml(description) is None:
        raise WrongDescription
    resolutions = scans or {0: _resolution(first, kind)}
    # For Hamamatsu, tifffile's generic series are the same but for their names.
    with in_tifffile(input_file, summaries, "generic" if kind == "ndpi" else kind) as tiff:
        series = [
            Series(_images(tiff.series[index], joins_channels), resolution=resolution)
            for index, resolution in resolutions.items()
        ]
        # Aperio's and Hamamatsu's levels follow their page, as in any pyramid.
        described = [] if kind in ("svs", "ndpi") else [tiff.series[i] for i in resolutions]
        levels = _levels(described, _philips_steps(description) if kind == "philips" else [])
    offsets = [offset for each in series for image in each.images for offset, _ in image]
    others = {summary.offset: summary for summary in summaries}
    # Each plane must be a directory of this file, and none may be used twice.
    if len(set(offsets) & set(others)) < len(offsets):
        raise WrongDescription
    scan, *_ = (others.pop(offset) for offset in offsets)
    # tifffile takes the second page for a thumbnail, even where it is another focal plane.
    more = [each for each in others.values() if not scans and _is_like(each, scan)]
    series[0].images.extend(((others.pop(each.offset).offset, 0),) for each in more)
    if more and not joins_channels:
        ranks = {summary.offset: rank for rank, summary in enumerate(summaries)}
        series[0].images.sort(key=lambda image: ranks[image[0][0]])
    return Contents(
        series,
        frozenset(others),
        notices=("Ventana's tiles may overlap, and are not stitched",) if kind == "bif" else (),
        levels=levels,
        mentions_levels=any(not summary.is_reduced for summary in others.values()),
    )


def _levels(
    scans: list["tifffile.TiffPageSeries"], steps: list[float]
) -> dict[int, list[StatedLevel]]:
    """The levels that tifffile found for each page, by the page's offset."""
    found: dict[int, list[StatedLevel]] = {}
    for scan in scans:
        pages = places_of(scan)
        for index, level in enumerate(scan.levels[1:], 1):
            step = steps[index] if index < len(steps) else None
            for page, reduced in zip(pages, places_of(level), strict=False):
                if page and reduced:
                    found.setdefault(page[0], []).append(StatedLevel(reduced[0], step))
    return found


def _philips_steps(description: bytes) -> list[float]:
    """How far each level is shrunk. Philips pads levels to whole tiles, so sizes do not show it."""
    spacings = _philips_resolutions(description)
    known = [each.x for each in spacings if each]
    return [max(1, round(known[0] / each)) for each in known] if all(spacings) else []


def _philips_resolutions(description: bytes) -> list[Resolution | None]:
    """The resolution of each level."""
    root = parse_xml(description)
    level = './/DataObject[@ObjectType="PixelDataRepresentation"]'
    path = f'{level}/Attribute[@Name="DICOM_PIXEL_SPACING"]'
    # The spacing is given between rows and then between columns, in millimetres.
    return [
        _found(_NUMBER + rb'[" ]+' + _NUMBER, (spacing.text or "").encode(), 1e3)
        for spacing in ([] if root is None else root.iterfind(path))
    ]


def _images(series: "tifffile.TiffPageSeries", joins_channels: bool) -> list[Any]:
    places = places_of(series)
    sizes = plane_axes(series.axes, series.shape)
    if not joins_channels or series.keyframe.samplesperpixel > 1 or "C" not in sizes:
        sizes = {"I": len(places)}
    return images_of(places, sizes, joins_channels)[0]


def _is_like(summary: DirectorySummary, scan: DirectorySummary) -> bool:
    """Whether a directory has the scan's size, and so is another focal plane of it."""
    return not summary.is_reduced and (summary.height, summary.width) == (scan.height, scan.width)


def _resolution(first: Directory, kind: str) -> Resolution | None:
    """The resolution in the maker's description. Hamamatsu and PerkinElmer use TIFF's own tags."""
    description = first.text(Tag.DESCRIPTION)
    if kind == "svs":
        return _found(rb"\|\s*MPP\s*=\s*" + _NUMBER, description, 1)
    if kind == "bif":
        return _found(rb'ScanRes="' + _NUMBER, first.data(Tag.XMP), 1)
    return next(iter(_philips_resolutions(description)), None) if kind == "philips" else None


def _found(pattern: bytes, text: bytes, microns: float) -> Resolution | None:
    """The resolution from the one or two pixel sizes that `pattern` finds, times `microns`."""
    if not (match := re.search(pattern, text)):
        return None
    sizes = [float(number.replace(b",", b".")) * microns for number in match.groups()]
    return resolution_of(sizes[-1], sizes[0])


def _leica_scans(description: bytes, directories: int) -> dict[int, Resolution | None]:
    """The resolution of each series that is a scan, by its index.

    A series that spans the whole slide is an overview, and is used only if there is no scan.
    """
    root = parse_xml(description)
    if root is None:
        raise WrongDescription
    scans: dict[int, Resolution | None] = {}
    overviews: dict[int, Resolution | None] = {}
    try:
        # tifffile allocates for every channel and slice up to the highest number, so limit those.
        planes = root.findall(".//{*}dimension")
        counts = [max(int(each.get(key, 0)) + 1 for each in planes) for key in "cz"]
        if len(planes) > directories or len(planes) * math.prod(counts) > 1 << 22:
            raise WrongDescription
        for collection in root.iterfind("{*}collection"):
            for image in collection.iterfind("{*}image"):
                (view,), (pixels,) = image.findall("{*}view"), image.findall("{*}pixels")
                keys = ("sizeX", "sizeY")
                microns = (int(view.attrib[key]) / int(pixels.attrib[key]) / 1e3 for key in keys)
                is_whole = all(view.get(key) == collection.get(key) for key in keys)
                index = len(scans) + len(overviews)
                (overviews if is_whole else scans)[index] = resolution_of(*microns)
    except (ValueError, KeyError, ArithmeticError):
        raise WrongDescription from None
    return scans or overviews
