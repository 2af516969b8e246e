"""The attributes of an OpenEXR file's parts: what its pixels mean, where they lie, and whose."""

import re
import struct
from collections.abc import Sequence

from mact_cli.images.description import Output, PageInfo
from mact_cli.images.formats import exr
from mact_cli.images.formats.exr import Attributes

_LONGEST_NAME = 255  # bytes
# Readers take a channel of such a name for a part of the picture.
_TAKEN = {"r", "g", "b", "a", "y", "ry", "by", "red", "green", "blue", "alpha"}
_INCHES = {"inch": 1.0, "cm": 1 / 2.54}


def channel_names(page: PageInfo) -> list[bytes]:
    """In the order of the page's samples. An extra channel keeps its own name where it can."""
    names = [b"R", b"G", b"B"]
    given = page.metadata.get("extra_names") or [""] * len(page.extras)
    for number, (kind, name) in enumerate(zip(page.extras, given, strict=True), 4):
        text = name.encode(errors="replace")
        is_free = name.lower().rpartition(".")[2] not in _TAKEN and text not in names
        is_valid = 0 < len(text) <= _LONGEST_NAME and name.isprintable()
        if kind == "alpha" and b"A" not in names:
            text = b"A"
        elif not (is_free and is_valid) or re.fullmatch(r"band\d+", name):
            text = b"band%d" % number
        names.append(text)
    return names


def part_attributes(output: Output, index: int, is_half: bool) -> Attributes:
    """All but those of the chunks' layout, and the record."""
    page, names = output.pages[index], channel_names(output.pages[index])
    sample = struct.pack("<i4xii", 1 if is_half else 2, 1, 1)
    channels = b"".join(name + b"\0" + sample for name in sorted(names)) + b"\0"
    attributes = {"channels": (b"chlist", channels)}
    attributes |= exr.plain_attributes(0, 0, page.height, page.width)
    attributes |= _windows(output.pages, index) | _density(output.pages[0])
    attributes |= _color(output.chromaticities)
    if names[3:] not in ([], [b"A"]):
        attributes[exr.EXTRAS] = b"stringvector", exr.pack_texts(names[3:])
    # OpenEXR has no attribute for the author, so this is OpenImageIO's.
    texts = {"owner": output.annotations.copyright, "Artist": "; ".join(output.annotations.authors)}
    if len(output.pages) > 1:
        texts |= _part_names(output.pages, index)
    return attributes | {name: (b"string", text.encode()) for name, text in texts.items() if text}


def _color(points: tuple[float, ...]) -> Attributes:
    stored = struct.pack("<8f", *points[2:], *points[:2])
    attributes = {"chromaticities": (b"chromaticities", stored)}
    if name := next((name for name, known in exr.PRIMARIES.items() if known == points), None):
        attributes["colorInteropID"] = b"string", f"lin_{name}_scene".encode()
    return attributes


def _windows(pages: Sequence[PageInfo], index: int) -> Attributes:
    """A render keeps its place in the frame. All parts must have the same frame."""
    if all("windows" in page.metadata for page in pages):
        data, display = pages[index].metadata["windows"][0], pages[0].metadata["windows"][1]
        return {"dataWindow": (b"box2i", data), "displayWindow": (b"box2i", display)}
    size = max(page.height for page in pages), max(page.width for page in pages)
    return {"displayWindow": exr.plain_attributes(0, 0, *size)["displayWindow"]}


def _density(page: PageInfo) -> Attributes:
    x, y, unit = page.metadata.get("resolution", (1, 1, None))
    if not 1e-6 < y / x < 1e6:  # the library refuses such a file
        return {}
    numbers = {"pixelAspectRatio": y / x} | ({"xDensity": x / _INCHES[unit]} if unit else {})
    return {name: (b"float", struct.pack("<f", value)) for name, value in numbers.items()}


def _part_names(pages: Sequence[PageInfo], index: int) -> dict[str, str]:
    """The source's names and views, if they tell the parts apart."""
    own = [page.metadata.get("part_names", {}) for page in pages]
    is_distinct = len({each.get("name") for each in own} - {None, ""}) == len(pages)
    return dict(own[index]) if is_distinct else {"name": f"page{index}"}
