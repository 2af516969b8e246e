"""Splits the interval until no cell can hold an error much above one that is known to occur."""

import heapq
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count, pairwise
from typing import NamedTuple, NoReturn

from flint import arb, arb_poly, ctx

from mact_cli.errors import MactError
from mact_cli.minimax.function.target import Target
from mact_cli.minimax.limits import ProofClock
from mact_cli.minimax.number_format import FORMATS
from mact_cli.minimax.proof.enclosure import Expansion, TermList
from mact_cli.minimax.proof.spans import Ball, Span, absolute, hull
from mact_cli.minimax.proof.taylor import VANISHING_BITS
from mact_cli.minimax.rounding.machine_fit import MachineFit
from mact_cli.minimax.rounding.rounding_limit import rounding_limit, up
from mact_cli.options import opt

_BITS, _GAP_BITS = 448, 2400
_NARROWEST = 2.0 ** (64 - _BITS)  # a cell's width, over its distance from 0
_DEEPEST = arb(2) ** -1200
_TOLERANCE = 1 + 2.0**-14
_ROUNDING_TOLERANCE = 1.03
# Arb's precision is one setting for the whole process.
_arb_settings = threading.RLock()


class _CellBound(NamedTuple):
    limit: float  # no error in the cell is above this
    reached: float  # an error this large does occur, so no splitting can get below it


@contextmanager
def _precision(bits: int, terms: int) -> Iterator[None]:
    with _arb_settings:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


class FitProver:
    def __init__(
        self, target: Target, fit: MachineFit, max_error: float, clock: ProofClock
    ) -> None:
        self._target, self._fit, self._clock = target, fit, clock
        self._max_error = max_error
        self._number = FORMATS[fit.type]
        self._negligible = float(target.size.scaleb(-40))
        digits = math.log10(float(target.size) / max(max_error, self._negligible, 5e-324) + 1)
        self._series_terms = 8 + round(0.7 * min(digits, 40))
        self._gaps: dict[float, Ball] = {}
        self._known: dict[tuple[object, ...], tuple[_CellBound, float]] = {}

        terms = self._terms = TermList(fit)
        request = target.request
        function = terms.expression(request.expression)
        ratio = terms.add("/", terms.add("numerator"), terms.add("denominator"))
        self._error = terms.add("-", ratio, function)
        self._weight = terms.number(1)
        if request.weight:
            if weight := request.weight_expression:
                self._weight = terms.expression(weight)
            else:
                self._weight = terms.add("/", self._weight, function)
            self._error = terms.add("*", self._error, self._weight)
        for _ in range(target.order):  # rounding_limit gives its result divided by t^order
            shifted = terms.add("-", terms.add("x"), terms.number(fit.center))
            t = terms.add("/", shifted, terms.number(fit.scale))
            self._weight = terms.add("*", self._weight, t)

    def exact_error(self, interval: tuple[float, float]) -> float:
        """An upper limit of the error in exact arithmetic, over every real x of `interval`."""
        with _precision(_BITS, self._series_terms):
            return self._upper_limit(interval, lambda cell: self._enclose(cell)[0], 0.0)

    def evaluated_error(self, interval: tuple[float, float]) -> float:
        """An upper limit of the emitted code's error, over the type's numbers in `interval`."""
        root, reached = self._target.root, 0.0
        with _precision(_BITS, self._series_terms):
            # Underflow is worst right beside a root, which splitting would be slow to reach.
            for end in interval:
                if root is not None and end != root:
                    beside = self._number.step(root, math.copysign(math.inf, end - root))
                    exact, _ = self._enclose(hull([arb(root), arb(beside)]))
                    found = exact.limit + self._rounding_at(beside)
                    reached = max(reached, found if math.isfinite(found) else 0.0)
            return self._upper_limit(interval, self._with_rounding, reached)

    def _upper_limit(
        self, interval: tuple[float, float], bound: Callable[[Span], _CellBound], reached: float
    ) -> float:
        started = time.monotonic()
        low, high = interval
        cuts = sorted({low, high, *(x for x in self._target.marks if low < x < high)})
        fresh = [Span(arb(left), arb(right)) for left, right in pairwise(cuts)]
        reached = max(reached, self._max_error, self._negligible)
        pending: list[tuple[float, int, Span]] = []
        turns = count()
        while True:
            for cell in fresh:
                found = bound(cell)
                reached = max(reached, found.reached)
                heapq.heappush(pending, (-found.limit, -next(turns), cell))
            limit, cell = -pending[0][0], pending[0][2]
            if limit <= reached * _TOLERANCE and limit < math.inf:
                self._clock.left -= time.monotonic() - started
                return max(limit, self._max_error)
            middle = cell.ball.mid()
            if time.monotonic() - started > self._clock.left:
                self._refuse(
                    "within a minute", f"narrow the {opt.INTERVAL}, simplify the function,"
                )
            if cell.high - cell.low > max(abs(middle) * _NARROWEST, _DEEPEST):
                heapq.heappop(pending)
                fresh = [Span(cell.low, middle), Span(middle, cell.high)]
            elif limit < math.inf:  # a jump, which no splitting resolves
                reached, fresh = limit, []
            else:
                cause = f"near x = {float(middle):.9g}, where it may have no finite limit"
                self._refuse(cause, f"keep the {opt.INTERVAL} clear of it, rewrite the function,")

    def _refuse(self, cause: str, remedy: str) -> NoReturn:
        raise MactError(
            f"the error for {self._target.name} cannot be proved {cause}; {remedy} or drop "
            f"{opt.PROVE}"
        )

    def _enclose(self, cell: Span) -> tuple[_CellBound, float]:
        """The error in exact arithmetic, and the weight's largest size."""
        key = (*cell.low.man_exp(), *cell.high.man_exp())
        if key not in self._known:
            self._known[key] = self._enclose_afresh(cell)
        return self._known[key]

    def _enclose_afresh(self, cell: Span) -> tuple[_CellBound, float]:
        middle = cell.ball.mid()
        values = Expansion(self._terms, cell, middle).values
        error, weight = values[self._error], values[self._weight]
        if error is None or weight is None:
            self._check_outside(cell)
            return _CellBound(0.0, 0.0), 0.0
        limit, heaviest = error.span.size, weight.span.size
        at_middle = hull([error.series.at[0]]) if error.series else error.span
        for mark in () if error.series else self._target.marks:
            if arb(mark) in cell:  # at one of its two ends
                with _precision(_GAP_BITS, self._series_terms + 4):
                    values = Expansion(self._terms, cell, self._gap(mark), at_gap=True).values
                if (error := values[self._error]) and (weight := values[self._weight]):
                    limit, heaviest = min(limit, error.span.size), min(heaviest, weight.span.size)
        return _CellBound(limit, absolute(at_middle).doubles[0]), heaviest

    def _check_outside(self, cell: Span) -> None:
        """Rounding may have put an end just outside the domain, and the fit allows that too."""
        x = float(cell.ball.mid())
        if not any(
            all(abs(edge - end) <= 2 * math.ulp(end) for edge in cell)
            for end in self._target.interval
        ):
            self._refuse(f"near x = {x:.9g}, where it is not real", f"narrow the {opt.INTERVAL}")

    def _gap(self, mark: float) -> Ball:
        """The zero of a divisor that this double stands for, such as pi; or else the double."""
        if mark not in self._gaps:
            with _precision(_GAP_BITS, 3):
                zeros = [self._zero_near(mark, divisor) for divisor in self._terms.divisors()]
            self._gaps[mark] = next((zero for zero in zeros if zero is not None), arb(mark))
        return self._gaps[mark]

    def _zero_near(self, mark: float, divisor: int) -> Ball | None:
        """By Schröder's method, which is as quick at a multiple zero as at a simple one."""
        x, radius = arb(mark), arb(2) ** (-VANISHING_BITS - 100)
        for turn in range(12):
            found = Expansion(self._terms, Span(x, x), x).values[divisor]
            if found is None or found.series is None:
                return None
            value, slope, bend = (found.series.at[k] for k in range(3))
            if value.contains(0):
                return arb(x, radius) if turn else x
            step = value * slope / (slope * slope - 2 * value * bend)
            if not abs(step) <= 4 * math.ulp(mark):
                return None
            x = (x - step).mid()
            if abs(step) < radius:
                return arb(x, radius)
        return None

    def _with_rounding(self, cell: Span) -> _CellBound:
        exact, heaviest = self._enclose(cell)
        low, high = cell.doubles
        first, last = self._number.at_least(low), self._number.at_most(high)
        first = first if first >= cell.low else self._number.step(first, math.inf)
        last = last if last <= cell.high else self._number.step(last, -math.inf)
        if first > last:
            return _CellBound(0.0, 0.0)
        rounding = self._rounding(first, last)
        if rounding == math.inf and first == last:
            cause = f"at x = {first:.9g}, where {self._fit.type} may overflow or divide by 0"
            self._refuse(cause, "lower the degree")
        limit = up(exact.limit + (rounding and rounding * heaviest))
        nearest = min(max(self._number.rounded(low / 2 + high / 2), first), last)
        return _CellBound(limit, exact.reached + self._rounding_at(nearest))

    def _rounding(self, first: float, last: float) -> float:
        """x is a polynomial over [−1, 1], so that terms which cancel do so in the enclosure too."""
        x = arb_poly([(arb(first) + last) / 2, (arb(last) - first) / 2])
        unit = arb(0, 1)
        return rounding_limit(
            self._fit,
            x,
            lambda value: hull([value(unit)]).doubles,
            (first, last),
            self._target.order,
        )

    def _rounding_at(self, x: float) -> float:
        """Roughly the least limit of weighted rounding that any cell around x can get."""
        weight = 1.0
        if self._target.request.weight:
            with _precision(_GAP_BITS if abs(x) < 1e-20 else _BITS, 2):
                found = Expansion(self._terms, Span(arb(x), arb(x)), arb(x)).values[self._weight]
            weight = absolute(found.span).doubles[0] if found else 0.0
        allowed = self._rounding(x, x) * weight * _ROUNDING_TOLERANCE
        return allowed if math.isfinite(allowed) else 0.0
