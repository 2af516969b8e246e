"""What is known of an exported file, and the comment at its head that says so."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple

from mact_cli import __version__
from mact_cli.color.spaces.registry import SPACES
from mact_cli.color.whites import white_name
from mact_cli.engine.conversion import ColorSpec, Connection, Conversion
from mact_cli.engine.plan import BoundKind
from mact_cli.minimax.emit.code import commented

MARK = "Written by mact"
WIDTH = 96


class Export(NamedTuple):
    method: str
    domain: str  # the inputs for which the bound holds
    clips: bool  # the result, to 0…1
    bound: float
    bound_kind: BoundKind
    measure: str
    terms: str  # on which the bound holds
    facts: dict[str, Any]  # more, for the JSON
    comment: str  # what starts a line of comment
    body: Iterable[str]

    @property
    def error(self) -> str:
        return f"at most {self.bound!r} {self.measure} ({self.bound_kind})"


def has_mark(start: bytes) -> bool:
    return bool(re.match(rb"(#|//) %b \S+: mact export " % MARK.encode(), start))


def title(spec: ColorSpec, connection: Connection) -> str:
    space = SPACES[spec.space]
    if space.colorimetric:
        text = f"{spec.space} {white_name(spec.white)}"
    else:
        text = f"{spec.space} of " * bool(space.transforms) + spec.device.name
    return text + f" with white at {connection.reference_white:g} cd/m2" * spec.is_absolute


def heading(export: Export, conversion: Conversion, command: str, remarks: list[str]) -> str:
    """`remarks` follow the error."""
    ends = conversion.from_spec, conversion.target
    first, last = (f"{title(spec, conversion.connection)}: {_channels(spec)}" for spec in ends)
    entries = {
        "Input": first,
        "Result": f"{last}; {'clipped to 0...1' if export.clips else 'not clipped'}",
        "Domain": export.domain,
        "Method": export.method,
        "Error": " ".join([f"{export.error}.", export.terms, *remarks]).replace("Δ", "d"),
    }
    wrapper = textwrap.TextWrapper(WIDTH, subsequent_indent=" " * 8, break_on_hyphens=False)
    lines = wrapper.wrap(f"{MARK} {__version__}: {command}")
    for label, text in entries.items():
        wrapper.initial_indent = f"{label}:".ljust(8)
        lines += wrapper.wrap(text)
    lines += [f"error_bound {export.bound!r}", f"bound_kind {export.bound_kind}"]
    return "\n".join(commented(lines, export.comment)) + "\n\n"


def _channels(spec: ColorSpec) -> str:
    channels = SPACES[spec.space].channels
    angles = ("hue", "angle")
    names = (
        f"{name} in {'degrees' if high == 360 else 'radians'}" if kind in angles else name
        for name, _, high, kind in channels
    )
    return ", ".join(names)
