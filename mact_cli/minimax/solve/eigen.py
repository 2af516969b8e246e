"""Eigenpairs of a small symmetric matrix of Decimals."""

from collections.abc import Iterator
from decimal import Decimal, getcontext
from itertools import combinations

import numpy as np

from mact_cli.minimax.arrays import Decimals


def eigenpairs(matrix: Decimals, guess: Decimals) -> Iterator[tuple[Decimal, Decimals]]:
    """Yields the pair nearest to `guess`, which is cheap to find, and then all of them."""
    vector = guess
    negligible = np.abs(matrix).max().scaleb(15 - getcontext().prec)
    for _ in range(12):  # Rayleigh quotient iteration, which triples the digits each time
        vector = vector / vector.dot(vector).sqrt()
        image = matrix @ vector
        value = vector.dot(image)
        if np.abs(image - vector * value).max() <= negligible:
            yield value, vector
            break
        shifted = matrix - np.identity(len(matrix), dtype=object) * value
        vector = _solve(shifted, vector, negligible.scaleb(-15))
    yield from _jacobi(matrix)


def _solve(matrix: Decimals, right: Decimals, least_pivot: Decimal) -> Decimals:
    rows = np.column_stack([matrix, right])
    for k in range(len(rows)):
        pivot = k + np.abs(rows[k:, k]).argmax()
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k, k + 1 :] /= rows[k, k] or least_pivot
        rows[k + 1 :, k + 1 :] -= np.outer(rows[k + 1 :, k], rows[k, k + 1 :])
    for k in range(len(rows) - 1, 0, -1):
        rows[:k, -1] -= rows[:k, k] * rows[k, -1]
    return rows[:, -1]


def _jacobi(matrix: Decimals) -> list[tuple[Decimal, Decimals]]:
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
