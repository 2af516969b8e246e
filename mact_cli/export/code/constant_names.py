"""Names a formula's numbers: after its keywords, or after the constants of its module."""

import math
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from mact_cli.graph.nodes import Formula, Node, reachable
from mact_cli.graph.precision import FLOAT32

_COMMON = {
    math.pi: "pi",
    math.pi / 3: "third_of_pi",
    5 * math.pi / 3: "five_thirds_of_pi",
    math.nextafter(2 * math.pi, 0): "under_twice_pi",
    math.pi / 180: "radians_per_degree",
    180 / math.pi: "degrees_per_radian",
    FLOAT32.least_normal: "least_normal",
}
_KIN: dict[str, Callable[[float], float]] = {
    "half_{}": lambda x: x / 2,
    "twice_{}": lambda x: 2 * x,
    "one_over_{}": lambda x: 1 / x,
    "{}_ln2": lambda x: x * math.log(2),
    "minus_{}": lambda x: -x,
}


def name_of(number: Node, formula: Formula) -> str:
    """For a node that is the same for every pixel. Empty if its digits say as much."""
    if number.name or number.op == "parameter":
        return number.name or str(number.detail)
    if number.op == "literal":
        is_plain = float(4 * number.detail).is_integer()
        return "" if is_plain else _known_to(formula).get(number.detail, "")
    if number.op == "divide" and number.args[0].detail == 1:
        divisor = number.args[1]
        whole = (
            f"{divisor.detail:.0f}" if divisor.op == "literal" and divisor.detail % 1 == 0 else ""
        )
        name = whole or name_of(divisor, formula)
        return name and f"one_over_{name}"
    if number.op == "multiply" and number.args[1].op == "parameter":
        factor, keyword = number.args
        if factor is keyword or factor.detail == 2:
            return f"{keyword.detail}_squared" if factor is keyword else f"twice_{keyword.detail}"
    keywords = [node.detail for node in reachable([number]) if node.op == "parameter"]
    return "_".join([*keywords[:3], "term"]) if keywords else ""


@cache
def _known_to(formula: Formula) -> dict[float, str]:
    """It looks in the formula's module, and in those of the formulas which that imports."""
    imported = (each for each in formula.__globals__.values() if isinstance(each, FunctionType))
    names: dict[float, str] = {}
    for module in (formula.__globals__, *(each.__globals__ for each in imported)):
        for name, value in module.items():
            if name.isupper():
                names = _numbers_in(name.lower().strip("_"), value) | names
    names = _COMMON | names
    kin = {kin(x): form.format(names[x]) for form, kin in _KIN.items() for x in names if x}
    return kin | names


def _numbers_in(name: str, value: Any) -> dict[float, str]:
    if isinstance(value, np.ndarray) and value.shape == (3, 3):
        return {float(x): f"{name}_{row}{column}" for (row, column), x in np.ndenumerate(value)}
    return {value: name} if isinstance(value, float) else {}
