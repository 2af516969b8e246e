"""Finds a pipeline's worst error by running it, against the exact transform."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.rgb import all_colors
from mact_cli.engine.backends.isa import current_isa
from mact_cli.engine.backends.pipeline import Pipeline
from mact_cli.engine.measuring import coordinates, exact_pipeline, separation
from mact_cli.engine.threads import ordered_map, usable_cores

PIECE = 1 << 16  # colours at a time
CLIMBERS = 256  # how many of the worst colours of each piece the search goes on from


def worst_of_all_colors(pipelines: Sequence[Pipeline]) -> list[float]:
    """For pipelines of one conversion from 8-bit RGB. Every input is tried, so this is a proof."""
    pieces = ordered_map(partial(_worst_from, pipelines), range(0, 1 << 24, PIECE), usable_cores())
    return [float(worst) for worst in np.max(list(pieces), axis=0)]


def _errors(pipelines: Sequence[Pipeline], rgb: Colors) -> list[Colors]:
    conversion = pipelines[0].conversion
    target = conversion.target
    exact = coordinates(target, exact_pipeline(conversion, current_isa()).apply(rgb))
    return [separation(target, coordinates(target, each.apply(rgb)), exact) for each in pipelines]


def _worst_from(pipelines: Sequence[Pipeline], start: int) -> list[float]:
    full_scale = np.uint8(min(pipelines[0].conversion.full_scale, 255))
    colors = np.minimum(all_colors(start, start + PIECE), full_scale)
    return [errors.max() for errors in _errors(pipelines, colors)]


def _starting_points(random: np.random.Generator) -> Iterator[Colors]:
    """Tables are worst near black, near the cube's faces and near the greys."""
    for power in (1, 1, 1, 1, 2, 4, 8):
        colors = random.random((PIECE, 3)) ** power
        yield colors
        yield colors * random.random((PIECE, 1)) ** 4
        yield colors * (random.random((PIECE, 3)) < 0.6)
        yield colors[:, :1] * (1 - random.random((PIECE, 3)) * random.random((PIECE, 1)) ** 4)


def worst_found(pipeline: Pipeline) -> float:
    """For a pipeline from float32 RGB. The worst of many random colours are moved by ever smaller
    random steps, wherever that raises their error. The search may miss the very worst."""
    random = np.random.default_rng(0)
    worst = []
    for colors in _starting_points(random):
        rgb = colors.astype(np.float32)
        worst.append(rgb[np.argsort(_errors([pipeline], rgb)[0])[-CLIMBERS:]])
    rgb = np.concatenate(worst)
    (errors,) = _errors([pipeline], rgb)
    for step in np.geomspace(0.02, 1e-5, 120):
        moved = (rgb + step * random.standard_normal(rgb.shape)).clip(0, 1).astype(np.float32)
        (found,) = _errors([pipeline], moved)
        rgb, errors = np.where((found > errors)[:, None], moved, rgb), np.fmax(found, errors)
    return float(errors.max())
