"""Polynomials as coefficient lists, constant term first, over any kind of number."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.graph.functions import horner

_MAX_HALVINGS = 1200  # enough to narrow the interval to the smallest double


def value_at(coefficients: Sequence[Any], x: Any) -> Any:
    """The leading 0 gives even a constant the shape and the precision of x."""
    return horner([*coefficients, 0], x)


def multiply(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    product = [first[0] * 0] * (len(first) + len(second) - 1)
    for i, left in enumerate(first):
        for j, right in enumerate(second):
            product[i + j] += left * right
    return product


def substitute(coefficients: Sequence[Any], inner: Sequence[Any]) -> list[Any]:
    """The coefficients of p(inner(x))."""
    result = [coefficients[-1]]
    for coefficient in coefficients[-2::-1]:
        result = multiply(result, inner)
        result[0] += coefficient
    return result


def interpolate(nodes: Sequence[Any], values: Sequence[Any]) -> list[Any]:
    differences = list(values)
    for order in range(1, len(nodes)):
        for i in range(len(nodes) - 1, order - 1, -1):
            differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order])
    result = [differences[-1]]
    for node, difference in zip(nodes[-2::-1], differences[-2::-1], strict=True):
        result = multiply(result, [-node, 1])
        result[0] += difference
    return result


def rough_roots(coefficients: Sequence[Any]) -> NDArray[np.complex128]:
    """The roots, roughly. There are none if doubles cannot hold the polynomial."""
    largest = max(map(abs, coefficients))
    try:
        return np.roots([float(each / largest) for each in coefficients[::-1]]).astype(complex)
    except np.linalg.LinAlgError:
        return np.empty(0, complex)


def has_root(coefficients: Sequence[Any], low: Any, high: Any) -> bool:
    """Whether it reaches 0 on [low, high], by Bernstein subdivision. Exact on fractions."""
    unit = substitute(coefficients, [low, high - low])
    degree = len(unit) - 1
    control = [
        sum(unit[k] * comb(i, k) / comb(degree, k) for k in range(i + 1)) for i in range(degree + 1)
    ]
    pending = [control if control[0] > 0 else [-value for value in control]]
    for _ in range(_MAX_HALVINGS):
        if not pending:
            return False
        control = pending.pop()
        if control[0] <= 0 or control[-1] <= 0:
            return True
        if min(control) < 0:
            rows = [control]
            while len(rows[-1]) > 1:
                rows.append([(left + right) / 2 for left, right in pairwise(rows[-1])])
            pending += [[row[0] for row in rows], [row[-1] for row in reversed(rows)]]
    return True  # it touches 0, or comes too near to tell


def has_pole(
    denominator: Sequence[float], center: float, scale: float, interval: tuple[float, float]
) -> bool:
    low, high = ((Fraction(end) - Fraction(center)) / Fraction(scale) for end in interval)
    return has_root([Fraction(coefficient) for coefficient in denominator], low, high)
