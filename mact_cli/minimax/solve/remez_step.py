"""The linear algebra of one Remez step: the fit whose error alternates evenly on given points.

P = (f + h/w)Q at n+m+2 nodes means that the highest divided differences of (f + h/w)Q vanish.
In a basis of polynomials orthonormal on the nodes that is a symmetric eigenproblem for h and Q,
and at most one eigenvector has no sign change (Filip, Nakatsukasa, Trefethen and Beckermann,
"Rational minimax approximation via adaptive barycentric representations", 2018).
"""

from decimal import Decimal
from math import prod

import numpy as np

from mact_cli.minimax.arrays import Decimals
from mact_cli.minimax.polynomials import interpolate, value_at
from mact_cli.minimax.solve.eigen import eigenpairs
from mact_cli.minimax.solve.problem import MinimaxProblem, Ratio


def level(
    problem: MinimaxProblem, reference: list[float], n: int, m: int, previous: Ratio
) -> Ratio | None:
    """None if every solution has a pole between the points. `previous` suggests where Q lies."""
    nodes = sorted([*reference, *problem.pins])
    t, values, weights = np.array([problem.sample(x) for x in nodes], dtype=object).T
    divided = np.array(
        [1 / prod((a - b for b in t if b is not a), start=Decimal(1)) for a in t], dtype=object
    )
    slack = np.array([1 / abs(weight) if weight else weight for weight in weights], dtype=object)
    measure = np.abs(divided) * slack
    basis = _orthonormal(t, measure, m + 1)
    matrix = (basis * (divided * values)) @ basis.T
    if not all(entry.is_finite() for entry in matrix.flat):
        return None
    guess = basis @ (value_at(previous.denominator, t) * measure)
    for height, vector in eigenpairs(matrix, guess):
        denominator = vector @ basis
        denominator = denominator / max(denominator, key=abs)
        if min(denominator) > 0:
            signs = np.where(divided > 0, 1, -1).astype(object)
            numerator = (values - height * signs * slack) * denominator
            return Ratio(_through(t, numerator, n), _through(t, denominator, m))
    return None


def _through(t: Decimals, values: Decimals, degree: int) -> list[Decimal]:
    chosen = np.round(np.linspace(0, len(t) - 1, degree + 1)).astype(int)
    return interpolate(t[chosen].tolist(), values[chosen].tolist())


def _orthonormal(t: Decimals, measure: Decimals, count: int) -> Decimals:
    rows: list[Decimals] = []
    row = t * 0 + 1
    for _ in range(count):
        for earlier in rows:
            row = row - earlier * (row * measure).dot(earlier)
        rows.append(row / (row * measure).dot(row).sqrt())
        row = rows[-1] * t
    return np.array(rows, dtype=object)
