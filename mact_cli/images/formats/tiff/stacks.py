"""The axes of a stack of slices and frames, and ImageJ's way to describe them."""

import math
import re
import struct
from collections.abc import Mapping, Sequence
from typing import Any

_IMAGEJ_RECORD = b"\nmact="
OME_RECORD_NAMESPACE = "mact/record"
_OME_RECORD = (
    rb'Namespace="%b"[^<>]{0,200}>\s*<(?:\w+:)?Value>([^<]*)<' % OME_RECORD_NAMESPACE.encode()
)
_AXES = {"slices": int, "frames": int, "spacing": float, "finterval": float, "unit": str}


def record_place(description: bytes) -> tuple[int, int] | None:
    """Where mact's record starts and ends in a description, if it holds one."""
    if description.startswith(b"ImageJ=") and _IMAGEJ_RECORD in description:
        start = description.index(_IMAGEJ_RECORD) + len(_IMAGEJ_RECORD)
        return start, start + len(description[start:].partition(b"\n")[0])
    if description.lstrip().startswith(b"{") and re.search(rb'"mact"\s*:\s*\d', description):
        return 0, len(description)
    if description.startswith(b"<") and (found := re.search(_OME_RECORD, description)):
        return found.span(1)
    return None


def valid_axes(axes: Mapping[str, Any], images: int) -> dict[str, Any]:
    """Those of ImageJ's keys whose values make sense for a stack of this many images."""
    try:
        valid = {key: kind(axes[key]) for key, kind in _AXES.items() if key in axes}
    except (ValueError, TypeError, OverflowError):
        return {}
    is_counted = "slices" in valid or "frames" in valid
    if is_counted and valid.get("slices", 1) * valid.get("frames", 1) != images:
        # The counts do not fit the pages, so the spacing and the interval are not trusted either.
        valid = {key: value for key, value in valid.items() if key == "unit"}
    return {
        key: value
        for key, value in valid.items()
        if (value.isprintable() if isinstance(value, str) else 0 < value < math.inf)
    }


def axes_of_part(axes: dict[str, Any], images: int) -> dict[str, Any]:
    """For a run of a stack's images. Its spacing holds only if the stack has one axis."""
    long_axes = [key for key in ("slices", "frames") if axes.get(key, 1) > 1]
    return valid_axes(axes | ({long_axes[0]: images} if len(long_axes) == 1 else {}), images)


def imagej_description(images: int, channels: int, axes: Mapping[str, Any]) -> bytes:
    """The description up to mact's record, which follows as its last line."""
    fields = {"ImageJ": "1.11a", "images": images * channels, "channels": channels}
    if "slices" not in axes and "frames" not in axes:
        fields["slices"] = images
    fields |= {**axes, "hyperstack": "true", "mode": "grayscale"}
    lines = "\n".join(f"{key}={value}" for key, value in fields.items())
    return lines.replace("µ", "\\u00B5").encode("ascii", "replace") + _IMAGEJ_RECORD


def imagej_labels(labels: Sequence[str]) -> tuple[list[int], bytes]:
    """The values of the two private tags that name each plane in ImageJ, little-endian."""
    parts = [b"JIJI" + b"lbal" + struct.pack("<I", len(labels))]
    parts += [label.encode("utf-16-le") for label in labels]
    return [len(part) for part in parts], b"".join(parts)
