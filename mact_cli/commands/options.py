"""Makes a command's flags and help from the table of options."""

from collections.abc import Callable
from typing import Any

import click

from mact_cli.commands.display import remember_aliases
from mact_cli.options import Option, opt, rows_of

COMMON = "Common options"  # the heading of those that the help shows first
PATH = click.Path(readable=False)


def _flag(row: Option, command: str) -> click.Option:
    def complete(ctx: click.Context, param: click.Parameter, typed: str) -> list[Any]:
        names = [name for name in row.kind.choices if name.startswith(typed.lower())]
        return names or (PATH.shell_complete(ctx, param, typed) if row.kind.names_file else [])

    # Values stay text here. The row reads them, as it does for Python.
    value = {"metavar": row.kind.metavar, "nargs": row.kind.words, "shell_complete": complete}
    settings: dict[str, Any] = value if row.kind.metavar else {"is_flag": True}
    names, repeats = [*row.flags, row.keyword], command in row.repeats
    return click.Option(names, multiple=repeats, help=row.help_for(command), **settings)


class TableCommand(click.Command):
    """A command whose options are the table's rows for its name, under the rows' headings."""

    def __init__(
        self,
        name: str,
        callback: Callable[..., Any],
        params: list[click.Parameter],
        **settings: Any,
    ) -> None:
        rows = sorted(rows_of(name).values(), key=lambda row: name not in row.common)
        self._groups = {
            _flag(row, name): COMMON if name in row.common else row.group for row in rows
        }
        super().__init__(name, callback=callback, params=[*params, *self._groups], **settings)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        typed = {word.partition("=")[0] for word in args}
        aliased = (row.flags for row in rows_of(self.name or "").values() if row.alias)
        remember_aliases({usual: other for usual, other in aliased if other in typed})
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (line := option.get_help_record(ctx)):
                sections.setdefault(self._groups.get(option, opt.REPORTS), []).append(line)
        for heading, lines in sections.items():
            with formatter.section(heading):
                formatter.write_dl(lines)
