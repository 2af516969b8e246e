"""A table's error has no formula, so it is measured against the exact transform."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import all_colors
from mact_cli.engine.bounds import MARGIN, derive_bound
from mact_cli.engine.elementary import Scheme
from mact_cli.engine.measuring import coordinates, exact_conversion, separation
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.route import reference_route
from mact_cli.engine.threads import ordered_map, usable_cores

PIECE = 1 << 16
CLIMBERS = 256


def measure_bound(plan: Plan) -> float:
    """Over every 8-bit colour; for deeper input, by a search between them, with a margin."""
    conversion = plan.conversion
    if (conversion.dtype, conversion.maximum) == ("uint8", 255):
        starts = range(0, 1 << 24, PIECE)
        worst = max(ordered_map(partial(_worst_from, plan), starts, usable_cores()))
    else:
        on_floats = make_plan(replace(conversion, dtype="float32", maximum=1.0))
        worst = MARGIN * _search(on_floats)
    steps = reference_route(conversion.source, conversion.target)
    return worst + (derive_bound(conversion, steps, Scheme(exact=True)) or 0.0)


def _errors(plan: Plan, rgb: Colors) -> Colors:
    target = plan.conversion.target
    exact = make_plan(exact_conversion(plan.conversion)).apply(rgb)
    return separation(target, coordinates(target, plan.apply(rgb)), coordinates(target, exact))


def _worst_from(plan: Plan, start: int) -> float:
    return float(_errors(plan, all_colors(start, start + PIECE)).max())


def _starting_points(random: np.random.Generator) -> Iterator[Colors]:
    """Tables are worst near black, near the cube's faces and near the greys."""
    for power in (1, 1, 1, 1, 2, 4, 8):
        colors = random.random((PIECE, 3)) ** power
        yield colors
        yield colors * random.random((PIECE, 1)) ** 4
        yield colors * (random.random((PIECE, 3)) < 0.6)
        yield colors[:, :1] * (1 - random.random((PIECE, 3)) * random.random((PIECE, 1)) ** 4)


def _search(plan: Plan) -> float:
    random = np.random.default_rng(0)
    worst = []
    for colors in _starting_points(random):
        rgb = colors.astype(np.float32)
        worst.append(rgb[np.argsort(_errors(plan, rgb))[-CLIMBERS:]])
    rgb = np.concatenate(worst)
    errors = _errors(plan, rgb)
    for reach in np.geomspace(0.02, 1e-5, 120):
        moved = (rgb + reach * random.standard_normal(rgb.shape)).clip(0, 1).astype(np.float32)
        found = _errors(plan, moved)
        rgb, errors = np.where((found > errors)[:, None], moved, rgb), np.fmax(found, errors)
    return float(errors.max())
