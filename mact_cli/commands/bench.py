"""`mact bench`."""

from typing import Any

import click

from mact_cli.commands.help_groups import GroupedCommand
from mact_cli.commands.options import (
    METRIC_NAMES,
    PATH,
    Amount,
    bands_option,
    choice,
    csv_option,
    json_option,
    method_options,
    rgb_option,
    threads_option,
)

EXAMPLES = """\b
Examples:
  mact bench --dataset dir/
  mact bench --space lab --peers --plot speed.png
  mact bench --dataset photo.png --megapixels 16 --peers
  mact bench --dataset photo.png --peers --profile press.icc
  mact bench --degree 3,3 --degree 4,4 --lut tetrahedral:33
  mact bench --paper --csv times.csv
"""


@click.command("bench", cls=GroupedCommand, epilog=EXAMPLES)
@click.option("--dataset", metavar="DIR", type=PATH, help="Images to time. Default: all colours.")
@method_options(several=True)
@click.option(
    "--metric", type=choice(*METRIC_NAMES), multiple=True, help="Time a colour difference."
)
@click.option(
    "--depth",
    type=choice("8", "16", "float"),
    multiple=True,
    help="Of the RGB pixels. Default: each image's own. Repeatable.",
)
@rgb_option("--rgb", "How RGB is read, whatever the files say, or a press. Default: srgb.")
@rgb_option("--to-rgb", "Time the way to this RGB space or press.")
@click.option("--input-max", metavar="V", type=Amount(), help="The value of white: 4095, 255…")
@bands_option
@click.option("--megapixels", metavar="N", type=Amount(), help="Tile each image to this size.")
@click.option("--peers", is_flag=True, help="Add OpenCV, libvips, scikit-image and Little CMS.")
@click.option("--paper", is_flag=True, help="Time every degree and table that the paper does.")
@threads_option("1")
@click.option(
    "--repeat", metavar="N", type=click.IntRange(1), help="Timed rounds. Default: until steady."
)
@click.option("--plot", metavar="FILE", type=PATH, help="Draw speed against worst error.")
@csv_option
@json_option
def command(**options: Any) -> None:
    """Time the methods on pixels in memory.

    The gain is the exact transform's time over the method's, for each image. With no method
    chosen, it times the default and the paper's highest degree.
    """
    from mact_cli.commands.bench_run import run_bench

    run_bench(options)
