"""`mact compare`."""

from typing import Any

import click

from mact_cli.commands.options import PATH, TableCommand
from mact_cli.commands.start_up import load_numpy

EXAMPLES = """\b
Examples:
  mact compare original.tif proof.jpg --heatmap where.png --fail-above 2
  mact compare before/ after/ --statistic p99 --fail-above 1 --csv rows.csv
  mact compare master.mov encoded.mp4 --metric itp --plot frames.png
  mact compare aims.txt measured.csv --fail-above 2
  mact compare photo.png --degree 3,3 --degree 4,4 --lut tetrahedral:33
  mact compare --space hsi
  mact compare --paper
"""


@click.command("compare", cls=TableCommand, epilog=EXAMPLES)
@click.argument("images", metavar="[IMAGE | A B]", nargs=-1, type=PATH)
@click.pass_context
def command(ctx: click.Context, /, images: tuple[str, ...], **options: Any) -> None:
    """Measure how two images differ, or a method's error.

    With A and B, two images, videos, folders, colours or lists, A is the reference. With one IMAGE,
    or none for all 16.8 million colours, each method is compared with the exact transform.
    """
    load_numpy()
    from mact_cli.commands.compare_run import run_compare

    ctx.exit(run_compare(images, options))
