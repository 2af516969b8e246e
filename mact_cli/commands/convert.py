"""`mact convert`."""

from typing import Any

import click

from mact_cli.commands.options import PATH, TableCommand

EXAMPLES = """\b
Examples:
  mact convert in.tif --space lab --degree 4,4
  mact convert photo.jpg --for photoshop --preview channels.png
  mact convert scans/ -o lab/ --input-max 4095 --compress zstd
  mact convert in.lab.tif --space rgb -o back.png
  mact convert photos/ --format jpg --quality 85 -o web/
  mact convert photo.tif --to-profile press.icc --bpc
  mact convert slide.svs --pyramid --compress jpeg
  mact convert slide.svs --level 1 --region 2000,1000,512,512
"""


@click.command("convert", cls=TableCommand, epilog=EXAMPLES)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
@click.pass_context
def command(ctx: click.Context, /, inputs: tuple[str, ...], **options: Any) -> None:
    """Convert images, and state the worst error.

    INPUT is a file, a folder or a pattern. Without -o, in.tif becomes in.lab.tif beside it.
    With no method chosen, the error in Lab is at most 0.001 ΔE76, where about 1 can be seen.
    """
    from mact_cli.commands.convert_run import run_convert

    ctx.exit(run_convert(inputs, options))
