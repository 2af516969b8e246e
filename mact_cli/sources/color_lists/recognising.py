"""Tells colours and lists from images. Every input is asked, so this must be quick to load."""

import os
import re

from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.images import image_kind
from mact_cli.options.kinds import RGB_NAMES

CHART = "colorchecker24"
_SUFFIXES = (".csv", ".tsv", ".txt")  # CGATS and CxF3 have too many, and go by their content
_MARK = re.compile(rb"(?i)BEGIN_DATA_FORMAT|<(?:[\w.-]+:)?cxf\b")
_HEAD_BYTES = 1 << 16


def is_typed_color(text: str) -> bool:
    """Whether it is meant as one, though it may be mistyped. A file of that name wins."""
    word = text.strip().lower()
    prefix, colon, _ = word.partition(":")
    has_form = re.fullmatch(r"#\w*", word) or (colon and prefix in (*SPACE_NAMES, *RGB_NAMES))
    return bool(has_form) and not os.path.lexists(text)


def is_chart(text: str) -> bool:
    return text.strip().lower() == CHART and not os.path.lexists(text)


def is_list(text: str) -> bool:
    if not os.path.isfile(text):
        return is_chart(text)
    if image_kind(text):
        return False
    if text.lower().endswith(_SUFFIXES):
        return True
    try:
        with open(text, "rb") as file:
            # Without its zeros, UTF-16's ASCII is plain ASCII.
            return bool(_MARK.search(file.read(_HEAD_BYTES).replace(b"\0", b"")))
    except OSError:
        return False


def names_colors(given: object) -> bool:
    return isinstance(given, str) and (is_typed_color(given) or is_list(given))
