"""Encloses an expression over a cell of x, in three ways, and keeps the tightest.

Taylor's theorem is used where the expression is smooth or has a removable gap, plain intervals at
kinks, jumps and where a root is 0, and power laws where those would give 0 × ∞.
"""

from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly, arb_series

from mact_cli.minimax.function.expression import Expression
from mact_cli.minimax.proof import spans, taylor
from mact_cli.minimax.proof.power_law import PowerLaw, combine
from mact_cli.minimax.proof.spans import Ball, Span, hull
from mact_cli.minimax.proof.taylor import SMOOTH, Taylor, constant
from mact_cli.minimax.rounding.machine_fit import MachineFit

_BASES = {"2": 2.0, "10": 10.0}


class Term(NamedTuple):
    """An operation on earlier terms, or a leaf: x, pi, e, a number, or the fit's P or Q."""

    name: str
    arguments: tuple[int, ...] = ()
    number: float = 0.0


class TermList:
    """Expressions that share their common parts. A term is known by its place in the list."""

    def __init__(self, fit: MachineFit) -> None:
        self.fit = fit
        self.places: dict[Term, int] = {}
        self.varying: set[int] = set()

    def number(self, value: float) -> int:
        return self.places.setdefault(Term("number", number=value), len(self.places))

    def add(self, name: str, *arguments: int) -> int:
        if name == "hypot":
            squares = (self.add("pow", side, self.number(2)) for side in arguments)
            return self.add("sqrt", self.add("+", *squares))
        if name[:3] == "exp" and name[3:] in _BASES:
            return self.add("pow", self.number(_BASES[name[3:]]), *arguments)
        if name[:3] == "log" and name[3:] in _BASES:
            base = self.add("log", self.number(_BASES[name[3:]]))
            return self.add("/", self.add("log", *arguments), base)
        if name == "pow" and arguments[1] in self.varying:
            logarithm = self.add("log", self.add("abs", arguments[0]))
            size = self.add("exp", self.add("*", arguments[1], logarithm))
            return self.add("varying_power", *arguments, size)
        if name == "*" and arguments[0] == arguments[1]:  # so that it is known not to be negative
            return self.add("pow", arguments[0], self.number(2))
        place = self.places.setdefault(Term(name, arguments), len(self.places))
        if name in ("x", "numerator", "denominator") or self.varying.intersection(arguments):
            self.varying.add(place)
        return place

    def expression(self, expression: Expression) -> int:
        stack: list[int] = []
        for name, arity, number in expression:
            arguments = [stack.pop() for _ in range(arity)][::-1]
            stack.append(self.number(number) if name == "number" else self.add(name, *arguments))
        return stack[0]

    def divisors(self) -> list[int]:
        found = (term.arguments[1] for term in self.places if term.name == "/")
        return [place for place in found if place in self.varying]


class TermValues(NamedTuple):
    span: Span
    series: Taylor | None = None  # None where it may not be smooth
    law: PowerLaw | None = None


class Expansion:
    """Every term over a cell, expanded about `centre`. A term that is nowhere real is None.

    With `at_gap`, zeros at the centre cancel between a numerator and its denominator.
    """

    def __init__(self, terms: TermList, cell: Span, centre: Ball, at_gap: bool = False) -> None:
        self._fit, self._centre, self._at_gap = terms.fit, centre, at_gap
        self._cell = hull([*cell, centre])
        self._offset = self._cell.ball - centre
        self._reach = (cell.high - cell.low).upper()
        on_one_side = at_gap and 0 < self._reach <= 1
        self._side = (centre == cell.low) - (centre == cell.high) if on_one_side else 0
        self._span_functions = spans.span_functions()
        self.values: list[TermValues | None] = []
        for term, place in terms.places.items():
            found = self._operation(term) if term.arguments else self._leaf(term)
            if found and place not in terms.varying and found.span.is_finite:
                found = found._replace(series=constant(found.span.ball))
            self.values.append(found and self._tightened(found))

    def _leaf(self, term: Term) -> TermValues:
        if term.name == "x":
            series = Taylor(arb_series([self._centre, 1]), arb_series([self._cell.ball, 1]))
            return TermValues(self._cell, series)
        if term.name in ("numerator", "denominator"):
            fit = self._fit
            t = arb_poly([(self._centre - fit.center) / fit.scale, arb(1) / fit.scale])
            # Moving to the centre first cancels large coefficients before any width comes in.
            at = arb_poly(list(getattr(fit, term.name)))(t)
            over = at(arb_poly([self._offset, 1]))
            return TermValues(
                spans.WHOLE, Taylor(arb_series(at.coeffs()), arb_series(over.coeffs()))
            )
        named = {"pi": arb.pi, "e": arb.const_e}.get(term.name)
        return TermValues(hull([named() if named else arb(term.number)]))

    def _operation(self, term: Term) -> TermValues | None:
        name, given = term.name, [self.values[place] for place in term.arguments]
        if name == "where":
            return _choose(*given)
        arguments = [each for each in given if each]
        if len(arguments) < len(given):
            return None
        if name == "varying_power":
            name, (*arguments, size) = "pow", arguments
            base, exponent = (each.span for each in arguments)
            if exponent.low != exponent.high:
                # A negative number has real powers only where the exponent is whole.
                has_sign = base.low < 0 and exponent.ball.contains_integer()
                return TermValues(hull([*size.span, -size.span.high])) if has_sign else size
        span = self._span_functions[name](*(each.span for each in arguments))
        if span is None:
            return None
        try:
            series = self._series(name, arguments, span)
        except ZeroDivisionError:
            series = None
        if series and not (series.at[0].is_finite() and series.over[0].is_finite()):
            series = None
        laws = [each.law for each in arguments if each.law]
        return TermValues(
            span, series, combine(name, laws, self._reach) if laws and not series else None
        )

    def _series(self, name: str, arguments: list[TermValues], span: Span) -> Taylor | None:
        if name in ("sign", "floor", "ceil"):
            return constant(span.low) if span.low == span.high else None
        if name in ("min", "max"):
            sign = self._sign_of_difference(*arguments)
            return arguments[(sign > 0) == (name == "min")].series if sign else None
        given = [each.series for each in arguments if each.series]
        if len(given) < len(arguments):
            return None
        first, last = given[0], given[-1]
        if name in ("+", "-"):
            return first.plus(last if name == "+" else _negated(last), self._offset)
        if name == "*":
            return first.times(last)
        if name == "/":
            return first.times(self._inverse(last))
        if name in ("negate", "abs"):
            sign = arguments[0].span.sign if name == "abs" else -1
            return first if sign > 0 else _negated(first) if sign else None
        if name == "pow" and last.at[0] < 0 and last.at[0].is_integer():
            first, last = self._inverse(first), _negated(last)
        if name == "pow" and (not first.order or last.at[0].is_integer()):
            order = first.order and first.order * int(last.at[0].unique_fmpz())
            return first.map(lambda u: taylor.power(u, last.at[0]))._replace(order=order)
        if first.order or last.order:
            return None
        if name == "atan2":
            return self._angle(first, last, arguments[0].span, arguments[1].span)
        return first.map(SMOOTH[name])

    def _inverse(self, series: Taylor) -> Taylor:
        if self._at_gap:
            series = series.without_zeros()
            series = series.narrowed(series.cofactor(self._offset))
        return series.map(taylor.inverse)._replace(order=-series.order)

    def _angle(self, y: Taylor, x: Taylor, rise: Span, run: Span) -> Taylor | None:
        if run.low > 0:
            return y.times(x.map(taylor.inverse)).map(SMOOTH["atan"])
        quarter = arb.pi() / 2 * rise.sign
        return (
            x.times(y.map(taylor.inverse)).map(lambda u: quarter - u.atan()) if rise.sign else None
        )

    def _sign_of_difference(self, first: TermValues, second: TermValues) -> int:
        difference = TermValues(spans.add(first.span, spans.negate(second.span)))
        if first.series and second.series:
            series = first.series.plus(_negated(second.series), self._offset)
            difference = self._tightened(difference._replace(series=series))
        return difference.span.sign

    def _tightened(self, found: TermValues) -> TermValues:
        span, series, law = found
        if series and series.order < 0:
            series = series.without_zeros(until=0)
        if series and series.order >= 0:
            series = series.lowered(0, self._offset)
            span = span.within(series.cofactor(self._offset))
            series = series.narrowed(span) if span.is_finite else None
        if self._side:
            if series:
                bare = series.without_zeros()
                factor = bare.cofactor(self._offset)
                flips = self._side < 0 and bare.order % 2
                law = PowerLaw(Fraction(bare.order), spans.negate(factor) if flips else factor)
            if law is None or not law.factor.is_finite:
                law = PowerLaw(Fraction(0), span)
            span = span.within(law.values(self._reach))
        return TermValues(span, series, law)


def _negated(series: Taylor) -> Taylor:
    return series.map(lambda u: -u)


def _choose(
    condition: TermValues | None, then: TermValues | None, otherwise: TermValues | None
) -> TermValues | None:
    if condition is None:
        return None
    if condition.span.low > 0 or condition.span.high <= 0:
        return then if condition.span.low > 0 else otherwise
    ends = [end for branch in (then, otherwise) if branch for end in branch.span]
    return TermValues(hull(ends)) if ends else None
