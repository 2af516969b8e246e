"""Reads a .cube file, in Adobe's spelling or DaVinci Resolve's, as a table's elements.

The two formats are as OpenColorIO reads them. The flags for video range are from Resolve's notes.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from io import StringIO
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.icc.tables import Affine, CurveSet, Element, Nodes
from mact_cli.errors import MactError

# The first is Adobe's limit, and the second the most nodes that kernels/grid.h takes.
LARGEST_SIZES = {"LUT_1D_SIZE": 65536, "LUT_3D_SIZE": 161}
LARGEST_NUMBER, NARROWEST_DOMAIN = 1e9, 1e-9
NUMBER_COUNTS = {
    **dict.fromkeys(LARGEST_SIZES, 1),
    **dict.fromkeys(("DOMAIN_MIN", "DOMAIN_MAX"), 3),
    **dict.fromkeys(("LUT_1D_INPUT_RANGE", "LUT_3D_INPUT_RANGE"), 2),
    **dict.fromkeys(("LUT_IN_VIDEO_RANGE", "LUT_OUT_VIDEO_RANGE"), 0),
}
TITLES = ("TITLE", "BMD_TITLE")
VIDEO_BLACK, VIDEO_WHITE = 64 / 1023, 940 / 1023
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# Older programs for Windows print infinity as 1.#INF, which must not pass for 1 and a comment.
_COMMENT = re.compile(r"#(?<!\.#)")


class _Stated(NamedTuple):
    """What follows a keyword."""

    numbers: tuple[float, ...]
    line: int


def read_cube(content: bytes) -> list[Element]:
    """Raises MactError with the line, the cause and the remedy; the caller knows the file."""
    # A byte that is not of this encoding becomes U+FFFD, which does no harm in a title.
    text = content.decode(json.detect_encoding(content), "replace")
    text = text.rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    keywords, head = _keywords(text)
    samples, side = (_size(keywords, name) for name in LARGEST_SIZES)
    rows = _rows(text, head, samples + side**3)
    elements: list[Element] = []
    if "LUT_IN_VIDEO_RANGE" in keywords:
        elements.append(_line(VIDEO_WHITE - VIDEO_BLACK, VIDEO_BLACK))
    if samples:
        elements += _onto_unit(*_domain(keywords, "LUT_1D_INPUT_RANGE", is_first=True))
        elements.append(CurveSet(tuple(rows[:samples].T)))
    if side:
        elements += _onto_unit(*_domain(keywords, "LUT_3D_INPUT_RANGE", is_first=not samples))
        red_last = rows[samples:].reshape(side, side, side, 3)
        elements.append(Nodes(np.ascontiguousarray(red_last.transpose(2, 1, 0, 3)), False))
    if "LUT_OUT_VIDEO_RANGE" in keywords:
        elements += _onto_unit(np.full(3, VIDEO_BLACK), np.full(3, VIDEO_WHITE))
    return elements


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and words, without comments and empty lines."""
    for number, line in enumerate(StringIO(text, newline=None), 1):
        if words := _COMMENT.split(line, maxsplit=1)[0].split():
            yield number, words


def _keywords(text: str) -> tuple[dict[str, _Stated], int]:
    """Also the count of the lines before the first row."""
    keywords: dict[str, _Stated] = {}
    head = 0
    for line, (word, *rest) in _lines(text):
        name = word.partition('"')[0].upper()
        if name in NUMBER_COUNTS:
            stated = _Stated(_numbers(rest, NUMBER_COUNTS[name], line, name), line)
            if keywords.setdefault(name, stated).numbers != stated.numbers:
                earlier = keywords[name].line
                raise MactError(f"line {line}: {name} is not as on line {earlier}; keep one")
        elif name not in TITLES:
            if _NUMBER.match(word) or not re.search("(?i)LUT_[13]D_SIZE", text):
                break
            raise MactError(
                f"line {line}: {word[:40]!r} is no keyword of a .cube; "
                "if the line is a remark, start it with #"
            )
        head = line
    if not keywords.keys() & LARGEST_SIZES:
        raise MactError(
            "it is no ICC profile, and has no LUT_3D_SIZE or LUT_1D_SIZE before its rows; "
            "give a .cube file or a device link"
        )
    return keywords, head


def _numbers(words: list[str], count: int, line: int, what: str) -> tuple[float, ...]:
    for word in words:
        if _NUMBER.fullmatch(word) and abs(float(word)) <= LARGEST_NUMBER:
            continue
        if word.upper() in (*NUMBER_COUNTS, *TITLES):
            cause = "is out of place; put each keyword on its own line, before the rows"
        elif "," in word:
            cause = "has a comma; write decimal points, with spaces between the numbers"
        else:
            cause = f"is not a number within ±{LARGEST_NUMBER:.0e}; correct it"
        raise MactError(f"line {line}: {word[:40]!r} {cause}")
    if len(words) != count:
        wanted = f"{count} number{'s' * (count != 1)}"
        raise MactError(f"line {line}: {what} needs {wanted}, and has {len(words)}; correct it")
    return tuple(map(float, words))


def _size(keywords: dict[str, _Stated], name: str) -> int:
    if name not in keywords:
        return 0
    (size,), line = keywords[name]
    if not (size.is_integer() and 2 <= size <= LARGEST_SIZES[name]):
        raise MactError(
            f"line {line}: {name} is {size:.10g}; "
            f"save the look with a size from 2 to {LARGEST_SIZES[name]}"
        )
    return int(size)


def _rows(text: str, head: int, count: int) -> Colors:
    """NumPy reads them quickly. Only if it is in doubt are they read one by one."""
    if any(line > head for line, _ in _lines(text)) and ".#" not in text:
        with suppress(ValueError):
            found = np.loadtxt(StringIO(text, newline=None), skiprows=head, ndmin=2)
            if found.shape == (count, 3) and np.abs(found).max() <= LARGEST_NUMBER:
                return found
    found, seen, line = np.empty((count, 3)), 0, head
    for line, words in _lines(text):
        if line <= head:
            continue
        row = _numbers(words, 3, line, "a row")
        if seen == count:
            raise MactError(
                f"line {line}: its size calls for {count:,} rows, and there are more; "
                "correct the size, or export the look again"
            )
        found[seen], seen = row, seen + 1
    if seen < count:
        raise MactError(
            f"line {line}: it ends after {seen:,} rows, and its size calls for {count:,}; "
            "copy or export the look again"
        )
    return found


def _domain(keywords: dict[str, _Stated], name: str, is_first: bool) -> tuple[Colors, Colors]:
    """The inputs at a table's ends. `name` is Resolve's keyword for them. Adobe's are for the
    file's input, and so for its first table."""
    own = keywords.get(name)
    ends = np.repeat(own.numbers if own else (0.0, 1.0), 3).reshape(2, 3)
    line = own.line if own else 0
    for end, keyword in zip(ends, ("DOMAIN_MIN", "DOMAIN_MAX"), strict=True):
        if is_first and (stated := keywords.get(keyword)):
            if own and (end != stated.numbers).any():
                raise MactError(
                    f"line {stated.line}: {keyword} contradicts {name} on line {own.line}; keep one"
                )
            end[:], line = stated.numbers, max(line, stated.line)
    if (ends[1] - ends[0]).min() < NARROWEST_DOMAIN:
        raise MactError(f"line {line}: the range of its input does not rise; correct that")
    return ends[0], ends[1]


def _line(factor: float | Colors, shift: float | Colors) -> Affine:
    return Affine(np.eye(3) * factor, np.zeros(3) + shift)


def _onto_unit(low: Colors, high: Colors) -> list[Affine]:
    """What takes low…high to 0…1."""
    is_unit = not low.any() and (high == 1).all()
    return [] if is_unit else [_line(1 / (high - low), -low / (high - low))]
