"""The operations that an expression may use, in high precision and of bounded cost."""

import operator
from collections.abc import Callable
from typing import Any

from mpmath import MPContext

# Values beyond 2^±this overflow or vanish, so that a tower of powers takes little time.
MAX_EXPONENT = 20_000
_MAX_ANGLE_EXPONENT = 1100

_PLAIN = "sqrt asin acos atan asinh acosh atanh log log1p sign floor ceil"
_GROWING = "exp expm1 sinh cosh gamma"
_OTHER = "abs cbrt sin cos tan tanh exp2 exp10 log2 log10 erf erfc lgamma"
ARITY = {
    **dict.fromkeys(f"{_PLAIN} {_GROWING} {_OTHER}".split(), 1),
    **dict.fromkeys(("pow", "min", "max", "atan2", "hypot"), 2),
    "where": 3,
}
ALIASES = {"ln": "log", "fabs": "abs"} | {
    f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
}


def operations(mp: MPContext) -> dict[str, Callable[..., Any]]:
    """Each raises ArithmeticError or ValueError, or is not real, where it has no value."""

    def power(base: Any, exponent: Any) -> Any:
        if not base:
            return mp.zero if exponent > 0 else 1 / mp.mpf(not exponent)
        if abs(exponent) > 64:
            size = exponent * mp.log(abs(base), 2)
            if size > MAX_EXPONENT:
                raise OverflowError
            if size < -MAX_EXPONENT:
                return mp.zero
            if mp.mag(exponent) > 64:
                return mp.power(2, size) if base > 0 else mp.nan
        return base**exponent

    def growing(function: Any, far_left: Any = None) -> Callable[[Any], Any]:
        def bounded(x: Any) -> Any:
            if abs(x) <= MAX_EXPONENT:
                return function(x)
            if x > 0 or far_left is None:
                raise OverflowError
            return far_left

        return bounded

    def periodic(function: Any) -> Callable[[Any], Any]:
        return lambda x: function(x) if mp.mag(x) < _MAX_ANGLE_EXPONENT else mp.nan

    def saturating(function: Any, limit: int) -> Callable[[Any], Any]:
        return lambda x: function(max(-limit, min(limit, x)))

    return {
        **{name: getattr(mp, name) for name in _PLAIN.split()},
        **{name: periodic(getattr(mp, name)) for name in ("sin", "cos", "tan")},
        **{name: growing(getattr(mp, name)) for name in ("sinh", "cosh", "gamma")},
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": operator.truediv,
        "negate": operator.neg,
        "pow": power,
        "abs": abs,
        "min": min,
        "max": max,
        "atan2": mp.atan2,
        "hypot": mp.hypot,
        "cbrt": lambda x: mp.cbrt(x) if x >= 0 else -mp.cbrt(-x),
        "exp": growing(mp.exp, mp.zero),
        "expm1": growing(mp.expm1, -mp.one),
        "exp2": lambda x: power(mp.mpf(2), x),
        "exp10": lambda x: power(mp.mpf(10), x),
        "log2": lambda x: mp.log(x, 2),
        "log10": mp.log10,
        "tanh": saturating(mp.tanh, MAX_EXPONENT),
        "erf": saturating(mp.erf, 200),
        "erfc": saturating(mp.erfc, 200),
        "lgamma": periodic(lambda x: mp.re(mp.loggamma(x))),
    }
