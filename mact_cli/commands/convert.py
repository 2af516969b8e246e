"""`mact convert`."""

from typing import Any

import click

from mact_cli.commands.help_groups import GroupedCommand
from mact_cli.commands.options import (
    PATH,
    Amount,
    choice,
    input_options,
    json_option,
    level_option,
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
  mact convert photos/ --format jpg --quality 85 -o web/
  mact convert photo.tif --to-profile press.icc --bpc
  mact convert slide.svs --pyramid --compress jpeg
  mact convert slide.svs --level 1 --region 2000,1000,512,512
"""


@click.command("convert", cls=GroupedCommand, epilog=EXAMPLES)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--output", type=PATH, help="A .tif, .png, .jpg, .webp or .npy file, or a folder."
)
@click.option(
    "--format",
    metavar="[tif|png|jpg|webp|npy]",
    type=choice("tif", "tiff", "png", "jpg", "jpeg", "webp", "npy"),
    help="The outputs' format, if -o names no file. Default: tif.",
)
@method_options(several=False)
@input_options
@level_option
@click.option("--region", metavar="X,Y,W,H", help="Read only this part, in the level's pixels.")
@rgb_option(
    "--to-rgb",
    "The RGB space or ICC profile that --space rgb or cmyk writes. Default for rgb: srgb.",
)
@click.option("--white", type=choice("d65", "d50"), help="The result's white point. Default: d65.")
@click.option(
    "--depth",
    type=choice("float", "16", "8"),
    help="Bits for each value. Default: float; for rgb and cmyk, the original's.",
)
@click.option(
    "--output-max",
    metavar="V",
    type=Amount(),
    help="The stored value of white in integer RGB output.",
)
@click.option(
    "--for",
    "reader",
    type=choice("photoshop", "imagej"),
    help="Write a TIFF that suits this program.",
)
@click.option(
    "--compress",
    type=choice("none", "zstd", "deflate", "lzw", "jpeg"),
    help="A TIFF's compression. Default: none.",
)
@click.option(
    "--quality", metavar="N", type=int, help="The quality of JPEG and WebP, 1…100. Default: 90."
)
@click.option("--tile", metavar="N", type=int, help="Write a TIFF in tiles of N × N pixels.")
@click.option(
    "--pyramid", is_flag=True, help="Add smaller copies, for viewers. Implies --tile 256."
)
@click.option(
    "--metadata",
    type=choice("rights", "all", "none"),
    help="Keep the author and copyright, all EXIF, XMP and IPTC, or nothing. Default: rights.",
)
@click.option(
    "--background",
    metavar="#RRGGBB",
    help="What shows through where a JPEG cannot hold alpha. Default: #ffffff.",
)
@click.option("--preview", metavar="FILE.png", type=PATH, help="Draw the input and its channels.")
@click.option(
    "--force",
    is_flag=True,
    help="Replace a file that mact did not write, or wrote from another source or region.",
)
@click.option(
    "--skip-existing", is_flag=True, help="Resume: keep outputs made with the same options."
)
@threads_option()
@click.option(
    "--scheduler", metavar="ADDRESS", help="Spread files over a Dask cluster, or 'local'."
)
@click.option("-q", "--quiet", is_flag=True, help="Print only notes and errors.")
@json_option
@click.pass_context
def command(ctx: click.Context, /, **options: Any) -> None:
    """Convert images, and state the worst error.

    INPUT is a file, a folder or a pattern. Without -o, in.tif becomes in.lab.tif beside it.
    With no method chosen, the error in Lab is at most 0.001 ΔE76, where about 1 can be seen.
    """
    from mact_cli.commands.convert_run import run_convert

    ctx.exit(run_convert(options))
