"""The first table of a CGATS.17 (ISO 28178) or IT8 file, also after a spreadsheet has saved it."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

from mact_cli.errors import MactError
from mact_cli.sources.color_lists import columns
from mact_cli.sources.color_lists.columns import Line
from mact_cli.sources.color_lists.entries import CHANNELS, Entries

_PADDING = ' \t",;'
_KEYWORD = re.compile(r"\w*")
_WORD = re.compile(r'"((?:[^"]|"")*+)"|(#.*)|([^\s"]+)')
_FIELD = re.compile(r"[^\s\",;]+")


def is_cgats(text: str) -> bool:
    return bool(re.search(r'(?i)(?:^|[\r\n])[ \t",;]{0,80}BEGIN_DATA_FORMAT\b', text))


def read_cgats(lines: list[str], asked: tuple[str, ...]) -> Entries:
    fields: list[str] = []
    data: list[tuple[int, str]] = []
    remarks: list[tuple[int, str]] = []
    section, declared, header_at, has_commas = "", None, 0, False
    for number, line in enumerate(lines, 1):
        if not (bare := line.strip(_PADDING).strip()):
            continue
        keyword = match[0].upper() if (match := _KEYWORD.match(bare)) else ""
        if keyword == "END_DATA":
            break
        if keyword in ("BEGIN_DATA_FORMAT", "BEGIN_DATA"):
            section, header_at = keyword, header_at or number
            if not (line := bare[len(keyword) :].strip(_PADDING)):
                continue
        if line.lstrip().startswith("#") or not section:
            remarks.append((number, line))
            if keyword == "NUMBER_OF_SETS" and (count := re.search(r"\d+", bare)):
                declared = count[0].lstrip("0")
        elif section == "BEGIN_DATA":
            data.append((number, line))
        else:
            names = line.partition("#")[0].strip(_PADDING)
            fields += _FIELD.findall(names)
            has_commas |= "," in names
            if fields and fields[-1].upper() == "END_DATA_FORMAT":
                section, fields = "", fields[:-1]
    else:
        raise MactError("it ends before END_DATA, so it may be cut short; save or copy it again")
    if not (space := columns.space_of(fields, (*asked, *CHANNELS))):
        columns.refuse_lookalikes((header_at, fields))
    if not (space := space or columns.space_of(fields, columns.DEVICES)):
        raise MactError(
            "its fields lack LAB_L, LAB_A and LAB_B, and those of XYZ, RGB and CMYK; "
            "export it with Lab values"
        )
    if declared not in (None, str(len(data) or "")):
        raise MactError(
            f"NUMBER_OF_SETS is {(declared or '0')[:20]}, and it has {len(data)} rows; "
            "mend one of the two"
        )
    rows = [_row(number, line, len(fields), has_commas) for number, line in data]
    entries = columns.from_table((header_at, fields), space, rows, remarks)
    # The standard has inks in per cent. Argyll's files have RGB so too.
    if space in columns.DEVICES:
        is_argylls = lines[0].startswith("CTI")
        entries.full_scale = 100 if space == "cmyk" or is_argylls else None
    return entries


def _row(number: int, line: str, count: int, has_commas: bool) -> Line:
    """The first way to split the line that gives each field a value."""
    found = []
    for cells in _splits(line, has_commas):
        if len(cells) >= count and not any(cells[count:]):
            return number, cells[:count]
        found.append(len(cells))
    remedy = "give each field one, and put a name with spaces in quotes"
    if has_commas and max(found) > count:
        remedy = "if it has decimal commas, separate the values with tabs"
    values = max(found) if has_commas else len(_words(line))
    raise MactError(f"line {number} has {values} values for {count} fields; {remedy}")


def _splits(line: str, has_commas: bool) -> Iterator[list[str]]:
    """Tabs come first, since some instruments leave the quotes off a name with spaces.

    Commas come last, where they may be decimal commas.
    """
    for separator in "\t;, " if has_commas else "\t; ,":
        if separator == " ":
            yield _words(line)
        elif separator in line:
            with suppress(csv.Error):
                (cells,) = csv.reader([line], delimiter=separator, skipinitialspace=True)
                # A comment may follow the last value.
                if not line.rstrip().endswith('"'):
                    cells[-1] = cells[-1].partition(" #")[0]
                yield [cell.strip() for cell in cells]


def _words(line: str) -> list[str]:
    return [
        quoted.replace('""', '"') or bare.rstrip(",;")
        for quoted, comment, bare in _WORD.findall(line)
        if not comment and bare not in (",", ";")
    ]
