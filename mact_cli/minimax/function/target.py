"""The function to fit and the weight of its error, checked to be finite on the interval."""

import math
from collections.abc import Callable
from decimal import Decimal
from itertools import chain
from typing import NoReturn

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.arrays import Floats
from mact_cli.minimax.function.cusps import Cusp, cusp_at
from mact_cli.minimax.function.expression import ExpressionNode, quoted
from mact_cli.minimax.function.high_precision import Evaluator
from mact_cli.minimax.function.request import FitRequest
from mact_cli.minimax.function.singularities import (
    blows_up,
    cluster,
    deep_cluster,
    is_steep,
    landmarks,
    near_zeros,
    nearest_step,
)
from mact_cli.minimax.peaks import chebyshev_points
from mact_cli.options import opt

_BASE_POINTS = 301
_MOST_POINTS = 12_000
_MOST_CLUSTERS = 14
_FEWEST_WEIGHTED = 30
_NOISE = Decimal("1e-70")
# Shares of the function's size that may lie between two samples without more of them.
_UNSEEN_NEAR_ZERO, _UNSEEN = Decimal("1e-6"), Decimal("1e-12")
_JUST_UNDER = Decimal("0.999999999")
_MAY_JUMP = ("sign", "floor", "ceil", "where", "atan2", "abs")
# Irregular, so that no function is symmetric at these shares of the interval by accident.
_PROBES = (0.0137, 0.1291, 0.2873, 0.4409, 0.6131, 0.7687, 0.9043, 1.0)


class Target:
    """The function's values and weights, and a grid fine enough to follow them.

    Where the weight is infinite and the function is 0, as for the relative error of sin at 0,
    the fit must have the factor (x - root)^order. That point is left out of the grid.
    """

    def __init__(self, request: FitRequest) -> None:
        self.request = request
        self.interval = request.interval
        self.name = quoted(request.function)
        self.root: float | None = None
        self.order = 0
        self.is_deep = False  # whether a cusp at 0 takes the grid down to the smallest double
        self._function = Evaluator(request.expression)
        weight = request.weight_expression
        self._weight = Evaluator(weight) if weight else None
        self._largest = Decimal(float(np.finfo(request.type).max))
        self._values: dict[float, Decimal] = {}
        self._weights: dict[float, Decimal] = {}
        self._cusps: dict[float, Cusp] = {}
        self._aims: dict[float, Decimal] = {}

        marks = []  # the places that need care: the ends, and possible poles, kinks and jumps
        for x in chain(self.interval, landmarks(request.expression, self.interval)):
            if not blows_up(self._function, x, self.interval):
                self._find_cusp(self._function, x)
            elif not self._is_spike(x) and not self._find_cusp(self._function, x):
                self._refuse_pole(x)
            self.value(x)
            marks.append(x)
        if self._weight:
            marks += landmarks(self._weight.expression, self.interval)
            for x in marks:
                self._find_cusp(self._weight, x)
        low, high = self.interval
        self.marks = sorted({*marks, *([0.0] if low < 0 < high else [])})
        self.grid = self._resolved_grid(marks)
        if request.weight:
            self._find_root(marks)
        for x in self._cusps:
            self._sample_cusp(x)
        self.size = max(abs(self.value(x)) * self.weight(x) for x in self.grid.tolist())
        # No continuous fit can have a smaller error than this.
        self.jump_error = max(map(self._error_across, self.marks), default=Decimal(0))

    def value(self, x: float) -> Decimal:
        if x not in self._values:
            value = self._filled(self._function, x)
            if value is None:
                raise MactError(
                    f"{self.name} is not finite, or not real, at x = {x:.9g}; "
                    f"choose an {opt.INTERVAL} within its domain"
                )
            if abs(value) > self._largest:
                raise MactError(
                    f"{self.name} is too large for {self.request.type} at x = {x:.9g}; "
                    f"rescale it or narrow the {opt.INTERVAL}"
                )
            self._values[x] = value
        return self._values[x]

    def aim(self, x: float) -> Decimal:
        """The value to fit at x. Beside a cusp, it stands in for one that no double has."""
        return self._aims[x] if x in self._aims else self.value(x)

    def cusp_errors(self, fitted: Callable[[float, Decimal], Decimal]) -> dict[float, Decimal]:
        """A fit's worst error between the doubles at each cusp.

        `fitted` is its exact value at a distance from a double.
        """

        def worst(mark: float, sign: int) -> Decimal:
            def height(distance: Decimal, value: Decimal, weight: Decimal) -> Decimal:
                error = sign * (fitted(mark, distance) - value)
                if self.request.relative:
                    return error / abs(value)
                return error * (weight if self._cusps[mark].has_weight else self.weight(mark))

            return sign * max(self._cusps[mark].highest(height) or Decimal(0), Decimal(0))

        return {mark: max(worst(mark, 1), worst(mark, -1), key=abs) for mark in self._cusps}

    def weight(self, x: float) -> Decimal:
        if self.request.weight is None:
            return Decimal(1)
        if x not in self._weights:
            weight = self._weight_or_none(x)
            if weight is None and x != self.root:
                self._refuse_weight(x)
            self._weights[x] = weight or Decimal(0)
        return self._weights[x]

    def measurable(self, x: Floats) -> Floats:
        """Those of the points at which the error is defined."""
        inside = (self.interval[0] <= x) & (x <= self.interval[1]) & (x != self.root)
        return np.compress(inside, x)

    def has_parity(self, parity: str, every: int = 7) -> bool:
        """Whether it is so at the marks and at `every` so many points of the grid."""
        sign = -1 if parity == "odd" else 1
        reach = max(map(abs, self.interval))
        points = [*self.grid[::every].tolist(), *self.marks, *(reach * share for share in _PROBES)]
        for x in points:
            here = self._function(x)
            if here is not None and self.interval[0] <= x <= self.interval[1]:
                mirrored = self._function(-x)
                if mirrored is None:
                    return False
                # Weighted, since a relative error magnifies a tiny difference.
                if abs(here - sign * mirrored) * self.weight(x) > _NOISE * self.size:
                    return False
        return True

    def has_even_weight(self) -> bool:
        """Call only if the interval is symmetric."""
        pairs = ((self.weight(x), self.weight(-x)) for x in self.grid[::7].tolist())
        return all(abs(here - mirrored) <= _NOISE * here for here, mirrored in pairs)

    def _error_across(self, x: float) -> Decimal:
        """If the function jumps at x, a fit can do no better than to share the jump out."""
        if not any(node.name in _MAY_JUMP for node in self.request.expression):
            return Decimal(0)
        step = nearest_step(x, self.interval)
        low, high = max(x - step, self.interval[0]), min(x + step, self.interval[1])
        left, right = (
            (self._weight_or_none(side) if self.request.weight else 1) or 0 for side in (low, high)
        )
        if not (left and right):
            return Decimal(0)
        jump = self._function.jump
        if x in self.request.pins:  # the fit is held there, so the other side gets all of the jump
            return max(jump(low, x) * left, jump(x, high) * right) * _JUST_UNDER
        return jump(low, high) * left * right / (left + right) * _JUST_UNDER

    def _find_cusp(self, evaluate: Evaluator, x: float) -> bool:
        """Whether it is steep at x and yet finite, as x^0.01 is at 0."""
        if x not in self._cusps and is_steep(evaluate, x, self.interval):
            both = self._weight and cusp_at([self._function, self._weight], x, self.interval)
            # An infinite weight is left to the search for a root.
            if cusp := both or cusp_at([self._function], x, self.interval):
                self._cusps[x] = cusp
        return x in self._cusps

    def _is_finite(self, evaluate: Evaluator, x: float) -> bool:
        return x in self._cusps and cusp_at([evaluate], x, self.interval) is not None

    def _sample_cusp(self, x: float) -> None:
        """Let the grid show the solver the whole range of values at a cusp."""
        step = nearest_step(x, self.interval)
        size = max(abs(self.value(point)) for point in self.grid.tolist())
        extremes, fresh = self._cusps[x].extremes(step), []
        if self.request.relative and extremes and extremes[0] <= 0 <= extremes[1]:
            self._refuse_weight(x)
        if not x and extremes[1] - extremes[0] > _UNSEEN_NEAR_ZERO * size:
            self.is_deep, fresh, step = True, deep_cluster(self.interval), math.ulp(0.0)
            extremes = self._cusps[x].extremes(step)
        around = self.measurable(np.array([x, x - step, x + step])).tolist()
        for sign, extreme in zip((-1, 1), extremes, strict=False):
            free = [point for point in around if point not in (*self._aims, *self.request.pins)]
            seen = max(sign * self.value(point) for point in around)
            if free and sign * extreme - seen > _UNSEEN * size:
                fresh.append(min(free, key=lambda point: abs(self.value(point) - extreme)))
                self._aims[fresh[-1]] = extreme
        self.grid = np.union1d(self.grid, fresh)

    def _is_spike(self, x: float) -> bool:
        """Whether what looks like a pole at x is a finite spike, only a few doubles wide."""
        return self._function.peaks_finitely(x, 4 * nearest_step(x, self.interval))

    def _filled(self, evaluate: Evaluator, x: float) -> Decimal | None:
        """The value, or the limit where the expression has a removable gap."""
        value = evaluate(x)
        tips = self._cusps[x].at_mark if x in self._cusps else None
        tip = dict(zip((self._function, self._weight), tips or (), strict=False)).get(evaluate)
        # A root magnifies rounding: sin(pi x)^0.01 would be 0.1 at 1.
        if tip is not None and (value is None or evaluate.is_noisy(x)):
            return tip
        if value is not None:
            return value
        sides = [evaluate.limit(x, end - x) for end in self.interval if end != x]
        if len(sides) == 2:
            return None if None in sides else sides[1]
        if sides[0] is None and x:  # rounding may have put an end just outside the domain
            inner = math.nextafter(x, sum(self.interval) / 2)
            is_pole = blows_up(evaluate, x, self.interval) and not self._is_finite(evaluate, x)
            return None if is_pole else evaluate(inner)
        return sides[0]

    def _weight_or_none(self, x: float) -> Decimal | None:
        if self._weight:
            weight = self._filled(self._weight, x)
            return None if weight is None else abs(weight)
        return 1 / abs(self.value(x)) if self.value(x) else None

    def _resolved_grid(self, marks: list[float]) -> Floats:
        low, high = self.interval
        points = [*chebyshev_points(low, high, _BASE_POINTS), *self.marks]
        for x in dict.fromkeys([*self.request.pins, *marks[:_MOST_CLUSTERS]]):
            points += cluster(x, self.interval, 4)
        grid = np.unique(points) + 0.0
        while len(grid) < _MOST_POINTS:
            values = [self.value(x) for x in grid.tolist()]
            bottom, spread = min(values), max(values) - min(values)
            if spread <= _NOISE * abs(bottom):
                return grid
            steep = np.abs(np.diff([float((value - bottom) / spread) for value in values])) > 0.1
            wide = np.diff(grid) > (high - low) * 1e-12
            finer = np.union1d(grid, (grid[:-1] / 2 + grid[1:] / 2)[steep & wide])
            if len(finer) == len(grid):
                return grid
            grid = finer
        raise MactError(f"{self.name} oscillates too fast to follow; narrow the {opt.INTERVAL}")

    def _find_root(self, marks: list[float]) -> None:
        one, over = ExpressionNode("number", number=1.0), ExpressionNode("/", 2)
        weight = self._weight or Evaluator((one, *self.request.expression, over))
        if not self._weight:
            marks = [*near_zeros(self.request.expression, self.grid), *self.marks]
        for x in sorted({*marks, *self.interval}):
            is_pole = blows_up(weight, x, self.interval) and not self._is_finite(weight, x)
            order = self._root_order(x) if is_pole else 0
            if order and self.root is not None:
                raise MactError(
                    f"{self.name} is 0 at both {self.root:.9g} and {x:.9g}, and rounded "
                    f"coefficients can match only one; split the {opt.INTERVAL} or use absolute "
                    "error"
                )
            if order:
                self.root, self.order = x, order
        if self.root is not None:
            self._cusps.pop(self.root, None)
            self.marks = sorted({*self.marks, self.root})
            around = np.union1d(self.grid, cluster(self.root, self.interval, 4))
            self.grid = around[around != self.root]
        if sum(self.weight(x) > 0 for x in self.grid.tolist()) < _FEWEST_WEIGHTED:
            raise MactError("the weight is 0 nearly everywhere; give one that is positive")

    def _root_order(self, x: float) -> int:
        """The power of (x - root) that keeps the error finite where the weight is not."""
        low, high = self.interval
        step = nearest_step(x, self.interval) * (1 if x - low < high - x else -1)
        close, far = self.value(x + step * 2), self.value(x + step * 32)
        if not close or not far or abs(self.value(x)) > abs(close).scaleb(-20):
            if x in self.interval and self._weight_or_none(x) is not None:
                return 0  # merely large, as for the relative error of cos at pi/2
            self._refuse_weight(x)
        weights = self._weight_or_none(x + step * 2), self._weight_or_none(x + step * 32)
        growth = math.log(weights[0] / weights[1], 16) if weights[0] and weights[1] else math.inf
        order = math.ceil(min(growth, 100) - 1e-3)
        inside = low < x + step * 2 < high and low < x - step * 2 < high
        mirrored = self.value(x - step * 2) * (-1) ** order if inside else close
        corner = abs(mirrored - close) > abs(close) / 100 and abs(growth - order) < 1e-3
        vanishing = float(abs(far / close).ln()) / math.log(16)
        fractional = self.request.relative and abs(vanishing - order) > 1e-3
        inexact = float(np.dtype(self.request.type).type(x)) != x
        if corner or fractional or inexact or vanishing < growth - 1e-3:
            self._refuse_weight(x)
        return order

    def _refuse_pole(self, x: float) -> NoReturn:
        if x in self.interval:
            raise MactError(
                f"{self.name} is not finite at x = {x:.9g}; end the {opt.INTERVAL} short of it"
            )
        raise MactError(
            f"{self.name} has a pole at x = {x:.9g}, where it is not finite; "
            f"choose an {opt.INTERVAL} on one side of it"
        )

    def _refuse_weight(self, x: float) -> NoReturn:
        if self._weight:
            raise MactError(
                f"the weight is not finite at x = {x:.9g}; change it or the {opt.INTERVAL}"
            )
        raise MactError(
            f"{self.name} is 0 at x = {x:.9g}, where no fit can follow it in relative error; "
            f"drop {opt.RELATIVE} or keep the {opt.INTERVAL} clear of it"
        )
