"""Finds the colours, the names and the light in a table, by its columns' headings."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mact_cli.color.spaces.registry import SPACES
from mact_cli.errors import MactError
from mact_cli.sources.color_lists import lights
from mact_cli.sources.color_lists.entries import CHANNELS, Entries

Line = tuple[int, list[str]]  # its number, and its cells

# The first of these columns that a list has gives its rows their names.
NAME_HEADINGS = (
    *("samplename", "name", "dataname", "patchname", "colorname", "colourname", "patch", "sample"),
    *("label", "color", "colour", "sampleloc", "sampleid", "id"),
)
_LONGEST_HEADING = 80
_CHANNEL = re.compile(r"(?:cie)?(?:lab|xyz|lch)?(?:([labxyzch])(?:star)?|([ch])ab)")
# Words that may stand beside a channel's letter. Any other, such as sd, may change its meaning.
_HARMLESS = re.compile(
    r"cie|(?:cie)?(?:lab|xyz|lch)|19(?:31|76)|star|values?|mean|average|avg|ave|median|mittelwert"
    r"|measured|target|aim|ref|reference|sc[ie]|spin|spex|m[0-3]|illuminant|ill|observer|obs"
    r"|lightness|chroma|hue|deg|degrees|red|green|yellow|blue|to|0|100|12[78]|360|units?"
)
DEVICES = ("rgb", "cmyk")  # their columns are read only where no measured colour is beside them
_LONG_NAMES = {"rgb": ("red", "green", "blue"), "cmyk": ("cyan", "magenta", "yellow", "black")}
_SCALES = {"rgb": (255, r"0\W+255|8\W?bits?"), "cmyk": (100, r"%|0\W+100")}  # in a heading
_WORD = re.compile(r"[^\W_]+|[±∆\ufffd]|\+/?-")


class Heading(NamedTuple):
    letter: str  # of its channel, or a dash
    statements: list[lights.LightStatement]


def _heading(cell: str, place: str = "") -> Heading:
    if len(cell) > _LONGEST_HEADING:
        return Heading("-", [])
    rest, statements = lights.in_heading(cell, place)
    words = _WORD.findall(unicodedata.normalize("NFKC", rest).lower())
    match = _CHANNEL.fullmatch("".join(word for word in words if not _HARMLESS.fullmatch(word)))
    return Heading(match[1] or match[2], statements) if match else Heading("-", [])


def _letters(cells: list[str]) -> str:
    """A character for each column: its channel's letter, or else a dash."""
    # Beside X, Y and Z, the small letters are chromaticities.
    has_capitals = {"X", "Y", "Z"} <= set(cells)
    return "".join(
        "-" if has_capitals and cell in ("x", "y", "z") else _heading(cell).letter for cell in cells
    )


def _channel_of(cell: str, space: str) -> str:
    """For a space that is not an instrument's: the channel that a heading names, or a dash."""
    text = cell[:_LONGEST_HEADING].lower()
    text = re.sub(_SCALES[space][1], "", text) if space in _SCALES else text
    word = re.sub(rf"s?{space}|[\W_]", "", text)
    names = [channel.name for channel in SPACES[space].channels]
    known = dict(zip(_LONG_NAMES.get(space, ()), names, strict=False))
    return (known | {name.lower(): name for name in names}).get(word, "-")


def _channels(cells: list[str], space: str) -> tuple[list[str], list[str]]:
    """What each column holds, and the same words for what the space needs."""
    if space in CHANNELS:
        return list(_letters(cells)), list(space)
    return [_channel_of(cell, space) for cell in cells], [c.name for c in SPACES[space].channels]


def space_of(cells: list[str], spaces: Iterable[str] = CHANNELS) -> str | None:
    """The first of these spaces whose channels the headings name."""
    letters = set(_letters(cells))
    for space in spaces:
        held, needed = (letters, space) if space in CHANNELS else _channels(cells, space)
        if set(needed) <= set(held):
            return space
    return None


def refuse_lookalikes(header: Line) -> None:
    """For headings that name no space: says so if that is because of a word such as sd."""
    number, cells = header
    bare = [re.sub(r"[(\[].*", "", cell[:_LONGEST_HEADING], flags=re.DOTALL) for cell in cells]
    if space := space_of(bare):
        lacking = set(space) - set(_letters(cells))
        for cell, letter in zip(cells, _letters(bare), strict=True):
            if letter in lacking:
                channel = [*CHANNELS[space]][space.index(letter)]
                raise MactError(
                    f"line {number} has the column {cell[:40]!r}, which may hold something other "
                    f"than {channel} itself; if it is {channel}, call it so"
                )


def channel_columns(header: Line, space: str) -> list[int]:
    """For headings that name the space's channels."""
    number, cells = header
    held, needed = _channels(cells, space)
    runs = [at for at in range(len(held)) if held[at : at + len(needed)] == needed]
    if len(runs) == 1:  # three in a row are Lab, even if RGB's B stands elsewhere
        return list(range(runs[0], runs[0] + len(needed)))
    for word, channel in zip(needed, SPACES[space].channels, strict=True):
        if held.count(word) > 1:
            twins = [repr(cell) for cell, it in zip(cells, held, strict=True) if it == word]
            raise MactError(
                f"line {number} has the columns {' and '.join(twins[:3])}, and either may be "
                f"{channel.name}; keep one"
            )
    return [held.index(word) for word in needed]


def plain(heading: str) -> str:
    """Drops case, punctuation and brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", heading[:_LONGEST_HEADING].lower())


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _in_columns(
    header: Line, rows: list[Line], skipped: set[int]
) -> Iterator[lights.LightStatement]:
    """What the other columns say of the light, by their headings and their values."""
    values: dict[int, dict[str, int]] = {}  # each column's texts, and the first line of each
    for number, cells in rows:
        for column, cell in enumerate(cells):
            if cell and column not in skipped:
                values.setdefault(column, {}).setdefault(cell, number)
    for column, heading in enumerate(header[1]):
        if "rgb" not in heading.lower():
            yield from lights.mentioned(heading, f"line {header[0]}")
        key, texts = heading.partition("(")[0], values.get(column, {})
        if lights.is_key(key):
            for text, number in texts.items():
                yield from lights.in_column(key, text, f"line {number}")
        # Under any heading, a column that names a light in every row is about the light.
        elif all(lights.mentioned(text, "") for text in texts):
            for text, number in texts.items():
                yield from lights.mentioned(text, f"line {number}")


def naming_columns(headings: list[str]) -> list[int]:
    """The first names the rows."""
    words = list(map(plain, headings))
    return [words.index(each) for each in NAME_HEADINGS if each in words]


def from_table(
    header: Line,
    space: str,
    rows: list[Line],
    remarks: Iterable[tuple[int, str]],
    is_own: bool = False,
) -> Entries:
    """`remarks` are the file's other lines, each with its number."""
    place, columns = f"line {header[0]}", channel_columns(header, space)
    naming, entries = naming_columns(header[1]), Entries(is_own=is_own)
    if is_own:
        entries.full_scale = 1
    elif space in _SCALES and re.search(_SCALES[space][1], header[1][columns[0]].lower()):
        entries.full_scale = _SCALES[space][0]
    for number, cells in rows:
        name = cell_at(cells, naming[0]) if naming else ""
        entries.add(f"line {number}", name, space, [cell_at(cells, each) for each in columns])
    is_small = all(header[1][column].islower() for column in columns)
    if space == "xyz" and is_small and rows and all(abs(sum(v) - 1) < 0.01 for v in entries.values):
        raise MactError(
            "its x, y and z add up to 1, so they are chromaticities, which lack the lightness; "
            "export it with Lab or XYZ values"
        )
    for column in columns:
        entries.statements += _heading(header[1][column], place).statements
    entries.statements += _in_columns(header, rows, {*columns, *naming})
    for number, line in remarks:
        entries.statements += lights.in_remark(line, f"line {number}")
    return entries
