"""Finds the illuminant and the observer that a list states, and settles its white."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from mact_cli.color.whites import WHITES, White, white_name
from mact_cli.errors import MactError
from mact_cli.options import Option


class Weight(IntEnum):
    """Only the weightiest statements count. An instrument's lamp is often named in passing."""

    MENTION = 0  # "D65" in a title
    ASIDE = 1  # "illuminant A" in a title
    DECLARED = 2  # a keyword, a heading or a column


class LightStatement(NamedTuple):
    value: str  # such as "D65", or for an observer "10°"
    weight: Weight
    place: str
    of_observer: bool = False


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_START, _END = r"(?<![a-z\d])", r"(?![a-z\d])"
_DAYLIGHT = r"d[ _-]?(?:50|55|60|65|75|93)"
_PLAIN = rf"{_DAYLIGHT}|tl[ -]?8[34]|cwf"  # these mean a light wherever they stand
_SHORT = r"fl?[ -]?\d\d?|(?-i:[ABCE])|ul?[35][05]|led-?[a-z]{1,3}\d"  # these may be a patch's name
_ANY = rf"(?:{_PLAIN}|{_SHORT})"
_DEGREES = r"\s?(?:°|º|˚|\ufffd|_?deg(?:rees?)?\b|grad\b)"
_ANGLE = r"(?<![\d.])(?:2|10)(?![\d]|[.,]\d)"
_GAP = r"[\W_]{0,8}"

_MENTIONED = _pattern(rf"{_START}({_PLAIN}){_END}")
_WITH_ANGLE = _pattern(
    rf"{_START}({_ANY})(?:\s?/\s?{_ANGLE}(?![/\w])|[ ,;_(/-]{{1,3}}{_ANGLE}{_DEGREES})"
    rf"|{_ANGLE}{_DEGREES}\s?/\s?({_ANY}){_END}"
)
_INTRODUCED = _pattern(
    rf"{_START}(?:ill(?:um\w{{0,12}})?|light(?:[ _]?source)?|lichtart|under|white[ _]?point"
    rf"|l\*?a\*?b\*?(?=\s?[(\[]))[\W_]{{1,8}}(?:CIE\s)?({_ANY}){_END}"
)
_ALONE = _pattern(rf"{_START}({_ANY}){_END}|^\W*([abce])\W*$")
_OBSERVERS = _pattern(
    rf"(?:observer|beobachter|{_START}obs\b)(?:{_GAP}(?:angle|name))?{_GAP}(2|10|1931|1964)(?!\d)"
    rf"|({_ANGLE})(?:{_DEGREES})?\s?(?:standard\s|normal)?(?:observer|beobachter)"
    rf"|{_START}(?:{_PLAIN})[\s,;_(/-]{{1,3}}({_ANGLE})(?![/:-]|\s?(?!deg|grad)[a-z])"
    rf"|{_START}(?:{_SHORT})\s?/\s?({_ANGLE})(?![/\w])"
    rf"|{_START}{_ANY}[\s,;_(/-]{{1,3}}({_ANGLE}){_DEGREES}(?![cf]\b)"
    rf"|({_ANGLE})(?:{_DEGREES}[\s,;/]{{1,3}}|/)(?:{_PLAIN}){_END}"
    rf"|({_ANGLE}){_DEGREES}\s?/\s?{_ANY}{_END}"
    r"|cie[ _]?(1931|1964)"
)
_BARE_ANGLE = _pattern(rf"({_ANGLE}|1931|1964)")
# These name a filter, an RGB space's white or a camera, and not the light of the values.
_OTHER_THINGS = _pattern(rf"(?:filter|rgb|nikon){_GAP}{_DAYLIGHT}")

_ILLUMINANT = (
    r"(?:cie\W?)?(?:illuminant|illumination[ _]?name|illum\b|ill\b|lichtart)(?:[ _]?name)?"
)
_OBSERVER = r"(?:observer|beobachter|obs\b)(?:[ _]?(?:angle|name))?"
_ILLUMINANT_KEY = _pattern(
    rf"(?:{_OBSERVER}\W{{1,3}})?{_ILLUMINANT}(?:_white_point_xyz|\W{{1,3}}{_OBSERVER})?(?!\w)"
    r"|luminance_xyz_cdm2"  # Argyll's, for a display's own white
)
# These words have other uses, so only a value that is known as a light counts.
_LIGHT_KEY = _pattern(
    r"(?:light(?:[ _]?source)?|illumination|(?:ref(?:erence)?[ _]?)?white(?:[ _]?point)?)(?!\w)"
)
_OBSERVER_KEY = _pattern(rf"(?:standard[ _])?{_OBSERVER}(?!\w)")
_BEFORE_KEY = _pattern(r"\W*(?:weighting_function\W+)?")
_NO_VALUE = _pattern(r"|unknown|none|n/?a|unspecified")
_PUNCTUATION = " \t\"',;:=.-#"
_LONGEST_REMARK = 2000
_SAME_WHITE = 0.0005  # in xy; the 10° observer's whites are four times as far off


def _light(text: str) -> str:
    return re.sub(r"[ _-]", "", text.upper())


def _groups(pattern: re.Pattern[str], text: str) -> list[str]:
    return [next(filter(None, match.groups())) for match in pattern.finditer(text)]


def _observers(angles: Iterable[str], weight: Weight, place: str) -> Iterator[LightStatement]:
    for angle in angles:
        yield LightStatement("2°" if angle in ("2", "1931") else "10°", weight, place, True)


def _from_xyz(text: str) -> str | None:
    """The light whose white has these three numbers."""
    numbers = re.findall(r"\d{1,9}(?:\.\d+)?|\.\d+", text)
    if len(numbers) != 3 or re.search("[a-z]", text, re.IGNORECASE):
        return None
    xyz = list(map(float, numbers))
    x, y, _ = (each / (sum(xyz) or 1) for each in xyz)
    for name, white in WHITES.items():
        if max(abs(x - white[0] / sum(white)), abs(y - 1 / sum(white))) < _SAME_WHITE:
            return name.upper()
    return f"xy {x:.4f}, {y:.4f}"


def is_key(heading: str) -> bool:
    keys = _ILLUMINANT_KEY, _LIGHT_KEY, _OBSERVER_KEY
    return any(key.fullmatch(heading.strip(_PUNCTUATION)) for key in keys)


def declared(key: str, value: str, place: str) -> list[LightStatement]:
    """For a keyword or a column's heading, and its value. Most keys say nothing of the light."""
    key, value = key.strip(_PUNCTUATION), value[:_LONGEST_REMARK].strip(_PUNCTUATION)
    if _NO_VALUE.fullmatch(value):
        return []
    if _OBSERVER_KEY.fullmatch(key):
        found = list(_observers(_groups(_BARE_ANGLE, value)[:1], Weight.DECLARED, place))
        return found or [LightStatement(repr(value[:40]), Weight.DECLARED, place, True)]
    is_certain = _ILLUMINANT_KEY.fullmatch(key)
    if not (is_certain or _LIGHT_KEY.fullmatch(key)):
        return []
    is_light = is_certain or _ALONE.match(value)
    lights = list(map(_light, _groups(_ALONE, value))) if is_light else []
    if not lights and (light := _from_xyz(value) or (is_certain and repr(value[:40]))):
        lights = [light]
    return [
        *(LightStatement(light, Weight.DECLARED, place) for light in lights),
        *_observers(_groups(_OBSERVERS, value), Weight.DECLARED, place),
    ]


def in_column(heading: str, value: str, place: str) -> list[LightStatement]:
    """An observer that is no angle is a person."""
    found = declared(heading, value, place)
    return [each for each in found if not (each.of_observer and _is_unknown(each))]


def mentioned(text: str, place: str) -> list[LightStatement]:
    """For any text that is no key's value."""
    text = _OTHER_THINGS.sub(" ", text[:_LONGEST_REMARK])
    asides = _groups(_INTRODUCED, text) + _groups(_WITH_ANGLE, text)
    return [
        *(
            LightStatement(_light(each), Weight.MENTION, place)
            for each in _groups(_MENTIONED, text)
        ),
        *(LightStatement(_light(each), Weight.ASIDE, place) for each in asides),
        *_observers(_groups(_OBSERVERS, text), Weight.ASIDE, place),
    ]


def in_remark(line: str, place: str) -> list[LightStatement]:
    """For a title, a comment, or a line of a keyword and its value."""
    line = line[:_LONGEST_REMARK]
    start = before.end() if (before := _BEFORE_KEY.match(line)) else 0
    found = mentioned(line, place)
    for pattern in (_ILLUMINANT_KEY, _LIGHT_KEY, _OBSERVER_KEY):
        if key := pattern.match(line, start):
            rest = line[key.end() :]
            stated = in_column(key[0], rest, place)
            if key[0].isupper() or re.match(r" *[:=,;\t\"]", rest):
                return found + stated
            # "Illuminant study, day 3" is a title, and no keyword with its value.
            if len(rest.split()) <= 3:
                return found + [each for each in stated if not _is_unknown(each)]
    return found


def _is_unknown(statement: LightStatement) -> bool:
    """Whether its value is quoted from the list, and not a light or an angle that mact knows."""
    return statement.value[0] in "'\""


_IN_HEADING = _pattern(
    rf"({_DAYLIGHT}|{_START}(?:{_PLAIN}|fl?\d\d?){_END}"
    rf"|(?<=[(\[/])(?-i:[ABCE])(?=[)\]/, ])|{_START}(?-i:[ACE])(?=/\d))"
    rf"|(?<!m)({_ANGLE})(?:{_DEGREES})?"  # M2 is a measurement condition
)


def in_heading(heading: str, place: str) -> tuple[str, list[LightStatement]]:
    """For `L* (D65/10°)` and its like: the rest of the heading, and what was taken out."""
    found: list[LightStatement] = []
    matches = list(_IN_HEADING.finditer(heading))
    has_light = any(match[1] for match in matches)

    def take(match: re.Match[str]) -> str:
        if match[1]:
            found.append(LightStatement(_light(match[1]), Weight.DECLARED, place))
        elif has_light or match[0] != "2":  # L2 is the second of two colours
            found.extend(_observers([match[2]], Weight.DECLARED, place))
        else:
            return match[0]
        return " "

    return _IN_HEADING.sub(take, heading), found


def stated_white(statements: Iterable[LightStatement]) -> White | None:
    """Refuses a light or an observer that mact has no way to convert from."""
    statements = list(statements)
    lights, observers = (
        _weightiest([each for each in statements if each.of_observer == kind])
        for kind in (False, True)
    )
    if len(lights) > 1:
        first, second, *_ = lights
        raise MactError(
            f"it names two lights, {first.value} in {first.place} and {second.value} in "
            f"{second.place}; keep the colours of one"
        )
    if lights and lights[0].value.lower() not in WHITES:
        raise MactError(
            f"{lights[0].place} says that its light is {lights[0].value}, and only D50 and D65 "
            "are supported; export it under one of those"
        )
    for each in observers:
        if each.value != "2°":
            raise MactError(
                f"{each.place} says that its observer is {each.value}, and images are for the 2° "
                "one; export it for that"
            )
    return WHITES[lights[0].value.lower()] if lights else None


def _weightiest(statements: list[LightStatement]) -> list[LightStatement]:
    """The first of each value."""
    most = max((each.weight for each in statements), default=None)
    firsts: dict[str, LightStatement] = {}
    for each in statements:
        if each.weight == most:
            firsts.setdefault(each.value, each)
    return list(firsts.values())


def settled_white(
    statements: list[LightStatement], given: White | None, option: Option
) -> tuple[White | None, list[str]]:
    """The white that the `option` gave, or else the list, and a notice if that is overruled."""
    try:
        stated = stated_white(statements)
    except MactError as error:
        if given is None:
            raise MactError(f"{error.message}, or overrule it with {option}") from None
        cause = error.message.rpartition("; ")[0]
    else:
        if given is None or stated is None or stated == given:
            return given or stated, []
        cause = f"it says that its light is {white_name(stated).upper()}"
    return given, [f"{cause}; it was read as {option(white_name(given))} says"]
