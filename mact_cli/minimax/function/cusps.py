"""A cusp is a place where a finite function is so steep that much of it lies between two doubles.

abs(x - 1/3)^0.01 is above 0.68 at every double, and yet falls to 0.
"""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.function.approach import LOCATED_BITS, Approach
from mact_cli.minimax.function.expression import depends_on_x
from mact_cli.minimax.function.high_precision import Evaluator, to_decimal
from mact_cli.minimax.function.singularities import critical_parts, nearest_step
from mact_cli.minimax.peaks import climb, local_maxima
from mact_cli.options import opt

_MOST_CLIMBS = 24
_FLAT = 1e-12
# Takes the distance from the mark, the function's value and the weight's.
Height = Callable[[Decimal, Decimal, Decimal], Decimal]


class _NoValueError(MactError):
    def __init__(self) -> None:
        super().__init__(
            "the function or its weight is not finite, or not real, beside a very steep point; "
            f"keep the {opt.INTERVAL} clear of it"
        )


class _Side:
    """One way in to the tip. Its samples thin out with depth, as its features do."""

    def __init__(self, evaluators: list[Evaluator], mark: float, point: Any, step: float) -> None:
        self._approaches = [Approach(evaluate, point, step) for evaluate in evaluators]
        self._shift = _finite(to_decimal(evaluators[0].mp.fsub(point, mark, exact=True)))
        limits = [limit for approach in self._approaches if (limit := approach.limit())]
        if len(limits) < len(evaluators):
            raise _NoValueError
        self.tips = [value for value, _ in limits]
        self._depths = [0.0]
        while self._depths[-1] < max(depth for _, depth in limits):
            self._depths.append(self._depths[-1] + max(2, self._depths[-1] // 16))

    def check_bounded(self) -> None:
        """A pole may lie on the way, as in 1/(x^0.001 - 0.3). The top of its peak is not flat."""
        heights: list[Height] = [lambda _, value, __: abs(value), lambda _, __, weight: weight]
        for height in heights:
            size = abs(self._height(height, 0.0))
            for depth in self._summits(height, (-math.inf, math.inf)):
                top, beside = (self._height(height, depth * k) for k in (1, 1 + _FLAT))
                if abs(top - beside) > max(top, size) / 10**6:
                    raise _NoValueError

    def heights(self, height: Height, room: tuple[float, float]) -> Iterator[Decimal]:
        """Those at the tip and at the summits, where the distance is within `room`."""
        if room[0] <= self._shift <= room[1]:
            yield height(self._shift, self.tips[0], abs([*self.tips, Decimal(1)][1]))
        for depth in self._summits(height, room):
            yield self._height(height, depth)

    def _distance(self, depth: float) -> Decimal:
        return self._shift + _finite(to_decimal(self._approaches[0].offset(depth)))

    def _height(self, height: Height, depth: float) -> Decimal:
        values = [_finite(approach.value(depth)) for approach in self._approaches]
        return height(self._distance(depth), values[0], abs([*values, Decimal(1)][1]))

    def _summits(self, height: Height, room: tuple[float, float]) -> list[float]:
        depths = np.array([d for d in self._depths if room[0] <= self._distance(d) <= room[1]])
        sizes = np.array([float(self._height(height, depth)) for depth in depths.tolist()])
        summits = sorted(local_maxima(sizes).tolist(), key=lambda i: -sizes[i])[:_MOST_CLIMBS]
        return [climb(lambda d: self._height(height, d), depths, i, _FLAT) for i in summits]


def _finite(value: Decimal | None) -> Decimal:
    if value is None:
        raise _NoValueError
    return value


class Cusp:
    """The function, and then any weight, between a mark and the doubles beside it."""

    def __init__(
        self, evaluators: list[Evaluator], mark: float, interval: tuple[float, float]
    ) -> None:
        point, step = _tip_near(evaluators, mark), nearest_step(mark, interval)
        self.has_weight = len(evaluators) > 1
        self._room = interval[0] - mark, interval[1] - mark
        self._sides = [
            _Side(evaluators, mark, point, math.copysign(step, room)) for room in self._room if room
        ]
        for side in self._sides:
            side.check_bounded()
        # The values at the mark, if the tip is that very double and both sides meet there.
        first, last = self._sides[0].tips, self._sides[-1].tips
        meet = all(abs(a - b) <= abs(a).scaleb(-25) for a, b in zip(first, last, strict=True))
        self.at_mark = first if meet and point == mark else None

    def highest(self, height: Height, reach: float = math.inf) -> Decimal | None:
        """Within `reach` of the mark. None if the cusp lies outside the interval."""
        room = max(self._room[0], -reach), min(self._room[1], reach)
        found = [each for side in self._sides for each in side.heights(height, room)]
        return max(found, default=None)

    def extremes(self, reach: float) -> list[Decimal]:
        """The function's least and greatest value within `reach` of the mark, if there are any."""
        depth = self.highest(lambda _, value, __: -value, reach)
        top = self.highest(lambda _, value, __: value, reach)
        return [] if depth is None or top is None else [-depth, top]


def cusp_at(evaluators: list[Evaluator], mark: float, interval: tuple[float, float]) -> Cusp | None:
    """None unless they stay finite, and have limits."""
    try:
        return Cusp(evaluators, mark, interval)
    except _NoValueError:
        return None


def _tip_near(evaluators: list[Evaluator], mark: float) -> Any:
    """The zero of an argument that this double stands for, such as 1/3; or else the double."""
    parts = (part for evaluate in evaluators for part in critical_parts(evaluate.expression))
    for part in dict.fromkeys(parts) if mark else ():
        if depends_on_x(part) and (zero := _zero_near(Evaluator(part), mark)) is not None:
            return zero
    return evaluators[0].mp.fadd(mark, 0, exact=True)


def _zero_near(evaluate: Evaluator, mark: float) -> Any:
    """By zooming in on its least size, since it need not change sign."""
    mp, ulp = evaluate.mp, math.ulp(mark)
    smallness = LOCATED_BITS + max(0, -math.frexp(ulp)[1])

    def beside(x: Any, step: Any) -> list[tuple[Any, Any]]:
        points = [mp.fadd(x, offset, exact=True) for offset in (step, -step)]
        values = [evaluate.nodes(point, smallness, {})[-1].value for point in points]
        return [(abs(v), point) for v, point in zip(values, points, strict=True) if v is not None]

    here, around = beside(mark, 0), beside(mark, 4 * ulp)
    if not here or not around:
        return None
    best, outer = here[0], max(around)[0]
    if best[0] >= outer / 2:
        return None
    # Below this it is 0 at the mark but for rounding, as sin(pi x) is at 1.
    if best[0] > mp.ldexp(outer, -2 * LOCATED_BITS):
        for halvings in range(LOCATED_BITS + 2):
            best = min([best, *beside(best[1], mp.ldexp(ulp, 1 - halvings))])
    return best[1] if best[0] <= mp.ldexp(outer, -60) else None
