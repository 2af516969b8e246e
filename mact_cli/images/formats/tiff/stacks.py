"""What ImageJ and OME descriptions say about the order of a stack's pages."""

import math
import re
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mact_cli.images.failures import Refusal, damaged
from mact_cli.images.formats.resolution import Resolution

_IMAGEJ_RECORD = b"\nmact="
_AXES = {"slices": int, "frames": int, "spacing": float, "finterval": float, "unit": str}
_MICRONS = {"nm": 1e-3, "µm": 1.0, "um": 1.0, "mm": 1e3, "cm": 1e4, "m": 1e6}


@dataclass(frozen=True)
class Stack:
    groups: list[tuple[int, ...]]  # for each image, the pages that hold its channels
    axes: dict[str, Any] = field(default_factory=dict)  # under ImageJ's names
    resolution: Resolution | None = None


def record_place(description: bytes) -> tuple[int, int] | None:
    """Where mact's record starts and ends in a description, if it holds one."""
    if description.startswith(b"ImageJ=") and _IMAGEJ_RECORD in description:
        start = description.index(_IMAGEJ_RECORD) + len(_IMAGEJ_RECORD)
        return start, start + len(description[start:].partition(b"\n")[0])
    if description.lstrip().startswith(b"{") and re.search(rb'"mact"\s*:\s*\d', description):
        return 0, len(description)
    return None


def promised_pages(description: bytes, page_samples: int) -> int:
    """How many pages ImageJ or tifffile may have stored behind a single directory."""
    if shape := re.match(rb'\{"shape": \[([\d, ]+)\].*"truncated": true', description):
        return math.prod(map(int, shape[1].split(b","))) // page_samples
    if description.startswith(b"ImageJ="):
        return int(_imagej_fields(description).get("images", 1))
    return 1


def read_stack(description: bytes, pages: int, samples: int) -> Stack:
    if description.startswith(b"ImageJ="):
        return _imagej_stack(_imagej_fields(description), pages, samples)
    if description.rstrip().endswith(b"OME>"):
        return _ome_stack(description, pages, samples)
    return Stack(_consecutive(pages, 1))


def valid_axes(axes: Mapping[str, Any], images: int) -> dict[str, Any]:
    try:
        valid = {key: kind(axes[key]) for key, kind in _AXES.items() if key in axes}
    except (ValueError, TypeError, OverflowError):
        return {}
    is_counted = "slices" in valid or "frames" in valid
    if is_counted and valid.get("slices", 1) * valid.get("frames", 1) != images:
        # The pages are no longer those slices and frames, so the steps between them go too.
        valid = {key: value for key, value in valid.items() if key == "unit"}
    return {
        key: value
        for key, value in valid.items()
        if (value.isprintable() if isinstance(value, str) else 0 < value < math.inf)
    }


def imagej_description(images: int, channels: int, axes: Mapping[str, Any]) -> bytes:
    """All that precedes the record, which is the last line."""
    fields = {"ImageJ": "1.11a", "images": images * channels, "channels": channels}
    if "slices" not in axes and "frames" not in axes:
        fields["slices"] = images
    fields |= {**axes, "hyperstack": "true", "mode": "grayscale"}
    lines = "\n".join(f"{key}={value}" for key, value in fields.items())
    return lines.replace("µ", "\\u00B5").encode("ascii", "replace") + _IMAGEJ_RECORD


def imagej_labels(labels: Sequence[str]) -> tuple[list[int], bytes]:
    """The values of ImageJ's two private tags, for a little-endian file."""
    parts = [b"JIJI" + b"lbal" + struct.pack("<I", len(labels))]
    parts += [label.encode("utf-16-le") for label in labels]
    return [len(part) for part in parts], b"".join(parts)


def _consecutive(pages: int, channels: int) -> list[tuple[int, ...]]:
    return [tuple(range(first, first + channels)) for first in range(0, pages, channels)]


def _imagej_fields(description: bytes) -> dict[str, str]:
    lines = description.decode("latin-1").splitlines()
    return dict(line.split("=", 1) for line in lines if "=" in line)


def _imagej_stack(fields: dict[str, str], pages: int, samples: int) -> Stack:
    channels = int(fields.get("channels", 1))
    # Other programs copy the description onto the pages that they extract.
    if samples > 1 or channels < 1 or pages % channels or int(fields.get("images", pages)) != pages:
        channels = 1
    return Stack(_consecutive(pages, channels), valid_axes(fields, pages // channels))


def _ome_stack(description: bytes, pages: int, samples: int) -> Stack:
    from xml.etree import ElementTree

    plain = Stack(_consecutive(pages, 1))
    try:
        root = ElementTree.fromstring(description.decode("utf-8", "replace"))
    except ElementTree.ParseError:
        raise damaged("its OME description is not valid XML") from None
    groups: list[tuple[int, ...]] = []
    first = 0
    series = root.findall("{*}Image/{*}Pixels")
    for pixels in series:
        sizes = {axis: int(pixels.get(f"Size{axis}", 1)) for axis in "CZT"}
        per_page = pixels.find("{*}Channel[@SamplesPerPixel]")
        stored_together = samples if per_page is None else int(per_page.attrib["SamplesPerPixel"])
        sizes["C"] = max(1, sizes["C"] // stored_together)
        count = math.prod(sizes.values())
        if first + count > pages:
            # The rest is in other files, or this is an extract.
            return plain
        places = _ome_places(pixels, sizes, first)
        for time in range(sizes["T"]):
            for z in range(sizes["Z"]):
                group = tuple(places[channel, z, time] for channel in range(sizes["C"]))
                groups += [group] if stored_together == 1 else [(page,) for page in group]
        first += count
    if not series or sorted(page for group in groups for page in group) != list(range(first)):
        return plain
    groups += [(page,) for page in range(first, pages)]
    return Stack(groups, *_ome_geometry(series[0].attrib, len(groups)))


def _ome_places(pixels: Any, sizes: dict[str, int], first: int) -> dict[tuple[int, ...], int]:
    """The page of each channel, slice and frame."""
    order = pixels.get("DimensionOrder", "XYCZT")[2:]
    if sorted(order) != ["C", "T", "Z"]:
        raise Refusal(f"its OME dimension order is XY{order}; export it again")
    positions = []
    for plane in range(math.prod(sizes.values())):
        position = {}
        for axis in order:
            plane, position[axis] = divmod(plane, sizes[axis])
        positions.append(tuple(position[axis] for axis in "CZT"))
    places = {position: first + index for index, position in enumerate(positions)}
    ranks = {position: index for index, position in enumerate(positions)}
    for data in pixels.findall("{*}TiffData[@IFD]"):
        start = ranks.get(tuple(int(data.get(f"First{axis}", 0)) for axis in "CZT"), len(ranks))
        run = positions[start : start + int(data.get("PlaneCount", 1))]
        places |= {position: int(data.get("IFD")) + step for step, position in enumerate(run)}
    return places


def _ome_geometry(pixels: dict[str, str], images: int) -> tuple[dict[str, Any], Resolution | None]:
    x, y, z = (
        float(pixels.get(f"PhysicalSize{axis}", 0))
        * _MICRONS.get(pixels.get(f"PhysicalSize{axis}Unit", "µm"), 0)
        for axis in "XYZ"
    )
    axes: dict[str, Any] = {"slices": pixels.get("SizeZ", 1), "frames": pixels.get("SizeT", 1)}
    if pixels.get("TimeIncrementUnit", "s") == "s":
        axes["finterval"] = pixels.get("TimeIncrement", 0)
    if not (1e-5 < x < 1e9 and 1e-5 < y < 1e9):
        return valid_axes(axes, images), None
    axes |= {"unit": "cm", "spacing": z / 1e4}
    return valid_axes(axes, images), Resolution(1e4 / x, 1e4 / y, "cm")
