"""The kinds of value that options take. Each reads both typed text and Python's objects."""

import math
import operator
import os
import re
from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple

from mact_cli.color.conditions import QUANTITIES, ColorCondition
from mact_cli.color.hex_codes import parse_hex
from mact_cli.color.spaces import SPACE_NAMES

# Repeated here so that help and completion need not import NumPy. A test checks that they agree.
RGB_NAMES = (
    *("srgb", "bt709", "linear", "adobe-rgb", "display-p3", "prophoto", "bt2020"),
    *("bt2100-pq", "bt2100-hlg", "bt1886", "linear-bt2020", "acescg", "aces2065-1", "acescct"),
)
METRIC_NAMES = ("76", "94", "2000", "cmc", "itp")


class Unsuitable(Exception):
    """A value that is not of its kind. The text is the remedy."""


class Kind(NamedTuple):
    metavar: str  # empty for a switch
    parse: Callable[[Any], Any] = lambda value: value  # by default, the code that uses it checks it
    choices: tuple[str, ...] = ()
    names_file: bool = False
    words: int = 1  # how many follow the flag


def choice(*names: str, metavar: str = "") -> Kind:
    def parse(value: Any) -> str:
        if (text := str(value).strip().lower()) not in names:
            raise Unsuitable(f"no such choice; use {', '.join(names)}")
        return text

    return Kind(metavar or "|".join(names), parse, names)


def number(metavar: str, wanted: str, is_valid: Callable[[float], bool]) -> Kind:
    def parse(value: Any) -> float:
        try:
            found = float(value) if isinstance(value, str | Real) else math.nan
        except (ValueError, OverflowError):
            found = math.nan
        if not (math.isfinite(found) and is_valid(found)):
            raise Unsuitable(f"give {wanted}")
        return found

    return Kind(metavar, parse)


def positive(metavar: str) -> Kind:
    return number(metavar, "a number above 0", lambda value: value > 0)


def _whole_numbers(value: Any) -> tuple[int, ...]:
    """From text such as "3,2,1", or from a sequence. It is empty if any item is not whole."""
    try:
        items = value.split(",") if isinstance(value, str) else list(value)
        found = [int(item) if isinstance(item, str) else operator.index(item) for item in items]
    except (TypeError, ValueError):
        return ()
    return () if any(isinstance(item, bool) for item in items) else tuple(found)


def whole(valid: range, wanted: str) -> Kind:
    def parse(value: Any) -> int:
        found = _whole_numbers([value])
        if not found or found[0] not in valid:
            raise Unsuitable(f"give {wanted}")
        return found[0]

    return Kind("N", parse)


def path(metavar: str) -> Kind:
    def parse(value: Any) -> str:
        if not isinstance(value, str | bytes | os.PathLike):
            raise Unsuitable("it is not a path; give a file's name")
        return os.fsdecode(value)

    return Kind(metavar, parse, names_file=True)


def space(instead: Callable[[str], str]) -> Kind:
    """`instead` says what to give, in place of the name of an RGB space."""

    def parse(value: Any) -> str:
        text = str(value).strip().lower()
        if text in RGB_NAMES:
            raise Unsuitable(f"that names an RGB space; use {instead(text)}")
        if text not in SPACE_NAMES:
            raise Unsuitable(f"no such space; use {', '.join(SPACE_NAMES)}")
        return text

    return Kind("SPACE", parse, SPACE_NAMES)


def _profile(value: Any) -> str | bytes:
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    if not isinstance(value, str | os.PathLike):
        raise Unsuitable("give the name of an RGB space, or a profile's path or bytes")
    return os.fsdecode(value)


def _look(value: Any) -> str | bytes:
    if not isinstance(value, str | os.PathLike | bytes | bytearray | memoryview):
        raise Unsuitable("give the path or the bytes of a .cube file or an ICC device link")
    return _profile(value)


def _degree(value: Any) -> Any:
    """Text may be 4, 4,4, 4x4, 4/4, (4,4) or 4 4."""
    if not isinstance(value, str):
        return value
    bare = value.strip()
    if bare[:1] + bare[-1:] in ("()", "[]"):
        bare = bare[1:-1].strip()
    parts = re.split(r"\s*[,xX×/]\s*|\s+", bare)
    if len(parts) > 3 or not all(re.fullmatch(r"[0-9]{1,9}", part) for part in parts):
        raise Unsuitable("it is not a degree; give whole numbers, such as 5 or 4,4")
    return tuple(map(int, parts))


def _bands(value: Any) -> tuple[int, ...]:
    bands = _whole_numbers(value)
    if len(bands) != 3 or len(set(bands)) != 3 or min(bands) < 1:
        raise Unsuitable("give three different bands, counted from 1, such as 3,2,1")
    return bands


def _region(value: Any) -> tuple[int, ...]:
    numbers = _whole_numbers(value)
    if len(numbers) != 4 or min(numbers[:2]) < 0 or min(numbers[2:]) < 1:
        raise Unsuitable(
            "give the left, top, width and height in whole pixels, such as 0,0,640,480"
        )
    return numbers


def _regions(value: Any) -> tuple[tuple[int, ...], ...]:
    is_one = isinstance(value, str) or not hasattr(value, "__iter__") or _whole_numbers(value)
    return (_region(value),) if is_one else tuple(map(_region, value))


def _path_or_object(value: Any) -> Any:
    return os.fsdecode(value) if isinstance(value, bytes | os.PathLike) else value


def _conditions(value: Any) -> tuple[ColorCondition, ...]:
    """From one text, or from a list of them."""
    found = []
    for text in value if isinstance(value, list | tuple) else [value]:
        parts = re.fullmatch(r"\s*([LabCh])\*?\s*([<>])(?!=)(.+)", str(text), re.IGNORECASE)
        if not parts:
            raise Unsuitable('give L, a, b, C or h, then < or >, then a number, as in "L<85"')
        (quantity,) = (name for name in QUANTITIES if name.lower() == parts[1].lower())
        limit = number("", "one number after the sign", lambda _: True).parse(
            parts[3].replace("−", "-")
        )
        found.append(ColorCondition(quantity, parts[2], limit))
    return tuple(found)


def _headroom(value: Any) -> float | str:
    if isinstance(value, str) and value.strip().lower() == "full":
        return "full"
    stops: float = number("", "a number of stops from 0 up, or full", lambda n: n >= 0).parse(value)
    return stops


def _pages(value: Any) -> tuple[int, int | None]:
    """The first page, and the one after the last."""
    if isinstance(value, slice | range) and value.step in (None, 1):
        value = value.start, value.stop
    if isinstance(value, str) and ":" in value:
        value = [end.strip() or None for end in value.split(":")]
    if isinstance(value, tuple | list) and len(value) == 2:
        first, after = value
        ends = _whole_numbers([first or 0, *([] if after is None else [after])])
    else:
        ends = tuple(end for page in _whole_numbers([value]) for end in (page, page + 1))
    if not ends or ends[0] < 0 or (ends[1:] and ends[1] <= ends[0]):
        raise Unsuitable("give a page, or A:B for those from A to just before B, counted from 0")
    return ends[0], ends[1] if ends[1:] else None


def _grid(value: Any) -> tuple[int, ...]:
    cells = _whole_numbers(re.split("[xX×,]", value) if isinstance(value, str) else value)
    if len(cells) != 2 or min(cells) < 1:
        raise Unsuitable("give the columns by the rows, such as 6x4")
    return cells


def _color(value: Any) -> str:
    text = str(value).strip().lower()
    # A shell takes a word that starts with # for a comment, so people leave it out.
    codes = parse_hex({"white": "#fff", "black": "#000"}.get(text, "#" + text.removeprefix("#")))
    if codes is None:
        raise Unsuitable('give an sRGB colour such as "#ffffff", or black')
    return f"#{bytes(codes).hex()}"


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise Unsuitable("give text")
    return value


SWITCH = Kind("", bool)
WHITE = choice("d65", "d50")
PROFILE = Kind("NAME|FILE.icc", _profile, RGB_NAMES, names_file=True)
LOOK = Kind("FILE", _look, names_file=True)
DEGREE = Kind("D", _degree)
BANDS = Kind("R,G,B", _bands)
REGION = Kind("X,Y,W,H", _region)
REGIONS = Kind("X,Y,W,H", _regions)
PAGES = Kind("A:B", _pages)
REFERENCE = Kind("REFERENCE", _path_or_object, names_file=True)
CONDITIONS = Kind('"L<85"', _conditions)
HEADROOM = Kind("STOPS|full", _headroom)
GRID = Kind("COLUMNSxROWS", _grid)
COLOR = Kind("COLOUR", _color)
NAME = Kind("NAME", _text)
PIXELS = Kind("N", lambda value: int(number("", "a number above 0", lambda n: n >= 1).parse(value)))
COUNT = whole(range(1, 2**31), "a whole number, 1 or more")
INDEX = whole(range(2**31), "a whole number, counted from 0")
TWO_INDICES = Kind("N M", lambda words: tuple(map(INDEX.parse, words)), words=2)
