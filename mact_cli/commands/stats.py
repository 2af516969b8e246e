"""`mact stats`."""

from typing import Any

import click

from mact_cli.color.spaces import SPACE_NAMES
from mact_cli.commands.help_groups import GroupedCommand
from mact_cli.commands.options import (
    METRIC_NAMES,
    PATH,
    Amount,
    SpaceChoice,
    choice,
    csv_option,
    input_options,
    json_option,
    level_option,
    threads_option,
)

EXAMPLES = """\b
Examples:
  mact stats apple.jpg --region 120,80,200,200 --against "#c87850"
  mact stats days/ --mask masks/ --against days/00.tif --csv colours.csv
  mact stats print.tif --grid 10x8 --against aims.txt --fail-above 3
  mact stats chart.jpg --grid 6x4 --corners 52,40,340,28,352,226,38,214 \\
      --against colorchecker24 --preview grid.png --save-profile camera.icc
  mact stats days/ --grid 6x4 --against colorchecker24 --save-profile fits/
  mact stats days/ --profile fits/ --mask masks/ --against days/00.tif
"""


class StatsCommand(GroupedCommand):
    own_headings = (
        ("Regions", "region mask grid corners"),
        ("Against a reference", "against against-white metric fail-above save-profile"),
    )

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
@click.option(
    "--space",
    metavar="SPACE",
    type=SpaceChoice(SPACE_NAMES),
    default="lab",
    help=f"{', '.join(SPACE_NAMES)}. Default: lab. cmyk needs a CMYK file.",
)
@click.option(
    "--white",
    type=choice("d65", "d50"),
    help="The white point of the figures and of ΔE. Default: d65.",
)
@click.option("--region", metavar="X,Y,W,H", multiple=True, help="A rectangle. Repeatable.")
@click.option(
    "--mask",
    metavar="FILE|FOLDER",
    type=PATH,
    help="An image in which each value but 0 marks a region, or a folder with a mask of the "
    "same name for each input.",
)
@click.option(
    "--grid",
    metavar="COLUMNSxROWS",
    help="A chart's patches, as in 6x4. The middle of each is measured.",
)
@click.option(
    "--corners",
    metavar="X,Y,X,Y,X,Y,X,Y",
    help="The grid's outer corners, clockwise from its top left. Default: the image's.",
)
@click.option(
    "--against",
    metavar="REFERENCE",
    type=PATH,
    help='Add the ΔE from a colour ("#c87850" or lab:56,28,36), an image, a folder, a CSV or CGATS '
    "list of Lab colours, or colorchecker24.",
)
@click.option(
    "--against-white", type=choice("d65", "d50"), help="The list's white point. Default: d50."
)
@click.option("--metric", type=choice(*METRIC_NAMES), help="The formula for ΔE. Default: 2000.")
@click.option("--fail-above", metavar="E", type=Amount(), help="Exit with 1 if a ΔE is above E.")
@click.option(
    "--save-profile",
    metavar="FILE.icc|FOLDER/",
    type=PATH,
    help="Fit a camera profile that brings the regions nearest to the list. A folder gets one "
    "for each image, and --profile FOLDER applies them.",
)
@input_options
@level_option
@threads_option()
@click.option("--preview", metavar="FILE.png", type=PATH, help="Draw the regions on the image.")
@csv_option
@click.option(
    "--force",
    is_flag=True,
    help="Replace a file that mact did not write, and save a profile that fits badly.",
)
@json_option
@click.pass_context
def command(ctx: click.Context, /, **options: Any) -> None:
    """Measure the colour of images, or of parts of them.

    INPUT is a file, a folder or a pattern. There is a row for each file, page and region; without
    --region, --mask or --grid, the region is the whole page.
    """
    from mact_cli.commands.stats_run import run_stats

    ctx.exit(run_stats(options))
