"""CSV and its kin, as spreadsheets save them and people type them."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from mact_cli.color.hex_codes import parse_hex
from mact_cli.color.spaces.registry import SPACES
from mact_cli.errors import MactError
from mact_cli.sources.color_lists import columns
from mact_cli.sources.color_lists.columns import Line, cell_at
from mact_cli.sources.color_lists.entries import CHANNELS, Entries, number

_SEPARATORS = "\t;,| "
_MOST_TITLES = 500  # lines of text above the header
_HEADER_LINES = 8  # a spreadsheet's headings may hold line breaks
_MOST_CELLS = 100_000  # that are tried as headings
_OWN_MEANS = ("mean_1", "mean_2", "mean_3")  # in the table of `mact stats`
_HEX_HEADING = re.compile(r"(?:s?rgb|colou?r|web)?(?:hex(?:adecimal)?|html)(?:code|colou?r|value)?")
_LIKE_HEX = re.compile(
    r"#(?=\w*\d)\w{3,8}"
)  # also a mistyped code, which must not pass for a title
_HAS_TEXT = re.compile(r"\w")


def _split(lines: Iterable[str], separator: str, before: int = 0) -> Iterator[Line]:
    """The rows that are not empty, each without the empty cells at its end."""
    ended = (f"{line.strip() if separator == ' ' else line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield before + reader.line_num, cells


def read_delimited(lines: list[str], asked: tuple[str, ...]) -> Entries:
    """The columns of an `asked` space come first. A column named `space` says what it has."""
    try:
        if place := _find_header(lines, asked):
            return _read_numbers(lines, *place, asked)
        if entries := _read_hex_codes(lines):
            return entries
    except csv.Error as error:
        raise MactError(f"it is not CSV ({error}); check its quotes") from None
    if not any(map(str.strip, lines)):
        raise MactError("it is empty; give a list with the columns L, a and b")
    raise MactError(
        "no line names the columns of Lab, LCh, XYZ, RGB, CMYK or hex, so its numbers may be of "
        "any space; add a header such as name,L,a,b"
    )


def _read_numbers(lines: list[str], start: int, separator: str, asked: tuple[str, ...]) -> Entries:
    (at, headings), *found = _split(lines[start:], separator, start)
    found = [row for row in found if row[1] != headings]
    is_own = _has_own_means(headings) or {"space", "error_bound"} <= set(headings)
    stated = _stated_space(headings, found, is_own)
    if _has_own_means(headings):
        headings = _with_channels(headings, stated or "lab")
    space = columns.space_of(headings, [stated] if stated else [])
    # Beside Lab, "rgb" may say what it was measured from. But Lab's headings also suit oklab.
    if not (space or (stated and (is_own or SPACES[stated].colorimetric))):
        stated, space = None, columns.space_of(headings, (*asked, *CHANNELS, *columns.DEVICES))
    if not space:
        raise MactError(f"its column 'space' does not name that of line {at}'s headings; mend one")
    remarks = [(at, line) for at, line in enumerate(lines[:start], 1) if _HAS_TEXT.search(line)]
    header, rows = (at, headings), []
    channels = columns.channel_columns(header, space)
    for at, cells in found:
        if cells[0].startswith("#") and not _has_numbers(cells, channels):
            remarks.append((at, lines[at - 1]))
        elif len(cells) > len(headings):
            raise MactError(
                f"line {at} has {len(cells)} values under {len(headings)} headings; if it has "
                "decimal commas, separate the columns with semicolons or tabs"
            )
        else:
            rows.append((at, cells))
    entries = columns.from_table(header, space, rows, remarks, is_own)
    if stated and not SPACES[space].colorimetric:
        entries.rgb = _only(_column(headings, rows, "rgb"), "rgb")
    return entries


def _column(headings: list[str], rows: list[Line], key: str) -> list[str]:
    """Empty if no column has this heading."""
    words = list(map(columns.plain, headings))
    return [cell_at(cells, words.index(key)) for _, cells in rows] if key in words else []


def _only(cells: list[str], key: str) -> str | None:
    if len(values := list(dict.fromkeys(cells))) > 1:
        raise MactError(
            f"its column {key!r} has both {values[0][:40]!r} and {values[1][:40]!r}; "
            "keep the colours of one"
        )
    return values[0] if values else None


def _stated_space(headings: list[str], rows: list[Line], is_own: bool) -> str | None:
    """A column of that name may be about something else, such as a room."""
    rows = [row for row in rows if row[1][1:] or not row[1][0].startswith("#")]
    cells = [cell.lower() for cell in _column(headings, rows, "space")]
    if not (is_own or SPACES.keys() & cells):
        return None
    if (stated := _only(cells if is_own else list(filter(None, cells)), "space")) not in (
        *SPACES,
        None,
    ):
        raise MactError(f"this mact has no space {str(stated)[:40]!r}; mend its column 'space'")
    return stated


def _has_numbers(cells: list[str], channels: list[int]) -> bool:
    """Tells a colour named #1 from a comment."""
    return any(each < len(cells) and number(cells[each]) is not None for each in channels)


def _has_own_means(headings: list[str]) -> bool:
    return {"space", "white", *_OWN_MEANS} <= set(headings)


def _with_channels(headings: list[str], space: str) -> list[str]:
    if not SPACES[space].colorimetric:  # the table does not say which RGB or press they are of
        raise MactError(f"it has means in {space}, which name no colour; measure them again in lab")
    names = dict(zip(_OWN_MEANS, (channel.name for channel in SPACES[space].channels), strict=True))
    return [names.get(heading, heading) for heading in headings]


def _find_header(lines: list[str], asked: tuple[str, ...]) -> tuple[int, str] | None:
    """The header's index, and the separator, which is the one that splits a line into a header."""

    def first_of(spaces: Iterable[str]) -> tuple[int, str] | None:
        for start, separator, cells in _candidates(lines):
            wanted = SPACES if "space" in map(columns.plain, cells) else spaces
            is_header = _has_own_means(cells) or columns.space_of(cells, wanted)
            if is_header and (separator != " " or _numbers_follow(lines, start)):
                return start, separator
        return None

    if place := first_of((*asked, *CHANNELS)):
        return place
    for start, _, cells in _candidates(lines):
        columns.refuse_lookalikes((start + 1, cells))
    return first_of(columns.DEVICES)


def _read_hex_codes(lines: list[str]) -> Entries | None:
    """Codes need no header, since their # says what they are."""
    for separator in _SEPARATORS:
        with suppress(csv.Error):
            first_rows = list(islice(_split(lines, separator), _MOST_TITLES))
            for index, (_, cells) in enumerate(first_rows):
                for column, cell in enumerate(cells):
                    if _HEX_HEADING.fullmatch(columns.plain(cell)):
                        return _hex_rows(islice(_split(lines, separator), index, None), column)
                    if parse_hex(cell) or _LIKE_HEX.fullmatch(cell):
                        above = first_rows[index - 1][1] if index else []
                        headings = above if columns.naming_columns(above) else []
                        rows = islice(_split(lines, separator), index, None)
                        return _hex_rows(chain([(0, headings)], rows), column)
    return None


def _hex_rows(table: Iterable[Line], column: int) -> Entries:
    """The table starts with its header. If that is empty, the first other column has the names."""
    (_, headings), *rows = table
    naming = columns.naming_columns(headings) if headings else [0, 1]
    naming = [each for each in naming if each != column]
    entries = Entries(full_scale=255, is_hex=True)
    for at, cells in rows:
        cell = cell_at(cells, column)
        if codes := parse_hex("#" + cell.lstrip("'").removeprefix("#")):
            # A spreadsheet takes 000123 for a number, and saves 123.
            codes = codes if "#" in cell or len(cell) >= 6 else None
        if codes:
            name = cell_at(cells, naming[0]) if naming else ""
            entries.add(f"line {at}", name, "rgb", list(map(str, codes)))
        elif cells != headings and not re.match(r"#(?:\s|$)", cells[0]):
            raise MactError(
                f"line {at} has {repr(cell[:40]) if cell else 'nothing'} for its colour; "
                "give a code such as #c87850, or remove that colour"
            )
    return entries


def _candidates(lines: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    """Each way to split each of the first lines that have letters."""
    worded = (start for start, line in enumerate(lines) if re.search("[A-Za-z]", line))
    tried = 0
    for start in islice(worded, _MOST_TITLES):
        for separator in _SEPARATORS:
            with suppress(csv.Error):
                cells = next(_split(lines[start : start + _HEADER_LINES], separator), (0, []))[1]
                if (tried := tried + len(cells)) > _MOST_CELLS:
                    return
                if len(cells) >= 3:
                    yield start, separator, cells


def _numbers_follow(lines: list[str], start: int) -> bool:
    """Tells a header from a title such as "L a b values", which also splits at its spaces."""
    following = next(filter(str.strip, islice(lines, start + 1, None)), "")
    return sum(number(word) is not None for word in following.split()) >= 3
