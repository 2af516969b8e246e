"""`mact convert`."""

from typing import Any

import click

from mact_cli.commands.options import (
    PATH,
    Amount,
    choice,
    input_options,
    json_option,
    method_options,
    rgb_option,
    threads_option,
)

EXAMPLES = """\b
Examples:
  mact convert in.tif --space lab --degree 4,4
  mact convert photo.jpg --for photoshop --preview channels.png
  mact convert scans/ -o lab/ --input-max 4095 --compress zstd
  mact convert in.lab.tif --space rgb -o back.png
"""


@click.command("convert", epilog=EXAMPLES)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
@click.option("-o", "--output", type=PATH, help="A .tif, .png or .npy file, or a folder.")
@method_options(several=False)
@input_options
@rgb_option("--to-rgb", "The RGB space that --space rgb writes. Default: srgb.")
@click.option("--white", type=choice("d65", "d50"), help="The result's white. Default: d65.")
@click.option(
    "--depth", type=choice("float", "16", "8"), help="Default: float; for rgb, the original's."
)
@click.option(
    "--output-max", metavar="V", type=Amount(), help="The value of white in integer RGB output."
)
@click.option(
    "--for", "reader", type=choice("photoshop", "imagej"), help="Write what that program opens."
)
@click.option("--compress", type=choice("none", "zstd", "deflate", "lzw"), help="Default: none.")
@click.option("--preview", metavar="FILE.png", type=PATH, help="Draw the input and its channels.")
@click.option("--force", is_flag=True, help="Replace an output that is not as mact left it.")
@click.option("--skip-existing", is_flag=True, help="Resume: keep outputs that match the request.")
@threads_option("the cores that the process may use")
@click.option(
    "--scheduler", metavar="ADDRESS", help="Spread files over a Dask cluster, or 'local'."
)
@click.option("-q", "--quiet", is_flag=True, help="Print only warnings and errors.")
@json_option
@click.pass_context
def command(ctx: click.Context, /, **options: Any) -> None:
    """Convert images, and state the worst error.

    INPUT is a file, a folder or a pattern. Without -o, in.tif becomes in.lab.tif beside it.
    With no method chosen, the error is at most 0.001 ΔE76.
    """
    from mact_cli.commands.convert_run import run_convert

    ctx.exit(run_convert(options))
