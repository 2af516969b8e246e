"""Errors in a space's own measure, for many pixels at a time."""

from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.spaces.registry import SPACES
from mact_cli.engine.backends.isa import current_isa
from mact_cli.engine.backends.pipeline import Pipeline
from mact_cli.engine.conversion import EXACT, ColorSpec, Conversion
from mact_cli.engine.differences import fill_differences
from mact_cli.engine.lowering.scheme import EXACT_SCHEME
from mact_cli.engine.route import measuring_ends, route


def exact_conversion(conversion: Conversion) -> Conversion:
    """The same conversion in double precision from end to end: what errors are measured against."""
    return replace(conversion, method=EXACT, out_dtype="float64", codes=())


@lru_cache(maxsize=32)
def exact_pipeline(conversion: Conversion, isa: str) -> Pipeline:
    exact = exact_conversion(conversion)
    return Pipeline(exact, route(exact), EXACT_SCHEME, isa)


def coordinates(spec: ColorSpec, colors: Colors) -> Colors:
    """Where colours of shape (n, 3) lie in the space in which their errors are measured."""
    space = SPACES[spec.space]
    if space.measured_in:
        way = Conversion(*measuring_ends(spec), dtype=colors.dtype.name, full_scale=1.0)
        colors = exact_pipeline(way, current_isa()).apply(colors)
    return space.flattened(colors)


def separation(spec: ColorSpec, first: Colors, second: Colors) -> Colors:
    """The distance between two arrays of `coordinates`."""
    if SPACES[spec.space].norm == 2:
        distances = np.empty(len(first))
        fill_differences("76", first, second, distances)
        return distances
    largest: Colors = reduce(np.maximum, np.abs(first - second).T)
    return largest
