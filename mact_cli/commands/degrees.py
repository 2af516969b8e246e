"""Reads the value of --degree, in any of the ways that people type it."""

import re

from mact_cli.errors import MactError

_SEPARATOR = re.compile(r"\s*[,xX×/]\s*|\s+")


def parse_degree(text: str) -> tuple[int, ...]:
    """Read one to three whole numbers: `4`, `4,4`, `4, 4`, `4x4`, `4/4`, `(4,4)` or `4 4`."""
    bare = text.strip()
    if bare[:1] + bare[-1:] in ("()", "[]"):
        bare = bare[1:-1].strip()
    parts = _SEPARATOR.split(bare)
    if len(parts) > 3 or not all(re.fullmatch(r"[0-9]{1,9}", part) for part in parts):
        raise MactError(f"{text[:40]!r} is not a degree; give whole numbers, such as 5 or 4,4")
    return tuple(map(int, parts))
