"""`mact bench`."""

from typing import Any

import click

from mact_cli.commands.options import TableCommand

EXAMPLES = """\b
Examples:
  mact bench --dataset dir/
  mact bench --space lab --peers --plot speed.png
  mact bench --dataset photo.png --megapixels 16 --peers
  mact bench --dataset photo.png --peers --profile press.icc
  mact bench --dataset photo.png --peers --look film.cube
  mact bench --degree 3,3 --degree 4,4 --lut tetrahedral:33
  mact bench --paper --csv times.csv
"""


@click.command("bench", cls=TableCommand, epilog=EXAMPLES)
def command(**options: Any) -> None:
    """Time the methods on pixels in memory.

    A method's gain is how many times as fast as --exact it is, on each image. With no method
    chosen, it times the default and the paper's highest degree.
    """
    from mact_cli.commands.bench_run import run_bench

    run_bench(options)
