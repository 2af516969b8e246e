"""What the reader of each format finds, and the checks that all of them make."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from mact_cli.color.spaces.registry import SPACES
from mact_cli.errors import MactError
from mact_cli.sources.color_lists.lights import LightStatement
from mact_cli.sources.color_lists.sheet_text import unguarded

# The spaces of instruments, with limits that are well past any surface's colour. Where a list has
# several spaces, the first of these is read.
CHANNELS = {
    "lab": {"L": (0, 200), "a": (-250, 250), "b": (-250, 250)},
    "xyz": {"X": (-1, 250), "Y": (-1, 250), "Z": (-1, 250)},
    "lch": {"L": (0, 200), "C": (0, 360), "h": (-360, 360)},
}
_LARGEST = 1e20  # no colour has more, and the formulas would overflow
UNDECODED = "\ufffd"
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?", re.IGNORECASE | re.ASCII)


def number(cell: str) -> float | None:
    """No value reaches a thousand, so a comma can only be a decimal comma."""
    cell = cell.replace("−", "-").replace("–", "-").lstrip("'")
    value = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.inf
    return value if abs(value) < _LARGEST else None


@dataclass
class Entries:
    """A list's colours as it holds them, and what it says about their light."""

    spaces: list[str] = field(default_factory=list)
    values: list[list[float]] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    statements: list[LightStatement] = field(default_factory=list)
    # White's Y, or the value of white or of full ink, where the list or its format settles it.
    full_scale: int | None = None
    rgb: str | None = None  # the RGB space or the profile that it names
    is_own: bool = False  # mact wrote it, so its values may be of any light, however bright
    is_hex: bool = False

    def add(self, place: str, name: str, space: str, cells: Sequence[str]) -> None:
        if garbled := next((cell for cell in (name, *cells) if UNDECODED in cell), None):
            raise MactError(
                f"{place} has {garbled[:40]!r}, which is in another encoding than UTF-8, such as "
                'Windows-1252; save the list as UTF-8, which Excel calls "CSV UTF-8"'
            )
        values = []
        limits = {} if self.is_own else CHANNELS.get(space, {})
        for (channel, *_), cell in zip(SPACES[space].channels, cells, strict=True):
            low, high = limits.get(channel, (-math.inf, math.inf))
            if (value := number(cell)) is None or not low <= value <= high:
                raise MactError(
                    f"{place} has {repr(cell[:40]) if cell else 'nothing'} for {channel}; "
                    f"give a number{f' from {low} to {high}' * bool(limits)}, or remove that colour"
                )
            values.append(value)
        self.spaces.append(space)
        self.values.append(values)
        self.names.append(unguarded(name))
