"""Recognises the functions whose range can be reduced, and gives the interval that is left."""

import math
from decimal import Decimal
from typing import Literal, NamedTuple

from mact_cli.errors import MactError
from mact_cli.minimax.function.expression import Expression, branches, depends_on_x, parse, quoted
from mact_cli.minimax.function.high_precision import Evaluator, arithmetic
from mact_cli.options import opt

MAX_POWER = 100
# Just under √½, with so few bits that the top 32 of a double hold it exactly.
LEAST_MANTISSA = 181 / 256


class Family(NamedTuple):
    kind: Literal["exp", "log", "power"]
    constant: Decimal  # the base, or the power
    # What a power does below 0: as C's pow, as cbrt, or as sqrt, which keeps only the sign of −0.
    negatives: Literal["pow", "odd", "sqrt"] = "pow"

    @property
    def center(self) -> float:
        """The fit is exact here, and is written in powers of the distance from here."""
        return 0.0 if self.kind == "exp" else 1.0

    @property
    def octave(self) -> Decimal:
        """The logarithm of 2, in the base of exp or log."""
        context = arithmetic(60)
        return context.divide(context.ln(2), context.ln(self.constant))

    @property
    def interval(self) -> tuple[float, float]:
        if self.kind != "exp":
            return LEAST_MANTISSA, 2 * LEAST_MANTISSA
        # Except in base 2, rounding may pick the farther multiple of the octave, so leave room.
        reach = 0.5 if self.constant == 2 else math.ceil(float(self.octave) * 5001) / 10_000
        return -reach, reach


def _known() -> dict[Expression, Family]:
    context = arithmetic(96)
    known = {
        "cbrt(x)": Family("power", context.divide(1, 3), "odd"),
        "sqrt(x)": Family("power", Decimal("0.5"), "sqrt"),
        "1/sqrt(x)": Family("power", Decimal("-0.5"), "sqrt"),
        "1/x": Family("power", Decimal(-1)),
    }
    for suffix, base in (("", context.exp(1)), ("2", Decimal(2)), ("10", Decimal(10))):
        known[f"exp{suffix}(x)"] = known[f"{suffix or 'e'}^x"] = Family("exp", base)
        known[f"log{suffix}(x)"] = Family("log", base)
    return {parse(text): family for text, family in known.items()}


def family_of(function: str, expression: Expression) -> Family:
    if known := _known().get(expression):
        return known
    if expression[-1].name == "pow":
        base, exponent = branches(expression)[-1][1]
        if base == parse("x") and not depends_on_x(exponent):
            power = Evaluator(exponent)(0.0)
            if not power or power.copy_abs() > MAX_POWER:
                raise MactError(
                    f"{opt.FULL_RANGE} takes x^P for P from -{MAX_POWER} to {MAX_POWER}, other "
                    "than 0; choose such a power"
                )
            return Family("power", arithmetic(80).plus(power))
    raise MactError(
        f"{opt.FULL_RANGE} cannot reduce the range of {quoted(function)}; give exp, exp2, exp10, "
        "log, log2, log10, sqrt, rsqrt, cbrt or x^P"
    )
