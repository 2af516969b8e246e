"""The description of an OME-TIFF, in the schema of June 2016."""

from collections.abc import Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, tostring

from mact_cli.images.description import Output, PageInfo
from mact_cli.images.formats.resolution import Resolution
from mact_cli.images.formats.tiff.stacks import OME_RECORD_NAMESPACE

_SCHEMA = "http://www.openmicroscopy.org/Schemas/OME/2016-06"
_ROOT = {
    "xmlns": _SCHEMA,
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"{_SCHEMA} {_SCHEMA}/ome.xsd",
    "Creator": "mact",
}
_RECORD_ID, _PLACEHOLDER = "Annotation:0", "[record]"
# ImageJ's units, which are free text. Files have both the micro sign and the Greek letter.
_MICRONS = dict.fromkeys(("µm", "μm", "um", "micron", "microns", "micrometer", "\\u00b5m"), 1.0)
_MICRONS |= {"nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6, "meter": 1e6, "inch": 25400.0}
_MICRONS |= {"å": 1e-4, "nanometer": 1e-3, "millimeter": 1e3, "in": 25400.0}
_CHANNEL_COLORS = (0xFF0000FF - 2**32, 0x00FF00FF, 0x0000FFFF)  # RGBA, as signed integers


def in_centimetres(page: PageInfo) -> PageInfo:
    """The page with the one unit that a reader finds in its tags, its XML and its record alike."""
    metadata, stack = dict(page.metadata), dict(page.metadata.get("stack", {}))
    resolution, unit = metadata.get("resolution"), stack.get("unit", "").lower()
    if resolution and (microns := _MICRONS.get(resolution.unit or unit)):
        x, y = (side * 1e4 / microns for side in resolution[:2])
        if not (min(x, y) > 2**-32 and max(x, y) < 2**32 - 1):
            return page
        metadata["resolution"] = Resolution(x, y, "cm")
    if unit in _MICRONS:
        spacing = {"spacing": stack["spacing"] * _MICRONS[unit] / 1e4} if "spacing" in stack else {}
        metadata["stack"] = stack | spacing | {"unit": "cm"}
    return page._replace(metadata=metadata)


def ome_description(
    output: Output, sample: str, in_planes: bool, directories: Sequence[int]
) -> tuple[bytes, bytes]:
    """What comes before mact's record, and what comes after it.

    `directories` has the index of each page's first directory in the file.
    """
    root, pages = Element("OME", _ROOT), zip(output.pages, directories, strict=True)
    # An Image has one size, so each run of equal pages is one.
    runs = groupby(pages, lambda each: (*each[0][:2], each[0].extras, _sizes(each[0])))
    for number, (_, run) in enumerate(runs):
        image = SubElement(root, "Image", ID=f"Image:{number}", Name=f"{output.space} {number}")
        _add_pixels(image, number, output, sample, in_planes, list(run))
        SubElement(image, "AnnotationRef", ID=_RECORD_ID)
    notes = SubElement(root, "StructuredAnnotations")
    note = SubElement(notes, "CommentAnnotation", ID=_RECORD_ID, Namespace=OME_RECORD_NAMESPACE)
    SubElement(note, "Value").text = _PLACEHOLDER
    text = b'<?xml version="1.0" encoding="UTF-8"?>' + tostring(root, "us-ascii")
    before, _, after = text.rpartition(_PLACEHOLDER.encode())
    return before, after


def _add_pixels(
    image: Element,
    number: int,
    output: Output,
    sample: str,
    in_planes: bool,
    pages: Sequence[tuple[PageInfo, int]],
) -> None:
    first = pages[0][0]
    names, stack = _channel_names(output, first), first.metadata.get("stack", {})
    slices, frames = stack.get("slices", 1), stack.get("frames", 1)
    if slices * frames != len(pages):
        slices, frames = len(pages), 1
    fields = {
        "ID": f"Pixels:{number}",
        "DimensionOrder": "XYCZT",
        "Type": sample.replace("float32", "float"),
        **{"SizeX": first.width, "SizeY": first.height, "SizeC": len(names)},
        **{"SizeZ": slices, "SizeT": frames},
        "BigEndian": "false",
        "Interleaved": str(not in_planes).lower(),
        **dict(_sizes(first)),
    }
    pixels = SubElement(image, "Pixels", {key: str(value) for key, value in fields.items()})
    for index, name in enumerate(names if in_planes else ["RGBA" if first.extras else "RGB"]):
        channel = SubElement(pixels, "Channel", ID=f"Channel:{number}:{index}", Name=name)
        channel.set("SamplesPerPixel", str(1 if in_planes else len(names)))
        if in_planes and output.space == "rgb" and index < len(_CHANNEL_COLORS):
            channel.set("Color", str(_CHANNEL_COLORS[index]))
    for index, (_, directory) in enumerate(pages):
        for plane in range(len(names) if in_planes else 1):
            place = {"FirstC": plane, "FirstZ": index % slices, "FirstT": index // slices}
            place |= {"IFD": directory + plane, "PlaneCount": 1}
            SubElement(pixels, "TiffData", {key: str(value) for key, value in place.items()})


def _channel_names(output: Output, page: PageInfo) -> list[str]:
    names = [channel.name for channel in output.channels]
    given = page.metadata.get("extra_names") or [""] * len(page.extras)
    for kind, name in zip(page.extras, given, strict=False):
        names.append(name or ("alpha" if kind == "alpha" else f"band {len(names) + 1}"))
    return names


def _sizes(page: PageInfo) -> tuple[tuple[str, str], ...]:
    """The known steps in space and time. OME's default units are micrometres and seconds."""
    resolution, stack = page.metadata.get("resolution"), page.metadata.get("stack", {})
    sizes = {}
    if resolution and (microns := _MICRONS.get(resolution.unit or stack.get("unit", "").lower())):
        sizes = {"PhysicalSizeX": microns / resolution.x, "PhysicalSizeY": microns / resolution.y}
    if "spacing" in stack and (microns := _MICRONS.get(stack.get("unit", "").lower())):
        sizes["PhysicalSizeZ"] = stack["spacing"] * microns
    if "finterval" in stack:
        sizes["TimeIncrement"] = stack["finterval"]
    return tuple((name, f"{size:.12g}") for name, size in sizes.items())
