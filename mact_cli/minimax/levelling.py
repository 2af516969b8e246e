"""The linear algebra of one Remez step: the fit whose error alternates evenly on given points.

P = (f + h/w)Q at n+m+2 nodes means that the highest divided differences of (f + h/w)Q vanish.
In a basis of polynomials orthonormal on the nodes that is a symmetric eigenproblem for h and Q,
and at most one eigenvector has no sign change (Filip, Nakatsukasa, Trefethen and Beckermann,
"Rational minimax approximation via adaptive barycentric representations", 2018).
"""

from decimal import Decimal, getcontext
from itertools import combinations
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mact_cli.minimax.polynomials import interpolate
from mact_cli.minimax.problem import Problem, Ratio

Decimals = NDArray[Any]


def level(problem: Problem, reference: list[float], n: int, m: int) -> Ratio | None:
    """None if every solution has a pole between the points."""
    nodes = sorted([*reference, *problem.pins])
    t, values, weights = np.array([problem.sample(x) for x in nodes], dtype=object).T
    divided = np.array(
        [1 / prod((a - b for b in t if b is not a), start=Decimal(1)) for a in t], dtype=object
    )
    slack = np.array([1 / abs(weight) if weight else weight for weight in weights], dtype=object)
    basis = _orthonormal(t, np.abs(divided) * slack, m + 1)
    matrix = (basis * (divided * values)) @ basis.T
    if not all(entry.is_finite() for entry in matrix.flat):
        return None
    for height, vector in _eigenpairs(matrix):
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


def _eigenpairs(matrix: Decimals) -> list[tuple[Decimal, Decimals]]:
    """Jacobi's method, which finds tiny eigenvalues as accurately as large ones."""
    size = len(matrix)
    vectors = np.identity(size, dtype=object) * Decimal(1)
    negligible = np.abs(matrix).max().scaleb(15 - getcontext().prec)
    for _ in range(40):
        settled = True
        for i, j in combinations(range(size), 2):
            coupling = matrix[i, j]
            if abs(coupling) <= negligible:
                continue
            settled = False
            half_gap = (matrix[j, j] - matrix[i, i]) / 2
            radius = (half_gap * half_gap + coupling * coupling).sqrt()
            tangent = coupling / (half_gap + radius.copy_sign(half_gap))
            cosine = 1 / (tangent * tangent + 1).sqrt()
            sine = tangent * cosine
            corners = matrix[i, i] - tangent * coupling, matrix[j, j] + tangent * coupling
            for rows in (matrix, vectors):
                rows[i], rows[j] = (
                    rows[i] * cosine - rows[j] * sine,
                    rows[i] * sine + rows[j] * cosine,
                )
            matrix[i, i], matrix[j, j] = corners
            matrix[i, j] = matrix[j, i] = Decimal(0)
            matrix[:, i], matrix[:, j] = matrix[i], matrix[j]
        if settled:
            break
    return [(matrix[i, i], vectors[i]) for i in range(size)]
