"""Looks for the places where a table is worst."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine.threads import ordered_map, usable_cores
from mact_cli.export.cube.table import CubeTable

PIECE = 1 << 14  # places at a time
CLIMBERS = 128  # how many of each piece's worst places the search goes on from
STEPS = np.geomspace(0.4, 1e-3, 40)  # in cells


class Finds(NamedTuple):
    places: Colors
    errors: Colors

    @property
    def worst(self) -> float:
        return float(self.errors.max())

    def worst_few(self, count: int) -> "Finds":
        chosen = np.argsort(self.errors)[-count:]
        return Finds(self.places[chosen], self.errors[chosen])


def glance(table: CubeTable, suspects: Colors | None = None) -> Finds:
    """A short search that needs no baked table. `suspects` were bad places in a similar one."""
    random = np.random.default_rng(0)
    places = _starts(random, table.size, PIECE // 4)
    if suspects is not None:
        near = suspects.repeat(PIECE // 4 // len(suspects), axis=0)
        near = near + random.standard_normal(near.shape) / (table.size - 1)
        places = np.vstack([places, _on_creases(random, table.size, near.clip(0, 1))])
    finds = Finds(places, table.errors_unbaked(places)).worst_few(CLIMBERS)
    return _climbed(table.errors_unbaked, finds, table.size, random, STEPS[::4])


def search(table: CubeTable, count: int) -> Finds:
    """From about `count` random places. It may miss the very worst."""

    def piece(seed: int) -> Finds:
        places = _starts(np.random.default_rng(seed), table.size, PIECE)
        return Finds(places, table.errors(places)).worst_few(CLIMBERS)

    first = piece(0)  # alone, since it bakes the table
    pieces = [first, *ordered_map(piece, range(1, count // PIECE), usable_cores())]
    finds = Finds(*map(np.concatenate, zip(*pieces, strict=True))).worst_few(PIECE // 2)
    random = np.random.default_rng(count)
    finds = _climbed(table.errors, finds, table.size, random, STEPS)
    return _climbed(
        table.errors, finds.worst_few(2 * CLIMBERS), table.size, random, STEPS.repeat(3)
    )


def _starts(random: np.random.Generator, size: int, count: int) -> Colors:
    """Errors peak on the cube's faces, and near black."""
    places = random.random((count, 3))
    places[::4] **= 3
    places[1::4] *= random.random((len(places[1::4]), 1))
    places = np.where(random.random((count, 3)) < 0.1, places.round(), places)
    return _on_creases(random, size, places)


def _on_creases(random: np.random.Generator, size: int, places: Colors) -> Colors:
    """Moves most places to an edge, a face or a diagonal of their cell."""
    cells, inside = np.divmod(places * (size - 1), 1)
    inside = np.where(random.random(places.shape) < 0.5, inside[:, :1], inside)
    inside = np.where(random.random(places.shape) < 0.3, inside.round(), inside)
    moved: Colors = ((cells + inside) / (size - 1)).clip(0, 1)
    return moved


def _climbed(
    errors_at: Callable[[Colors], Colors],
    finds: Finds,
    size: int,
    random: np.random.Generator,
    steps: Colors,
) -> Finds:
    """Takes each random step that raises the error. Half of them keep to an edge or a diagonal."""
    places, errors = finds
    for step in steps:
        move = step * random.standard_normal(places.shape)
        along = move[:, :1] * (random.random(places.shape) < 0.5)
        move = np.where(random.random((len(places), 1)) < 0.5, along, move)
        moved = (places + move / (size - 1)).clip(0, 1)
        found = errors_at(moved)
        places, errors = np.where((found > errors)[:, None], moved, places), np.fmax(found, errors)
    return Finds(places, errors)
