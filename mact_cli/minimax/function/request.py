"""Checks what was asked for, once, and holds it as one value."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from importlib.util import find_spec
from typing import Any

import numpy as np

from mact_cli.errors import MactError
from mact_cli.minimax.function.expression import (
    MAX_LENGTH,
    Expression,
    depends_on_x,
    parse,
    plain_text,
    quoted,
    reflected,
)
from mact_cli.minimax.function.families import Family, family_of
from mact_cli.minimax.function.high_precision import Evaluator
from mact_cli.minimax.function.named import NAMED
from mact_cli.minimax.function.operations import ARITY
from mact_cli.minimax.limits import TYPES, check_degree
from mact_cli.options import Option, opt

_FEWEST_DOUBLES = 4096


@dataclass(frozen=True)
class FitRequest:
    function: str
    expression: Expression
    interval: tuple[float, float]
    degree: tuple[int, int] | None
    max_error: float | None
    weight: str | None  # None, "relative" or an expression
    parity: str | None  # None, "odd" or "even"
    pins: tuple[float, ...]
    type: str
    prove: bool = False
    pieces: int | None = None
    per_octave: bool = False
    family: Family | None = None  # set for --full-range
    table_size: int = 0  # for the request of one piece, how many pieces there are
    is_mirror: bool = False  # the mirror image of an odd or even request

    @property
    def relative(self) -> bool:
        return self.weight == "relative"

    @property
    def weight_expression(self) -> Expression | None:
        """A weight need not be even, or even real, beyond its interval. So it is mirrored too."""
        if self.weight is None or self.relative:
            return None
        return reflected(parse(self.weight)) if self.is_mirror else parse(self.weight)


def make_request(function: Any, given: Mapping[str, Any]) -> FitRequest:
    """`given` has the options that were given, by the names of their rows."""
    degree, max_error, pieces = (
        given.get(name) for name in ("fit_degree", "fit_max_error", "pieces")
    )
    interval, weight, pin = (given.get(name) for name in ("interval", "weight", "pin"))
    relative, odd, even, prove = (name in given for name in ("relative", "odd", "even", "prove"))
    function, expression = read_function(function)
    if degree is not None and max_error is not None:
        raise MactError(f"give a degree or {opt.FIT_MAX_ERROR}, not both")
    if degree is None and max_error is None:
        either = f"{opt.FIT_DEGREE('N')}, {opt.FIT_DEGREE(('N', 'M'))} or {opt.FIT_MAX_ERROR('E')}"
        raise MactError(f"no degree given; add {either}")
    if odd and even:
        raise MactError(f"give {opt.ODD} or {opt.EVEN}, not both")
    if prove and find_spec("flint") is None:
        raise MactError(f'{opt.PROVE} needs python-flint; install it with: pip install ".[prove]"')
    if pieces is not None and (odd or even):
        flag = opt.ODD if odd else opt.EVEN
        raise MactError(f"no piece away from 0 is symmetric; drop {flag} or {opt.PIECES}")
    family = family_of(function, expression) if "full_range" in given else None
    if family:
        has = {
            opt.INTERVAL: interval is not None,
            opt.WEIGHT: weight not in (None, "relative"),
            opt.ODD: odd,
            opt.EVEN: even,
            opt.PIN: pin is not None and _items(pin),
            opt.PIECES: pieces is not None,
        }
        _check_full_range([row for row, is_given in has.items() if is_given], degree)
        interval, relative, weight, pin = family.interval, True, None, family.center
    if interval is None and function not in NAMED:
        raise MactError(
            f"{quoted(function)} has no default interval; add {opt.INTERVAL(('A', 'B'))}"
        )
    type = _type(given.get("type", "float64"))
    ends = _interval(NAMED[function].interval if interval is None else interval, type)
    return FitRequest(
        function=function,
        expression=expression,
        interval=ends,
        degree=None if degree is None else _degree(degree),
        max_error=None if max_error is None else _max_error(max_error),
        weight=_weight(weight, relative),
        parity="odd" if odd else "even" if even else None,
        pins=_pins(pin, ends),
        type=type,
        prove=prove,
        pieces=pieces,
        per_octave="per_octave" in given,
        family=family,
    )


def _check_full_range(other_flags: list[Option], degree: Any) -> None:
    if other_flags:
        raise MactError(
            f"{opt.FULL_RANGE} fits one piece, on an interval and weight of its own; "
            f"drop {other_flags[0]}"
        )
    if degree is not None and _degree(degree)[0] < 1:
        raise MactError(f"{opt.FULL_RANGE} needs a numerator that is no constant; raise the degree")


def read_function(text: Any) -> tuple[str, Expression]:
    if not isinstance(text, str):
        raise MactError('the function must be text: a name, or an expression such as "exp(-x^2)"')
    name = text.strip().lower().replace("_", "-")
    if name in NAMED:
        return name, parse(NAMED[name].expression)
    try:
        expression = parse(text)
    except MactError:
        is_word = name[:1].isalpha() and name.replace("-", "").isalnum()
        if not is_word or name in ARITY or len(text) > MAX_LENGTH:
            raise
        near = get_close_matches(name, NAMED, 1)
        remedy = f"did you mean {near[0]}?" if near else "mact fit --help lists the names"
        raise MactError(f"unknown function {quoted(text)}; {remedy}") from None
    if not depends_on_x(expression):
        _constant(text, "the function")
    return plain_text(text), expression


def _constant(value: Any, what: str) -> float:
    if isinstance(value, str):
        if value.strip().lower().lstrip("+-") in ("inf", "infinity", "nan"):
            raise MactError(f"{what} must be a finite number, not {value.strip()}")
        expression = parse(value)
        if depends_on_x(expression):
            raise MactError(f"{what} must be a number, but {quoted(value.strip())} depends on x")
        exact = Evaluator(expression)(0.0)
        if exact is None or not math.isfinite(exact):
            raise MactError(f"{what} must be finite; {quoted(value)} is undefined or too large")
        return float(exact) + 0.0
    try:
        if not np.iscomplexobj(value) and np.ndim(value) == 0 and math.isfinite(value):
            return float(value) + 0.0
    except (TypeError, ValueError, OverflowError):
        pass
    raise MactError(f"{what} must be a finite number")


def _items(value: Any) -> list[Any]:
    try:
        return [value] if isinstance(value, str | bytes) else list(value)
    except TypeError:
        return [value]


def _degree(degree: Any) -> tuple[int, int]:
    parts = _items(degree)
    try:
        if len(parts) not in (1, 2) or any(isinstance(part, bool) for part in parts):
            raise TypeError
        n, m, *_ = (*map(operator.index, parts), 0)
    except TypeError:
        raise MactError(
            "a degree is one whole number for a polynomial, or two for a rational"
        ) from None
    check_degree(n, m)
    return n, m


def _max_error(value: Any) -> float:
    limit = _constant(value, str(opt.FIT_MAX_ERROR))
    if limit <= 0:
        raise MactError(f"{opt.FIT_MAX_ERROR} must be above 0, not {limit:g}")
    return limit


def _type(value: Any) -> str:
    is_dtype = isinstance(value, np.dtype) or value in (np.float32, np.float64, float)
    name = np.dtype(value).name if is_dtype else str(value).lower()
    if name not in TYPES:
        raise MactError(f"unknown type {quoted(name)}; use {' or '.join(TYPES)}")
    return name


def _interval(interval: Any, type: str) -> tuple[float, float]:
    ends = _items(interval)
    if len(ends) != 2:
        raise MactError("an interval is two numbers, such as (0, 1)")
    low, high = (_constant(end, "an end of the interval") for end in ends)
    shown = f"the interval [{low:.16g}, {high:.16g}]"
    if low > high:
        raise MactError(f"{shown} is reversed; give the smaller end first")
    if low == high:
        raise MactError(f"{shown} is empty; give two different ends")
    if max(-low, high) > float(np.finfo(type).max) / 4:
        raise MactError(f"{shown} is too wide for {type}; rescale x")
    if is_too_narrow(low, high, type):
        raise MactError(f"{shown} is too narrow for {type}; widen it, or shift and rescale x")
    return low, high


def is_too_narrow(low: float, high: float, type: str) -> bool:
    reach, info = max(-low, high), np.finfo(type)
    spacing = max(reach * float(info.eps), float(info.tiny))
    return high - low < max(_FEWEST_DOUBLES * math.ulp(reach), 2 * spacing, 1e-280)


def _weight(weight: Any, relative: bool) -> str | None:
    if weight is None:
        return "relative" if relative else None
    if relative:
        raise MactError(f"give {opt.RELATIVE} or {opt.WEIGHT}, not both")
    if not isinstance(weight, str):
        raise MactError('the weight must be an expression in x, such as "1+x^2"')
    if weight != "relative":
        parse(weight)
    return plain_text(weight)


def _pins(pin: Any, interval: tuple[float, float]) -> tuple[float, ...]:
    pins = sorted({_constant(item, "a pin") for item in _items(() if pin is None else pin)})
    low, high = interval
    for x in pins:
        if not low <= x <= high:
            raise MactError(
                f"the pin {x:.16g} is outside [{low:.16g}, {high:.16g}]; widen the interval"
            )
    return tuple(pins)
