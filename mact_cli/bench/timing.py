"""Times contenders side by side, so that a noisy machine slows them all alike."""

import time
from collections.abc import Callable, Sequence

ROUNDS = 7
STEADY_SECONDS = 0.03  # a small image is repeated until each contender has run this long
ENOUGH_SECONDS = 2.0  # a slow contender stops after this long, once it has been timed once
MOST_ROUNDS = 200


def best_times(
    contenders: Sequence[Callable[[], object]],
    repeat: int | None,
    clock: Callable[[], float] = time.perf_counter,
) -> list[float]:
    """Each one's best time, in seconds, over `repeat` rounds in which they take turns.

    A round to warm up comes first. With no `repeat`, the constants above decide when to stop.
    """
    times: list[list[float]] = [[] for _ in contenders]

    def wants_more(taken: list[float]) -> bool:
        rounds, spent = len(taken) - 1, sum(taken[1:])
        if repeat:
            return rounds < repeat
        if rounds >= 1 and sum(taken) > ENOUGH_SECONDS:
            return False
        return rounds < ROUNDS or (spent < STEADY_SECONDS and rounds < MOST_ROUNDS)

    while waiting := [k for k, taken in enumerate(times) if wants_more(taken)]:
        for k in waiting:
            start = clock()
            contenders[k]()
            times[k].append(clock() - start)
    return [min(taken[1:]) for taken in times]
