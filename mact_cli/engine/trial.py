"""Finds a plan's worst error by running it, against the exact transform."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import all_colors
from mact_cli.engine.measuring import coordinates, exact_conversion, separation
from mact_cli.engine.plan import Plan, make_plan
from mact_cli.engine.threads import ordered_map, usable_cores

PIECE = 1 << 16  # colours at a time
CLIMBERS = 256  # how many of the worst colours of each piece the search goes on from


def worst_of_all_colors(plans: Sequence[Plan]) -> list[float]:
    """For plans of one conversion from 8-bit RGB. Every input is tried, so this is a proof."""
    pieces = ordered_map(partial(_worst_from, plans), range(0, 1 << 24, PIECE), usable_cores())
    return [float(worst) for worst in np.max(list(pieces), axis=0)]


def _errors(plans: Sequence[Plan], rgb: Colors) -> list[Colors]:
    conversion = plans[0].conversion
    target = conversion.target
    exact = coordinates(target, make_plan(exact_conversion(conversion)).apply(rgb))
    return [separation(target, coordinates(target, plan.apply(rgb)), exact) for plan in plans]


def _worst_from(plans: Sequence[Plan], start: int) -> list[float]:
    white = np.uint8(min(plans[0].conversion.maximum, 255))
    colors = np.minimum(all_colors(start, start + PIECE), white)
    return [errors.max() for errors in _errors(plans, colors)]


def _starting_points(random: np.random.Generator) -> Iterator[Colors]:
    """Tables are worst near black, near the cube's faces and near the greys."""
    for power in (1, 1, 1, 1, 2, 4, 8):
        colors = random.random((PIECE, 3)) ** power
        yield colors
        yield colors * random.random((PIECE, 1)) ** 4
        yield colors * (random.random((PIECE, 3)) < 0.6)
        yield colors[:, :1] * (1 - random.random((PIECE, 3)) * random.random((PIECE, 1)) ** 4)


def worst_found(plan: Plan) -> float:
    """For a plan from float32 RGB. The worst of many random colours are moved by ever smaller
    random steps, wherever that raises their error. The search may miss the very worst."""
    random = np.random.default_rng(0)
    worst = []
    for colors in _starting_points(random):
        rgb = colors.astype(np.float32)
        worst.append(rgb[np.argsort(_errors([plan], rgb)[0])[-CLIMBERS:]])
    rgb = np.concatenate(worst)
    (errors,) = _errors([plan], rgb)
    for step in np.geomspace(0.02, 1e-5, 120):
        moved = (rgb + step * random.standard_normal(rgb.shape)).clip(0, 1).astype(np.float32)
        (found,) = _errors([plan], moved)
        rgb, errors = np.where((found > errors)[:, None], moved, rgb), np.fmax(found, errors)
    return float(errors.max())
