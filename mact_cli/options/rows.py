"""What a row of the table is, and the check of an entry point's arguments against the rows.

An *entry point* is a command, such as "convert", or a function, such as "mact.convert".
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from mact_cli.errors import MactError, mention
from mact_cli.options.kinds import SWITCH, Kind, Unsuitable

PathLike = str | os.PathLike[str]
ProfileLike = PathLike | bytes  # an RGB space's name, or an ICC profile's path or bytes
PagesLike = int | str | slice | range | tuple[int | None, int | None]
ROWS: list["Option"] = []


class _UsualSpace(str):
    """As a signature's default, it shows as "lab", and can be told from a "lab" that was given."""


USUAL_SPACE: str = _UsualSpace("lab")


class Option:
    """In a message, `f"{row}"` mentions it, and `row(value)` mentions it with a value."""

    def __init__(
        self,
        name: str,  # its attribute on a `Request`
        kind: Kind,
        group: str,  # its heading in the help and the manual
        entries: str,  # the entry points that take it
        help: str,
        default: Any = None,
        *,
        keyword: str = "",  # if it is not the name
        flags: str = "",  # if they are not the keyword, with - for _
        alias: str = "",  # a second keyword, and so a second flag
        repeats: str = "",  # the commands in which it may be given several times
        needs: str = "",  # an option without which it has no use, where that one applies
        common: str = "",  # the commands whose help shows it first
        help_in: Mapping[str, str] = {},  # a command's own help for it
    ) -> None:
        self.name, self.kind, self.group, self.entries = name, kind, group, entries.split()
        self.help, self.help_in, self.default = help, help_in, False if kind is SWITCH else default
        self.keyword, self.alias = keyword or name, alias
        self.flags = flags.split() or [flag_of(each) for each in (self.keyword, alias) if each]
        self.repeats, self.needs, self.common = repeats.split(), needs, common.split()
        ROWS.append(self)

    def __str__(self) -> str:
        return mention(self.flags[0], "", self.keyword, "=True" if self.kind is SWITCH else "=")

    def __call__(self, value: Any) -> str:
        typed = _typed(value, " " if self.kind.words > 1 else ",")
        return mention(self.flags[0], f" {typed}", self.keyword, f"={_in_python(value)}")

    def by_alias(self, value: str) -> str:
        """For a sentence that the second name suits better."""
        return mention(flag_of(self.alias), f" {value}", self.alias, f'="{value}"')

    def help_for(self, entry: str) -> str:
        text = self.help_in.get(entry, self.help)
        if self.default and "Default" not in text:
            text += f" Default: {self.default}."
        return text + " Repeatable." * (entry in self.repeats)

    def check(self, value: Any) -> Any:
        try:
            return self.kind.parse(value)
        except Unsuitable as remedy:
            raise MactError(f"{self(value)}: {remedy}") from None


def flag_of(keyword: str) -> str:
    return "--" + keyword.rstrip("_").replace("_", "-")


def _typed(value: Any, separator: str) -> str:
    if isinstance(value, tuple | list):
        return separator.join(_typed(item, separator) for item in value)
    return f"{value:g}" if isinstance(value, float) else str(value)[:300]


def _in_python(value: Any) -> str:
    """A capital letter stands for a number, as in `interval=(A, B)`."""
    if isinstance(value, tuple):
        items = ", ".join(map(_in_python, value))
        return items if len(value) == 1 else f"({items})"
    is_text = isinstance(value, str | os.PathLike) and not (
        len(str(value)) == 1 and str(value).isupper()
    )
    return (
        f'"{value}"'
        if is_text
        else _typed(value, "")
        if isinstance(value, float)
        else str(value)[:300]
    )


def rows_of(entry: str) -> dict[str, Option]:
    return {row.name: row for row in ROWS if entry in row.entries}


def checked(entry: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, by name, with their values read. `arguments` is by keyword."""
    rows, given = rows_of(entry), {}
    for row in rows.values():
        value = arguments.get(row.keyword)
        if arguments.get(row.alias) is not None:
            if value is not None:
                raise MactError(f"{row.keyword} and {row.alias} are one keyword; give one of them")
            value = arguments[row.alias]
        if value is None or value is USUAL_SPACE or (row.kind is SWITCH and not value):
            continue
        if entry not in row.repeats:
            given[row.name] = row.check(value)
        elif value:
            given[row.name] = tuple(dict.fromkeys(map(row.check, value)))
    for row in map(rows.__getitem__, given):
        if row.needs in rows and row.needs not in given:
            raise MactError(
                f"{row} has no use without {rows[row.needs]}; add that, or leave it out"
            )
    return given


def aliases_in(arguments: Mapping[str, Any]) -> dict[str, str]:
    return {row.keyword: row.alias for row in ROWS if arguments.get(row.alias) is not None}


@contextmanager
def worded_for(arguments: Mapping[str, Any]) -> Iterator[dict[str, str]]:
    """Gives the aliases that a function's caller used. An error in the block uses them too."""
    aliases = aliases_in(arguments)
    try:
        yield aliases
    except MactError as error:
        error.use_aliases(aliases)
        raise
