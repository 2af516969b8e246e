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
    force_option,
    input_max_option,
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
    help="Bits for each RGB value. Default: each image's own. Repeatable.",
)
@rgb_option(
    "--rgb",
    "Read all images as this RGB space, whatever they say. With a CMYK profile, time the "
    "conversion from its inks. Default: srgb.",
)
@rgb_option("--to-rgb", "Time the conversion to this RGB space or profile.")
@input_max_option
@bands_option
@click.option("--megapixels", metavar="N", type=Amount(), help="Tile each image to this size.")
@click.option("--peers", is_flag=True, help="Add OpenCV, libvips, scikit-image and Little CMS.")
@click.option("--paper", is_flag=True, help="Time every degree and table that the paper does.")
@threads_option("1")
@click.option(
    "--repeat",
    metavar="N",
    type=click.IntRange(1),
    help="How many times to time each method. Default: until the times are steady.",
)
@click.option("--plot", metavar="FILE", type=PATH, help="Draw speed against worst error.")
@csv_option
@force_option
@json_option
def command(**options: Any) -> None:
    """Time the methods on pixels in memory.

    A method's gain is how many times as fast as --exact it is, on each image. With no method
    chosen, it times the default and the paper's highest degree.
    """
    from mact_cli.commands.bench_run import run_bench

    run_bench(options)
