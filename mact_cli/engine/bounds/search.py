"""Branch and bound: splits the boxes whose error limits are highest, to tighten a bound.

The highest limit among the boxes is always a true bound. The limit of a single colour shows how far
splitting could lower it, and so when to stop.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.engine.bounds.domain import Domain, snapped

Errors = Callable[[Colors, Colors], Colors]  # from boxes' lower and upper corners to their limits

CLOSE_ENOUGH = 1.3  # times the highest limit of a single colour
SPLITS_A_ROUND = 120
MOST_ROUNDS = 20
PATIENCE = 5  # the search ends after this many rounds without progress


class Aim(NamedTuple):
    goal: float = inf  # while the bound is above this, the search may take MOST_ROUNDS
    rounds: int = 6  # the most rounds otherwise
    give_up: bool = False  # as soon as one colour shows that the goal is out of reach


def worst_error(errors_in: Errors, domain: Domain, low: Colors, high: Colors, aim: Aim) -> float:
    """An upper limit over all the boxes, or infinity."""
    count, goal = low.shape[1], aim.goal
    probes = _probes(low, high)
    found = errors_in(np.hstack([low, probes]), np.hstack([high, probes]))
    errors, reached = found[:count], found[count:].max()
    history = []
    for _ in range(MOST_ROUNDS):
        history.append(worst := errors.max())
        if reached == inf or (aim.give_up and reached > goal):
            return inf
        enough = CLOSE_ENOUGH * reached if reached > goal else min(CLOSE_ENOUGH * reached, goal)
        stalls = len(history) > PATIENCE and 0.97 * history[-PATIENCE - 1] < worst < inf
        if worst <= enough or stalls or (worst <= goal and len(history) > aim.rounds):
            break
        if aim.give_up and _forecast(history) > goal:
            return inf
        order = np.argsort(-errors, kind="stable")
        chosen = order[: min(SPLITS_A_ROUND, np.count_nonzero(errors > enough))]
        kept = order[len(chosen) :]
        parts = _split(errors_in, domain, low[:, chosen], high[:, chosen], errors[chosen])
        low, high = np.hstack([low[:, kept], parts[0]]), np.hstack([high[:, kept], parts[1]])
        errors, reached = np.concatenate([errors[kept], parts[2]]), max(reached, parts[3])
    return float(errors.max())


def _forecast(history: list[float]) -> float:
    """Where the limit would end, at the pace of the last rounds."""
    if len(history) <= PATIENCE or history[-1] == inf:
        return 0.0
    pace = history[-1] / history[-PATIENCE - 1]
    return float(history[-1] * pace ** ((MOST_ROUNDS - len(history)) / PATIENCE))


def _probes(low: Colors, high: Colors) -> Colors:
    """A corner of each box: the worst colours tend to lie on the domain's faces."""
    return np.where((low == 0) & (high < high.max(axis=0)), low, high)


def _middles(low: Colors, high: Colors) -> Colors:
    """Nearer to zero than halfway, where a side spans orders of magnitude."""
    near, far = np.minimum(abs(low), abs(high)), np.maximum(abs(low), abs(high))
    thinness = np.clip(far / np.maximum(far.max(axis=0), 1e-300), 1e-3, 0.4)
    middle = np.where(near == 0, far * thinness, np.sqrt(near) * np.sqrt(far))
    middles: Colors = np.clip(np.where(high > 0, middle, -middle), low, high)
    return middles


def _split(
    errors_in: Errors, domain: Domain, low: Colors, high: Colors, errors: Colors
) -> tuple[Colors, Colors, Colors, float]:
    """Tries each axis, and keeps the best pair of halves. Also the worst single colour seen."""
    (axes, count), middle = low.shape, _middles(low, high)
    lows, highs = (np.tile(ends[:, None, None], (1, axes, 2, 1)) for ends in (low, high))
    for axis in range(axes):
        lows[axis, axis, 1] = highs[axis, axis, 0] = middle[axis]
    lows, highs = snapped(domain, lows, highs)
    probes = _probes(low, high)
    found = errors_in(*(np.hstack([ends.reshape(axes, -1), probes]) for ends in (lows, highs)))
    halves = np.minimum(found[:-count].reshape(axes, 2, count), errors)
    # Where no split helps yet, the widest side goes first.
    width = (high - low) / np.maximum(np.maximum(abs(low), abs(high)).max(axis=0), 1e-300)
    capped = np.minimum(halves, 1e30)
    score = (capped.max(axis=1) + 0.3 * capped.min(axis=1)) * (1 - 0.02 * width)
    axis, box = np.where(width > 0, score, inf).argmin(axis=0), np.arange(count)
    low, high = (
        ends.transpose(0, 2, 1, 3)[:, :, axis, box].reshape(axes, -1) for ends in (lows, highs)
    )
    return low, high, halves.transpose(1, 0, 2)[:, axis, box].ravel(), found[-count:].max()
