"""`mact compare`."""

from typing import Any

import click

from mact_cli.commands.help_groups import GroupedCommand
from mact_cli.commands.options import (
    METRIC_NAMES,
    PATH,
    Amount,
    choice,
    csv_option,
    force_option,
    input_options,
    json_option,
    method_options,
    threads_option,
)

EXAMPLES = """\b
Examples:
  mact compare original.tif proof.jpg --heatmap where.png --fail-above 2
  mact compare before/ after/ --statistic p99 --fail-above 1 --csv rows.csv
  mact compare photo.png --degree 3,3 --degree 4,4 --lut tetrahedral:33
  mact compare --space hsi
  mact compare --paper
"""


@click.command("compare", cls=GroupedCommand, epilog=EXAMPLES)
@click.argument("images", metavar="[IMAGE | A B]", nargs=-1, type=PATH)
@click.option(
    "--metric",
    type=choice(*METRIC_NAMES),
    help="The formula for ΔE between A and B; itp is for HDR. Default: 2000.",
)
@click.option("--heatmap", metavar="FILE.png", type=PATH, help="Draw where the differences are.")
@click.option(
    "--fail-above", metavar="E", type=Amount(), help="Exit with 1 if the result is above E."
)
@click.option(
    "--statistic",
    type=choice("max", "mean", "p95", "p99"),
    help="What --fail-above tests. Default: max.",
)
@click.option(
    "--alpha",
    is_flag=True,
    help="Fail --fail-above if a pixel is transparent in only one of A and B.",
)
@click.option("--per-page", is_flag=True, help="Give each page or frame a row.")
@click.option(
    "--white",
    type=choice("d65", "d50"),
    help="The white point of ΔE. Default: the one that two Lab files share, else d65.",
)
@method_options(several=True, inks=False)
@click.option("--paper", is_flag=True, help="Recompute the paper's error tables.")
@input_options
@threads_option()
@csv_option
@force_option
@json_option
@click.pass_context
def command(ctx: click.Context, /, **options: Any) -> None:
    """Measure how two images differ, or a method's error.

    With A and B, two images or two folders, A is the reference. With one IMAGE, or none for all
    16.8 million colours, each method is compared with the exact transform.
    """
    from mact_cli.commands.compare_run import run_compare

    ctx.exit(run_compare(options))
