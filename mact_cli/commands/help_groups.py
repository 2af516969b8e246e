"""Sorts a command's options under headings in its --help."""

import click

# The first heading that names an option takes it. Any other option comes first, under "Options".
HEADINGS = {
    "Method": "poly rational degree coefficients max-error exact lut pieces per-octave full-range",
    "The error to minimise": "interval relative weight odd even pin",
    "Code": "type emit name",
    "What the input means": "rgb from from-white input-max bands level region max-pixels",
    "Profiles and white": "to-rgb intent bpc white reference-white",
    "The file written": "format depth output-max for compress quality tile pyramid metadata "
    "background",
    "Running": "force skip-existing threads scheduler repeat",
    "Reports": "prove save preview heatmap plot csv quiet json help",
}


class GroupedCommand(click.Command):
    own_headings: tuple[tuple[str, str], ...] = ()  # a command's own, shown before HEADINGS

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        names = dict(self.own_headings) | HEADINGS
        groups: dict[str, list[tuple[str, str]]] = {name: [] for name in ("Options", *names)}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (row := option.get_help_record(ctx)):
                flags = {flag.lstrip("-") for flag in option.opts}
                headings = (name for name, known in names.items() if flags & set(known.split()))
                groups[next(headings, "Options")].append(row)
        for heading, rows in groups.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)
