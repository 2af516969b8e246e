"""`mact stats`."""

from typing import Any

import click

from mact_cli.commands.options import PATH, TableCommand
from mact_cli.commands.start_up import load_numpy

EXAMPLES = """\b
Examples:
  mact stats apple.jpg --region 120,80,200,200 --against "#c87850"
  mact stats days/ --mask masks/ --against days/00.tif --csv colours.csv
  mact stats clip.mp4 --region 100,100,64,64 --plot drift.png
  mact stats print.tif --grid 10x8 --against aims.txt --fail-above 3
  mact stats chart.jpg --grid 6x4 --corners 52,40,340,28,352,226,38,214 \\
      --against colorchecker24 --preview grid.png --save-profile camera.icc
  mact stats days/ --grid 6x4 --against colorchecker24 --save-profile fits/
  mact stats days/ --profile fits/ --mask masks/ --against days/00.tif
"""


class StatsCommand(TableCommand):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """The eight numbers of --corners may also be eight words, or four pairs."""
        if "--corners" in args:
            start = end = args.index("--corners") + 1
            numbers: list[str] = []
            while end < len(args) and len(numbers) < 8 and _is_numbers(args[end]):
                numbers += args[end].replace(",", " ").split()
                end += 1
            args = [*args[:start], *[",".join(numbers)] * bool(numbers), *args[end:]]
        return super().parse_args(ctx, args)


def _is_numbers(word: str) -> bool:
    return any(map(str.isdigit, word)) and set(word) <= set("0123456789+-., ")


@click.command("stats", cls=StatsCommand, epilog=EXAMPLES)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
@click.pass_context
def command(ctx: click.Context, /, inputs: tuple[str, ...], **options: Any) -> None:
    """Measure the colour of images, or of parts of them.

    INPUT is a file, a folder, a pattern, or - for y4m on stdin. There is a row for each file, page
    and region; without --region, --mask or --grid, the region is the whole page.
    """
    load_numpy()
    from mact_cli.commands.stats_run import run_stats

    ctx.exit(run_stats(inputs, options))
