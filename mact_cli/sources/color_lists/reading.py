"""Reads a typed colour, or a list in any format, and settles what its numbers mean."""

import json
import re
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.hex_codes import parse_hex
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.lab import lab_from_xyz
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import D50, White
from mact_cli.errors import MactError, about
from mact_cli.options import Option, opt
from mact_cli.sources.color_lists import colorchecker
from mact_cli.sources.color_lists.entries import Entries, number
from mact_cli.sources.color_lists.lights import settled_white
from mact_cli.sources.color_lists.recognising import CHART, is_chart, is_typed_color
from mact_cli.sources.float_scale import LARGEST_PLAUSIBLE

LARGEST_LIST = 1 << 26
_BRIGHTEST_OF_1 = 1.25  # on a scale of 100, a list with no more than this would be all black
_PLAINLY_OF_100 = 2.5
_WHOLE_SCALES = {"rgb": 255, "cmyk": 100}
_NOT_A_COLOR = "no such file or colour"


class ColorList(NamedTuple):
    title: str
    values: Colors  # a row for each colour
    space: str
    names: list[str] | None = None
    white: White | None = None  # of Lab and the like; a typed colour has none of its own
    is_white_assumed: bool = False
    rgb: str | None = None  # the RGB space or the profile that it names
    full_scale: int = 1  # the value of white, or of full ink
    is_hex: bool = False
    is_typed: bool = False
    notices: tuple[str, ...] = ()

    def under(self, white: White | None) -> "ColorList":
        """In a comparison, a typed colour takes that one's white."""
        return (
            self._replace(white=white) if self.is_typed and SPACES[self.space].takes_white else self
        )

    @property
    def labels(self) -> list[str]:
        """A colour with no name goes by its number, from 1."""
        names = self.names or [self.title if self.is_typed else ""] * len(self.values)
        return [name or str(index) for index, name in enumerate(names, 1)]


def read_colors(
    text: str,
    white: White | None = None,
    space: str | None = None,
    white_option: Option = opt.FROM_WHITE,
) -> ColorList:
    """`white` overrules the one that a list states. With neither, it is D50.

    If a list has the columns of `space`, those are read.
    """
    if is_chart(text):
        if white not in (None, D50):
            raise MactError(f"the values of {CHART} are under D50; leave out {white_option}")
        return chart_colors()
    with about(text):
        if is_typed_color(text):
            return _typed_color(text.strip())
        entries = _entries(_content(text), white, (space,) if space else ())
        if not entries.values:
            raise MactError("it has a header and no colours; add a row for each")
        return _settled(text, entries, white, white_option)


def chart_colors() -> ColorList:
    patches = colorchecker.PATCHES
    return ColorList(CHART, np.array([*patches.values()]), "lab", [*patches], D50)


def _typed_color(text: str) -> ColorList:
    if text.startswith("#"):
        if not (codes := parse_hex(text)):
            raise MactError(f"{_NOT_A_COLOR}; give 3 or 6 hexadecimal digits, as in #c87850")
        values = np.array([codes], float)
        return ColorList(text, values, "rgb", full_scale=255, is_hex=True, is_typed=True)
    prefix, _, rest = text.lower().partition(":")
    space, rgb = ("rgb", prefix) if prefix in NAMED_SPACES else (prefix, None)
    numbers = [number(word) for word in re.split(r"\s*,\s*|\s+", rest.strip())]
    channels = [channel.name for channel in SPACES[space].channels]
    if None in numbers or len(numbers) != len(channels):
        raise MactError(f"{_NOT_A_COLOR}; give the numbers of {prefix}:{','.join(channels)}")
    values = _wrapped_hues(np.array([numbers]), space)
    if space == "xyz" and values.max() > _PLAINLY_OF_100:
        notice = "white was taken to have Y = 100"
        return ColorList(text, values / 100, space, is_typed=True, notices=(notice,))
    scale = _device_scale(values, space)
    return ColorList(text, values, space, rgb=rgb, full_scale=scale, is_typed=True)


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


def _entries(data: bytes, white: White | None, asked: tuple[str, ...]) -> Entries:
    from mact_cli.sources.color_lists import cgats, delimited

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
    read = cgats.read_cgats if cgats.is_cgats(text) else delimited.read_delimited
    return read(lines, asked)


def _settled(path: str, entries: Entries, white: White | None, white_option: Option) -> ColorList:
    values, space = np.array(entries.values, float), entries.spaces[0]
    found = ColorList(path, values, space, entries.names if any(entries.names) else None)
    if not SPACES[space].takes_white:
        scale = entries.full_scale if space in _WHOLE_SCALES else 1
        return found._replace(
            values=_wrapped_hues(values, space),
            rgb=entries.rgb,
            full_scale=scale or _device_scale(values, space),
            is_hex=entries.is_hex,
        )
    white, notices = settled_white(entries.statements, white, white_option)
    spaces = np.array(entries.spaces)
    if len(xyz := values[spaces == "xyz"]):
        values[spaces == "xyz"] /= entries.full_scale or _xyz_scale(xyz, notices)
    if (spaces != space).any():  # each object of a CxF3 file has a space of its own
        values, space = _as_lab(values, spaces, white or D50), "lab"
    if space in ("lab", "lch") and not entries.is_own and 0 < values[:, 0].max() <= 1:
        notices.append(
            f"no L is above 1, so all is nearly black; if it is ok{space}, add "
            f"{opt.FROM(f'ok{space}')}"
        )
    return found._replace(
        values=_wrapped_hues(values, space),
        space=space,
        white=white or D50,
        is_white_assumed=white is None,
        notices=tuple(notices),
    )


def _as_lab(values: Colors, spaces: Colors, white: White) -> Colors:
    light, chroma, hue = values[spaces == "lch"].T
    hue = np.radians(hue)
    values[spaces == "lch"] = np.column_stack([light, chroma * np.cos(hue), chroma * np.sin(hue)])
    values[spaces == "xyz"] = np.column_stack(lab_from_xyz(*(values[spaces == "xyz"] / white).T))
    return values


def _wrapped_hues(values: Colors, space: str) -> Colors:
    """People write −30° for 330°."""
    if polar := SPACES[space].polar:
        values[:, polar[0]] %= SPACES[space].channels[polar[0]].high
    return values


def _device_scale(values: Colors, space: str) -> int:
    """RGB is on 0…255, and inks are per cent, unless they fit 0…1 or are light a little above."""
    most, is_whole = values.max(), (values % 1 == 0).all()
    may_be_light = space == "rgb" and not is_whole and most <= LARGEST_PLAUSIBLE
    return 1 if most <= 1 or may_be_light else _WHOLE_SCALES.get(space, 1)


def _xyz_scale(xyz: Colors, notices: list[str]) -> int:
    """White's Y. Only a list of very dark colours leaves any doubt."""
    scale = 1 if xyz.max() <= _BRIGHTEST_OF_1 else 100
    if xyz.max() <= _PLAINLY_OF_100:
        notices.append(
            f"its XYZ goes up to {xyz.max():g}, so white was taken to have Y = {scale}; "
            "if that is wrong, give the list as Lab"
        )
    return scale
