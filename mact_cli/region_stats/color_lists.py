"""Reads lists of Lab colours, as instruments (CGATS) and spreadsheets (CSV) save them."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from mact_cli.errors import MactError
from mact_cli.images import Pixels

Line = tuple[int, list[str]]  # its number, and its cells
LARGEST_LIST = 1 << 28
LIMITS = {"L": (0, 200), "a": (-250, 250), "b": (-250, 250)}  # well past any surface's colour
# The first of these columns that a list has gives its rows their names.
NAME_HEADINGS = (
    "samplename",
    "name",
    "patchname",
    "colorname",
    "colourname",
    "patch",
    "sample",
    "label",
    "color",
    "colour",
    "sampleloc",
    "sampleid",
    "id",
)
_CHANNEL = re.compile(r"(?:cie)?(?:lab)?([lab])(?:star)?(?:d50|d65)?")
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_WORD = re.compile(r'"([^"]*)"|(#.*)|([^\s"]+)')


class ColorList(NamedTuple):
    lab: Pixels
    names: list[str] | None
    mentions_d65: bool = False  # the lines above its rows say D65, and not D50


def read_color_list(path: str) -> ColorList:
    try:
        with open(path, "rb") as file:
            data = file.read(LARGEST_LIST + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is not a file's name"
        raise MactError(f"{path}: {cause}; give a list that you can read") from None
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")
    try:
        if "\0" in text or len(data) > LARGEST_LIST:
            raise MactError("it is neither an image nor text; save the list as CSV in UTF-8")
        lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))  # DOS ends a file with Ctrl-Z
        is_cgats = re.search(r"(?im)^\W*BEGIN_DATA_FORMAT\b", "\n".join(lines))
        header, rows = _cgats(lines) if is_cgats else _csv(lines)
        colors = _colors(header, rows)
    except MactError as error:
        raise MactError(f"{path}: {error.message}") from None
    heading = " ".join(lines[: rows[0][0] - 1]).lower()
    return colors._replace(mentions_d65="d65" in heading and "d50" not in heading)


def _plain(heading: str) -> str:
    """Drops case, punctuation and brackets: `L* (D50)` becomes `l`, but `ΔL` does not."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", heading.lower())


def _letters(header: list[str]) -> str:
    """A character for each column: l, a or b if it may be that channel, and else a dash."""
    return "".join(m[1] if (m := _CHANNEL.fullmatch(_plain(cell))) else "-" for cell in header)


def _lab_columns(header: Line) -> list[int]:
    number, cells = header
    letters = _letters(cells)
    if letters.count("lab") == 1:  # three in a row are Lab, even if RGB's B stands elsewhere
        return [letters.index("lab") + k for k in range(3)]
    for letter in "lab":
        if letters.count(letter) > 1:
            twins = [repr(cell) for cell, it in zip(cells, letters, strict=True) if it == letter]
            raise MactError(
                f"line {number} has the columns {' and '.join(twins)}, and either may be Lab's "
                f"{letter.replace('l', 'L')}; keep one"
            )
    return [letters.index(letter) for letter in "lab"]


def _csv(lines: list[str]) -> tuple[Line, list[Line]]:
    """The separator is the one that splits some line into a header."""
    for start, line in enumerate(lines):
        for separator in "\t;,| ":
            with suppress(csv.Error):
                cells = next(_split([line], separator), (0, []))[1]
                if set("lab") <= set(_letters(cells)) and (
                    separator != " " or _numbers_follow(lines, start)
                ):
                    try:
                        header, *rows = _split(lines[start:], separator, start)
                    except csv.Error as error:
                        raise MactError(f"it is not CSV ({error}); check its quotes") from None
                    return header, rows
    if not "".join(lines).strip():
        raise MactError("it is empty; give a list with the columns L, a and b")
    raise MactError(
        "no line names the columns L, a and b, so its numbers may be of any space; "
        "add a header such as name,L,a,b"
    )


def _numbers_follow(lines: list[str], start: int) -> bool:
    """Tells a header from a title such as "L a b values", which also splits at its spaces."""
    following = next((line for line in lines[start + 1 :] if line.strip()), "")
    return sum(_number(word) is not None for word in following.split()) >= 3


def _split(lines: list[str], separator: str, before: int = 0) -> Iterator[Line]:
    """The rows that are not empty, each without the empty cells at its end."""
    text = "\n".join(line.strip() if separator == " " else line for line in lines)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    for row in reader:
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield before + reader.line_num, cells


def _cgats(lines: list[str]) -> tuple[Line, list[Line]]:
    """The first table of a CGATS.17 or IT8 file."""
    fields: list[str] = []
    rows: list[Line] = []
    section, declared, header_at = "", None, 0
    for number, line in enumerate(lines, 1):
        words = [quoted or bare for quoted, note, bare in _WORD.findall(line) if not note]
        keyword = words[0].upper() if words else ""
        if keyword == "END_DATA":
            break
        if keyword in ("BEGIN_DATA_FORMAT", "BEGIN_DATA"):
            section, words, header_at = keyword, words[1:], header_at or number
        if section == "BEGIN_DATA_FORMAT":
            fields += words
            if fields and fields[-1].upper() == "END_DATA_FORMAT":
                section, fields = "", fields[:-1]
        elif section and words:
            # Some instruments leave the quotes off a name with spaces, between tabs.
            tabbed = [cell.strip(' "') for cell in line.strip().split("\t")]
            rows.append((number, tabbed if len(words) != len(fields) == len(tabbed) else words))
        elif keyword == "NUMBER_OF_SETS" and words[-1].isdecimal():
            declared = words[-1].lstrip("0")
    else:
        raise MactError("it ends before END_DATA, so it may be cut short; save or copy it again")
    if not set("lab") <= set(_letters(fields)):
        raise MactError("its fields lack LAB_L, LAB_A and LAB_B; export it with Lab values")
    if declared not in (None, str(len(rows))):
        raise MactError(
            f"NUMBER_OF_SETS is {declared or 0}, and it has {len(rows)} rows; mend one of the two"
        )
    for number, cells in rows:
        if len(cells) != len(fields):
            raise MactError(
                f"line {number} has {len(cells)} values for {len(fields)} fields; "
                "give each field one, and put a name with spaces in quotes"
            )
    return (header_at, fields), rows


def _number(cell: str) -> float | None:
    """No Lab value reaches a thousand, so a comma can only be a decimal comma."""
    cell = re.sub("[−–]", "-", cell).lstrip("'")
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def _colors(header: Line, rows: list[Line]) -> ColorList:
    columns, headings = _lab_columns(header), list(map(_plain, header[1]))
    known = [headings.index(h) for h in NAME_HEADINGS if h in headings]
    colors, names = [], []
    for number, cells in rows:
        padded = cells + [""] * len(headings)
        values = [_number(padded[column]) for column in columns]
        if cells == header[1] or (cells[0].startswith("#") and None in values):
            continue
        if len(cells) > len(headings):
            raise MactError(
                f"line {number} has {len(cells)} values under {len(headings)} headings; if it has "
                "decimal commas, separate the columns with semicolons or tabs"
            )
        for (name, (low, high)), value, column in zip(LIMITS.items(), values, columns, strict=True):
            if value is None or not low <= value <= high:
                found = repr(padded[column][:40]) if padded[column] else "nothing"
                raise MactError(
                    f"line {number} has {found} for {name}; "
                    f"give a number from {low} to {high}, or remove the line"
                )
        colors.append(values)
        names.append(padded[known[0]] if known else "")
    if not colors:
        raise MactError("it has a header and no colours; add a row for each region")
    return ColorList(np.array(colors), names if any(names) else None)
