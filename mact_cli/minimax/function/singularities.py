"""Finds where an expression may have a pole, a corner or a spike, from its structure."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from itertools import pairwise

import numpy as np

from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.function.expression import Expression, ExpressionNode, branches, depends_on_x
from mact_cli.minimax.function.high_precision import Evaluator
from mact_cli.minimax.peaks import chebyshev_points, climb, local_maxima

_SCAN_POINTS = 257
_MOST_PER_EXPRESSION = 64
_MINUS, _ONE = ExpressionNode("-", 2), ExpressionNode("number", number=1.0)


def landmarks(expression: Expression, interval: tuple[float, float]) -> Iterator[float]:
    """The places where some denominator or argument is 0, or is nearest to it."""
    grid = chebyshev_points(*interval, _SCAN_POINTS)
    found: set[float] = set()
    for part in dict.fromkeys(critical_parts(expression)):
        if depends_on_x(part):
            # Inner parts come first, so what they revealed is sampled in the outer ones.
            fresh = set(near_zeros(part, np.union1d(grid, [*found, *_origin(interval)]))) - found
            yield from sorted(fresh)
            found |= fresh


def _origin(interval: tuple[float, float]) -> list[float]:
    return [0.0] if interval[0] < 0 < interval[1] else []


def critical_parts(expression: Expression) -> Iterator[Expression]:
    """Expressions that are 0 wherever this one may fail to be smooth."""
    for node, arguments in branches(expression):
        first = arguments[0]
        if node.name == "/":
            yield arguments[1]
        elif node.name in ("min", "max"):
            yield (*first, *arguments[1], _MINUS)
        elif node.name == "tan":
            yield (*first, ExpressionNode("cos", 1))
        elif node.name in ("asin", "acos", "atanh", "acosh", "log1p"):
            yield (*first, ExpressionNode("abs", 1), _ONE, _MINUS)
        elif node.name in ("gamma", "lgamma", "floor", "ceil"):
            yield (*first, ExpressionNode("pi"), ExpressionNode("*", 2), ExpressionNode("sin", 1))
        elif node.name not in ("+", "-", "*", "negate", "sin", "cos"):
            yield from arguments[:2]


def near_zeros(expression: Expression, grid: Floats) -> list[float]:
    """The doubles at which the expression's size is 0 or has an inner minimum."""
    evaluate = cache(Evaluator(expression))

    def depth(x: float) -> Decimal:
        value = evaluate(x)
        return Decimal("-Infinity") if value is None else -abs(value)

    points = grid.tolist()
    values = [evaluate(x) for x in points]
    crossings = [
        i
        for i, (left, right) in enumerate(pairwise(values))
        if left and right and (left < 0) != (right < 0)
    ]
    found = [_bisect(evaluate, points[i], points[i + 1]) for i in crossings[:_MOST_PER_EXPRESSION]]
    dips = local_maxima(np.array([float(depth(x)) for x in points])).tolist()
    beside_crossing = {*crossings, *(i + 1 for i in crossings)}
    for i in [i for i in dips if i not in beside_crossing][:_MOST_PER_EXPRESSION]:
        if values[i] == 0:
            found.append(points[i])
        elif 0 < i < len(points) - 1:
            found.append(climb(depth, grid, i, tolerance=0))
    return found


def _bisect(evaluate: Callable[[float], Decimal | None], low: float, high: float) -> float:
    rising = (evaluate(low) or 0) < 0
    while low < (middle := (low + high) / 2) < high:
        value = evaluate(middle)
        if not value:
            return middle
        low, high = (middle, high) if (value < 0) == rising else (low, middle)
    return min(low, high, key=lambda x: abs(evaluate(x) or Decimal(0)))


def nearest_step(x: float, interval: tuple[float, float]) -> float:
    """The least distance from x that is worth sampling."""
    return math.ulp(x) if x else math.ldexp(interval[1] - interval[0], -110)


def cluster(x: float, interval: tuple[float, float], ratio: float) -> list[float]:
    """Points that close in on x from both sides."""
    low, high = interval
    least = nearest_step(x, interval)
    points = [x, x - least, x + least]
    distance = (high - low) / 100
    while distance > least:
        points += [x - distance, x + distance]
        distance /= ratio if distance > (high - low) * 1e-9 else ratio**3
    return [point for point in points if low <= point <= high]


def deep_cluster(interval: tuple[float, float]) -> list[float]:
    """Points that go on from a cluster around 0, down to the smallest double."""
    top = math.frexp(nearest_step(0.0, interval))[1]
    distances = [math.ldexp(1, exponent) for exponent in range(-1074, top, 6)]
    return [x for size in distances for x in (size, -size) if interval[0] <= x <= interval[1]]


def blows_up(evaluate: Evaluator, x: float, interval: tuple[float, float]) -> bool:
    """Whether the value shows no sign of settling as doubles close in on x."""
    return _settles_slowly(evaluate, x, interval, Decimal("0.8"))


def is_steep(evaluate: Evaluator, x: float, interval: tuple[float, float]) -> bool:
    """Whether it is about as steep beside x as a square root is beside 0, or steeper."""
    return _settles_slowly(evaluate, x, interval, Decimal("0.005"))


def _settles_slowly(
    evaluate: Evaluator, x: float, interval: tuple[float, float], share: Decimal
) -> bool:
    """Whether the last step towards x changes it by more than this share of the step before."""
    least = 2 * nearest_step(x, interval)
    for end in interval:
        ratio = min(4096.0, math.sqrt(abs(end - x) / least) / 2)
        if ratio < 8:
            continue
        step = math.copysign(least, end - x)
        close, middle, far = (evaluate(x + step * ratio**k) for k in range(3))
        if close is None or middle is None or far is None:
            continue
        last, earlier = abs(close - middle), abs(middle - far)
        if last > earlier * share > abs(close).scaleb(-40):
            return True
    return False
