"""Finds the colours, the names and the light in a table, by its columns' headings."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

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


def space_of(cells: list[str]) -> str | None:
    """The space whose three channels these headings name."""
    letters = set(_letters(cells))
    return next((space for space in CHANNELS if set(space) <= letters), None)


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


def channel_columns(header: Line) -> list[int]:
    """For headings that name a space."""
    number, cells = header
    letters, space = _letters(cells), space_of(cells)
    assert space
    if letters.count(space) == 1:  # three in a row are Lab, even if RGB's B stands elsewhere
        return [letters.index(space) + k for k in range(3)]
    for letter, channel in zip(space, CHANNELS[space], strict=True):
        if letters.count(letter) > 1:
            twins = [repr(cell) for cell, it in zip(cells, letters, strict=True) if it == letter]
            raise MactError(
                f"line {number} has the columns {' and '.join(twins[:3])}, and either may be "
                f"{channel}; keep one"
            )
    return [letters.index(letter) for letter in space]


def _plain(heading: str) -> str:
    """Drops case, punctuation and brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", heading[:_LONGEST_HEADING].lower())


def _cell(cells: list[str], column: int) -> str:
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


def from_table(header: Line, rows: list[Line], remarks: Iterable[tuple[int, str]]) -> Entries:
    """`remarks` are the file's other lines, each with its number."""
    place, space = f"line {header[0]}", space_of(header[1])
    assert space
    columns, headings = channel_columns(header), list(map(_plain, header[1]))
    naming = [headings.index(each) for each in NAME_HEADINGS if each in headings]
    entries = Entries()
    for number, cells in rows:
        name = _cell(cells, naming[0]) if naming else ""
        entries.add(f"line {number}", name, space, [_cell(cells, each) for each in columns])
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
