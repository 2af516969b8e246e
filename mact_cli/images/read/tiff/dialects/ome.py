"""OME-TIFF. Its XML may describe several images, whose planes lie in this file or in others."""

import math
import os
import re
from contextlib import closing
from typing import Any
from xml.etree.ElementTree import Element

from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.formats.tiff.directory import directories
from mact_cli.images.formats.tiff.tags import Tag
from mact_cli.images.read.input_file import InputFile
from mact_cli.images.read.tiff.dialects.contents import (
    Contents,
    Place,
    Series,
    WrongDescription,
    images_of,
    mark_of,
    resolution_of,
)
from mact_cli.images.read.tiff.dialects.summaries import DirectorySummary, read_summaries
from mact_cli.images.read.tiff.dialects.xml_text import number_in, parse_xml

# Files have both the micro sign and the Greek letter.
_MICRONS = {"pm": 1e-6, "Å": 1e-4, "nm": 1e-3, "µm": 1.0, "μm": 1.0, "um": 1.0}
_MICRONS |= {"mm": 1e3, "cm": 1e4, "in": 25400.0, "m": 1e6}
_SIDE_IMAGE = re.compile(r"(thumbnail|label|macro|overview|preview)([ _]image)?", re.IGNORECASE)
_MOST_PLANES_ELSEWHERE = 1 << 20  # each takes a place in a list
_LARGEST_COMPANION = 64 << 20

_Grouped = tuple[list[tuple[Place, ...]], bool]  # as `images_of` returns it


def read_ome(input_file: InputFile, description: bytes) -> Contents:
    root = parse_xml(description)
    if root is None:
        if description.rstrip().endswith(b"OME>"):
            raise damaged("its OME description is not valid XML")
        raise WrongDescription
    uuid, summaries = root.get("UUID"), read_summaries(input_file)
    if (pointer := root.find("{*}BinaryOnly")) is not None:
        root = _companion(input_file, pointer.get("MetadataFile", ""))
        if root is None:
            cause = "the file with its OME description is not beside it, or cannot be read"
            return Contents(notices=(f"{cause}, so each plane is read as a page",))
    images = _images_here(root, uuid, os.path.basename(input_file.path))
    found = _grouped_planes(images, summaries)
    return _contents([image for image, _ in images], found, summaries)


def _companion(input_file: InputFile, name: str) -> Element | None:
    """The OME description from a companion file. It is looked for only in the same folder."""
    path = os.path.join(os.path.dirname(input_file.path), _last_name(name))
    try:
        with closing(InputFile(path)) as other:
            if other.head()[:2] in (b"II", b"MM"):
                return parse_xml(next(directories(other.read, other.size)).text(Tag.DESCRIPTION))
            return parse_xml(other.read(0, other.size)) if other.size < _LARGEST_COMPANION else None
    except (OSError, Refusal):
        return None


def _last_name(path: str) -> str:
    """A file's name without its folders, whichever system wrote the path."""
    return os.path.basename(path.replace("\\", "/"))


def _images_here(root: Element, uuid: str | None, name: str) -> list[tuple[Element, list[Element]]]:
    """Each Image with planes in this file, and the TiffData elements that place them."""
    images = root.findall("{*}Image[{*}Pixels]")
    runs = root.findall("{*}Image/{*}Pixels/{*}TiffData")
    if not any(run.attrib or len(run) for run in runs):
        return [(image, []) for image in images]
    files = {
        ((file.text or "").strip(), file.get("FileName"))
        for file in root.iterfind("{*}Image/{*}Pixels/{*}TiffData/{*}UUID")
    }
    # This file is recognised by its UUID, which survives renaming, or else by its name.
    own = {each for each, _ in files if each == uuid}
    name = os.path.normcase(name)  # on Windows it may have been typed in another letter case
    own = own or {each for each, file_name in files if os.path.normcase(file_name or "") == name}
    if not own and len(files) == 1 and all(len(run) for run in runs):
        own = {each for each, _ in files}

    def is_here(run: Element) -> bool:
        return not len(run) or run.findtext("{*}UUID", "").strip() in own

    placed = [(i, list(filter(is_here, i.iterfind("{*}Pixels/{*}TiffData")))) for i in images]
    return [(image, here) for image, here in placed if here]


def _grouped_planes(
    images: list[tuple[Element, list[Element]]], summaries: list[DirectorySummary]
) -> list[_Grouped]:
    """The planes of each Image, grouped by frame and slice."""
    found = []
    planes_here = planes = 0
    for image, runs in images:
        first = number_in(runs[0], "IFD", 0) if runs else planes_here
        if first >= len(summaries):
            raise WrongDescription
        samples = summaries[first].samples
        sizes = _sizes(_pixels(image), samples)
        count = math.prod(sizes.values())
        planes += count
        if not count or planes > len(summaries) + _MOST_PLANES_ELSEWHERE:
            raise WrongDescription
        places: list[Place | None] = [None] * count
        # If no TiffData says where the images are, they follow each other.
        for run in runs or [Element("TiffData", IFD=str(planes_here), PlaneCount=str(count))]:
            usual = number_in(run, "NumPlanes", 1 if "IFD" in run.attrib else 0)
            length = number_in(run, "PlaneCount", usual) or min(count, len(summaries))
            directory, plane = number_in(run, "IFD", 0), _first_plane(run, sizes)
            planes_here += length
            if max(directory + length, planes_here) > len(summaries):
                raise WrongDescription
            for step in range(min(length, count - plane)):
                places[plane + step] = summaries[directory + step].offset, 0
        found.append(images_of(places, sizes, samples == 1))
    if not found:
        raise WrongDescription
    return found


def _sizes(pixels: Element, samples: int) -> dict[str, int]:
    """How many planes lie along each axis, the slowest first. A plane has `samples` channels."""
    order = pixels.get("DimensionOrder", "XYCZT")
    if order[:2] != "XY" or sorted(order[2:]) != ["C", "T", "Z"]:
        raise Refusal(f"its OME dimension order is {order[:20]}; export it again")
    sizes = {axis: number_in(pixels, f"Size{axis}", 1) for axis in reversed(order[2:])}
    channel = pixels.find("{*}Channel[@SamplesPerPixel]")
    stated = 1 if channel is None else number_in(channel, "SamplesPerPixel")
    return sizes | {"C": max(1, sizes["C"] // max(samples, stated, 1))}


def _first_plane(run: Element, sizes: dict[str, int]) -> int:
    """The index, among all its Image's planes, at which a TiffData element starts."""
    plane = 0
    for axis, size in sizes.items():
        position = number_in(run, f"First{axis}", 0)
        if position >= size:
            raise WrongDescription
        plane = plane * size + position
    return plane


def _contents(
    images: list[Element], found: list[_Grouped], summaries: list[DirectorySummary]
) -> Contents:
    places = [place for groups, _ in found for group in groups for place in group]
    if len(set(places)) < len(places):
        raise WrongDescription
    by_offset = {summary.offset: summary for summary in summaries}
    firsts = [by_offset[groups[0][0][0]] for groups, _ in found]
    is_named = [bool(_SIDE_IMAGE.fullmatch(image.get("Name", "").strip())) for image in images]
    areas = [math.prod(first.size) for first in firsts]
    largest = max(areas)
    series, left_out, notices, kept = [], set[int](), [], []
    for index, (image, (groups, lacks_channels)) in enumerate(zip(images, found, strict=True)):
        # The name is not enough: a full-size segmentation may also be called "label".
        if areas[index] < largest and (is_named[index] or firsts[index].is_reduced):
            left_out.update(offset for group in groups for offset, _ in group)
            continue
        if lacks_channels:
            notices.append("some of its channels are in other files, so each here is a grey page")
        kept.append(_pixels(image))
        names = tuple(channel.get("Name", "") for channel in kept[-1].iterfind("{*}Channel"))
        series.append(Series(groups, _marks(kept[-1]), _resolution(kept[-1]), names))
    if count := len(images) - len(series):
        what = (
            "thumbnail, label or overview is"
            if count == 1
            else "thumbnails, labels or overviews are"
        )
        notices.append(f"{count} {what} left out")
    return Contents(series, frozenset(left_out), _axes(kept[0]), notices=tuple(notices))


def _pixels(image: Element) -> Element:
    return image.findall("{*}Pixels")[0]


def _marks(pixels: Element) -> tuple[str, ...]:
    """A mark for each channel. OME packs a colour's R, G, B and alpha into one integer."""
    colors = [channel.get("Color", "-1").strip() for channel in pixels.iterfind("{*}Channel")]
    if not all(re.fullmatch(r"[-+]?[0-9]{1,10}", color) for color in colors):
        return ()
    return tuple(mark_of((int(color) % 2**32).to_bytes(4)[:3]) for color in colors)


def _microns(pixels: Element, axis: str) -> float:
    unit = _MICRONS.get(pixels.get(f"PhysicalSize{axis}Unit", "µm"), 0)
    try:
        return float(pixels.get(f"PhysicalSize{axis}", 0)) * unit
    except ValueError:
        return 0


def _resolution(pixels: Element) -> Resolution | None:
    return resolution_of(_microns(pixels, "X"), _microns(pixels, "Y"))


def _axes(pixels: Element) -> dict[str, Any]:
    """The stack's axes, under ImageJ's names."""
    axes: dict[str, Any] = {"slices": pixels.get("SizeZ", 1), "frames": pixels.get("SizeT", 1)}
    if pixels.get("TimeIncrementUnit", "s") == "s":
        axes["finterval"] = pixels.get("TimeIncrement", 0)
    if _resolution(pixels):
        axes |= {"unit": "cm", "spacing": _microns(pixels, "Z") / 1e4}
    return axes
