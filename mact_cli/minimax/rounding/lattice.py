"""Near lattice points, by Lenstra-Lenstra-Lovász reduction and Babai's nearest plane."""

from decimal import Decimal

import numpy as np

from mact_cli.minimax.arrays import Decimals

_LOVASZ = Decimal("0.9")
_MAX_TURNS = 30_000


def near_point(basis: Decimals, goal: Decimals) -> tuple[Decimals, Decimals]:
    """Whole multiples of the rows that sum to near `goal`, and short moves from there."""
    size = len(basis)
    shadows, norms = _orthogonalise(np.vstack([basis, goal]))
    moves = np.identity(size + 1, dtype=object)

    def shorten(row: int, by: int) -> None:
        if times := round(shadows[row, by]):
            moves[row] -= moves[by] * times
            shadows[row, : by + 1] -= shadows[by, : by + 1] * times

    k = 1
    for _ in range(_MAX_TURNS):
        if k >= size:
            break
        shorten(k, k - 1)
        shadow = shadows[k, k - 1]
        swapped = norms[k] + shadow * shadow * norms[k - 1]
        if swapped >= _LOVASZ * norms[k - 1]:
            for j in range(k - 2, -1, -1):
                shorten(k, j)
            k += 1
            continue
        moves[[k - 1, k]] = moves[[k, k - 1]]
        shadows[[k - 1, k], : k - 1] = shadows[[k, k - 1], : k - 1]
        shadows[k, k - 1] = shadow * norms[k - 1] / swapped
        norms[k - 1], norms[k] = swapped, norms[k] * norms[k - 1] / swapped
        later = shadows[k + 1 :, k].copy()
        shadows[k + 1 :, k] = shadows[k + 1 :, k - 1] - later * shadow
        shadows[k + 1 :, k - 1] = later + shadows[k + 1 :, k] * shadows[k, k - 1]
        k = max(1, k - 1)
    for j in range(size - 1, -1, -1):
        shorten(size, j)
    return -moves[size, :size], moves[:size, :size]


def _orthogonalise(rows: Decimals) -> tuple[Decimals, list[Decimal]]:
    """Gram-Schmidt: each row's share of the earlier directions, and their squared lengths."""
    shadows = np.identity(len(rows), dtype=object) * Decimal(1)
    norms = []
    for k in range(len(rows) - 1):
        norms.append(rows[k].dot(rows[k]))
        shadows[k + 1 :, k] = rows[k + 1 :] @ rows[k] / norms[k]
        rows[k + 1 :] -= np.outer(shadows[k + 1 :, k], rows[k])
    return shadows, norms
