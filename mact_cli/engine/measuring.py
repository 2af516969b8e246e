"""Errors in a space's own measure, for many pixels at a time."""

from dataclasses import replace

import numpy as np

from mact_cli.color.arrays import Colors, split
from mact_cli.engine.differences import fill_differences
from mact_cli.engine.plan import make_plan
from mact_cli.engine.request import EXACT, Conversion, Encoding
from mact_cli.engine.route import measured_encoding, with_formulas
from mact_cli.engine.spaces import SPACES


def exact_conversion(conversion: Conversion) -> Conversion:
    """The same conversion in double precision from end to end: what errors are measured against."""
    return replace(conversion, method=EXACT, out_dtype="float64", steps=(0.0, 0.0, 0.0))


def coordinates(encoding: Encoding, colors: Colors) -> Colors:
    """Where colours of shape (n, 3) lie in the space in which their errors are measured."""
    space = SPACES[encoding.space]
    if space.measured_in:
        plain = with_formulas(encoding)
        way = Conversion(plain, measured_encoding(plain), dtype=colors.dtype.name, maximum=1.0)
        colors = make_plan(exact_conversion(way)).apply(colors)
    return space.flattened(colors.astype(np.float64)) if space.flattened else colors


def separation(encoding: Encoding, first: Colors, second: Colors) -> Colors:
    """The distance between two arrays of `coordinates`."""
    if SPACES[encoding.space].norm == 2:
        distances = np.empty(len(first))
        one, other = (np.ascontiguousarray(each, np.float64) for each in (first, second))
        fill_differences("76", one, other, distances)
        return distances
    x, y, z = split(np.abs(first - second))
    largest: Colors = np.maximum(np.maximum(x, y), z)
    return largest
