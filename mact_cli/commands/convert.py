"""`mact convert`."""

import sys
from typing import Any

import click

from mact_cli.commands.options import PATH, TableCommand
from mact_cli.commands.start_up import load_numpy
from mact_cli.options import opt

EXAMPLES = """\b
Examples:
  mact convert in.tif --space lab --degree 4,4
  mact convert photo.jpg --for photoshop --preview channels.png
  mact convert scans/ -o lab/ --input-max 4095 --compress zstd
  mact convert in.lab.tif --space rgb -o back.png
  mact convert photos/ --format jpg --quality 85 -o web/
  mact convert photo.tif --to-profile press.icc --bpc
  mact convert clip.mp4 --pages 100:110 -o "stills/{page:04}.jpg"
  mact convert "#c87850" lab:56,28,36 --space oklch
  mact convert aims.txt --to-profile press.icc -o inks.csv
  mact convert slide.svs --pyramid --compress jpeg
  mact convert slide.svs --level 1 --region 2000,1000,512,512
"""


@click.command("convert", cls=TableCommand, epilog=EXAMPLES)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
@click.pass_context
def command(ctx: click.Context, /, inputs: tuple[str, ...], **options: Any) -> None:
    """Convert images or colours, and state the worst error.

    INPUT is a file, a folder or a pattern. Without -o, in.tif becomes in.lab.tif beside it.
    A colour such as "#c87850" or lab:56,28,36, or a list (CSV, CGATS, CxF3), is shown as a table.
    With no method chosen, the error in Lab is at most 0.001 ΔE76, where about 1 can be seen.
    """
    if len(inputs) == 1 and _is_worth_a_head_start(inputs[0], options):
        from mact_cli.images.read.jpeg import head_start

        head_start.give(inputs[0])
    load_numpy()
    from mact_cli.commands.convert_run import run_convert

    ctx.exit(run_convert(inputs, options))


def _is_worth_a_head_start(path: str, options: dict[str, Any]) -> bool:
    """Not if an option may leave the file undecoded, or limits the threads."""
    limits = (opt.SKIP_EXISTING, opt.MAX_PIXELS, opt.SCHEDULER, opt.THREADS)
    is_limited = any(options[row.keyword] for row in limits)
    is_jpeg = path.lower().endswith((".jpg", ".jpeg"))
    return is_jpeg and not is_limited and "numpy" not in sys.modules
