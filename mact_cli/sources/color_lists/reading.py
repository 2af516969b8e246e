"""Opens a list in any format, and gives its colours as Lab under a known white."""

import json
import re
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.lab import lab_from_xyz
from mact_cli.color.whites import White
from mact_cli.errors import MactError, about
from mact_cli.sources.color_lists import cgats, delimited
from mact_cli.sources.color_lists.entries import Entries
from mact_cli.sources.color_lists.lights import settled_white

LARGEST_LIST = 1 << 26
_BRIGHTEST_OF_1 = 1.25  # on a scale of 100, a list with no more than this would be all black
_PLAINLY_OF_100 = 2.5


class ColorList(NamedTuple):
    lab: Colors
    white: White
    names: list[str] | None
    notices: list[str]


def read_color_list(path: str, white: White | None = None) -> ColorList:
    """`white` overrules the one that the list states. With neither, it is D50."""
    with about(path):
        entries = _entries(_content(path), white)
        if not entries.values:
            raise MactError("it has a header and no colours; add a row for each region")
        white, notices = settled_white(entries.statements, white)
    lab = _as_lab(entries, white, notices)
    names = entries.names if any(entries.names) else None
    return ColorList(lab, white, names, [f"{path}: {each}" for each in notices])


def _content(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(LARGEST_LIST + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is not a file's name"
        raise MactError(f"{cause}; give a list that you can read") from None
    if len(data) > LARGEST_LIST:
        raise MactError(
            f"it is no image, and is over {LARGEST_LIST >> 20} MB, which is too long for a list; "
            "keep only the rows and columns that you need"
        )
    return data


def _entries(data: bytes, white: White | None) -> Entries:
    # This knows UTF-8, UTF-16 and UTF-32. A byte of another encoding becomes U+FFFD, and is
    # refused where it matters. So an instrument's degree sign in a remark does no harm.
    text = data.decode(json.detect_encoding(data), "replace")
    if "\0" in text:
        raise MactError(
            "it is neither an image nor text; if it is a workbook, save it as CSV in UTF-8"
        )
    if re.match(r"\s*<(?:[?!]|(?:[\w.-]+:)?cxf\b)", text, re.IGNORECASE):
        from mact_cli.sources.color_lists.cxf import read_cxf

        return read_cxf(data, white)
    text = text.rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return cgats.read_cgats(lines) if cgats.is_cgats(text) else delimited.read_delimited(lines)


def _as_lab(entries: Entries, white: White, notices: list[str]) -> Colors:
    values, spaces = np.array(entries.values, float), np.array(entries.spaces)
    light, chroma, hue = values[spaces == "lch"].T
    hue = np.radians(hue)
    values[spaces == "lch"] = np.column_stack([light, chroma * np.cos(hue), chroma * np.sin(hue)])
    if len(xyz := values[spaces == "xyz"]):
        scale = entries.xyz_scale or _xyz_scale(xyz, notices)
        values[spaces == "xyz"] = np.column_stack(lab_from_xyz(*(xyz / scale / white).T))
    return values


def _xyz_scale(xyz: Colors, notices: list[str]) -> int:
    """White's Y. Only a list of very dark colours leaves any doubt."""
    scale = 1 if xyz.max() <= _BRIGHTEST_OF_1 else 100
    if xyz.max() <= _PLAINLY_OF_100:
        notices.append(
            f"its XYZ goes up to {xyz.max():g}, so white was taken to have Y = {scale}; "
            "if that is wrong, give the list as Lab"
        )
    return scale
